"""The Workspace tab, and the map that the toolbar's Workspace switch shows.

The `Mapper`, the `Framer` and the `TabSwitch` run from the start, since that switch works without the tab.
"""

from robokin_gui.widgets.context import Context, Feature
from robokin_gui.widgets.workspace.framer import Framer
from robokin_gui.widgets.workspace.mapper import Mapper
from robokin_gui.widgets.workspace.tab import WorkspaceTab
from robokin_gui.widgets.workspace.tab_switch import TabSwitch


def _start(context: Context) -> None:
    context.service(Mapper)
    context.service(Framer)
    context.service(TabSwitch)


FEATURE = Feature("workspace", "Workspace", WorkspaceTab, _start)
