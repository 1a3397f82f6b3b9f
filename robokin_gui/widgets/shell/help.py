"""The shortcut list, made from the action table, and the About box."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QTreeWidget, QTreeWidgetItem

from robokin_gui import __version__
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import column
from robokin_gui.widgets.shell.actions import key_name
from robokin_gui.widgets.shell.messages import message_box


def _gestures() -> list[tuple[str, str]]:
    control = key_name("Ctrl+A").removesuffix("A")  # Qt names a modifier only with a key
    shift = key_name("Shift+A").removesuffix("A")
    return [
        ("Click", "Place the target, or swing to the ghost under the pointer"),
        ("Drag an arrow, a ring or the ball", "Move or turn the target"),
        ("Drag, or the arrow keys", "Orbit"),
        (f"Right, middle or {shift}drag; {shift}arrows", "Pan"),
        ("Wheel, + and −", "Zoom"),
        ("Two fingers, on a Mac's trackpad", "Pan"),
        (f"Pinch, or {control}two fingers", "Zoom"),
        (f"{control}arrows", "Move the target across the view"),
        (f"{key_name('Tab')}, {key_name('Shift+Tab')}", "Go to the next or the previous control"),
        (f"{key_name('Return')}, in the branch table", "Swing to that branch"),
    ]


def show_shortcuts(context: Context) -> None:
    table = QTreeWidget()
    table.setRootIsDecorated(False)
    table.setHeaderLabels(["Keys or pointer", "What it does"])
    with_keys = [action for action in context.actions if action.shortcuts]
    keys = [(", ".join(map(key_name, action.all_shortcuts)), action.description) for action in with_keys]
    table.addTopLevelItems([QTreeWidgetItem(list(entry)) for entry in (*_gestures(), *keys)])
    dialog = QDialog(context.window)
    dialog.setWindowTitle("Shortcuts")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.close)
    dialog.setLayout(column(table, buttons, margin=8))
    dialog.resize(740, 600)
    dialog.show()
    table.resizeColumnToContents(0)


def show_about(context: Context) -> None:
    robot = context.session.state.robot
    text = f"RoboKin {__version__}\nEvery branch of a robot arm, live.\n\n{robot.name}\n{robot.description}"
    box = message_box(context.window, text.strip(), QMessageBox.Icon.Information)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
