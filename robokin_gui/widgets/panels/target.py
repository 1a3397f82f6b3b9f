"""The target's position and orientation, in the fields that this arm has freedoms for."""

import math
from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLabel, QPlainTextEdit, QWidget

from robokin_gui.formats.notation import NOTATIONS
from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.scale import round_step
from robokin_gui.session import commands
from robokin_gui.session.session import Command
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State
from robokin_gui.session.target import fields
from robokin_gui.session.target.freedoms import Freedoms, freedoms_of
from robokin_gui.session.units import PLAIN, Unit
from robokin_gui.widgets.context import Context, Readout
from robokin_gui.widgets.controls.basic import button, check_box, column, heading, label, row, widget_of
from robokin_gui.widgets.controls.number_field import NumberField

MATRIX = "matrix"
_DEGREE = math.radians(1)


def paste_target(context: Context, text: str) -> None:
    """Take a matrix as the target. Its position is in the unit on screen, as the window shows and copies it."""
    scale = context.session.display.units.length.scale
    _apply_typed(context, lambda state: fields.paste(state, text, scale), "Paste target", swing=True)


def _apply_typed(context: Context, command: Command, name: str, swing: bool = False) -> None:
    if context.apply(command, name, swing):
        context.view.keep_arm_in_sight()


class _Fields(QWidget):
    """Up to four named numbers, three to a line or two and two."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.fields = [NumberField(context, "") for _ in range(4)]
        self._labels: list[QLabel] = [label(role="muted") for _ in self.fields]
        self._names: tuple[str, ...] | None = None
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(3)
        self._arrange(())  # the fields take their place in the Tab order as they are laid out

    def show_values(self, names: tuple[str, ...], values: Array, units: list[Unit], steps: list[float]) -> None:
        if names != self._names:
            self._arrange(names)
        for field, value, unit, step in zip(self.fields, values, units, steps, strict=False):
            field.show_value(value, unit)
            field.step = step

    def _arrange(self, names: tuple[str, ...]) -> None:
        self._names, across = names, 2 if len(names) == 4 else 3
        for index, (name, field) in enumerate(zip(self._labels, self.fields, strict=True)):
            for offset, widget in enumerate((name, field)):
                self._grid.addWidget(widget, index // across, 2 * (index % across) + offset)
                widget.setVisible(index < len(names))
            if index < len(names):
                name.setText(names[index])
                name.setMinimumWidth(self.fontMetrics().horizontalAdvance("W"))
                field.setAccessibleName(f"the target's {names[index]}")
                field.setToolTip(f"The target's {names[index]}: type it, or step it with the arrow keys")
        for index in range(3):
            self._grid.setColumnStretch(2 * index + 1, index < min(across, len(names)))


class TargetPanel(Readout):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._typed: tuple[str, Array] | None = None
        self._units = label(role="muted")
        self.position_only = self._switch("Position only", "Leave the orientation free", commands.set_position_only)
        self.full_pose = self._switch(
            "Full pose", "Set all six coordinates, although this arm cannot take most poses", commands.set_full_pose
        )
        self.keep_orientation = self._switch(
            "Keep orientation",
            "Never turn the tool to reach a point that is clicked or dragged to",
            commands.set_keep_orientation,
        )
        self.position, self.orientation = _Fields(context), _Fields(context)
        self.notation = QComboBox()
        self.notation.setAccessibleName("Notation")
        self.notation.setToolTip("How the orientation is written")
        for key, notation in NOTATIONS.items():
            self.notation.addItem(notation.title, key)
        self.notation.addItem("Pasted matrix", MATRIX)
        self.notation.activated.connect(lambda: context.session.show(notation=self.notation.currentData()))
        self.matrix = QPlainTextEdit(tabChangesFocus=True)
        self.matrix.setPlaceholderText("Paste a 3×3 or 4×4 matrix, its position in the unit shown above")
        self.matrix.setMaximumHeight(72)
        use_matrix = button(
            "Use", "Make this matrix the target", lambda: paste_target(context, self.matrix.toPlainText())
        )
        self._matrix_row = widget_of(row(self.matrix, use_matrix))
        for index in range(4):
            self.position.fields[index].edited.connect(lambda value, index=index: self._set_place(index, value))
            self.orientation.fields[index].edited.connect(lambda value, index=index: self._set_turn(index, value))
        header = row(heading("Target"), self._units, None, self.position_only)
        switches = row(self.keep_orientation, None, self.full_pose)
        self.setLayout(column(header, self.position, self.notation, self.orientation, self._matrix_row, switches))

    def refresh(self, snapshot: Snapshot) -> None:
        state = snapshot.state
        units = snapshot.units
        chain = state.robot.chain
        key = snapshot.display.notation
        own = freedoms_of(chain)
        self._units.setText(units.length.symbol + ("" if state.takes_position else f", {units.angle_name}"))
        self.position_only.setVisible(own is not Freedoms.POSITION)
        self.position_only.setChecked(state.position_only)
        is_short = own is not Freedoms.POSE and chain.plane is None
        self.full_pose.setVisible(not state.takes_position and (is_short or state.full_pose))
        self.full_pose.setChecked(state.full_pose)
        self.keep_orientation.setVisible(not state.takes_position)
        self.keep_orientation.setChecked(state.keep_orientation)

        coordinates = fields.coordinates(state)
        angles = fields.own_angles(chain, state.freedoms, state.target, state.facing)
        beside = angles if len(coordinates) == 2 else {}  # a planar arm's three numbers share a line
        self.position.show_values(
            (*coordinates, *beside),
            np.array([*coordinates.values(), *beside.values()]),
            [units.length] * len(coordinates) + [units.angle],
            [round_step(chain.size / 100)] * len(coordinates) + [_DEGREE],
        )
        in_notation = not (angles or state.takes_position)
        self.notation.setVisible(in_notation)
        self.notation.setCurrentIndex(self.notation.findData(key))
        self._matrix_row.setVisible(in_notation and key == MATRIX)
        self.orientation.setVisible(key != MATRIX if in_notation else bool(angles and not beside))
        if angles:
            self.orientation.show_values(tuple(angles), np.array([*angles.values()]), [units.angle] * 2, [_DEGREE] * 2)
        elif in_notation and key != MATRIX:
            unit, step = (units.angle, _DEGREE) if NOTATIONS[key].angular else (PLAIN, 0.01)
            self.orientation.show_values(NOTATIONS[key].fields, self._spelling(state, key), [unit] * 4, [step] * 4)

    def _switch(self, text: str, tip: str, command: Callable[[State, bool], State]) -> QCheckBox:
        return check_box(text, tip, lambda on: self.context.apply(lambda state: command(state, on), text))

    def _spelling(self, state: State, key: str) -> Array:
        """What was typed, for as long as it describes the target: one rotation has many spellings."""
        notation = NOTATIONS[key]
        rotation = state.target[:3, :3]
        if self._typed and self._typed[0] == key and np.allclose(notation.rotation(self._typed[1]), rotation, 0, 1e-9):
            return self._typed[1]
        self._typed = None
        return notation.values(rotation)

    def _set_place(self, index: int, value: float) -> None:
        rounding = self.position.fields[index].rounding

        def command(state: State) -> State:
            if index < len(fields.coordinates(state)):
                return fields.set_coordinate(state, index, value, rounding)
            return fields.set_own_angle(state, 0, value, rounding)

        _apply_typed(self.context, command, "Move target")

    def _set_turn(self, index: int, value: float) -> None:
        rounding = self.orientation.fields[index].rounding

        def command(state: State) -> State:
            if fields.own_angles(state.robot.chain, state.freedoms, state.target, state.facing):
                return fields.set_own_angle(state, index, value, rounding)
            key = self.context.session.display.notation
            values = self._spelling(state, key).copy()
            values[index] = value
            turned = fields.set_rotation(state, NOTATIONS[key], values, index, rounding)
            self._typed = (key, values)
            return turned

        _apply_typed(self.context, command, "Turn target")
