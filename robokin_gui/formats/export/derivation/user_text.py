"""Names and descriptions from a user's file, which may hold anything."""

import unicodedata

_INVISIBLE = ("Cc", "Cf")  # controls, and marks such as those that reverse the direction of writing
_NO_CHARACTER = ("Cs", "Cn")  # halves of a surrogate pair, and code points that stand for nothing


def one_line(text: str) -> str:
    r"""The text without line breaks or controls, so that it cannot leave a comment or change what follows it.

    >>> one_line("arm\r\nimport os\x00 \ud800")
    'arm import os �'
    """
    return " ".join("".join(map(_printable, unicodedata.normalize("NFC", text))).split())


def _printable(character: str) -> str:
    category = unicodedata.category(character)
    if category in _INVISIBLE:
        return " "
    return "\N{REPLACEMENT CHARACTER}" if category in _NO_CHARACTER else character
