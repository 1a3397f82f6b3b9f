"""det J in factors, as the books give it.

The determinant of six twists is the same in every frame and about every point. So they are all written in a frame in
the middle of the arm, where each depends on few joints. It is expanded there as a polynomial, factored, and only then
are the angles of parallel axes summed, in each factor by itself.
"""

from collections import Counter
from dataclasses import replace

import sympy

from robokin_gui.formulas.algebra import Expr, Symbol, compact, size
from robokin_gui.formulas.arm import SymbolicArm, symbolic_arm
from robokin_gui.formulas.derivation import LONGEST_TERM, Derivation
from robokin_gui.formulas.jacobian.matrix import axis_frame
from robokin_gui.formulas.jacobian.polynomials import Polynomial, TooLong, TrigonometricRing
from robokin_gui.formulas.jacobian.records import DeterminantFormula, Factor
from robokin_gui.formulas.program import Kind
from robokin_gui.kinematics.idealisation import ROUNDED_ANGLE
from robokin_gui.kinematics.jacobian.block import SquareBlock
from robokin_gui.kinematics.jacobian.factors import factor_meanings
from robokin_gui.kinematics.robot import Robot

MOST_TERMS = 200

_TOO_LONG = "This arm's determinant is too long to write down, so it was given up. The numbers do not need it."
_NO_ROWS = "No joint changes the tool's position, so there is no determinant."

_Vector = list[Polynomial]


def determinant_formula(robot: Robot, block: SquareBlock) -> DeterminantFormula:
    arm = symbolic_arm(robot, ROUNDED_ANGLE)
    derivation = Derivation(arm)
    if not block.rows:
        return DeterminantFormula(block, derivation.program(), refusal=_NO_ROWS)
    try:
        product, powers = _factored(arm, block)
    except TooLong:
        return DeterminantFormula(block, derivation.program(), refusal=_TOO_LONG)

    factors: list[Factor] = []
    for expression in sorted(powers, key=lambda expression: _joints_in(arm, expression)):
        power = powers[expression]
        if joints := _joints_in(arm, expression):
            number = len(factors) + 1
            symbol = derivation.define(f"f_{number}", derivation.abbreviate(expression))
            factors.append(Factor(number, derivation.program().needed_for([symbol.name]), joints, power))
            expression = expression if size(expression) <= LONGEST_TERM else symbol
        product *= expression**power
    determinant = derivation[derivation.define("det", product, Kind(block.length_power(robot.chain)))]
    meanings = factor_meanings(robot.chain, block, [(factor.at, factor.joints) for factor in factors])
    named = (replace(factor, **meaning._asdict()) for factor, meaning in zip(factors, meanings, strict=True))
    return DeterminantFormula(block, derivation.program(), determinant, tuple(named), tuple(derivation.abbreviations))


def _factored(arm: SymbolicArm, block: SquareBlock) -> tuple[Expr, dict[Expr, int]]:
    """A number, and the power of each factor."""
    twists = _Twists(arm, block)
    ring = twists.ring
    determinant = ring.determinant([[twist[row] for row in block.rows] for twist in map(twists.of_joint, block.joints)])
    if len(determinant) > MOST_TERMS:
        raise TooLong
    if not determinant:  # the arm owes a freedom to a rounded angle alone
        return sympy.S.Zero, {}
    constant, factors = ring.factors(determinant)
    powers: Counter[Expr] = Counter()
    for polynomial, power in factors.items():
        factor = _with_summed_angles(arm, ring.shortest(polynomial).xreplace(twists.ratios))
        signs = [sympy.sign(number) for number in factor.as_coefficients_dict().values()]
        if sum(signs) < 0:
            factor = -factor
            constant *= (-1) ** power
        powers[compact(factor)] += power  # two factors may be equal once the gear ratios are numbers
    return constant, powers


