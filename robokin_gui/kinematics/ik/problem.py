"""One inverse-kinematics question on a normalised arm, and the solutions that the stages hand to each other."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.normalised import error_rows
from robokin_gui.kinematics.ik.numeric.newton import length, pose_error
from robokin_gui.kinematics.ik.result import Tolerance
from robokin_gui.kinematics.ik.tolerances import EXACT, NULL
from robokin_gui.kinematics.ik.turns import any_within_limits, nearest_variant


@dataclass(frozen=True, eq=False)
class Problem:
    chain: Chain
    target: Array  # a pose (4, 4) or a position (3,)
    near: Array  # (n,)
    tolerance: Tolerance | None = None
    exact: float = EXACT  # the residual that counts as zero; see `exact_residual`

    @property
    def rows(self) -> int:
        return error_rows(self.target)

    @property
    def parts(self) -> int:
        """How many ways there are to miss: in position alone, or in orientation too."""
        return self.rows // 3

    @property
    def allowed(self) -> Array:
        """(2,) the distance and the angle by which a posture may miss."""
        return np.maximum(self.tolerance or (0.0, 0.0), self.exact)

    @property
    def least_allowed(self) -> float:
        """A residual that is within both allowances."""
        return float(self.allowed[: self.parts].min())

    @property
    def slack(self) -> float:
        """The largest residual of a posture that fits; zero without a tolerance."""
        return float(length(np.array(self.tolerance[: self.parts]))) if self.tolerance else 0.0

    @property
    def null(self) -> float:
        """The singular value below which a joint motion may leave the tool still."""
        return max(NULL, 10 * self.exact)

    def error(self, q: Array) -> Array:
        """(…, rows) what is left from the tool to the target."""
        return pose_error(self.chain.frames(q)[..., -1, :, :], self.target)

    def residual(self, q: Array) -> Array:
        return length(self.error(q))

    def shares(self, q: Array) -> Array:
        """(…, 2) the misses in position and in orientation, each as a share of what is allowed."""
        error = self.error(q)
        return np.stack([length(error[..., :3]), length(error[..., 3:])], axis=-1) / self.allowed

    def fits(self, q: Array) -> Mask:
        return np.asarray((self.shares(q) <= 1).all(axis=-1))

    def preference(self, q: Array) -> Array:
        """(k,) a cost by which postures within limits come before all others, and then those nearest to `near`."""
        travel = length(nearest_variant(self.chain, q, self.near) - self.near)
        return np.asarray(travel + np.where(any_within_limits(self.chain, q), 0, 1 + travel.max(initial=0)))


class Continuum(NamedTuple):
    """A connected set of solutions."""

    member: Array  # (n,) the one to show: within limits if any is, and nearest to `near`
    exact: float  # the residual up to which a posture belongs to it


@dataclass(frozen=True, eq=False)
class Solutions:
    isolated: Array  # (k, n)
    continua: list[Continuum] = field(default_factory=list)
    # What may still fit within a tolerance: postures beside a near miss, and samples along each near continuum.
    near_misses: list[Array] = field(default_factory=list)
    valleys: list[Array] = field(default_factory=list)

    @property
    def q(self) -> Array:
        """The isolated solutions, and then a member of each continuum."""
        if not self.continua:
            return self.isolated
        return np.vstack([self.isolated, *(continuum.member for continuum in self.continua)])
