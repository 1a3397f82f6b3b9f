"""The functions of an exported program, as commented paragraphs of statements in no particular language."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from robokin_gui.formats.export.derivation.code.widening import widened
from robokin_gui.formats.export.derivation.request import Request
from robokin_gui.formulas.expression import Expression, Name, Number, names_in
from robokin_gui.formulas.inverse import closed_form
from robokin_gui.formulas.inverse.record import (
    ANGLE_TOLERANCE,
    Alternatives,
    ClosedForm,
    Condition,
    Failure,
    Statement,
    is_shorthand,
)
from robokin_gui.formulas.names import PI
from robokin_gui.formulas.printing import plain
from robokin_gui.formulas.program import Definition, MatrixFormula
from robokin_gui.formulas.time_limit import TooCostly
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh_derivation import pose_error, squared_table
from robokin_gui.kinematics.method import model_for, why_not
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import IDENTITY, invert

# In arm sizes and radians.
_ARITHMETIC = 1e-13  # a table that is nearer than this to the arm differs from it by floating point alone
_REACHED = 1e-7  # beside a singularity, a closed form keeps about half of its digits
_ROUNDING_MARGIN = 4  # how many times its rounding an arm may miss where its ideal is singular
_SAME = 1e-5, 1e-3  # the least and the most by which two postures may differ, and still be one

_POSE_PLACES = {f"r_{row + 1}{column + 1}": (row, column) for row in range(3) for column in range(3)} | {
    f"p_{axis}": (row, 3) for row, axis in enumerate("xyz")
}


class Paragraph(NamedTuple):
    comments: tuple[str, ...]
    statements: tuple[Statement, ...]


@dataclass(frozen=True, eq=False)
class MatrixRoutine:
    """From the joints to the entries of a matrix."""

    joints: dict[str, int]  # those that it reads, with their places in q
    constants: tuple[Definition, ...]
    paragraphs: tuple[Paragraph, ...]
    entries: tuple[tuple[Expression, ...], ...]  # each a name that the paragraphs define, or a number


@dataclass(frozen=True, eq=False)
class SolverRoutine:
    """From a target, and a sign for each fork, to the joints q₁ to qₙ."""

    given: str  # the comment on its inputs
    frames: dict[str, tuple[str, str]]  # matrices to compute first, each as the product of two others
    inputs: dict[str, str]  # each symbol, and how it is read from those, `T` and `present`, in Python and C alike
    signs: tuple[str, ...]
    constants: tuple[Definition, ...]
    paragraphs: tuple[Paragraph, ...]
    reads: frozenset[str]  # every name that its statements use


@dataclass(frozen=True, eq=False)
class Inverse:
    for_pose: SolverRoutine
    for_position: SolverRoutine | None  # for an arm whose joints are used up by the position
    matrices: dict[str, Array]  # the constant ones that the solvers' frames use
    is_rounded: bool  # whether the formulas are those of a slightly different, ideal arm
    tolerance: float  # by which a solution may miss, in arm sizes and radians
    same: float  # radians or metres by which two postures may differ, and still be one

    @property
    def solvers(self) -> tuple[SolverRoutine, ...]:
        return (self.for_pose, self.for_position) if self.for_position else (self.for_pose,)


@dataclass(frozen=True, eq=False)
class Routines:
    robot: Robot
    is_tabled: bool  # whether `fk` and `jacobian` are in the symbols of the DH table, or else in the exact links
    fk: MatrixRoutine
    jacobian: MatrixRoutine
    inverse: Inverse | str  # or the sentence on why there is none

    @property
    def constants(self) -> tuple[Definition, ...]:
        """Those that the functions share. Where two give one name different values, the first function's counts."""
        solvers = () if isinstance(self.inverse, str) else self.inverse.solvers
        shared: dict[str, Definition] = {}
        for constants in (self.fk.constants, self.jacobian.constants, *(solver.constants for solver in solvers)):
            shared = {constant.name: constant for constant in constants} | shared
        return tuple(sorted(shared.values(), key=lambda constant: (len(constant.name), constant.name)))

    def own_constants(self, routine: MatrixRoutine | SolverRoutine) -> tuple[Definition, ...]:
        """Those of a function that differ from the shared ones."""
        shared = {constant.name: constant.expression for constant in self.constants}
        return tuple(constant for constant in routine.constants if constant.expression != shared[constant.name])


