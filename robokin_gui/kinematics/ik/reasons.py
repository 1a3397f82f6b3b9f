"""Why a target has no solution, and by how much."""

import math

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.normalised import length_scale_for
from robokin_gui.kinematics.ik.numeric.newton import pose_error
from robokin_gui.kinematics.ik.result import Miss, Tolerance
from robokin_gui.kinematics.ik.tolerances import EXACT
from robokin_gui.kinematics.transforms import unit

_SLIGHT_DISTANCE = 2e-3  # arm sizes: what rounding to whole millimetres does to a desk arm
_SLIGHT_ANGLE = math.radians(1)
_COS_45 = math.sqrt(0.5)


def miss_at(chain: Chain, target: Array, nearest: Array) -> Miss:
    """How the closest approach falls short."""
    frames = chain.frames(nearest)
    error = pose_error(frames[-1], target)
    distance, angle = math.hypot(*error[:3]), math.hypot(*error[3:])
    if distance <= EXACT * chain.size * length_scale_for(chain, target) and angle > 0:
        return Miss("orientation", 0.0, angle)
    direction = error[:3] / distance
    if _is_off_surface(chain, nearest, direction):
        return Miss("off the surface", distance, angle)
    outwards = frames[-1, :3, 3] - _shoulder(chain, frames)
    inside = direction @ unit(outwards) < -1e-6
    return Miss("too near" if inside else "too far", distance, angle)


def reason_for(chain: Chain, miss: Miss, tolerance: Tolerance | None) -> str:
    distance = _amount(1000 * miss.distance, " mm")
    angle = _amount(math.degrees(miss.angle), "°")
    reason = {
        "too far": f"The target is too far: it is {distance} beyond the arm's reach.",
        "too near": f"The target is too near: it is {distance} inside the region that the arm cannot fold into.",
        "off the surface": f"The target is {distance} off the surface to which this arm's tool is confined.",
        "orientation": f"The arm reaches this position, but not with this orientation: the closest is {angle} off.",
    }[miss.cause]
    if tolerance is None and miss.distance < _SLIGHT_DISTANCE * chain.size and miss.angle < _SLIGHT_ANGLE:
        return f"{reason} If its numbers are rounded, tolerance=(metres, radians) lists the postures that nearly fit."
    return reason


def _is_off_surface(chain: Chain, nearest: Array, direction: Array) -> bool:
    """Whether the tool is confined to a surface or a curve, and the miss is across it rather than past its end."""
    if chain.position_dof in (0, 3):
        return False
    if chain.plane is not None:
        return bool(abs(direction @ chain.plane[:3, 2]) > _COS_45)
    # A sphere or a circle about the base has an inside and an outside, which tell more.
    aside = nearest + 1e-3 * np.where(chain.prismatic, chain.size, 1.0) * np.cos(np.arange(len(nearest)))
    frames = chain.frames(aside)
    return bool(abs(direction @ unit(frames[-1, :3, 3] - _shoulder(chain, frames))) < _COS_45)


def _shoulder(chain: Chain, frames: Array) -> Array:
    """The middle of the workspace: the point of the first revolute axis that is level with the next frame."""
    first = 1 + int(np.argmin(chain.axis_prismatic))
    origin, axis = frames[first, :3, 3], frames[first, :3, 2]
    return np.asarray(origin + axis * ((frames[first + 1, :3, 3] - origin) @ axis))


def _amount(value: float, symbol: str) -> str:
    """Up to four digits, and no exponent for an amount that anyone could measure.

    >>> _amount(1300.4, " mm"), _amount(0.00123456, " mm"), _amount(8e-8, "°")
    ('1300 mm', '0.001235 mm', 'less than 0.0001°')
    """
    if value < 1e-4:
        return f"less than 0.0001{symbol}"
    return (f"{value:.0f}" if 1e3 <= value < 1e9 else f"{value:.4g}") + symbol
