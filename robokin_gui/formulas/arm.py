"""An arm's DH table in symbols, and the transforms between its frames.

θᵢ, dᵢ, aᵢ and αᵢ mean what the table says, signs included, and θᵢ is the whole angle of row i, with its offset.
Zeros and right angles are numbers, so they vanish from the formulas.
"""

from collections.abc import Callable, Iterable
from copy import copy
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
import sympy

from robokin_gui.formulas.algebra import Expr, Matrix, Symbol
from robokin_gui.formulas.program import ANGLE, LENGTH, NUMBER, Kind
from robokin_gui.formulas.transform import Motion, Rotation, Translation, Turn, inverted, product, substituted
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.dh_derivation import squared_table
from robokin_gui.kinematics.idealisation import SLIGHT_DEVIATION
from robokin_gui.kinematics.robot import Robot

BASE = -1  # the frame before frame 0, in which poses are given
_EXACT = 1e-13  # in radians, or in the arm's longest length: what is smaller comes from floating point
_LARGEST_DENOMINATOR = 12  # of a gear ratio that is written as a fraction


class Meaning(NamedTuple):
    """What a symbol stands for: a number, or a formula in other symbols."""

    expression: Expr
    kind: Kind


def symbolic_arm(robot: Robot, rounding: float = SLIGHT_DEVIATION) -> "SymbolicArm":
    """The robot's own table, or its derived one. A twist within `rounding` radians of a right angle is taken as one."""
    return SymbolicArm(squared_table(robot, rounding), robot.chain)


def exact_arm(robot: Robot) -> "SymbolicArm":
    """The arm with nothing rounded, for code that must agree with it to the last digit.

    It has no DH table. Row i only turns by θᵢ or slides by dᵢ, and is followed by the link's fixed transform, whose
    entries are the constants "l1_11" to "l1_z" for row 1. As in standard DH, axis i is the z axis of frame i − 1.
    """
    chain = robot.chain
    zeros = np.zeros(chain.axis_count)
    table = DHTable(zeros, zeros, zeros, zeros, chain.axis_prismatic, base=chain.links[0])
    return SymbolicArm(table, chain, after_rows=chain.links[1:])


