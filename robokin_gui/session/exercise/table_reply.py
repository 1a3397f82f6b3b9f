"""The reply to a DH table."""

from collections.abc import Sequence
from dataclasses import replace

from robokin_gui.formats.exercise.table_cells import read_table
from robokin_gui.kinematics.exercise.problem import Problem
from robokin_gui.kinematics.exercise.table_check import Slip, TableVerdict, check_table
from robokin_gui.kinematics.exercise.table_fit import IS_LENGTH, THETA, A, D, TypedTable
from robokin_gui.kinematics.ik.result import Tolerance
from robokin_gui.session.exercise.attempt import Answer, Reply
from robokin_gui.session.units import Units

_SYMBOLS = ("θ", "d", "a", "α")
_CELL_SLIPS = {
    Slip.ANGLE_UNIT: "Row {row}: {symbol} seems to be in the wrong unit. Check degrees against radians.",
    Slip.LENGTH_UNIT: "Row {row}: {symbol} seems to be in the wrong unit. Check metres against millimetres.",
    Slip.TWIST_SIGN: "Row {row}: α seems to have the wrong sign. It turns one z into the next, right-handed about x.",
    Slip.A_FOR_D: "Row {row}: a and d seem to be swapped. a runs along x, between two axes, and d runs along z.",
    Slip.JOINT_OFFSET: "Row {row}: {symbol} is missing an offset. At zero, your arm does not stand as drawn.",
    Slip.LINK_OFFSET: "Row {row}: an offset is missing. With these frames, {symbol} is not zero.",
    Slip.SIGN: "Row {row}: {symbol} seems to have the wrong sign.",
    Slip.VALUE: "Row {row}: {symbol} does not fit the arm.",
    Slip.SEVERAL: "Row {row} is the first that disagrees, and no change of one cell puts it right.",
}


def table_reply(problem: Problem, answer: Answer, units: Units, gives_value: bool) -> Reply:
    """With `gives_value`, the reply also says what a wrong cell should hold."""
    chain = problem.robot.chain
    table = read_table(answer.cells, answer.modified, chain, answer.units)
    verdict = check_table(chain, table, problem.question.to_tool)
    if verdict.slip is None:
        return Reply(True, _praise(verdict, units))
    sentences = _diagnosis(verdict, table, chain.axis_count)
    if gives_value and verdict.wanted is not None and verdict.column is not None:
        unit = units.joint(bool(IS_LENGTH[verdict.column]))
        sentences.append(f"{unit.text(verdict.wanted)} would fit there.")
    if verdict.has_more:
        sentences.append("There is another slip after that one.")
    blamed = frozenset((verdict.row, column) for column in _blamed_columns(verdict))
    return Reply(False, tuple(sentences), blamed=blamed, wrong_table=replace(table.rows, base=verdict.base))


def listed(words: Sequence[str]) -> str:
    """
    >>> listed(["x", "y", "z"]), listed(["x"])
    ('x, y and z', 'x')
    """
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def amounts(gap: Tolerance, units: Units) -> str:
    """Such as "20 mm and 5°"."""
    parts = zip((units.length, units.angle), gap, strict=True)
    return listed([unit.text(amount) for unit, amount in parts if unit.is_noticeable(amount)]) or "very little"


def _praise(verdict: TableVerdict, units: Units) -> tuple[str, ...]:
    """A slip can leave a valid table of other frames, so whatever differs from the drawn arm is named."""
    names = [f"q{axis + 1}" for axis in verdict.reversed_axes]
    sentences = ["Right, but not in the senses that are drawn." if names else "Right: this table describes the arm."]
    if len(names) == 1:
        sentences.append(f"Your {names[0]} runs against the arm's joint, so its values have the opposite sign.")
    elif names:
        sentences.append(f"Your {listed(names)} run against the arm's joints, so their values have the opposite sign.")
    if verdict.reversing_cell:
        row, column = verdict.reversing_cell
        sentences.append(f"If you did not mean that, check the sign of {_SYMBOLS[column]} in row {row + 1}.")
    if any(verdict.base_gap):
        gap = amounts(verdict.base_gap, units)
        sentences.append(f"Your frame 0 is {gap} from the base frame, so the base needs a transform of its own.")
    if units.length.is_noticeable(verdict.tool_gap):
        gap = units.length.text(verdict.tool_gap)
        sentences.append(f"Your last frame is {gap} from the tool point, so the tool needs a transform of its own.")
    return tuple(sentences)


def _diagnosis(verdict: TableVerdict, table: TypedTable, axis_count: int) -> list[str]:
    slip = verdict.slip
    row = verdict.row + 1
    assert slip is not None
    if slip is Slip.ROW_COUNT:
        return [
            f"The table needs a row for each joint: the arm has {axis_count}, and the table {len(table.prismatic)}."
        ]
    if slip is Slip.JOINT_TYPE:
        if table.prismatic[verdict.row]:
            return [f"Row {row}: this joint is revolute, so its variable belongs under θ."]
        return [f"Row {row}: this joint is prismatic, so its variable belongs under d."]
    first = f"Row {row} is the first that disagrees."
    if slip is Slip.CONVENTION:
        declared, other = ("modified", "standard") if table.modified else ("standard", "modified")
        return [first, f"The table is right in the other convention: as {other} DH, not as {declared} DH."]
    if slip is Slip.ANGLE_UNIT and verdict.column is None:
        return [first, "The angles are right in the other unit. Check degrees against radians."]
    if slip is Slip.LENGTH_UNIT and verdict.column is None:
        return [first, "The lengths are right in another unit. Check them against the columns' headings."]
    symbol = "" if verdict.column is None else _SYMBOLS[verdict.column]
    if verdict.matched == axis_count:
        effect = "All axes lie right, but the table does not end at the tool point."
    else:
        effect = f"Axis {verdict.matched + 1} is the first that is out of place."
    return [_CELL_SLIPS[slip].format(row=row, symbol=symbol), effect]


def _blamed_columns(verdict: TableVerdict) -> Sequence[int]:
    if verdict.column is not None:
        return (verdict.column,)
    if verdict.slip is Slip.ROW_COUNT:
        return ()
    return (A, D) if verdict.slip is Slip.A_FOR_D else (THETA, D) if verdict.slip is Slip.JOINT_TYPE else range(4)
