"""The public face of an arm: checked input in, kinematics out."""

from __future__ import annotations  # so that help() shows the types' short names

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics import ik
from robokin_gui.kinematics import method as taught
from robokin_gui.kinematics.arrays import Array, checked, read_only
from robokin_gui.kinematics.body import Body
from robokin_gui.kinematics.chain import MAX_JOINTS, MAX_LENGTH, Chain
from robokin_gui.kinematics.desk_arm import DeskArm, PitchTarget, desk_arm
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.forward import tool_poses
from robokin_gui.kinematics.home import default_home
from robokin_gui.kinematics.ik.pitch import solve_pitched
from robokin_gui.kinematics.ik.result import IKResult, Tolerance
from robokin_gui.kinematics.look import Look
from robokin_gui.kinematics.screws import screws
from robokin_gui.kinematics.transforms import IDENTITY, checked_pose


@dataclass(frozen=True, eq=False, repr=False)
class Robot:
    """A serial arm. Make one with `load_robot` or `Robot.from_dh`; it never changes.

    Lengths are metres and angles radians. Poses are 4×4 homogeneous transforms in the base frame.

    Attributes:
        joint_names: The n independent joints, from the base to the tool.
        limits: (n, 2) each joint's lower and upper limit; ±inf where there is none.
        home: (n,) the joint values at which the window opens the arm.
        notes: Sentences on what the loader guessed or left out.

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
        climbs = self.look.mount == "gripper"
        if self.chain.mobile_base != climbs:
            object.__setattr__(self, "chain", replace(self.chain, mobile_base=climbs))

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
    ) -> Robot:
        """An arm from the columns of its Denavit–Hartenberg table, with one entry for each of n joints.

        A standard row is Rz(θ) Tz(d) Tx(a) Rx(α). A modified (Craig) row is Rx(α) Tx(a) Rz(θ) Tz(d), so its a and α are
        those that the books index i − 1. The tool's pose in the base frame is the product of the rows, times `tool`.

        Args:
            a: (n,) link lengths, in metres.
            d: (n,) link offsets, in metres. A prismatic joint's value is added to its d.
            alpha: (n,) link twists, in radians.
            theta: (n,) joint offsets, in radians; zeros by default. A revolute joint's value is added to its θ.
            joints: A letter for each joint, R for revolute and P for prismatic, like "RRPRRR". All R by default.
            limits: (n, 2) each joint's lower and upper limit, in radians or metres; ±inf for none, the default.
            modified: Whether the rows are modified DH. They are standard DH by default.
            tool: (4, 4) the tool's pose in the last row's frame, in metres; the identity by default.

        Raises:
            RobokinError: A column has another length than `a` or is not finite, a lower limit exceeds its upper one,
                `tool` is no rigid transform, or there are not 1 to 32 joints.

        >>> scara = Robot.from_dh(a=[0.3, 0.2, 0], d=[0.4, 0, 0], alpha=[0, np.pi, 0], joints="RRP")
        >>> scara.fk([0, np.pi / 2, 0.1])[:3, 3].round(6)
        array([0.3, 0.2, 0.3])
        """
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
    ) -> Robot:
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
        """Forward kinematics: the pose of the tool in the base frame.

        Args:
            q: Joint values (n,), or many (N, n), in radians and metres. Limits are ignored.

        Returns:
            A homogeneous transform (4, 4), or many (N, 4, 4), with positions in metres.

        Raises:
            RobokinError: `q` has another shape, or is not finite.

        >>> arm = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0])
        >>> arm.fk([0, np.pi / 2])[:3, 3].round(6)
        array([0.4, 0.3, 0. ])
        """
        count = self.chain.joint_count
        values = checked(q, "the joint values", (count,), (None, count))
        return self.chain.frames(values)[-1] if values.ndim == 1 else tool_poses(self.chain, values)

    def jacobian(self, q: ArrayLike, frame: Literal["base", "tool"] = "base") -> Array:
        """The geometric Jacobian, which takes joint rates to the tool's velocity.

        Args:
            q: Joint values (n,) in radians and metres.
            frame: "base" or "tool": the frame along whose axes the velocities are given.

        Returns:
            (6, n). Three rows for the velocity of the tool's origin, and then three for its angular velocity.

        Raises:
            RobokinError: `q` has another shape or is not finite, or `frame` is neither of the two.

        >>> arm = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0])
        >>> arm.jacobian([0, np.pi / 2])[:2].round(6) + 0
        array([[-0.3, -0.3],
               [ 0.4,  0. ]])
        >>> arm.jacobian([0, np.pi / 2], frame="tool")[:2].round(6) + 0
        array([[0.4, 0. ],
               [0.3, 0.3]])
        """
        _check_choice("frame", frame, ("base", "tool"))
        frames = self.chain.frames(checked(q, "the joint values", (self.chain.joint_count,)))
        J = self.chain.jacobian_at(frames)
        if frame == "base":
            return J
        to_tool = frames[-1, :3, :3].T
        return np.vstack([to_tool @ J[:3], to_tool @ J[3:]])

    def screws(self, frame: Literal["space", "body"] = "space") -> tuple[Array, Array]:
        """The arm as a product of exponentials.

        With space screws the tool's pose is exp([S₁]θ₁) … exp([Sₘ]θₘ) M, and with body screws it is
        M exp([S₁]θ₁) … exp([Sₘ]θₘ). θ is how far each of the m axes has moved, `chain.coupling @ q`. That is q itself
        unless joints are reversed, coupled or mimicked.

        Args:
            frame: "space" for screws in the base frame, or "body" for screws in the tool's frame.

        Returns:
            M (4, 4), the tool's pose when every joint is zero, and S (6, m), with a column (ω, v) for each axis.
            A revolute axis has a unit ω, and v in metres. A prismatic one has ω = 0 and a unit v.

        Raises:
            RobokinError: `frame` is neither of the two.

        >>> M, S = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0]).screws()
        >>> M[:3, 3].round(6), S[:, 1].round(6) + 0
        (array([0.7, 0. , 0. ]), array([ 0. ,  0. ,  1. ,  0. , -0.4,  0. ]))
        """
        _check_choice("frame", frame, ("space", "body"))
        return screws(self.chain, in_tool_frame=frame == "body")

    def ik(
        self,
        target: ArrayLike,
        near: ArrayLike | None = None,
        method: str = "auto",
        *,
        tolerance: ArrayLike | None = None,
        redundancy: ik.Redundancy = "hold",
        pitch: float | None = None,
        roll: float | None = None,
    ) -> IKResult:
        """Inverse kinematics: every posture that puts the tool on a target.

        Args:
            target: A pose (4, 4) or a position (3,) in the base frame, in metres. A rounded rotation is taken as the
                nearest true one.
            near: Joint values (n,) in radians and metres, zeros by default. Branches are sorted by travel from it.
            method: "auto" finds every branch of any arm. The taught methods are "algebraic" and "geometric" for the
                textbook arms, whose formulas the first call derives; "bisection" for the Arc Mate's kind; and
                "numerical" for any arm.
            tolerance: (metres, radians) by which the tool may miss. There is then one branch for each best fit, a fit
                within limits is preferred, and exact solutions stay exact. None asks for exact solutions only.
            redundancy: "hold" locks redundant joints at `near`, and moves them only if nothing reaches the target
                otherwise. "nearest" moves them, so that the first branch is the posture within limits that is nearest
                to `near`, if any posture is within limits.
            pitch: With a position, the angle of the tool above the level, in radians. Zero points away from the waist,
                and −π/2 straight down. It is for a desk arm: a waist, three parallel axes and perhaps a roll axis.
            roll: With a pitch, for five joints: the angle of the last axis when the arm faces the target. Default zero.

        Returns:
            An `IKResult`. Its `branches`, within limits or not, are each a `Branch` with `q`, `label` and
            `within_limits`. If there is none, it has the `reason` and the `nearest` posture.

        Raises:
            RobokinError: An argument is malformed, or the method or the pitch does not apply to this arm.

        >>> arm = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0])
        >>> for branch in arm.ik([0.5, 0, 0], near=[0, 1]).branches:
        ...     print(branch.label, np.degrees(branch.q).round(1))
        elbow down [-36.9  90. ]
        elbow up [ 36.9 -90. ]
        >>> (stretched,) = arm.ik([0.70004, 0, 0], tolerance=(1e-4, 0)).branches
        >>> round(stretched.error.distance, 6)
        4e-05
        """
        goal = checked(target, "the target", (4, 4), (3,))
        if goal.ndim == 2:
            goal = checked_pose(goal, "the target")
        count = self.chain.joint_count
        start = np.zeros(count) if near is None else checked(near, "near", (count,))
        allowed = None if tolerance is None else _checked_tolerance(tolerance)
        _check_choice("redundancy", redundancy, get_args(ik.Redundancy))
        if pitch is not None or roll is not None:
            arm, pitched = self._checked_pitch(goal, pitch, roll, method)
            return solve_pitched(self.chain, arm, pitched, start, allowed, redundancy)
        if method == "auto":
            return ik.solve(self.chain, goal, start, allowed, redundancy)
        return taught.solve(method, self, goal, start, allowed, redundancy)

    def ik_batch(self, poses: ArrayLike) -> Array:
        """The exact branches of many poses, several times faster than `ik` for each.

        Args:
            poses: (N, 4, 4) in the base frame, in metres.

        Returns:
            (N, k, n) in radians and metres. Row i has the `q` of the branches of `ik(poses[i])`, padded with NaN to the
            largest count k.

        Raises:
            RobokinError: `poses` has another shape, or one of them is no rigid transform.

        >>> arm = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0])
        >>> arm.ik_batch(arm.fk([[0.1, 0.2], [0.3, 0.4]])).round(6)
        array([[[0.1, 0.2]],
        <BLANKLINE>
               [[0.3, 0.4]]])
        """
        return ik.solve_batch(self.chain, checked(poses, "the poses", (None, 4, 4)))

    def _checked_pitch(
        self, position: Array, pitch: float | None, roll: float | None, method: str
    ) -> tuple[DeskArm, PitchTarget]:
        arm = desk_arm(self.chain)
        if arm is None:
            raise RobokinError(
                "pitch and roll are for an arm with a waist, three parallel axes across it and perhaps a roll axis, "
                "and this arm is of another kind: give it a pose or a position"
            )
        if position.ndim == 2:
            raise RobokinError("pitch and roll go with a position (3,), since a pose has an orientation already")
        if pitch is None:
            raise RobokinError("a roll needs a pitch as well")
        if roll is not None and not arm.rolls:
            raise RobokinError("this arm has four joints, so it takes a pitch but no roll")
        if method != "auto":
            raise RobokinError(f'pitch and roll are for the method "auto", not {method!r:.40}')
        angles = checked(pitch, "the pitch", ()), checked(0 if roll is None else roll, "the roll", ())
        return arm, PitchTarget(position, *map(float, angles))


def _check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        listed = " or ".join(f'"{choice}"' for choice in choices)
        raise RobokinError(f"{name} must be {listed}, not {value!r:.40}")


def _checked_tolerance(tolerance: ArrayLike) -> Tolerance:
    refusal = RobokinError(
        f"tolerance must be None, or (metres, radians) as two finite numbers of zero or more, not {tolerance!r:.40}"
    )
    try:
        distance, angle = checked(tolerance, "tolerance", (2,)).tolist()
    except RobokinError:
        raise refusal from None
    if min(distance, angle) < 0:
        raise refusal
    return Tolerance(distance, angle)
