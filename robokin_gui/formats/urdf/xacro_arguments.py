"""Which xacro arguments are to blame when an expansion fails, and which values would do.

An argument with a value can be seen in the name of a missing file. A blank one cannot, so the file is expanded again
with `PROBE` for it, and where that appears shows what the argument is used for.
"""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from robokin_gui.formats.urdf.xacro_files import existing_folder

PROBE = "918273645"  # it serves as a number and as part of a name

Choices = tuple[str, ...]


def blame_for_missing_file(missing: str, values: Mapping[str, str], probed: Mapping[str, str]) -> dict[str, Choices]:
    """The arguments to ask for, each with the values that lead to a file or a folder that exists.

    Args:
        missing: The name of the file that was not found.
        values: The arguments that have a value.
        probed: For each blank argument that is part of that name, the name with `PROBE` in its place.
    """
    folder = existing_folder(missing)
    rest = missing.removeprefix(folder)
    templates = {}
    for name, value in values.items():
        word = _whole_word(value)
        if word.search(rest):
            templates[name] = folder + word.sub(PROBE, rest)

    # An argument that alone can mend the name is to blame, and a blank one before any other.
    for suspects in (probed, templates):
        if mending := {name: choices for name, template in suspects.items() if (choices := _values_in(template))}:
            return mending
    # Otherwise several are wrong. Those that come after the first wrong part of the name may well be right.
    first_wrong = _up_to_first_missing(missing)
    wrong = {name: template for name, template in templates.items() if not template.startswith(first_wrong)}
    blamed = {name: _values_in(_up_to_first_missing(template)) for name, template in {**probed, **wrong}.items()}
    paths = [name for name, value in values.items() if len(value) > len(folder) and missing.startswith(value)]
    return blamed | dict.fromkeys(paths, ())


def _whole_word(value: str) -> re.Pattern[str]:
    """A word ends where digits meet letters too, so that 6 is found in "6axis" and not in "16axis"."""
    before, after = (r"\d" if end.isdigit() else r"[^\W\d_]" for end in (value[0], value[-1]))
    return re.compile(rf"(?<!{before}){re.escape(value)}(?!{after})")


def _up_to_first_missing(filename: str) -> str:
    """The path as far as its first part that does not exist."""
    folder = existing_folder(filename)
    return folder + re.split(r"(?<=[^/\\])[/\\]", filename.removeprefix(folder))[0]


def _values_in(template: str) -> Choices:
    """The values for `PROBE` with which the path exists."""
    before, probe, after = template.partition(PROBE)
    folder, start = os.path.split(before)
    end = re.split(r"[/\\]", after)[0]
    entry_name = re.compile(re.escape(start) + "(.+)" + re.escape(end).replace(PROBE, r"(?:\1)"))
    with suppress(OSError):
        matches = [entry_name.fullmatch(entry.name) for entry in Path(folder).iterdir()] if probe else []
        values = sorted(match[1] for match in matches if match)
        return tuple(value for value in values if Path(template.replace(PROBE, value)).exists())
    return ()
