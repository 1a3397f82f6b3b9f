"""A description file, read once, from which an arm can be taken up to any link."""

import difflib
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from robokin_gui.errors import FileError, RobokinError
from robokin_gui.formats.description.serial import serial_arm
from robokin_gui.formats.description.tips import default_tip, tip_choices
from robokin_gui.formats.description.tree import Tree
from robokin_gui.formats.path_text import path_text
from robokin_gui.kinematics.look import Look, Visual
from robokin_gui.kinematics.robot import Robot


@dataclass(frozen=True)
class Argument:
    """One of the arguments of a xacro file."""

    name: str
    value: str  # as given, or else the file's default
    needed: bool  # it has no value, or one that does not work
    choices: tuple[str, ...] = ()  # values that the folders around the file suggest


@dataclass(frozen=True, eq=False)
class Description:
    path: Path
    name: str
    tree: Tree
    visuals: dict[str, list[Visual]]  # by link, in its frame
    notes: tuple[str, ...]
    arguments: tuple[Argument, ...] = ()  # that a xacro file takes, as they were set
    is_scene: bool = False  # the root's children are separate objects, and only the arm's own is drawn
    has_home: bool = False  # the joints' rest values are a home pose that the file names

    @cached_property
    def tips(self) -> list[str]:
        """The links that an arm can end at."""
        return tip_choices(self.tree)

    @cached_property
    def default_tip(self) -> str:
        return default_tip(self.tree)

    def robot(self, tip: str | None = None) -> Robot:
        """The serial arm whose base frame is the root link's and whose tool frame is the tip's.

        Args:
            tip: A link's name. By default it is the link that seems to be the tool.

        Raises:
            FileError: There is no such link, or the joints that lead to it make no arm.
        """
        notes = list(self.notes)
        if tip is None:
            tip = self.default_tip
            ends = [link for link in self.tips if not self.tree.child_joints[link]]
            if ends != [tip]:
                notes.insert(0, f"The link {tip} was taken as the tip; another can be chosen.")
        elif tip not in self.tree.links:
            likely = difflib.get_close_matches(tip[:200], self.tips, n=3)
            choices = ", ".join(dict.fromkeys([self.default_tip, *likely]))
            raise FileError(self.path, f"there is no link {tip!r:.60} to be the tip; likely ones are {choices:.300}")
        arm = serial_arm(self.tree, tip, self.has_home)
        if linkage := [link for link in arm.linkage if self.visuals.get(link)]:
            notes.append(f"Links beside the arm that mimic it keep their home position: {', '.join(linkage):.200}.")
        drawn = self._drawn_links(tip)
        visuals = [
            replace(visual, frame=frame, origin=X_FL @ visual.origin)
            for link, (frame, X_FL) in arm.placements.items()
            if link in drawn
            for visual in self.visuals.get(link, ())
        ]
        try:
            return Robot(
                chain=arm.chain,
                joint_names=arm.joint_names,
                home=arm.home,
                name=self.name,
                description=f"From {path_text(self.path.name)}, {self.tree.root} to {tip}.",
                look=Look(visuals=tuple(visuals)),
                notes=(*notes, *arm.notes),
            )
        except RobokinError as error:
            raise FileError(self.path, str(error), f"the chain to {tip!r:.60}") from None

    def _drawn_links(self, tip: str) -> set[str]:
        if not self.is_scene:
            return set(self.tree.links)
        base = self.tree.joints_to(tip)[0].child
        return {self.tree.root, *self.tree.links_from(base)}


def name_from_file(path: Path) -> str:
    """For a robot that has no name of its own."""
    return path_text(path.name.partition(".")[0]) or Robot.name
