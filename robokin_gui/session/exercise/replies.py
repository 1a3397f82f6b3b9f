"""Reading an answer, having it judged, and putting the verdict into words."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from robokin_gui.formats.exercise.cells import AnswerError, Quantity, filled_rows, read_numbers
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.exercise import checks
from robokin_gui.kinematics.exercise.checks import Mark
from robokin_gui.kinematics.exercise.problem import Problem
from robokin_gui.kinematics.manipulability import singularity
from robokin_gui.session.exercise.attempt import Answer, Attempt, Reply
from robokin_gui.session.exercise.table_reply import amounts, listed, table_reply
from robokin_gui.session.names import short_names
from robokin_gui.session.units import Units

_CARRY_DIGITS = "Keep more digits while you calculate, and round only at the end."


def reply_to(attempt: Attempt, answer: Answer, q: Array, units: Units) -> Reply:
    """`q` is where the arm has been driven. An answer that cannot be read gets a reply too, which names the cell."""
    problem = attempt.problem
    ask = problem.question.ask
    if problem.is_driven:
        return _drive_reply(problem, q, units)
    try:
        if ask == "table":
            reply = table_reply(problem, answer, units, gives_value=attempt.asked is None)
        else:
            reply = _pose_reply(problem, answer) if ask == "pose" else _solutions_reply(problem, answer, units)
    except AnswerError as error:
        sentence = f"Row {error.row + 1}, column {error.column + 1}: {error}."
        reply = Reply(False, (sentence,), blamed=frozenset({(error.row, error.column)}))
    return replace(reply, answer=answer)


def _pose_reply(problem: Problem, answer: Answer) -> Reply:
    quantities: list[Quantity] = ["length"] if problem.position_only else ["ratio", "ratio", "ratio", "length"]
    verdict = checks.check_pose(problem, read_numbers(answer.cells, quantities, answer.units, range(3)))
    is_wrong = verdict.is_wrong
    if not is_wrong.any():
        return Reply(True, ("Right.",))
    sentences = []
    if coordinates := [axis for axis, wrong in zip("xyz", is_wrong[:, -1], strict=True) if wrong]:
        sentences.append(f"The position is wrong in {listed(coordinates)}.")
    else:
        sentences.append("The position is right.")
    if verdict.is_transposed:
        sentences.append("The rotation is transposed: each column must be one of the tool's axes, in the base frame.")
    elif count := int(is_wrong[:, :-1].sum()):
        sentences.append(f"The rotation is wrong in {count} of its 9 entries, which are marked.")
    elif not problem.position_only:
        sentences.append("The rotation is right.")
    if verdict.is_close:
        sentences += ["It is close, but not as exact as it must be.", _CARRY_DIGITS]
    return Reply(
        False, tuple(sentences), blamed=frozenset((row, column) for row, column in np.argwhere(is_wrong).tolist())
    )


def _solutions_reply(problem: Problem, answer: Answer, units: Units) -> Reply:
    rows = filled_rows(answer.cells)
    if not rows:
        raise AnswerError("there is no solution yet; write one in each row", 0, 0)
    quantities: list[Quantity] = ["length" if prismatic else "angle" for prismatic in problem.robot.chain.prismatic]
    typed = read_numbers(answer.cells, quantities, answer.units, rows)
    verdicts = dict(zip(rows, checks.check_solutions(problem, typed), strict=True))
    right = {row: verdict.branch for row, verdict in verdicts.items() if verdict.mark is Mark.RIGHT and verdict.branch}
    missing = len(problem.branches) - len(right)
    sentences = []
    if missing == 0 and len(right) == len(rows):
        few = {1: "Right: that is the only solution.", 2: "Right: you have both solutions."}
        sentences.append(few.get(len(right), f"Right: you have all {len(right)} solutions."))
    else:
        sentences.append(_right_rows(right))
        sentences.append(
            {0: "None is missing.", 1: "One solution is missing."}.get(missing, f"{missing} solutions are missing.")
        )
    for row, verdict in verdicts.items():
        family = verdict.branch and verdict.branch.family
        if verdict.first is not None and family:
            sentences.append(f"Row {row + 1} is on the same continuum as row {rows[verdict.first] + 1}.")
        elif verdict.first is not None:
            sentences.append(f"Row {row + 1} is the same posture as row {rows[verdict.first] + 1}.")
        elif family:
            sentences.append(f"Row {row + 1} stands for a continuum, in which {family.description}.")
        elif verdict.mark is Mark.CLOSE:
            sentences.append(f"Row {row + 1} is close to a solution, but not as exact as it must be.")
        elif verdict.mark is Mark.WRONG:
            sentences.append(f"Row {row + 1} misses the target by {amounts(verdict.miss, units)}.")
    if any(verdict.mark is Mark.CLOSE for verdict in verdicts.values()):
        sentences.append(_CARRY_DIGITS)
    blamed = frozenset((row, column) for row in rows if row not in right for column in range(len(quantities)))
    postures = tuple(typed.values[rows.index(row)] for row in right)
    return Reply(missing == 0 and not blamed, tuple(sentences), blamed=blamed, right_postures=postures)


def _right_rows(rows: Iterable[int]) -> str:
    numbers = [str(row + 1) for row in rows]
    if not numbers:
        return "No row is right yet."
    return f"Row {numbers[0]} is right." if len(numbers) == 1 else f"Rows {listed(numbers)} are right."


def _drive_reply(problem: Problem, q: Array, units: Units) -> Reply:
    chain = problem.robot.chain
    part = problem.question.singularity
    if part is None:
        is_there = checks.is_on_target(problem, q)
        found = f"The tool is {amounts(checks.tool_miss(problem, q), units)} from the target."
        found = "The tool is on the target." if is_there else found
    elif is_there := checks.is_at_singularity(problem, q):
        found = f"The arm is at its {part} singularity."
    elif near := singularity(chain, q, problem.takes_position):
        found = f"The arm is near its {part} singularity, but not yet at it."
        found = found if near.kind == part else f"The nearest singularity is the {near.kind}'s, not the {part}'s."
    else:
        found = "The arm is at no singularity."
    names = short_names(problem.robot.joint_names)
    past = [f"{names[joint]} is past its limit." for joint in np.flatnonzero(chain.excess(q))]
    is_right = is_there and not past
    return Reply(is_right, ("Right.", found) if is_right else (found, *past))
