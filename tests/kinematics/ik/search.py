"""A many-start search that shares no code with the solver, and the comparison of the two."""

from functools import lru_cache

import numpy as np

TURN = 2 * np.pi
STRIDE = 0.12  # by which a family is followed
MOST_MEMBERS = 1200


def poses_and_slopes(robot, q):
    """From the links alone: the top rows of the tool poses (k, 3, 4), and their derivatives by joint (k, n, 3, 4)."""
    links, coupling, prismatic = robot.chain.links, robot.chain.coupling, robot.chain.axis_prismatic
    frame, before = np.tile(links[0], (len(q), 1, 1)), []
    for value, is_prismatic, link in zip((q @ coupling.T).T, prismatic, links[1:], strict=True):
        before.append(frame)
        move = np.tile(np.eye(4), (len(q), 1, 1))
        if is_prismatic:
            move[:, 2, 3] = value
        else:
            move[:, 0, 0] = move[:, 1, 1] = np.cos(value)
            move[:, 1, 0] = np.sin(value)
            move[:, 0, 1] = -move[:, 1, 0]
        frame = frame @ move @ link
    tool, before = frame[:, :3], np.stack(before, axis=1)
    axes, levers = before[:, :, :3, 2], np.repeat(tool[:, None], len(prismatic), axis=1)
    levers[..., 3] -= before[:, :, :3, 3]
    slopes = np.cross(axes[..., None], levers, axis=2)
    slopes[:, prismatic] = axes[:, prismatic, :, None] * [0, 0, 0, 1]
    return tool, (coupling.T @ slopes.reshape(len(q), -1, 12)).reshape(len(q), -1, 3, 4)


def errors_and_jacobians(robot, q, target):
    """Entry by entry, with lengths in units of the arm's size."""
    size = robot.chain.size
    tool, slopes = poses_and_slopes(robot, q)
    slopes *= units(robot)[:, None, None]
    if target.ndim == 1:
        return (target - tool[:, :, 3]) / size, slopes[..., 3].mT / size
    scale = np.array([1, 1, 1, size])
    return ((target[:3] - tool) / scale).reshape(-1, 12), (slopes / scale).reshape(len(q), -1, 12).mT


def units(robot):
    return np.where(robot.chain.prismatic, robot.chain.size, 1.0)


def descend(robot, target, q, free=slice(None), steps=40, damping=0.1, enough=1e-14):
    """Levenberg–Marquardt on the `free` joints. Gives where each start ends, and its residual."""
    q, damping = q.copy(), np.full(len(q), damping)
    error, J = errors_and_jacobians(robot, q, target)
    residual, going = np.linalg.norm(error, axis=1), np.arange(len(q))
    for _ in range(steps):
        A = J[going][:, :, free]
        normal = A.mT @ A
        normal += (damping[going] + 1e-15 * (1 + normal.max(initial=0)))[:, None, None] * np.eye(A.shape[2])
        trial = q[going]
        trial[:, free] += np.linalg.solve(normal, A.mT @ error[going, :, None])[:, :, 0] * units(robot)[free]
        new_error, new_J = errors_and_jacobians(robot, trial, target)
        new_residual = np.linalg.norm(new_error, axis=1)
        better, settled = new_residual < residual[going], np.abs(new_residual / (residual[going] + 1e-300) - 1) < 1e-5
        took = going[better]
        q[took], error[took], J[took], residual[took] = (x[better] for x in (trial, new_error, new_J, new_residual))
        damping[going] *= np.where(better, 0.1, 10)
        going = going[(residual[going] > enough) & ~settled & (damping[going] < 1e3)]
        if not len(going):
            break
    return q, residual


def random_starts(robot, random, count):
    return random.uniform(-np.pi, np.pi, (count, len(robot.joint_names))) * units(robot)


def gaps(robot, q, others):
    """(k, l) the largest difference in any axis, whole turns apart."""
    change = (q[:, None] - others) @ robot.chain.coupling.T
    wrapped = np.where(robot.chain.axis_prismatic, change / robot.chain.size, (change + np.pi) % TURN - np.pi)
    return np.abs(wrapped).max(axis=2)


@lru_cache(maxsize=4)
def locked_joints(robot, position_only):
    q = np.linspace(0.4, 1.3, len(robot.joint_names))
    return list(robot.ik(robot.fk(q)[:3, 3] if position_only else robot.fk(q), q).locked)


