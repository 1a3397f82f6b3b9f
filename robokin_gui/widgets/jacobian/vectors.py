"""The pages of velocity and force: six fields for the tool, and the rates or torques of the joints."""

from functools import partial
from typing import ClassVar

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QGridLayout

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.jacobian.marks import input_colour
from robokin_gui.session.jacobian.units import NEWTON, SYMBOLS, units_of
from robokin_gui.session.jacobian.words import loss_sentences, vector_text
from robokin_gui.session.jacobian.work import Input, JacobianWork, jacobian_work
from robokin_gui.session.units import Unit
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import check_box, column, label, row
from robokin_gui.widgets.controls.number_field import NumberField
from robokin_gui.widgets.jacobian.view import JacobianView
from robokin_gui.widgets.method.number_text import amount
from robokin_gui.widgets.method.page import Spot, Writer
from robokin_gui.widgets.method.painter import LEFT, RIGHT, PagePainter

_ELLIPSOIDS: dict[Input, tuple[str, str]] = {
    "velocity": ("Velocity", "Show the tool's velocities for all joint rates of norm one"),
    "force": ("Force", "Show the tool's forces for all joint torques of norm one"),
}
_FULL_BAR_RATE = np.pi  # radians or arm sizes a second, unless a joint is faster
_NO_TORQUE = 1e-6  # as a share of a full bar


