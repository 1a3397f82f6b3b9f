"""A URDF or xacro file, read once, from which an arm can be taken up to any link."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from robokin_gui.errors import FileError, RobokinError
from robokin_gui.formats.path_text import path_text
from robokin_gui.formats.progress import Progress, part_of, unwatched
from robokin_gui.formats.urdf.expansion import expand_xacro
from robokin_gui.formats.urdf.markup import NeedsXacro, parse_robot, read_xml
from robokin_gui.formats.urdf.packages import Packages
from robokin_gui.formats.urdf.serial import serial_arm
from robokin_gui.formats.urdf.tips import default_tip, tip_choices
from robokin_gui.formats.urdf.tree import Tree, read_tree
from robokin_gui.formats.urdf.visuals import read_visuals
from robokin_gui.formats.urdf.xacro_outcome import Argument, Outcome
from robokin_gui.kinematics.home import default_home
from robokin_gui.kinematics.look import Look, Visual
from robokin_gui.kinematics.robot import Robot


@dataclass(frozen=True, eq=False)
class Description:
    path: Path
    name: str
    tree: Tree
    visuals: dict[str, list[Visual]]  # by link, in its frame
    arguments: tuple[Argument, ...]  # that a xacro file takes, as they were set
    notes: tuple[str, ...]

    @cached_property
    def tips(self) -> list[str]:
        """The links that an arm can end at."""
        return tip_choices(self.tree)

    @cached_property
    def default_tip(self) -> str:
        return default_tip(self.tree)

    def robot(self, tip: str | None = None) -> Robot:
        """The arm from the root link to `tip`, or to the link that seems to be the tool."""
        notes = list(self.notes)
        if tip is None:
            tip = self.default_tip
            if self.tree.below[tip] or sum(not self.tree.below[link] for link in self.tips) > 1:
                notes.insert(0, f"The link {tip} was taken as the tip; another can be chosen.")
        elif tip not in self.tree.links:
            likely = difflib.get_close_matches(tip[:200], self.tips, n=3)
            choices = ", ".join(dict.fromkeys([self.default_tip, *likely]))
            raise FileError(self.path, f"there is no link {tip!r:.60} to be the tip; likely ones are {choices:.300}")
        arm = serial_arm(self.tree, tip)
        if linkage := [link for link in arm.linkage if link in self.visuals]:
            notes.append(f"Links beside the arm that mimic it keep their home position: {', '.join(linkage):.200}.")
        visuals = [
            replace(visual, frame=frame, origin=X_FL @ visual.origin)
            for link, (frame, X_FL) in arm.placements.items()
            for visual in self.visuals.get(link, ())
        ]
        try:
            return Robot(
                chain=arm.chain,
                joint_names=arm.joint_names,
                home=default_home(arm.chain),
                name=self.name,
                description=f"From {path_text(self.path.name)}, {self.tree.root} to {tip}.",
                look=Look(visuals=tuple(visuals)),
                notes=(*notes, *arm.notes),
            )
        except RobokinError as error:
            raise FileError(self.path, str(error), f"the chain to {tip!r:.60}") from None


def read_description(
    path: Path, xacro_args: Mapping[str, str] | None = None, progress: Progress = unwatched
) -> Description:
    """Xacro is told by the file's name or by its content, and only then is anything in the file evaluated."""
    notes = []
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
    if expansion.unused:
        notes.append(f"The file does not use these xacro arguments: {', '.join(expansion.unused)}.")
    name = robot.attributes.get("name", "").strip()
    if not name:
        name = path_text(path.name.partition(".")[0]) or Robot.name
        notes.append("The robot has no name, so it takes the file's.")
    tree = read_tree(robot)
    visuals, visual_notes = read_visuals(robot, Packages(path), part_of(progress, 0.8, 1))
    return Description(path, name, tree, visuals, expansion.arguments, (*notes, *visual_notes))
