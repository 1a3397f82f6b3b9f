"""The joints' path in one stride: the free gripper lifts straight off, swings over, and comes straight down.

The swing is a straight joint-space move if that is clear, else an arch, else a path through a probabilistic roadmap.
"""

from itertools import pairwise

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.clearance import is_clear, path_is_clear, points_along
from robokin_gui.kinematics.climb.inchworm import Inchworm
from robokin_gui.kinematics.climb.pipes import Pipework
from robokin_gui.kinematics.transforms import Z, pose

SAMPLE_RATE = 30  # a second

_MEAN_SPEED = 1.9  # radians a second, along the path in joint space
_SHORTEST_SWING = 0.6  # seconds
_LIFT = 7 / 110  # of the arm's size, beyond the pipe's radius: 70 mm for an arm of 1.1 m
_BRANCH_JUMP = 0.5  # radians: a joint that moves more between two heights of a lift has changed branch
_CORNER_WIDTHS = (0.3, 0.15, 0.05, 0.0)  # radians over which corners are rounded; the first that stays clear is used
_ROUNDING_PITCH = 0.01  # radians between the points of a rounded path
# An arch straightens the arm. It keeps only these shares of the shoulder's angle, and of the elbow's and the wrist's.
_ARCHES = ((0.85, 0.9), (0.6, 0.9), (0.3, 0.9), (0.0, 0.8), (0.4, 0.4), (0.0, 0.0))
_ROADMAP_TRIES = 30
_CORNER_COST = 0.5  # radians, so that paths through the roadmap stay simple


def plan_swing(worm: Inchworm, pipework: Pipework, start: Array, end: Array) -> Array | None:
    """(N, 5) postures at `SAMPLE_RATE`, from rest to rest, within limits and clear; None if none is found."""
    up = _lift(worm, pipework, start)
    down = _lift(worm, pipework, end)[::-1]
    via_points = _via_points(worm, pipework, up[-1], down[0])
    if via_points is None:
        return None
    corners = np.concatenate([up, via_points, down])
    for width in _CORNER_WIDTHS:
        samples = _timed(_rounded(corners, width))
        if path_is_clear(worm, pipework, samples):
            return samples
    return None


def _lift(worm: Inchworm, pipework: Pipework, q: Array) -> Array:
    """(k, 5) from q backwards along the approach, until the jaws are well off the pipe or the arm can go no further."""
    heights = np.linspace(0, worm.pipe_radius + _LIFT * worm.size, 7)[1:]
    path = [q]
    for branches in worm.solve(worm.tool(q) @ pose(position=np.outer(-heights, Z)), q):
        jumps = np.nan_to_num(np.abs(branches - path[-1]).max(axis=1), nan=np.inf)
        nearest = branches[jumps.argmin()]
        if jumps.min() > _BRANCH_JUMP or not worm.within_limits(nearest):
            break
        path.append(nearest)
    postures = np.array(path)
    clear_so_far = np.logical_and.accumulate(is_clear(worm, pipework, postures))
    clear_so_far[0] = True
    return np.asarray(postures[clear_so_far])


def _via_points(worm: Inchworm, pipework: Pipework, start: Array, end: Array) -> Array | None:
    """(k, 5) the postures to pass through between two others; None if no clear path is found."""
    ends = np.array([start, end])
    if path_is_clear(worm, pipework, ends):
        return np.empty((0, 5))
    for shoulder, beyond in _ARCHES:
        arch = worm.joint_values(worm.angles(ends) * (1, shoulder, beyond, beyond, 1)).clip(*worm.limits.T)
        if path_is_clear(worm, pipework, np.array([start, *arch, end])):
            return arch
    return _search_roadmap(worm, pipework, start, end)


def _search_roadmap(worm: Inchworm, pipework: Pipework, start: Array, end: Array) -> Array | None:
    """A lazy roadmap: take the shortest path through random clear postures, drop its blocked edge, and try again."""
    random = np.random.default_rng(0)
    spreads = np.geomspace(0.15, 1.2, 120)[:, None]
    scattered = start + random.random(spreads.shape) * (end - start) + spreads * random.normal(size=(len(spreads), 5))
    scattered = scattered.clip(*worm.limits.T)
    nodes = np.concatenate([[start, end], scattered[is_clear(worm, pipework, scattered)]])
    costs = np.linalg.norm(nodes[:, None] - nodes, axis=-1) + _CORNER_COST
    costs[0, 1] = np.inf  # the direct move has been tried
    clear_edges: set[tuple[int, int]] = set()
    for _ in range(_ROADMAP_TRIES):
        path = _shortest_path(costs)
        if path is None:
            break
        for edge in pairwise(path):
            if edge not in clear_edges and not path_is_clear(worm, pipework, nodes[list(edge)]):
                costs[edge] = np.inf
                break
            clear_edges.add(edge)
        else:
            return nodes[path[1:-1]]
    return None


def _shortest_path(costs: Array) -> list[int] | None:
    """The nodes from 0 to 1 of a graph with the edge costs (N, N), by Bellman and Ford."""
    distances = np.append(0, costs[0, 1:])
    predecessors = np.zeros(len(costs), dtype=int)
    while True:
        through = distances[:, None] + costs
        shorter = through.min(axis=0) < distances
        if not shorter.any():
            break
        distances[shorter] = through.min(axis=0)[shorter]
        predecessors[shorter] = through.argmin(axis=0)[shorter]
    if np.isinf(distances[1]):
        return None
    path = [1]
    while path[-1] != 0:
        path.append(int(predecessors[path[-1]]))
    return path[::-1]


def _arc_lengths(path: Array) -> Array:
    return np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))])


def _rounded(corners: Array, width: float) -> Array:
    """The polyline under a moving average. Each new point is a mean of old ones, so it keeps within the limits."""
    lengths = _arc_lengths(corners)
    half_window = int(min(width, lengths[-1] / 2) / _ROUNDING_PITCH)
    if half_window == 0:
        return corners
    path = points_along(corners, lengths, np.linspace(0, lengths[-1], int(lengths[-1] / _ROUNDING_PITCH) + 2))
    # Mirroring through the ends keeps them in place, and keeps the direction in which the jaws leave the pipe.
    padded = np.pad(path, ((half_window, half_window), (0, 0)), mode="reflect", reflect_type="odd")
    window = np.hanning(2 * half_window + 1)
    path = np.stack([np.convolve(column, window / window.sum(), "valid") for column in padded.T], axis=1)
    path[[0, -1]] = corners[[0, -1]]
    return path


def _timed(path: Array) -> Array:
    """Samples at `SAMPLE_RATE` of a quintic time scaling, which has no speed or acceleration at its ends."""
    lengths = _arc_lengths(path)
    t = np.linspace(0, 1, int(SAMPLE_RATE * (_SHORTEST_SWING + lengths[-1] / _MEAN_SPEED)) + 1)
    return points_along(path, lengths, lengths[-1] * t**3 * (10 - 15 * t + 6 * t**2))
