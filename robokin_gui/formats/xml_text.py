"""The text of an XML file as robot descriptions are written: in any encoding, a little loose, and never an entity."""

import codecs
import re
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

from robokin_gui.errors import FileError
from robokin_gui.formats.files import decode, read_bytes, unicode_encoding

_DECLARATION = re.compile(r"<\?xml\s[^>]{0,200}\?>")
_ENCODING = re.compile(rb"<\?xml\s[^>]{0,100}encoding\s*=\s*[\"']([\w.-]{1,30})")
_CONFLICT = re.compile(r"^(?:<{7}|>{7})(?: |$)", re.MULTILINE)
_COMMENT = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)", re.DOTALL)
_DOCTYPE = re.compile(r"<!DOCTYPE(?!\s+[\w:]{1,50}\s*>)")


def read_xml(path: Path) -> str:
    """The file's text without its comments and declaration, each line where it was."""
    text = _decoded(read_bytes(path), path).replace("\r\n", "\n").replace("\r", "\n").rstrip("\0\x1a")

    def refuse(position: int, cause: str) -> NoReturn:
        raise FileError(path, cause, "line " + str(text.count("\n", 0, position) + 1))

    if "\0" in text:
        refuse(text.index("\0"), "this is binary data, not XML text")
    if marker := _CONFLICT.search(text):
        refuse(marker.start(), "there is a merge-conflict marker; resolve the conflict first")
    # ROS takes "--" within a comment and a late declaration, so files have them; strict XML does not.
    text = _DECLARATION.sub(_blank, _COMMENT.sub(_blank, text), count=1)
    if doctype := _DOCTYPE.search(text):
        refuse(doctype.start(), "the DOCTYPE may declare XML entities, which are never expanded; remove it")
    return text


def _blank(match: re.Match[str]) -> str:
    return "\n" * match[0].count("\n") if match[0].endswith(("-->", "?>")) else match[0]


def _decoded(data: bytes, path: Path) -> str:
    encoding = unicode_encoding(data)
    if encoding != "utf-8":
        return decode(data, path, encoding)
    try:
        return data.decode()
    except UnicodeDecodeError:
        declared = _ENCODING.search(data, 0, 4096)
    try:
        codec = codecs.lookup(declared[1].decode() if declared else "utf-8").name
        # A stray byte is harmless in a comment; in a name, the reader refuses it.
        return data.decode("cp949" if codec == "euc_kr" else codec, errors="replace")
    except (LookupError, ValueError):
        raise FileError(path, "the declared encoding is not known; save the file as UTF-8", "line 1") from None


def syntax_error(error: expat.ExpatError, source: str | Path) -> FileError:
    cause = expat.ErrorString(error.code)
    cut_short = cause in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
    problem = "the file ends before its XML does; it may be truncated" if cut_short else f"the XML is damaged: {cause}"
    return FileError(source, problem, f"line {error.lineno}")