class SymbolicArm:
    """Rows are counted from 0 here, and from 1 in the symbols' names.

    Attributes:
        table: The numbers behind the symbols.
        q: The n joints' symbols. `joint_kinds` has them by name, as the inputs of a program.
        coupling: (m, n) the rows' rates for a unit rate of each joint.
        theta: The column θ of the m rows, and likewise `d`, `a` and `alpha`. An entry is a symbol, or 0, or a multiple
            of π/2. In a modified table the first row has a₀ and α₀.
        variables: The m symbols that the joints move: θᵢ, or dᵢ in a prismatic row.
        meanings: For each symbol but the joints, its value or its formula. Cosines and sines join it on first use.
        tool_frame: The index of the tool's frame, m + 1.

    >>> from robokin_gui.formulas.algebra import written
    >>> from robokin_gui.formulas.printing import plain
    >>> arm = symbolic_arm(Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0]))
    >>> plain(written(arm.transform(0, 2)[0, 3]))
    'a₁ c₁ + a₂ c₁₂'
    """

    def __init__(self, table: DHTable, chain: Chain, after_rows: Iterable[Array] = ()) -> None:
        self.table = table
        self.tool_frame = len(table) + 1
        self.meanings: dict[Symbol, Meaning] = {}
        self.joint_kinds = {
            f"q_{joint + 1}": LENGTH if is_prismatic else ANGLE for joint, is_prismatic in enumerate(chain.prismatic)
        }
        self.q = tuple(map(Symbol, self.joint_kinds))
        self.coupling = Matrix([[_ratio(value) for value in row] for row in chain.coupling.tolist()])
        self._negligible = _EXACT * np.abs(chain.links[:, :3, 3]).max()
        rows = [self._row(row) for row in range(len(table))]
        self.theta, self.d, self.a, self.alpha = zip(*rows, strict=True)
        self.variables = tuple((self.d if table.prismatic[row] else self.theta)[row] for row in range(len(table)))
        self._motions = [
            self._fixed_motions("b", table.base),
            *map(self._row_motions, range(len(table))),
            self._fixed_motions("t", table.tool),
        ]
        for number, link in enumerate(after_rows, start=1):
            self._motions[number] += self._fixed_motions(f"l{number}", link)

    @cached_property
    def joints_from_variables(self) -> tuple[Expr, ...]:
        """Each joint as a formula in the `variables`: the inverse of their meanings."""
        at_zero = dict.fromkeys(self.q, 0)
        variables = [self.variables[row] for row in self._joint_rows]
        moved = Matrix([variable - self.meanings[variable].expression.xreplace(at_zero) for variable in variables])
        return tuple(self.coupling[list(self._joint_rows), :].inv() * moved)

    def at_zero(self) -> "SymbolicArm":
        """The same arm locked with every joint at zero, so that its transforms are constant."""
        zeros = dict.fromkeys(self.q, 0)
        offsets = {variable: self.meanings[variable].expression.xreplace(zeros) for variable in self.variables}
        arm = copy(self)
        arm.joint_kinds = {}
        arm.variables = ()
        arm._motions = [substituted(group, offsets) for group in self._motions]
        return arm

    def cos_sin(self, angle: Expr) -> tuple[Expr, Expr]:
        """The cosine and sine of a twist, or of a signed sum of the θ and of right angles, such as c₂₃ and −s₂₃."""
        right_angles, variable = sympy.sympify(angle).as_independent(Symbol, as_Add=True)
        cos, sin = self._cos_sin_symbols(variable) if variable != 0 else (sympy.S.One, sympy.S.Zero)
        for _ in range(int(2 * right_angles / sympy.pi) % 4):
            cos, sin = -sin, cos
        return cos, sin

    def transform(self, start: int, end: int, shorten: Callable[[Expr], Expr] | None = None) -> Matrix:
        """(4, 4) the pose of frame `end` in frame `start`, nested as in the books, with parallel axes' angles summed.

        Args:
            start: `BASE`, a DH frame from 0 to m, or `tool_frame`. So Aᵢ is `transform(i - 1, i)`.
            end: Likewise. It may come before `start`, which gives an inverse.
            shorten: `Derivation.shorten`, to name long terms on the way. Without it, the length of an entry doubles
                with each axis that is not parallel to the last.
        """
        first, last = sorted((start, end))
        motions = [motion for group in self._motions[first + 1 : last + 1] for motion in group]
        return product(motions if start <= end else inverted(motions), self.cos_sin, shorten)

    @cached_property
    def _joint_rows(self) -> tuple[int, ...]:
        """n rows that determine the joints. The other rows mimic them."""
        return tuple(self.coupling.T.rref()[1])

    def _row(self, row: int) -> tuple[Expr, Expr, Expr, Expr]:
        table = self.table
        joint = row + 1
        link = row if table.modified else joint
        moved = self.coupling[row, :].dot(self.q)
        if table.prismatic[row]:
            theta = self._angle(f"θ_{joint}", table.theta[row])
            d = self._symbol(f"d_{joint}", moved + self._length(f"Δd_{joint}", table.d[row]), LENGTH)
        else:
            theta = self._symbol(f"θ_{joint}", moved + self._angle(f"Δθ_{joint}", table.theta[row]), ANGLE)
            d = self._length(f"d_{joint}", table.d[row])
        return theta, d, self._length(f"a_{link}", table.a[row]), self._angle(f"α_{link}", table.alpha[row])

    def _row_motions(self, row: int) -> list[Motion]:
        cos, sin = self.cos_sin(self.alpha[row])
        along_z: list[Motion] = [Turn(self.theta[row]), Translation((0, 0, self.d[row]))]
        along_x: list[Motion] = [Translation((self.a[row], 0, 0)), Rotation(((1, 0, 0), (0, cos, -sin), (0, sin, cos)))]
        return along_x + along_z if self.table.modified else along_z + along_x

    def _fixed_motions(self, stem: str, pose: Array) -> list[Motion]:
        """A constant pose, with a symbol for each entry that is not 0 or ±1."""

        def entry(row: int, column: int) -> Expr:
            value = float(pose[row, column])
            if abs(value - round(value)) < _EXACT:
                return sympy.Integer(round(value))
            return self._symbol(f"{stem}_{row + 1}{column + 1}", sympy.Float(value), NUMBER)

        position = tuple(self._length(f"{stem}_{axis}", pose[row, 3]) for row, axis in enumerate("xyz"))
        rotation = tuple(tuple(entry(row, column) for column in range(3)) for row in range(3))
        return [Translation(position), Rotation(rotation)]

    def _length(self, name: str, value: float) -> Expr:
        return sympy.S.Zero if abs(value) <= self._negligible else self._symbol(name, sympy.Float(value), LENGTH)

    def _angle(self, name: str, value: float) -> Expr:
        right_angles = round(value / (np.pi / 2))
        if abs(value - right_angles * np.pi / 2) < _EXACT:
            return right_angles * sympy.pi / 2
        return self._symbol(name, sympy.Float(value), ANGLE)

    def _symbol(self, name: str, expression: Expr, kind: Kind) -> Symbol:
        symbol = Symbol(name)
        self.meanings[symbol] = Meaning(expression, kind)
        return symbol

    def _cos_sin_symbols(self, angle: Expr) -> tuple[Expr, Expr]:
        signs = {symbol.name: sign for symbol, sign in angle.as_coefficients_dict().items()}
        if any(abs(sign) != 1 or name[:2] not in ("θ_", "α_") for name, sign in signs.items()):
            return sympy.cos(angle), sympy.sin(angle)  # the books have no short name for these
        first, *later = sorted(signs, key=lambda name: int(name[2:]))
        if signs[first] < 0:
            cos, sin = self._cos_sin_symbols(-angle)
            return cos, -sin
        subscript = first.replace("θ", "").replace("_", "")
        for name in later:
            is_plus_written = len(self.table) > 9 or "-" in subscript
            subscript += ("-" if signs[name] < 0 else "+" * is_plus_written) + name[2:]
        return (
            self._symbol(f"c_{subscript}", sympy.cos(angle, evaluate=False), NUMBER),
            self._symbol(f"s_{subscript}", sympy.sin(angle, evaluate=False), NUMBER),
        )


def _ratio(value: float) -> Expr:
    fraction = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    return sympy.Rational(fraction) if float(fraction) == value else sympy.Float(value)
