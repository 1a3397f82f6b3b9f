"""The branch table's content, for the screen and for a spreadsheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.session import sentences
from robokin_gui.session.motion.branch_marks import branch_marks
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row


class Severity(Enum):
    QUIET = auto()
    WARNING = auto()
    VIOLATION = auto()


class Note(NamedTuple):
    severity: Severity
    text: str
    brief: str  # for a narrow column
    joint: str = ""  # the name of the one that is past its limit


@dataclass(frozen=True)
class BranchLine:
    name: str
    q: list[float]
    travel: float  # of the joints, from the present pose
    broken: set[int]  # the joints that are past a limit
    notes: list[Note]  # all that is wrong with the branch, or special about it; the most pressing first


def branch_lines(snapshot: Snapshot, rows: Sequence[Row]) -> list[BranchLine]:
    marks = branch_marks(snapshot)
    lines = _lines(snapshot, [row.branch.label for row in rows], np.array([row.branch.q for row in rows]))
    for row, line in zip(rows, lines, strict=True):
        if mark := marks.get(row.slot):
            line.notes.insert(0, Note(Severity.WARNING, mark, mark))
        if family := row.branch.family:
            line.notes.append(Note(Severity.WARNING, f"{family.kind} singularity", "singular"))
        if fit := sentences.fit(snapshot, row.branch.error):
            line.notes.append(Note(Severity.QUIET, fit, "fits"))
    return lines


def status_wordings(notes: Sequence[Note]) -> list[str]:
    """Ways to give a branch's status in one line, the fullest first."""
    if not notes:
        return ["within limits", "ok"]
    first = notes[0]
    pressing = [note for note in notes if note.severity is not Severity.QUIET]
    if len(pressing) < 2:
        return [first.text, first.brief]
    wordings = ["; ".join(note.text for note in pressing), ", ".join(note.brief for note in pressing)]
    joints = [note.joint for note in pressing if note.severity is Severity.VIOLATION]
    if len(joints) > 1 and first.severity is Severity.VIOLATION:
        return [*wordings, f"{', '.join(joints)} past limits", f"{len(joints)} limits broken"]
    return [*wordings, first.text, first.brief]


def variant_lines(snapshot: Snapshot, row: Row, most: int) -> list[BranchLine]:
    turns = row.branch.turns
    names = [f"turns {index + 1} of {len(turns)}" for index in range(min(most, len(turns)))]
    return _lines(snapshot, names, turns[:most])


def spreadsheet_rows(snapshot: Snapshot) -> list[list[str | float]]:
    """A header and every branch, hidden ones too, in the units on screen."""
    robot, units = snapshot.robot, snapshot.units
    unit_names = [units.length_name if prismatic else units.angle_name for prismatic in robot.chain.prismatic]
    joints = [f"{name} ({unit})" for name, unit in zip(robot.joint_names, unit_names, strict=True)]
    rows: list[list[str | float]] = [["branch", *joints, f"distance ({units.angle_name})", "within limits", "status"]]
    for line in branch_lines(snapshot, snapshot.state.solution.rows):
        values = [value * unit.scale for value, unit in zip(line.q, snapshot.joint_units, strict=True)]
        within, status = "no" if line.broken else "yes", "; ".join(note.text for note in line.notes) or "ok"
        rows.append([line.name, *values, line.travel * units.angle.scale, within, status])
    return rows


def _lines(snapshot: Snapshot, names: list[str], q: Array) -> list[BranchLine]:
    chain = snapshot.robot.chain
    q = q.reshape(len(names), chain.joint_count)
    columns = names, q.tolist(), chain.distance(q, snapshot.state.q).tolist(), chain.excess(q).tolist()
    lines = []
    for name, values, travel, excess in zip(*columns, strict=True):
        broken = {joint: past for joint, past in enumerate(excess) if past}
        notes = [_violation_note(snapshot, joint, past) for joint, past in broken.items()]
        lines.append(BranchLine(name, values, travel, set(broken), notes))
    return lines


def _violation_note(snapshot: Snapshot, joint: int, excess: float) -> Note:
    text, brief = (sentences.violation(snapshot, joint, excess, brief) for brief in (False, True))
    return Note(Severity.VIOLATION, text, brief, snapshot.joint_names[joint])
