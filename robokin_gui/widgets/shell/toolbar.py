"""The robot list, the layer switches, the views and the panels."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from robokin_gui.scene.guard import guarded
from robokin_gui.session.display import LAYER_SWITCHES
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.shell.robot_list import RobotList

_VIEWS = ("top", "front", "side", "oblique", "frame", "orthographic")
_DROPPED_FIRST = ("orthographic", "oblique", "side", "front", "top")


@guarded
class Toolbar(QToolBar):
    def __init__(self, context: Context) -> None:
        super().__init__("Toolbar", context.window)  # with its parent now, it comes first in the Tab order
        self._context = context
        self.setMovable(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.robots = RobotList(context)
        self.addWidget(self.robots)
        self.addSeparator()
        self.addActions([context.actions[layer] for layer, switch in LAYER_SWITCHES.items() if switch.in_toolbar])
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        self.addActions([context.actions[key] for key in _VIEWS])
        self._after_views = self.addSeparator()
        panels = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        panels.setText("Panels")
        panels.setToolTip("Show or hide the panels around the view")
        panels.setMenu(context.actions.menu("View/Panels"))
        self.addWidget(panels)
        self.addAction(context.actions["present"])

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a small screen, leave views to the View menu so that Present stays in sight."""
        actions = self._context.actions
        self.insertActions(self._after_views, [actions[key] for key in _VIEWS])
        for key in _DROPPED_FIRST:
            if self.sizeHint().width() > self.width():
                self.removeAction(actions[key])
        super().resizeEvent(event)
