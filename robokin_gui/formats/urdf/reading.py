"""From a URDF or xacro file to its `Description`."""

from collections.abc import Mapping
from pathlib import Path

from robokin_gui.errors import FileError
from robokin_gui.formats.description.description import Description, name_from_file
from robokin_gui.formats.description.packages import Packages
from robokin_gui.formats.progress import Progress, part_of, unwatched
from robokin_gui.formats.urdf.expansion import expand_xacro
from robokin_gui.formats.urdf.joints import read_tree
from robokin_gui.formats.urdf.markup import NeedsXacro, parse_robot
from robokin_gui.formats.urdf.visuals import read_visuals
from robokin_gui.formats.urdf.xacro_outcome import Outcome
from robokin_gui.formats.xml_text import read_xml


def read_description(
    path: Path, xacro_args: Mapping[str, str] | None = None, progress: Progress = unwatched
) -> Description:
    """Read a URDF or xacro file. Expressions are evaluated only if its name or its content shows it to be xacro.

    Args:
        path: The file.
        xacro_args: The values of its xacro arguments.
        progress: Told the share that is done.

    Raises:
        MissingArguments: A xacro argument needs a value, or another one.
        FileError: The file is unreadable, or its links and joints form no tree.
    """
    try:
        if ".xacro" in map(str.lower, path.suffixes):
            raise NeedsXacro
        robot = parse_robot(read_xml(path), path, progress=part_of(progress, 0, 0.8))
        expansion = Outcome(unused=tuple(xacro_args or ()))
    except NeedsXacro:
        expansion = expand_xacro(path, xacro_args or {}, part_of(progress, 0, 0.7))
        robot = parse_robot(expansion.text, path, expanded=True, progress=part_of(progress, 0.7, 0.8))
        if not robot.first("link"):
            robot.fail("it expands to no robot (no links); if it only defines macros, open the file that calls them")
    notes = []
    if robot.misspellings:
        notes.append(f"Elements that URDF does not have were ignored: {'; '.join(robot.misspellings):.400}.")
    if expansion.unused:
        notes.append(f"The file does not use these xacro arguments: {', '.join(expansion.unused)}.")
    name = robot.attributes.get("name", "").strip()
    if not name:
        name = name_from_file(path)
        notes.append("The robot has no name, so it takes the file's.")
    try:
        tree = read_tree(robot)
    except FileError as error:
        if not robot.misspellings:
            raise
        cause = f"{error.cause}; the cause may be a misspelt element: {robot.misspellings[0]}"
        raise FileError(path, cause, error.place) from None
    visuals, visual_notes = read_visuals(robot, Packages(path), part_of(progress, 0.8, 1))
    return Description(path, name, tree, visuals, (*notes, *visual_notes), expansion.arguments)
