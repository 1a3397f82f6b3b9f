"""Finds what may be DH tables among a file's values, by their shape and their names."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from robokin_gui.formats.tables.code import toolbox
from robokin_gui.formats.tables.code.bounds import Budget
from robokin_gui.formats.tables.code.draft import Draft
from robokin_gui.formats.tables.code.frames import add_named_frame, is_frame_name, may_be_a_frame, product_of
from robokin_gui.formats.tables.code.names import is_joint_vector, numbered, qualifier, speaks_of_dh
from robokin_gui.formats.tables.code.products import PRODUCT, is_link_transform
from robokin_gui.formats.tables.code.toolbox_tables import arm_draft
from robokin_gui.formats.tables.code.values import (
    Array,
    Record,
    Term,
    Text,
    Unknown,
    Value,
    is_scalar,
    is_vector,
    number_of,
    rows_of,
    symbol_term,
    text_of,
)
from robokin_gui.formats.tables.headings import read_heading
from robokin_gui.formats.tables.notation import spaced_words
from robokin_gui.kinematics.chain import MAX_JOINTS

_POSTURE_WORDS = "home|init|start|goal|target|desired|current"
_POSTURE = re.compile(rf"{_POSTURE_WORDS}|zero|test|(?<!link )(?<!twist )angle(?!s? offset)")
_SETTING = re.compile(r"unit|convention|dh|modif|craig|notation|type|degree|radian|descr|comment|note")
_WIDEST_MATRIX = 24
_MOST_DRAFTS = 200
_MOST_ROWS = 2 * MAX_JOINTS  # enough to see that there are too many
_MOST_KEYS = 60


class Search:
    """Each value is visited once, so a table that several names share is found once."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._found = 0
        self._visited: set[Array | Record] = set()

    def drafts(self, value: Value, name: str, around: Mapping[str, Value], depth: int = 0) -> Iterator[Draft]:
        """`around` holds the values beside this one and beside its parents."""
        self._budget.spend(value.line, depth)
        if not isinstance(value, Array | Record) or value in self._visited or self._found >= _MOST_DRAFTS:
            return
        self._visited.add(value)
        if isinstance(value, Record):
            if value.maker in (toolbox.ARM, toolbox.LINK, PRODUCT):
                return
            around = {key: item for key, item in around.items() if is_scalar(item)} | value.fields
            children = list(value.fields.items())
            drafts = [*self._keyed_rows(value, name), *_column_arrays(value, name), *_numbered_values(value, name)]
        else:
            children = [("", item) for item in value.items]
            drafts = list(self._rows(value.items, [], name, value.line, around))
        # A list of rows comes before the loose values that it was made from.
        for key, child in children if isinstance(value, Record) or not drafts else ():
            path = name if key.startswith("<") else f"{name} {key}".strip()
            yield from self.drafts(child, path, around, depth + 1)
        for draft in drafts:
            self._found += 1
            draft.suspect(value.doubt)
            yield _with_surroundings(draft, around)

    def _keyed_rows(self, record: Record, name: str) -> Iterator[Draft]:
        """Rows under keys, as in `shoulder: {a: …}`, or in variables, as in `L1 = Link(…)`."""
        groups: dict[str, dict[str, Value]] = defaultdict(dict)
        for key, item in record.fields.items():
            stem = numbered(key)
            if isinstance(item, Record) and item.maker == PRODUCT:  # T02 = T01 * T12 is no row
                continue
            if isinstance(item, Record) and toolbox.is_link(item):
                groups[toolbox.LINK][key] = item
            elif isinstance(item, Record) and not item.maker and _is_row(_flat(item)):
                groups["{}"][key] = item
            elif stem and isinstance(item, Array | Record):
                groups[stem[0]][key] = item
            elif is_vector(item) and not record.maker and speaks_of_dh(name) and _is_label(key):
                groups["[]"][key] = item
        for stem_of_rows in {stem[0] for key in groups["{}"] if (stem := numbered(key))}:
            groups["{}"] |= groups.pop(stem_of_rows, {})  # a joint of the series that lacks its parameters
        for group in groups.values():
            if len(group) < 2:
                continue
            keys = list(group)
            stems = [numbered(key) for key in keys]
            is_series = all(stems) and len({stem[0] for stem in stems if stem}) == 1 and keys[0][0] != "<"
            if is_series:
                keys.sort(key=lambda key: numbered(key) or ("", 0))
            items = [group[key] for key in keys]
            labels = [] if any(isinstance(item, Record) and item.maker for item in items) else keys
            counts = sorted(stem[1] for stem in stems if stem and is_series)
            steps = {later - earlier for earlier, later in pairwise(counts)}
            for draft in self._rows(items, labels, f"{name} {keys[0]}".strip(), items[0].line, record.fields):
                if steps - {1, 11}:  # T01, T12, T23 count in elevens
                    draft.doubt = (draft.line, f"a row between {keys[0]} and {keys[-1]} is missing or cannot be read")
                yield draft

    def _rows(
        self, items: list[Value], labels: list[str], name: str, line: int, around: Mapping[str, Value]
    ) -> Iterator[Draft]:
        items = items[:_MOST_ROWS]
        labels = labels[:_MOST_ROWS]
        for item in items:
            self._budget.spend(item.line)
        arrays = [item for item in items if isinstance(item, Array)]
        if any(map(toolbox.is_link, items)):
            arm = Record(line, {"links": Array(line, items)})
            yield arm_draft(arm, name, self._budget, limits_in_rows=True)
        elif any(isinstance(item, Record) for item in items):
            yield from _records(items, labels, name, line)
        elif arrays and _is_matrix(arrays) and 2 * len(arrays) > len(items):
            draft = _matrix(arrays, name, line, around)
            draft.suspect(*(item.doubt if isinstance(item, Array) else item.line for item in items))
            yield draft


