"""Checks of a method's candidates: whether they reach the target, and whether two are the same posture."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.numeric.newton import refine
from robokin_gui.kinematics.ik.result import Branch
from robokin_gui.kinematics.ik.tolerances import EXACT, POLISHED
from robokin_gui.kinematics.method.tolerances import POLISHABLE
from robokin_gui.kinematics.transforms import wrap

_POLISHING_STEPS = 3


def verified(chain: Chain, candidates: Array, target: Array) -> tuple[Array, Array]:
    """Check candidates by forward kinematics. Newton's method first restores digits that the formulas have lost.

    Args:
        chain: The arm.
        candidates: (k, n) joint values, in radians and metres.
        target: A pose (4, 4) or a position (3,) in the base frame, in metres.

    Returns:
        The solutions (k, n), with a row of NaN for each candidate that misses the target, and the residuals (k,),
        in which lengths count in arm sizes.
    """
    q = candidates.copy()
    _, residuals = refine(chain, q, target, steps=0)
    rough = (residuals > POLISHED) & (residuals < POLISHABLE)
    if rough.any():
        polished, new_residuals = refine(chain, q[rough], target, steps=_POLISHING_STEPS)
        improved = new_residuals < residuals[rough]
        q[rough] = np.where(improved[:, None], polished, q[rough])
        residuals[rough] = np.where(improved, new_residuals, residuals[rough])
    return np.where((residuals < EXACT)[:, None], q, np.nan), residuals


def is_exact(chain: Chain, branch: Branch, residual: float = EXACT) -> bool:
    """Whether a branch reaches its target, and is not just a best fit."""
    return branch.error.distance / chain.size + branch.error.angle < residual


def posture_gap(chain: Chain, q: Array, other: Array) -> Array:
    """(…,) the largest difference in any axis between postures (…, n), in radians and arm sizes.

    Whole turns of a revolute axis do not count.
    """
    change = (q - other) @ chain.coupling.T
    return np.asarray(np.abs(np.where(chain.axis_prismatic, change / chain.size, wrap(change))).max(axis=-1))
