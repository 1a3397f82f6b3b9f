"""Exporting the arm as URDF, and taking one from a table on the clipboard."""

from functools import partial

from PySide6.QtWidgets import QApplication

from robokin_gui.errors import RobokinError
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.opening.robot_opener import RobotOpener
from robokin_gui.widgets.shell.actions import Action


def add_actions(context: Context) -> None:
    context.actions.add(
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


def _export(context: Context) -> None:
    from robokin_gui.formats.urdf import save_urdf

    robot = context.session.state.robot
    if path := context.ask_save_path("Export the robot", f"{robot.name}.urdf", "URDF (*.urdf)"):
        save_urdf(robot, path)
        context.messages.say(f"Saved {path.name}.")


def _paste(context: Context) -> None:
    from robokin_gui.formats.tables.sources import text_sheets

    text = QApplication.clipboard().text()
    opener = context.service(RobotOpener)
    if not text.strip():
        raise RobokinError("the clipboard holds no text; copy a DH table first")
    opener.activity.run(
        "Reading the clipboard", lambda _: text_sheets(text, "The clipboard", "Pasted arm"), opener.show_tables
    )
