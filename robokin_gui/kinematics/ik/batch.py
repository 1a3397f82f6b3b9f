"""Many targets at once. The algebra runs on whole chunks, and only ill-conditioned targets are solved one by one."""

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.branches import arranged
from robokin_gui.kinematics.ik.normalised import is_position, length_scale_for
from robokin_gui.kinematics.ik.problem import Problem
from robokin_gui.kinematics.ik.redundancy import unlocked_solution
from robokin_gui.kinematics.ik.solver import Solver, solver_for
from robokin_gui.kinematics.ik.turns import nearest_variant
from robokin_gui.kinematics.transforms import checked_pose

# Large enough to hide the cost of a call to numpy, and small enough for the working arrays to stay under 50 MB.
_CLOSED_FORM_CHUNK, _CHUNK = 4096, 128


def solve_batch(chain: Chain, targets: Array, near: Array | None = None, move_locked: bool = True) -> Array:
    """Poses (N, 4, 4) or positions (N, 3) to the `q` of their branches (N, k, n), nearest first, padded with NaN.

    Without `move_locked`, redundant joints stay at `near` even if the target is then missed, which is much faster.
    """
    near = np.zeros(chain.joint_count) if near is None else near
    position_only = is_position(targets)
    usual = solver_for(chain, position_only, 1.0)
    size = _CLOSED_FORM_CHUNK if usual.rest(near / usual.arm.joint_units).has_closed_form else _CHUNK
    result = np.empty((len(targets), 1, chain.joint_count))
    for start in range(0, len(targets), size):
        chunk = targets[start : start + size]
        chunk = chunk if position_only else _checked_poses(chunk, start)
        length_scales = length_scale_for(chain, chunk)
        for length_scale in np.unique(length_scales).tolist():
            rows, solver = np.flatnonzero(length_scales == length_scale), solver_for(chain, position_only, length_scale)
            branches = _solve_chunk(chain, solver, solver.arm.target(chunk[rows]), near, move_locked)
            width = branches.shape[1]
            if width > result.shape[1]:
                _widen(result, width, filled=start + len(chunk))
            result[start + rows, :width], result[start + rows, width:] = branches, np.nan
    return result


def _checked_poses(poses: Array, first: int) -> Array:
    try:
        return checked_pose(poses, "a pose", (None, 4, 4))
    except RobokinError:
        for index, each in enumerate(poses, first):
            checked_pose(each, f"pose {index}")
        raise


def _solve_chunk(chain: Chain, solver: Solver, targets: Array, near: Array, move_locked: bool) -> Array:
    start = near / solver.arm.joint_units
    roots = solver.rest(start).roots(targets)
    counts = np.bincount(roots.owner, minlength=len(targets))
    special = {}
    for index in np.flatnonzero(counts == 0 if move_locked and solver.locked else roots.ill_conditioned):
        problem = Problem(solver.arm.chain, targets[index], start)
        found = solver.locked_at(problem, start) if roots.ill_conditioned[index] else None
        if not found and move_locked and (moved := unlocked_solution(problem, solver.locked)) is not None:
            found = solver.around(problem, moved)
        if found:
            special[index] = arranged(chain, solver.whole(found.posture, found.solutions.q), near)[0]

    width = max([counts.max(), *map(len, special.values())])
    q = nearest_variant(chain, solver.whole(start, roots.values), near)
    branches = _padded(q, chain.distance(q, near), roots.owner, counts, width)
    for index, q in special.items():
        branches[index, : len(q)] = q
    return branches


def _padded(q: Array, distance: Array, owner: Indices, counts: Indices, width: int) -> Array:
    """(N, width, n) from a list that is in the order of its owners; each owner's rows are sorted by distance."""
    first = np.cumsum(counts) - counts
    distances = np.full((len(counts), width), np.inf)
    distances[owner, np.arange(len(owner)) - first[owner]] = distance
    order = np.argsort(distances, axis=1)
    rows = np.where(order < counts[:, None], first[:, None] + order, len(q))
    return np.vstack([q, np.full(q.shape[1], np.nan)]).take(rows, axis=0)


def _widen(result: Array, width: int, filled: int) -> None:
    """Make room for more branches in place, since a copy would need as much memory again as the whole result."""
    count, old_width, joints = result.shape
    result.resize((count, width, joints), refcheck=False)
    old = result.reshape(-1)[: count * old_width * joints].reshape(count, old_width, joints)
    for end in range(filled, 0, -_CLOSED_FORM_CHUNK):
        rows = slice(max(end - _CLOSED_FORM_CHUNK, 0), end)
        result[rows, :old_width] = old[rows].copy()
        result[rows, old_width:] = np.nan
