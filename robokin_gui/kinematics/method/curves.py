"""An offset wrist's inverse problem as one equation f(θ4) = 0, after Park, Han and Lee.

Once θ4 is guessed, the position of the wrist point W gives θ1 to θ3 in closed form. The guess is right when the
approach vector is then square to axis 5, and f is the cosine between the two. Two square roots make four curves.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.method.textbook_arm import NEGLIGIBLE, Misfit, TextbookArm, fit
from robokin_gui.kinematics.transforms import rot_x, rot_z, wrap

SIGNS = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])  # of the waist's root K and the elbow's root, on each curve
ALL_CURVES = np.arange(4)[:, None]  # a column, to broadcast against a row of guesses

_TWIST = rot_x(np.pi / 2)
_ROUNDING = 1e-14  # a radicand this far below zero, in squared arm lengths, is zero


def offset_wrist_arm(chain: Chain) -> TextbookArm:
    if chain.joint_count != 6:
        raise Misfit(f"it is for arms of 6 joints, and this arm has {chain.joint_count}")
    arm = fit(chain, (-90, 0, -90, 90, 90), to_tool_point=False)
    a, d = arm.table.a, arm.table.d
    if a[4]:
        raise Misfit(f"axes 5 and 6 must meet, and pass each other at {abs(a[4]):.3g} m")
    if not (a[2] or a[3] or d[3] or d[4]):
        raise Misfit("the wrist point lies on axis 3, so the forearm has no length")
    return arm


class Guess(NamedTuple):
    """What follows from θ4 on a curve. The angles and f are NaN where a root is imaginary."""

    e: Array  # W's distance from the plane of the upper arm
    g: Array  # W's distance along x3 from the elbow
    K: Array
    C: Array
    theta1: Array
    theta2: Array
    theta23: Array
    f: Array


class Curves:
    def __init__(self, chain: Chain, target: Array, near: Array) -> None:
        self.arm, self.target = offset_wrist_arm(chain), target
        p, R = self.arm.local(target)
        if R is None:
            raise Misfit("six joints need a full pose, since a position leaves three of them open")
        self.rotation, self.present = R, self.arm.angles(near)
        self.W = p - self.arm.table.d[5] * R[:, 2]

    def at(self, theta4: ArrayLike, curve: int | Indices) -> Guess:
        """Guesses and curve numbers broadcast against each other."""
        (a1, a2, a3, a4, _, _), (d1, _, d3, d4, d5, _) = self.arm.table.a.tolist(), self.arm.table.d.tolist()
        (Wx, Wy, Wz), (ax, ay, az) = self.W.tolist(), self.rotation[:, 2].tolist()
        waist, elbow = SIGNS[curve, 0], SIGNS[curve, 1]
        c4, s4 = np.cos(theta4), np.sin(theta4)
        e, g = d3 + d5 * c4 - a4 * s4, a3 + d5 * s4 + a4 * c4

        K = waist * self._root(Wx * Wx + Wy * Wy - e * e)
        theta1 = np.arctan2(Wy, Wx) - np.arctan2(e, K)
        if np.hypot(Wx, Wy) < NEGLIGIBLE * self.arm.chain.size:
            theta1 = self.present[0] + 0 * K  # on the base axis any θ1 will do

        x, y = K - a1, d1 - Wz
        span = x * x + y * y
        C = (span + a2 * a2 - g * g - d4 * d4) / (2 * a2)
        theta2 = np.arctan2(y, x) + np.arctan2(elbow * self._root(span - C * C), C)
        theta23 = np.arctan2(y - a2 * np.sin(theta2), x - a2 * np.cos(theta2)) - np.arctan2(d4, g)

        c1, s1 = np.cos(theta1), np.sin(theta1)
        f = ((ax * c1 + ay * s1) * np.cos(theta23) - az * np.sin(theta23)) * s4 + (ay * c1 - ax * s1) * c4
        return Guess(e, g, K, C, theta1, theta2, theta23, f)

    def trial(self, theta4: Array, curve: int | Indices) -> Array:
        """(k, 6) the joint values of guesses (k,): W is in place, and the approach is off by arcsin f."""
        guess = self.at(theta4, curve)
        waist, elbow, wrist = rot_z([guess.theta1, guess.theta23, theta4])
        R_04 = waist @ _TWIST.T @ elbow @ _TWIST.T @ wrist @ _TWIST
        R_46 = np.swapaxes(R_04[:, :3, :3], 1, 2) @ self.rotation
        theta5, theta6 = np.arctan2(R_46[:, 0, 2], -R_46[:, 1, 2]), np.arctan2(R_46[:, 2, 0], R_46[:, 2, 1])
        theta = [guess.theta1, guess.theta2, guess.theta23 - guess.theta2, theta4, theta5, theta6]
        return wrap(self.arm.joints(np.stack(theta, axis=1)))

    def locate(self, q: Array) -> tuple[Array, Indices]:
        """For solutions (k, 6): θ4 in (−π, π], and the number of the curve that each is a root of."""
        theta = self.arm.angles(q)
        guess = self.at(theta[:, 3], ALL_CURVES)
        gap = np.abs(wrap(guess.theta1 - theta[:, 0])) + np.abs(wrap(guess.theta2 - theta[:, 1]))
        return wrap(theta[:, 3]), np.nan_to_num(gap, nan=np.inf).argmin(axis=0)

    def outline(self, theta4: Array) -> tuple[Array, Array]:
        """Sorted guesses (N,) and f (4, N), with extra guesses where a curve ends, since it is steep there."""
        theta4 = np.sort(theta4)
        values = self.at(theta4, ALL_CURVES).f
        for _ in range(2):
            undefined = np.isnan(values)
            ends = np.flatnonzero((undefined[:, 1:] != undefined[:, :-1]).any(axis=0))
            if not len(ends):
                break
            extra = np.linspace(theta4[ends], theta4[ends + 1], 14)[1:-1].ravel()
            order = np.argsort(np.concatenate([theta4, extra]))
            theta4 = np.concatenate([theta4, extra])[order]
            values = np.concatenate([values, self.at(extra, ALL_CURVES).f], axis=1)[:, order]
        return theta4, values

    def _root(self, radicand: Array) -> Array:
        return np.sqrt(np.where(radicand < -_ROUNDING * self.arm.chain.size**2, np.nan, np.maximum(radicand, 0)))
