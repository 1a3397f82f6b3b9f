"""How the state is shown. Undo leaves all of this alone.

Scenes save the ids of layers and tabs, and the fields of each tab's settings, so none of them may be renamed.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from robokin_gui.errors import RobokinError
from robokin_gui.session.climb.settings import ClimbSettings
from robokin_gui.session.jacobian.settings import JacobianSettings
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.session.motion.settings import MotionSettings
from robokin_gui.session.panels import ALL_PANELS, PANELS, presented_panels
from robokin_gui.session.units import Units
from robokin_gui.session.workspace.settings import WorkspaceSettings


class LayerSwitch(NamedTuple):
    """An entry of the View menu, which shows or hides something in the 3D view."""

    text: str
    shortcut: str
    tip: str
    in_toolbar: bool = True


LAYER_SWITCHES = {
    "branches": LayerSwitch("Branches", "B", "Show every other branch as a ghost"),
    "side-by-side": LayerSwitch("Side by side", "S", "Give each branch a small view of its own"),
    "outside-limits": LayerSwitch(
        "Branches that break a limit", "O", "Also show the branches that break a joint limit", in_toolbar=False
    ),
    "self-motion": LayerSwitch(
        "Self-motion", "Shift+B", "Show other postures of a redundant arm along its self-motion", in_toolbar=False
    ),
    "workspace": LayerSwitch("Workspace", "W", "Show where the tool can reach"),
    "frames": LayerSwitch("Frames", "A", "Show the axes of each link's frame"),
    "end-frames": LayerSwitch(
        "Base and tool frames", "Shift+A", "Show the base's axes in grey, and the tool's in colour", in_toolbar=False
    ),
    "schematic": LayerSwitch("Schematic", "C", "Draw the arm as a textbook does, with thin links and dashed axes"),
    "limits": LayerSwitch(
        "Arcs of broken limits", "L", "Show a joint's allowed range, and how far it is past it", in_toolbar=False
    ),
    "trail": LayerSwitch("Trail", "T", "Leave a trail behind the tool"),
    "ellipsoid": LayerSwitch("Ellipsoid", "E", "Show the velocity or force ellipsoid, as chosen in the Jacobian tab"),
}
LAYERS = tuple(LAYER_SWITCHES)

# Each has a `Feature` in `widgets.shell.tabs`. Its settings, if it has any, are the `Display` field of the same name.
TABS = ("workspace", "method", "jacobian", "motion", "climb", "robot")


@dataclass(frozen=True)
class Display:
    # A scene saves these.
    layers: frozenset[str] = frozenset({"branches", "outside-limits", "limits"})
    tab: str = "workspace"
    step_panels: frozenset[str] | None = None  # those that Present mode shows; None goes by the tab
    workspace: WorkspaceSettings = field(default_factory=WorkspaceSettings)
    method: MethodSettings = field(default_factory=MethodSettings)
    jacobian: JacobianSettings = field(default_factory=JacobianSettings)
    motion: MotionSettings = field(default_factory=MotionSettings)
    climb: ClimbSettings = field(default_factory=ClimbSettings)

    # These are the user's preferences.
    units: Units = field(default_factory=Units)
    theme: str = "dark"
    notation: str = "rpy"
    panels: frozenset[str] = ALL_PANELS  # those that are shown outside Present mode

    # These are not saved.
    presenting: bool = False
    hovered_slot: int | None = None  # the branch under the pointer
    hovered_joint: int | None = None

    def __post_init__(self) -> None:
        if self.tab not in TABS:
            raise RobokinError(f"there is no tab {self.tab!r:.40}; the tabs are {', '.join(TABS)}")
        for layer in self.layers:
            _check_layer(layer)
        for panel in self.panels.union(self.step_panels or ()) - ALL_PANELS:
            raise RobokinError(f"there is no panel {panel!r:.40}; the panels are {', '.join(PANELS)}")

    @property
    def shown_panels(self) -> frozenset[str]:
        return presented_panels(self.step_panels, self.tab) if self.presenting else self.panels

    def shows(self, layer: str) -> bool:
        """Whether a layer's switch is on. A misspelt id is an error, and not a layer that is always off."""
        _check_layer(layer)
        return layer in self.layers


def _check_layer(layer: str) -> None:
    if layer not in LAYER_SWITCHES:
        raise RobokinError(f"there is no layer {layer!r:.40}; the layers are {', '.join(LAYERS)}")
