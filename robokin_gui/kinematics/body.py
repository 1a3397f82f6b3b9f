"""The arm as capsules: line segments with a radius, fixed to its frames."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.look import Look
from robokin_gui.kinematics.shaped_links import ShapedLink, shaped_links
from robokin_gui.kinematics.transforms import Z, transform_points

_MOST_PER_SLAB = 7


class Capsule(NamedTuple):
    end_frames: tuple[int, int]  # which of `Chain.frames` carries each end; they differ along a prismatic joint
    ends: Array  # (2, 3) in those frames
    radius: float


@dataclass(frozen=True, eq=False)
class Capsules:
    """k capsules, with the fields of `Capsule` stacked."""

    end_frames: Indices  # (k, 2)
    ends: Array  # (k, 2, 3)
    radii: Array  # (k,)

    @staticmethod
    def stacked(capsules: Iterable[Capsule]) -> "Capsules":
        rows = list(capsules)
        return Capsules(
            np.array([row.end_frames for row in rows], dtype=np.intp).reshape(-1, 2),
            np.array([row.ends for row in rows]).reshape(-1, 2, 3),
            np.array([row.radius for row in rows]),
        )

    def listed(self) -> list[Capsule]:
        return list(map(Capsule, map(tuple, self.end_frames.tolist()), self.ends, self.radii.tolist()))

    def segments(self, frames: Array) -> Array:
        """(…, k, 2, 3) the capsules' ends in the base frame, from `Chain.frames`."""
        frame_count = len(self._placement) // 4
        stack = frames.shape[:-3]
        side_by_side = frames[..., :frame_count, :3, :].swapaxes(-3, -2).reshape(-1, 4 * frame_count)
        points = (side_by_side @ self._placement).reshape(*stack, 3, len(self.radii), 2)
        return np.moveaxis(points, -3, -1)

    @cached_property
    def _placement(self) -> Array:
        """(4 × frames, 2k) each end as a homogeneous column in its frame's rows, so that one product places all."""
        frames = self.end_frames.ravel()
        columns = np.zeros((frames.max(initial=0) + 1, 4, len(frames)))
        columns[frames, :3, np.arange(len(frames))] = self.ends.reshape(-1, 3)
        columns[frames, 3, np.arange(len(frames))] = 1
        return columns.reshape(4 * len(columns), len(frames))


@dataclass(frozen=True, eq=False)
class Body(Capsules):
    """The links of an arm without meshes as plain tubes, from the first axis to the tool, and the ground under it.

    If its look shapes the links, `centre_lines` and `solid` follow those shapes. Otherwise they are the plain tubes.
    """

    link_radii: Array  # (m + 1,) of the base and of each link
    foot: Array  # (3,) the point of the floor that is under the arm
    shaped_links: list[ShapedLink]
    centre_lines: Capsules
    solid: Capsules  # what collides

    @classmethod
    def of(cls, chain: Chain, look: Look) -> "Body":
        if look.link_radius is None:
            link_radii = 0.028 * chain.size * np.linspace(1.15, 0.55, chain.axis_count + 1)
        else:
            link_radii = np.full(chain.axis_count + 1, look.link_radius)
        plain = Capsules.stacked(_link_capsules(chain, link_radii))
        shaped = shaped_links(chain, look, link_radii[1:]) if look.has_shaped_links else []
        centre_lines = Capsules.stacked(_centre_lines(chain, shaped)) if shaped else plain
        solid = Capsules.stacked(_filling_capsules(chain, shaped)) if shaped else plain
        foot = _foot(chain, look)
        return cls(plain.end_frames, plain.ends, plain.radii, link_radii, foot, shaped, centre_lines, solid)

    @property
    def floor(self) -> float:
        """The floor's height in the base frame."""
        return float(self.foot[2])


def _link_capsules(chain: Chain, link_radii: Array) -> Iterable[Capsule]:
    """Each link runs along its axis first, and then across, as a DH row's d and a do."""
    origin = np.zeros(3)
    for link in range(1, chain.axis_count + 1):
        radius = link_radii[link]
        if chain.axis_prismatic[link - 1]:
            yield Capsule((link - 1, link), np.array([chain.links[link - 1, :3, 3], origin]), radius)
        tip = chain.links[link, :3, 3]
        corner = tip * (0, 0, 1)
        for start, end in ((origin, corner), (corner, tip)):
            if np.linalg.norm(end - start) > 1e-9 * chain.size:
                yield Capsule((link, link), np.array([start, end]), radius)


