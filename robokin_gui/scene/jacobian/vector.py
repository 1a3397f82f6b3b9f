"""The velocity that is asked of the tool, or the force that it exerts: an arrow whose tip is dragged."""

from collections.abc import Callable

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.jacobian.marks import (
    angular_colour,
    draw_arrow,
    draw_rotation,
    input_colour,
    share_in_view,
)
from robokin_gui.scene.layer import Hit, Pointer, Rank
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.render.projection import Projection
from robokin_gui.session.jacobian.units import SYMBOLS, units_of
from robokin_gui.session.jacobian.work import Input, JacobianWork

_KEY = ("jacobian", "tip")
_HANDLE = 6.0  # pixels
_GRIP = 14.0
_USUAL_LENGTH = 0.22  # of the view's shorter side
_LONGEST = 8  # usual lengths
_HINTS = {"velocity": "Drag to set the tool's velocity", "force": "Drag to set the tool's force"}


def draw_vector(annotator: Annotator, work: JacobianWork, name: Input) -> None:
    snapshot = annotator.snapshot
    theme = annotator.theme
    tool = snapshot.tool[:3, 3]
    linear, angular = work.input(name).reshape(2, 3)
    linear_unit, angular_unit = units_of(snapshot.units, name)
    linear_symbol, angular_symbol = SYMBOLS[name]
    colour = input_colour(theme, name)
    scale = _drawn_scale(annotator.stage.projection, work, name)
    tip = tool + scale * linear
    if linear.any() or not angular.any():  # a zero would only crowd the label of a pure rotation or moment
        draw_arrow(annotator, tool, tip, colour, f"{linear_symbol} = {linear_unit.text(float(np.linalg.norm(linear)))}")
    if not annotator.stage.exporting:
        grown = 1.4 if annotator.stage.hovered == _KEY else 1.0
        annotator.sketch.balls(tip, _HANDLE * grown * annotator.scale * annotator.pixel, theme.text, top=True)
    if (amount := float(np.linalg.norm(angular))) and (name == "force" or work.block.task_rows == 6):
        text = f"{angular_symbol} = {angular_unit.text(amount)}"
        draw_rotation(annotator, tool, angular / amount, angular_colour(theme), text)
    if name == "velocity" and not work.rates.is_exact:
        reached = tool + scale * work.rates.twist[:3]
        if np.linalg.norm(reached - tip) > _HANDLE * annotator.pixel:
            annotator.line(np.array([reached, tip]), theme.warning, 2.0, dashed=True)
            draw_arrow(annotator, tool, reached, theme.text, "nearest possible")


def pick_vector(start: Pointer, work: JacobianWork, name: Input, change: Callable[[Array], None]) -> Hit | None:
    """`change` is given the six shown components. The tip moves in a planar arm's plane, or else across the view."""
    projection = start.stage.projection
    tool = work.snapshot.tool[:3, 3]
    linear, angular = work.input(name).reshape(2, 3)
    tip = tool + _drawn_scale(projection, work, name) * linear
    if start.near_segments(tip, tip)[0] > _GRIP:
        return None
    plane = work.snapshot.robot.chain.plane
    normal = projection.towards_viewer if plane is None else plane[:3, 2]
    grabbed = start.on_plane(tip, normal)

    def drag(pointer: Pointer) -> None:
        if grabbed is not None and (point := pointer.on_plane(tip, normal)) is not None:
            dragged = (tip + point - grabbed - tool) / _scale(projection, work, name)
            change(work.to_shown @ np.append(dragged, angular))

    return Hit(Rank.HANDLE, -1.0, _HINTS[name], _KEY, drag=drag)


def _scale(projection: Projection, work: JacobianWork, name: Input) -> float:
    """Metres of arrow for each m/s or N."""
    length = _USUAL_LENGTH * min(projection.width, projection.height)
    return length * projection.pixel_size(np.array(projection.camera.centre)) / work.usual_amount(name)


def _drawn_scale(projection: Projection, work: JacobianWork, name: Input) -> float:
    """An arrow that would leave the view is shortened, so that its tip stays within reach."""
    linear = work.input(name)[:3]
    excess = float(np.linalg.norm(linear)) / (_LONGEST * work.usual_amount(name))
    scale = _scale(projection, work, name) / max(1.0, excess)
    tool = work.snapshot.tool[:3, 3]
    return scale * share_in_view(projection, tool, tool + scale * linear)
