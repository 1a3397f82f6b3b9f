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

_PLANES = {"axis": "Through the first axis", "z": "Level: z fixed", "x": "Upright: x fixed", "y": "Upright: y fixed"}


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
        self.slider, self.field = BandSlider(context, "Slice position"), NumberField(context, "the slice's position")
        for control in self.slider, self.field:
            control.setToolTip("Move the plane, or turn it about the axis")
        self.slider.moved.connect(self._move)
        self.field.edited.connect(self._move)
        self.setLayout(column(row(self.plane, self.follow), row(self.slider, self.field)))

    def refresh(self, snapshot: Snapshot) -> None:
        settings, chain = snapshot.display.workspace, snapshot.robot.chain
        name, position = plane_name(settings, chain), slice_position(settings, snapshot.state)
        if name == "axis":
            middle, reach, step, unit = 0.0, math.pi / 2, math.radians(1), snapshot.units.angle
        else:
            middle, reach = float(chain.links[0, "xyz".index(name), 3]), chain.size
            step, unit = 10.0 ** math.floor(math.log10(reach / 50)), snapshot.units.length
        self.slider.step = self.field.step = step
        self.slider.show_value(position, (middle - reach, middle + reach))
        self.field.show_value(position, unit)
        self.plane.show_key(name)
        self.follow.setChecked(settings.position is None)

    def _move(self, position: float | None) -> None:
        """The plane is named too, so that an angle is never read as an offset on the next arm."""
        self._mapper.choose(plane=self.plane.key, position=position)