def product_draft(product: Record, link_lines: set[int]) -> Draft | None:
    """The rows of a product of link transforms; None if it has only one. `link_lines` are those of all in the file."""
    factors = list(product.fields.values())
    positions = [index for index, factor in enumerate(factors) if is_link_transform(factor)]
    if len(positions) < 2:
        return None
    draft = next(_records(factors[positions[0] : positions[-1] + 1], [], "", factors[positions[0]].line), None)
    if draft is None:
        return None
    draft.base = product_of(factors[: positions[0]], "base", draft)
    draft.tool = product_of(factors[positions[-1] + 1 :], "tool", draft)
    draft.may_lack_rows = not link_lines <= {factor.line for factor in factors}
    return draft


def _is_label(key: str) -> bool:
    """Whether a key may be a joint's name, since it is no column's."""
    return read_heading(key).role in ("", "label") and not re.search("col|order|head|field", key)


def _is_row(fields: Mapping[str, Value]) -> bool:
    roles = {read_heading(key).dh_role for key, value in fields.items() if is_scalar(value)}
    return len(roles & {"a", "d", "alpha"}) >= 2


def _names_parameters(keys: list[str]) -> bool:
    roles = {read_heading(key).dh_role for key in keys}
    return "alpha" in roles and bool(roles & {"a", "d"})


def _flat(record: Record) -> dict[str, Value]:
    """A record's scalars and pairs of limits, also those one level down, as in `limits: {min: …}`."""
    fields: dict[str, Value] = {}
    for key, value in record.fields.items():
        if isinstance(value, Record):
            is_label = speaks_of_dh(key) or key in ("params", "parameters", "kinematics", "link", "joint")
            prefix = "" if is_label and "mdh" not in key.lower() else f"{key} "
            fields |= {prefix + inner: item for inner, item in value.fields.items() if is_scalar(item)}
        elif is_scalar(value) or (isinstance(value, Array) and read_heading(key).role == "range"):
            fields[key] = value
    return fields


