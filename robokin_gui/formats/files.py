"""Reading and writing bytes and text safely. Every file that the program touches goes through here."""

import codecs
import csv
import hashlib
import io
import os
import shutil
import stat
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Literal

from robokin_gui.errors import FileError

MAX_FILE_BYTES = 20_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class FileVersion:
    """A file as it was when it was read or written. The content is compared, since sync tools alter the times."""

    path: Path
    digest: bytes | None  # None if it could not be read
    written: bool = False  # by this window, as opposed to read by it

    @classmethod
    def of(cls, path: Path, written: bool = False) -> "FileVersion":
        return cls(path.absolute(), _digest(path), written)

    def compare(self) -> Literal["same", "changed", "gone"]:
        """How the file on disk stands to this version now."""
        digest = _digest(self.path)
        if digest == self.digest:
            return "same"
        return "gone" if digest is None else "changed"


def _digest(path: Path) -> bytes | None:
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return hashlib.sha256(file.read(MAX_FILE_BYTES + 1)).digest()
    except (OSError, ValueError):
        return None


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """A file's content. Raises `FileError` if it is missing, unreadable, empty or larger than `limit` bytes."""
    try:
        if not path.is_file():  # a pipe or a device would never end
            raise FileError(path, "this is not a regular file" if path.exists() else "there is no such file")
        with path.open("rb") as file:
            data = file.read(min(os.fstat(file.fileno()).st_size, limit) + 1)
    except (OSError, UnicodeError) as error:
        raise FileError(path, f"cannot be read: {_cause(error)}") from None
    if len(data) > limit:
        raise FileError(path, f"the file is larger than the limit of {limit / 1e6:g} MB")
    if not data.strip():
        raise FileError(path, "the file is empty")
    return data


def unicode_encoding(data: bytes) -> str:
    """The Unicode encoding that a byte-order mark, or UTF-16's zero bytes, point to; otherwise UTF-8."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even = head[0::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def decode(data: bytes, source: str | Path, encoding: str | None = None) -> str:
    encoding = encoding or unicode_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise FileError(source, f"this is not {encoding.upper()} text; save it as UTF-8", f"line {line}") from None


@contextmanager
def atomic_writer(path: Path) -> Iterator[BinaryIO]:
    """A file that replaces `path` only once it is whole, so that a failure or a kill leaves the old one."""
    destination = Path(os.path.realpath(path))
    draft = destination.parent / f".robokin-{uuid.uuid4().hex[:12]}.part"
    try:
        # A rename needs only the folder's permission, so it would replace a device or a read-only file too.
        if destination.exists() and not destination.is_file():
            raise FileError(path, "cannot be written: it is not a regular file")
        if destination.exists() and not destination.stat().st_mode & stat.S_IWUSR:
            raise FileError(path, "cannot be written: it is read-only")
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if destination.exists():
            shutil.copymode(destination, draft)
        draft.replace(destination)
    except (OSError, UnicodeError) as error:
        raise FileError(path, f"cannot be written: {_cause(error)}") from None
    finally:
        with suppress(OSError, UnicodeError):
            draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with atomic_writer(path) as file:
        file.write(text.encode("utf-8"))


def write_csv(path: Path, rows: Iterable[Sequence[str | float]]) -> None:
    """Write rows for a spreadsheet. Pass numbers as numbers: text that could be run as a formula is quoted."""
    with atomic_writer(path) as file:
        text = io.TextIOWrapper(file, encoding="utf-8", newline="")
        for index, row in enumerate(rows):
            if index == 0 and not all(str(cell).isascii() for cell in row):
                text.write("\ufeff")  # Excel reads UTF-8 only with the mark
            csv.writer(text).writerow(map(_csv_cell, row))
        text.detach()


def _csv_cell(cell: str | float) -> str:
    if not isinstance(cell, str):
        return f"{cell + 0:.12g}"
    return f"'{cell}" if cell.lstrip().startswith(tuple("=+-@＝＋－＠")) or cell.startswith(("\t", "\r")) else cell


def _cause(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()
