"""Damped least squares: the joint step that every iterative solver here takes."""

import numpy as np

from robokin_gui.kinematics.arrays import Array

_EPSILON = 1e-15  # what rounding leaves of a zero, in a sum of a few products of order one
_TRUSTED = 1e-3  # the relative error up to which the normal equations are used


def damped_step(J: Array, error: Array, damping: Array | float) -> Array:
    """The step Δq that minimises |J Δq − error|² + damping |Δq|² (Levenberg and Marquardt).

    Args:
        J: (…, r, n) Jacobians.
        error: (…, r) what is left to the target.
        damping: λ², one for all or (…,) one for each. It must be positive where J has lost rank.

    Returns:
        (…, n) the steps.

    >>> damped_step(np.array([[2.0, 0.0]]), np.array([5.0]), damping=1.0).round(9)
    array([2., 0.])
    """
    normal = J.mT @ J
    rounding = _EPSILON * (1 + normal.max(axis=(-2, -1)))
    inverse = np.linalg.inv(normal + (damping + rounding)[..., None, None] * np.eye(J.shape[-1]))
    step: Array = (inverse @ (J.mT @ error[..., None]))[..., 0]
    # JᵀJ squares the condition number. Where that loses the weak directions, the slower SVD keeps them.
    ill_conditioned = inverse.max(axis=(-2, -1)) * rounding > _TRUSTED
    if ill_conditioned.any():
        its_damping = np.broadcast_to(damping, ill_conditioned.shape)[ill_conditioned]
        pseudo_inverse = damped_inverse(J[ill_conditioned], its_damping)
        step[ill_conditioned] = (pseudo_inverse @ error[ill_conditioned][..., None])[..., 0]
    return step


def damped_inverse(J: Array, damping: Array | float) -> Array:
    """(…, n, r) the matrix Jᵀ (J Jᵀ + damping)⁻¹, which takes any error to its `damped_step`."""
    damping = np.asarray(damping)
    if damping.min() * _TRUSTED >= _EPSILON:
        return damped_solve(J, J, damping).mT
    U, sigma, Vt = np.linalg.svd(J, full_matrices=False)
    sigma = sigma[..., None, :]
    return np.asarray(Vt.mT * (sigma / (sigma * sigma + damping[..., None, None] + _EPSILON**2)) @ U.mT)


def damped_solve(J: Array, right: Array, damping: Array) -> Array:
    """(J Jᵀ + damping)⁻¹ times `right` (…, r, c), for a damping (…,) that is well above rounding."""
    return np.asarray(np.linalg.solve(J @ J.mT + damping[..., None, None] * np.eye(J.shape[-2]), right))
