"""Keeps the view to one idea at a time: the map leaves with its tab, and comes back with it."""

from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context


class TabSwitch:
    """The Workspace switch still shows the map in any tab, and a scene or a lesson step keeps the layers it names."""

    def __init__(self, context: Context) -> None:
        self._session = context.session
        self._last = context.session.snapshot
        self._is_put_away = False
        context.watchers.append(self._follow)

    def _follow(self, snapshot: Snapshot) -> None:
        last = self._last
        self._last = snapshot
        is_shown = snapshot.shows("workspace")
        if snapshot.display.tab == last.display.tab:
            self._is_put_away &= not is_shown
        elif snapshot.state is not last.state:  # a scene or a lesson step
            self._is_put_away = False
        elif last.display.tab == "workspace" and is_shown:
            self._is_put_away = True
            self._session.show_layer("workspace", False)
        elif snapshot.display.tab == "workspace" and self._is_put_away:
            self._session.show_layer("workspace", True)
