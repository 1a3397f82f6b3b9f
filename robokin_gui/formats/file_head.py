"""The name and the first part of a file, which are enough to tell its format."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from robokin_gui.formats.files import read_bytes, unicode_encoding

_HEAD_BYTES = 200_000  # more than any licence or comment that stands before the content
_XML_ROOT = re.compile(r"(?>\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*+<([\w:.-]+)", re.DOTALL)


@dataclass(frozen=True)
class FileHead:
    """The file is read only when its content is asked for."""

    path: Path

    def has_ending(self, *endings: str) -> bool:
        return self.path.name.lower().endswith(endings)

    @cached_property
    def text(self) -> str:
        """Without leading white space. Bytes that are not text are replaced."""
        data = read_bytes(self.path)[:_HEAD_BYTES]
        return data.decode(unicode_encoding(data), errors="replace").lstrip()

    @cached_property
    def xml_root(self) -> str:
        """The tag of the outermost element, or "" if the text does not begin as XML."""
        root = _XML_ROOT.match(self.text)
        return root[1] if root else ""
