"""A position and any three axes: two conics meet in at most four points.

Seen from the second axis, the target runs along a curve u(φ1) and the tool along a curve v(φ3). That axis can carry
one to the other if they agree in what it cannot change: the height and the distance if it is revolute, else x and y.
With b(φ) = (1, cos φ, sin φ) those are U b(φ1) ∝ V b(φ3). So b(φ3) ∝ V⁻¹ U b(φ1), and cos² + sin² = 1 is a quartic.
"""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.analytic.invariants import (
    SAMPLE_ANGLES,
    angle_of,
    imaginary_angle,
    motion,
    powers,
    value_at,
    weight_at,
)
from robokin_gui.kinematics.ik.analytic.roots import Candidates, Roots, confirm
from robokin_gui.kinematics.ik.normalised import scattered
from robokin_gui.kinematics.ik.numeric.newton import length
from robokin_gui.kinematics.ik.tolerances import LOCAL, MARGIN, NEAR_SINGULAR, RANK_CUTOFF, imaginary_part
from robokin_gui.kinematics.transforms import invert, transform_points

_REAL = NEAR_SINGULAR / 4  # radians: rounding moves even a fourfold root less far off the real line
_CIRCLE = np.array([-1.0, 1.0, 1.0])


class ThreeAxes:
    """All solutions of a plain normalised arm of three axes whose first link is the identity."""

    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        self._first, self._second, self._third = chain.axis_prismatic
        basis = np.stack([np.ones(3), np.cos(SAMPLE_ANGLES), np.sin(SAMPLE_ANGLES)])
        V = self._kept(self._tool(SAMPLE_ANGLES)).T * weight_at(self._third, SAMPLE_ANGLES) @ np.linalg.inv(basis)
        self._regular = bool(np.linalg.cond(V) < 1 / RANK_CUTOFF)
        self._to_third = np.linalg.pinv(V)
        self._to_powers = np.linalg.inv(powers(SAMPLE_ANGLES)) * weight_at(self._first, SAMPLE_ANGLES)

    def roots(self, targets: Array) -> Roots:
        owner, guesses, _, ill_conditioned = self._guesses(targets, _REAL)
        values, sound, _ = confirm(self._chain, owner, guesses, targets)
        ill_conditioned[owner[~sound]] = True
        return Roots.trusted(owner, values, ill_conditioned | (not self._regular))

    def candidates(self, target: Array, slack: float) -> Candidates:
        _, guesses, imaginary, vanishing = self._guesses(target[None], _REAL + 2 * imaginary_part(slack))
        is_real = imaginary < _REAL
        return Candidates(guesses, np.zeros_like(is_real), is_real, complete=self._regular and not vanishing[0])

    def starts(self, target: Array) -> Array:
        _, guesses, _, vanishing = self._guesses(target[None], LOCAL)
        count = 8 if self._regular and not vanishing[0] else 40
        return np.vstack([guesses, scattered(self._chain, count, 1 + float(length(target)))])

    def _guesses(self, targets: Array, nearly_real: float) -> tuple[Indices, Array, Array, Mask]:
        """Each nearly real root's target, axis values and imaginary part; and the targets whose quartic vanishes."""
        # Row i holds the coefficients of xⁱ in b(φ3), where x is the half-angle tangent of φ1.
        third = self._to_powers @ self._kept(self._target(targets[:, None], SAMPLE_ANGLES)) @ self._to_third.T
        products = third * _CIRCLE @ third.mT
        quartic = np.stack([np.trace(products[:, ::-1], power - 2, axis1=1, axis2=2) for power in range(5)], axis=1)
        vanishing = np.abs(quartic[:, 4]) <= MARGIN * np.abs(third).max(axis=(1, 2)) ** 2
        companion = np.zeros((len(targets), 4, 4))
        companion[:, :3, 1:] = np.eye(3)
        companion[:, 3] = -quartic[:, :4] / np.where(vanishing, 1, quartic[:, 4])[:, None]
        x = np.linalg.eigvals(companion)
        imaginary = np.abs(imaginary_angle(x))
        owner, column = np.nonzero(imaginary < nearly_real)

        first_angle = angle_of(x[owner, column])
        one, cos, sin = (powers(first_angle)[:, None] @ third[owner])[:, 0].T
        third_angle = np.arctan2(sin * one, cos * one)
        u, v = self._target(targets[owner], first_angle).T, self._tool(third_angle).T
        second = u[2] - v[2] if self._second else np.arctan2(u[1], u[0]) - np.arctan2(v[1], v[0])
        values = np.stack([value_at(self._first, first_angle), second, value_at(self._third, third_angle)], axis=1)
        return owner, values.clip(-1e6, 1e6), imaginary[owner, column], vanishing

    def _target(self, targets: Array, angles: Array) -> Array:
        undone = motion(self._first, -value_at(self._first, angles))
        return transform_points(invert(self._chain.links[1]) @ undone, targets)

    def _tool(self, angles: Array) -> Array:
        _, _, before, after = self._chain.links
        return transform_points(before @ motion(self._third, value_at(self._third, angles)), after[:3, 3])

    def _kept(self, points: Array) -> Array:
        """(…, 3): one, and the two numbers that the second axis cannot change."""
        kept = (points[..., 0], points[..., 1]) if self._second else (points[..., 2], np.vecdot(points, points))
        return np.stack([np.ones(points.shape[:-1]), *kept], axis=-1)
