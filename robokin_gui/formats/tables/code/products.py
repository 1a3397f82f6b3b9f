"""Products of link transforms, as in `T = dh(q1, …) @ dh(q2, …)`, which tell an arm's rows and their order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from robokin_gui.formats.tables.code.draft import Draft
from robokin_gui.formats.tables.code.poses import as_pose
from robokin_gui.formats.tables.code.values import Record, Term, Value, is_scalar, is_vector, number_of
from robokin_gui.formats.tables.headings import read_heading
from robokin_gui.kinematics.chain import MAX_JOINTS
from robokin_gui.kinematics.transforms import IDENTITY

PRODUCT = "<product>"  # the maker of a record of factors

_GEOMETRY = ("a", "d", "alpha")


def multiplied(left: Value, right: Value) -> Record | None:
    """The product, with its factors kept apart. None if neither holds a link transform."""
    if not any(is_link_transform(factor) for value in (left, right) for factor in factors_of(value)):
        return None
    factors = [factor for value in (left, right) for factor in factors_of(value) if not _is_identity(factor)]
    if len(factors) > 2 * MAX_JOINTS or any(is_vector(value) or number_of(value) for value in (left, right)):
        return None
    return Record(left.line, {f"<{index}>": factor for index, factor in enumerate(factors)}, PRODUCT)


def factors_of(value: Value) -> list[Value]:
    return list(value.fields.values()) if isinstance(value, Record) and value.maker == PRODUCT else [value]


def link_count(product: Record) -> int:
    return sum(map(is_link_transform, product.fields.values()))


def is_link_transform(value: Value) -> bool:
    """Whether it is the result of a call whose arguments are named as DH parameters."""
    if not (isinstance(value, Record) and value.maker.isidentifier()):
        return False
    return {read_heading(key).dh_role for key, item in value.fields.items() if is_scalar(item)}.issuperset(_GEOMETRY)


def _is_identity(value: Value) -> bool:
    pose = as_pose(value)
    return pose is not None and np.array_equal(pose.matrix, IDENTITY)


def as_multiplied(draft: Draft, product: Draft | None) -> Draft:
    """The draft with what the product of its rows adds: their order, a row for the tool, or offsets under θ."""
    if product is None:
        return draft
    own = _columns(draft)
    used = _columns(product)
    is_same_arm = all(_numbers(own, role) == _numbers(used, role) for role in _GEOMETRY)
    if is_same_arm and draft.modified is None:
        draft = replace(draft, base=product.base or draft.base, tool=product.tool or draft.tool)
        draft.notes = [*draft.notes, *product.notes]
    if draft.header == product.header and all(product.rows.count(row) == draft.rows.count(row) for row in draft.rows):
        notes = [*draft.notes, *product.notes]
        draft = replace(draft, base=product.base or draft.base, tool=product.tool or draft.tool)
        return replace(draft, rows=product.rows, notes=notes, doubt=product.doubt or draft.doubt)
    if own.keys() & {"theta", "offset"} or not is_same_arm:
        return draft
    thetas = [theta for theta in used.get("theta", ()) if isinstance(theta, Term) and theta.symbols]
    if len(thetas) != len(draft.rows) or not any(theta.constant or -1 in theta.symbols.values() for theta in thetas):
        return draft
    rows = [[*row, theta] for row, theta in zip(draft.rows, thetas, strict=True)]
    return replace(draft, header=[*draft.header, "theta"], rows=rows)


def _columns(draft: Draft) -> dict[str, Sequence[Value]]:
    """By role."""
    headings = map(read_heading, draft.header)
    columns = zip(*draft.rows, strict=False)
    return {heading.dh_role or heading.role: column for heading, column in zip(headings, columns, strict=False)}


def _numbers(columns: Mapping[str, Sequence[Value]], role: str) -> list[float | None]:
    return list(map(number_of, columns.get(role, ())))
