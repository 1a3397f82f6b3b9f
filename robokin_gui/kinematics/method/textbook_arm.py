"""Recognising a taught arm in a chain, from its geometry alone."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.transforms import IDENTITY, X, Z, cross, invert, transform_points, unit

NEGLIGIBLE = 1e-11  # a length below this share of the arm's size is zero
_SAME_DIRECTION = 1e-9


class Misfit(RobokinError):
    """A method does not apply to this arm, or to this kind of target."""


@dataclass(frozen=True, eq=False)
class TextbookArm:
    """A chain described the way a method's formulas expect: a standard DH table with the twists that they assume.

    The base, tool, offsets and directions take up every other difference. Parallel axes are a positive `a` apart,
    and all of their `d` lies in the last of their rows. θ are this table's angles, and q the chain's joint values.
    """

    chain: Chain
    table: DHTable
    signs: Array  # (m,) −1 where the table's axis points against the chain's

    def angles(self, q: Array) -> Array:
        return np.asarray(q @ self.chain.coupling.T * self.signs + self.table.theta)

    def joints(self, theta: Array) -> Array:
        return np.asarray((theta - self.table.theta) * self.signs @ self._uncoupling.T)

    def local(self, target: Array) -> tuple[Array, Array | None]:
        """Where the table's last frame must be in its frame 0: the position, and for a pose the rotation."""
        into_base, off_tool = self._inverses
        if target.ndim == 1:
            return transform_points(into_base, target), None
        last = into_base @ target @ off_tool
        return last[:3, 3], last[:3, :3]

    @cached_property
    def _uncoupling(self) -> Array:
        return np.round(np.linalg.inv(self.chain.coupling))

    @cached_property
    def _inverses(self) -> tuple[Array, Array]:
        return invert(self.table.base), invert(self.table.tool)


@lru_cache(maxsize=8)
def fit(chain: Chain, twists: tuple[int, ...], to_tool_point: bool) -> TextbookArm:
    """The chain as a table whose α are `twists` (0 or ±90 degrees) and then zero. Raises `Misfit` if it is not one.

    The last row ends at the tool's point if `to_tool_point`, and otherwise on the last axis, level with that point.
    """
    _require_plain_joints(chain)
    *axes, tool = chain.frames(np.zeros(chain.joint_count))[1:]
    slack = NEGLIGIBLE * chain.size
    frame, rows, signs = axes[0], [], [1.0]
    for number, (twist, axis) in enumerate(zip(twists, axes[1:], strict=True), start=1):
        seen = invert(frame) @ axis
        _require_twist(seen[:3, 2], twist, number)
        if twist == 0:
            x, d, sign = unit(seen[:3, 3] * (1, 1, 0)), 0.0, np.sign(seen[2, 2])
            if x @ seen[:3, 3] <= slack:
                raise Misfit(f"axes {number} and {number + 1} lie on one line, so the link between them has no length")
        else:
            x, d = np.sign(twist) * unit(cross(Z, seen[:3, 2])), seen[2, 3]
            sign = 1.0 if x @ seen[:3, 0] > -0.5 else -1.0  # keeps the chain's own x axis, where that will do
            x = sign * x
        rows.append(_row(seen[:3, 3], x, d, twist, slack))
        signs.append(sign)
        frame = frame @ _table(rows[-1:]).matrices()[0]
    point = (invert(frame) @ tool)[:3, 3]
    if to_tool_point and np.hypot(point[0], point[1]) > slack:
        rows.append(_row(point, unit(point * (1, 1, 0)), point[2], 0, slack))
    else:
        rows.append(_row(np.zeros(3), X, point[2], 0, slack))
    rest = invert(frame @ _table(rows[-1:]).matrices()[0]) @ tool
    return TextbookArm(chain, _table(rows, base=axes[0], tool=rest), np.array(signs))


def _row(point: Array, x: Array, d: float, twist: int, slack: float) -> Array:
    """a, d, α and θ of the row whose x axis is `x`, and which gets as far along it as `point`."""
    lengths = np.array([point @ x, d])
    return np.array([*np.where(np.abs(lengths) > slack, lengths, 0), np.radians(twist), np.arctan2(x[1], x[0])])


def _table(rows: list[Array], base: Array = IDENTITY, tool: Array = IDENTITY) -> DHTable:
    a, d, alpha, theta = np.transpose(rows)
    return DHTable(a, d, alpha, theta, np.zeros(len(rows), dtype=bool), base=base, tool=tool)


def _require_plain_joints(chain: Chain) -> None:
    if chain.axis_prismatic.any():
        raise Misfit(f"axis {np.argmax(chain.axis_prismatic) + 1} slides, and every axis must turn")
    if chain.axis_count != chain.joint_count:
        raise Misfit(f"its {chain.axis_count} axes cannot be set one by one with {chain.joint_count} joints")
    if not chain.periodic.all() or round(abs(np.linalg.det(chain.coupling))) != 1:
        raise Misfit("its joints are geared, so a turn of a joint is not a turn of its axis")


def _require_twist(direction: Array, twist: int, number: int) -> None:
    tilt = np.arctan2(np.hypot(direction[0], direction[1]), abs(direction[2]))
    defect = abs(tilt - np.radians(abs(twist)))
    if defect > _SAME_DIRECTION:
        wanted = "at right angles" if twist else "parallel"
        raise Misfit(f"axes {number} and {number + 1} must be {wanted}, and are {np.degrees(defect):.3g}° from it")
