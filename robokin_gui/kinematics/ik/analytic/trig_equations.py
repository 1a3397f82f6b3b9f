"""Solves k + a cos φ + b sin φ = 0: where lines meet the unit circle.

Each of N candidates has r such lines, and an `error_bound` on their coefficients. In axes u and v, along
and across the lines' main normal, they fix u. If they cross they fix v too; if they are all one line, v = ±√(1 − u²).
"""

from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.ik.numeric.newton import TOLERANCE
from robokin_gui.kinematics.transforms import TURN

MARGIN = 10 * TOLERANCE  # a line this close to touching the circle may be meant to touch it
_FREE_ANGLES = TURN * (np.arange(16) + 0.3) / 16
_FAINT = 0.005  # an equation that is weaker than this, and than its own error, leaves its angle free
_SAMPLE_ERROR = 0.02
_MOST_STARTS = 300
_TINY = 1e-100


class Angles(NamedTuple):
    parent: Indices  # the candidate that each belongs to
    cos: Array
    sin: Array
    error_bound: Array  # the error that it passes on


class TrigEquations:
    def __init__(self, coefficients: Array, error_bound: Array) -> None:
        """`coefficients` is (3, r, N): k, a and b."""
        self._coefficients, self._error_bound = coefficients, error_bound
        if coefficients.shape[1] == 1:
            k, a, b = coefficients[:, 0]
            self._strength = self._grip = np.sqrt(a * a + b * b) + _TINY
            self._normal = a / self._strength, b / self._strength
            self._u = self._v = -k / self._strength
            self._crossed = np.zeros(len(error_bound), bool)
        else:
            self._fit()
        self._clearance = (1 - np.abs(self._u)) * self._strength
        # The line touches the circle, or has vanished and so leaves φ free.
        self.ill_conditioned = ~self._crossed & (np.abs(self._clearance) < error_bound + MARGIN)

    def _fit(self) -> None:
        """Least squares, in the eigenvectors of the normal equations."""
        k, a, b = self._coefficients
        ka, kb, aa, ab, bb = (np.einsum("rn,rn->n", *pair) for pair in ((k, a), (k, b), (a, a), (a, b), (b, b)))
        mean, half = (aa + bb) / 2, (aa - bb) / 2
        spread = np.sqrt(half * half + ab * ab) + _TINY
        major, minor = mean + spread, mean - spread
        # Either of two vectors gives the major direction. Their sum, with like signs, never vanishes.
        x, y = spread + half + np.abs(ab), np.copysign(spread - half, ab) + ab
        norm = np.sqrt(x * x + y * y)
        self._normal = x, y = x / norm, y / norm
        self._crossed = minor > np.maximum(1e-3 * major, 9 * (self._error_bound + MARGIN) ** 2)
        minor = np.maximum(minor, 1e-3 * major)
        self._u, self._v = -(ka * x + kb * y) / major, (ka * y - kb * x) / minor
        self._strength, self._grip = np.sqrt(major), np.sqrt(minor)

    def crossings(self) -> Angles:
        """The roots of the candidates that are not doubtful."""
        if self._crossed.all():
            return self._angles(
                np.arange(len(self._u)), self._u, self._v, self._normal, self._propagated_error(self._grip)
            )
        two = ~self._crossed & (self._clearance > self._error_bound + MARGIN)
        return self._roots(self._crossed | two, two)

    def around(self) -> Angles:
        """`crossings` for a doubtful target: near misses count, and an angle that is all but free is sampled."""
        near_miss = self._clearance > -10 * self._error_bound
        some = (self._strength > 1e-12) & (self._crossed | near_miss)
        found = self._roots(some, some & ~self._crossed & (self._clearance > 1e-15))
        free = np.flatnonzero(near_miss & (self._strength < np.minimum(3 * self._error_bound, _FAINT)))
        angles = np.tile(_FREE_ANGLES, len(free))
        parent = np.append(found.parent, np.repeat(free, len(_FREE_ANGLES)))
        cos, sin = np.append(found.cos, np.cos(angles)), np.append(found.sin, np.sin(angles))
        # Only samples and their descendants have the largest blur, and only they are thinned if there are too many.
        inherited = np.minimum(found.error_bound, np.maximum(self._error_bound[found.parent], _SAMPLE_ERROR / 2))
        error_bound = np.append(inherited, np.full(len(angles), _SAMPLE_ERROR))
        chosen = np.lexsort([np.random.default_rng(0).random(len(error_bound)), error_bound])[:_MOST_STARTS]
        return Angles(parent[chosen], cos[chosen], sin[chosen], error_bound[chosen])

    def _roots(self, some: Mask, two: Mask) -> Angles:
        u, v = self._u.clip(-1, 1), np.sqrt(np.maximum(1 - self._u * self._u, 0)) * two
        slope = self._strength * v
        if self._crossed.any():
            u, v = np.where(self._crossed, self._u, u), np.where(self._crossed, self._v, v)
            slope = np.where(self._crossed, self._grip, slope)
        slots = np.flatnonzero(np.stack([some, two], axis=1))
        parent = slots >> 1
        normal = self._normal[0][parent], self._normal[1][parent]
        angles = self._angles(
            parent, u[parent], np.stack([v, -v], axis=1).take(slots), normal, self._propagated_error(slope)[parent]
        )
        if self._coefficients.shape[1] == 1:
            return angles
        k, a, b = self._coefficients.take(parent, axis=2)
        fits = np.abs(k + a * angles.cos + b * angles.sin).max(axis=0) < 10 * angles.error_bound + MARGIN
        return Angles(parent[fits], angles.cos[fits], angles.sin[fits], angles.error_bound[fits])

    def _propagated_error(self, slope: Array) -> Array:
        """An equation that is nearly flat at its root magnifies errors, though by no more than a square root."""
        return np.asarray(
            self._error_bound * np.maximum(1, 0.3 / np.maximum(slope, np.sqrt(self._error_bound * self._strength)))
        )

    @staticmethod
    def _angles(parent: Indices, u: Array, v: Array, normal: tuple[Array, Array], error_bound: Array) -> Angles:
        scale = 1 / np.sqrt(u * u + v * v + _TINY)
        return Angles(
            parent, (u * normal[0] - v * normal[1]) * scale, (u * normal[1] + v * normal[0]) * scale, error_bound
        )
