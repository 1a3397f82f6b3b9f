"""The handout's inverse kinematics: the closed form worked for the example's target, or why there is none."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from robokin_gui.formats.export.derivation.handout.blocks import Cell, Formula, Table
from robokin_gui.formats.export.derivation.handout.writer import MOST_COLUMNS, Writer
from robokin_gui.formats.export.derivation.request import Request
from robokin_gui.formulas.expression import Name
from robokin_gui.formulas.inverse import ClosedForm, Working, closed_form, work
from robokin_gui.formulas.inverse.evaluation import Path
from robokin_gui.formulas.inverse.record import (
    ANGLE_TOLERANCE,
    LENGTH_TOLERANCE,
    Alternatives,
    Failure,
    Step,
    is_shorthand,
)
from robokin_gui.formulas.program import ANGLE, LENGTH, Definition, Kind
from robokin_gui.kinematics import ik
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.ik.result import Branch
from robokin_gui.kinematics.ik.tolerances import DISTINCT
from robokin_gui.kinematics.method import model_for, why_not
from robokin_gui.kinematics.method.curves import Curves
from robokin_gui.kinematics.method.model import Model
from robokin_gui.kinematics.method.verification import posture_gap
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import IDENTITY, wrap

if TYPE_CHECKING:
    from robokin_gui.formulas.bisection import BisectionFormulas


def write_inverse(writer: Writer, request: Request) -> None:
    robot = request.robot
    target = request.target
    if target.ndim == 2:
        writer.say("The example's target is the pose")
        writer.pose_numbers("T_target", target)
    else:
        writer.say(f"The example's target is the position ({', '.join(writer.quantity(LENGTH, x) for x in target)}).")

    reason = why_not("algebraic", robot)
    if reason is None:
        _write_closed_form(writer, request, model_for("algebraic", robot))
        return
    writer.say(f"The algebraic method does not apply here: {reason}.")
    result = ik.solve(robot.chain, target, request.q)
    if result.branches and target.ndim == 2 and why_not("bisection", robot) is None:
        _write_bisection(writer, request, result.branches[0].q)
    writer.heading("The branches, from the complete solver")
    writer.say(result.reason or "")
    if result.locked:
        writer.say("The arm has redundant joints, which are locked at one value in all of these branches.")
    _write_branches(writer, result.branches)


def _write_closed_form(writer: Writer, request: Request, model: Model) -> None:
    form = request.derive(lambda _: closed_form(model, "algebraic", takes_pose=request.target.ndim == 2))
    working = work(form, model, request.target, request.q)
    branches = ik.solve(model.chain, request.target, request.q).branches
    followed = _nearest_path(model, working, request.q)
    path = working.paths[followed]
    _, q = _as_listed(model, working.solutions[followed], branches, request.q)
    joints = _joint_symbols(model, q) if path.failed_step is None else {}
    signs = [" ".join(path) for path in product("+−", repeat=len(form.forks))]
    if form.forks:
        writer.say(
            "Each ± is a fork, and each choice of signs is a path that may end in a branch. "
            f"The numbers beside the steps are those of the path {signs[followed]}."
        )
    for index, step in enumerate(form.steps):
        writer.heading(f"Step {index + 1}. {step.title}")
        _write_step(writer, step, path, joints)
        if index == 0:
            _write_givens(writer, form, path)
        if path.failed_step == index:
            writer.say(f"The example's path ends here. {path.failure}")
    _write_paths(writer, request, model, working, branches, signs)


def _nearest_path(model: Model, working: Working, q: Array) -> int:
    """The one that ends nearest to the example's posture, or else the one that gets furthest."""
    gaps = posture_gap(model.chain, working.solutions, q)
    if np.isnan(gaps).all():
        return int(np.argmax([path.failed_step or 0 for path in working.paths]))
    return int(np.nanargmin(gaps))


def _as_listed(model: Model, q: Array, branches: Sequence[Branch], present: Array) -> tuple[Branch | None, Array]:
    """The branch that a solution is, and the solution with that branch's whole turns."""
    branch = next((branch for branch in branches if posture_gap(model.chain, q, branch.q) < DISTINCT), None)
    turns = branch.q if branch else present
    return branch, turns + model.chain.difference(q, turns)


def _joint_symbols(model: Model, q: Array) -> dict[str, float]:
    """The joints and the table's variables. A formula gives them only up to whole turns."""
    variables = zip(model.table.prismatic, model.variables(q), strict=True)
    values = {f"{'d' if is_prismatic else 'θ'}_{row}": value for row, (is_prismatic, value) in enumerate(variables, 1)}
    return values | {f"q_{joint}": value for joint, value in enumerate(q, 1)}


