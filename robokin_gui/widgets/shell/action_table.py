"""The actions of the Edit, View and Help menus."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QApplication

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.theme import THEMES
from robokin_gui.session import commands
from robokin_gui.session.display import TABS
from robokin_gui.session.units import ANGLE_UNITS, LENGTH_UNITS
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.panels.target import paste_target
from robokin_gui.widgets.panels.tool import matrix_cells
from robokin_gui.widgets.shell.actions import Action
from robokin_gui.widgets.shell.help import show_about, show_shortcuts

_LAYERS = (
    ("branches", "Branches", "B", "Show every other branch as a ghost"),
    ("outside-limits", "Outside limits", "O", "Also show the branches that break a joint limit"),
    ("workspace", "Workspace", "W", "Show where the tool can reach"),
    ("frames", "Frames", "A", "Show the axes of each link's frame"),
    ("limits", "Limits", "L", "Show the allowed range and the excess of a joint past its limit"),
    ("trail", "Trail", "T", "Leave a trail behind the tool"),
    ("ellipsoid", "Ellipsoid", "E", "Show the manipulability and its velocity ellipsoid"),
)
_VIEWS = (("top", "7"), ("front", "1"), ("side", "3"), ("oblique", "0"))


def edit_actions(context: Context) -> Iterator[Action]:
    session = context.session
    yield Action("undo", "Edit", "&Undo", session.undo, ("Ctrl+Z",), enabled=lambda: bool(session.undo_label))
    yield Action(
        "redo", "Edit", "&Redo", session.redo, ("Ctrl+Shift+Z", "Ctrl+Y"), enabled=lambda: bool(session.redo_label)
    )

    def pose_action(key: str, shortcut: str, tip: str, q: Callable[[Robot], Array]) -> Action:
        def run() -> None:
            context.apply(lambda state: commands.set_joints(state, q(state.robot)), key.capitalize(), swing=True)
            context.view.keep_arm_in_sight()

        return Action(key, "Edit", f"{key.capitalize()} pose", run, (shortcut,), tip, separated=key == "home")

    yield pose_action("home", "H", "Go to the arm's home pose", lambda robot: robot.home)
    yield pose_action("zero", "Z", "Set every joint to zero", lambda robot: np.zeros_like(robot.home))
    yield pose_action("random", "R", "Go to a random pose within the limits", _random_pose)

    def copy_matrix() -> None:
        cells = matrix_cells(session.snapshot.tool, session.display.units.length, extra_decimals=6)
        QApplication.clipboard().setText("\n".join("\t".join(row) for row in cells).replace("−", "-"))
        context.messages.say(f"Copied the tool's matrix, with its position in {session.display.units.length_name}.")

    def paste_matrix() -> None:
        paste_target(context, QApplication.clipboard().text())

    yield Action("copy-matrix", "Edit", "&Copy the tool's matrix", copy_matrix, ("Ctrl+Shift+C",), separated=True)
    yield Action("paste-matrix", "Edit", "&Paste a matrix as the target", paste_matrix, ("Ctrl+Shift+V",))


def view_actions(context: Context) -> Iterator[Action]:
    session, view = context.session, context.view

    def shows(layer: str) -> bool:
        return layer in session.display.layers

    def toggle(layer: str) -> None:
        session.show_layer(layer, not shows(layer))

    def toggle_projection() -> None:
        view.set_camera(replace(view.camera, orthographic=not view.camera.orthographic))

    for key, text, shortcut, tip in _LAYERS:
        yield Action(key, "View", text, partial(toggle, key), (shortcut,), tip, checked=partial(shows, key))
    yield Action("frame", "View", "Fit", view.frame_scene, ("F",), "Frame the whole scene", separated=True)
    for key, shortcut in _VIEWS:
        yield Action(
            key, "View", key.capitalize(), partial(view.frame_scene, key), (shortcut,), f"{key.capitalize()} view"
        )
    tip = "Draw without perspective"
    yield Action(
        "orthographic", "View", "Orthographic", toggle_projection, ("5",), tip, lambda: view.camera.orthographic
    )
    context.actions.menu("View").addSeparator()
    for number, tab in enumerate(TABS, 1):
        yield Action(
            f"{tab}-tab", "View/Tab", f"{tab.capitalize()} tab", partial(session.show, tab=tab), (f"Ctrl+{number}",)
        )

    def has_theme(name: str) -> bool:
        return session.display.theme == name

    def has_unit(name: str) -> bool:
        return name in (session.display.units.length_name, session.display.units.angle_name)

    def set_unit(field: str, name: str) -> None:
        session.show(units=replace(session.display.units, **{field: name}))

    for name in THEMES:
        yield Action(
            name, "View/Theme", name.capitalize(), partial(session.show, theme=name), checked=partial(has_theme, name)
        )
    yield Action(
        "theme", "", "Switch the theme", lambda: session.show(theme="light" if has_theme("dark") else "dark"), ("D",)
    )
    for field, names in (("length_name", LENGTH_UNITS), ("angle_name", ANGLE_UNITS)):
        for name in names:
            run, checked = partial(set_unit, field, name), partial(has_unit, name)
            yield Action(name, "View/Units", name, run, checked=checked, separated=name == "deg")


def help_actions(context: Context) -> Iterator[Action]:
    yield Action("shortcuts", "Help", "&Shortcuts", partial(show_shortcuts, context), ("F1",))
    yield Action("about", "Help", "&About RoboKin", partial(show_about, context))


def _random_pose(robot: Robot) -> Array:
    return np.asarray(np.random.default_rng().uniform(*robot.chain.span.T))