def routines_for(request: Request) -> Routines:
    robot = request.robot
    is_tabled = pose_error(robot.chain, squared_table(robot)) < _ARITHMETIC
    pose, jacobian = request.derive(partial(_matrix_formulas, is_tabled=is_tabled))
    inverse: Inverse | str
    if reason := why_not("algebraic", robot):
        inverse = f"There is no ik. The algebraic method does not apply here: {reason}."
    else:
        try:
            inverse = request.derive(_inverse)
        except TooCostly:
            inverse = "There is no ik, since its derivation took too long."
    return Routines(
        robot,
        is_tabled,
        _matrix_routine(pose, "The rotation and the position of the tool"),
        _matrix_routine(jacobian, "Rows 1 to 3 are the linear velocity, and rows 4 to 6 the angular velocity"),
        inverse,
    )


def _matrix_formulas(robot: Robot, is_tabled: bool) -> tuple[MatrixFormula, MatrixFormula]:
    from robokin_gui.formulas.arm import BASE, exact_arm, symbolic_arm
    from robokin_gui.formulas.forward import pose_formula
    from robokin_gui.formulas.jacobian.matrix import matrix_formula

    arm = symbolic_arm(robot) if is_tabled else exact_arm(robot)
    return pose_formula(arm, BASE, arm.tool_frame), matrix_formula(arm, "base")


def _matrix_routine(formula: MatrixFormula, entries_comment: str) -> MatrixRoutine:
    entries = [entry for row in formula.entries for entry in row]
    program = formula.program.needed_for(entry.name for entry in entries)
    constants, variables, trigonometric, terms = [], [], [], []
    for definition in program.definitions:
        if definition in entries:
            continue
        if isinstance(definition.expression, Number):
            constants.append(definition)
        elif is_shorthand(definition):
            trigonometric.append(definition)
        elif not program.inputs.keys().isdisjoint(names_in(definition.expression)):
            variables.append(definition)
        else:
            terms.append(definition)
    groups = {
        "The value of each axis, from the joints": variables,
        "Cosines and sines": sorted(trigonometric, key=lambda definition: definition.name[1:] + definition.name[0]),
        "Named terms": terms,
        entries_comment: [entry for entry in entries if any(names_in(entry.expression))],
    }
    read = _names_read(program.definitions)
    return MatrixRoutine(
        joints={name: place for place, name in enumerate(program.inputs) if name in read},
        constants=tuple(constants),
        paragraphs=tuple(Paragraph((comment,), tuple(group)) for comment, group in groups.items() if group),
        entries=tuple(tuple(map(_name_or_number, row)) for row in formula.entries),
    )


def _name_or_number(entry: Definition) -> Expression:
    return Name(entry.name) if any(names_in(entry.expression)) else entry.expression


def _inverse(robot: Robot) -> Inverse:
    model = model_for("algebraic", robot)
    for_pose = closed_form(model, "algebraic", takes_pose=True)
    forms = [for_pose, closed_form(model, "algebraic", takes_pose=False)] if for_pose.places_tool_point else [for_pose]
    difference = pose_error(robot.chain, for_pose.table)
    is_rounded = difference >= _ARITHMETIC
    rounding = _ROUNDING_MARGIN * max(difference, robot.chain.deviation) if is_rounded else 0
    tolerance = float(f"{_REACHED + rounding:.1e}")
    solvers = [
        _solver_routine(widened(form, rounding, robot.chain.size) if is_rounded else form, robot.chain)
        for form in forms
    ]
    factors = {factor for solver in solvers for pair in solver.frames.values() for factor in pair}
    matrices = {"INVERSE_BASE": invert(for_pose.table.base), "INVERSE_TOOL": invert(for_pose.table.tool)}
    return Inverse(
        for_pose=solvers[0],
        for_position=solvers[1] if len(solvers) > 1 else None,
        matrices={name: matrix for name, matrix in matrices.items() if name in factors},
        is_rounded=is_rounded,
        tolerance=tolerance,
        # A rounding splits a double root, as of a straight elbow, by about its square root.
        same=float(f"{np.clip(4 * np.sqrt(rounding), *_SAME):.0e}"),
    )


