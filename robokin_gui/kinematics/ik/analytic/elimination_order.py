"""Raghavan and Roth's elimination in one order of the six axes, as an eigenproblem after Manocha and Canny.

The arm and its target close a loop of six axes. Name them a to f from any of them, in either direction:

    Zc Lc Zd Ld Ze Le Zf = (Lf Za La Zb Lb)⁻¹

1. The fourteen invariants of axis f do not depend on its own angle.
2. The right side has eight terms in a and b. Six combinations of the fourteen equations are free of them.
3. In half-angle tangents x, those six are quadratic in each of c, d and e. Multiplied by 1, xd, xe and xd xe they are
   (C + B xc + A xc²) v = 0: 24 equations in the 16 monomials v of xd and xe. The usual 12 by 12 form, multiplied by
   xd alone, is singular in every order for some offset wrists whose tool points straight down. This one is not.
4. Sixteen of the equations give xc² v, and so a matrix whose eigenvalues are xc. The other eight shrink it to 24 by 24.
5. An eigenvector gives d and e, the eight terms then give a and b, and the rotation that remains gives f.
"""

from dataclasses import dataclass
from functools import cache, reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.analytic.invariants import (
    SAMPLE_ANGLES,
    SHIFT,
    angle_of,
    imaginary_angle,
    invariants,
    motion,
    powers,
    value_at,
    weight_at,
)
from robokin_gui.kinematics.ik.tolerances import DISTINCT, SAME
from robokin_gui.kinematics.transforms import IDENTITY, invert

_SAMPLES = [motion(prismatic, value_at(prismatic, SAMPLE_ANGLES)) for prismatic in (False, True)]

# The eight terms are weights on the samples of a and b, less the first. They interpolate cos, sin and d too.
_KNOWN = np.stack([np.cos(SAMPLE_ANGLES), np.sin(SAMPLE_ANGLES), value_at(True, SAMPLE_ANGLES)], axis=1)
_OF_A_AND_B = np.hstack([np.repeat(_KNOWN, 3, axis=0), np.tile(_KNOWN, (3, 1))])

# The places in (v, xc v) of the monomials that can be raised by xd and by xe, and of what they become.
_PLACES = np.arange(32).reshape(2, 4, 4)
_LOWER = np.array([_PLACES[:, :-1].ravel(), _PLACES[:, :, :-1].ravel()])
_HIGHER = np.array([_PLACES[:, 1:].ravel(), _PLACES[:, :, 1:].ravel()])


@dataclass(frozen=True, eq=False)
class Pencil:
    """Steps 1 to 4 for N targets."""

    matrix: Array  # (N, 24, 24)
    basis: Array  # (N, 32, 24): an eigenvector to (v, xc v)
    terms: Array  # (N, 8, 27): the powers of c, d and e to the eight terms in a and b
    pivot: Array  # (N,) the smallest pivot met on the way; zero if a matrix lost rank


class _RightSide(NamedTuple):
    """Step 2."""

    first: Array  # (N, 14, 1) its invariants at the first sample of a and b
    separate: Array  # (N, 14, 14) gives the eight terms, and then the six combinations that are free of them
    pivot: Array  # (N,)


