"""How exactly the target is meant. A typed number stands for anything that rounds to it."""

import math
from dataclasses import dataclass, replace

from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.idealisation import SLIGHT_DEVIATION
from robokin_gui.kinematics.ik.result import Tolerance

# Someone who types "1" for a metre or a radian does not mean anything from a half to one and a half.
_COARSEST_LENGTH = 2e-3  # arm sizes
_COARSEST_ANGLE = math.radians(0.5)
_POINTER = 1e-6  # arm sizes or radians: the precision of a point on screen, which is stored in single precision


@dataclass(frozen=True)
class Digits:
    """For each of the target's fields, half a unit of its last typed digit; zero for one that was not typed."""

    lengths: tuple[float, ...] = (0.0, 0.0, 0.0)  # metres
    angles: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)  # radians; a quaternion has four

    @classmethod
    def of(cls, rounding: Tolerance) -> "Digits":
        """Digits that have this rounding, spread evenly over the fields."""
        return cls((rounding.distance / math.sqrt(3),) * 3, (*(rounding.angle / math.sqrt(3),) * 3, 0.0))

    @property
    def rounding(self) -> Tolerance:
        """How far the target may be from the one that was meant."""
        return Tolerance(math.hypot(*self.lengths), math.hypot(*self.angles))

    def with_length(self, chain: Chain, index: int, half_unit: float) -> "Digits":
        return replace(self, lengths=_with(self.lengths, index, min(half_unit, _COARSEST_LENGTH * chain.size)))

    def with_angle(self, index: int, half_unit: float) -> "Digits":
        return replace(self, angles=_with(self.angles, index, min(half_unit, _COARSEST_ANGLE)))

    def tolerance(self, chain: Chain) -> Tolerance:
        """What the solver may miss by: the rounding of the target, and that of the arm's own geometry."""
        geometry = 5 * chain.deviation
        slight = min(geometry, 5 * SLIGHT_DEVIATION)
        # A rough geometry matters only in the coordinates that the arm has no joints to put right.
        distance = _POINTER + (geometry if chain.position_dof < 3 else slight)
        angle = _POINTER + (geometry if chain.pose_dof < 6 else slight)
        return Tolerance(self.rounding.distance + distance * chain.size, self.rounding.angle + angle)


def _with(values: tuple[float, ...], index: int, value: float) -> tuple[float, ...]:
    return (*values[:index], value, *values[index + 1 :])
