"""From a file's bytes to its text, guessing the code page of a file that is not Unicode."""

import re
from contextlib import suppress

from robokin_gui.errors import FileError
from robokin_gui.formats.files import decode, unicode_encoding

# GB 2312's symbols and its 3,755 common characters. Accented Western text hardly ever falls into such pairs alone.
_COMMON_CHINESE = re.compile(rb"(?:[\x00-\x7f]|[\xa1-\xa9\xb0-\xd7][\xa1-\xfe])*+")


def decode_table(data: bytes, source: str) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    encoding = unicode_encoding(data)
    notes = []
    if encoding == "utf-8" and _decoded(data, encoding) is None:
        encoding = _code_page(data)
        notes = [f"The file is not Unicode; its text was read as {encoding}."]
    text = _decoded(data, encoding) if notes else decode(data, source, encoding)
    if text is None or re.search(r"[\x00-\x08\x0e-\x19]", text.rstrip("\0")):
        raise FileError(source, "the file is binary or in an unknown encoding; save the table as UTF-8 or .xlsx")
    if re.search("[ÂÎÏâ]", text):
        with suppress(UnicodeError):  # UTF-8 that a spreadsheet opened as cp1252 and saved again
            text = text.encode("cp1252").decode("utf-8")
            notes.append("Garbled characters were repaired: the file is UTF-8 that was once opened as cp1252.")
    return text.rstrip("\0"), notes


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _code_page(data: bytes) -> str:
    texts = {encoding: _decoded(data, encoding) or "" for encoding in ("cp949", "cp932", "gbk")}
    for encoding, text in texts.items():
        if "α" in text or "θ" in text:
            return encoding
    if {"α", "θ"} <= set(re.findall(r"\b\w\b", _decoded(data, "cp1253") or "")):
        return "cp1253"
    # Western text can pass as cp949 too, but then as Chinese characters and as syllables outside the basic set.
    foreign = set(re.findall(r"[^\x00-\x7f]", texts["cp949"]))
    korean = all(
        len(letter.encode("euc_kr", "ignore")) == 2 and not "\u4e00" <= letter <= "\u9fff" for letter in foreign
    )
    chinese = texts["gbk"] and _COMMON_CHINESE.fullmatch(data)
    if foreign and korean and not (chinese and "±" in texts["gbk"]):  # the Chinese ± is the Korean ÷
        return "cp949"
    if chinese:
        return "gbk"
    return next((encoding for encoding in ("cp1252", "cp932", "gbk") if _decoded(data, encoding)), "cp1252")
