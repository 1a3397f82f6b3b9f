"""Opens an arm in the window. A file is read in the background, and the present arm stays until that succeeds."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.opening import commands
from robokin_gui.session.opening.arm_file import ArmFile, read_arm_file
from robokin_gui.session.opening.document import Opening, opening_of
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.opening.mesh_loader import MeshLoader
from robokin_gui.widgets.opening.recent import RecentFiles
from robokin_gui.widgets.opening.unsaved_work import UnsavedWork
from robokin_gui.widgets.shell.activity import Activity

# The readers and their dialogs are imported on first use, to keep the start fast.
if TYPE_CHECKING:
    from robokin_gui.formats.tables.sheet import Sheet
    from robokin_gui.formats.urdf import Argument, Description

_MOST_NOTES_SAID = 5


class RobotOpener:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._unsaved_work = context.service(UnsavedWork)
        self._meshes = context.service(MeshLoader)
        self.activity = Activity(context)
        self._opening = context.session.state.opening
        self.tips: WeakKeyDictionary[Robot, str] = WeakKeyDictionary()  # of arms that are as their file says
        context.watchers.append(self._drop_stale_work)

    def open(self, path: Path, xacro_args: Mapping[str, str] | None = None) -> None:
        """Open a file of any format that holds an arm, but not a scene."""
        self._opening = self._context.session.state.opening
        read = partial(read_arm_file, path, xacro_args)
        self.activity.run(f"Opening {path.name}", read, self.open_read_file, self._fail)

    def open_arm(self, robot: Robot, opening: Opening | None = None) -> bool:
        """Open an arm that has been read; by default, one without a file. False if the user would rather stay."""
        context = self._context
        opening = opening or Opening(robot)
        if not self._unsaved_work.may_replace_arm():
            return False
        if opening.robot_file and opening.robot_file.compare() != "same":  # the answer was to save, in this very file
            self.open(opening.robot_file.path)
            return True
        if opening.description:
            self.tips[robot] = opening.description.default_tip
        command = partial(commands.open_arm, robot=robot, opening=opening)
        if not context.apply(command, self.undo_label("Open robot", robot)):
            return False
        self._meshes.load(robot.look)
        if opening.path:
            context.service(RecentFiles).add(opening.path)
        if opening.path or robot.notes:
            context.messages.say(" ".join([f"Opened {robot.name}.", *robot.notes[:_MOST_NOTES_SAID]]))
        return True

    def open_read_file(self, file: ArmFile, preview: bool = True) -> None:
        """Without `preview`, a table is shown to the user only if it leaves something to decide."""
        robot = file.opening.original
        if robot is None or (file.sheets and preview):
            self.show_tables(file.sheets, file.opening)
        else:
            self.open_arm(robot, file.opening)

    def show_tables(self, sheets: "Sequence[Sheet]", opening: Opening | None = None) -> None:
        """Open the arm in a table, once the user has confirmed how it is read.

        Unless it is the arm that a file gives without help, it holds the user's answers, and is unsaved.
        """
        from robokin_gui.widgets.opening.table_preview import ask_table

        if robot := ask_table(self._context.window, sheets):
            self.open_arm(robot, opening or Opening(original=None))

    def ask_arguments(self, path: Path, arguments: "Sequence[Argument]") -> None:
        from robokin_gui.widgets.opening.xacro_dialog import XacroDialog

        XacroDialog(self._context.window, path, arguments, partial(self.open, path)).open()

    def description_of(self, state: State) -> "Description | None":
        """The file that the state's arm came from, if that offers a choice of tips."""
        return opening_of(state).description

    def choose_tip(self, description: "Description", tip: str) -> None:
        def command(state: State) -> State:
            robot = description.robot(tip)
            self.tips[robot] = tip
            return commands.choose_tip(state, robot)

        if self._unsaved_work.may_drop_edits_of_arm():
            self._context.apply(command, "Choose tip")

    def undo_label(self, label: str, robot: Robot) -> str | None:
        """None for the command's own file: the window began with its arm, so there is nothing to go back to."""
        session = self._context.session
        is_first = robot is session.state.robot and not (session.undo_label or session.redo_label)
        return None if is_first else label

    def _fail(self, error: Exception) -> None:
        from robokin_gui.formats.urdf import MissingArguments

        if isinstance(error, MissingArguments):
            self.ask_arguments(Path(error.source), error.arguments)
        else:
            self._context.messages.alert(error)

    def _drop_stale_work(self, snapshot: Snapshot) -> None:
        """An arm that the user picks meanwhile must not be replaced by the file."""
        if snapshot.state.opening is not self._opening:
            self._opening = snapshot.state.opening
            self.activity.cancel()
