"""The Motion tab: waypoints and their playback, obstacles, and the choice of a branch."""

from robokin_gui.widgets.context import Context, Feature, Panel
from robokin_gui.widgets.motion.start import start


def _make_tab(context: Context) -> Panel:
    from robokin_gui.widgets.motion.tab import MotionTab  # built, and so imported, only when it is opened

    return MotionTab(context)


FEATURE = Feature("motion", "Motion", _make_tab, start)
