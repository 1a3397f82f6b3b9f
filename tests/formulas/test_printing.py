import math
import shutil
import subprocess

import numpy as np
import pytest
import sympy
from sympy import Abs, Max, Rational, acos, atan2, pi, sqrt

from robokin_gui.formulas.algebra import compact, size, written
from robokin_gui.formulas.arm import symbolic_arm
from robokin_gui.formulas.derivation import Derivation
from robokin_gui.formulas.expression import Name, Number, Product
from robokin_gui.formulas.printing import latex, plain
from robokin_gui.formulas.program import ANGLE, LENGTH, NUMBER, Definition, Kind
from tests.formulas.arms import UR

INPUTS = {"x": LENGTH, "y": LENGTH, "λ": NUMBER, "±_1": NUMBER, "±_2": NUMBER}
VALUES = [0.7, -0.4, 1.3, -1.0, 1.0]
x, y, k, sign, other = SYMBOLS = [sympy.Symbol(name) for name in INPUTS]
AWKWARD = [
    -(x**2) - y,
    k * (-x - y),
    -k * (x - y) ** 3,
    (-x - y) ** 2 * k,
    x / (k * y),
    (x + y) / (-x - 2 * y),
    -1 / (x - y) ** 2,
    Rational(1, 2) * k - Rational(2, 3),
    1e-7 * x - 2.5e20 * y,
    1 / sqrt(x) + x ** Rational(3, 2),
    atan2(y, x) - atan2(k, sign * sqrt(x - y)),
    pi / 2 - sign * acos(y / x),
    sign * other * x / k,
    Max(Abs(y), x - 1),
]


def program_of(expressions):
    derivation = Derivation(symbolic_arm(UR), INPUTS)
    for index, expression in enumerate(expressions):
        derivation.define(f"e_{index}", expression)
    return derivation.program()


def by_sympy(expressions):
    return [float(expression.xreplace(dict(zip(SYMBOLS, VALUES, strict=True)))) for expression in expressions]


def test_what_is_written_evaluates_to_what_was_derived():
    program = program_of(AWKWARD)
    for values in program.evaluate(VALUES), program.evaluate_arrays(VALUES):
        assert [values[f"e_{index}"] for index in range(len(AWKWARD))] == pytest.approx(by_sympy(AWKWARD), rel=1e-13)


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
def test_the_c_lines_give_the_same(tmp_path):
    names = ["x", "y", "lambda_", "sign1", "sign2"]
    lines = [f"double {name} = {value};" for name, value in zip(names, VALUES, strict=True)]
    lines += [definition.c99() for definition in program_of(AWKWARD).definitions]
    lines += [f'printf("%.17g ", e{index});' for index in range(len(AWKWARD))]
    (tmp_path / "a.c").write_text("#include <math.h>\n#include <stdio.h>\nint main(void) {\n" + "\n".join(lines) + "}")
    subprocess.run(["cc", "-std=c99", "a.c", "-lm", "-o", "a"], cwd=tmp_path, check=True)
    printed = subprocess.run([tmp_path / "a"], capture_output=True, check=True).stdout
    assert list(map(float, printed.split())) == pytest.approx(by_sympy(AWKWARD), rel=1e-13)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (k * (-x - y), r"{-}\lambda (x + y)"),
        (x - sign * sqrt(y), r"x \mp \sqrt{y}"),
        (sign * x / k, r"{\pm}\frac{x}{\lambda}"),
        (sign * x + other * y, r"\sigma_{1} x + \sigma_{2} y"),
        ((x + y) ** 2, "(x + y)^{2}"),
        (1e-7 * x, r"1 \cdot 10^{-7} x"),
    ],
)
def test_latex(expression, expected):
    assert latex(written(expression)) == expected


def test_a_negative_constant_is_printed_with_one_minus():
    constant = Definition("d_3", Number(-0.15), LENGTH)
    assert constant.latex() == "d_{3} = {-}0.15"
    assert constant.python() == "d3 = -0.15"
    assert plain(Product((Name("x"), Number(-2)))) == "x (−2)"


def test_plain_text_writes_a_forks_sign_as_the_page_does():
    assert plain(written(atan2(x, sign * sqrt(y)) - sign * k * (x + y))) == "atan2(x, ±√(y)) ∓ λ (x + y)"


def test_what_has_no_real_value_is_nan_and_signs_broadcast():
    program = program_of([sign * sqrt(y), x / (k - 1.3), x + y])
    values = program.evaluate(VALUES)
    assert math.isnan(values["e_0"])
    assert math.isinf(values["e_1"])
    assert values["e_2"] == pytest.approx(0.3)
    assert program.evaluate_arrays([0, 4, 0, np.array([1, -1]), 1])["e_0"].tolist() == [2, -2]


def test_a_symbols_kind_follows_from_its_formula():
    program = program_of([x * y, sqrt(x**2 + y**2), x / y, pi - atan2(y, x)])
    assert [program[f"e_{index}"].kind for index in range(4)] == [Kind(2), LENGTH, NUMBER, ANGLE]
    assert [definition.name for definition in program.needed_for(["e_3"]).definitions] == ["π", "e_3"]


def test_a_symbol_has_one_meaning():
    derivation = Derivation(symbolic_arm(UR), INPUTS)
    with pytest.raises(ValueError, match="x is defined twice"):
        derivation.define("x", y)
    with pytest.raises(ValueError, match="q_1 is used before it is defined"):
        derivation.define("z", sympy.Symbol("θ_1"))


def test_an_expanded_polynomial_is_collected_back_into_the_books_form():
    px = symbolic_arm(UR).transform(0, 6)[0, 3]
    assert plain(written(compact(sympy.expand(px)))) == "c₁ (a₂ c₂ + a₃ c₂₃ + d₅ s₂₃₄ − d₆ c₂₃₄ s₅) + s₁ (d₄ + d₆ c₅)"
    assert compact(x - x) == 0


def test_a_long_sum_is_abbreviated_in_parts():
    long = k * sympy.expand((x + y + k + sign) ** 5)
    derivation = Derivation(symbolic_arm(UR), INPUTS)
    short = derivation.abbreviate(long)
    derivation.define("e", short)
    assert size(long) > 100 > 12 > size(short)
    assert derivation.program().evaluate(VALUES)["e"] == pytest.approx(1.3 * 0.6**5)
