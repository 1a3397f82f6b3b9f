"""A slider and a number for each joint."""

import math

import numpy as np
from PySide6.QtCore import QEvent
from PySide6.QtGui import QEnterEvent
from PySide6.QtWidgets import QWidget

from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.guard import guarded
from robokin_gui.scene.scale import round_step
from robokin_gui.session import commands, sentences
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context, Readout
from robokin_gui.widgets.controls.basic import (
    ElidedLabel,
    button,
    check_box,
    column,
    heading,
    label,
    plain_tip,
    row,
    set_role,
)
from robokin_gui.widgets.controls.number_field import NumberField
from robokin_gui.widgets.controls.slider import BandSlider

LOCK_MARK = "◆"
_WIDEST_TURNS = 3


def slider_ends(chain: Chain, joint: int) -> tuple[float, float]:
    """A joint's range with room to go past its limits."""
    lower, upper = chain.span[joint].tolist()
    if not chain.prismatic[joint]:
        middle, most = min(max(0.0, lower), upper), _WIDEST_TURNS * math.tau
        lower, upper = max(lower, middle - most), min(upper, middle + most)
    room = max(0.14 * (upper - lower), 0.05 * chain.size if chain.prismatic[joint] else math.radians(40))
    has_lower, has_upper = np.isfinite(chain.limits[joint]).tolist()
    return lower - room * has_lower, upper + room * has_upper


def joint_step(chain: Chain, joint: int) -> float:
    return round_step(chain.size / 500) if chain.prismatic[joint] else math.radians(1)


@guarded
class JointRow(QWidget):
    def __init__(self, context: Context, joint: int) -> None:
        super().__init__()
        self._session, self._joint = context.session, joint
        self._ends = self._limits = (0.0, 1.0)
        self._is_past_limit = False
        self.name, self.unit = ElidedLabel(), label(role="muted")
        self.slider, self.field = BandSlider(context, ""), NumberField(context, "")
        self.slider.moved.connect(self._move)
        self.field.edited.connect(self._move)
        self.setLayout(row(self.name, self.slider, self.field, self.unit))

    def describe(self, snapshot: Snapshot, name_width: int) -> None:
        chain, unit = snapshot.robot.chain, snapshot.joint_units[self._joint]
        name = snapshot.robot.joint_names[self._joint]
        lower, upper = (unit.text(limit) if math.isfinite(limit) else "no limit" for limit in chain.limits[self._joint])
        self.name.setFixedWidth(name_width)
        self.unit.setText(unit.symbol)
        self.unit.setFixedWidth(max(self.fontMetrics().horizontalAdvance(unit.symbol) for unit in snapshot.joint_units))
        self._ends = slider_ends(chain, self._joint)
        self._limits = tuple(chain.limits[self._joint].tolist())
        for control in (self.slider, self.field):
            control.step = joint_step(chain, self._joint)
            control.setAccessibleName(name)
            control.setToolTip(plain_tip(f"{name}: {lower} to {upper}" if lower != upper else f"{name}: {lower}"))

    def move_handle(self, value: float) -> None:
        self.slider.show_value(value, self._ends, self._limits)

    def refresh(self, snapshot: Snapshot) -> None:
        joint = self._joint
        self.move_handle(float(snapshot.q[joint]))
        self.field.show_value(snapshot.q[joint], snapshot.joint_units[joint])
        self.name.setText(LOCK_MARK * (joint in snapshot.state.solution.result.locked) + snapshot.joint_names[joint])
        if (is_past_limit := bool(snapshot.excess[joint])) != self._is_past_limit:
            self._is_past_limit = is_past_limit
            for widget in (self.name, self.field):
                set_role(widget, "violation" if is_past_limit else "")

    def enterEvent(self, event: QEnterEvent) -> None:
        self._session.show(hovered_joint=self._joint)

    def leaveEvent(self, event: QEvent) -> None:
        self._session.show(hovered_joint=None)

    def _move(self, value: float) -> None:
        self._session.stream(
            lambda state: commands.set_joint(state, self._joint, value), f"Move joint {self._joint + 1}"
        )


class JointsPanel(Readout):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.rows: list[JointRow] = []
        self._described: tuple[Robot, object, int] | None = None
        self._rows_layout = column()
        self._rows_layout.setSpacing(2)
        self.buttons = {
            key: button(key.capitalize(), context.actions[key].toolTip(), context.actions[key].trigger)
            for key in ("home", "zero", "random")
        }
        self.clamp = check_box("Clamp to limits", "Stop every joint at its limits", self._set_clamp)
        self.violation = ElidedLabel(role="violation")
        footer = row(self.clamp, self.violation)
        footer.setStretchFactor(self.violation, 1)
        self.setLayout(column(row(heading("Joints"), None, *self.buttons.values()), self._rows_layout, footer))

    def refresh(self, snapshot: Snapshot) -> None:
        described = (snapshot.robot, snapshot.units, self.fontMetrics().height())
        if described != self._described:
            self._described = described
            self._describe(snapshot)
        for joint_row in self.rows:
            joint_row.refresh(snapshot)
        self.clamp.setChecked(snapshot.state.clamp)
        self.violation.setText("; ".join(sentences.violations(snapshot, snapshot.q).values()))

    def move_handles(self, snapshot: Snapshot) -> None:
        for joint_row, value in zip(self.rows, snapshot.q.tolist(), strict=False):  # the arm may be being edited
            joint_row.move_handle(value)

    def _describe(self, snapshot: Snapshot) -> None:
        names, metrics = snapshot.joint_names, self.fontMetrics()
        while len(self.rows) > len(names):
            surplus = self.rows.pop()
            surplus.hide()
            surplus.deleteLater()
        while len(self.rows) < len(names):
            before = self.rows[-1].field if self.rows else self.buttons["random"]
            self.rows.append(added := JointRow(self.context, len(self.rows)))
            self._rows_layout.addWidget(added)
            added.show()  # now, so that the panel's height is known before the next frame
            self.setTabOrder(before, added.slider)
            self.setTabOrder(added.slider, added.field)
        width = min(max(metrics.horizontalAdvance(LOCK_MARK + name) for name in names) + 2, 6 * metrics.height())
        for joint_row in self.rows:
            joint_row.describe(snapshot, width)

    def _set_clamp(self, clamp: bool) -> None:
        self.context.apply(lambda state: commands.set_clamp(state, clamp), "Clamp to limits")
