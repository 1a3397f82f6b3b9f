"""The target's position and orientation, in the notation that the user knows."""

import math

import numpy as np
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QPlainTextEdit, QWidget

from robokin_gui.formats.notation import NOTATIONS, parse_matrix
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import IDENTITY, as_rpy, invert, pose, rot_z
from robokin_gui.scene.floor import round_step
from robokin_gui.session import commands
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State, takes_position
from robokin_gui.session.units import PLAIN, Unit
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import button, check_box, column, heading, label, row, widget_of
from robokin_gui.widgets.controls.number_field import NumberField

MATRIX = "matrix"


def paste_target(context: Context, text: str) -> None:
    """Take a matrix as the target. Its position is in the unit on screen, as the window shows and copies it."""

    def command(state: State) -> State:
        rotation, position = parse_matrix(text)
        scale = context.session.display.units.length.scale
        return commands.set_target(state, pose(rotation, state.target[:3, 3] if position is None else position / scale))

    context.apply(command, "Paste target", swing=True)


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


class TargetPanel(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._typed: tuple[str, Array] | None = None
        self._units = label(role="muted")
        self.position_only = check_box("Position only", "Leave the tool's orientation free", self._set_position_only)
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
        self.setLayout(column(header, self.position, self.notation, self.orientation, self._matrix_row))

    def refresh(self, snapshot: Snapshot) -> None:
        state, units, key = snapshot.state, snapshot.units, snapshot.display.notation
        chain, local = state.robot.chain, invert(_reference(state)) @ state.target
        step, degree = round_step(chain.size / 100), math.radians(1)
        if chain.plane is None:
            self.position.show_values(("x", "y", "z"), local[:3, 3], [units.length] * 3, [step] * 3)
        else:
            names = ("x", "y") if state.takes_position else ("x", "y", "φ")
            values = np.array([*local[:2, 3], as_rpy(local)[2]])
            self.position.show_values(names, values, [units.length, units.length, units.angle], [step, step, degree])
        self._units.setText(units.length.symbol + ("" if state.takes_position else f", {units.angle_name}"))
        self.position_only.setVisible(not takes_position(state.robot))
        self.position_only.setChecked(state.position_only)
        turns = chain.plane is None and not state.takes_position
        self.notation.setVisible(turns)
        self.notation.setCurrentIndex(self.notation.findData(key))
        self.orientation.setVisible(turns and key != MATRIX)
        self._matrix_row.setVisible(turns and key == MATRIX)
        if turns and key != MATRIX:
            unit, turn = (units.angle, degree) if NOTATIONS[key].angular else (PLAIN, 0.01)
            self.orientation.show_values(NOTATIONS[key].fields, self._turn_values(state, key), [unit] * 4, [turn] * 4)

    def _turn_values(self, state: State, key: str) -> Array:
        """What was typed, for as long as it describes the target: one rotation has many spellings."""
        notation, rotation = NOTATIONS[key], state.target[:3, :3]
        if self._typed and self._typed[0] == key and np.allclose(notation.rotation(self._typed[1]), rotation, 0, 1e-9):
            return self._typed[1]
        self._typed = None
        return notation.values(rotation)

    def _set_place(self, index: int, value: float) -> None:
        def command(state: State) -> State:
            reference = _reference(state)
            local = invert(reference) @ state.target
            if state.robot.chain.plane is not None and index == 2:
                local[:3, :3] = rot_z(value - as_rpy(local)[2])[:3, :3] @ local[:3, :3]
            else:
                local[index, 3] = value
            return commands.set_target(state, reference @ local)

        self.context.apply(command, "Move target")

    def _set_turn(self, index: int, value: float) -> None:
        def command(state: State) -> State:
            key = self.context.session.display.notation
            values = self._turn_values(state, key).copy()
            values[index] = value
            target = pose(NOTATIONS[key].rotation(values), state.target[:3, 3])
            self._typed = (key, values)
            return commands.set_target(state, target)

        self.context.apply(command, "Turn target")

    def _set_position_only(self, on: bool) -> None:
        self.context.apply(lambda state: commands.set_position_only(state, on), "Position only")


def _reference(state: State) -> Array:
    """The frame that the fields are measured in: the base frame, turned into a planar arm's plane."""
    plane = state.robot.chain.plane
    return IDENTITY if plane is None else pose(plane[:3, :3])
