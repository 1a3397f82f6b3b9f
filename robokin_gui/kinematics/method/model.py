"""The arm on which a method is worked: its own DH table, and a chain that agrees with that table exactly.

θ, d and a mean what the arm's table says, signs included. An arm from a URDF file has the table that is derived for
it. Formulas need right angles and zeros to be exact, so a table that rounds them is tidied first.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.dh_derivation import pose_error
from robokin_gui.kinematics.idealisation import ROUNDED_ANGLE, ROUNDED_LENGTH, SLIGHT_DEVIATION
from robokin_gui.kinematics.method.tolerances import ALIGNED, NEGLIGIBLE
from robokin_gui.kinematics.transforms import invert


class Misfit(RobokinError):
    """A method does not apply to this arm, or to this kind of target. The message is the cause."""


@dataclass(frozen=True, eq=False)
class Model:
    """A row's *variable* is its θ if the joint is revolute, and its d if it is prismatic.

    Attributes:
        chain: The robot's own chain, unless that differs from the table.
        table: The rows at q = 0, in metres and radians.
        deviation: About how far its tool can be from the robot's, in arm sizes and radians.
    """

    chain: Chain
    table: DHTable
    deviation: float = 0.0

    def variables(self, q: Array) -> Array:
        """(…, m) the table's variables at joint values (…, n)."""
        return np.asarray(q @ self.chain.coupling.T + self.offsets)

    def joint_values(self, variables: Array) -> Array:
        """(…, n) the joint values at the table's variables (…, m)."""
        return np.asarray((variables - self.offsets) @ self._inverse_coupling.T)

    def local(self, pose: Array) -> Array:
        """(4, 4) the table's last frame in its frame 0, when the tool has this pose in the base frame."""
        return np.asarray(self.inverse_base @ pose @ self._inverse_tool)

    @cached_property
    def offsets(self) -> Array:
        """(m,) the variables at q = 0."""
        return np.where(self.table.prismatic, self.table.d, self.table.theta)

    @cached_property
    def inverse_base(self) -> Array:
        return invert(self.table.base)

    @cached_property
    def numbers(self) -> bytes:
        """All that a formula depends on. It is equal for two models of the same arm, whatever they are called."""
        table = self.table
        columns = (table.a, table.d, table.alpha, table.theta, table.prismatic, table.base, table.tool)
        others = (self.chain.coupling, np.array([table.modified, self.chain.size]))
        return b"".join(part.tobytes() for part in (*columns, *others))

    @cached_property
    def _inverse_coupling(self) -> Array:
        return np.asarray(np.linalg.pinv(self.chain.coupling), dtype=float)

    @cached_property
    def _inverse_tool(self) -> Array:
        return invert(self.table.tool)


@lru_cache(maxsize=8)
def models_of(chain: Chain, table: DHTable) -> tuple[Model, Model]:
    """The arm with as little tidying as makes no visible difference, and the arm with all rounding undone."""
    return _tidied(chain, table, SLIGHT_DEVIATION, ALIGNED), _tidied(chain, table, ROUNDED_ANGLE, ROUNDED_LENGTH)


def _tidied(chain: Chain, table: DHTable, angle: float, length: float) -> Model:
    """Fixed angles within `angle` of a multiple of 90° become that, and lengths below `length` arm sizes zero."""

    def squared(angles: Array) -> Array:
        square = np.pi / 2 * np.round(angles / (np.pi / 2))
        return np.where(np.abs(angles - square) <= angle, square, angles)

    def zeroed(lengths: Array) -> Array:
        return np.where(np.abs(lengths) <= length * chain.size, 0.0, lengths)

    tidy = replace(
        table,
        a=zeroed(table.a),
        d=np.where(table.prismatic, table.d, zeroed(table.d)),
        alpha=squared(table.alpha),
        theta=np.where(table.prismatic, squared(table.theta), table.theta),
    )
    gap = pose_error(chain, tidy)
    if gap < NEGLIGIBLE:
        return Model(chain, tidy)
    # The gap is the largest entry at a few postures, so it is doubled to cover the others.
    return Model(replace(chain, links=tidy.links()), tidy, max(chain.deviation, 2 * gap))
