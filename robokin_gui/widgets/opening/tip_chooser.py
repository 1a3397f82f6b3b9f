"""The controls for an arm from a URDF, xacro or MJCF file: its tip, and a xacro file's arguments."""

from PySide6.QtWidgets import QComboBox, QWidget

from robokin_gui.formats.description import Description
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import button, label, row
from robokin_gui.widgets.opening.robot_opener import RobotOpener


class TipChooser(QWidget):
    """It hides itself for other arms, so it cannot be a `Panel`, which hears nothing while hidden."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._opener = context.service(RobotOpener)
        self._description: Description | None = None
        self.links = QComboBox(maxVisibleItems=20, minimumContentsLength=8, placeholderText="edited")
        self.links.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.links.setAccessibleName("Tip")
        self.links.setToolTip(
            "The link or site at which the arm ends. Choosing one takes the arm afresh from its file."
        )
        self.links.textActivated.connect(self._choose)
        self.arguments = button("Arguments…", "Open the xacro file again with other arguments", self._ask_arguments)
        controls = row(label("Tip"), self.links, self.arguments)
        controls.setStretch(1, 1)
        self.setLayout(controls)
        context.watchers.append(self.refresh)
        self.refresh(context.session.snapshot)

    def refresh(self, snapshot: Snapshot) -> None:
        description = self._opener.description_of(snapshot.state)
        if description is not self._description:
            self._description = description
            self.links.clear()
            self.links.addItems(description.tips if description else [])
            self.arguments.setVisible(bool(description and description.arguments))
        if description is None or self.parentWidget():  # without a parent it would open as a window
            self.setVisible(description is not None)
        if description:
            self.links.setCurrentIndex(self.links.findText(self._opener.tips.get(snapshot.robot, "")))

    def _choose(self, tip: str) -> None:
        if self._description and tip != self._opener.tips.get(self._context.session.state.robot):
            self._opener.choose_tip(self._description, tip)
            self.refresh(self._context.session.snapshot)

    def _ask_arguments(self) -> None:
        if self._description:
            self._opener.ask_arguments(self._description.path, self._description.arguments)
