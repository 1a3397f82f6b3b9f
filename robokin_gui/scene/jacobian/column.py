"""One column of the Jacobian: how the tool moves for a unit rate of that joint alone."""

import numpy as np

from robokin_gui.formulas.names import plain_name
from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.jacobian.marks import angular_colour, draw_arrow, draw_rotation
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.render.sketch import arc
from robokin_gui.session.jacobian.work import JacobianWork
from robokin_gui.session.units import PLAIN

_SWING = 0.35  # radians: an arrow is as long as the arc of this turn
_STROKE = 0.18  # arm sizes, likewise
_AXIS = 0.16  # arm sizes to either side
_NOTHING = 1e-6  # in arm sizes or radians


def draw_column(annotator: Annotator, work: JacobianWork, joint: int) -> None:
    snapshot = annotator.snapshot
    theme = annotator.theme
    chain = snapshot.robot.chain
    tool = snapshot.tool[:3, 3]
    axes = np.flatnonzero(chain.coupling[:, joint])  # a coupled joint moves several
    for axis in axes:
        _draw_axis(annotator, snapshot.frames[axis + 1], bool(chain.axis_prismatic[axis]), is_alone=len(axes) == 1)

    linear, angular = work.jacobian[:, joint].reshape(2, 3)
    name = plain_name(f"_{joint + 1}")
    speed = float(np.linalg.norm(linear))
    if chain.prismatic[joint]:
        draw_arrow(
            annotator, tool, tool + _STROKE * chain.size * linear, theme.accent, f"v{name} = {PLAIN.text(speed)}"
        )
    else:
        amount = f"{snapshot.units.length.text(speed)}/rad" if speed > _NOTHING * chain.size else "0"
        draw_arrow(annotator, tool, tool + _SWING * linear, theme.accent, f"v{name} = {amount}")
    if (rate := np.linalg.norm(angular)) > _NOTHING:
        draw_rotation(annotator, tool, angular / rate, angular_colour(theme), f"ω{name}")


def _draw_axis(annotator: Annotator, frame: Array, is_prismatic: bool, is_alone: bool) -> None:
    """The axis; and of a revolute one that moves alone, the lever to the tool and the arc that the tool would sweep."""
    theme = annotator.theme
    snapshot = annotator.snapshot
    size = snapshot.robot.chain.size
    direction, origin = frame[:3, 2:].T
    tool = snapshot.tool[:3, 3]
    height = 0.0 if is_prismatic else float((tool - origin) @ direction)
    reach = np.array([min(height, 0) - _AXIS * size, max(height, 0) + _AXIS * size])
    colour = theme.accent if is_prismatic else angular_colour(theme)
    annotator.line(origin + reach[:, None] * direction, colour, 2.5, dashed=True)
    foot = origin + height * direction
    if is_alone and not is_prismatic and np.linalg.norm(tool - foot) > annotator.pixel:
        annotator.line(np.array([foot, tool]), theme.text, 1.5)
        annotator.line(arc(foot, direction, tool - foot, -_SWING, _SWING), theme.accent, 1.5, dashed=True)
