"""Opens a robot's file in the window. It is read in the background, and the present robot stays until that succeeds."""

import operator
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from robokin_gui.formats.loading import Kind, kind_of, load_document_robot
from robokin_gui.formats.progress import Progress
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session import commands
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.opening.mesh_loader import MeshLoader
from robokin_gui.widgets.shell.activity import Activity

# The readers and their dialogs are imported on first use, to keep the start fast.
if TYPE_CHECKING:
    from robokin_gui.formats.tables.sheet import Sheet
    from robokin_gui.formats.urdf import Argument, Description

_REMEMBERED_FILES = 10  # undo reaches further back, but then without a choice of tip


class RobotOpener:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.on_opened: Callable[[Path], None] = lambda path: None
        self.activity = Activity(context)
        self._loaded = context.service(MeshLoader)
        self._opening = context.session.state.opening
        self._descriptions: deque[tuple[object, Description]] = deque(maxlen=_REMEMBERED_FILES)
        self.tips: WeakKeyDictionary[Robot, str] = WeakKeyDictionary()  # of arms that are as their file says
        context.watchers.append(self._drop_stale_work)

    def open(self, path: Path, xacro_args: Mapping[str, str] | None = None) -> None:
        self._opening = self._context.session.state.opening
        self.activity.run(f"Opening {path.name}", partial(self._read, path, xacro_args), operator.call, self._fail)

    def show_robot(self, robot: Robot, description: "Description | None" = None, path: Path | None = None) -> None:
        """Open an arm that has been read, unless it is the present one, and say what its reader noted."""
        context = self._context
        if robot is not context.session.state.robot:
            context.open_robot(robot)
        if robot is not context.session.state.robot:  # it was refused, with a message
            return
        if description:
            self._descriptions.append((context.session.state.opening, description))
            self.tips[robot] = description.default_tip
            context.session.redisplay()
        if path:
            self.on_opened(path)
        self._loaded.dress(robot.look)
        if description or robot.notes:
            context.messages.say(" ".join([f"Opened {robot.name}.", *robot.notes[:5]]))

    def description_of(self, state: State) -> "Description | None":
        """The URDF or xacro file that the state's arm came from."""
        return next((description for opening, description in self._descriptions if opening is state.opening), None)

    def choose_tip(self, description: "Description", tip: str) -> None:
        """Joints that remain keep their values."""

        def command(state: State) -> State:
            robot = description.robot(tip)
            self.tips[robot] = tip
            values = dict(zip(state.robot.joint_names, state.q, strict=True))
            q = [values.get(name, home) for name, home in zip(robot.joint_names, robot.home, strict=True)]
            return commands.edit_robot(state, robot, np.array(q))

        self._context.apply(command, "Choose tip")

    def ask_arguments(self, path: Path, arguments: "Sequence[Argument]") -> None:
        from robokin_gui.widgets.opening.xacro_dialog import XacroDialog

        XacroDialog(self._context.window, path, arguments, partial(self.open, path)).open()

    def _read(self, path: Path, xacro_args: Mapping[str, str] | None, progress: Progress) -> Callable[[], None]:
        """The slow half of opening, off the GUI thread. Returns the quick half."""
        kind = kind_of(path)
        if kind is Kind.URDF:
            from robokin_gui.formats.urdf import read_description

            description = read_description(path, xacro_args, progress)
            return partial(self.show_robot, description.robot(), description, path)
        if kind is Kind.TABLE:
            from robokin_gui.formats.tables import read_sheets

            return partial(self.show_tables, read_sheets(path), path)
        return partial(self.show_robot, load_document_robot(path), path=path)

    def show_tables(self, sheets: "Sequence[Sheet]", path: Path | None = None) -> None:
        """Open the arm in a table, once the user has confirmed how it is read."""
        from robokin_gui.widgets.opening.table_preview import ask_table

        if robot := ask_table(self._context.window, sheets):
            self.show_robot(robot, path=path)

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