class _VectorView(JacobianView):
    name: ClassVar[Input]
    steps: ClassVar[tuple[float, float]]  # of a linear and of an angular field

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.frame = self.frame_chooser()
        self.fields: list[NumberField] = []
        self.ellipsoids = {name: check_box(*words, self._choose_ellipsoids) for name, words in _ELLIPSOIDS.items()}
        self._unit_labels = label(role="muted"), label(role="muted")
        self._grid = QGridLayout()
        self._grid.setSpacing(4)
        for part, symbol in enumerate(SYMBOLS[self.name]):
            self._grid.addWidget(label(symbol), part, 0)
            for place, axis in enumerate("xyz", start=1):
                field = NumberField(context, f"{symbol}{axis}", self.steps[part])
                field.setToolTip(f"{symbol} along {axis}")
                field.edited.connect(partial(self._edit, len(self.fields)))
                self.fields.append(field)
                self._grid.addWidget(field, part, place)
                self._grid.setColumnStretch(place, 1)
            self._grid.addWidget(self._unit_labels[part], part, 4)
        switches = row(label("Ellipsoids", "muted"), *self.ellipsoids.values(), None)
        self.setLayout(column(self.frame, self._grid, switches))

    def show_controls(self, work: JacobianWork, components: Array) -> None:
        snapshot = work.snapshot
        units = units_of(snapshot.units, self.name)
        self.frame.show_key(work.settings.frame)
        for index, (field, value) in enumerate(zip(self.fields, components.tolist(), strict=True)):
            field.show_value(value, units[index // 3])
        for unit_label, unit in zip(self._unit_labels, units, strict=True):
            unit_label.setText(unit.symbol)
        for name, switch in self.ellipsoids.items():
            switch.setChecked(snapshot.shows("ellipsoid") and work.settings.ellipsoids in (name, "both"))

    def write_joints(self, page: Writer, work: JacobianWork, values: Array, shares: Array) -> None:
        """A line for each joint, with a bar to either side for its share of the full length."""
        snapshot = work.snapshot
        linear, angular = units_of(snapshot.units, self.name)
        colour = input_colour(page.theme, self.name)
        shares = shares / max(1.0, np.abs(shares).max())
        for joint, name in enumerate(snapshot.joint_names):
            text = amount(linear if snapshot.robot.chain.prismatic[joint] else angular, values[joint])
            line = name, text, round(float(shares[joint]), 3), colour
            page.words.append(f"{name} {text}")
            box = page.block(page.style.line, partial(_paint_joint, *line), line)
            page.spots.append(
                Spot(f"joint {joint + 1}", box, partial(self.change, page="matrix", column=joint + 1), joint)
            )

    def _edit(self, index: int, value: float) -> None:
        components = jacobian_work(self.context.session.snapshot).shown_input(self.name)
        components[index] = value
        self.context.attempt(lambda: self.change(**{self.name: tuple(components.tolist())}))

    def _choose_ellipsoids(self, _: bool) -> None:
        chosen = [name for name, switch in self.ellipsoids.items() if switch.isChecked()]
        if chosen:
            self.change(ellipsoids="both" if len(chosen) > 1 else chosen[0])
        self.context.session.show_layer("ellipsoid", bool(chosen))


class VelocityView(_VectorView):
    name = "velocity"
    steps = 0.01, np.radians(5)

    def write(self, summary: Writer, page: Writer, work: JacobianWork) -> None:
        snapshot = work.snapshot
        chain = snapshot.robot.chain
        linear, angular = units_of(snapshot.units, "velocity")
        result = work.rates
        achieved = work.to_shown @ result.twist
        components = work.shown_input("velocity")
        takes_rotation = work.block.task_rows == 6
        if not takes_rotation:
            components[3:] = achieved[3:]
        self.show_controls(work, components)
        for field in self.fields[3:]:
            field.setEnabled(takes_rotation)

        page.heading("Joint rates" if result.is_exact else "Nearest joint rates")
        full_bar = _FULL_BAR_RATE * np.where(chain.prismatic, chain.size, 1.0)
        self.write_joints(page, work, result.rates, result.rates / full_bar)
        page.gap()
        if not result.is_exact:
            page.text("No joint rates give this velocity. These give:", page.theme.warning)
            page.text(f"v = {vector_text(linear, achieved[:3])}")
            if takes_rotation:
                page.text(f"ω = {vector_text(angular, achieved[3:])}")
                page.note("They come as near to v as the arm can, and then as near to ω.")
        elif takes_rotation:
            page.note("J times these rates is (v, ω).")
        else:
            page.note("Only the position counts, so only v is asked for. The tool turns as it must:")
            page.text(f"ω = {vector_text(angular, achieved[3:])}")
        if not result.is_unique:
            page.note("Many rates give the same, and these are the smallest.")
        for sentence in loss_sentences(work):
            page.text(sentence, page.theme.warning)
        units = "rad/s or m/s" if chain.prismatic.any() else "rad/s"
        meaning = f"These are its semi-axes, for joint rates with a norm of 1 {units}."
        _write_semi_axes(page, "Velocity ellipsoid", linear, work.ellipsoids.velocity, meaning)


class ForceView(_VectorView):
    name = "force"
    steps = 1.0, 0.5

    def write(self, summary: Writer, page: Writer, work: JacobianWork) -> None:
        chain = work.snapshot.robot.chain
        wrench = work.shown_input("force")
        self.show_controls(work, wrench)
        force, moment = np.linalg.norm(wrench.reshape(2, 3), axis=1)
        full_bar = (force * chain.size + moment or 1.0) / np.where(chain.prismatic, chain.size, 1.0)
        shares = work.torques / full_bar

        page.heading("Joint torques")
        self.write_joints(page, work, work.torques, shares)
        page.gap()
        page.note("τ = Jᵀ (f, m) makes the tool exert this force and moment. The arm's weight is left out.")
        if work.snapshot.units.length_name != "m":
            page.note("For torques in N·m, the lengths in J are taken in metres.")
        if wrench.any() and np.abs(shares).max() < _NO_TORQUE:
            page.text("No joint feels it: the structure bears it all.", page.theme.warning)
        units = "N·m or N" if chain.prismatic.any() else "N·m"
        meaning = f"These are its semi-axes, for joint torques with a norm of 1 {units}."
        _write_semi_axes(page, "Force ellipsoid", NEWTON, work.ellipsoids.force, meaning)


def _write_semi_axes(page: Writer, title: str, unit: Unit, lengths: Array, meaning: str) -> None:
    page.heading(title)
    texts = ["unbounded" if np.isinf(length) else amount(unit, length) for length in lengths.tolist()]
    page.text(",  ".join(texts) or "No joint changes the tool's position.")
    if texts:
        page.note(meaning)


def _paint_joint(name: str, text: str, share: float, colour: str, painter: PagePainter, box: QRectF) -> None:
    em = painter.style.em
    name_width = 0.22 * box.width()
    bar = box.adjusted(name_width, 0.4 * em, -8 * em, -0.4 * em)
    painter.text(box, painter.elided(name, painter.style.plain, name_width - 4), "", LEFT)
    painter.fill(bar, painter.theme.field)
    painter.fill(QRectF(bar.center().x(), bar.top(), share * bar.width() / 2, bar.height()).normalized(), colour)
    painter.fill(QRectF(round(bar.center().x()), box.top(), 1, box.height()), painter.theme.grid)
    painter.text(box, text, "", RIGHT)