class _Twists:
    """The joints' twists as polynomials, all in one DH frame.

    Attributes:
        ratios: The value of each symbol that stands in for a gear ratio, since the ring has only whole numbers.
    """

    def __init__(self, arm: SymbolicArm, block: SquareBlock) -> None:
        self._arm = arm
        last = arm.tool_frame - 1
        moved = [axis for axis in range(last) if any(arm.coupling[axis, joint] for joint in block.joints)]
        self._frame = (moved[0] + moved[-1] + 1) // 2 if block.suits_any_frame else block.frame
        stand_ins = {ratio: sympy.Dummy("k") for ratio in arm.coupling if not ratio.is_Integer}
        self.ratios = {symbol: ratio for ratio, symbol in stand_ins.items()}
        self._coupling = arm.coupling.applyfunc(lambda ratio: stand_ins.get(ratio, ratio))

        # Each frame's pose in its neighbour on the side of the chosen frame. The tool has only a position.
        steps = {frame: arm.transform(self._inwards(frame), frame) for frame in range(last + 1)}
        tool = arm.transform(last, arm.tool_frame)[:3, 3]
        symbols = {*self.ratios, *tool.free_symbols}.union(*(step.free_symbols for step in steps.values()))
        angles = [arm.cos_sin(angle) for angle in (*arm.theta, *arm.alpha) if angle.is_Symbol]
        self.ring = TrigonometricRing(symbols, angles)
        self._steps = {
            frame: [list(map(self.ring, row)) for row in step[:3, :].tolist()] for frame, step in steps.items()
        }
        # Moving the reference point adds multiples of the angular rows to the linear ones, so it matters without those.
        # With mimic joints it would also leave terms that cancel only through them.
        is_about_tool = block.task_rows == 3 or block.omits_rows or (len(arm.q) < last and len(block.rows) < 6)
        self._point = self._carried_point(list(map(self.ring, tool)), last) if is_about_tool else self._vector(0, 0, 0)

    def of_joint(self, joint: int) -> _Vector:
        ratios = {axis: self.ring(ratio) for axis, ratio in enumerate(self._coupling[:, joint]) if ratio != 0}
        return [self.ring.dot(ratios.values(), row) for row in zip(*map(self._of_axis, ratios), strict=True)]

    def _of_axis(self, axis: int) -> _Vector:
        """(v, ω), where v is the velocity of the reference point."""
        is_prismatic = bool(self._arm.table.prismatic[axis])
        linear = self._vector(0, 0, 1 if is_prismatic else 0)
        angular = self._vector(0, 0, 0 if is_prismatic else 1)
        for step in self._steps_from(axis_frame(self._arm, axis)):
            linear, angular = ([self.ring.dot(row[:3], vector) for row in step] for vector in (linear, angular))
            linear = self._plus_cross(linear, [row[3] for row in step], angular)
        return self._plus_cross(linear, angular, self._point) + angular

    def _carried_point(self, point: _Vector, frame: int) -> _Vector:
        for step in self._steps_from(frame):
            point = [self.ring.dot(row, [*point, self.ring(1)]) for row in step]
        return point

    def _steps_from(self, frame: int) -> list[list[_Vector]]:
        return [self._steps[each] for each in range(frame, self._frame, 1 if frame < self._frame else -1)]

    def _inwards(self, frame: int) -> int:
        return frame + (frame < self._frame) - (frame > self._frame)

    def _plus_cross(self, vector: _Vector, a: _Vector, b: _Vector) -> _Vector:
        """vector + a × b"""
        return [vector[i] + self.ring.dot((a[i - 2], -a[i - 1]), (b[i - 1], b[i - 2])) for i in range(3)]

    def _vector(self, *entries: int) -> _Vector:
        return list(map(self.ring, entries))


def _with_summed_angles(arm: SymbolicArm, polynomial: Expr) -> Expr:
    """With c₂₃ for c₂ c₃ − s₂ s₃ and the like, and then c₂₃₄, from the base outwards."""
    terms = dict(polynomial.as_coefficients_dict())
    earlier: list[Expr] = []
    for angle in arm.theta:
        if angle.is_Symbol and polynomial.has(*arm.cos_sin(angle)):
            sums = [
                first + sign * angle for first in earlier for sign in (1, -1) if _merge(arm, terms, first, sign * angle)
            ]
            earlier = [*sums, angle]
    return sympy.Add(*(number * monomial for monomial, number in terms.items()))


def _merge(arm: SymbolicArm, terms: dict[Expr, Expr], first: Expr, second: Expr) -> bool:
    """Join each two terms that make a cosine or a sine of `first + second`, in place. Returns whether any did."""
    c1, s1 = arm.cos_sin(first)
    c2, s2 = arm.cos_sin(second)
    cos, sin = arm.cos_sin(first + second)
    count = len(terms)
    for whole, one, other in (cos, c1 * c2, -s1 * s2), (sin, s1 * c2, c1 * s2):
        for monomial in [monomial for monomial in terms if one.free_symbols <= monomial.free_symbols]:
            rest = monomial / one
            sign, partner = (rest * other).as_coeff_Mul()
            if monomial in terms and terms.get(partner) == sign * terms[monomial]:
                del terms[partner]
                terms[rest * whole] = terms.get(rest * whole, 0) + terms.pop(monomial)
    return len(terms) < count


def _joints_in(arm: SymbolicArm, expression: Expr) -> tuple[int, ...]:
    symbols: set[Symbol] = expression.free_symbols
    while symbols & arm.meanings.keys():
        symbols = set().union(*(arm.meanings[s].expression.free_symbols if s in arm.meanings else {s} for s in symbols))
    return tuple(joint for joint, symbol in enumerate(arm.q) if symbol in symbols)
