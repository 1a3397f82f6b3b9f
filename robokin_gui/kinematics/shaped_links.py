"""The housings and links that a look's `links` describe, with every default filled in."""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.look import Look
from robokin_gui.kinematics.transforms import Z, cross, frame_along, transform_points, unit

_HOUSING = 1.3  # its radius and half its length unless they are given, in radii of its link


@dataclass(frozen=True, eq=False)
class ShapedLink:
    """Points are in the link's own frame, whose z is its joint's axis."""

    arrival: float  # the z at which the link before meets this axis
    start: Array  # (3,) on this axis
    end: Array  # (3,) on the next axis
    radii: tuple[float, float]  # at the start and at the end
    thickness: float | None  # of a slab
    housing_radius: float
    housing: tuple[float, float]  # the lowest and the highest z

    @property
    def neck_radius(self) -> float:
        """Of the tube along the axis from `arrival` to `start`, where the housing does not cover it."""
        return min(self.radii[0], 0.9 * self.housing_radius)

    @property
    def slab_axes(self) -> Array:
        """A rotation whose x runs along the link, and whose z is as near to the joint's axis as that allows."""
        along = unit(self.end - self.start)
        if not along.any():
            return np.eye(3)
        across = cross(Z, along)
        across = unit(across) if np.linalg.norm(across) > 1e-6 else frame_along(along)[:, 1]
        return np.stack([along, across, cross(along, across)], axis=1)


def shaped_links(chain: Chain, look: Look, default_radii: Array) -> list[ShapedLink]:
    """One for each axis. The last ends at the tool point. `default_radii` has one for each too."""
    links = []
    arrival = 0.0
    for axis, to_next in enumerate(chain.links[1:]):
        given = look.link(axis)
        radius = given.radius or float(default_radii[axis])
        housing_radius = given.housing_radius or _HOUSING * radius
        start = to_next[2, 3] if given.start is None else given.start
        end = given.end if axis + 1 < chain.axis_count else 0.0
        link = ShapedLink(
            arrival=arrival,
            start=start * Z,
            end=transform_points(to_next, end * Z),
            radii=(radius, radius * given.taper),
            thickness=given.thickness,
            housing_radius=housing_radius,
            housing=given.housing or (-housing_radius, housing_radius),
        )
        links.append(link)
        arrival = end
    return links