def _records(items: list[Value], labels: list[str], name: str, line: int) -> Iterator[Draft]:
    """Rows that name their parameters. One that a row leaves out is zero."""
    rows: list[tuple[str, Value, dict[str, Value]]] = []
    for label, item in zip(labels or [""] * len(items), items, strict=True):
        match item:
            case Record(fields=fields) if len(fields) == 1 and isinstance(inner := next(iter(fields.values())), Record):
                rows.append((min(fields), inner, _flat(inner)))  # a list of `- shoulder: {…}`
            case _:
                rows.append((label, item, _flat(item) if isinstance(item, Record) else {}))
    keys = list(dict.fromkeys(key for *_, fields in rows for key in fields))
    if len(keys) > _MOST_KEYS:
        keys = [key for key in keys if read_heading(key).role not in ("", "other")][:_MOST_KEYS]
    roles = {read_heading(key).dh_role for key in keys}
    if not (_names_parameters(keys) or (speaks_of_dh(name) and {"a", "d"} <= roles)):
        return
    draft = Draft(name, line, keys, [])
    angles = [key for key in keys if read_heading(key).dh_role == "theta" or read_heading(key).role == "offset"]
    for key in [key for key in angles if re.search(_POSTURE_WORDS, key.lower()) and "off" not in key.lower()]:
        if len(angles) > 1:
            keys.remove(key)
            draft.notes.append(f"{key} was taken as a posture, and left out.")
    if all(label for label, *_ in rows) and not any(read_heading(key).role == "name" for key in keys):
        names = [label for label, *_ in rows]
        if len(set(names)) == len(names):
            keys.insert(0, "name")
            rows = [(label, item, {"name": Text(item.line, label), **fields}) for label, item, fields in rows]
    has_offset = any(read_heading(key).role == "offset" for key in keys)
    keys += [role for role in ("a", "d", "alpha") if role not in roles and not (role == "d" and has_offset)]
    listed = [fields for *_, fields in rows if _has_parameters(fields)]
    omits_zeros = any(sum(read_heading(key).dh_role in ("a", "d", "alpha") for key in row) < 2 for row in listed)
    for index, (_, item, fields) in enumerate(rows):
        is_joint = _has_parameters(fields) or (omits_zeros and any(read_heading(key).role == "type" for key in fields))
        is_numbered = any(numbered(text_of(value)) for key, value in fields.items() if key == "name")
        if not isinstance(item, Record):
            draft.suspect(item.line)
        elif is_joint:
            draft.suspect(item.doubt)
            draft.rows.append([fields.get(key) or _absent(key, fields, rows, item.line) for key in keys])
        elif index in (0, len(rows) - 1) and not is_numbered:  # a base or a gripper may be listed with the joints
            draft.notes.append(f"The entry in line {item.line} has no DH parameters, and was left out.")
        else:
            draft.doubt = (item.line, "this entry has no DH parameters, though others of its list have")
    yield draft


def _has_parameters(fields: Mapping[str, Value]) -> bool:
    return any(read_heading(key).dh_role for key in fields)


def _absent(key: str, fields: Mapping[str, Value], rows: list[tuple[str, Value, dict[str, Value]]], line: int) -> Value:
    """Zero, unless the row has a number under an unknown key, which may be this one misspelt."""
    heading = read_heading(key)
    if not (heading.dh_role or heading.role == "offset"):
        return Text(line, "")
    strays = [other for other, value in fields.items() if not read_heading(other).role and number_of(value)]
    is_misspelt = any(not any(key in row and other in row for *_, row in rows) for other in strays)
    return Unknown(line) if is_misspelt else Term(line)


def _is_in_radians(value: Value) -> bool:
    return isinstance(value, Term) and value.pi_power == 1 and value.constant != 0


def _is_twist(value: Value) -> bool:
    """Whether it is an angle in radians or a right angle in degrees, which no rotation matrix holds."""
    return _is_in_radians(value) or _written_number(value) in (90, -90)


