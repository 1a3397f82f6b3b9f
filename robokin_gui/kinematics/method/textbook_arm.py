"""Recognises a textbook arm from the geometry of its axes, and gives it the DH table that the formulas assume.

One arm has many descriptions: either DH convention or a URDF file, with any base, tool, joint offsets and joint
directions. A method states only its joint types and twists. `fit` then lays DH frames on the axes, along their common
normals, so that one set of formulas serves every description.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.method.model import Misfit
from robokin_gui.kinematics.method.tolerances import ALIGNED, NEGLIGIBLE
from robokin_gui.kinematics.transforms import IDENTITY, X, Z, cross, invert, transform_points, unit

_IS_PRISMATIC = {"R": False, "P": True}
_ONTO_XY = np.array([1, 1, 0])


@dataclass(frozen=True, eq=False)
class TextbookArm:
    """A chain as a standard DH table with the twists that a method assumes.

    A row's *variable* is its θ if the joint is revolute, and its d if it is prismatic. Formulas are written in the
    variables, which differ from the chain's joint values q by offsets and directions.

    Attributes:
        chain: The arm as it was given.
        table: Its rows at q = 0, in metres and radians. Between parallel axes, a is never negative and d is zero: the
            offset along them all is in the last of their rows.
        signs: (n,) −1 where the table's axis points against the chain's, and otherwise 1.
    """

    chain: Chain
    table: DHTable
    signs: Array

    def variables(self, q: Array) -> Array:
        """(…, n) the table's variables at joint values (…, n)."""
        return np.asarray(q @ self.chain.coupling.T * self.signs + self._offsets)

    def joint_values(self, variables: Array) -> Array:
        """(…, n) the joint values at the table's variables (…, n)."""
        return np.asarray((variables - self._offsets) * self.signs @ self._inverse_coupling.T)

    def local(self, target: Array) -> tuple[Array, Array | None]:
        """The target as the formulas take it: without the base and tool transforms.

        Args:
            target: The tool's pose (4, 4) or position (3,) in the base frame, in metres.

        Returns:
            The position (3,) and rotation (3, 3) of the table's last frame in its frame 0. For a position target they
            are the tool's position in frame 0, and None.
        """
        if target.ndim == 1:
            return transform_points(self._inverse_base, target), None
        last_frame = self._inverse_base @ target @ self._inverse_tool
        return last_frame[:3, 3], last_frame[:3, :3]

    @cached_property
    def _offsets(self) -> Array:
        return np.where(self.table.prismatic, self.table.d, self.table.theta)

    @cached_property
    def _inverse_coupling(self) -> Array:
        return np.round(np.linalg.inv(self.chain.coupling))

    @cached_property
    def _inverse_base(self) -> Array:
        return invert(self.table.base)

    @cached_property
    def _inverse_tool(self) -> Array:
        return invert(self.table.tool)


class _Row(NamedTuple):
    a: float
    d: float
    alpha: float
    theta: float
    prismatic: bool


@lru_cache(maxsize=8)
def fit(chain: Chain, joints: str, *, twists_in_degrees: tuple[int, ...], to_tool_point: bool) -> TextbookArm:
    """Describe a chain by a standard DH table of the given kind.

    Args:
        chain: The arm.
        joints: A letter for each joint, R for revolute and P for prismatic, like "RRP".
        twists_in_degrees: The twist α from each axis to the next, so one fewer than there are joints. Each is 0, 90
            or −90. The last row has no twist.
        to_tool_point: Whether the last row ends at the tool's point, as formulas for a position need. Otherwise it ends
            on the last axis, level with that point, as formulas for a wrist need.

    Raises:
        Misfit: The chain has other joints or twists, geared joints, or two revolute joints in a row on one line.
        ValueError: `joints` or `twists_in_degrees` is malformed.

    >>> from robokin_gui import Robot
    >>> robot = Robot.from_dh(a=[0, 0.4], d=[0.1, 0], alpha=[0, 0], modified=True)
    >>> fit(robot.chain, "RR", twists_in_degrees=(0,), to_tool_point=True).table.a
    array([0.4, 0. ])
    """
    _check_kind(joints, twists_in_degrees)
    _require_joints(chain, joints)
    *axes, tool = chain.frames(np.zeros(chain.joint_count))[1:]
    frame = axes[0]
    rows = []
    signs = [1.0]
    for index, twist in enumerate(twists_in_degrees):
        row, sign = _row_to_axis(chain, index, invert(frame) @ axes[index + 1], twist)
        rows.append(row)
        signs.append(sign)
        frame = frame @ _matrix(row)
    rows.append(_last_row(chain, (invert(frame) @ tool)[:3, 3], to_tool_point))
    frame = frame @ _matrix(rows[-1])
    return TextbookArm(chain, _table(rows, base=axes[0], tool=invert(frame) @ tool), np.array(signs))


