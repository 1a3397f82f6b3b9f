"""Opening files in the real window."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import robokin_gui as rk
from robokin_gui.formats.native.robot_file import save_robot_file
from robokin_gui.session import commands
from robokin_gui.widgets.opening.robot_opener import RobotOpener
from robokin_gui.widgets.opening.tip_chooser import TipChooser
from robokin_gui.widgets.opening.xacro_dialog import XacroDialog
from tests.formats.urdf.samples import EXAMPLES, joint, serial, urdf, visual, write
from tests.widgets.driver import count_near

GREEN = '<material name="green"><color rgba="0 1 0 1"/></material>'
BLOCK = visual('<box size="1 0.5 0.5"/>', '<origin xyz="0.5 0 0"/>' + GREEN)


@pytest.fixture
def driver(open_window):
    return open_window("planar-2r")


def opened(driver, path):
    driver.context.service(RobotOpener).open(path)
    driver.wait_for_jobs()
    return driver.state.robot


def green_pixels(driver):
    red, green, blue = driver.pixels()[..., :3].reshape(-1, 3).T
    return int(((green > 80) & (red < green // 3) & (blue < green // 3)).sum())


def test_visuals_are_drawn_turn_red_past_a_limit_and_follow_undo(driver, tmp_path):
    path = write(tmp_path / "arm.urdf", urdf(joint("a", "base", "l1", visual=BLOCK), *serial(2, "l1", "p")))
    before = driver.state.robot
    assert opened(driver, path).name == "sample" and green_pixels(driver) > 3000
    assert driver.view.arm.visual_meshes.bare_frames(driver.state.robot).tolist() == [True, False, True, False, False]
    driver.apply(lambda state: commands.set_joint(state, 0, -1.05))
    assert green_pixels(driver) < 1500 and count_near(driver.pixels(), driver.context.theme.violation, 70) > 3000
    driver.trigger("undo")
    driver.trigger("undo")
    assert driver.state.robot is before and green_pixels(driver) < 1500
    driver.trigger("redo")
    assert not driver.context.jobs.busy and green_pixels(driver) > 3000


def test_a_saved_robot_whose_mesh_is_gone_is_plain_with_a_note(driver, tmp_path):
    mesh = write(tmp_path / "part.stl", "solid")
    path = write(tmp_path / "arm.urdf", urdf(joint("a", "base", "l1", visual=visual('<mesh filename="part.stl"/>'))))
    save_robot_file(rk.load_robot(path), tmp_path / "arm.robot.json")
    mesh.unlink()
    assert opened(driver, tmp_path / "arm.robot.json").name == "sample"
    assert "part.stl" in driver.message and "plain arm" in driver.message and driver.alert() is None


@pytest.mark.parametrize(("name", "content"), [("a.urdf", "<robot>\n<b>"), ("a.json", "{"), ("a.csv", b"\0\1\2")])
def test_a_bad_file_gives_one_message_and_changes_nothing(driver, tmp_path, name, content):
    before = driver.state
    opened(driver, write(tmp_path / name, content))
    assert name in driver.alert() and driver.alert() is None
    assert driver.state is before


@pytest.mark.parametrize("ending", ["stop", "another robot", "close"])
def test_slow_work_shows_progress_and_can_be_dropped(driver, tmp_path, ending):
    opener, threads = driver.context.service(RobotOpener), set(threading.enumerate())
    opener.open(write(tmp_path / "slow.xacro", urdf("<a>${9 ** 9 ** 9}</a>")))
    driver.wait_until(lambda: opener.activity.isVisible() and opener.activity.bar.value() > 0)
    assert "slow.xacro" in opener.activity.title.text()
    if ending == "stop":
        QTest.mouseClick(opener.activity.stop, Qt.MouseButton.LeftButton)
    elif ending == "another robot":
        driver.context.open_robot(rk.load_robot("planar-3r"))
    else:
        driver.window.close()
    driver.wait_until(lambda: set(threading.enumerate()) <= threads, seconds=15)
    assert not opener.activity.isVisible() and driver.alert() is None
    assert driver.state.robot.name.startswith("Planar")


def test_xacro_arguments_are_asked_for_and_can_be_changed(driver, tmp_path):
    def answer(value):
        dialog = next(dialog for dialog in driver.window.findChildren(XacroDialog) if dialog.isVisible())
        driver.type_into(dialog.fields["length"], value)
        driver.wait_for_jobs()
        return driver.state.robot.fk([0])[0, 3]

    path = write(tmp_path / "arm.xacro", urdf(joint("a", "base", "l1", xyz="$(arg length) 0 0")))
    assert opened(driver, path).name != "sample"
    assert answer("0.25") == 0.25
    driver.tab("robot").findChild(TipChooser).arguments.click()
    assert answer("0.5") == 0.5


def test_the_tip_can_be_changed_and_changed_back(driver):
    chooser = driver.tab("robot").findChild(TipChooser)
    assert not chooser.isVisible()
    opened(driver, EXAMPLES / "desk-arm.urdf")
    assert chooser.isVisible() and chooser.links.currentText() == "tool0" and not chooser.arguments.isVisible()
    driver.apply(lambda state: commands.set_joint(state, 1, 0.5))
    QTest.keyClicks(chooser.links, "f")
    driver.settle()
    assert chooser.links.currentText() == "forearm"
    np.testing.assert_array_equal(driver.state.q, [0, 0.5, 0])
    driver.trigger("undo")
    assert chooser.links.currentText() == "tool0" and len(driver.state.q) == 6


def test_a_table_goes_through_its_preview(driver, tmp_path):
    def accept():
        if dialog := QApplication.activeModalWidget():
            previews.append(dialog.windowTitle())
            dialog.accept()

    previews, timer = [], QTimer(interval=20, timeout=accept)
    timer.start()
    robot = opened(driver, write(tmp_path / "arm.csv", "a (mm),d (mm),alpha (deg)\n300,0,0\n200,0,0\n100,0,0\n"))
    timer.stop()
    assert len(previews) == 1 and robot.fk(np.zeros(3))[0, 3] == pytest.approx(0.6)


def test_the_view_steps_back_when_bulky_meshes_arrive(open_window, tmp_path):
    visual = '<visual><geometry><box size="3 3 3"/></geometry></visual>'
    joint = '<joint name="j" type="continuous"><parent link="a"/><child link="b"/><origin xyz="0 0 0.2"/></joint>'
    (tmp_path / "a.urdf").write_text(f'<robot name="r"><link name="a"/><link name="b">{visual}</link>{joint}</robot>')
    driver = open_window("planar-2r")
    driver.window.documents.open(tmp_path / "a.urdf")
    driver.wait_for_jobs()
    driver.wait_for_jobs()
    corners = driver.pixel_of([(x, y, 0.2 + z) for x in (-1.5, 1.5) for y in (-1.5, 1.5) for z in (-1.5, 1.5)])
    assert ((corners > 0) & (corners < (driver.view.width(), driver.view.height()))).all()
