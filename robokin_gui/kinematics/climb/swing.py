"""One step: the free gripper lifts straight off, swings over whatever is in the way, and comes straight down."""

from itertools import pairwise

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.clearance import is_clear, path_is_clear, points_along
from robokin_gui.kinematics.climb.inchworm import Inchworm
from robokin_gui.kinematics.climb.pipes import Pipework
from robokin_gui.kinematics.transforms import Z, pose

SAMPLE_RATE = 30  # a second

_MEAN_SPEED = 1.9  # radians a second, along the path in joint space
_SETTLING = 0.6  # seconds that even the shortest step takes
_ROUNDINGS = (0.3, 0.15, 0.05, 0.0)  # radians over which corners are rounded; the first that stays clear is used
# An arch stands the arm up, by keeping only these shares of its lean at the shoulder and of its curl beyond that.
_ARCHES = ((0.85, 0.9), (0.6, 0.9), (0.3, 0.9), (0.0, 0.8), (0.4, 0.4), (0.0, 0.0))
_DETOUR_TESTS = 30


def plan_swing(worm: Inchworm, pipework: Pipework, start: Array, end: Array) -> Array | None:
    """(N, 5) poses at `SAMPLE_RATE`, from rest to rest, within limits and clear all the way; None if none is found."""
    up, down = _lift(worm, pipework, start), _lift(worm, pipework, end)[::-1]
    detour = _find_detour(worm, pipework, up[-1], down[0])
    if detour is None:
        return None
    corners = np.concatenate([up, detour, down])
    for rounding in _ROUNDINGS:
        samples = _timed(_rounded(corners, rounding))
        if path_is_clear(worm, pipework, samples):
            return samples
    return None


def _lift(worm: Inchworm, pipework: Pipework, q: Array) -> Array:
    """(k, 5) from q backwards along the approach, until the jaws are well off the pipe or the arm can go no further."""
    heights = np.linspace(0, worm.pipe_radius + 7 * worm.size / 110, 7)[1:]
    branches = worm.solve(worm.tool(q) @ pose(position=np.outer(-heights, Z)), q)
    path = [q]
    for options in branches:
        jumps = np.nan_to_num(np.abs(options - path[-1]).max(axis=1), nan=np.inf)
        if jumps.min() > 0.5 or not worm.within_limits(options[jumps.argmin()]):
            break
        path.append(options[jumps.argmin()])
    poses = np.array(path)
    return np.concatenate([poses[:1], poses[1:][np.logical_and.accumulate(is_clear(worm, pipework, poses))[1:]]])


def _find_detour(worm: Inchworm, pipework: Pipework, start: Array, end: Array) -> Array | None:
    """(k, 5) the poses to pass through between two others: none if that is clear, else the lowest arch that is."""
    if path_is_clear(worm, pipework, np.array([start, end])):
        return np.empty((0, 5))
    for lean, curl in _ARCHES:
        arch = worm.joint_values(worm.angles(np.array([start, end])) * (1, lean, curl, curl, 1)).clip(*worm.limits.T)
        if path_is_clear(worm, pipework, np.array([start, *arch, end])):
            return arch
    return _search_roadmap(worm, pipework, start, end)


def _search_roadmap(worm: Inchworm, pipework: Pipework, start: Array, end: Array) -> Array | None:
    """Take the shortest way through scattered clear poses, and strike out each move found blocked, until one holds."""
    random = np.random.default_rng(0)
    spreads = np.geomspace(0.15, 1.2, 120)[:, None]
    scattered = start + random.random(spreads.shape) * (end - start) + spreads * random.normal(size=(len(spreads), 5))
    scattered = scattered.clip(*worm.limits.T)
    poses = np.concatenate([[start, end], scattered[is_clear(worm, pipework, scattered)]])
    costs = np.linalg.norm(poses[:, None] - poses, axis=-1) + 0.5  # each corner costs, so that ways stay simple
    costs[0, 1] = np.inf
    passed: set[tuple[int, int]] = set()
    for _ in range(_DETOUR_TESTS):
        way = _shortest_way(costs)
        if way is None:
            break
        for move in pairwise(way):
            if move not in passed and not path_is_clear(worm, pipework, poses[list(move)]):
                costs[move] = np.inf
                break
            passed.add(move)
        else:
            return poses[way[1:-1]]
    return None


def _shortest_way(costs: Array) -> list[int] | None:
    """The nodes from 0 to 1, by Bellman and Ford."""
    best, before = np.append(0, costs[0, 1:]), np.zeros(len(costs), dtype=int)
    while (shorter := (through := best[:, None] + costs).min(axis=0) < best).any():
        best[shorter], before[shorter] = through.min(axis=0)[shorter], through.argmin(axis=0)[shorter]
    way = [1]
    while way[-1] != 0:
        way.append(int(before[way[-1]]))
    return way[::-1] if np.isfinite(best[1]) else None


def _lengths(path: Array) -> Array:
    return np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))])


def _rounded(corners: Array, width: float) -> Array:
    """The polyline blurred along its length. Each new point is a mean of old ones, so it keeps within the limits."""
    marks, pitch = _lengths(corners), 0.01
    half = int(min(width, marks[-1] / 2) / pitch)
    if half == 0:
        return corners
    path = points_along(corners, marks, np.linspace(0, marks[-1], int(marks[-1] / pitch) + 2))
    # Mirroring through the ends keeps them in place, and keeps the direction in which the jaws leave the pipe.
    padded = np.pad(path, ((half, half), (0, 0)), mode="reflect", reflect_type="odd")
    window = np.hanning(2 * half + 1)
    path = np.stack([np.convolve(column, window / window.sum(), "valid") for column in padded.T], axis=1)
    path[[0, -1]] = corners[[0, -1]]
    return path


def _timed(path: Array) -> Array:
    marks = _lengths(path)
    t = np.linspace(0, 1, int(SAMPLE_RATE * (_SETTLING + marks[-1] / _MEAN_SPEED)) + 1)
    return points_along(path, marks, marks[-1] * t**3 * (10 - 15 * t + 6 * t**2))