class EliminationOrder:
    """The elimination with one naming of the axes, for a plain normalised arm whose first link is the identity."""

    def __init__(self, chain: Chain, first: int, backwards: bool) -> None:
        self.first, self.backwards = first, backwards
        self._chain, self._sign = chain, -1 if backwards else 1
        self._axes = (first + self._sign * np.arange(6)) % 6
        self._prismatic = chain.axis_prismatic[self._axes]
        # Link i of the loop follows axis i. The last has the target, so only one side changes from target to target.
        links = (self._axes - backwards) % 6
        self._closing = int(np.argmax(links == 5))
        self.target_on_left = self._closing in (2, 3, 4)
        fixed = invert(chain.links[links + 1]) if backwards else chain.links[links + 1]
        samples = [*(_SAMPLES[int(prismatic)] for prismatic in self._prismatic[:5]), IDENTITY[None]]
        self._moves = [(sample @ link)[None] for sample, link in zip(samples, fixed, strict=True)]
        self._before_target = samples[self._closing]
        self._last_link = fixed[self._closing]
        self._to_powers = _fit(*self._prismatic[2:5].tolist())
        self._fixed_left = None if self.target_on_left else _left_side(self._moves)
        self._fixed_right = _right_side(self._moves) if self.target_on_left else None

    def pencil(self, targets: Array) -> Pencil:
        count, moves = len(targets), list(self._moves)
        closing = self._last_link @ invert(targets) if self._sign > 0 else targets @ self._last_link
        moves[self._closing] = self._before_target @ closing[:, None]
        left = _left_side(moves) if self._fixed_left is None else self._fixed_left
        right = self._fixed_right or _right_side(moves)
        equations = right.separate @ (left - right.first) @ self._to_powers
        free_of_a_and_b = equations[:, 8:].reshape(count, 6, 3, 3, 3)
        multiplied = np.zeros((count, 2, 2, 6, 3, 4, 4))
        for d, e in ((0, 0), (0, 1), (1, 0), (1, 1)):
            multiplied[:, d, e, :, :, d : d + 3, e : e + 3] = free_of_a_and_b
        scale = np.abs(equations[:, 8:]).max(axis=(1, 2))
        CBA = multiplied.reshape(count, 24, 48) / (scale[:, None, None] + 1e-30)

        rotation, leading = np.linalg.qr(CBA[:, :, 32:], mode="complete")
        lower = rotation.mT @ CBA[:, :, :32]
        space, constraints = np.linalg.qr(lower[:, 16:].mT, mode="complete")
        basis = space[:, :, 8:]
        times_x = np.concatenate([basis[:, 16:], -_solve(leading, lower[:, :16] @ basis)], axis=1)
        pivot = np.minimum(np.minimum(right.pivot, 10 * scale), np.minimum(_pivot(leading), _pivot(constraints)))
        return Pencil(basis.mT @ times_x, basis, equations[:, :8], pivot)

    def guesses(self, targets: Array, pencil: Pencil, real: Array, nearly_real: Array) -> tuple[Indices, Array, Array]:
        """Step 5, for the roots whose angles have imaginary parts below their target's `nearly_real` (N,).

        Returns:
            Each root's target (k,), its axis values (k, 6) and its imaginary part (k,). Of a complex pair that is
            further than `real` from being real, only one is given.
        """
        usable = np.flatnonzero(real)
        all_x, vectors = np.linalg.eig(pencil.matrix[usable])
        all_imaginary = imaginary_angle(all_x)
        index, column = np.nonzero((all_imaginary > -real[usable, None]) & (all_imaginary < nearly_real[usable, None]))
        owner = usable[index]
        x = all_x[index, column, None]
        imaginary = np.abs(all_imaginary[index, column])
        sharing = (np.abs(all_x[index] - x) < DISTINCT * (1 + np.abs(x) ** 2)).sum(axis=1)
        # (v, xc v) has v twice, so that d and e can be read however large xc is.
        v = (pencil.basis[owner] @ vectors[index, :, column, None])[:, :, 0]
        d_and_e, their_imaginary = _d_and_e(v, sharing)
        imaginary = np.maximum(imaginary, their_imaginary / 2)
        c = angle_of(np.where((imaginary < real[owner])[:, None], x, x.real))
        kept = imaginary < nearly_real[owner]
        owner = owner[kept]
        angles = np.concatenate([c, d_and_e], axis=1)[kept]
        return owner, self._completed(angles, pencil.terms[owner], targets[owner]), imaginary[kept]

    def _completed(self, angles: Array, to_terms: Array, targets: Array) -> Array:
        """(k, 6) the values of all axes, from the angles (k, 3) of c, d and e."""
        c, d, e = powers(angles).swapaxes(0, 1)
        monomials = (c[:, :, None, None] * d[:, None, :, None] * e[:, None, None]).reshape(-1, 27, 1)
        if self._prismatic[2:5].any():
            monomials /= weight_at(True, angles[:, self._prismatic[2:5]]).prod(axis=1)[:, None, None] + 1e-30
        a_and_b = _OF_A_AND_B[0] + (to_terms @ monomials)[:, :, 0] @ (_OF_A_AND_B[1:] - _OF_A_AND_B[0])
        named = np.concatenate([np.arctan2(a_and_b[:, 1::3], a_and_b[:, ::3]), angles], axis=1)
        if self._prismatic.any():
            lengths = np.concatenate([a_and_b[:, 2::3], value_at(True, angles)], axis=1)
            named = np.where(self._prismatic[:5], lengths.clip(-1e6, 1e6), named)
        values = np.zeros((len(angles), 6))
        values[:, self._axes[:5]] = self._sign * named

        frames = self._chain.frames(values)
        at_f = frames[:, self._axes[5] + 1, :3, :3]
        turn = at_f.mT @ targets[:, :3, :3] @ frames[:, -1, :3, :3].mT @ at_f
        values[:, self._axes[5]] = np.arctan2(turn[:, 1, 0], turn[:, 0, 0])
        return values


