import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from robokin_gui.formats.tables.sources import text_sheets
from robokin_gui.widgets.opening.table_preview.dialog import TablePreview
from tests.formats.tables.spellings import CLEAN, SPELLINGS, assert_same_arm


@pytest.fixture
def preview(qtbot):
    parent = QWidget()
    qtbot.addWidget(parent)

    def preview(text):
        dialog = TablePreview(parent, text_sheets(text, "arm.csv", "arm"))
        dialog.show()
        return dialog

    return preview


def pick(box, key):
    box.setCurrentIndex(box.findData(key))
    box.activated.emit(box.currentIndex())


def test_guesses_are_shown_and_can_be_corrected(preview):
    dialog = preview("a,alpha,d,theta\n4,3,2,0")
    assert [box.currentText() for box in (dialog.convention, dialog.lengths, dialog.angles)] == [
        *("as read: standard", "as read: m", "as read: rad")
    ]
    assert "this is a guess" in dialog.notes.toPlainText() and dialog.arm.item(0, 4).text() == "4000"
    pick(dialog.lengths, "cm")
    pick(dialog.angles, "deg")
    pick(dialog.convention, "modified")
    pick(dialog.cells.roles[0], "d")
    pick(dialog.cells.kinds[0], "prismatic")
    table = dialog.reading.result().dh
    assert table.modified and table.prismatic[0] and "guess" not in dialog.notes.toPlainText()
    assert np.allclose([table.a[0], table.d[0], table.alpha[0]], [0.02, 0.04, np.radians(3)])


def test_column_order_and_named_lengths_are_asked_for(preview):
    dialog = preview("1 q1 330 50 90\n2 q2+90 0 L2 0\n3 q3 -80 0 -90")
    assert dialog.order.isVisible() and not dialog.open_button.isEnabled()
    pick(dialog.order, "theta d a alpha")
    assert dialog.problem.text().startswith("Row 2, column 4") and not dialog.open_button.isEnabled()
    QTest.keyClicks(dialog.values["L2"], "42,55 cm")
    assert dialog.open_button.isEnabled() and not dialog.problem.text()
    assert_same_arm(dialog.reading.result())


def test_a_field_suggests_a_length_or_an_angle(preview):
    dialog = preview("a,alpha,d,theta\nL1,90,0,q1\n0.3,skew,0,q2")
    assert dialog.values["L1"].placeholderText().endswith("mm")
    assert dialog.values["skew"].placeholderText().endswith("deg")


def test_a_row_that_may_be_a_joint_or_the_tool_has_no_type_until_one_is_chosen(preview):
    dialog = preview("d4 = .1;\n% theta d a alpha\nDH = [q1 .4 .3 0; q2 0 .2 0; q3 0 0 0; 0 d4 0 0];")
    assert not dialog.cells.kinds[3].currentText() and not dialog.open_button.isEnabled()
    pick(dialog.cells.kinds[3], "prismatic")
    assert list(dialog.reading.result().dh.prismatic) == [False, False, False, True]


def test_a_bad_cell_is_marked_and_can_be_retyped(preview):
    dialog = preview(CLEAN.replace("0.33", "#REF!"))
    item = dialog.cells.item(1, 3)
    assert "not a number" in item.toolTip() and not dialog.open_button.isEnabled()
    item.setText("0.33")
    assert not item.toolTip()
    assert_same_arm(dialog.reading.result())


def test_another_table_of_the_file(preview):
    dialog = preview(f"Modified DH\nalpha,a,d,theta,mass\n0,L1,0,0,2\n\nStandard DH\n{CLEAN}")
    assert not dialog.values and dialog.tables.currentText() == "Table from row 6"
    assert_same_arm(dialog.reading.result())
    pick(dialog.tables, "1")
    assert list(dialog.values) == ["L1"] and dialog.convention.currentText() == "as read: modified"


def test_what_code_leaves_open_is_asked_for(preview):
    dialog = preview("from sizes import H\nDH = [\n[0.05, pi/2, H, 0],\n[0.4255, 0, 0, pi/2],\n[0, -pi/2, -0.08, 0]]")
    assert dialog.cells.verticalHeaderItem(1).text() == "line 3" and not dialog.open_button.isEnabled()
    pick(dialog.order, "a alpha d theta")
    assert dialog.problem.text().startswith("Line 3: “H” needs a value")
    QTest.keyClicks(dialog.values["H"], "330 mm")
    assert_same_arm(dialog.reading.result())


def paste(driver, text, answer):
    def respond():
        if isinstance(dialog := QApplication.activeModalWidget(), TablePreview):
            answer(dialog)

    timer = QTimer(interval=10)
    timer.timeout.connect(respond)
    timer.start()
    QApplication.clipboard().setText(text)
    driver.trigger("paste-table")
    driver.wait_for_jobs()
    timer.stop()


def test_a_table_on_the_clipboard(open_window):
    driver = open_window("planar-2r")
    before = driver.state
    paste(driver, "no table here", None)
    assert "no DH table" in driver.alert()
    paste(driver, CLEAN, TablePreview.reject)
    assert driver.state is before
    paste(driver, SPELLINGS["symbols under names"], lambda dialog: dialog.open_button.click())
    assert_same_arm(driver.state.robot)
