"""A question in words and numbers: what is asked, what is given, the form of the answer, hints and the solution."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robokin_gui.formats.exercise.cells import BareUnits, Cells
from robokin_gui.formats.exercise.table_cells import table_cells
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.dh_derivation import dh_table, in_convention
from robokin_gui.kinematics.exercise.checks import SINGULAR_WITHIN, asked_pose, reach_tolerance
from robokin_gui.kinematics.exercise.problem import Problem
from robokin_gui.kinematics.exercise.table_check import axis_senses
from robokin_gui.kinematics.transforms import IDENTITY
from robokin_gui.session.exercise.attempt import Attempt
from robokin_gui.session.units import PLAIN, Unit, Units

_EXTRA_DECIMALS = 2  # beyond a panel's, so that an exact calculation from the given numbers is right
_AXES = ("x", "y", "z")

_HINTS = {
    "table": (
        "Draw the z axes first, one along each joint. Each x lies on the common normal of two neighbouring z axes.",
        "a and α are the distance and the angle from one z axis to the next, along and about x. "
        "d and θ are those from one x axis to the next, along and about z.",
        "An angle is positive by the right-hand rule. Where two x axes are not parallel as drawn, θ has an offset.",
    ),
    "pose": (
        "Put each joint's value into its row, and write the row as a 4×4 matrix.",
        "A standard row is Rz(θ) Tz(d) Tx(a) Rx(α). A modified row is Rx(α) Tx(a) Rz(θ) Tz(d).",
        "Multiply from the base to the tool, each new matrix on the right. Keep more digits than you will give.",
    ),
    "solutions": (
        "Look for a part of the target that few joints change, such as a distance, or the place of a wrist's centre.",
        "Each square root, and each angle found from its cosine alone, has two signs. Follow both.",
        "Use atan2, which keeps the quadrant, and check each solution by forward kinematics.",
    ),
    "reach": (
        "Work outwards from the base: the first joints carry the tool to its place, and the last ones turn it.",
        "If a joint runs into its limit, try another branch, such as the other elbow.",
    ),
    "shoulder": ("Find a posture in which the first joint cannot move the wrist centre in any new direction.",),
    "elbow": ("Find a posture in which the arm can reach no farther, or fold no tighter.",),
    "wrist": ("Find a posture in which two of the wrist's joints turn the tool alike.",),
}
_SINGULAR_SOLUTIONS = {
    "shoulder": "Here the first joint adds no motion that the others cannot give, so the Jacobian loses rank.",
    "elbow": "Here the elbow can take the arm no farther out or in, so the Jacobian loses rank.",
    "wrist": "Here the wrist's axes lie in one plane, so the Jacobian loses rank.",
}


class Listing(NamedTuple):
    """A small table of numbers."""

    title: str
    columns: tuple[str, ...]  # their headings
    rows: tuple[str, ...]
    cells: Cells


def bare_units(units: Units) -> BareUnits:
    return BareUnits(units.length_name, units.angle_name)


def task(attempt: Attempt, units: Units) -> str:
    problem = attempt.problem
    question = problem.question
    if attempt.asked is None:
        return "Paste or type your DH table, with the offsets that give this arm's zero. Any valid frames will do."
    if question.ask == "table":
        ending = "End at the tool point, with one more row if you need it." if question.to_tool else ""
        return f"Write this arm's DH table. It is drawn with every joint at zero, so give any offsets. {ending}".strip()
    if question.ask == "pose":
        if problem.position_only:
            return "Give the tool's position in the base frame, for these joint values."
        return "Give the tool's pose in the base frame, for these joint values."
    if question.ask == "solutions":
        return "Find all the solutions for this target, whether or not they are within the joints' limits."
    if question.ask == "singularity":
        within = units.angle.text(SINGULAR_WITHIN)
        return f"Drive the arm into its {question.singularity} singularity, to {within} and within its limits."
    distance, angle = reach_tolerance(problem)
    if problem.takes_position:
        return f"Drive the tool to within {units.length.text(distance)} of the target, with no joint past a limit."
    return (
        f"Drive the tool to within {units.length.text(distance)} and {units.angle.text(angle)} of the target, "
        "with no joint past a limit."
    )


def givens(attempt: Attempt, units: Units) -> list[Listing]:
    problem = attempt.problem
    ask = problem.question.ask
    if ask == "table":
        return [_axes(problem, units)] if attempt.asked else []
    if ask == "singularity":
        return []
    target = _pose("Target", problem.target, problem.takes_position, units)
    if ask == "reach":
        return [target]
    if ask == "solutions":
        return [target, *arm_listings(problem, units)]
    return [_postures("Joint values", problem, [problem.q], units, ("",)), *arm_listings(problem, units)]


def blank_answer(problem: Problem, units: Units, modified: bool) -> Listing | None:
    """The headings and the empty cells. None if the arm is driven instead."""
    ask = problem.question.ask
    if ask == "table":
        count = problem.robot.chain.axis_count
        form = Listing("Your table", _table_columns(units, modified), (*_counted(count), "Tool"), ())
    elif ask == "pose":
        form = _pose("Your answer", IDENTITY, problem.position_only, units)
    elif ask == "solutions":
        form = _postures("Your solutions", problem, [], units, _counted(1))
    else:
        return None
    return form._replace(cells=(("",) * len(form.columns),) * len(form.rows))


def hints(problem: Problem) -> tuple[str, ...]:
    question = problem.question
    return (*question.hints, *_HINTS[question.singularity or question.ask])


def solution(problem: Problem, units: Units, modified: bool) -> tuple[Listing, str]:
    """A right answer, and a remark on it."""
    ask = problem.question.ask
    if ask == "table":
        table = in_convention(dh_table(problem.robot), modified)
        shown = bare_units(units)
        cells = table_cells(table, axis_senses(problem.robot.chain), shown, shown, problem.question.to_tool)
        rows = (*_counted(len(table)), "Tool")[: len(cells)]
        return Listing(
            "Solution", _table_columns(units, modified), rows, cells
        ), "Other frames give other right tables."
    if ask == "pose":
        return _pose("Solution", asked_pose(problem), problem.position_only, units), ""
    if ask == "solutions":
        postures = [branch.q for branch in problem.branches]
        families = dict.fromkeys(branch.family.description for branch in problem.branches if branch.family)
        remark = " ".join(f"There is a continuum, in which {description}." for description in families)
        return _postures("Solution", problem, postures, units, _counted(len(postures)), 1), remark
    assert problem.goal is not None
    part = problem.question.singularity
    remark = _SINGULAR_SOLUTIONS[part] if part else "The arm now stands at this solution."
    return _postures("Solution", problem, [problem.goal], units, ("",), 0), remark


def _axes(problem: Problem, units: Units) -> Listing:
    """The numbers behind the picture, which would leave a slanted axis to be guessed."""
    chain = problem.robot.chain
    *axes, tool = chain.frames(problem.start)[1:]
    cells = [
        (
            "prismatic" if is_prismatic else "revolute",
            _vector(frame[:3, 3], units.length),
            _direction(sense * frame[:3, 2]),
        )
        for frame, sense, is_prismatic in zip(axes, axis_senses(chain), chain.axis_prismatic, strict=True)
    ]
    cells.append(("", _vector(tool[:3, 3], units.length), ""))
    rows = (*(f"J{number}" for number in _counted(len(axes))), "Tool")
    return Listing("The axes, in the base frame", ("", f"through ({units.length.symbol})", "along"), rows, tuple(cells))


def arm_listings(problem: Problem, units: Units) -> list[Listing]:
    """The DH table, with the base and the tool where they are not its first and last frames."""
    chain = problem.robot.chain
    table = dh_table(problem.robot)
    shown = bare_units(units)
    variables = [_combination(factors) for factors in chain.coupling]
    cells = table_cells(replace(table, tool=IDENTITY), np.ones(len(table)), shown, shown)
    cells = tuple(
        tuple(text.replace(f"q{row + 1}", variables[row]) for text in texts) for row, texts in enumerate(cells)
    )
    title = "Modified DH table" if table.modified else "Standard DH table"
    listings = [Listing(title, _table_columns(units, table.modified), _counted(len(table)), cells)]
    for name, frame in (("Frame 0, in the base frame", table.base), ("The tool, in the last frame", table.tool)):
        if not np.allclose(frame, IDENTITY, rtol=0, atol=1e-12):
            listings.append(_pose(name, frame, np.allclose(frame[:3, :3], np.eye(3), rtol=0, atol=1e-12), units))
    return listings


def _combination(factors: Array) -> str:
    """
    >>> _combination(np.array([0, -1, 0.5]))
    '−q2 + 0.5 q3'
    """
    terms = [
        f"{'−' if factor < 0 else '+'} {'' if abs(factor) == 1 else f'{abs(factor):g} '}q{number}"
        for number, factor in enumerate(factors, 1)
        if factor
    ]
    text = " ".join(terms)
    return f"−{text[2:]}" if text.startswith("−") else text[2:] or "0"


def _pose(title: str, pose: Array, position_only: bool, units: Units) -> Listing:
    columns = ("x axis", "y axis", "z axis", f"position ({units.length.symbol})")
    cells = [(*(_number(entry, PLAIN) for entry in row[:3]), _number(row[3], units.length)) for row in pose[:3]]
    first = 3 if position_only else 0
    return Listing(title, columns[first:], _AXES, tuple(row[first:] for row in cells))


def _postures(
    title: str,
    problem: Problem,
    postures: list[Array],
    units: Units,
    rows: tuple[str, ...],
    extra_decimals: int = _EXTRA_DECIMALS,
) -> Listing:
    joint_units = [units.joint(prismatic) for prismatic in problem.robot.chain.prismatic]
    columns = tuple(f"q{number} ({unit.symbol})" for number, unit in enumerate(joint_units, 1))
    cells = tuple(
        tuple(_number(value, unit, extra_decimals) for value, unit in zip(q, joint_units, strict=True))
        for q in postures
    )
    return Listing(title, columns, rows, cells)


def _table_columns(units: Units, modified: bool) -> tuple[str, ...]:
    index = "ᵢ₋₁" if modified else "ᵢ"
    angle = units.angle.symbol
    length = units.length.symbol
    return f"θᵢ ({angle})", f"dᵢ ({length})", f"a{index} ({length})", f"α{index} ({angle})"


def _counted(count: int) -> tuple[str, ...]:
    return tuple(str(number) for number in range(1, count + 1))


def _number(value: float, unit: Unit, extra_decimals: int = _EXTRA_DECIMALS) -> str:
    return unit.number(value, extra_decimals).rstrip("0").removesuffix(".")


def _vector(values: Array, unit: Unit) -> str:
    return f"({', '.join(_number(value, unit) for value in values)})"


def _direction(direction: Array) -> str:
    """Such as "−y", where it lies along an axis of the base frame."""
    axis = int(np.abs(direction).argmax())
    if np.abs(np.delete(direction, axis)).max() > 5e-6:
        return _vector(direction, PLAIN)
    return f"{'+' if direction[axis] > 0 else '−'}{_AXES[axis]}"