def _row_to_axis(chain: Chain, index: int, next_axis: Array, twist: int) -> tuple[_Row, float]:
    """Row `index`, and the sign of the next axis, whose frame (4, 4) is given in the frame that the row starts from."""
    next_x, _, next_z, origin = next_axis[:3].T
    _require_twist(next_z, twist, index + 1)
    if twist:
        normal = np.sign(twist) * unit(cross(Z, next_z))
        # Reversing the next axis reverses the common normal. Do so if that brings it nearer to the chain's own x.
        sign = 1.0 if normal @ next_x > -0.5 else -1.0
        return _row(chain, index, sign * normal, origin, origin[2], twist), sign
    normal = unit(origin * _ONTO_XY)
    if normal @ origin <= NEGLIGIBLE * chain.size:
        if not chain.axis_prismatic[index : index + 2].any():
            raise Misfit(f"axes {index + 1} and {index + 2} lie on one line, so the link between them has no length")
        normal = unit(next_x * _ONTO_XY)  # on one line, any normal is common
    return _row(chain, index, normal, origin, 0.0, twist), float(np.sign(next_z[2]))


def _last_row(chain: Chain, tool_point: Array, to_tool_point: bool) -> _Row:
    index = chain.axis_count - 1
    if to_tool_point and np.hypot(tool_point[0], tool_point[1]) > NEGLIGIBLE * chain.size:
        return _row(chain, index, unit(tool_point * _ONTO_XY), tool_point, tool_point[2], twist=0)
    return _row(chain, index, X, np.zeros(3), tool_point[2], twist=0)


def _row(chain: Chain, index: int, normal: Array, point: Array, d: float, twist: int) -> _Row:
    """The row whose x axis is `normal`, and whose a reaches as far along it as `point`."""

    def snapped(length: float) -> float:
        return length if abs(length) > NEGLIGIBLE * chain.size else 0.0

    return _Row(
        a=snapped(float(point @ normal)),
        d=snapped(d),
        alpha=np.radians(twist),
        theta=np.arctan2(normal[1], normal[0]),
        prismatic=chain.axis_prismatic[index],
    )


def _table(rows: list[_Row], base: Array = IDENTITY, tool: Array = IDENTITY) -> DHTable:
    a, d, alpha, theta, prismatic = np.transpose(rows)
    return DHTable(a, d, alpha, theta, prismatic, base=base, tool=tool)


def _matrix(row: _Row) -> Array:
    return np.asarray(_table([row]).matrices()[0])


def _check_kind(joints: str, twists: tuple[int, ...]) -> None:
    if not joints or set(joints) - _IS_PRISMATIC.keys():
        raise ValueError(f"joints must be letters, each R or P, not {joints!r}")
    if len(twists) != len(joints) - 1 or set(twists) - {0, 90, -90}:
        raise ValueError(f"{joints} needs {len(joints) - 1} twists in degrees, each 0, 90 or −90, not {twists!r}")


def _require_joints(chain: Chain, joints: str) -> None:
    if chain.joint_count != len(joints):
        raise Misfit(f"it is for {joints} arms, and the number of joints of this arm is {chain.joint_count}")
    if chain.axis_count != chain.joint_count:
        raise Misfit(f"its {chain.axis_count} axes cannot be set one by one with {chain.joint_count} joints")
    for number, (letter, is_prismatic) in enumerate(zip(joints, chain.axis_prismatic, strict=True), start=1):
        if is_prismatic and not _IS_PRISMATIC[letter]:
            raise Misfit(f"axis {number} must be revolute, and is prismatic")
        if _IS_PRISMATIC[letter] and not is_prismatic:
            raise Misfit(f"axis {number} must be prismatic, and is revolute")
    # Only a coupling of whole numbers with determinant ±1 maps each posture of the axes to one of the joints.
    is_whole = np.array_equal(chain.coupling, np.round(chain.coupling))
    is_unimodular = is_whole and round(abs(np.linalg.det(chain.coupling))) == 1
    if not (is_unimodular and (chain.periodic | chain.prismatic).all()):
        raise Misfit("its joints are geared, so a joint and its axis move by different amounts")


def _require_twist(next_z: Array, twist: int, number: int) -> None:
    angle_between_axes = np.arctan2(np.hypot(next_z[0], next_z[1]), abs(next_z[2]))
    defect = abs(angle_between_axes - np.radians(abs(twist)))
    if defect <= ALIGNED:
        return
    degrees = np.degrees(defect)
    if twist:
        raise Misfit(f"axes {number} and {number + 1} must be at right angles, and are {degrees:.3g}° from it")
    raise Misfit(f"axes {number} and {number + 1} must be parallel, and are {degrees:.3g}° from it")
