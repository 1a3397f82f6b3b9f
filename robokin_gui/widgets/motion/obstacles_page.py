"""Placing obstacles, and choosing the best branch among them."""

import math
from functools import partial

import numpy as np
from PySide6.QtWidgets import QGridLayout

from robokin_gui.kinematics.motion.choice import joint_travel
from robokin_gui.kinematics.motion.collision import SHAPES, SIZE_NAMES, Shape, collides
from robokin_gui.session import commands
from robokin_gui.session.motion import obstacles
from robokin_gui.session.motion.branch_marks import best_row, branch_marks, why_none_is_best
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import button, check_box, column, heading, label, row, set_role, widget_of
from robokin_gui.widgets.controls.number_field import NumberField
from robokin_gui.widgets.motion.lists import LineList
from robokin_gui.widgets.motion.playback import adjust

_AXES = {"position": ("x", "y", "z"), "rpy": ("roll", "pitch", "yaw"), "size": ("width", "depth", "height")}
_RULE = "The best branch is the one of least joint travel that is within limits, free of obstacles and has a free way."


class ObstacleEditor(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._chosen: int | None = None
        self.add = {
            s: button(f"+ {s.capitalize()}", f"Add a {s} beside the tool", partial(self._add, s)) for s in SHAPES
        }
        self.delete = button("Delete", "Delete the selected obstacle (Del)", context.actions["delete-obstacle"].trigger)
        self.list = LineList("Obstacles", "Click one to edit it", 3, lambda index: adjust(context, obstacle=index))
        self.fields = {(part, i): NumberField(context, names[i]) for part, names in _AXES.items() for i in range(3)}
        self._captions = {key: label(role="muted") for key in self.fields}
        grid = QGridLayout()
        grid.setVerticalSpacing(1)
        grid.setContentsMargins(0, 0, 0, 0)
        for (part, index), field in self.fields.items():
            line = 2 * list(_AXES).index(part)
            grid.addWidget(self._captions[part, index], line, index)
            grid.addWidget(field, line + 1, index)
            grid.setColumnStretch(index, 1)
            field.edited.connect(partial(self._set, part, index))
        self._grid = widget_of(grid)
        self.setLayout(column(row(*self.add.values(), self.delete), self.list, self._grid))

    def refresh(self, snapshot: Snapshot) -> None:
        state, units, chosen = snapshot.state, snapshot.units, obstacles.being_edited(snapshot)
        theme = self.context.theme
        places = [", ".join(map(units.length.text, obstacle.position)) for obstacle in state.obstacles]
        self.list.show_lines([(f"{obstacles.name_of(state, i)} at {at}", theme.text) for i, at in enumerate(places)])
        if chosen != self._chosen:
            self._chosen = chosen
            self.list.setCurrentRow(-1 if chosen is None else chosen)
        self.delete.setEnabled(chosen is not None)
        self._grid.setVisible(chosen is not None)
        if chosen is not None:
            self._show_fields(snapshot, chosen)

    def _show_fields(self, snapshot: Snapshot, chosen: int) -> None:
        obstacle, units = snapshot.state.obstacles[chosen], snapshot.units
        names = _AXES | {"size": SIZE_NAMES[obstacle.shape], "rpy": () if obstacle.shape == "sphere" else _AXES["rpy"]}
        for (part, index), field in self.fields.items():
            caption, unit = self._captions[part, index], units.angle if part == "rpy" else units.length
            for widget in (field, caption):
                widget.setVisible(index < len(names[part]))
            if index < len(names[part]):
                caption.setText(f"{names[part][index]} ({unit.symbol})")
                field.setAccessibleName(names[part][index])
                field.setToolTip(f"The {obstacle.shape}'s {names[part][index]}")
                field.step = (
                    math.radians(5) if part == "rpy" else 10 ** round(math.log10(snapshot.robot.chain.size / 100))
                )
                field.show_value(getattr(obstacle, part)[index], unit)

    def _add(self, shape: Shape) -> None:
        if self.context.apply(lambda state: obstacles.add(state, shape), "Add obstacle"):
            session, view = self.context.session, self.context.view
            adjust(self.context, obstacle=len(session.state.obstacles) - 1)
            place = view.stage.projection.project(session.state.obstacles[-1].position) / (view.width(), view.height())
            if not (np.abs(place - 0.5) < 0.38).all():
                _frame_scene(self.context)

    def _set(self, part: str, index: int, value: float) -> None:
        if (chosen := obstacles.being_edited(self.context.session.snapshot)) is not None:
            self.context.apply(lambda state: obstacles.set_number(state, chosen, part, index, value), "Edit obstacle")


class ObstaclesPage(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._slots: list[int] = []
        self.editor = ObstacleEditor(context)
        tip = "The arm stays where it is while the target moves, so that every branch has a way to go"
        self.hold = check_box("Hold the arm while the target moves", tip, self._hold)
        tip = "Count each joint's travel by the share of the arm's length that it carries"
        self.weighted = check_box("Weight the large joints more", tip, lambda on: adjust(context, weighted=on))
        self.ranking = LineList("Branches by travel", "Click a branch to go there", 8, self._choose)
        self.ranking.setSelectionMode(LineList.SelectionMode.NoSelection)
        self.best = button("Best branch", _RULE, context.actions["best-branch"].trigger)
        tip = "Set up the classic case: the nearer elbow is blocked, so the farther one is best"
        self.textbook = button("Textbook picture", tip, self._show_textbook)
        self.verdict = label(wrap=True)
        choosing = column(heading("Choosing a branch"), self.hold, self.weighted, row(self.best, self.textbook))
        layout = column(choosing, self.ranking, self.verdict, None)
        layout.insertSpacing(0, 8)
        layout.insertWidget(0, self.editor)
        self.setLayout(layout)

    def refresh(self, snapshot: Snapshot) -> None:
        state, weighted, theme = snapshot.state, snapshot.display.motion.weighted, self.context.theme
        self.hold.setChecked(state.hold)
        self.weighted.setChecked(weighted)
        rows, marks, best = state.solution.rows, branch_marks(snapshot), best_row(state, weighted)
        q = np.reshape([best[1].q if best and best[0] is each else each.branch.q for each in rows], (-1, len(state.q)))
        travel, lines = joint_travel(state.robot.chain, state.q, q, weighted), []
        order = sorted(range(len(rows)), key=lambda index: travel[index])
        for index in order:
            branch, slot = rows[index].branch, rows[index].slot
            if best and best[0].slot == slot:
                word, colour = "best", theme.accent
            elif not branch.within_limits:
                word, colour = "past a limit", theme.muted
            else:
                word, colour = (marks[slot], theme.warning) if slot in marks else ("free", theme.text)
            lines.append((f"{snapshot.units.angle.text(travel[index])}  {branch.label}: {word}", colour))
        self._slots = [rows[index].slot for index in order]
        self.ranking.show_lines(lines)
        if best is None:
            verdict = why_none_is_best(state)
        elif state.obstacles and collides(state.robot, state.q, state.obstacles):
            verdict = "The arm overlaps an obstacle already, so that one does not count as blocking a way."
        else:
            verdict = _RULE
        self.verdict.setText(verdict)
        set_role(self.verdict, "muted" if verdict == _RULE else "warning")

    def _hold(self, hold: bool) -> None:
        self.context.apply(lambda state: commands.set_hold(state, hold), "Hold the arm", swing=True)

    def _choose(self, index: int) -> None:
        slot = self._slots[index]
        self.context.apply(lambda state: commands.choose_branch(state, slot), "Choose branch", swing=True)

    def _show_textbook(self) -> None:
        context, robot = self.context, self.context.session.state.robot
        context.apply(obstacles.textbook_picture, "Textbook picture")
        context.session.show_layer("branches", True)
        adjust(context, obstacle=None)
        _frame_scene(context)
        if context.session.state.robot is robot:
            context.messages.say("The nearest branch collides. Press “Best branch” to take the farther one.")
        else:
            context.messages.say("That arm has no second elbow within its limits here, so this is the planar 2R.")


def _frame_scene(context: Context) -> None:
    context.view.show_snapshot(context.session.snapshot)
    context.view.frame_scene()