def _centre_lines(chain: Chain, links: list[ShapedLink]) -> Iterable[Capsule]:
    for frame, link in enumerate(links, 1):
        yield from _necks(chain, frame, link)
        if np.linalg.norm(link.end - link.start) > 1e-9 * chain.size:
            yield Capsule((frame, frame), np.array([link.start, link.end]), min(*link.radii, link.neck_radius))


def _filling_capsules(chain: Chain, links: list[ShapedLink]) -> Iterable[Capsule]:
    """Capsules that fill the housings and the links, but for their edges.

    The first housing, and the round end of a slab that starts in it, only turn in place: they count as the base.
    """
    for frame, link in enumerate(links, 1):
        yield from _necks(chain, frame, link)
        lowest, highest = link.housing
        rounding = min(link.housing_radius, (highest - lowest) / 2)
        ends = np.outer([lowest + rounding, highest - rounding], Z)
        if chain.axis_prismatic[frame - 1]:
            yield Capsule((frame - 1, frame - 1), transform_points(chain.links[frame - 1], ends), link.housing_radius)
        elif frame > 1:
            yield Capsule((frame, frame), ends, link.housing_radius)
        ends = np.array([link.start, link.end])
        if link.thickness is not None:
            yield from _slab_capsules(frame, link, link.thickness)
        elif np.linalg.norm(link.end - link.start) > 1e-9 * chain.size:
            yield Capsule((frame, frame), ends, min(link.radii))


def _necks(chain: Chain, frame: int, link: ShapedLink) -> Iterable[Capsule]:
    """What runs along the axis from the link before to this one, if anything does."""
    arrival = link.arrival * Z
    if chain.axis_prismatic[frame - 1]:
        ends = np.array([transform_points(chain.links[frame - 1], arrival), link.end[2] * Z])
        yield Capsule((frame - 1, frame), ends, link.neck_radius)
    elif np.linalg.norm(link.start - arrival) > 1e-9 * chain.size:
        yield Capsule((frame, frame), np.array([arrival, link.start]), link.neck_radius)


def _slab_capsules(frame: int, link: ShapedLink, thickness: float) -> Iterable[Capsule]:
    """Side by side across the slab's width, or across its thickness if that is greater."""
    along, across, normal = link.slab_axes.T
    radius = min(*link.radii, thickness / 2)
    ends = np.array([link.start, link.end])
    if radius < thickness / 2:
        radius = float(np.mean(link.radii))
        spread = np.outer([1, 1], max(thickness / 2 - radius, 0) * normal)
    else:
        spread = np.outer(np.subtract(link.radii, radius), across)
    round_ends = np.subtract(link.radii, radius).clip(0) * (-1 if frame > 1 else 0, 1)
    count = min(1 + int(np.ceil(np.linalg.norm(spread, axis=1).max() / radius - 0.1)), _MOST_PER_SLAB)
    for share in np.linspace(-1, 1, count) if count > 1 else [0.0]:
        # The middle ones reach farther, into the slab's round ends.
        bulge = np.sqrt(1 - share**2) * np.outer(round_ends, along)
        yield Capsule((frame, frame), ends + share * spread + bulge, radius)


def _foot(chain: Chain, look: Look) -> Array:
    if look.mount == "gripper":  # a climber's base moves, and the floor stays well under its pipes
        return np.array([0, 0, -0.7 * chain.size])
    x, y, first_height = chain.links[0, :3, 3]
    if look.pedestal is not None:
        return np.array([x, y, first_height - look.pedestal])
    second_height = (chain.links[0] @ chain.links[1])[2, 3]
    stands_clear = max(first_height, second_height) > 0.06 * chain.size and chain.plane is None
    if stands_clear or look.visuals:
        return np.array([x, y, min(first_height, 0.0)])
    return np.array([x, y, first_height - 0.09 * chain.size])
