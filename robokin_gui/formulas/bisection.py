"""The bisection's steps in the symbols of the arm's own table: from a guess at θ₄ to f(θ₄), and on to θ₅ and θ₆.

The search itself runs on `kinematics.method.curves`, which has the same steps for every sign of the twists.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from sympy import Function, Integer, sin, sqrt, symbols

from robokin_gui.formulas.algebra import Expr, Matrix, Symbol, compact
from robokin_gui.formulas.arm import SymbolicArm
from robokin_gui.formulas.derivation import Derivation
from robokin_gui.formulas.expression import Number
from robokin_gui.formulas.names import POSE_NAMES
from robokin_gui.formulas.program import ANGLE, LENGTH, NUMBER, Definition, Program
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method.curves import SIGNS, Curves
from robokin_gui.kinematics.method.model import Model
from robokin_gui.kinematics.method.offset_wrist import offset_wrist_arm
from robokin_gui.kinematics.transforms import wrap

atan2 = Function("atan2")  # sympy's own would split atan2(0, g) into cases

_POSE_INPUTS = {name: LENGTH if name.startswith("p") else NUMBER for row in POSE_NAMES for name in row}
_INPUTS = _POSE_INPUTS | {"θ_4": ANGLE, "±_waist": NUMBER, "±_elbow": NUMBER}


class GuessStep(NamedTuple):
    title: str
    remark: str
    definitions: tuple[Definition, ...]


@dataclass(frozen=True, eq=False)
class BisectionFormulas:
    program: Program
    steps: tuple[GuessStep, ...]

    def values(self, curves: Curves, curve: int, theta4: float, reference: Array) -> dict[str, float]:
        """Every symbol at one guess. Each θ is given in the turn that is nearest to the angles `reference` (6,)."""
        # At a singularity, rounding can make a root imaginary or turn the waist, so the search's choices are taken.
        guess = curves.at(theta4, curve)
        settled = {name: 0.0 for name, root in (("K", guess.K), ("S", guess.S)) if root == 0}
        if curves.is_waist_free and np.isfinite(guess.theta1):
            settled["θ_1"] = float(guess.theta1)
        values = self._with(settled).evaluate([*curves.last_frame[:3].ravel(), theta4, *SIGNS[curve]])
        for name, angle in zip(("θ_1", "θ_2", "θ_3", "θ_5", "θ_6"), reference[[0, 1, 2, 4, 5]], strict=True):
            values[name] = angle + float(wrap(values[name] - angle))
        return values

    def _with(self, settled: Mapping[str, float]) -> Program:
        if not settled:
            return self.program
        definitions = (
            replace(definition, expression=Number(settled[definition.name]))
            if definition.name in settled
            else definition
            for definition in self.program.definitions
        )
        return Program(self.program.inputs, tuple(definitions))


def derive_bisection(model: Model) -> BisectionFormulas:
    arm = SymbolicArm(offset_wrist_arm(model).table, model.chain)
    derivation = Derivation(arm, _INPUTS)
    define = derivation.define
    steps = []

    def close_step(title: str, remark: str, *defined: Expr) -> None:
        steps.append(GuessStep(title, remark, tuple(derivation[symbol] for symbol in defined)))

    def define_vector(stem: str, vector: Matrix) -> Matrix:
        return Matrix([define(f"{stem}_{axis}", entry) for axis, entry in zip("xyz", vector, strict=True)])

    waist_sign, elbow_sign = symbols("±_waist ±_elbow")
    sin_alpha1 = sin(arm.alpha[0])
    cos_alpha2, _ = arm.cos_sin(arm.alpha[1])
    sin_alpha5 = sin(arm.alpha[4])
    a1, a2, *_ = arm.a
    target = Matrix([[Symbol(name) for name in row] for row in POSE_NAMES])
    wrist = target * arm.transform(6, 5).xreplace(_at_zero(arm, arm.theta[5]))  # frame 5, turned by θ₆
    x_6, y_6, axis_6, origin = (wrist.col(column) for column in range(4))

    W = define_vector("W", origin)
    remark = "W is where axes 5 and 6 meet. r and p are the target's entries, without the base and tool transforms."
    if model.table.modified and (model.table.a[0] or model.table.alpha[0]):
        remark += " a₀ and α₀ count as part of the base."
    close_step("Step back to the wrist point", remark, *W)

    # With θ₂ = θ₃ = 0, W's coordinates in frame 1 are those of the forearm, and of the upper arm along x.
    straight = _at_zero(arm, arm.theta[1], arm.theta[2], arm.theta[1] + cos_alpha2 * arm.theta[2])
    along, across, beside = (entry.xreplace(straight).expand() for entry in arm.transform(1, 5)[:3, 3])
    e = define("e", -sin_alpha1 * beside, LENGTH)
    g = define("g", along - a2, LENGTH)
    remark = "W lies e beside the plane of the upper arm, and g along x₃ from the elbow."
    close_step("A guess at θ₄ fixes the forearm", remark, e, g)

    K = define("K", waist_sign * sqrt(W[0] ** 2 + W[1] ** 2 - e**2))
    theta1 = define("θ_1", atan2(W[1], W[0]) - atan2(e, K))
    close_step("The waist: the first ±", "Within that plane, W is K from axis 1.", K, theta1)

    x = define("x", K - a1)
    y = define("y", sin_alpha1 * (W[2] - arm.d[0]))
    C = define("C", (x**2 + y**2 + a2**2 - g**2 - across**2) / (2 * a2))
    S = define("S", elbow_sign * sqrt(x**2 + y**2 - C**2))
    theta2 = define("θ_2", atan2(y, x) + atan2(S, C))
    c2, s2 = arm.cos_sin(theta2)
    theta3 = define("θ_3", cos_alpha2 * (atan2(y - a2 * s2, x - a2 * c2) - atan2(across, g) - theta2))
    remark = "From the shoulder, W is at (x, y): C along the upper arm and S across it."
    close_step("The elbow: the second ±", remark, x, y, C, S, theta2, theta3)

    frame_4 = arm.transform(0, 4)
    axis_5 = define_vector("k", frame_4[:3, 2])
    f = define("f", axis_5.dot(axis_6))
    remark = "k is the direction of axis 5, and f is the cosine of its angle with the target's axis 6."
    close_step("Are axes 5 and 6 at right angles?", remark, *axis_5, f)

    u = define("u", sin_alpha5 * frame_4[:3, 0].dot(axis_6))
    v = define("v", -sin_alpha5 * frame_4[:3, 1].dot(axis_6))
    theta5 = define("θ_5", atan2(u, v))
    m = define("m", compact(sin_alpha5 * axis_5.dot(x_6)))
    n = define("n", compact(sin_alpha5 * axis_5.dot(y_6)))
    theta6 = define("θ_6", atan2(m, n))
    remark = "Where f is zero, u and v are s₅ and c₅, and m and n are s₆ and c₆. Elsewhere they give the best fit."
    close_step("The rest of the rotation", remark, u, v, theta5, m, n, theta6)
    return BisectionFormulas(derivation.program(), tuple(steps))


def _at_zero(arm: SymbolicArm, *angles: Expr) -> dict[Expr, Expr]:
    """The values of these angles' cosines and sines, if all of them are zero."""
    return {
        symbol: Integer(value) for angle in angles for symbol, value in zip(arm.cos_sin(angle), (1, 0), strict=True)
    }
