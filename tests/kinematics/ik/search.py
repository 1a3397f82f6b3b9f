"""A many-start search that shares no code with the solver, and the comparison of the two."""

from functools import lru_cache

import numpy as np

TURN = 2 * np.pi


def poses_and_slopes(robot, q):
    """From the DH table: the top rows of the tool poses (k, 3, 4), and their derivatives by the joints (k, n, 3, 4)."""
    table, coupling = robot.dh, robot.chain.coupling
    assert not table.modified
    values = q @ coupling.T
    frame, before = np.tile(table.base, (len(q), 1, 1)), []
    for row, value in enumerate(values.T):
        before.append(frame)
        theta = table.theta[row] + value * ~table.prismatic[row]
        c, s, ca, sa = np.cos(theta), np.sin(theta), np.cos(table.alpha[row]), np.sin(table.alpha[row])
        step = np.zeros((len(q), 4, 4))
        step[:, 0] = np.stack([c, -s * ca, s * sa, table.a[row] * c], axis=1)
        step[:, 1] = np.stack([s, c * ca, -c * sa, table.a[row] * s], axis=1)
        step[:, 2:] = [0, sa, ca, table.d[row]], [0, 0, 0, 1]
        step[:, 2, 3] += value * table.prismatic[row]
        frame = frame @ step
    tool, before = (frame @ table.tool)[:, :3], np.stack(before, axis=1)
    axes, levers = before[:, :, :3, 2], np.repeat(tool[:, None], len(table), axis=1)
    levers[..., 3] -= before[:, :, :3, 3]
    slopes = np.cross(axes[..., None], levers, axis=2)
    slopes[:, table.prismatic] = axes[:, table.prismatic, :, None] * [0, 0, 0, 1]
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


def descend(robot, target, q, free=slice(None), steps=40):
    """Levenberg–Marquardt on the `free` joints. Gives where each start ends, and its residual."""
    q, damping = q.copy(), np.full(len(q), 0.1)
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
        going = going[(residual[going] > 1e-14) & ~settled & (damping[going] < 1e3)]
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


def faults(robot, target, random, source=None, starts=120):
    """What is wrong with `robot.ik(target)`, in words. `source` is a posture known to reach the target."""
    near = random_starts(robot, random, 1)[0]
    locked = locked_joints(robot, target.ndim == 1)
    if source is not None:
        near[locked] = source[locked]
    result = robot.ik(target, near)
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
        in_family = (weakest < 1e-6) & any(branch.family for branch in result.branches)
        if not (close | in_family).all():
            wrong.append(f"missed {np.degrees(known[~close & ~in_family][0]).round(3).tolist()}")
    return wrong


def _unsound(robot, target, result, found):
    if np.abs(errors_and_jacobians(robot, found, target)[0]).max() > 1e-9:
        yield "inexact"
    if np.triu(gaps(robot, found, found) < 5e-6, 1).any():
        yield "repeated"
    if len({branch.label for branch in result.branches}) < len(found):
        yield "a label twice"
    for branch in (branch for branch in result.branches if branch.family):
        joint, stride = branch.family.joint, 0.05 * units(robot)[branch.family.joint]
        members = np.array([branch.family.move(branch.q, branch.q[joint] + way) for way in (-stride, stride)])
        if np.abs(errors_and_jacobians(robot, members, target)[0]).max() > 1e-9:
            yield "the tool moves along a family"
        if gaps(robot, members, branch.q[None]).max() < 5e-3:
            yield "a family of one"
