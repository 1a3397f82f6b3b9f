"""Parsing a URDF's XML into the elements that kinematics needs, each with its line."""

import difflib
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

from robokin_gui.errors import FileError
from robokin_gui.formats.description.tree import MAX_LINKS, MAX_NUMBER, Place
from robokin_gui.formats.description.visuals import MAX_VISUALS
from robokin_gui.formats.progress import Progress, unwatched
from robokin_gui.formats.xml_text import syntax_error

MAX_DEPTH = 200

# The children that are read, by parent. All else is skipped unseen, such as a <joint> in a <transmission>.
_WANTED = {
    "robot": ("link", "joint", "material"),
    "link": ("visual",),
    "joint": ("parent", "child", "origin", "axis", "limit", "mimic"),
    "visual": ("origin", "geometry", "material"),
    "geometry": ("mesh", "box", "cylinder", "sphere", "capsule"),
    "material": ("color",),
}
_MOST = {"link": MAX_LINKS, "joint": MAX_LINKS, "visual": MAX_VISUALS, "material": 2 * MAX_VISUALS}
_NAME_KEYS = ("name", "link", "joint", "filename")
_MOST_SPELL_CHECKS = 200  # of different unknown tags, since each check is slow
_CHUNK = 1 << 20
_UNDECODED = "\ufffd"

_NUMBER = re.compile(r"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?)", re.ASCII | re.IGNORECASE)


@dataclass(slots=True, eq=False)
class Element:
    """An XML element whose readers return what they name, or raise `FileError` with its place."""

    tag: str
    attributes: dict[str, str]
    source: Path
    line: int | None  # None in text that xacro wrote, whose lines the user never sees
    owner: str = ""  # the link, joint or material that it is, or is in
    children: list["Element"] = field(default_factory=list)
    misspellings: tuple[str, ...] = ()  # on the <robot>: skipped elements whose tag is nearly one that is read

    @property
    def place(self) -> Place:
        line = f"line {self.line}" if self.line else ""
        return Place(self.source, ", ".join(filter(None, [line, self.owner])))

    def fail(self, cause: str) -> NoReturn:
        self.place.fail(cause)

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def first(self, tag: str) -> "Element | None":
        return next((child for child in self.children if child.tag == tag), None)

    def __getitem__(self, tag: str) -> "Element":
        return self.first(tag) or self.fail(f"<{self.tag}> has no <{tag}>")

    def text(self, key: str) -> str:
        text = self.attributes.get(key, "").strip() or self.fail(f"<{self.tag}> has no {key}")
        if _UNDECODED in text:
            self.fail(f"<{self.tag} {key}> is not UTF-8 text; save the file as UTF-8")
        return text

    def numbers(self, key: str, count: int, default: str | None = None, largest: float = MAX_NUMBER) -> list[float]:
        text = self.text(key) if default is None else self.attributes.get(key, "").strip() or default
        words = text.split(maxsplit=count)
        if len(words) != count or not all(map(_NUMBER.fullmatch, words)):
            wanted = "a number" if count == 1 else f"{count} numbers with spaces between"
            self.fail(f"<{self.tag} {key}> must be {wanted}, not {text!r:.60}")
        values = [float(word) for word in words]
        if max(map(abs, values)) > largest:
            self.fail(f"<{self.tag} {key}> must be finite and within ±{largest:g}, not {text!r:.60}")
        return values

    def number(self, key: str, default: str | None = None, largest: float = MAX_NUMBER) -> float:
        return self.numbers(key, 1, default, largest)[0]


class NeedsXacro(Exception):
    """The text holds macros or expressions."""


def parse_robot(text: str, source: Path, *, expanded: bool = False, progress: Progress = unwatched) -> Element:
    """The <robot> with the elements that matter here. Raises `NeedsXacro`, unless xacro has `expanded` it."""
    parser = expat.ParserCreate("utf-8")
    document = Element("", {}, source, None)
    stack: list[Element | None] = [document]
    counts: Counter[str] = Counter()
    skipped: dict[tuple[str, str], Element] = {}  # the first of each tag, by its parent's tag and its own

    def start(tag: str, attributes: dict[str, str]) -> None:
        parent = stack[-1]
        if not expanded and tag.startswith("xacro:"):
            raise NeedsXacro
        if len(stack) > MAX_DEPTH:
            cause = f"elements are nested deeper than the limit of {MAX_DEPTH}"
            raise FileError(source, cause, f"line {parser.CurrentLineNumber}")
        line = None if expanded else parser.CurrentLineNumber
        if parent is None or not (parent is document or tag in _WANTED.get(parent.tag, ())):
            if parent and len(skipped) < _MOST_SPELL_CHECKS and (parent.tag, tag) not in skipped:
                skipped[parent.tag, tag] = Element(tag, attributes, source, line, parent.owner)
            stack.append(None)
            return
        if not expanded and any("${" in text or "$(" in text for k, text in attributes.items() if k not in _NAME_KEYS):
            raise NeedsXacro
        owner = f"{tag} {attributes['name']!r:.60}" if parent.tag == "robot" and "name" in attributes else parent.owner
        element = Element(tag, attributes, source, line, owner)
        if parent is document and tag != "robot":
            element.fail(f"this is not a URDF: its outermost element is <{tag:.40}>, not <robot>")
        counts[tag] += 1
        if counts[tag] > _MOST.get(tag, 4 * MAX_VISUALS):
            element.fail(f"there are more {tag}s than the limit of {counts[tag] - 1:,}")
        parent.children.append(element)
        stack.append(element)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: stack.pop()
    try:
        for position in range(0, len(text), _CHUNK):
            progress(position / len(text))
            parser.Parse(text[position : position + _CHUNK].encode(errors="replace"))
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise syntax_error(error, source) from None
    robot = document.children[0]
    robot.misspellings = tuple(filter(None, (_misspelling(parent, child) for (parent, _), child in skipped.items())))
    return robot


def _misspelling(parent_tag: str, element: Element) -> str:
    """Such as "<orign> for <origin> (line 7, joint 'elbow')", or "" for a tag that is like none that is read."""
    if ":" in element.tag:  # another program's own element
        return ""
    meant = difflib.get_close_matches(element.tag[:40].lower(), _WANTED.get(parent_tag, ()), n=1, cutoff=0.7)
    if not meant:
        return ""
    place = element.place.text
    return f"<{element.tag:.40}> for <{meant[0]}>" + (f" ({place})" if place else "")
