"""“Check my table”, and which of the window's actions may be used while a question is open."""

from robokin_gui.formats.native.shipped import shipped_files
from robokin_gui.scene.theme import THEMES
from robokin_gui.session.exercise import commands
from robokin_gui.session.units import ANGLE_UNITS, LENGTH_UNITS
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.shell.actions import Action

# All others are disabled, so a new action gives nothing away unless it is added here.
HARMLESS_ACTIONS = frozenset(
    {
        *("new", "new-robot", "open", "save", "save-as", "quit", "undo", "redo", "shortcuts", "about"),
        *("frame", "top", "front", "side", "oblique", "orthographic", "export-picture"),
        *("theme", *THEMES, *LENGTH_UNITS, *ANGLE_UNITS),
        *("next-step", "previous-step", "edit-steps", "present", "forward", "back", "leave"),
        *shipped_files("lessons"),
    }
)


def check_table_action(context: Context) -> Action:
    def check_table() -> None:
        context.apply(commands.check_own_table, None)
        context.refresh_now()
        context.frame_scene()

    tip = "Compare your own DH table with this arm"
    return Action("check-table", "Lessons", "&Check my table", check_table, tip=tip, separated=True)
