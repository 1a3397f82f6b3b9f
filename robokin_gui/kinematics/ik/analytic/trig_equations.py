"""The subproblem of every closed form: k + a cos φ + b sin φ = 0, or where a line meets the unit circle.

A subproblem may give several such lines for one angle. In axes u and v, along and across their main normal, they fix
u. If they cross, they fix v too. If they are all one line, v = ±√(1 − u²), which is the ± of a textbook's solution.

Two cases are singular. The line may touch the circle, so that the two roots meet. Or a, b and k may all vanish, so
that φ is free. Whether either holds depends on the error of the coefficients, so a bound on that is passed along.
"""

from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask, chosen_rows
from robokin_gui.kinematics.ik.tolerances import LOCAL, MARGIN, SAME

SAFETY = 10  # an error bound is an estimate, so only what lies this many times beyond it is ruled out
_CROSSING = 1e-3  # lines cross if their weaker direction has this share of the stronger one's squared coefficients
_TINY = 1e-100  # keeps a vanished line from dividing by zero


class Angles(NamedTuple):
    """Roots, as points of the unit circle."""

    parent: Indices  # the system that each is a root of
    cos: Array
    sin: Array
    slope: Array  # of the equation at the root


class TrigEquations:
    """N systems of r lines each. `coefficients` is (3, r, N): k, a and b. `error_bound` is (N,)."""

    def __init__(self, coefficients: Array, error_bound: Array) -> None:
        self._coefficients = coefficients
        self._error_bound = error_bound
        if coefficients.shape[1] == 1:
            k, a, b = coefficients[:, 0]
            self.amplitude = self._crossing_slope = np.sqrt(a * a + b * b) + _TINY
            self._normal = a / self.amplitude, b / self.amplitude
            self._u = self._v = -k / self.amplitude
            self._crossed = np.zeros(len(error_bound), bool)
        else:
            self._fit_lines()
        self.clearance = (1 - np.abs(self._u)) * self.amplitude  # positive where the line cuts the circle

    @property
    def ill_conditioned(self) -> Mask:
        """(N,) whether the line may touch the circle, or may have vanished."""
        return np.asarray(~self._crossed & (np.abs(self.clearance) < self._error_bound + MARGIN))

    def regular_roots(self) -> Angles:
        """The roots of the systems that are not ill-conditioned."""
        if self._crossed.all():
            return _on_circle(np.arange(len(self._u)), self._u, self._v, self._normal, self._crossing_slope)
        two = ~self._crossed & (self.clearance > self._error_bound + MARGIN)
        return self._roots(self._crossed | two, two, self._error_bound)

    def all_roots(self, wanted: Mask, rounding: Array, near_miss: Array) -> Angles:
        """The roots of the `wanted` systems, singular ones too.

        Two roots count as one if `rounding` (N,) could have parted them. A line that misses the circle by about
        `near_miss` (N,) gives the point nearest to it.
        """
        some = wanted & (self._crossed | (self.clearance > -SAFETY * near_miss))
        parted = self.clearance > np.maximum(rounding, self.amplitude * SAME**2 / 8)
        return self._roots(some, some & ~self._crossed & parted, near_miss)

    def propagated(self, error_bound: Array, angles: Angles) -> Array:
        """The error of each root. A nearly flat equation magnifies errors, though by no more than a square root."""
        own = error_bound.take(angles.parent, axis=-1)
        slope = np.maximum(angles.slope, np.sqrt(own * self.amplitude[angles.parent]))
        return np.asarray(own * np.maximum(1, LOCAL / slope))

    def sides(self, angles: Angles) -> Array:
        """(k, r) the lines' derivatives at each root. They are opposite at the two roots of a ±, and zero at any other.

        While an equation changes gradually, each root keeps the sign of these, until it meets its twin.
        """
        _, a, b = self._coefficients.take(angles.parent, axis=2)
        has_twin = (angles.slope > 0) & ~self._crossed[angles.parent]
        return np.asarray((b * angles.cos - a * angles.sin) * has_twin).T

    def _fit_lines(self) -> None:
        """Least squares, in the eigenvectors of the normal equations."""
        k, a, b = self._coefficients
        ka, kb, aa, ab, bb = (np.einsum("rn,rn->n", *pair) for pair in ((k, a), (k, b), (a, a), (a, b), (b, b)))
        mean = (aa + bb) / 2
        half = (aa - bb) / 2
        spread = np.sqrt(half * half + ab * ab) + _TINY
        major = mean + spread
        minor = mean - spread
        # Either of two vectors gives the major direction. Their sum, with like signs, never vanishes.
        x = spread + half + np.abs(ab)
        y = np.copysign(spread - half, ab) + ab
        norm = np.sqrt(x * x + y * y)
        self._normal = x, y = x / norm, y / norm
        self._crossed = minor > np.maximum(_CROSSING * major, SAFETY * (self._error_bound + MARGIN) ** 2)
        minor = np.maximum(minor, _CROSSING * major)
        self._u = -(ka * x + kb * y) / major
        self._v = (ka * y - kb * x) / minor
        self.amplitude = np.sqrt(major)
        self._crossing_slope = np.sqrt(minor)

    def _roots(self, some: Mask, two: Mask, error_bound: Array) -> Angles:
        """One root of `some` systems, and a second of those that have `two`."""
        u = np.minimum(np.maximum(self._u, -1), 1)
        v = np.sqrt(1 - u * u) * two
        slope = self.amplitude * v
        if self._crossed.any():
            u = np.where(self._crossed, self._u, u)
            v = np.where(self._crossed, self._v, v)
            slope = np.where(self._crossed, self._crossing_slope, slope)
        slots = np.flatnonzero(np.array([some, two]).T)
        parent = slots >> 1
        normal = self._normal[0][parent], self._normal[1][parent]
        angles = _on_circle(parent, u[parent], v[parent] * (1 - 2 * (slots & 1)), normal, slope[parent])
        if self._coefficients.shape[1] == 1:
            return angles
        k, a, b = self._coefficients.take(parent, axis=2)
        miss = np.abs(k + a * angles.cos + b * angles.sin).max(axis=0)
        on_every_line = miss < SAFETY * self.propagated(error_bound, angles) + MARGIN
        return angles if on_every_line.all() else chosen_rows(angles, on_every_line)


def _on_circle(parent: Indices, u: Array, v: Array, normal: tuple[Array, Array], slope: Array) -> Angles:
    u = u + _TINY  # lines that cross at the centre name no angle, so any will do
    scale = 1 / np.sqrt(u * u + v * v)
    return Angles(parent, (u * normal[0] - v * normal[1]) * scale, (u * normal[1] + v * normal[0]) * scale, slope)
