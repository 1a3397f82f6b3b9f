"""A product of elementary motions in symbols, compact from the start.

Two things give it the books' form without any simplifying. Turns about parallel axes are merged into one turn by their
summed angle. And the product is taken from the tool inwards and never expanded, which leaves c₁(…) + s₁(…).
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import sympy

from robokin_gui.formulas.algebra import Expr, Matrix, dot

Vector = tuple[Expr, ...]
Rows = tuple[Vector, ...]  # of a rotation matrix
CosSin = Callable[[Expr], tuple[Expr, Expr]]

_IDENTITY: Rows = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
_ZERO: Vector = (0, 0, 0)


@dataclass(frozen=True)
class Turn:
    """A rotation about z."""

    angle: Expr


@dataclass(frozen=True)
class Rotation:
    """A constant rotation."""

    rows: Rows


@dataclass(frozen=True)
class Translation:
    vector: Vector


Motion = Turn | Rotation | Translation


@dataclass(frozen=True)
class _Run:
    """The motions along a run of parallel axes. They amount to `offset`, then `rotation`, then `last_offset`."""

    offset: Vector
    rotation: Rows
    last_offset: Vector


def inverted(motions: Sequence[Motion]) -> list[Motion]:
    def inverse(motion: Motion) -> Motion:
        match motion:
            case Turn(angle):
                return Turn(-angle)
            case Rotation(rows):
                return Rotation(_transposed(rows))
            case Translation(vector):
                return Translation(tuple(-entry for entry in vector))

    return [inverse(motion) for motion in reversed(motions)]


def substituted(motions: Sequence[Motion], values: Mapping[Expr, Expr]) -> list[Motion]:
    """The motions with values in place of whole angles and distances."""

    def moved(motion: Motion) -> Motion:
        match motion:
            case Turn(angle):
                return Turn(sympy.sympify(values.get(angle, angle)))
            case Translation(vector):
                return Translation(tuple(values.get(entry, entry) for entry in vector))
        return motion

    return [moved(motion) for motion in motions]


def product(motions: Sequence[Motion], cos_sin: CosSin, shorten: Callable[[Expr], Expr] | None = None) -> Matrix:
    """(4, 4) the transform that the motions make, one after the other."""
    axes = _IDENTITY
    position = _ZERO
    for run in reversed(list(_runs(motions, cos_sin))):
        position = _added(run.last_offset, position)
        if shorten:
            axes = tuple(_shortened(axis, run.rotation, shorten) for axis in axes)
            position = _shortened(position, run.rotation, shorten)
        axes = tuple(_rotated(run.rotation, axis) for axis in axes)
        position = _added(run.offset, _rotated(run.rotation, position))
    return Matrix([*zip(*axes, position, strict=True), (0, 0, 0, 1)])


def _shortened(vector: Vector, rotation: Rows, shorten: Callable[[Expr], Expr]) -> Vector:
    """Only the components that the rotation is about to write twice."""
    columns = _transposed(rotation)
    return tuple(entry if _is_square((columns[i],)) else shorten(entry) for i, entry in enumerate(vector))


def _runs(motions: Sequence[Motion], cos_sin: CosSin) -> Iterator[_Run]:
    """So far a run has rotated by Rz(angle) and then by `square`, which is made of right angles."""
    angle = sympy.S.Zero
    square = _IDENTITY
    offset = last_offset = _ZERO

    def rotation() -> Rows:
        return _multiplied(_about_z(*cos_sin(angle)), square)

    for motion in motions:
        match motion:
            case Translation(vector):
                last_offset = _added(last_offset, vector)
            case Turn(turn) if turn.free_symbols and square[2][2] != 0:  # about an axis parallel to the run's
                offset = _added(offset, _rotated(rotation(), last_offset))
                last_offset = _ZERO
                angle += square[2][2] * turn
            case Turn(turn) if turn.free_symbols:
                yield _Run(offset, rotation(), last_offset)
                angle = turn
                square = _IDENTITY
                offset = last_offset = _ZERO
            case Turn() | Rotation():
                rows = motion.rows if isinstance(motion, Rotation) else _about_z(*cos_sin(motion.angle))
                if _is_square(rows):
                    last_offset = _rotated(_transposed(rows), last_offset)
                    square = _multiplied(square, rows)
                else:
                    yield _Run(offset, rotation(), last_offset)
                    yield _Run(_ZERO, rows, _ZERO)
                    angle = sympy.S.Zero
                    square = _IDENTITY
                    offset = last_offset = _ZERO
    yield _Run(offset, rotation(), last_offset)


def _about_z(cos: Expr, sin: Expr) -> Rows:
    return (cos, -sin, 0), (sin, cos, 0), (0, 0, 1)


def _is_square(rows: Rows) -> bool:
    return all(entry in (0, 1, -1) for row in rows for entry in row)


def _transposed(rows: Rows) -> Rows:
    return tuple(zip(*rows, strict=True))


def _multiplied(left: Rows, right: Rows) -> Rows:
    return tuple(_rotated(_transposed(right), row) for row in left)


def _rotated(rows: Rows, vector: Vector) -> Vector:
    return tuple(dot(row, vector) for row in rows)


def _added(left: Vector, right: Vector) -> Vector:
    return tuple(a + b for a, b in zip(left, right, strict=True))
