"""The table of languages, and reading the DH tables in text of one of them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from robokin_gui.formats.tables.code.bounds import MAX_NESTING, Budget, LimitExceeded
from robokin_gui.formats.tables.code.brackets import parse_brackets
from robokin_gui.formats.tables.code.data import parse_json, parse_yaml
from robokin_gui.formats.tables.code.finding import Search, add_from_other_scopes, product_draft
from robokin_gui.formats.tables.code.folding import Folding
from robokin_gui.formats.tables.code.matlab_folding import MatlabFolding
from robokin_gui.formats.tables.code.matlab_parser import parse_matlab
from robokin_gui.formats.tables.code.offsets import angle_lists
from robokin_gui.formats.tables.code.python import parse_python
from robokin_gui.formats.tables.code.sheets import Source, sheets_of
from robokin_gui.formats.tables.code.syntax import Program
from robokin_gui.formats.tables.code.toolbox_tables import arm_draft
from robokin_gui.formats.tables.code.values import Comment, Value
from robokin_gui.formats.tables.sheet import Sheet

_MATLAB_KEYWORD = r"^[ \t]*+(?:classdef \w|syms \w|function [^{\n]*+$|cl(?:c|ear all)\b)"
_MATLAB = r"^[ \t]*+%|;[ \t]*+(?:%|$)|\[ *+[-\w./]++ ++[-\w.]|Link\(|\('"
_NOT_MATLAB = r"^[ \t]*+(?:import |from |def |class |//)|\b(?:np|math|rtb|self)\.|[\]}],[ \t]*+(?:#|$)|\(\w+ ?="


def _read_program(parse: Callable[[str, str], Program], kind: type[Folding], text: str, path: str, name: str) -> Source:
    program = parse(text, path)
    budget = Budget(path)
    folding = kind(program.tree, budget)
    folding.read()
    drafts = [arm_draft(arm, "", budget, limits_in_rows=kind is MatlabFolding) for arm in folding.arms]
    has_arm = any(draft.rows for draft in drafts)
    search = Search(budget)
    for scope in folding.scopes:
        for variables in (scope.variables, *scope.earlier):
            # Links that an arm holds are not a second table.
            drafts += [
                draft for draft in search.drafts(variables, scope.name, {}) if draft.modified is None or not has_arm
            ]
    add_from_other_scopes(drafts, [scope.variables for scope in folding.scopes])
    product = product_draft(folding.product, folding.link_lines) if folding.product else None
    angles = angle_lists([scope.variables for scope in folding.scopes])
    return Source(path, name, drafts, program.comments, program.tree, program.notes, product, angles)


def _read_data(parse: Callable[[str, str], tuple[Value, list[Comment]]], text: str, path: str, name: str) -> Source:
    document, comments = parse(text, path)
    return Source(path, name, list(Search(Budget(path)).drafts(document, "", {})), comments)


@dataclass(frozen=True)
class Language:
    suffixes: tuple[str, ...]
    sign: str  # a pattern that pasted text in this language has
    read: Callable[[str, str, str], Source]


# Pasted text is tried in this order.
LANGUAGES = {
    "json": Language((".json",), r"\A\s*[\[{]", partial(_read_data, parse_json)),
    "matlab": Language(
        (".m",),
        rf"{_MATLAB_KEYWORD}|\A(?![\s\S]*?(?:{_NOT_MATLAB}))[\s\S]*?(?:{_MATLAB})",
        partial(_read_program, parse_matlab, MatlabFolding),
    ),
    "python": Language((".py",), r"[\[({]", partial(_read_program, parse_python, Folding)),
    "yaml": Language((".yaml", ".yml"), r"^ *+(?:(?:- )?[\w\"']++ ?:|- +[\[{])", partial(_read_data, parse_yaml)),
    "brackets": Language((), r"[\[{]|= ?\(", partial(_read_data, parse_brackets)),
}


def language_of(suffix: str) -> Language | None:
    return next((language for language in LANGUAGES.values() if suffix.lower() in language.suffixes), None)


def likely_languages(text: str) -> Sequence[Language]:
    return [language for language in LANGUAGES.values() if re.search(language.sign, text, re.MULTILINE)]


def code_sheets(
    language: Language, text: str, path: str, name: str, prose: Sequence[Comment] = ()
) -> tuple[list[Sheet], list[Comment]]:
    """The DH tables in the live code, and its comments. `prose` is the text of a page around the code.

    Raises `FileError` with the line if the text is not of this language, is over a limit, or has a table that cannot
    be read without running it.
    """
    try:
        source = language.read(text, path, name)
        return sheets_of(replace(source, comments=[*prose, *source.comments])), source.comments
    except RecursionError:  # chains such as `elif` after `elif` nest without brackets
        raise LimitExceeded(path, f"the code is nested deeper than the limit of {MAX_NESTING} levels") from None
