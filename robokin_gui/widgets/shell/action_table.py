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
from robokin_gui.session.display import LAYER_SWITCHES
from robokin_gui.session.panels import ALL_PANELS, PANELS
from robokin_gui.session.units import ANGLE_UNITS, LENGTH_UNITS
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.panels.target import paste_target
from robokin_gui.widgets.panels.tool import matrix_cells
from robokin_gui.widgets.shell.actions import Action
from robokin_gui.widgets.shell.help import show_about, show_shortcuts
from robokin_gui.widgets.shell.tabs import FEATURES

# Each standard view's id, text and shortcut.
_VIEWS = (("top", "Top", "7"), ("front", "Front", "1"), ("side", "Side", "3"), ("oblique", "Oblique", "0"))


def edit_actions(context: Context) -> Iterator[Action]:
    session = context.session
    yield Action("undo", "Edit", "&Undo", session.undo, ("Ctrl+Z",), enabled=lambda: bool(session.undo_label))
    yield Action(
        "redo", "Edit", "&Redo", session.redo, ("Ctrl+Shift+Z", "Ctrl+Y"), enabled=lambda: bool(session.redo_label)
    )
    yield from _posture_actions(context)
    yield from _clipboard_actions(context)


def view_actions(context: Context) -> Iterator[Action]:
    yield from _layer_actions(context)
    yield from _camera_actions(context)
    context.actions.menu("View").addSeparator()
    yield from _panel_actions(context)
    yield from _tab_actions(context)
    yield from _theme_actions(context)
    yield from _unit_actions(context)


def help_actions(context: Context) -> Iterator[Action]:
    yield Action("shortcuts", "Help", "&Shortcuts", partial(show_shortcuts, context), ("F1",))
    yield Action("about", "Help", "&About RoboKin", partial(show_about, context))


def _posture_actions(context: Context) -> Iterator[Action]:
    def go_to(posture: Callable[[Robot], Array], undo_label: str) -> None:
        context.apply(lambda state: commands.set_joints(state, posture(state.robot)), undo_label, swing=True)
        context.view.keep_arm_in_sight()

    go_home = partial(go_to, lambda robot: robot.home, "Home")
    go_to_zero = partial(go_to, lambda robot: np.zeros_like(robot.home), "Zero")
    go_to_random = partial(go_to, _random_pose, "Random")
    yield Action("home", "Edit", "Home pose", go_home, ("H",), "Go to the arm's home pose", separated=True)
    yield Action("zero", "Edit", "Zero pose", go_to_zero, ("Z",), "Set every joint to zero")
    yield Action("random", "Edit", "Random pose", go_to_random, ("R",), "Go to a random pose within the limits")
    yield Action("next-branch", "Edit", "Next branch", partial(context.view.step_branch, 1), ("N",))
    yield Action("previous-branch", "Edit", "Previous branch", partial(context.view.step_branch, -1), ("Shift+N",))


def _clipboard_actions(context: Context) -> Iterator[Action]:
    session = context.session

    def copy_matrix() -> None:
        cells = matrix_cells(session.snapshot.tool, session.display.units.length, extra_decimals=6)
        QApplication.clipboard().setText("\n".join("\t".join(row) for row in cells).replace("−", "-"))
        context.messages.say(f"Copied the tool's matrix, with its position in {session.display.units.length_name}.")

    def paste_matrix() -> None:
        paste_target(context, QApplication.clipboard().text())

    yield Action("copy-matrix", "Edit", "&Copy the tool's matrix", copy_matrix, ("Ctrl+Shift+C",), separated=True)
    yield Action("paste-matrix", "Edit", "&Paste a matrix as the target", paste_matrix, ("Ctrl+Shift+V",))


