"""The Motion tab's two pages."""

from functools import partial

from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import button, column, row
from robokin_gui.widgets.motion.obstacles_page import ObstaclesPage
from robokin_gui.widgets.motion.playback import adjust
from robokin_gui.widgets.motion.waypoints_page import WaypointsPage

_PAGES = {
    "waypoints": ("Waypoints", "Record poses, and play the motion between them"),
    "obstacles": ("Obstacles and choice", "Place obstacles, and choose the best branch"),
}


class MotionTab(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.waypoints = WaypointsPage(context)
        self.obstacles = ObstaclesPage(context)
        self.switches = {page: button(*words, partial(self._open, page)) for page, words in _PAGES.items()}
        for switch in self.switches.values():
            switch.setCheckable(True)
        self.setLayout(column(row(*self.switches.values()), self.waypoints, self.obstacles, margin=8))

    def refresh(self, snapshot: Snapshot) -> None:
        shown = snapshot.display.motion.page
        for page, switch in self.switches.items():
            switch.setChecked(page == shown)
        self.waypoints.setVisible(shown == "waypoints")
        self.obstacles.setVisible(shown == "obstacles")

    def _open(self, page: str) -> None:
        adjust(self.context, page=page)
        self.switches[page].setChecked(True)
