"""The table of an arm that a robotics toolbox builds, with the toolbox's meaning of each argument."""

import ast
from collections.abc import Mapping
from dataclasses import replace
from functools import reduce

import numpy as np

from robokin_gui.formats.tables.code.arithmetic import operate, transposed
from robokin_gui.formats.tables.code.bounds import Budget
from robokin_gui.formats.tables.code.draft import Draft
from robokin_gui.formats.tables.code.poses import as_pose
from robokin_gui.formats.tables.code.toolbox import is_link
from robokin_gui.formats.tables.code.values import (
    Array,
    Pose,
    Record,
    Term,
    Text,
    Unknown,
    Value,
    number_of,
    rows_of,
    text_of,
)

_HEADER = ("name", "type", "theta", "d", "a", "alpha", "min", "max", "flip")
_ALWAYS_SHOWN = ("type", "theta", "d", "a", "alpha")


def arm_draft(arm: Record, name: str, budget: Budget, limits_in_rows: bool) -> Draft:
    """`limits_in_rows` is MATLAB's layout of an arm's `qlim`, which has a row for each joint."""
    links = arm.fields.get("links")
    items = links.items if isinstance(links, Array) else []
    records = [item for item in items if isinstance(item, Record) and is_link(item)]
    draft = Draft(name, min([arm.line, *(item.line for item in records)]), [], [], modified=False)
    draft.title = text_of(arm.fields.get("name"))
    draft.suspect(links.doubt if isinstance(links, Array) else arm.line, arm.doubt, *(link.doubt for link in records))
    if len(records) < len(items):
        line = next(item.line for item in items if not is_link(item))
        draft.doubt = (line, "a link of the arm is missing, or only running the code would tell it")
    draft.base = _frame(arm, "base", draft)
    draft.tool = _frame(arm, "tool", draft)
    records = _without_end_frames(records, draft)
    rows = []
    for index, link in enumerate(records):
        shared = _arm_wide(arm, index, len(records), limits_in_rows)
        rows.append(_row(link, link.fields | shared, draft, budget))
    conventions = {number_of(link.fields.get("mdh", Term(0))) for link in records}
    if len(conventions) > 1 or None in conventions:
        draft.doubt = draft.doubt or (draft.line, "the links are not all standard DH, nor all modified DH")
    draft.modified = conventions == {1}
    draft.header = [key for key in _HEADER if key in _ALWAYS_SHOWN or any(key in row for row in rows)]
    draft.rows = [[row.get(key, Text(row["a"].line, "")) for key in draft.header] for row in rows]
    return draft


def _frame(arm: Record, key: str, draft: Draft) -> Pose | None:
    value = arm.fields.get(key)
    if value is None or isinstance(value, Text):
        return None
    pose = as_pose(value)
    if pose is None:
        draft.leave_out_frame(key, value.line)
    return pose


def _without_end_frames(links: list[Record], draft: Draft) -> list[Record]:
    """A tree's last bodies may be fixed by a transform instead of DH parameters. They are the tool."""
    links = list(links)
    frames = []
    while links and text_of(links[-1].fields.get("type")) == "fixed" and "transform" in links[-1].fields:
        frames.append(_frame(Record(0, {"tool": links.pop().fields["transform"]}), "tool", draft))
    if frames and all(frames):
        draft.tool = Pose(draft.line, reduce(np.matmul, [frame.matrix for frame in frames[::-1] if frame]))
    for link in links:
        axis = link.fields.get("JointAxis")
        is_about_z = axis is None or (isinstance(axis, Array) and list(map(number_of, axis.items)) == [0, 0, 1])
        if "transform" in link.fields or not is_about_z:
            draft.doubt = (link.line, "this joint is not placed by DH parameters alone; export the tree as URDF")
    return links


def _arm_wide(arm: Record, index: int, count: int, limits_in_rows: bool) -> dict[str, Value]:
    """One link's share of the offsets and limits that are set on the whole arm."""
    shares: dict[str, Value] = {}
    for key in ("offset", "qlim"):
        value = arm.fields.get(key)
        if value is None:
            continue
        if key == "qlim" and rows_of(value) and (len(rows_of(value)) != count or (count == 2 and not limits_in_rows)):
            value = transposed(value)
        fits = isinstance(value, Array) and len(value.items) == count and not value.doubt
        shares[key] = value.items[index] if fits and isinstance(value, Array) else Unknown(value.line, key + " ?")
    return shares


def _row(link: Record, fields: Mapping[str, Value], draft: Draft, budget: Budget) -> dict[str, Value]:
    line = link.line
    kind = _joint_type(fields, line)
    row = {key: fields.get(key, Term(line)) for key in ("theta", "d", "a", "alpha")}
    if "unread" in fields:
        draft.doubt = (line, "only running the code would tell an option of this link")
    moving = {"revolute": "theta", "prismatic": "d"}.get(text_of(kind))
    if moving:  # the toolboxes put the joint's value in the place of this parameter
        if number_of(row[moving]) and isinstance(given := row[moving], Term) and not given.symbols:
            what = "θ of a revolute joint" if moving == "theta" else "d of a prismatic joint"
            draft.notes.append(f"The toolbox ignores {what}, so that in line {given.line} was left out.")
        row[moving] = fields.get("offset", Term(line))
    limits = fields.get("qlim") or fields.get("PositionLimits")
    if isinstance(limits, Array) and len(limits.items) == 2 and None not in map(number_of, limits.items):
        row["min"], row["max"] = sorted(limits.items, key=lambda limit: number_of(limit) or 0)
    elif limits and not isinstance(limits, Text):
        draft.notes.append(f"The limits in line {limits.line} could not be worked out, and were left out.")
    row = {key: value.folded() if isinstance(value, Term) else value for key, value in row.items()}
    for key in ("min", "max") if moving == "d" else ():
        if isinstance(limit := row.get(key), Term):
            row[key] = replace(limit, pi_power=0)
    for key in ("alpha", "theta") if "deg" in fields else ():
        row[key] = operate(ast.Mult(), row[key], Term(line, np.pi / 180, pi_power=1), budget)
    row["type"] = kind
    if number_of(flip := fields.get("flip", Term(line))) != 0:
        row["flip"] = flip
    if text_of(fields.get("name")):
        row["name"] = fields["name"]
    return row


def _joint_type(fields: Mapping[str, Value], line: int) -> Value:
    if "type" in fields:
        return fields["type"]
    letter = text_of(fields.get("jointtype")).upper()
    sigma = {"R": 0.0, "P": 1.0}.get(letter, number_of(fields.get("sigma", Term(line))))
    if sigma not in (0, 1):
        return fields["sigma"] if sigma is not None else Unknown(line)
    return Text(line, "prismatic" if sigma else "revolute")
