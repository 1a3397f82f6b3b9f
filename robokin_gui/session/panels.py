"""The panels around the 3D view, which can be hidden. Scenes and preferences save their ids."""

from typing import NamedTuple


class PanelSwitch(NamedTuple):
    text: str
    shortcut: str


PANELS = {
    "joints": PanelSwitch("Joints", "F6"),
    "target": PanelSwitch("Target", "F7"),
    "tool": PanelSwitch("Tool", "F8"),
    "branches": PanelSwitch("Branch table", "F9"),
    "tabs": PanelSwitch("Tabs", "F10"),
}
ALL_PANELS = frozenset(PANELS)


def presented_panels(named: frozenset[str] | None, tab: str) -> frozenset[str]:
    """What Present mode shows beside the view: the panels that a step names, or else its tab.

    The Workspace tab is left out, since the view itself shows the map and its legend.
    """
    if named is not None:
        return named
    return frozenset() if tab == "workspace" else frozenset({"tabs"})
