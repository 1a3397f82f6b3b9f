"""The public face of an arm: checked input in, kinematics out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics import ik
from robokin_gui.kinematics import method as taught
from robokin_gui.kinematics.arrays import Array, checked, read_only
from robokin_gui.kinematics.body import Body
from robokin_gui.kinematics.chain import MAX_JOINTS, MAX_LENGTH, Chain
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.forward import tool_poses
from robokin_gui.kinematics.home import default_home
from robokin_gui.kinematics.ik.result import IKResult
from robokin_gui.kinematics.look import Look
from robokin_gui.kinematics.transforms import IDENTITY, checked_pose


@dataclass(frozen=True, eq=False, repr=False)
class Robot:
    """A serial arm. Make one with `load_robot` or `Robot.from_dh`; it never changes.

    >>> arm = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0])
    >>> arm.fk([0, np.pi / 2])[:3, 3].round(6)
    array([0.4, 0.3, 0. ])
    """

    chain: Chain
    joint_names: tuple[str, ...]
    home: Array
    name: str = "Custom arm"
    description: str = ""
    dh: DHTable | None = None  # the table that the chain was built from, if it was
    look: Look = field(default_factory=Look)
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        count = self.chain.joint_count
        if not 1 <= count <= self.chain.axis_count <= MAX_JOINTS:
            raise RobokinError(f"an arm must have 1 to {MAX_JOINTS} joints, not {max(count, self.chain.axis_count)}")
        if len(self.joint_names) != count:
            raise RobokinError(f"{count} joints need {count} names, not {len(self.joint_names)}")
        if not np.abs(self.chain.links).max() <= MAX_LENGTH:
            raise RobokinError(f"lengths must be finite and at most {MAX_LENGTH:g} m")
        if np.linalg.matrix_rank(self.chain.coupling) < count:
            raise RobokinError("the coupling must let every joint move the axes in a way of its own")
        for name, (lower, upper) in zip(self.joint_names, self.limits, strict=True):
            if not (lower <= upper and lower <= MAX_LENGTH and upper >= -MAX_LENGTH):
                raise RobokinError(f"the limits of {name} leave it no value: the lower must not exceed the upper")
        object.__setattr__(self, "home", read_only(checked(self.home, "the home pose", (count,))))

    @classmethod
    def from_dh(
        cls,
        a: ArrayLike,
        d: ArrayLike,
        alpha: ArrayLike,
        theta: ArrayLike | None = None,
        joints: str | None = None,
        limits: ArrayLike | None = None,
        modified: bool = False,
        tool: ArrayLike | None = None,
    ) -> "Robot":
        """An arm from DH columns. `joints` is like "RRPRRR", `limits` is (n, 2) and `tool` is a 4×4."""
        lengths = checked(a, "a", (None,))
        count = len(lengths)
        joints = "R" * count if joints is None else joints
        if not isinstance(joints, str) or len(joints) != count or set(joints.upper()) - set("RP"):
            raise RobokinError(f"joints must be {count} letters, each R (revolute) or P (prismatic), not {joints!r}")
        if not isinstance(modified, int | np.bool_):
            raise RobokinError(f"modified must be True or False, not {modified!r:.60}")
        table = DHTable(
            a=lengths,
            d=checked(d, "d", (count,)),
            alpha=checked(alpha, "alpha", (count,)),
            theta=np.zeros(count) if theta is None else checked(theta, "theta", (count,)),
            prismatic=np.array([letter == "P" for letter in joints.upper()], dtype=bool),
            modified=bool(modified),
            tool=IDENTITY if tool is None else checked_pose(tool, "the tool"),
        )
        return cls.from_table(table, limits)

    @classmethod
    def from_table(
        cls,
        table: DHTable,
        limits: ArrayLike | None = None,
        coupling: ArrayLike | None = None,
        joint_axes: Sequence[int] | None = None,
    ) -> "Robot":
        """An arm with a joint for each row, or for each of `joint_axes`. See `Chain` for `coupling`."""
        if not 1 <= len(table) <= MAX_JOINTS:
            raise RobokinError(f"an arm must have 1 to {MAX_JOINTS} joints, not {len(table)}")
        axes = np.arange(len(table)) if joint_axes is None else np.array(joint_axes, dtype=np.intp)
        count = len(axes)
        limits = [(-np.inf, np.inf)] * count if limits is None else limits
        coupling = np.eye(len(table))[:, axes] if coupling is None else coupling
        chain = Chain(
            links=table.links(),
            axis_prismatic=table.prismatic,
            coupling=checked(coupling, "the coupling", (len(table), count)),
            joint_axes=axes,
            limits=checked(limits, "the limits", (count, 2), infinite=True),
        )
        return cls(chain, tuple(f"J{number + 1}" for number in range(count)), default_home(chain), dh=table)

    def __repr__(self) -> str:
        return f"<Robot {self.name!r}, {len(self.joint_names)} joints>"

    @property
    def limits(self) -> Array:
        """(n, 2) lower and upper; ±inf where there is none."""
        return self.chain.limits

    @cached_property
    def body(self) -> Body:
        return Body.of(self.chain, self.look)

    def fk(self, q: ArrayLike) -> Array:
        """The tool in the base frame: (n,) to (4, 4), or (N, n) to (N, 4, 4)."""
        count = self.chain.joint_count
        values = checked(q, "the joint values", (count,), (None, count))
        return self.chain.frames(values)[-1] if values.ndim == 1 else tool_poses(self.chain, values)

    def jacobian(self, q: ArrayLike) -> Array:
        """(6, n), linear rows first, in the base frame."""
        return self.chain.jacobian(checked(q, "the joint values", (self.chain.joint_count,)))

    def ik(self, target: ArrayLike, near: ArrayLike | None = None, method: str = "auto") -> IKResult:
        """The branches that reach a 4×4 pose or a position (3,), nearest to `near` first.

        `method` is "auto", which finds them all, or "numerical", "algebraic", "geometric" or "bisection".
        """
        goal = checked(target, "the target", (4, 4), (3,))
        if goal.ndim == 2:
            goal = checked_pose(goal, "the target")
        count = self.chain.joint_count
        start = np.zeros(count) if near is None else checked(near, "near", (count,))
        if method == "auto":
            return ik.solve(self.chain, goal, start)
        return taught.solve(method, self.chain, goal, start)

    def ik_batch(self, poses: ArrayLike) -> Array:
        """(N, 4, 4) poses to their branches (N, k, n), padded with NaN."""
        return ik.solve_batch(self.chain, checked(poses, "the poses", (None, 4, 4)))