def _solver_routine(form: ClosedForm, chain: Chain) -> SolverRoutine:
    needed = {f"q_{joint + 1}" for joint in range(chain.joint_count)}
    paragraphs = []
    for number, step in reversed(list(enumerate(form.steps, start=1))):
        if statements := _pruned(step.statements, needed):
            equations = (f"  {plain(equation.left)} = {plain(equation.right)}" for equation in step.equations)
            comments = (f"Step {number}. {step.title}" * (number > 1), step.note, *equations)
            paragraphs.append(Paragraph(tuple(filter(None, comments)), statements))
    derived = [constant for constant in form.constants if not isinstance(constant.expression, Number)]
    if statements := _pruned(derived, needed):
        paragraphs.append(Paragraph(("Cosines and sines of the fixed angles",), statements))
    paragraphs.reverse()
    reads = _names_read(statement for paragraph in paragraphs for statement in paragraph.statements)
    frames, inputs = _target_inputs(form, [name for name in form.target if name in reads])
    inputs |= {name: _present_value(form, chain, row) for name, row in form.present.items() if name in reads}
    return SolverRoutine(
        given=f"Step 1. {form.steps[0].title}",
        frames=frames,
        inputs=inputs,
        signs=tuple(fork.sign for fork in form.forks),
        constants=tuple(constant for constant in form.constants if constant.name in reads and constant not in derived),
        paragraphs=tuple(paragraphs),
        reads=frozenset(reads),
    )


def _target_inputs(form: ClosedForm, names: Sequence[str]) -> tuple[dict[str, tuple[str, str]], dict[str, str]]:
    """The products that take the base and the tool off the target, and the entry that each name is."""
    frames = {}
    tool = last = "T"
    if not np.array_equal(form.table.base, IDENTITY):
        frames["tool_frame"] = "INVERSE_BASE", "T"
        tool = last = "tool_frame"
    from_tool = [name for name in names if form.places_tool_point and name.startswith("p")]
    if len(from_tool) < len(names) and not np.array_equal(form.table.tool, IDENTITY):
        frames["last_frame"] = tool, "INVERSE_TOOL"
        last = "last_frame"
    return frames, {
        name: "{}[{}][{}]".format(tool if name in from_tool else last, *_POSE_PLACES[name]) for name in names
    }


def _present_value(form: ClosedForm, chain: Chain, row: int) -> str:
    """A row's θ or d at the joint values `present`."""
    offset = float((form.table.d if form.table.prismatic[row] else form.table.theta)[row])
    terms = [f"{weight!r} * present[{joint}]" for joint, weight in enumerate(chain.coupling[row].tolist()) if weight]
    total = " + ".join([*terms, repr(offset)] if offset else terms)
    return f" {total}".replace("+ -", "- ").replace(" 1.0 * ", " ").replace("-1.0 * ", "-").strip()


def _pruned(statements: Sequence[Statement], needed: set[str]) -> tuple[Statement, ...]:
    """Without the definitions that only serve a drawing. The names that the rest read are added to `needed`."""
    kept: list[Statement] = []
    for statement in reversed(statements):
        if isinstance(statement, Alternatives):
            later = set(needed)
            cases = tuple(replace(case, definitions=_needed(case.definitions, later)) for case in statement.cases)
            statement = Alternatives(cases, _needed(statement.usual, later))
            if not statement.usual:
                continue
        elif isinstance(statement, Definition) and statement.name not in needed:
            continue
        needed |= _names_read([statement])
        kept.append(statement)
    return tuple(reversed(kept))


def _needed(definitions: Sequence[Definition], later: set[str]) -> tuple[Definition, ...]:
    return tuple(statement for statement in _pruned(definitions, set(later)) if isinstance(statement, Definition))


def _names_read(statements: Iterable[Statement]) -> set[str]:
    def in_condition(condition: Condition) -> Iterator[str]:
        yield from names_in(condition.smaller)
        yield from names_in(condition.larger)

    names: set[str] = set()
    for statement in statements:
        if isinstance(statement, Definition):
            names.update(names_in(statement.expression))
        elif isinstance(statement, Failure):
            names.update(in_condition(statement.condition))
        else:
            names |= _names_read(statement.usual)
            for case in statement.cases:
                names.update(in_condition(case.condition), _names_read(case.definitions))
    return names


def constant_remark(constant: Definition) -> str:
    """An angle in degrees, to stand beside its radians."""
    if not (constant.kind.is_angle and isinstance(constant.expression, Number)) or constant.name in (
        PI,
        ANGLE_TOLERANCE,
    ):
        return ""
    return f"{np.degrees(constant.expression.value):.6g}°"
