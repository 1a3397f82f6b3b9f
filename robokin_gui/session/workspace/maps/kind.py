"""What a kind of map must say: what it measures, how that is coloured, and how it is put into words."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.workspace.fixed_orientation import Flags
from robokin_gui.kinematics.workspace.measures import Measure


@dataclass(frozen=True, eq=False)
class Conditions:
    """What a map's values depend on. The last four fields matter only to a map that `counts_branches`."""

    chain: Chain
    limits: bool  # whether the limits of the revolute joints apply
    q: Array  # the arm's present posture
    rotation: Array | None = None  # (3, 3) the tool's fixed orientation; None for an arm that takes a position
    locked: tuple[int, ...] = ()  # the redundant joints, which stay as in q
    flags: Flags = ()  # of the only branch that counts; empty if all do


@dataclass(frozen=True)
class Band:
    """A line of the legend: the values from `low` to `high`, both included, and their colour."""

    text: str
    low: float
    high: float
    # The places, from 0 to 1 along the colour ramp, of the values 0 and `high`; or a plain colour.
    tones: tuple[float, float] | Literal["blue", "red", "grey"]
    in_cloud: bool = True  # False for points that would only hide the others

    @property
    def is_graded(self) -> bool:
        """Whether its colour varies with the value."""
        return not isinstance(self.tones, str) and self.tones[0] != self.tones[1]

    def contains(self, values: Array) -> Mask:
        return (self.low <= values) & (values <= self.high)


class MapKind(ABC):
    name: str  # beside its button in the tab
    tip: str
    title: str  # of the legend in the 3D view
    quantity: str  # its values' column in an exported file; maps of the same quantity share their work

    counts_branches = False  # whether it depends on the tool's orientation, the redundant joints and the branch
    has_envelope = False  # whether its bands are those of `Envelopes`; if not, it is best seen as a slice
    speck_label = ""  # if given, the first band is ringed and labelled where it is too small to be seen

    @abstractmethod
    def measure(self, conditions: Conditions) -> Measure:
        """What computes the values."""

    @abstractmethod
    def bands(self, conditions: Conditions, values: Array) -> tuple[Band, ...]:
        """The legend, which must cover all the values but NaN. A value's colour must not depend on the switches."""

    @abstractmethod
    def explanation(self, conditions: Conditions, robot: Robot) -> list[str]:
        """Whole sentences on what the map shows for this arm."""

    def value_text(self, value: float, is_preview: bool) -> str | None:
        """What the pointer reads out; None for the text of the value's band."""
        return None

    def finding(self, values: Array) -> str | None:
        """A sentence on the finished map, for what its picture cannot show."""
        return None
