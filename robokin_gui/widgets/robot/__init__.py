"""The Robot tab, in which an arm's DH table, limits and frames are edited."""

from robokin_gui.widgets.context import Context, Feature, Panel
from robokin_gui.widgets.robot.files import add_actions


def _make_tab(context: Context) -> Panel:
    from robokin_gui.widgets.robot.tab import RobotTab

    return RobotTab(context)


FEATURE = Feature("robot", "Robot", _make_tab, add_actions)
