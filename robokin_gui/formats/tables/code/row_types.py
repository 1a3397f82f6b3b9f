"""Which rows are prismatic or fixed, as flags and comments beside a table say."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from robokin_gui.formats.tables.code.draft import Draft
from robokin_gui.formats.tables.code.values import Array, Comment, Text, number_of
from robokin_gui.formats.tables.headings import read_heading
from robokin_gui.formats.tables.joints import names_a_tool, speaks_of_prismatic

_FLAGS = re.compile("(?i)prism|revol|slid|rotary|sigma|type|^(?:rho|rp|jt)$")


def with_flags(draft: Draft, comments: Sequence[Comment], tested: Collection[str]) -> Draft:
    """Gives the table a column of types from an array of 0 and 1 whose name, comment or use points to joint types."""
    if any(read_heading(text).role == "type" for text in draft.header):
        return draft
    for name, array in draft.neighbours.items():
        if not isinstance(array, Array) or name in draft.header or len(array.items) != len(draft.rows):
            continue
        if set(map(number_of, array.items)) != {0, 1} or read_heading(name).role not in ("", "type", "label"):
            continue
        remarks = [comment.text for comment in comments if array.line - 1 <= comment.line <= array.line]
        if _FLAGS.search(name) or any(map(speaks_of_prismatic, remarks)) or name in tested:
            rows = [[*row, flag] for row, flag in zip(draft.rows, array.items, strict=True)]
            heading = name if read_heading(name).role == "type" else "type"
            return replace(draft, header=[*draft.header, heading], rows=rows)
    return draft


def with_commented_types(draft: Draft, comments: Sequence[Comment]) -> Draft:
    """Gives the table a column of types if the comment after a row calls it prismatic."""
    texts = dict(comments)
    lines = [row[0].line for row in draft.rows]
    remarks = [texts.get(line, "").lower() for line in lines]
    is_prismatic = [speaks_of_prismatic(remark) and "revol" not in remark for remark in remarks]
    has_types = any(read_heading(text).role == "type" for text in draft.header)
    if has_types or len(set(lines)) < len(lines) or not any(is_prismatic):
        return draft
    rows = [[*row, Text(row[0].line, "prismatic" * said)] for row, said in zip(draft.rows, is_prismatic, strict=True)]
    return replace(draft, header=[*draft.header, "type"], rows=rows)


def with_tool_row(draft: Draft, comments: Sequence[Comment]) -> Draft:
    """Takes the comments after the rows as their names, if these count the joints and then call a row the tool."""
    texts = dict(comments)
    names = [Text(row[0].line, texts.get(row[0].line, "").strip()) for row in draft.rows]
    label = re.split(r"[(,:;]| - ", names[-1].text)[0].strip() if names else ""
    if names_a_tool(label):  # a remark may follow, as in "tool (fixed to link 4)"
        names[-1] = replace(names[-1], text=label)
    is_counted = [bool(re.search(r"\d", name.text)) for name in names] == [True] * (len(names) - 1) + [False]
    is_named = any(read_heading(text).role == "name" for text in draft.header)
    if is_named or len(names) < 2 or not (is_counted and names_a_tool(names[-1].text)):
        return draft
    rows = [[*row, name] for row, name in zip(draft.rows, names, strict=True)]
    return replace(draft, header=[*draft.header, "name"], rows=rows)
