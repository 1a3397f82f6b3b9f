"""Asks for the name and the joint types of a new arm."""

from PySide6.QtCore import QRegularExpression
from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from robokin_gui.kinematics.chain import MAX_JOINTS
from robokin_gui.kinematics.editing import new_robot
from robokin_gui.kinematics.robot import Robot
from robokin_gui.widgets.controls.basic import column, label
from robokin_gui.widgets.controls.drop_down import DropDown

_DEFAULT_NAME = "My robot"
_CONVENTIONS = {"standard": "Standard DH", "modified": "Modified DH"}
_HELP = (
    "One letter for each joint, from the base to the tool: R for revolute, P for prismatic. "
    "The lengths, twists and limits are then yours to fill in, in the Robot tab."
)


class NewRobotDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New robot")
        self.name = QLineEdit(_DEFAULT_NAME, maxLength=100)
        self.name.selectAll()
        self.joints = QLineEdit("RRR", maxLength=MAX_JOINTS)
        self.joints.setValidator(QRegularExpressionValidator(QRegularExpression("[RPrp]+"), self))
        self.convention = DropDown("Convention", _CONVENTIONS, lambda _: None)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.begin = buttons.addButton("Create", QDialogButtonBox.ButtonRole.AcceptRole)
        self.begin.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.joints.textChanged.connect(lambda letters: self.begin.setEnabled(bool(letters)))
        form = QFormLayout()
        form.addRow("&Name", self.name)
        form.addRow("&Joints", self.joints)
        form.addRow("", label(_HELP, "muted", wrap=True))
        form.addRow("Con&vention", self.convention)
        self.setLayout(column(form, None, buttons, margin=12))
        self.setMinimumWidth(420)

    def robot(self) -> Robot:
        name = " ".join(self.name.text().split()) or _DEFAULT_NAME
        return new_robot(name, self.joints.text(), modified=self.convention.key == "modified")


def ask_new_robot(parent: QWidget) -> Robot | None:
    """None if the user cancels."""
    dialog = NewRobotDialog(parent)
    robot = dialog.robot() if dialog.exec() else None
    dialog.deleteLater()
    return robot