def _written_number(value: Value) -> float | None:
    """Bracketed lists in plain text keep their numbers as text."""
    text = text_of(value)
    return float(text) if re.fullmatch(r"-?[0-9]+\.?[0-9]*", text) else number_of(value)


def _is_matrix(rows: list[Array]) -> bool:
    """False for a homogeneous transform."""
    is_transform = len(rows) == 4 and list(map(_written_number, rows[-1].items)) == [0, 0, 0, 1]
    is_flat = all(is_scalar(item) or is_vector(item) for row in rows for item in row.items)
    wide_enough = 3 <= len(rows[0].items) <= _WIDEST_MATRIX and sum(map(is_scalar, rows[0].items)) >= 3
    has_twist = any(_is_twist(item) for row in rows for item in row.items[:3])
    return is_flat and wide_enough and (has_twist or not is_transform)


def _matrix(rows: list[Array], name: str, line: int, around: Mapping[str, Value]) -> Draft:
    """Its header may be its first row, or a list of words beside it."""
    draft = Draft(name, line, [], [row.items for row in rows])
    lists = [value for value in around.values() if isinstance(value, Array) and is_vector(value)]
    for words in (rows[0], *lists):
        texts = [text_of(item) for item in words.items]
        is_numbered = any(re.search(r"\d", re.sub("[in] ?- ?1", "", text)) for text in texts)
        if len(texts) == len(rows[0].items) and _names_parameters(texts) and not is_numbered:
            draft.header = texts
            draft.rows = draft.rows[words is rows[0] :]
            break
    return draft


def _column_arrays(record: Record, name: str) -> Iterator[Draft]:
    """An array for each parameter: `a = […]`, `alpha = […]`, `d = […]`."""
    groups: dict[str, dict[str, tuple[str, Array]]] = defaultdict(dict)
    for key, value in record.fields.items():
        if isinstance(value, Array) and is_vector(value) and (role := read_heading(key).role):
            if read_heading(key).dh_role and not _is_posture(key, value):
                groups[qualifier(key)][role] = (key, value)  # `alpha` replaces the `alpha_deg` that it is made from
            elif role == "offset":
                groups[qualifier(key)][key] = (key, value)
    for group in groups.values():
        if "alpha" not in group and {"a", "l"} <= set(group) and any(map(_is_in_radians, group["a"][1].items)):
            group["alpha"] = ("alpha", group.pop("a")[1])  # `a` for α, beside `l` for the lengths
        columns = dict(group.values())
        if "alpha" not in group or len(columns) < 3:
            continue
        count = len(group["alpha"][1].items)
        draft = Draft(name, min(array.line for array in columns.values()), [], [])
        for key, array in columns.items():
            draft.suspect(array.doubt)
            if len(array.items) == count:
                draft.header.append(key)
            elif read_heading(key).role in ("a", "d", "theta", "offset"):
                draft.doubt = (array.line, f"{key} has {len(array.items)} values, but {group['alpha'][0]} has {count}")
        draft.rows = [[columns[key].items[index] for key in draft.header] for index in range(count)]
        yield draft


def _is_posture(key: str, array: Array) -> bool:
    """Numbers under a name such as `q` or `theta_home` are joint values, and no part of the table."""
    is_theta = read_heading(key).dh_role == "theta"
    is_named_so = is_joint_vector(key) or _POSTURE.search(spaced_words(key)) is not None
    return is_theta and is_named_so and all(number_of(item) is not None for item in array.items)


