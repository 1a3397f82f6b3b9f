"""Whether an arm meets an obstacle, in one posture or anywhere along a joint-space path."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.body import Capsule, Capsules
from robokin_gui.kinematics.chain import MAX_LENGTH, Chain
from robokin_gui.kinematics.motion.base_contact import eased_off, supports
from robokin_gui.kinematics.motion.capsule_tree import CapsuleTree
from robokin_gui.kinematics.motion.obstacle import Obstacle
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import transform_points

_GRAZE = 2e-4  # of the arm's size: a moving link that passes within half of this may count as touching
_WIDE_GAP = 0.03  # of the arm's size: from here on, a quick lower bound on a gap serves as well as the gap
_MOST_INTERVALS = 4096  # undecided at once; only a path of thousands of turns has more, and it then counts as blocked
_SPLIT = 8  # an undecided interval of a path becomes this many
_FLOOR_EXTENT = 1e3  # arm sizes


class _Group(NamedTuple):
    """Obstacles, and the capsules that count against them."""

    tree: CapsuleTree
    solids: dict[Obstacle, Obstacle]  # what is tested for each obstacle: itself, or a thicker form of a support

    def gaps(self, frames: Array, exact_below: float | Array) -> Array:
        return self.tree.gaps(frames, list(self.solids.values()), exact_below)


@dataclass(frozen=True, eq=False)
class CollisionChecker:
    """The moving links of one arm among obstacles. Contact with the fixed base does not count: see `base_contact`.

    >>> arm = Robot.from_dh(a=[1], d=[0], alpha=[0])
    >>> checker = CollisionChecker.of(arm, [Obstacle("sphere", position=(0.5, 0, 0), size=(0.1,))])
    >>> checker.collides(np.array([[-1.0], [0.0], [1.0]]))
    array([False,  True, False])
    >>> bool(checker.path_blocked(np.array([-1.0]), np.array([1.0])))
    True
    """

    chain: Chain
    groups: tuple[_Group, ...]

    @classmethod
    def of(
        cls, robot: Robot, obstacles: Sequence[Obstacle], mesh_capsules: Capsules | None = None
    ) -> "CollisionChecker":
        """A link is its `mesh_capsules`, from `capsule_fit`, if it has any, and otherwise those of `robot.body`."""
        chain = robot.chain
        if not obstacles:
            return cls(chain, ())
        base, links = _base_and_links(robot, mesh_capsules)
        groups = []
        free_standing = []
        for obstacle in obstacles:
            if supports(obstacle, chain, base):
                for capsules, solid in eased_off(obstacle, chain, links):
                    groups.append(_Group(CapsuleTree.of(capsules), {obstacle: solid}))
            else:
                free_standing.append(obstacle)
        if free_standing:
            groups.append(_Group(CapsuleTree.of(links), {obstacle: obstacle for obstacle in free_standing}))
        return cls(chain, tuple(groups))

    def without(self, ignored: Sequence[Obstacle]) -> "CollisionChecker":
        groups = []
        for group in self.groups:
            if solids := {obstacle: solid for obstacle, solid in group.solids.items() if obstacle not in ignored}:
                groups.append(_Group(group.tree, solids))
        return replace(self, groups=tuple(groups))

    def clearance(self, q: Array, exact_below: float = np.inf) -> Array:
        """(…,) the least gap in each posture (…, n), negative in a collision; a lower bound from `exact_below` on."""
        frames = self.chain.frames(q)
        least = np.full(q.shape[:-1], np.inf)
        for group in self.groups:
            least = np.minimum(least, group.gaps(frames, exact_below).min(axis=-1, initial=np.inf))
        return least

    def collides(self, q: Array) -> Mask:
        """(…,) whether the arm overlaps an obstacle in each posture (…, n)."""
        return np.asarray(self.clearance(q, exact_below=0.0) < 0)

    def overlapped(self, q: Array) -> list[Obstacle]:
        """The obstacles that the arm overlaps in one posture (n,)."""
        frames = self.chain.frames(q)
        found = []
        for tree, solids in self.groups:
            for obstacle, solid in solids.items():
                if obstacle not in found and (tree.gaps(frames, [solid], exact_below=0.0) < 0).any():
                    found.append(obstacle)
        return found

    def path_blocked(self, start: Array, end: Array) -> Mask:
        """(…,) whether the arm meets an obstacle anywhere on the straight joint-space path between postures (…, n)."""
        start, end = np.broadcast_arrays(start, end)
        blocked = np.zeros(start.shape[:-1], dtype=bool)
        for group in self.groups:
            free = ~blocked
            blocked[free] = _paths_blocked(self.chain, group, start[free], end[free])
        return blocked


def floor_obstacle(robot: Robot) -> Obstacle:
    """All that is under the floor, as a box that reaches far beyond the arm."""
    edge = min(_FLOOR_EXTENT * robot.chain.size, MAX_LENGTH)
    centre = np.clip(robot.body.foot - (0, 0, edge / 2), -MAX_LENGTH, MAX_LENGTH)
    return Obstacle("box", tuple(centre), (edge, edge, edge))


def _base_and_links(robot: Robot, mesh_capsules: Capsules | None) -> tuple[Capsules, Capsules]:
    """The capsules of the fixed base, and those of the moving links."""
    chain = robot.chain
    body = robot.body
    top = chain.links[0, :3, 3]
    bottom = body.foot if robot.look.mount == "pedestal" else top
    pedestal = Capsule((0, 0), np.array([bottom, top]), body.link_radii[0])

    last_link = chain.axis_count
    capsules = []
    for capsule in mesh_capsules.listed() if mesh_capsules else ():
        if capsule.end_frames[0] > last_link:  # the tool frame is fixed to the last link
            capsule = Capsule((last_link, last_link), transform_points(chain.links[-1], capsule.ends), capsule.radius)
        capsules.append(capsule)
    with_mesh = set(mesh_capsules.end_frames.ravel().tolist()) if mesh_capsules else set()
    capsules += [plain for plain in (pedestal, *body.solid.listed()) if plain.end_frames[1] not in with_mesh]
    base = Capsules.stacked(capsule for capsule in capsules if capsule.end_frames[1] == 0)
    links = Capsules.stacked(capsule for capsule in capsules if capsule.end_frames[1] > 0)
    return base, links


def _paths_blocked(chain: Chain, group: _Group, start: Array, end: Array) -> Mask:
    """(N,) by adaptive subdivision.

    An interval of a path is free if each capsule's gaps at its two ends add up to more than the capsule can travel
    in it. Other intervals are split until that holds, so no obstacle is stepped over, however thin.
    """
    travel = _travel_bounds(chain, group.tree, start, end)
    change = end - start
    graze = _GRAZE * chain.size
    blocked = np.zeros(len(start), dtype=bool)
    # Each undecided interval lies on one of the paths, where it runs from its begin to begin + width.
    paths = np.arange(len(start))
    begins = np.zeros(len(start))
    width = 1.0
    while len(paths):
        width /= _SPLIT
        s = begins[:, None] + width * np.arange(_SPLIT + 1)
        step_travel = width * travel[paths, None]
        q = start[paths, None] + s[..., None] * change[paths, None]
        exact_below = np.minimum(step_travel / 2, _WIDE_GAP * chain.size)
        gaps = group.gaps(chain.frames(q), exact_below)
        undecided = gaps[:, :-1] + gaps[:, 1:] < step_travel
        hits = (gaps < 0).any(axis=(1, 2)) | (undecided & (step_travel < graze)).any(axis=(1, 2))
        blocked[paths[hits]] = True
        rows, steps = np.nonzero(undecided.any(axis=2) & ~blocked[paths, None])
        if len(rows) > _MOST_INTERVALS + _SPLIT * len(start):
            blocked[paths[rows]] = True
            break
        paths = paths[rows]
        begins = s[rows, steps]
    return blocked


def _travel_bounds(chain: Chain, tree: CapsuleTree, start: Array, end: Array) -> Array:
    """(N, h) the farthest that the axis of any capsule in each hull can travel on each path."""
    travel = _axis_travel(chain, tree.hulls, start, end)
    for index, capsules in tree.contents.items():
        travel[:, index] = _axis_travel(chain, capsules, start, end).max(axis=1)
    return travel


def _axis_travel(chain: Chain, capsules: Capsules, start: Array, end: Array) -> Array:
    """(N, k) the farthest that any point of each capsule's axis can travel on each path.

    It is the sum, over the axes that carry the capsule, of the axis's motion times its longest possible lever.
    """
    first = start @ chain.coupling.T
    last = end @ chain.coupling.T
    offsets = chain.links[1:, :3, 3]
    lengths = np.linalg.norm(offsets, axis=1)
    strokes = chain.axis_prismatic * np.maximum(np.abs(first), np.abs(last))
    # (N, m) the length along the arm, from the first axis's frame to each axis's frame
    along_arm = np.cumsum(strokes, axis=1) + np.cumsum(lengths) - lengths

    axes = np.arange(chain.axis_count)
    own_axes = capsules.end_frames.reshape(-1, 1) - 1  # (2k, 1) the last axis that moves each end
    ends = capsules.ends.reshape(-1, 1, 3)
    # What a link adds along its own axis is no lever about that axis.
    along_own_axis = lengths - np.hypot(offsets[:, 0], offsets[:, 1])
    to_ends = along_arm[:, own_axes] + np.linalg.norm(ends, axis=-1) - along_arm[:, None] - along_own_axis
    levers = np.where(axes == own_axes, np.hypot(ends[..., 0], ends[..., 1]), to_ends)
    levers = np.where(chain.axis_prismatic, 1.0, levers) * (axes <= own_axes)
    travel = np.sum(levers * np.abs(last - first)[:, None], axis=-1)
    return np.asarray(travel.reshape(len(start), len(capsules.radii), 2).max(axis=-1))
