"""The calls with which robotics toolboxes build an arm, as records. None of the toolboxes is imported.

Covered are Corke's Robotics Toolbox for MATLAB and for Python, and MathWorks' `rigidBodyTree`.
"""

import re
from collections.abc import Mapping, Sequence

from robokin_gui.formats.tables.code.bounds import MAX_ELEMENTS
from robokin_gui.formats.tables.code.poses import pose_call
from robokin_gui.formats.tables.code.values import (
    Array,
    Record,
    Term,
    Text,
    Unknown,
    Value,
    is_vector,
    rows_of,
    text_of,
)

# The makers of these records. No function in a file can have such a name.
LINK = "<link>"
ARM = "<arm>"

LINK_CALL = re.compile(r"(?:DH)?Link|link|(?:Revolute|Prismatic)(?:M?DH)?")
ARM_CALLS = ("SerialLink", "DHRobot", "robot", "__init__")

_LINK_VECTOR = ("theta", "d", "a", "alpha", "sigma", "offset")
_OLD_LINK_VECTOR = ("alpha", "a", "theta", "d", "sigma", "offset")  # `link`, up to release 8
_TREE_VECTOR = ("a", "alpha", "d", "theta")
_POSITIONAL = {
    "Revolute": ("d", "a", "alpha", "offset", "qlim", "flip"),
    "Prismatic": ("theta", "a", "alpha", "offset", "qlim", "flip"),
    "DHLink": ("d", "alpha", "theta", "a", "sigma", "mdh", "offset", "flip", "qlim"),
}
_FLAGS = {
    r"mod(?:i(?:f(?:i(?:ed?)?)?)?)?|mdh": ("mdh", 1.0),
    r"sta(?:n(?:d(?:ard)?)?)?|std": ("mdh", 0.0),
    r"revolute|r": ("sigma", 0.0),
    r"prismatic|p": ("sigma", 1.0),
    r"flip": ("flip", 1.0),
    r"deg": ("deg", 1.0),
    r"sym|nofast|fast": ("", 0.0),
}


def toolbox_call(name: str, line: int, arguments: Sequence[Value], keywords: Mapping[str, Value]) -> Value | None:
    """The link, joint, arm or pose that a call makes; None if it is no such call."""
    if LINK_CALL.fullmatch(name):
        return _link(name, line, arguments, keywords)
    if name in ARM_CALLS:
        return _arm(name, line, arguments, keywords)
    if name in ("rigidBodyJoint", "Joint") and 1 <= len(arguments) <= 2 and not keywords:
        kind = arguments[1] if len(arguments) == 2 else Text(line, "fixed")
        return Record(line, {"name": arguments[0], "type": kind}, "rigidBodyJoint")
    return pose_call(name, line, arguments, keywords)


def is_link(value: Value) -> bool:
    return isinstance(value, Record) and value.maker == LINK


def is_arm(value: Value | None) -> bool:
    return isinstance(value, Record) and value.maker == ARM


def joined(first: Value, second: Value) -> Record | None:
    """The arm that `first + second` makes of links or arms; None for any other sum."""
    parts = [part for part in (first, second) if isinstance(part, Record) and part.maker in (LINK, ARM)]
    lists = [part.fields.get("links", Array(part.line, [part])) for part in parts]
    match lists:
        case [Array() as inner, Array() as outer] if len(inner.items) + len(outer.items) <= MAX_ELEMENTS:
            links = Array(first.line, inner.items + outer.items, doubt=max(inner.doubt, outer.doubt))
            has_settings = any(is_arm(part) and part.fields.keys() - {"links", "name"} for part in parts)
            return Record(first.line, {"links": links}, ARM, doubt=first.line if has_settings else 0)
    return None


def with_options(arm: Value, options: Sequence[Value]) -> Value:
    """Sets MATLAB's `'name', value` pairs on an arm."""
    if isinstance(arm, Record):
        arm.fields |= _options(arm.line, options)
    return arm


