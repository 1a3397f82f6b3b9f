"""Paths as text that can be shown and saved. Under a C locale, Python holds a name's UTF-8 bytes as surrogates."""

import os
from pathlib import Path


def path_text(path: str | Path) -> str:
    """The path as valid Unicode. Bytes that are not UTF-8 become the replacement character."""
    return str(path).encode(errors="surrogateescape").decode(errors="replace")


def system_spelling(text: str) -> str:
    """The inverse of `path_text`: a spelling that the file system takes in the present locale."""
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        return os.fsdecode(text.encode(errors="surrogateescape"))
    return text
