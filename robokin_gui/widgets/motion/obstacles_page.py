"""Placing obstacles, and choosing the best branch among them."""

import math
from functools import partial

import numpy as np
from PySide6.QtWidgets import QGridLayout

from robokin_gui.kinematics.motion.choice import joint_travel
from robokin_gui.kinematics.motion.obstacle import SHAPES, SIZE_NAMES, Obstacle, Shape
from robokin_gui.session import commands
from robokin_gui.session.motion import obstacles
from robokin_gui.session.motion.branch_marks import Best, branch_marks, find_best, why_none_is_best
from robokin_gui.session.motion.collisions import checker_for
from robokin_gui.session.motion.obstacles import Vector
from robokin_gui.session.motion.textbook_picture import textbook_picture
from robokin_gui.session.opening.commands import open_example
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import button, check_box, column, heading, label, row, set_role, widget_of
from robokin_gui.widgets.controls.number_field import NumberField
from robokin_gui.widgets.motion.capsule_fitter import CapsuleFitter
from robokin_gui.widgets.motion.lists import LineList
from robokin_gui.widgets.motion.playback import adjust
from robokin_gui.widgets.opening.unsaved_work import UnsavedWork

_VECTORS: tuple[Vector, ...] = ("position", "rpy", "size")
_RULE = "The best branch is the one of least joint travel that is within limits, free of obstacles and has a free path."


