"""How the state is shown. Undo leaves all of this alone."""

from dataclasses import dataclass, field

from robokin_gui.session.climb.settings import ClimbSettings
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.session.motion.settings import MotionSettings
from robokin_gui.session.units import Units
from robokin_gui.session.workspace.settings import WorkspaceSettings

LAYERS = ("branches", "outside-limits", "workspace", "frames", "limits", "trail", "ellipsoid")
TABS = ("workspace", "method", "motion", "climb", "robot")


@dataclass(frozen=True)
class Display:
    layers: frozenset[str] = frozenset({"branches", "outside-limits", "limits"})
    tab: str = "workspace"
    workspace: WorkspaceSettings = field(default_factory=WorkspaceSettings)
    method: MethodSettings = field(default_factory=MethodSettings)
    motion: MotionSettings = field(default_factory=MotionSettings)
    climb: ClimbSettings = field(default_factory=ClimbSettings)

    # A scene file holds what is above. What follows belongs to the person, or to the moment.
    units: Units = field(default_factory=Units)
    theme: str = "dark"
    notation: str = "rpy"
    presenting: bool = False
    hovered_slot: int | None = None
    hovered_joint: int | None = None
