"""The geometry behind a closed form's steps, for drawing on the arm. It is in the arm's frame 0, metres and radians."""

from dataclasses import dataclass

from robokin_gui.kinematics.arrays import Array


@dataclass(frozen=True, eq=False)
class PlaneCoordinates:
    """The two coordinates, in the arm's plane and from the shoulder, of the point that two links must reach."""

    symbols: tuple[str, str]
    values: Array  # (paths, 2); NaN on a path that has ended
    corners: Array  # (paths, 3, 3) the shoulder, the right angle and the point


@dataclass(frozen=True, eq=False)
class Triangle:
    """The triangle of base, elbow and wrist of a planar arm, with the elbow on either side."""

    base: Array  # (3,)
    wrist: Array  # (3,)
    r: float  # the distance between the two
    beta: float  # the direction of the wrist, from x₀
    psi: float  # the angle at the base; NaN if there is no triangle
    theta1: Array  # (2,) for each side; NaN if the links cannot reach
    theta2: Array  # (2,)
