"""What ties a state to its files. Undo restores the tie, but not these objects' fields: it cannot unsave a file."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from robokin_gui.formats.files import FileVersion
from robokin_gui.formats.path_text import path_text
from robokin_gui.kinematics.body import Capsules
from robokin_gui.kinematics.look import Visual
from robokin_gui.kinematics.motion.obstacle import Obstacle
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.state import State

if TYPE_CHECKING:
    from robokin_gui.formats.urdf import Description


@dataclass(eq=False)
class Document:
    """A scene or a lesson. An arm that is opened by itself gets an empty one."""

    scene_file: FileVersion | None = None
    saved: State | None = None  # as the scene was opened or last saved; None also if it came back after a crash
    # What collides in place of each arm's visual meshes. It is fitted in the background, and undo leaves it alone.
    mesh_capsules: dict[tuple[Visual, ...], Capsules] = field(default_factory=dict)


@dataclass(eq=False)
class Opening:
    """One opening of an arm, which lasts through its edits. `State.opening` holds it. A lesson can have several."""

    original: Robot | None  # the arm as a preset or a file of its own has it; None if none has, as after pasting
    path: Path | None = None  # of the file, in any format, that the arm came from or was saved in
    robot_file: FileVersion | None = None  # that file, if it is one that Save can write
    description: "Description | None" = None  # of an arm whose file offers a choice of tips
    given_obstacles: tuple[Obstacle, ...] = ()  # those of an example, which are not the user's work
    document: Document = field(default_factory=Document)


def opening_of(state: State) -> Opening:
    """A state that was made outside a window belongs to no file."""
    return state.opening if isinstance(state.opening, Opening) else Opening(state.robot)


def document_of(state: State) -> Document:
    return opening_of(state).document


def file_of(state: State) -> FileVersion | None:
    """The file that Save writes: the scene's, or else the arm's."""
    return document_of(state).scene_file or opening_of(state).robot_file


def name_of(state: State) -> str:
    """What the title bar and the questions call the state's document."""
    if file := file_of(state):
        return path_text(file.path.name)
    return state.lesson.title if state.lesson.steps else state.robot.name
