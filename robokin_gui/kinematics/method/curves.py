"""The inverse problem of an arm with an offset wrist as one equation f(θ4) = 0, after Park, Han and Lee.

The wrist point W is where axes 5 and 6 meet, so the target fixes it. Once θ4 is guessed, W gives θ1 to θ3 in closed
form. The guess is right if axis 5 is then perpendicular to the target's axis 6, and f is the cosine between the two.
The closed form has two square roots, whose signs make four curves f(θ4).

Lengths are metres and angles are the radians of the DH table, in the arm's frame 0. `formulas.bisection` has the same
steps in symbols.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.ik.tolerances import ROUNDING
from robokin_gui.kinematics.method.model import Misfit, Model
from robokin_gui.kinematics.method.offset_wrist import offset_wrist_arm
from robokin_gui.kinematics.method.tolerances import NEGLIGIBLE
from robokin_gui.kinematics.transforms import invert, pose, rot_x, rot_z, wrap

SIGNS = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])  # of the waist's root K and the elbow's root S, on each curve
ALL_CURVES = np.arange(4)[:, None]  # a column, to broadcast against a row of guesses

_END_REFINEMENTS = 2  # how often a plot's interval is divided, if a curve ends in it
_END_POINTS = 12  # that each division adds


class Guess(NamedTuple):
    """What follows from θ4 on a curve. All are NaN where a square root is imaginary."""

    K: Array  # W's signed distance from the base axis, within the plane of the upper arm
    S: Array  # W's signed distance from the line of the upper arm, within that plane
    theta1: Array
    theta2: Array
    theta3: Array
    f: Array


class Curves:
    """The four curves f(θ4) of one arm and one pose.

    Args:
        model: The arm.
        target: A pose (4, 4) in the base frame, in metres.
        near: (6,) the joint values that a free joint keeps.

    Raises:
        Misfit: The arm is no `offset_wrist_arm`, or the target is only a position.
    """

    def __init__(self, model: Model, target: Array, near: Array) -> None:
        arm = offset_wrist_arm(model)
        if target.ndim == 1:
            raise Misfit("six joints need a full pose, since a position leaves three of them open")
        table = arm.table
        self.arm = arm
        self.target = target
        self.near_angles = arm.variables(near)
        self.last_frame = arm.local(target)
        # Frame 5 turned by θ6: its origin is W, and its z is axis 6.
        self._wrist = self.last_frame @ invert(pose(position=(table.a[5], 0, table.d[5])) @ rot_x(table.alpha[5]))
        self.W = self._wrist[:3, 3]
        self.is_waist_free = bool(np.hypot(self.W[0], self.W[1]) < NEGLIGIBLE * arm.chain.size)
        # The signs of the twists: cos α2 between the parallel axes, and otherwise sin α.
        self._twist_signs = np.round(np.sin(table.alpha[:5]) + np.cos(table.alpha[:5])).tolist()

    @property
    def papers_sense(self) -> float:
        """−1 if the table's axis 4 points against that of the paper's arm, whose α1 to α3 are −90°, 0 and −90°.

        The scan follows the paper's axis, so that the roots that it misses do not depend on the signs of the twists.
        """
        return float(np.prod(self._twist_signs[:3]))

    def at(self, theta4: ArrayLike, curve: int | Indices) -> Guess:
        """Evaluate guesses at θ4 on curves 0 to 3. The two arguments broadcast against each other."""
        a1, a2, a3, a4, _, _ = self.arm.table.a.tolist()
        d1, d2, d3, d4, d5, _ = self.arm.table.d.tolist()
        sin_alpha1, cos_alpha2, sin_alpha3, sin_alpha4, _ = self._twist_signs
        Wx, Wy, Wz = self.W.tolist()
        zx, zy, zz = self._wrist[:3, 2].tolist()
        sin_alpha23 = cos_alpha2 * sin_alpha3

        # W lies e beside the plane of the upper arm, and g along x3 from the elbow.
        c4 = np.cos(theta4)
        s4 = np.sin(theta4)
        e = -sin_alpha1 * (d2 + cos_alpha2 * d3 + sin_alpha23 * (a4 * s4 - sin_alpha4 * d5 * c4))
        g = a3 + a4 * c4 + sin_alpha4 * d5 * s4

        K = SIGNS[curve, 0] * self._real_root(Wx * Wx + Wy * Wy - e * e)
        theta1 = np.arctan2(Wy, Wx) - np.arctan2(e, K)
        if self.is_waist_free:  # the shoulder singularity
            theta1 = np.where(np.isnan(K), np.nan, self.near_angles[0])

        # W is at (x, y) from the shoulder in that plane, and C along the upper arm.
        x = K - a1
        y = sin_alpha1 * (Wz - d1)
        distance_squared = x * x + y * y
        C = (distance_squared + a2 * a2 - g * g - d4 * d4) / (2 * a2)
        S = SIGNS[curve, 1] * self._real_root(distance_squared - C * C)
        theta2 = np.arctan2(y, x) + np.arctan2(S, C)
        forearm = np.arctan2(y - a2 * np.sin(theta2), x - a2 * np.cos(theta2)) + np.arctan2(sin_alpha23 * d4, g)

        # Axis 6 along x3 and y3.
        c1 = np.cos(theta1)
        s1 = np.sin(theta1)
        along_x3 = (zx * c1 + zy * s1) * np.cos(forearm) + sin_alpha1 * zz * np.sin(forearm)
        along_y3 = sin_alpha1 * sin_alpha23 * (zx * s1 - zy * c1)
        f = sin_alpha4 * (along_x3 * s4 - along_y3 * c4)
        return Guess(K, S, theta1, theta2, cos_alpha2 * (forearm - theta2), f)

    def trial(self, theta4: Array, curve: int | Indices) -> Array:
        """(k, 6) the joint values of guesses (k,). They put W in place, and the tool is turned off by arcsin f."""
        guess = self.at(theta4, curve)
        known = np.array([guess.theta1, guess.theta2, guess.theta3, theta4])
        R_01, R_12, R_23, R_34 = rot_z(known) @ rot_x(self.arm.table.alpha[:4, None])
        rest = (R_01 @ R_12 @ R_23 @ R_34)[:, :3, :3].mT @ self._wrist[:3, :3]  # Rz(θ5) Rx(α5) Rz(θ6), if f is zero
        signed = self._twist_signs[4] * rest
        theta5 = np.arctan2(signed[:, 0, 2], -signed[:, 1, 2])
        theta6 = np.arctan2(signed[:, 2, 0], signed[:, 2, 1])
        return wrap(self.arm.joint_values(np.stack([*known, theta5, theta6], axis=1)))

    def locate(self, q: Array) -> tuple[Array, Indices]:
        """For solutions (k, 6): θ4 within half a turn of its offset, and the curve that each is a root of."""
        theta = self.arm.variables(q)
        guess = self.at(theta[:, 3], ALL_CURVES)
        gap = np.abs(wrap(guess.theta1 - theta[:, 0])) + np.abs(wrap(guess.theta2 - theta[:, 1]))
        return self.in_first_turn(theta[:, 3]), np.nan_to_num(gap, nan=np.inf).argmin(axis=0)

    def in_first_turn(self, theta4: ArrayLike) -> Array:
        """The same θ4, within half a turn of the table's offset."""
        offset = self.arm.table.theta[3]
        return np.asarray(offset + wrap(np.subtract(theta4, offset)))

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
