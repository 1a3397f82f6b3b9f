"""What the window says of the climber's strides, grips and stops."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.clearance import Contact
from robokin_gui.kinematics.climb.climb import Manoeuvre
from robokin_gui.kinematics.climb.grips import Reason, Refusal
from robokin_gui.kinematics.climb.master import COORDINATES, Barrier, JointLimit, Stop
from robokin_gui.session.units import Units

MANOEUVRES = {
    Manoeuvre.ALONG: "along the pipe",
    Manoeuvre.OVER_FLANGE: "over the flange",
    Manoeuvre.AROUND: "around the pipe",
    Manoeuvre.THROUGH_BEND: "through the bend",
    Manoeuvre.ACROSS: "across to the other pipe",
}
LEFT_OUT = {
    Manoeuvre.ALONG: "No path was found along the pipe.",
    Manoeuvre.OVER_FLANGE: "No path was found over the flange.",
    Manoeuvre.AROUND: "No path was found around the pipe.",
    Manoeuvre.THROUGH_BEND: "No path was found through the bend.",
    Manoeuvre.ACROSS: "No path was found across to the other pipe.",
}
REFUSAL_LABELS = {
    Reason.TOO_FAR: "Out of reach",
    Reason.TOO_NEAR: "Too near",
    Reason.OUT_OF_PLANE: "Five joints cannot take this grip",
    Reason.LIMIT: "Past a limit",
    Reason.CONTACT: "Blocked",
}

_REFUSALS = {
    Reason.TOO_FAR: "Out of reach: the wrist would be {length} beyond the two links' full stretch.",
    Reason.TOO_NEAR: "Too near: the wrist would be {length} nearer than the two links can fold.",
    Reason.OUT_OF_PLANE: "Five joints cannot take this grip: its approach leaves the arm's plane by {angle}.",
    Reason.LIMIT: "Past a limit: on the best branch, {joint} is {angle} past its own.",
}
_CONTACT_REFUSALS = {
    Contact.PIPE: "Blocked: the joints can reach it, but the arm would touch a pipe.",
    Contact.FLANGE: "Blocked: the joints can reach it, but the arm would touch a flange.",
    Contact.ITSELF: "Blocked: the joints can reach it, but the arm would touch itself.",
}
_STOPS: dict[Barrier | Contact, str] = {
    Barrier.EDGE_OF_REACH: "Stopped by the edge of its reach.",
    Barrier.SINGULARITY: "Stopped by a singularity, where the motors would have to jump.",
    Contact.PIPE: "Stopped by a pipe.",
    Contact.FLANGE: "Stopped by a flange.",
    Contact.ITSELF: "Stopped by itself.",
}


def describe_refusal(refusal: Refusal, units: Units) -> str:
    if refusal.contact:
        return _CONTACT_REFUSALS[refusal.contact]
    return _REFUSALS[refusal.reason].format(
        length=units.length.text(refusal.excess), angle=units.angle.text(refusal.excess), joint=refusal.joint_name
    )


def describe_stop(stop: Stop) -> str:
    return f"Stopped by the limit of {stop.joint_name}." if isinstance(stop, JointLimit) else _STOPS[stop]


def describe_lift(outwards: Array) -> str:
    """Names the master's coordinate that is nearest to the direction (3,) away from the pipe."""
    index = int(np.abs(outwards).argmax())
    sign = "+" if outwards[index] > 0 else "−"
    return f"Stopped by a pipe. Lift off along {sign}{COORDINATES[index]} first."
