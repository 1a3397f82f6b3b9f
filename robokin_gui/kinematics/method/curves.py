"""The inverse problem of an arm with an offset wrist as one equation f(θ4) = 0, after Park, Han and Lee.

The wrist point W is where axes 5 and 6 meet, so the target fixes it. Once θ4 is guessed, W gives θ1 to θ3 in closed
form. The guess is right if the approach vector is then perpendicular to axis 5, and f is the cosine between the two.
The closed form has two square roots, whose signs make four curves f(θ4).

Lengths are metres and angles are the radians of the DH table, in the arm's frame 0.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.tolerances import ROUNDING
from robokin_gui.kinematics.method.model import Misfit
from robokin_gui.kinematics.method.textbook_arm import TextbookArm, fit
from robokin_gui.kinematics.method.tolerances import NEGLIGIBLE
from robokin_gui.kinematics.transforms import rot_x, rot_z, wrap

SIGNS = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])  # of the waist's root K and the elbow's root S, on each curve
ALL_CURVES = np.arange(4)[:, None]  # a column, to broadcast against a row of guesses

_RIGHT_TWIST = rot_x(np.pi / 2)
_END_REFINEMENTS = 2  # how often a plot's interval is divided, if a curve ends in it
_END_POINTS = 12  # that each division adds


def offset_wrist_arm(chain: Chain) -> TextbookArm:
    """The chain as an arm like the Arc Mate or the PUMA, whose last two axes meet. Raises `Misfit` if it is none."""
    if chain.joint_count != 6:
        raise Misfit(f"it is for arms of 6 joints, and this arm has {chain.joint_count}")
    arm = fit(chain, "RRRRRR", twists_in_degrees=(-90, 0, -90, 90, 90), to_tool_point=False)
    _, _, a3, a4, a5, _ = arm.table.a
    _, _, _, d4, d5, _ = arm.table.d
    if a5:
        raise Misfit(f"axes 5 and 6 must meet, and pass each other at {abs(a5):.3g} m")
    if not (a3 or a4 or d4 or d5):
        raise Misfit("the wrist point lies on axis 3, so the forearm has no length")
    return arm


class Guess(NamedTuple):
    """What follows from θ4 on a curve. The angles and f are NaN where a square root is imaginary."""

    e: Array  # W's lateral offset from the plane of the upper arm
    g: Array  # W's distance along x3 from the elbow
    K: Array  # W's signed distance from the base axis, within that plane
    C: Array  # W's distance from the shoulder, along the upper arm
    theta1: Array
    theta2: Array
    theta23: Array  # θ2 + θ3
    f: Array


class Curves:
    """The four curves f(θ4) of one arm and one pose.

    Args:
        chain: The arm.
        target: A pose (4, 4) in the base frame, in metres.
        near: (6,) the joint values that a free joint keeps.

    Raises:
        Misfit: The arm is no `offset_wrist_arm`, or the target is only a position.
    """

    def __init__(self, chain: Chain, target: Array, near: Array) -> None:
        self.arm = offset_wrist_arm(chain)
        self.target = target
        p, R = self.arm.local(target)
        if R is None:
            raise Misfit("six joints need a full pose, since a position leaves three of them open")
        self.rotation = R
        self.near_angles = self.arm.variables(near)
        self.W = p - self.arm.table.d[5] * R[:, 2]

    def at(self, theta4: ArrayLike, curve: int | Indices) -> Guess:
        """Evaluate guesses at θ4 on curves 0 to 3. The two arguments broadcast against each other."""
        a1, a2, a3, a4, _, _ = self.arm.table.a.tolist()
        d1, _, d3, d4, d5, _ = self.arm.table.d.tolist()
        Wx, Wy, Wz = self.W.tolist()
        ax, ay, az = self.rotation[:, 2].tolist()

        c4 = np.cos(theta4)
        s4 = np.sin(theta4)
        e = d3 + d5 * c4 - a4 * s4
        g = a3 + d5 * s4 + a4 * c4

        K = SIGNS[curve, 0] * self._real_root(Wx * Wx + Wy * Wy - e * e)
        theta1 = np.arctan2(Wy, Wx) - np.arctan2(e, K)
        if np.hypot(Wx, Wy) < NEGLIGIBLE * self.arm.chain.size:  # the shoulder singularity, at which θ1 is free
            theta1 = np.where(np.isnan(K), np.nan, self.near_angles[0])

        x = K - a1
        y = d1 - Wz
        distance_squared = x * x + y * y
        C = (distance_squared + a2 * a2 - g * g - d4 * d4) / (2 * a2)
        S = SIGNS[curve, 1] * self._real_root(distance_squared - C * C)
        theta2 = np.arctan2(y, x) + np.arctan2(S, C)
        theta23 = np.arctan2(y - a2 * np.sin(theta2), x - a2 * np.cos(theta2)) - np.arctan2(d4, g)

        c1 = np.cos(theta1)
        s1 = np.sin(theta1)
        u = (ax * c1 + ay * s1) * np.cos(theta23) - az * np.sin(theta23)
        f = u * s4 + (ay * c1 - ax * s1) * c4
        return Guess(e, g, K, C, theta1, theta2, theta23, f)

    def trial(self, theta4: Array, curve: int | Indices) -> Array:
        """(k, 6) the joint values of guesses (k,). They put W in place, and the approach is off by arcsin f."""
        guess = self.at(theta4, curve)
        waist, forearm, wrist = rot_z([guess.theta1, guess.theta23, theta4])
        R_04 = waist @ _RIGHT_TWIST.T @ forearm @ _RIGHT_TWIST.T @ wrist @ _RIGHT_TWIST
        R_46 = R_04[:, :3, :3].mT @ self.rotation
        theta3 = guess.theta23 - guess.theta2
        theta5 = np.arctan2(R_46[:, 0, 2], -R_46[:, 1, 2])
        theta6 = np.arctan2(R_46[:, 2, 0], R_46[:, 2, 1])
        theta = np.stack([guess.theta1, guess.theta2, theta3, theta4, theta5, theta6], axis=1)
        return wrap(self.arm.joint_values(theta))

    def locate(self, q: Array) -> tuple[Array, Indices]:
        """For solutions (k, 6): θ4 in (−π, π], and the number of the curve that each is a root of."""
        theta = self.arm.variables(q)
        guess = self.at(theta[:, 3], ALL_CURVES)
        gap = np.abs(wrap(guess.theta1 - theta[:, 0])) + np.abs(wrap(guess.theta2 - theta[:, 1]))
        return wrap(theta[:, 3]), np.nan_to_num(gap, nan=np.inf).argmin(axis=0)

    def plot_points(self, theta4: Array) -> tuple[Array, Array]:
        """The guesses, sorted (N,), and f (4, N). More are added where a curve ends, since it is steep there."""
        theta4 = np.sort(theta4)
        f = self.at(theta4, ALL_CURVES).f
        for _ in range(_END_REFINEMENTS):
            undefined = np.isnan(f)
            ends = np.flatnonzero((undefined[:, 1:] != undefined[:, :-1]).any(axis=0))
            if not len(ends):
                break
            extra = np.linspace(theta4[ends], theta4[ends + 1], _END_POINTS + 2)[1:-1].ravel()
            theta4 = np.concatenate([theta4, extra])
            f = np.concatenate([f, self.at(extra, ALL_CURVES).f], axis=1)
            order = np.argsort(theta4)
            theta4 = theta4[order]
            f = f[:, order]
        return theta4, f

    def _real_root(self, radicand: Array) -> Array:
        """The square root of a squared length, or NaN if that is negative by more than rounding explains."""
        is_imaginary = radicand < -10 * ROUNDING * self.arm.chain.size**2
        return np.sqrt(np.where(is_imaginary, np.nan, np.maximum(radicand, 0)))
