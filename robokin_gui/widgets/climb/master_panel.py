"""Master control: the pad, its sliders and clutch, the live mapping to the motors, and the recording."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from robokin_gui.formats.export.master_log import write_master_log
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.master import COORDINATES
from robokin_gui.session.climb.settings import SCALES
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.climb.climber import Climber
from robokin_gui.widgets.climb.pad import KEY_STEP, MasterPad
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import ElidedLabel, button, column, row, set_role
from robokin_gui.widgets.controls.slider import BandSlider
from robokin_gui.widgets.motion.exports import column_units


class MasterPanel(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._climber = context.service(Climber)
        self._device = self._climber.master
        self._clutch_pressed = False

        self.pad = MasterPad(context, self._device)
        self.pad.moved.connect(self._move)
        self.pad.clutch_pressed.connect(self._press_clutch)
        self.pad.centred.connect(self._centre)
        self.pitch = self._angle_slider(3, "Tilt the gripper in the arm's plane")
        self.roll = self._angle_slider(4, "Turn the gripper about its approach")
        self.scale = BandSlider(context, "Master scale", 0.05)
        self._scale_text = ElidedLabel(role="muted")
        self.scale.setToolTip("How far the gripper moves for each move of the master. Angles are not scaled")
        self.scale.moved.connect(lambda scale: self._climber.set(scale=float(np.clip(round(scale, 2), *SCALES))))
        self.clutch = button("Clutch", "Open the clutch: the master moves and the climber stays", self._set_clutch)
        self.clutch.setCheckable(True)
        self.centre = button("Centre", "Bring the master back to its middle without moving the climber", self._centre)

        self.record = button("Record", "Record the master's coordinates and the motor angles", self._toggle_recording)
        self.record.setCheckable(True)
        self.save = button("Save CSV…", "Write the recording to a file", self._save)
        self.clear = button("Clear", "Throw the recording away", self._clear)
        self.status = ElidedLabel(role="muted")

        sliders = column(ElidedLabel("Pitch", "muted"), self.pitch, ElidedLabel("Roll", "muted"), self.roll)
        sliders.addWidget(self._scale_text)
        sliders.addWidget(self.scale)
        sliders.setSpacing(0)
        beside = column(sliders, None, row(self.clutch, self.centre))
        self.setLayout(
            column(row(self.pad, beside), self._readout(), row(self.record, self.save, self.clear), self.status)
        )

    def move_handles(self, snapshot: Snapshot) -> None:
        self.pad.update()
        self.pitch.show_value(self._device.handle[3], (-1, 1))
        self.roll.show_value(self._device.handle[4], (-1, 1))
        self.scale.show_value(snapshot.display.climb.scale, SCALES)

    def refresh(self, snapshot: Snapshot) -> None:
        device = self._device
        units = snapshot.units
        self.move_handles(snapshot)
        self._scale_text.setText(f"Scale × {snapshot.display.climb.scale:g}")
        master = device.handle * device.travel(snapshot.state)
        for index, (name, value) in enumerate(zip(COORDINATES, master, strict=True)):
            is_length = index < 3
            self._coordinate_names[index].setText(f"{name} ({units.length.symbol})" if is_length else name)
            self.coordinates[index].setText(units.length.number(value) if is_length else units.angle.text(value))
            self._motor_names[index].setText(snapshot.robot.joint_names[index])
            self.motors[index].setText(units.angle.text(snapshot.state.q[index]))
            set_role(self.motors[index], "violation" if snapshot.excess[index] else "accent")
        self._show_status(snapshot)

    def _show_status(self, snapshot: Snapshot) -> None:
        device = self._device
        count = len(device.samples)
        self.save.setEnabled(count > 0)
        self.clear.setEnabled(count > 0)
        stop = device.stop_in(snapshot.state)
        sentences = []
        if stop:
            sentences.append(stop.sentence)
        elif not device.engaged:
            sentences.append("The clutch is open.")
        if count and device.recording:
            sentences.append(f"Recording sample {count}.")
        elif count:
            sentences.append("Recorded 1 sample." if count == 1 else f"Recorded {count} samples.")
        self.status.setText(" ".join(sentences) or "Drag the pad, or click it and use the arrow keys.")
        set_role(self.status, "warning" if stop else "muted")

    def _angle_slider(self, coordinate: int, tip: str) -> BandSlider:
        slider = BandSlider(self._context, f"Master {COORDINATES[coordinate]}", KEY_STEP)
        slider.setToolTip(tip)
        slider.moved.connect(lambda value: self._move(np.where(np.arange(5) == coordinate, value, self._device.handle)))
        return slider

    def _readout(self) -> QGridLayout:
        """The master's coordinates over the motor angles that they map to."""
        self._coordinate_names = [ElidedLabel(role="muted") for _ in COORDINATES]
        self.coordinates = [ElidedLabel() for _ in COORDINATES]
        self._motor_names = [ElidedLabel(role="muted") for _ in COORDINATES]
        self.motors = [ElidedLabel() for _ in COORDINATES]
        grid = QGridLayout()
        grid.setSpacing(0)
        for line, cells in enumerate((self._coordinate_names, self.coordinates, self._motor_names, self.motors)):
            for index, cell in enumerate(cells):
                cell.setAlignment(Qt.AlignmentFlag.AlignCenter)
                grid.addWidget(cell, line, index)
                grid.setColumnStretch(index, 1)
        return grid

    def _move(self, handle: Array) -> None:
        session = self._context.session
        self._climber.pause()
        self._device.handle = handle
        session.stream(partial(self._device.drive, scale=session.display.climb.scale), "Master control")
        session.redisplay()  # with the clutch open the state stays the same, and the knob must still move

    def _press_clutch(self, pressed: bool) -> None:
        self._clutch_pressed = pressed
        self._set_clutch()

    def _set_clutch(self) -> None:
        self._flush_move()
        self._device.engaged = not (self._clutch_pressed or self.clutch.isChecked())
        self._context.session.redisplay()

    def _centre(self) -> None:
        self._flush_move()
        self._device.engaged = False
        self._move(np.zeros(5))
        self._set_clutch()

    def _flush_move(self) -> None:
        """Run the move that is still streamed, before the clutch changes under it. Reading the state does that."""
        self._context.attempt(lambda: self._context.session.state)

    def _toggle_recording(self) -> None:
        session = self._context.session
        self._device.set_recording(self.record.isChecked(), session.state, session.display.climb.scale)
        session.redisplay()

    def _save(self) -> None:
        context = self._context
        if self.record.isChecked():
            self.record.click()
        path = context.ask_save_path("Save the recording", "master-control.csv", "CSV (*.csv)")
        angle, length = column_units(context.session.display.units)
        if path and context.attempt(lambda: write_master_log(path, self._device.samples, angle, length)):
            context.messages.say(f"Saved {len(self._device.samples)} samples to {path.name}.")

    def _clear(self) -> None:
        if self.record.isChecked():
            self.record.click()
        self._device.samples.clear()
        self._context.session.redisplay()