def _write_givens(writer: Writer, form: ClosedForm, path: Path) -> None:
    if not (np.array_equal(form.table.base, IDENTITY) and np.array_equal(form.table.tool, IDENTITY)):
        target = {name: writer.quantity(kind, path.value(name)) for name, kind in form.target.items()}
        writer.list_values("The example has", target)
    dimensions = {each.name: writer.constant(each.kind, path.value(each.name)) for each in form.dimensions}
    writer.list_values("The arm has", dimensions)
    tolerances = {
        each.name: writer.constant(Kind(each.kind.length_power), float(f"{path.value(each.name):.0e}"))
        for each in form.constants
        if each.name in (LENGTH_TOLERANCE, ANGLE_TOLERANCE)
    }
    writer.list_values("The tests allow for rounding by", tolerances)
    writer.say("hypot(x, y) is √(x² + y²). A joint marked “now” has the value from before the move.")


def _write_step(writer: Writer, step: Step, path: Path, joints: Mapping[str, float]) -> None:
    applied = path.definitions(step)

    def value(definition: Definition) -> float:
        given = path.value(definition.name)
        if not definition.kind.is_angle:
            return given
        turns = joints.get(definition.name, 0.0)
        return turns + float(wrap(given - turns))

    def define(definitions: Sequence[Definition], is_aside: bool = False) -> None:
        shown = [definition for definition in definitions if not is_shorthand(definition)]
        writer.define(shown, {each.name: value(each) for each in shown if each in applied}, is_aside)

    writer.say(step.note)
    writer.blocks += [Formula(equation) for equation in step.equations]
    if step.equations and step.statements:
        writer.say("This gives:")
    for statement in step.statements:
        if isinstance(statement, Failure):
            writer.say("If ", statement.condition, f", the path ends. {statement.reason}", is_aside=True)
        elif isinstance(statement, Alternatives):
            define(statement.usual)
            for case in statement.cases:
                writer.say("But if ", case.condition, f", take the following. {case.remark}", is_aside=True)
                define(case.definitions, is_aside=True)
        else:
            define([statement])


def _write_paths(
    writer: Writer, request: Request, model: Model, working: Working, branches: Sequence[Branch], signs: Sequence[str]
) -> None:
    count = len(request.q)
    rows = []
    for path, q, its_signs in zip(working.paths, working.solutions, signs, strict=True):
        if path.failed_step is not None:
            rows.append((its_signs, *["–"] * count, f"none: see step {path.failed_step + 1}"))
            continue
        branch, listed = _as_listed(model, q, branches, request.q)
        rows.append((its_signs, *_joint_cells(writer, listed), _branch_name(branch) if branch else "singular"))
    writer.heading("The branches")
    head = ("Path", *_joint_head(count), "Branch")
    writer.blocks.append(Table(head, tuple(rows), word_column=count + 1))
    _explain_star(writer, branches)
    for step, failure in dict.fromkeys((path.failed_step, path.failure) for path in working.paths):
        if step is not None:
            writer.say(f"Step {step + 1}: {failure}")
    for remark in dict.fromkeys(case.remark for path in working.paths for case in path.cases):
        writer.say(f"The example meets a special case. {remark}")


def _derive_bisection(model: Model, _: Robot) -> "BisectionFormulas":
    from robokin_gui.formulas.bisection import derive_bisection

    return derive_bisection(model)


def _write_bisection(writer: Writer, request: Request, solution: Array) -> None:
    model = model_for("bisection", request.robot)
    formulas = request.derive(partial(_derive_bisection, model))
    curves = Curves(model, request.target, solution)
    (theta4,), (curve,) = curves.locate(solution[None])
    values = formulas.values(curves, curve, theta4, model.variables(solution))
    writer.say(
        "Its last two axes meet, though, so the problem comes down to one equation f(θ₄) = 0, whose roots can be "
        "found by bisection. The two ± give four curves f. "
        f"The numbers are those of the root θ₄ = {writer.quantity(ANGLE, theta4)}."
    )
    for number, step in enumerate(formulas.steps, start=1):
        writer.heading(f"Step {number}. {step.title}")
        writer.say(step.remark)
        writer.define(step.definitions, values)


def _write_branches(writer: Writer, branches: Sequence[Branch]) -> None:
    if not branches:
        return
    rows = [_joint_cells(writer, branch.q) for branch in branches]
    head = _joint_head(len(rows[0]))
    for first in range(0, len(head), MOST_COLUMNS):
        columns = slice(first, first + MOST_COLUMNS)
        cells = tuple((*row[columns], _branch_name(branch)) for row, branch in zip(rows, branches, strict=True))
        writer.blocks.append(Table((*head[columns], "Branch"), cells, word_column=len(head[columns])))
    _explain_star(writer, branches)


def _explain_star(writer: Writer, branches: Sequence[Branch]) -> None:
    if not all(branch.within_limits for branch in branches):
        writer.say("* This branch is outside the joint limits.")


def _joint_head(count: int) -> list[Cell]:
    return [Name(f"q_{joint + 1}") for joint in range(count)]


def _joint_cells(writer: Writer, q: Array) -> list[str]:
    return [writer.quantity(writer.joint_kind(joint), value) for joint, value in enumerate(q)]


def _branch_name(branch: Branch) -> str:
    return branch.label if branch.within_limits else f"{branch.label} *"