def faults(robot, target, random, source=None, starts=120, solve=None):
    """What is wrong with `robot.ik(target)`, in words. `source` is a posture known to reach the target."""
    near = random_starts(robot, random, 1)[0]
    locked = locked_joints(robot, target.ndim == 1)
    if source is not None:
        near[locked] = source[locked]
    result = (solve or robot.ik)(target, near)
    free = np.delete(np.arange(len(near)), locked)
    found = np.array([branch.q for branch in result.branches]).reshape(-1, len(near))
    wrong = list(_unsound(robot, target, result, found)) if len(found) else []

    q = random_starts(robot, random, starts)
    q[:, locked] = near[locked]
    q, residual = descend(robot, target, q, free)
    known = np.vstack([q[residual < 1e-13], *([] if source is None else [source])])
    if len(known) and len(free):
        weakest = np.linalg.svd(errors_and_jacobians(robot, known, target)[1][:, :, free], compute_uv=False)[:, -1]
        # A residual of 1e-13 places a solution only as well as the Jacobian lets it.
        close = gaps(robot, known, found).min(axis=1, initial=np.inf) < np.clip(1e-11 / (weakest + 1e-300), 1e-6, 0.02)
        members = np.array([branch.q for branch in result.branches if branch.family]).reshape(-1, len(near))
        suspects = ~close & (weakest < 1e-6)
        if len(members) and suspects.any():
            close[suspects] = in_families(robot, target, known[suspects], members, free)
        if not close.all():
            wrong.append(f"missed {np.degrees(known[~close][0]).round(3).tolist()}")
    return wrong


def in_families(robot, target, solutions, members, free):
    """Which solutions are joined to one of the members by a line of more solutions, each a stride from the next.

    The line is grown from both ends, along the Jacobian's null vectors. A family of several dimensions, or an endless
    one, takes too many strides to fill. There a solution counts if the growth from it has not come to an end.
    """
    cloud = frontier = np.vstack([members, solutions])
    frontier = frontier[~np.tril(gaps(robot, frontier, frontier) < STRIDE / 2, -1).any(axis=1)]
    while len(frontier) and len(cloud) < MOST_MEMBERS:
        _, sigma, Vt = np.linalg.svd(errors_and_jacobians(robot, frontier, target)[1][:, :, free], full_matrices=False)
        origin, motion = np.nonzero(sigma < 1e-4)
        if not len(origin):
            frontier = frontier[:0]
            break
        steps = np.zeros((len(origin), len(units(robot))))
        steps[:, free] = STRIDE * Vt[origin, motion] * units(robot)[free]
        starts = np.vstack([frontier[origin] + steps, frontier[origin] - steps])[:MOST_MEMBERS]
        landed, residual = descend(robot, target, starts, free, steps=15, damping=1e-5, enough=1e-9)
        landed = landed[(residual < 1e-8) & (np.abs((landed - starts) / units(robot)).max(axis=1) < STRIDE)]
        landed = landed[gaps(robot, landed, cloud).min(axis=1) > STRIDE / 4]
        frontier = landed[~np.tril(gaps(robot, landed, landed) < STRIDE / 4, -1).any(axis=1)]
        cloud = np.vstack([cloud, frontier])

    linked = gaps(robot, cloud, cloud) < 1.5 * STRIDE
    reached = np.arange(len(cloud)) < len(members)
    reached[len(cloud) - len(frontier) :] = True
    while (more := linked[reached].any(axis=0)).sum() > reached.sum():
        reached = more
    return reached[len(members) : len(members) + len(solutions)]


def _unsound(robot, target, result, found):
    if np.abs(errors_and_jacobians(robot, found, target)[0]).max() > 1e-9:
        yield "inexact"
    if np.triu(gaps(robot, found, found) < 5e-6, 1).any():
        yield "repeated"
    if len({branch.label for branch in result.branches}) < len(found):
        yield "a label twice"
    if sum(not branch.family for branch in result.branches) > 16 and robot.chain.axis_count == len(found[0]):
        yield "more than 16"
    for branch in (branch for branch in result.branches if branch.family):
        joint, stride = branch.family.joint, 0.05 * units(robot)[branch.family.joint]
        members = np.array([branch.family.move(branch.q, branch.q[joint] + way) for way in (-stride, stride)])
        if np.abs(errors_and_jacobians(robot, members, target)[0]).max() > 1e-9:
            yield "the tool moves along a family"
        if gaps(robot, members, branch.q[None]).max() < 5e-3:
            yield "a family of one"
