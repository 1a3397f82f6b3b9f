"""The parts of a backdrop: what lies behind the whole scene, such as a workspace map or the numbers of a grid.

Parts are painted in their order, without a depth test, and everything else is drawn over them, so none can hide the
arm. They are painted into a picture that is reused for as long as the camera and the parts stay the same. Parts are
compared by identity: keep the objects from frame to frame. Colours are RGBA from 0 to 1, and a plane is (a, b, c, d),
with a x + b y + c z + d the distance in front of it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robokin_gui.kinematics.arrays import Array

Pixels = NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class Surface:
    """Triangles that share their vertices. It is uploaded once."""

    vertices: Array  # (V, 3)
    normals: Array  # (V, 3)
    triangles: NDArray[Any]  # (T, 3) of np.uint32


@dataclass(frozen=True, eq=False)
class Glass:
    """What is behind a plane of a translucent surface, with contour lines that show its form."""

    surface: Surface
    colour: Array
    cut: Array  # (4,) the plane
    contours: Array  # (4,) a line is drawn where this linear function of a point is a whole number


@dataclass(frozen=True, eq=False)
class Face:
    """A flat area, filled by the even-odd rule."""

    edges: Array  # (k, 2, 3) segments that form closed loops, in any order
    colour: Array


@dataclass(frozen=True, eq=False)
class Region:
    """An outlined area of a picture: where the interpolated alpha is above a half. Its edge is smooth at any zoom."""

    pixels: Pixels  # (rows, columns, 4)
    placement: Array  # (3, 3) the first pixel's corner, and the vectors along all the columns and all the rows
    edge_colour: Array
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Cloud:
    """It is uploaded once. Shuffle it, since a draft draws only its first points."""

    positions: Array  # (N, 3)
    colours: Pixels  # (N, 4)


@dataclass(frozen=True, eq=False)
class Dots:
    """The points of a cloud that are behind a plane. They get smaller and fainter with their distance from it."""

    cloud: Cloud
    size: float  # pixels, on the plane
    cut: Array  # (4,) the plane
    depth: float  # the distance behind it over which they fade by a factor of e
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Lines:
    segments: Array  # (k, 2, 3)
    colour: Array
    width: float  # pixels


@dataclass(frozen=True, eq=False)
class Text:
    """Small text beside a point, over all other parts. It is left out if it would be cut or would overlap another."""

    position: Array
    text: str
    colour: str
    size: int  # pixels
    side: Array  # (3,) the direction from the point to the text


Part = Glass | Face | Region | Dots | Lines | Text