def _numbered_values(record: Record, name: str) -> Iterator[Draft]:
    """A value for each cell: `alpha0`, `a0`, `d1`, `q1` and so on. α0 before d1 is the index i−1 of modified DH."""
    series: dict[str, dict[int, Value]] = defaultdict(dict)
    for key, value in record.fields.items():
        if is_scalar(value) and (stem := numbered(key)) and not read_heading(stem[0]).loose:
            series[read_heading(stem[0]).role][stem[1]] = value
    roles = ["alpha", "a" if "a" in series else "r", "d", "theta" if "theta" in series else "q", "offset"]
    columns = {role: dict(sorted(series[role].items())) for role in roles if series[role]}
    count = len(series["d"])
    if count < 2 or not set(roles[:3]) <= set(columns):
        return
    first_joint = min(columns["d"])
    for column in (columns[role] for role in roles[:2]):
        if len(column) == count + 1 and min(column) < first_joint and number_of(column[max(column)]) == 0:
            del column[max(column)]  # the unused a and α of the last frame
    if "q" in columns and not record.maker:  # substitutions for sympy leave out the variables that stay as they are
        variables = {joint: symbol_term(d.line, f"q{joint}") for joint, d in columns["d"].items()}
        columns["q"] = variables | columns["q"]
    if any(list(column) != list(range(min(column), min(column) + count)) for column in columns.values()):
        return
    is_modified = min(columns["alpha"]) == min(columns["d"]) - 1
    header = [f"{role}(i-1)" if is_modified and role in roles[:2] else role for role in columns]
    rows = [list(row) for row in zip(*(column.values() for column in columns.values()), strict=True)]
    yield Draft(name, min(item.line for item in rows[0]), header, rows)


def _with_surroundings(draft: Draft, around: Mapping[str, Value]) -> Draft:
    for key, value in around.items():
        words = spaced_words(key)
        if draft.modified is None and may_be_a_frame(key, value):
            draft.possible_frames[key] = value
        if isinstance(value, Text) and words in ("name", "robot", "robot name", "model", "manipulator"):
            draft.title = draft.title or value.text
        if isinstance(value, Text) and (_SETTING.search(words) or key.isidentifier()):
            draft.remarks.append(f"{key}: {value.text}")
        elif isinstance(value, Term) and not value.symbols and (_SETTING.search(words) or _is_used(key, draft)):
            draft.remarks.append(f"{key}: {value.constant:.15g}")
        elif isinstance(value, Record) and "unit" in words:
            draft.remarks += [f"{key} {inner}: {text_of(item)}" for inner, item in value.fields.items()]
        elif isinstance(value, Record) and read_heading(key).role == "range":
            draft.neighbours |= {f"{key} {inner}": item for inner, item in value.fields.items() if is_vector(item)}
            draft.neighbours[key] = Array(value.line, [item for item in value.fields.values() if is_vector(item)])
        elif is_frame_name(key) and draft.modified is None and _is_a_frame(value):
            add_named_frame(draft, key, value)
        elif isinstance(value, Array) and (is_vector(value) or rows_of(value)):
            draft.neighbours[key] = value
    return draft


def add_from_other_scopes(drafts: Sequence[Draft], scopes: Sequence[Record]) -> None:
    """If the code has a single table, its joint types may be in any function, and its base and tool in the module."""
    if len({draft.line for draft in drafts}) != 1:
        return
    for draft in [draft for draft in drafts if draft.modified is None]:
        for scope in scopes:
            for key, value in scope.fields.items():
                if is_vector(value) and read_heading(key).role == "type":
                    draft.neighbours.setdefault(key, value)
                elif may_be_a_frame(key, value):
                    draft.possible_frames.setdefault(key, value)
        for key, value in scopes[0].fields.items():
            if is_frame_name(key) and _is_a_frame(value) and key not in draft.frame_names:
                add_named_frame(draft, key, value)


def _is_a_frame(value: Value) -> bool:
    """False for a row of the table that is called "base" or "tool"."""
    return not (isinstance(value, Record) and _is_row(_flat(value)))


def _is_used(name: str, draft: Draft) -> bool:
    """Whether a cell of text, as YAML has them, uses this name."""
    return any(name in text_of(item) for row in draft.rows for item in row) and read_heading(name).role != "type"