class ObstacleEditor(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._chosen: int | None = None
        self.add = {
            shape: button(f"+ {shape.capitalize()}", f"Add a {shape} beside the tool", partial(self._add, shape))
            for shape in SHAPES
        }
        self.delete = button("Delete", "Delete the selected obstacle (Del)", context.actions["delete-obstacle"].trigger)
        self.list = LineList("Obstacles", "Click one to edit it", 3, lambda index: adjust(context, obstacle=index))
        self.fields = {(vector, index): NumberField(context, vector) for vector in _VECTORS for index in range(3)}
        self._captions = {key: label(role="muted") for key in self.fields}
        grid = QGridLayout()
        grid.setVerticalSpacing(1)
        grid.setContentsMargins(0, 0, 0, 0)
        for (vector, index), field in self.fields.items():
            line = 2 * _VECTORS.index(vector)
            grid.addWidget(self._captions[vector, index], line, index)
            grid.addWidget(field, line + 1, index)
            grid.setColumnStretch(index, 1)
            field.edited.connect(partial(self._set, vector, index))
        self._grid = widget_of(grid)
        tip = "The floor counts as an obstacle for the moving links"
        self.solid_floor = check_box("Solid floor", tip, self._set_solid_floor)
        self.setLayout(column(row(*self.add.values(), self.delete), self.list, self._grid, self.solid_floor))

    def refresh(self, snapshot: Snapshot) -> None:
        state = snapshot.state
        chosen = obstacles.being_edited(snapshot)
        lines = []
        for index, obstacle in enumerate(state.obstacles):
            place = ", ".join(map(snapshot.units.length.text, obstacle.position))
            lines.append((f"{obstacles.name_of(state, index)} at {place}", self.context.theme.text))
        self.list.show_lines(lines)
        self.solid_floor.setChecked(snapshot.state.solid_floor)
        if chosen != self._chosen:
            self._chosen = chosen
            self.list.setCurrentRow(-1 if chosen is None else chosen)
        self.delete.setEnabled(chosen is not None)
        self._grid.setVisible(chosen is not None)
        if chosen is not None:
            self._show_fields(snapshot, chosen)

    def _set_solid_floor(self, solid: bool) -> None:
        self.context.apply(lambda state: commands.set_solid_floor(state, solid), "Solid floor")

    def _show_fields(self, snapshot: Snapshot, chosen: int) -> None:
        obstacle = snapshot.state.obstacles[chosen]
        names = _field_names(obstacle)
        length_step = 10 ** round(math.log10(snapshot.robot.chain.size / 100))
        for (vector, index), field in self.fields.items():
            caption = self._captions[vector, index]
            unit = snapshot.units.angle if vector == "rpy" else snapshot.units.length
            for widget in (field, caption):
                widget.setVisible(index < len(names[vector]))
            if index < len(names[vector]):
                caption.setText(f"{names[vector][index]} ({unit.symbol})")
                field.setAccessibleName(names[vector][index])
                field.setToolTip(f"The {obstacle.shape}'s {names[vector][index]}")
                field.step = math.radians(5) if vector == "rpy" else length_step
                field.show_value(getattr(obstacle, vector)[index], unit)

    def _add(self, shape: Shape) -> None:
        if self.context.apply(lambda state: obstacles.add(state, shape), "Add obstacle"):
            session = self.context.session
            view = self.context.view
            adjust(self.context, obstacle=len(session.state.obstacles) - 1)
            place = view.stage.projection.project(session.state.obstacles[-1].position) / (view.width(), view.height())
            if not (np.abs(place - 0.5) < 0.38).all():
                _frame_scene(self.context)

    def _set(self, vector: Vector, index: int, value: float) -> None:
        if (chosen := obstacles.being_edited(self.context.session.snapshot)) is not None:
            self.context.apply(lambda state: obstacles.set_number(state, chosen, vector, index, value), "Edit obstacle")


class ObstaclesPage(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._slots: list[int] = []
        self.editor = ObstacleEditor(context)
        tip = "The arm stays where it is while the target moves, so that there is a path to every branch"
        self.hold = check_box("Hold the arm while the target moves", tip, self._hold)
        tip = "Count each joint's travel by the share of the arm's length that it carries"
        self.weighted = check_box("Weight the large joints more", tip, lambda on: adjust(context, weighted=on))
        self.ranking = LineList("Branches by travel", "Click a branch to go there", 8, self._choose)
        self.ranking.setSelectionMode(LineList.SelectionMode.NoSelection)
        self.best = button("Best branch", _RULE, context.actions["best-branch"].trigger)
        tip = "Set up the classic case: the nearer elbow is blocked, so the farther one is best"
        self.textbook = button("Textbook picture", tip, self._show_textbook)
        self.explanation = label(wrap=True)
        choosing = column(heading("Choosing a branch"), self.hold, self.weighted, row(self.best, self.textbook))
        layout = column(choosing, self.ranking, self.explanation, None)
        layout.insertSpacing(0, 8)
        layout.insertWidget(0, self.editor)
        self.setLayout(layout)

    def refresh(self, snapshot: Snapshot) -> None:
        settings = snapshot.display.motion
        self.hold.setChecked(snapshot.state.hold)
        self.weighted.setChecked(settings.weighted)
        best = find_best(snapshot.state, settings)
        self._show_ranking(snapshot, best)
        warning = self._warning(snapshot, best)
        self.explanation.setText(warning or _RULE)
        set_role(self.explanation, "warning" if warning else "muted")

    def _show_ranking(self, snapshot: Snapshot, best: Best | None) -> None:
        state = snapshot.state
        theme = self.context.theme
        rows = state.solution.rows
        marks = branch_marks(snapshot)
        q = np.reshape([best.q if best and best.row is each else each.branch.q for each in rows], (-1, len(state.q)))
        travels = joint_travel(state.robot.chain, state.q, q, snapshot.display.motion.weighted)
        self._slots = []
        lines = []
        for travel, each in sorted(zip(travels, rows, strict=True), key=lambda pair: pair[0]):
            status = _status(each, best, marks)
            colour = theme.branch(each.slot) if each.branch.within_limits else theme.muted
            self._slots.append(each.slot)
            lines.append((f"{snapshot.units.angle.text(travel)}  {each.branch.label}: {status}", colour))
        self.ranking.show_lines(lines)

    def _warning(self, snapshot: Snapshot, best: Best | None) -> str | None:
        state = snapshot.state
        if self.context.service(CapsuleFitter).fitting:
            return "Fitting capsules to the meshes… Until then the links count as plain rods."
        if best is None:
            return why_none_is_best(state)
        if checker_for(state).collides(state.q):
            return "The arm overlaps an obstacle already, so that one does not count as blocking a path."
        return None

    def _hold(self, hold: bool) -> None:
        self.context.apply(lambda state: commands.set_hold(state, hold), "Hold the arm", swing=True)

    def _choose(self, index: int) -> None:
        slot = self._slots[index]
        self.context.apply(lambda state: commands.choose_branch(state, slot), "Choose branch", swing=True)

    def _show_textbook(self) -> None:
        context = self.context
        if not context.service(UnsavedWork).may_show_example():
            return
        robot = context.session.state.robot
        context.apply(partial(open_example, set_up=textbook_picture), "Textbook picture")
        context.session.show_layer("branches", True)
        adjust(context, obstacle=None)
        _frame_scene(context)
        if context.session.state.robot is robot:
            context.messages.say("The nearest branch collides. Press “Best branch” to take the farther one.")
        else:
            context.messages.say("That arm has no second elbow within its limits here, so this is the planar 2R.")


def _status(branch_row: Row, best: Best | None, marks: dict[int, str]) -> str:
    """A branch's word in the ranking."""
    if best and best.row is branch_row:
        return "best"
    if not branch_row.branch.within_limits:
        return "past a limit"
    return marks.get(branch_row.slot, "free")


def _field_names(obstacle: Obstacle) -> dict[Vector, tuple[str, ...]]:
    angles = () if obstacle.shape == "sphere" else ("roll", "pitch", "yaw")
    return {"position": ("x", "y", "z"), "rpy": angles, "size": SIZE_NAMES[obstacle.shape]}


def _frame_scene(context: Context) -> None:
    context.view.show_snapshot(context.session.snapshot)
    context.view.frame_scene()
