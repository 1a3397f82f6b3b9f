"""Chooses and moves the slice plane."""

import math

from PySide6.QtWidgets import QWidget

from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.workspace.plane import plane_name
from robokin_gui.session.workspace.request import slice_position
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import check_box, column, row
from robokin_gui.widgets.controls.drop_down import DropDown
from robokin_gui.widgets.controls.number_field import NumberField
from robokin_gui.widgets.controls.slider import BandSlider
from robokin_gui.widgets.workspace.mapper import Mapper

_PLANES = {
    "axis": "Through the first axis",
    "z": "Horizontal: z fixed",
    "x": "Vertical: x fixed",
    "y": "Vertical: y fixed",
}


class PlaneControls(QWidget):
    def __init__(self, context: Context, mapper: Mapper) -> None:
        super().__init__()
        self._mapper = mapper
        self.plane = DropDown("Slice plane", _PLANES, lambda name: mapper.choose(plane=name, position=None))
        self.follow = check_box(
            "At the target",
            "Keep the plane through the target as that moves",
            lambda on: self._move(None if on else self.slider.value),
        )
        self.slider = BandSlider(context, "Slice position")
        self.field = NumberField(context, "the slice's position")
        for control in self.slider, self.field:
            control.setToolTip("Move the plane, or turn it about the axis")
        self.slider.moved.connect(self._move)
        self.field.edited.connect(self._move)
        self.setLayout(column(row(self.plane, self.follow), row(self.slider, self.field)))

    def refresh(self, snapshot: Snapshot) -> None:
        settings = snapshot.display.workspace
        chain = snapshot.robot.chain
        name = plane_name(settings, chain)
        position = slice_position(settings, snapshot.state)
        if name == "axis":
            unit = snapshot.units.angle
            span = (-math.pi / 2, math.pi / 2)
            step = math.radians(1)
        else:
            unit = snapshot.units.length
            base = float(chain.links[0, "xyz".index(name), 3])
            span = (base - chain.size, base + chain.size)
            step = 10.0 ** math.floor(math.log10(chain.size / 50))
        self.slider.step = self.field.step = step
        self.slider.show_value(position, span)
        self.field.show_value(position, unit)
        self.plane.show_key(name)
        self.follow.setChecked(settings.position is None)

    def _move(self, position: float | None) -> None:
        """The plane is stored too, so that an angle is never read as an offset on the next arm."""
        self._mapper.choose(plane=self.plane.key, position=position)
