"""Saving the arm, exporting it, and taking one from a table on the clipboard."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication

from robokin_gui.errors import RobokinError
from robokin_gui.formats.native.robot_file import SUFFIX, save_robot_file
from robokin_gui.kinematics.robot import Robot
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.opening.robot_opener import RobotOpener
from robokin_gui.widgets.shell.actions import Action


def add_actions(context: Context) -> None:
    context.actions.add(
        Action(
            "save-robot", "File", "Save the ro&bot as…", partial(_save, context), tip="Save the arm as a robot file"
        ),
        Action("export-urdf", "File/Export", "&Robot (URDF)…", partial(_export, context), tip="Export the arm as URDF"),
        Action(
            "paste-table",
            "Edit",
            "Paste a DH &table as the robot…",
            partial(_paste, context),
            ("Ctrl+Shift+T",),
            "Open a DH table copied from a spreadsheet, a web page or a paper",
        ),
    )


def _save(context: Context) -> None:
    _write(context, "Save the robot", "Robot file", SUFFIX, save_robot_file)


def _export(context: Context) -> None:
    from robokin_gui.formats.urdf import save_urdf

    _write(context, "Export the robot", "URDF", ".urdf", save_urdf)


def _write(context: Context, title: str, kind: str, suffix: str, save: Callable[[Robot, Path], None]) -> None:
    robot = context.session.state.robot
    if path := context.ask_save_path(title, robot.name + suffix, f"{kind} (*{suffix})"):
        save(robot, path)
        context.messages.say(f"Saved {path.name}.")


def _paste(context: Context) -> None:
    from robokin_gui.formats.tables import text_sheets

    text, opener = QApplication.clipboard().text(), context.service(RobotOpener)
    if not text.strip():
        raise RobokinError("the clipboard holds no text; copy a DH table first")
    opener.activity.run(
        "Reading the clipboard", lambda _: text_sheets(text, "The clipboard", "Pasted arm"), opener.show_tables
    )
