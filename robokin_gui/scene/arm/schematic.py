"""The arm as the books draw it: cylinders for revolute joints, boxes for prismatic ones, and thin links between.

The links follow the lines of the DH table's d and a. Each joint sits on its axis, at the origin of its frame unless a
neighbour is there too. So the three joints of a spherical wrist stand in a row, while their dashed axes still meet.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.body import Capsule, Capsules
from robokin_gui.kinematics.climb.inchworm import END_FOR_END
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import Y, Z, cross, invert, transform_points, translation, unit
from robokin_gui.scene.arm.parts import Material, PartList, housing_paint
from robokin_gui.scene.arm.tools import approach_frame
from robokin_gui.scene.render.sketch import around

_JOINT_RADIUS = 0.023  # of the arm's length
_MANY_JOINTS = 8  # more are drawn smaller, or they would hide the links
# In joint radii
_HALF_LENGTH = 1.35  # of a joint
_SPACING = 3.4  # between the middles of neighbouring joints, which leaves a piece of link in sight
_LINK_RADIUS = 0.2
_FINGER = 1.5
_AXIS_OVERHANG = 4.2
_GROUND = 3.2  # half the edge of the hatched square

# What a place for a joint costs, for each spacing
_AWAY = 0.3  # from where it is wanted
_OFF_THE_LINKS = 4.0  # along a part of its axis where no link runs
_TOO_CLOSE = 30.0  # to a neighbour


class Schematic:
    def __init__(self, robot: Robot) -> None:
        self._robot = robot
        self._chain = robot.chain
        # The arm's size counts each prismatic joint fully extended, which would make the joints too stout.
        at_home = np.linalg.norm(np.diff(robot.chain.frames(robot.home)[1:, :3, 3], axis=0), axis=1).sum()
        length = float(np.clip(at_home, robot.chain.size / 2, robot.chain.size))
        self._radius = _JOINT_RADIUS * length * min(_MANY_JOINTS / robot.chain.axis_count, 1)
        self._approach = approach_frame(robot.chain)
        self.seats = self._best_seats()  # (m,) the z of each joint's middle, in the frame of its axis
        self.links = Capsules.stacked(self._links())

    def add_parts(self, parts: PartList, girth: float) -> None:
        """A `girth` below one gives a ghost's: smaller joints, and links that are only a little thinner."""
        chain = self._chain
        radius = girth * self._radius
        half_length = _HALF_LENGTH * radius
        for axis, seat in enumerate(self.seats):
            joint = translation(z=seat) @ np.diag([radius, radius, half_length, 1])
            if chain.axis_prismatic[axis]:
                parts.add("box", axis, chain.links[axis] @ joint, housing_paint(axis))
            else:
                parts.add("cylinder", axis + 1, joint, housing_paint(axis))
        for (start_frame, frame), (start, end), link_radius in self.links.listed():
            if start_frame == frame and (frame > 0 or girth == 1):
                link_radius *= (2 + girth) / 3
                parts.span("cylinder", frame, start, end, link_radius, Material.LINK)
                parts.add("ball", frame, around(end, link_radius), Material.LINK)

    def axes(self) -> Capsules:
        """Each joint's axis, long enough to pass through the origins of the frames that lie on it."""
        chain = self._chain
        table = dh_table(self._robot)
        origins = table.frames()[1:, :3, 3] if table.modified else table.frames()[:-1, :3, 3]
        at_zero = chain.frames(np.zeros(chain.joint_count))[1:-1]
        heights = np.clip(transform_points(invert(at_zero), origins)[:, 2], -chain.size, chain.size)
        overhang = _AXIS_OVERHANG * self._radius
        lines = []
        for axis, (seat, height) in enumerate(zip(self.seats, heights, strict=True)):
            lowest = min(seat - overhang, height - overhang / 2, 0)
            highest = max(seat + overhang, height + overhang / 2, 0)
            ends = transform_points(chain.links[axis], np.outer([lowest, highest], Z))
            lines.append(Capsule((axis, axis), ends, 0.0))
        return Capsules.stacked(lines)

    def ground_mark(self) -> Capsules:
        """A hatched square under the arm. An arm that stands on its gripper has none."""
        if self._robot.look.mount == "gripper":
            return Capsules.stacked([])
        outline = list(pairwise([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]))
        shifts = np.arange(-1.6, 1.7, 0.4)
        hatching = [((max(s, 0) - 1, max(-s, 0) - 1), (min(s, 0) + 1, min(-s, 0) + 1)) for s in shifts]
        lines = np.pad(np.array([*outline, *hatching]), ((0, 0), (0, 0), (0, 1)))
        lines = self._robot.body.foot + _GROUND * self._radius * lines
        return Capsules.stacked(Capsule((0, 0), ends, 0.0) for ends in lines)

    def _links(self) -> Iterator[Capsule]:
        chain = self._chain
        radius = _LINK_RADIUS * self._radius
        # Each joint's middle, in the frame of the link before it
        arrivals = transform_points(chain.links[:-1], np.outer(self.seats, Z))
        base, base_fork = self._base()
        paths = [(0, [base, chain.links[0, :3, 3], arrivals[0]]), *((0, path) for path in base_fork)]
        palm, fork = self._gripper()
        for link, end in enumerate([*arrivals[1:], palm], 1):
            tip = chain.links[link, :3, 3]
            start = self.seats[link - 1] * Z
            path = [start, tip * Z, tip, end]
            if chain.axis_prismatic[link - 1]:  # the rod runs from the box to where the link leaves the axis
                leaves_axis = np.abs([tip[:2], end[:2]]).max() > radius
                path = path[1:] if leaves_axis else [end]
                yield Capsule((link - 1, link), np.array([arrivals[link - 1], path[0]]), radius)
            paths.append((link, path))
        paths += [(chain.axis_count, path) for path in fork]
        for link, path in paths:
            for ends in pairwise(_corners(path, 1e-6 * chain.size)):
                yield Capsule((link, link), np.array(ends), radius)

    def _base(self) -> tuple[Array, list[list[Array]]]:
        """Where the first link starts, and the fingers of the gripper that a climber stands on."""
        if self._robot.look.mount == "pedestal":
            return self._robot.body.foot, []
        return self._fork(self._chain.links[0] @ END_FOR_END)

    def _gripper(self) -> tuple[Array, list[list[Array]]]:
        """The fingers end at the tool point, unless the last joint leaves them no room before it."""
        mount = self._chain.links[-1] @ self._approach
        room = (mount[:3, 3] - self.seats[-1] * Z) @ mount[:3, 2]
        shortfall = max((_HALF_LENGTH + 0.6 + _FINGER) * self._radius - room, 0)
        return self._fork(mount @ translation(z=shortfall))

    def _fork(self, mount: Array) -> tuple[Array, list[list[Array]]]:
        """The palm, and the path from it to the tip of each finger, for a gripper that points along the mount's z."""
        plane = self._chain.plane
        if plane is not None and abs(mount[:3, 2] @ Z) < 0.5:  # a planar arm's opens within its plane
            sideways = unit(cross(Z, mount[:3, 2]))
        else:
            sideways = mount[:3, :3] @ Y
        tip = mount[:3, 3]
        palm = tip - _FINGER * self._radius * mount[:3, 2]
        return palm, [[palm, palm + side, tip + side] for side in np.outer([-self._radius, self._radius], sideways)]

    def _best_seats(self) -> Array:
        """The cheapest places for all joints together, by dynamic programming along the chain."""
        chain = self._chain
        spacing = _SPACING * self._radius
        places, costs = zip(*(self._places(axis, spacing) for axis in range(chain.axis_count)), strict=True)
        totals = costs[0] + _TOO_CLOSE * np.maximum(0.5 - self._above_ground(places[0]) / spacing, 0)
        choices = []
        for axis in range(1, chain.axis_count):
            gaps = self._gaps(axis, places[axis - 1], places[axis])
            options = totals[:, None] + _TOO_CLOSE * np.maximum(1 - gaps / spacing, 0)
            choices.append(options.argmin(axis=0))
            totals = options.min(axis=0) + costs[axis]
        chosen = [totals.argmin()]
        for choice in reversed(choices):
            chosen.insert(0, choice[chosen[0]])
        return np.array([place[index] for place, index in zip(places, chosen, strict=True)])

    def _above_ground(self, places: Array) -> Array:
        """How far these places on the first axis are from the ground mark, towards the side where the arm is."""
        floor = self._robot.body.floor
        hangs = self._chain.frames(self._robot.home)[2, 2, 3] < floor
        heights = transform_points(self._chain.links[0], np.outer(places, Z))[:, 2] - floor
        return -heights if hangs else heights

    def _places(self, axis: int, spacing: float) -> tuple[Array, Array]:
        """Where on its axis a joint may sit, and the cost of each place."""
        chain = self._chain
        tip = chain.links[axis + 1, :3, 3]
        is_coaxial = np.hypot(tip[0], tip[1]) < self._radius and not chain.axis_prismatic[axis]
        # A joint that turns a long link about its own length is drawn midway along it.
        wanted = tip[2] / 2 if is_coaxial and abs(tip[2]) > 2 * spacing else 0.0
        places = np.append(spacing * np.arange(-3, 3.1, 0.25), wanted)
        covered = [0.0, tip[2], self._approached_from(axis)]
        if axis == chain.axis_count - 1 and np.linalg.norm(tip) < spacing:  # the gripper sticks out anyway
            covered.append(spacing * (chain.links[-1] @ self._approach)[2, 2])
        off_the_links = np.abs(places - np.clip(places, min(covered), max(covered)))
        return places, (_AWAY * np.abs(places - wanted) + _OFF_THE_LINKS * off_the_links) / spacing

    def _approached_from(self, axis: int) -> float:
        """The z from which the link before runs along this axis to its origin; zero if it comes from the side."""
        start = self._base()[0] if axis == 0 else -max(self._strokes(axis - 1), key=abs) * Z
        x, y, z = transform_points(invert(self._chain.links[axis]), start)
        return float(z) if np.hypot(x, y) < self._radius else 0.0

    def _gaps(self, axis: int, earlier: Array, places: Array) -> Array:
        """(earlier, places) the distance between the joint before and this one, at either end of a stroke."""
        here = transform_points(self._chain.links[axis], np.outer(places, Z))
        before = (earlier - self._strokes(axis - 1)[:, None])[..., None] * Z
        return np.asarray(np.linalg.norm(before[:, :, None] - here, axis=-1).min(axis=0))

    def _strokes(self, axis: int) -> Array:
        """How far a prismatic axis has moved at home and at its limits; zero for a revolute one."""
        chain = self._chain
        if not chain.axis_prismatic[axis]:
            return np.zeros(1)
        return np.asarray(np.array([self._robot.home, *chain.span.T]) @ chain.coupling[axis])


def _corners(path: list[Array], tolerance: float) -> list[Array]:
    """The path without the points at which it stands still, runs straight on or doubles back."""
    corners = path[:1]
    for point in path[1:]:
        if len(corners) > 1 and np.linalg.norm(cross(unit(corners[-1] - corners[-2]), point - corners[-1])) < tolerance:
            corners.pop()
        if np.linalg.norm(point - corners[-1]) > tolerance:
            corners.append(point)
    return corners
