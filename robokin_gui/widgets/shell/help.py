"""The shortcut list, made from the action table, and the About box."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QTreeWidget, QTreeWidgetItem

from robokin_gui import __version__
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import column
from robokin_gui.widgets.shell.messages import message_box

_GESTURES = (
    ("Click", "Place the target, or swing to the ghost under the pointer"),
    ("Drag an arrow, a ring or the ball", "Move or turn the target"),
    ("Drag, or the arrow keys", "Orbit"),
    ("Right, middle or Shift+drag; Shift+arrows", "Pan"),
    ("Wheel, + and −", "Zoom"),
    ("Ctrl+arrows", "Move the target across the view"),
    ("Tab, Shift+Tab", "Go to the next or the previous control"),
    ("Enter, in the branch table", "Swing to that branch"),
)


def show_shortcuts(context: Context) -> None:
    table = QTreeWidget()
    table.setRootIsDecorated(False)
    table.setHeaderLabels(["Keys or pointer", "What it does"])
    keys = [(", ".join(a.shortcuts), a.tip or a.text.replace("&", "")) for a in context.actions if a.shortcuts]
    table.addTopLevelItems([QTreeWidgetItem(list(entry)) for entry in (*_GESTURES, *keys)])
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
