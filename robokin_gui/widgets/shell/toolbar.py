"""The robot chooser, the layer switches and the views."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar, QWidget

from robokin_gui.formats.native.presets import load_preset, preset_names
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.guard import guarded
from robokin_gui.session.display import LAYERS
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import plain_tip

_VIEWS = ("top", "front", "side", "oblique", "frame", "orthographic")
_SPARED_FIRST = ("orthographic", "oblique", "side", "front", "top")


@guarded
class Toolbar(QToolBar):
    def __init__(self, context: Context) -> None:
        super().__init__("Toolbar", context.window)  # with its parent now, it comes first in the Tab order
        self._context = context
        self._shown: Robot | None = None
        self.setMovable(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.robots = QComboBox(maxVisibleItems=20, minimumContentsLength=14)
        self.robots.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.robots.setAccessibleName("Robot")
        for name in preset_names():
            self.robots.addItem(load_preset(name).name, name)
        self.robots.activated.connect(self._open)
        self.addWidget(self.robots)
        self.addSeparator()
        self.addActions([context.actions[layer] for layer in LAYERS])
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        self.addActions([context.actions[key] for key in _VIEWS])
        self._after_views = self.addSeparator()
        self.addAction(context.actions["present"])

    def refresh(self, snapshot: Snapshot) -> None:
        robot, presets = snapshot.robot, [load_preset(name) for name in preset_names()]
        if robot is self._shown:
            return
        self._shown = robot
        self.robots.removeItem(len(presets))
        if robot not in presets:
            self.robots.addItem(robot.name)
        self.robots.setCurrentIndex(presets.index(robot) if robot in presets else len(presets))
        self.robots.setToolTip(plain_tip(robot.description or robot.name))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a small screen, leave views to the View menu so that Present stays in sight."""
        actions = self._context.actions
        self.insertActions(self._after_views, [actions[key] for key in _VIEWS])
        for key in _SPARED_FIRST:
            if self.sizeHint().width() > self.width():
                self.removeAction(actions[key])
        super().resizeEvent(event)

    def _open(self) -> None:
        if name := self.robots.currentData():
            self._context.open_robot(load_preset(name))