def set_fixed_transform(line: int, arguments: Sequence[Value]) -> Record:
    """The joint, made into a link by `setFixedTransform(joint, [a alpha d theta], "dh")`."""
    given = arguments[0]
    joint = given if isinstance(given, Record) else Record(line)
    joint.maker = LINK
    joint.line = line
    if len(arguments) == 2:
        joint.fields["transform"] = arguments[1]
        return joint
    vector = arguments[1]
    items = vector.items if isinstance(vector, Array) and len(vector.items) == 4 else [Unknown(line)] * 4
    joint.fields.update(zip(_TREE_VECTOR, items, strict=True))
    modified = {"dh": 0.0, "mdh": 1.0}.get(text_of(arguments[2]).lower())
    joint.fields["mdh"] = Unknown(line) if modified is None else Term(line, modified)
    return joint


def _options(line: int, arguments: Sequence[Value]) -> dict[str, Value]:
    """MATLAB's `'name', value` pairs and lone flags. An argument that is neither is kept as "unread"."""
    options: dict[str, Value] = {}
    waiting = list(arguments)
    while waiting:
        word = text_of(waiting.pop(0)).lower()
        flag = next((flag for spelling, flag in _FLAGS.items() if re.fullmatch(spelling, word)), None)
        has_value = bool(waiting) and not isinstance(waiting[0], Text)
        if flag and not has_value:
            options[flag[0]] = Term(line, flag[1])
        elif word and waiting:
            options[word] = waiting.pop(0)
        else:
            options["unread"] = Unknown(line)
    return options


def _link(name: str, line: int, arguments: Sequence[Value], keywords: Mapping[str, Value]) -> Record | None:
    first = arguments[0] if arguments else None
    positional = _POSITIONAL.get(name.removesuffix("MDH").removesuffix("DH"))
    if isinstance(first, Array) and is_vector(first) and len(first.items) >= 4:
        fields = _vector_fields(first, _OLD_LINK_VECTOR if name == "link" else _LINK_VECTOR)
        fields |= _options(line, arguments[1:])
    elif isinstance(first, Text) and (options := _options(line, arguments)).keys() & {*_LINK_VECTOR}:
        fields = options
        if name == "Link" and "theta" in fields and "d" not in fields:
            fields.setdefault("sigma", Term(line, 1.0))
    elif positional and not isinstance(first, Text):
        fields = {**dict(zip(positional, arguments, strict=False)), **keywords}
    else:
        return None  # some other library's class of the same name
    if name.startswith("Prismatic"):
        fields["sigma"] = Term(line, 1.0)
    if name.endswith("MDH"):
        fields["mdh"] = Term(line, 1.0)
    return Record(line, fields, LINK)


def _vector_fields(vector: Array, order: Sequence[str]) -> dict[str, Value]:
    has_dynamics = len(vector.items) > len(order)  # then the sixth element is the link's mass
    return dict(zip(order[:5] if has_dynamics else order, vector.items, strict=False))


def _arm(name: str, line: int, arguments: Sequence[Value], keywords: Mapping[str, Value]) -> Record | None:
    arguments = [Array(line, [argument]) if is_link(argument) else argument for argument in arguments]
    position = next((index for index, argument in enumerate(arguments[:2]) if isinstance(argument, Array)), None)
    links = keywords.get("links") if position is None else arguments[position]
    if not isinstance(links, Array):
        return None
    fields = {**keywords, **(_options(line, arguments[1:]) if position == 0 else {})}
    if name == "SerialLink" and (rows := rows_of(links)):
        shared = {"mdh": fields["mdh"]} if "mdh" in fields else {}
        records: list[Value] = [Record(row.line, _vector_fields(row, _LINK_VECTOR) | shared, LINK) for row in rows]
        links = Array(links.line, records, doubt=max(part.doubt for part in (links, *rows)))
    if not any(map(is_link, links.items)):
        return None
    return Record(line, fields | {"links": Array(links.line, list(links.items), doubt=links.doubt)}, ARM)
