"""Newton's method for the equation fk(q) = target, from many starts at once.

Each step is damped least squares. The damping fades with the square of the error, so a start far from any solution
takes short steps, and one beside a regular solution converges quadratically.
"""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.normalised import error_rows, is_position, normalised_arm
from robokin_gui.kinematics.ik.tolerances import EXACT, POLISHED, ROUNDING
from robokin_gui.kinematics.least_squares import damped_step
from robokin_gui.kinematics.transforms import as_rotation_vector

_DAMPING = 0.05  # times the squared error: no step is then longer than about two radians
_PROGRESS = 0.9  # a step that leaves more of the best residual so far has stalled
_PATIENCE = 4  # stalled steps after which a start is given up
_VALLEY_RESIDUAL = 1e-3
_VALLEY_PATIENCE = 12  # a step along a narrow valley first climbs its side, so a start that was close gets longer
_NEARLY_HALF_A_TURN = 3.14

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
    skew = parts[..., :3]
    sine = length(skew) + 1e-300
    angle = np.arctan2(sine, parts[..., 3] - 1)
    if angle.max(initial=0) > _NEARLY_HALF_A_TURN:
        rotation = as_rotation_vector(turn)
    else:
        rotation = skew * (angle / sine)[..., None]
    return np.concatenate([target[..., :3, 3] - poses[..., :3, 3], rotation], axis=-1)


def length(vectors: Array) -> Array:
    """`np.linalg.norm` along the last axis, without the overhead that dominates on short stacks."""
    return np.asarray(np.sqrt(np.vecdot(vectors, vectors)))


def refine(chain: Chain, q: Array, target: Array, steps: int = 40) -> tuple[Array, Array]:
    """`newton` for an arm in metres. The residuals have no unit: lengths count in units of `chain.size`."""
    arm = normalised_arm(chain, 1.0)
    refined, residual = newton(arm.chain, q / arm.joint_units, arm.target(target), steps)
    return refined * arm.joint_units, residual


def newton(
    chain: Chain,
    q: Array,
    target: Array,
    steps: int = 40,
    enough: float = ROUNDING,
    *,
    least_damping: float = EXACT**2,
    within_limits: bool = False,
) -> tuple[Array, Array]:
    """Starts (k, n) of a normalised arm, moved towards one target or one each.

    A start stops at a residual of `enough`, or when it stalls. Motions whose singular value is below the root of
    `least_damping` are left alone. With `within_limits`, the starts must be within limits, and they stay so.

    Returns:
        The best posture (k, n) that each start passed through, and its residual (k,).
    """
    if not len(q):
        return q, np.empty(0)
    one_each = target.ndim == (2 if is_position(target) else 3)
    best_q = q.copy()
    best = np.full(len(q), np.inf)
    active = np.arange(len(q))
    stalled = np.zeros(len(q), int)
    for step in range(steps + 1):
        frames = chain.frames(q)
        error = pose_error(frames[:, -1], target[active] if one_each else target)
        residual = length(error)
        before = best[active]
        better = residual < before
        improved = active[better]
        best_q[improved] = q[better]
        best[improved] = residual[better]
        if step == steps or residual.max() <= enough:
            break
        stalled = (stalled + 1) * (residual > _PROGRESS * before)
        going = residual > enough
        if stalled.any():
            patience = np.where(before < _VALLEY_RESIDUAL, _VALLEY_PATIENCE, _PATIENCE)
            going &= stalled < np.where(before < POLISHED, 1, patience)
        if not going.all():
            if not going.any():
                break
            active = active[going]
            stalled = stalled[going]
            q, frames, error = (each[going] for each in (q, frames, error))
        J = chain.jacobian_at(frames)[:, : error.shape[1]]
        if within_limits:
            J = J * ~pressed(chain, q, (error[:, None] @ J)[:, 0])[:, None]
        q = q + damped_step(J, error, _DAMPING * np.vecdot(error, error) + least_damping)
        if within_limits:
            q = clipped(chain, q)
    return best_q, best


def pressed(chain: Chain, q: Array, push: Array) -> Mask:
    """(k, n) the joints that are on a limit, and that `push` would take past it."""
    return np.where(push > 0, q >= chain.limits[:, 1], q <= chain.limits[:, 0])


def clipped(chain: Chain, q: Array) -> Array:
    return np.asarray(np.minimum(np.maximum(q, chain.limits[:, 0]), chain.limits[:, 1]))


def singular_directions(chain: Chain, q: Array, target: Array) -> tuple[Array, Array]:
    """For postures (k, n): the Jacobian's singular values (k, n), falling, and its right singular vectors (k, n, n)."""
    _, sigma, Vt = np.linalg.svd(chain.jacobian(q)[:, : error_rows(target)])
    return sigma, Vt
