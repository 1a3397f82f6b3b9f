"""Newton's method on the true arm, for many starts at once."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.normalised import error_rows, is_position, normalised_arm
from robokin_gui.kinematics.transforms import as_rotation_vector

TOLERANCE = 1e-10  # a residual below this is a solution
POLISHED = 1e-13  # one below this needs no more steps, unless the solution is singular
ROUNDING = 1e-15

_ENTRIES = np.eye(9)
_SKEW_AND_TRACE = np.array([*(_ENTRIES[[7, 2, 3]] - _ENTRIES[[5, 6, 1]]), _ENTRIES[::4].sum(axis=0)]).T


def pose_error(poses: Array, target: Array) -> Array:
    """What is left from tool poses (…, 4, 4) to the target, in the base frame.

    For poses (…, 4, 4) it is (…, 6), a displacement and then a rotation vector; for positions (…, 3) it is (…, 3).
    """
    if is_position(target):
        return target - poses[..., :3, 3]
    turn = target[..., :3, :3] @ poses[..., :3, :3].mT
    # The skew part of a rotation is its axis times the sine of its angle, which says too little near half a turn.
    parts = turn.reshape(*turn.shape[:-2], 9) @ _SKEW_AND_TRACE
    skew, trace = parts[..., :3], parts[..., 3]
    sine = length(skew) + 1e-300
    angle = np.arctan2(sine, trace - 1)
    rotation = as_rotation_vector(turn) if angle.max(initial=0) > 3.14 else skew * (angle / sine)[..., None]
    return np.concatenate([target[..., :3, 3] - poses[..., :3, 3], rotation], axis=-1)


def length(vectors: Array) -> Array:
    """`np.linalg.norm` along the last axis, without the overhead that dominates on short stacks."""
    return np.asarray(np.sqrt(np.vecdot(vectors, vectors)))


def refine(chain: Chain, q: Array, target: Array, steps: int = 40) -> tuple[Array, Array]:
    """Starts (k, n) moved towards one target, or one each, and the (k,) residuals that remain.

    A residual has no unit: lengths count in units of `chain.size`. Compare it with `TOLERANCE`.
    """
    arm = normalised_arm(chain, 1.0)
    refined, residual = newton(arm.chain, q / arm.joint_units, arm.target(target), steps)
    return refined * arm.joint_units, residual


def newton(chain: Chain, q: Array, target: Array, steps: int = 40, enough: float = ROUNDING) -> tuple[Array, Array]:
    """`refine` for a unit arm. Each start stops at a residual of `enough`, or when it stalls, and yields its best."""
    if not len(q):
        return q, np.empty(0)
    one_each = target.ndim == (2 if is_position(target) else 3)
    best_q, best = q.copy(), np.full(len(q), np.inf)
    active, stalled = np.arange(len(q)), np.zeros(len(q), int)
    for step in range(steps + 1):
        frames = chain.frames(q)
        error = pose_error(frames[:, -1], target[active] if one_each else target)
        residual, before = length(error), best[active]
        better = residual < before
        best_q[active[better]], best[active[better]] = q[better], residual[better]
        if step == steps or residual.max() <= enough:
            break
        # A step along a narrow valley first climbs its side, so a start that has been close is given longer.
        stalled = (stalled + 1) * (residual > 0.9 * before)
        going = (residual > enough) & (stalled < np.where(before < POLISHED, 1, np.where(before < 1e-3, 12, 4)))
        if not going.all():
            if not going.any():
                break
            active, stalled, q, frames, error = active[going], stalled[going], q[going], frames[going], error[going]
        q = q + _damped_step(chain.jacobian_at(frames)[:, : error.shape[1]], error)
    return best_q, best


def singular_directions(chain: Chain, q: Array, target: Array) -> tuple[Array, Array]:
    """For postures (k, n): the Jacobian's singular values (k, n), falling, and their joint motions (k, n, n)."""
    _, singular_values, right_vectors = np.linalg.svd(chain.jacobian(q)[:, : error_rows(target)])
    return singular_values, right_vectors


def _damped_step(J: Array, error: Array) -> Array:
    """Levenberg and Marquardt's step. The damping fades with the error, so convergence stays quadratic."""
    damping = 0.05 * np.vecdot(error, error) + TOLERANCE**2
    normal = J.mT @ J
    rounding = 1e-15 * (1 + normal.max(axis=(1, 2)))
    inverse = np.linalg.inv(normal + (damping + rounding)[:, None, None] * np.eye(J.shape[2]))
    step = (inverse @ (J.mT @ error[:, :, None]))[:, :, 0]
    # JᵀJ squares the condition number. Where that loses the weak directions, the slower SVD keeps them.
    weak = inverse.max(axis=(1, 2)) * rounding > 1e-3
    if weak.any():
        left, singular_values, right = np.linalg.svd(J[weak], full_matrices=False)
        parts = (
            (error[weak, None] @ left)[:, 0]
            * singular_values
            / (singular_values * singular_values + damping[weak, None])
        )
        step[weak] = (parts[:, None] @ right)[:, 0]
    return np.asarray(step)
