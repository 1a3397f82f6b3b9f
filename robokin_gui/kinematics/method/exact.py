"""The last step of every taught method: only what reaches the target counts."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.numeric.newton import refine
from robokin_gui.kinematics.ik.tolerances import EXACT

# Beside a singularity a square root or an arctangent loses half of the digits, and errors up to this are rounding.
ROUNDING = 1e-5
_FULL_PRECISION = 1e-13


def verified(chain: Chain, candidates: Array, target: Array) -> tuple[Array, Array]:
    """Candidates (k, n) with rounding removed, or NaN where they miss the target; and their unit-free residuals."""
    q = candidates.copy()
    residuals = refine(chain, q, target, steps=0)[1]
    rough = (residuals > _FULL_PRECISION) & (residuals < ROUNDING)
    if rough.any():
        polished, left = refine(chain, q[rough], target, steps=3)
        better = left < residuals[rough]
        q[rough] = np.where(better[:, None], polished, q[rough])
        residuals[rough] = np.where(better, left, residuals[rough])
    return np.where((residuals < EXACT)[:, None], q, np.nan), residuals
