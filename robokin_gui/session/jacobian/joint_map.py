"""A slice of joint space over two joints, through the arm's posture, with the curves on which det J is zero."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from robokin_gui.formulas.jacobian.records import DeterminantFormula, Factor
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.jacobian.block import SquareBlock, typical_postures
from robokin_gui.kinematics.jacobian.curves import zero_curves
from robokin_gui.kinematics.transforms import TURN
from robokin_gui.session.jacobian.settings import JacobianSettings

_FORMULA_NODES = 97  # along each side of the grid
_NUMERIC_NODES = 49  # each costs a Jacobian
_MARGIN = 0.04  # of the map's width, so that a curve on a limit or at ±180° is seen
_ZERO = 1e-9  # as a share of a typical value


@dataclass(frozen=True)
class JointPlane:
    chain: Chain
    joints: tuple[int, int]  # across and up

    @cached_property
    def window(self) -> Array:
        """(2, 2) each joint's lowest and highest value on the map: its range, and at least a turn if it is revolute."""
        ranges = []
        for joint in self.joints:
            low, high = self.chain.span[joint]
            if self.chain.prismatic[joint]:
                half = 0.6 * (high - low) or self.chain.size
            else:
                low, high = (-np.pi, np.pi) if max(-low, high) <= np.pi else (low, high)
                half = max(high - low, TURN) / 2
            ranges.append((low + high) / 2 + (1 + 2 * _MARGIN) * half * np.array([-1, 1]))
        return np.array(ranges)

    def points(self, q: Array) -> Array:
        """(…, 2) where postures (…, n) lie. Whole turns are taken from a joint that would be off the map."""
        values = q[..., self.joints]
        low, high = self.window.T
        turns = np.round((values - (low + high) / 2) / TURN) * self.chain.periodic[list(self.joints)]
        return np.where((low <= values) & (values <= high), values, values - TURN * turns)

    def segments(self, q: Array) -> Array:
        """(k, 2, 2) the path through the postures (N, n), broken where it comes round from the other side."""
        points = self.points(q)
        is_unbroken = np.abs(np.diff(points - q[:, self.joints], axis=0)).max(axis=1) < np.pi
        return np.asarray(np.stack([points[:-1], points[1:]], axis=1)[is_unbroken])

    def posture(self, q: Array, point: Array) -> Array:
        """q with the two joints moved to a point of the map. A joint without limits keeps its whole turns."""
        joints = list(self.joints)
        point = np.clip(point, *self.window.T)
        is_wound_up = self.chain.continuous[joints] & (q[joints] != self.points(q))
        moved = q.copy()
        moved[joints] = point + TURN * np.round((q[joints] - point) / TURN) * is_wound_up
        return moved


@dataclass(frozen=True, eq=False)
class SingularCurve:
    factor: Factor | None  # None for the determinant itself, in numbers
    segments: Array  # (k, 2, 2)
    signs: Array  # (rows, columns) on the grid, or one row or column for all; zeros if it vanishes all over the map
    is_singularity: bool  # whether the task's whole Jacobian loses rank on it, and not only its square block

    @property
    def is_everywhere(self) -> bool:
        return not self.signs.any()


@dataclass(frozen=True, eq=False)
class SingularSet:
    plane: JointPlane
    curves: tuple[SingularCurve, ...]
    constant_sign: int  # of the determinant without its factors

    @cached_property
    def signs(self) -> Array:
        """The determinant's, as those of a curve."""
        signs = np.full((1, 1), float(self.constant_sign))
        for curve in self.curves:
            signs = signs * curve.signs ** (curve.factor.power if curve.factor else 1)
        return signs


def joint_plane(chain: Chain, settings: JacobianSettings) -> JointPlane | None:
    """The chosen joints, or else the shoulder and the elbow. None for an arm of one joint."""
    if chain.joint_count < 2:
        return None
    if settings.map_joints and max(settings.map_joints) <= chain.joint_count:
        across, up = settings.map_joints
        return _plane(chain, (across - 1, up - 1))
    has_waist = chain.joint_count > 2 and abs(chain.links[1, 2, 2]) < 0.9
    return _plane(chain, (1, 2) if has_waist else (0, 1))


_plane = lru_cache(maxsize=2)(JointPlane)


def singular_set(plane: JointPlane, block: SquareBlock, formula: DeterminantFormula | None, q: Array) -> SingularSet:
    """A curve for each factor, or one for the determinant if there is no formula. What q does not change is reused."""
    factors = formula.factors if formula and formula.product else (None,) if block.rows else ()
    curves = []
    for factor in factors:
        fixed = set(range(len(q)) if factor is None else factor.joints) - set(plane.joints)
        values = tuple(value if joint in fixed else 0.0 for joint, value in enumerate(q.tolist()))
        curves.append(_curve(plane, block, factor, values))
    return _singular_set(plane, tuple(curves), _constant_sign(plane.chain, formula))


_singular_set = lru_cache(maxsize=1)(SingularSet)


@lru_cache(maxsize=2)
def _constant_sign(chain: Chain, formula: DeterminantFormula | None) -> int:
    if formula is None or formula.product is None:
        return 1
    values = formula.program.evaluate(typical_postures(chain, 1)[0])
    factors = [values[factor.definition.name] ** factor.power for factor in formula.factors]
    return int(np.sign([values[formula.product.name], *factors]).prod())


@lru_cache(maxsize=16)
def _curve(plane: JointPlane, block: SquareBlock, factor: Factor | None, q: tuple[float, ...]) -> SingularCurve:
    chain = plane.chain
    x, y = (np.linspace(low, high, _FORMULA_NODES if factor else _NUMERIC_NODES) for low, high in plane.window)
    grid = [np.full((1, 1), value) for value in q]
    across, up = plane.joints
    grid[across] = x[None, :]
    grid[up] = y[:, None]
    values = factor.over(grid) if factor else block.determinant(chain, np.stack(np.broadcast_arrays(*grid), axis=-1))
    is_singularity = factor.is_singularity if factor else block.is_whole
    if np.abs(values).max() < _ZERO * _typical_value(chain, block, factor):
        return SingularCurve(factor, np.empty((0, 2, 2)), np.zeros((1, 1)), is_singularity)
    return SingularCurve(factor, zero_curves(x, y, values), np.where(values > 0, 1.0, -1.0), is_singularity)


@lru_cache(maxsize=16)
def _typical_value(chain: Chain, block: SquareBlock, factor: Factor | None) -> float:
    q = typical_postures(chain, 8)
    return float(np.abs(factor.at(q) if factor else block.determinant(chain, q)).max())
