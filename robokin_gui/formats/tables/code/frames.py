"""The base and the tool of a table that no toolbox builds: values beside it, or the outer factors of its product."""

import re
from collections.abc import Sequence

import numpy as np

from robokin_gui.formats.tables.code.draft import Draft
from robokin_gui.formats.tables.code.poses import as_pose
from robokin_gui.formats.tables.code.values import (
    Array,
    Pose,
    Record,
    Term,
    Text,
    Value,
    is_scalar,
    number_of,
    rows_of,
    text_of,
)
from robokin_gui.formats.tables.notation import spaced_words
from robokin_gui.kinematics.transforms import IDENTITY, translation

_FRAME = re.compile(
    r"(?P<prefix>[tha] ?)?(?P<end>base|tool|tcp|flange)(?: (?P<suffix>transform|offset|frame|pose|matrix|t))?"
)
_END = re.compile(
    r"\b(?:base|world|mount\w*|pedestal|tool|tcp|flange|eef?|end ?eff\w*|gripper|hand|tip)\b"
    r"|^[tha] ?(?:[bw] ?0|(?:\d|n) ?(?:e|ee|t))$"  # TB_0, T6E
)
_DISPLACEMENT = re.compile(r"\b(?:height|length|len|offset|origin|xyz|translation|[dhlz])\b")
_TARGET = re.compile(r"target|goal|desired|home|start|init|current")


def is_frame_name(name: str) -> bool:
    return _FRAME.fullmatch(spaced_words(name)) is not None


def may_be_a_frame(name: str, value: Value) -> bool:
    """Whether it is a transform such as `TB_0` or `link6_to_ee`, or a displacement such as `base_height`."""
    words = spaced_words(name)
    if not _END.search(words) or _TARGET.search(words):
        return False
    if pose := as_pose(value):
        return not np.array_equal(pose.matrix, IDENTITY)
    if isinstance(value, Record):  # such as {xyz: […], rpy: […]}
        return not value.maker and any(map(_as_translation, value.fields.values())) and not _is_zero(value)
    is_displacement = number_of(value) is not None or _as_translation(value) is not None
    return is_displacement and not _is_zero(value) and _DISPLACEMENT.search(words) is not None


def notes_on_possible_frames(draft: Draft, product: Draft | None) -> list[str]:
    """Names the values that may belong to the arm, but are neither in its table nor its base or tool."""
    used_lines = product.factor_lines if product and (draft.base or draft.tool) else set()
    return [
        f"{name} in line {value.line} may move the arm's base or tool, but was not added to the table."
        for name, value in draft.possible_frames.items()
        if value.line not in used_lines
        and not _is_in_table(name, value, draft)
        and (is_scalar(value) or name not in draft.frame_names)
    ]


def _is_in_table(name: str, value: Value, draft: Draft) -> bool:
    cells = [cell for row in draft.rows for cell in row]
    if any(name in text_of(cell) or (isinstance(cell, Term) and cell.origin == name) for cell in cells):
        return True
    return isinstance(value, Term) and number_of(value) in map(number_of, cells)


def add_named_frame(draft: Draft, name: str, value: Value) -> None:
    """Takes a value such as `T_base` as the base or the tool. One that cannot be worked out stops the reading."""
    words = _FRAME.fullmatch(spaced_words(name))
    if words is None or (isinstance(value, Array) and value.items in draft.rows):
        return
    draft.frame_names.add(name)
    end = "base" if words["end"] == "base" else "tool"
    if is_scalar(value):
        is_transform = words["prefix"] or words["suffix"] in ("transform", "matrix")
        is_computed = isinstance(value, Term) and any(symbol.assigned for symbol in value.symbols)
        if end == "base" and is_transform and is_computed:  # a computed `T_tool` is mostly the forward kinematics
            _refuse(draft, name, value)
        return
    pose = as_pose(value) or _as_translation(value)
    if _is_zero(value) or (pose and np.array_equal(pose.matrix, IDENTITY)):
        return
    earlier = draft.base if end == "base" else draft.tool
    may_be_a_target = words["suffix"] == "pose" or (words["end"] != "tool" and words["suffix"] != "offset")
    if (end == "tool" and may_be_a_target) or (isinstance(value, Record) and value.maker):
        draft.notes.append(f"{name} in line {value.line} is no part of the table, and was left out.")
    elif pose is None or (earlier and not np.array_equal(earlier.matrix, pose.matrix)):
        _refuse(draft, name, value)
    elif not earlier:
        setattr(draft, end, pose)
        draft.notes.append(f"{name} in line {value.line} was taken as the arm's {end}.")


def product_of(factors: Sequence[Value], end: str, draft: Draft) -> Pose | None:
    """The "base" from the factors before a product's link transforms, or the "tool" from those after them."""
    matrix = IDENTITY
    for factor in factors:
        pose = as_pose(factor)
        if pose is None:
            draft.leave_out_frame(end, factor.line)
            return None
        matrix = matrix @ pose.matrix
        draft.factor_lines.add(factor.line)
    return Pose(factors[0].line, matrix) if factors else None


def _refuse(draft: Draft, name: str, value: Value) -> None:
    cause = f"{name} may move the arm's base or tool; write each as one 4×4 matrix of numbers, or remove it"
    draft.doubt = draft.doubt or (value.line, cause)


def _as_translation(value: Value) -> Pose | None:
    items = value.items if isinstance(value, Array) and not value.doubt and not rows_of(value) else []
    lengths = [number for item in items if (number := number_of(item)) is not None and abs(number) < 1e9]
    return Pose(value.line, translation(*lengths)) if len(lengths) == len(items) == 3 else None


def _is_zero(value: Value) -> bool:
    """Whether it holds no number but 0, as `{xyz: [0, 0, 0], link: base}` does."""
    parts = list(value.fields.values()) if isinstance(value, Record) else [value]
    items = [item for part in parts for item in (part.items if isinstance(part, Array) else [part])]
    is_unknown = (isinstance(value, Array) and value.doubt) or (isinstance(value, Record) and value.maker)
    return not is_unknown and all(isinstance(item, Text) or number_of(item) == 0 for item in items)