def _layer_actions(context: Context) -> Iterator[Action]:
    def shows(layer: str) -> bool:
        return context.session.display.shows(layer)

    def toggle(layer: str) -> None:
        context.session.show_layer(layer, not shows(layer))

    for layer, (text, shortcut, tip, _) in LAYER_SWITCHES.items():
        yield Action(layer, "View", text, partial(toggle, layer), (shortcut,), tip, checked=partial(shows, layer))


def _panel_actions(context: Context) -> Iterator[Action]:
    session = context.session

    def shows(panel: str) -> bool:
        return panel in session.display.shown_panels

    def toggle(panel: str) -> None:
        session.show_panels(session.display.shown_panels ^ {panel})

    def is_alone() -> bool:
        return not session.display.shown_panels

    put_away: dict[bool, frozenset[str]] = {}  # what to bring back, in Present mode and outside it

    def toggle_alone() -> None:
        display = session.display
        if is_alone():
            usual = frozenset({"joints", "branches"}) if display.presenting else ALL_PANELS
            session.show_panels(put_away.get(display.presenting, usual))
        else:
            put_away[display.presenting] = display.shown_panels
            session.show_panels(frozenset())

    tip = "Hide all panels, or bring them back"
    yield Action("view-alone", "View/Panels", "The view alone", toggle_alone, ("V",), tip, is_alone)
    context.actions.menu("View/Panels").addSeparator()
    for panel, (text, shortcut) in PANELS.items():
        tip = f"Show or hide the panel “{text}”"
        checked = partial(shows, panel)
        yield Action(f"{panel}-panel", "View/Panels", text, partial(toggle, panel), (shortcut,), tip, checked)


def _tab_actions(context: Context) -> Iterator[Action]:
    session = context.session

    def open_tab(tab: str) -> None:
        session.show(tab=tab)
        session.show_panels(session.display.shown_panels | {"tabs"})

    for number, feature in enumerate(FEATURES, start=1):
        text = f"{feature.title} tab"
        yield Action(f"{feature.key}-tab", "View/Tab", text, partial(open_tab, feature.key), (f"Ctrl+{number}",))


def _camera_actions(context: Context) -> Iterator[Action]:
    view = context.view

    def is_orthographic() -> bool:
        return view.camera.orthographic

    def toggle_projection() -> None:
        view.set_camera(replace(view.camera, orthographic=not is_orthographic()))

    yield Action("frame", "View", "Fit", view.frame_scene, ("F",), "Frame the whole scene", separated=True)
    for key, text, shortcut in _VIEWS:
        yield Action(key, "View", text, partial(view.frame_scene, key), (shortcut,), f"{text} view")
    tip = "Draw without perspective"
    yield Action("orthographic", "View", "Orthographic", toggle_projection, ("5",), tip, checked=is_orthographic)


def _theme_actions(context: Context) -> Iterator[Action]:
    session = context.session

    def has_theme(name: str) -> bool:
        return session.display.theme == name

    def switch_theme() -> None:
        session.show(theme="light" if has_theme("dark") else "dark")

    for name in THEMES:
        set_theme = partial(session.show, theme=name)
        yield Action(name, "View/Theme", name.capitalize(), set_theme, checked=partial(has_theme, name))
    yield Action("theme", "", "Switch the theme", switch_theme, ("D",))


def _unit_actions(context: Context) -> Iterator[Action]:
    session = context.session

    def has_unit(name: str) -> bool:
        return name in (session.display.units.length_name, session.display.units.angle_name)

    def set_unit(**change: str) -> None:
        session.show(units=replace(session.display.units, **change))

    for name in LENGTH_UNITS:
        yield Action(name, "View/Units", name, partial(set_unit, length_name=name), checked=partial(has_unit, name))
    context.actions.menu("View/Units").addSeparator()
    for name in ANGLE_UNITS:
        yield Action(name, "View/Units", name, partial(set_unit, angle_name=name), checked=partial(has_unit, name))


def _random_pose(robot: Robot) -> Array:
    return np.asarray(np.random.default_rng().uniform(*robot.chain.span.T))