def _left_side(moves: list[Array]) -> Array:
    """(N, 14, 27) the invariants at three angles of each of c, d and e. A move is (N, 3, 4, 4): Z L at those angles."""
    _, _, c, d, e, _ = moves
    return _invariants_of((c[:, :, None] @ d[:, None])[:, :, :, None] @ e[:, None, None])


def _right_side(moves: list[Array]) -> _RightSide:
    a, b, _, _, _, f = moves
    samples = _invariants_of(invert((f @ a)[:, :, None] @ b[:, None]))
    mixing, triangle = np.linalg.qr(samples[:, :, 1:] - samples[:, :, :1], mode="complete")
    separate = np.concatenate([_solve(triangle, mixing.mT[:, :8]), mixing.mT[:, 8:]], axis=1)
    return _RightSide(samples[:, :, :1], separate, _pivot(triangle))


def _invariants_of(frames: Array) -> Array:
    columns = frames.reshape(len(frames), -1, 4, 4).transpose(3, 2, 0, 1)
    result = np.empty((14, *columns.shape[2:]))
    invariants(columns[3, :3], columns[2, :3], out=result)
    return result.swapaxes(0, 1)


@cache
def _fit(*prismatic: bool) -> Array:
    """(27, 27) from the samples of c, d and e to the coefficients of their powers."""
    fits = [np.linalg.inv(powers(SAMPLE_ANGLES)) * weight_at(each, SAMPLE_ANGLES) for each in prismatic]
    return np.asarray(reduce(np.kron, fits).T)


def _pivot(triangle: Array) -> Array:
    return np.asarray(np.abs(triangle.diagonal(axis1=1, axis2=2)).min(axis=1))


def _solve(triangle: Array, right: Array) -> Array:
    """Back substitution with the R of a QR factorisation. A zero pivot gives nonsense, but no exception."""
    size = triangle.shape[2]
    return np.asarray(np.linalg.solve(triangle[:, :size] + 1e-30 * np.eye(size), right))


def _d_and_e(v: NDArray[Any], sharing: Indices) -> tuple[Array, Array]:
    """The angles (k, 2) in eigenvectors (k, 32), and the larger imaginary part (k,) as far as that is known.

    A real xc can belong to a complex d or e, as when the elbow cannot reach from where the waist has turned. That is
    believed only of an eigenvector that is pure, and one of fewer than four `sharing` their xc: more may be complex
    points of a continuum that has real ones too.
    """
    # The ratio of the higher powers to the lower is x. As a point of the Riemann sphere, a real x is on the equator.
    lower, higher = v[:, _LOWER], v[:, _HIGHER]
    lower_square, higher_square = np.vecdot(lower, lower).real, np.vecdot(higher, higher).real
    total = lower_square + higher_square
    cos, sin = (lower_square - higher_square) / total, 2 * np.vecdot(lower, higher) / total
    pure = (cos * cos + np.abs(sin) ** 2).min(axis=1) > 1 - SAME
    return SHIFT + np.arctan2(sin.real, cos), np.abs(sin.imag).max(axis=1) * (pure & (sharing < 4))
