"""The thresholds that the solver's modules share, each derived from one of three facts.

They apply to a normalised arm, whose size is one, so that lengths and angles compare.

1. **Rounding.** A product of a few 4×4 matrices is right to about `ROUNDING`. An exact solution may have lost five
   more digits to ill conditioning.
2. **Square roots.** At a double root the residual grows as the square of the distance. So a residual of r places a
   solution only to within √r, and a singular value below √r cannot be told from zero.
3. **Curvature.** An arm's second derivatives are of order one. So its first and second derivatives describe it over
   a few tenths of a radian, and no further.

The facts give each threshold's order of magnitude. Its factor, and the values under Curvature, were chosen so that
the campaign in benchmarks/ finds the fewest faults. A number that one module alone needs stands in that module.
"""

import math

from robokin_gui.kinematics.idealisation import SLIGHT_DEVIATION

# 1. Rounding
ROUNDING = 1e-15
POLISHED = 1e2 * ROUNDING  # Newton's method gains nothing below this residual, unless the solution is singular
EXACT = 1e5 * ROUNDING  # a residual below this is a solution
MARGIN = 10 * EXACT  # an equation that misses having a root by less than this may still have been meant to have one

# 2. Square roots
SAME = math.sqrt(EXACT)  # postures closer than this are one, and a singular value below it is a singularity
DISTINCT = 10 * SAME  # roots closer than this may be one double root, so they are looked at again
NULL = 10 * SAME  # a joint motion with a smaller singular value may leave the tool still
CONVERGED = 3 * SAME  # after a Newton step this short, the error left is its square, which one more step removes
ENDLESS = 300  # arm sizes: its square magnifies rounding to EXACT, so a prismatic root beyond it may be one at infinity
RANK_CUTOFF = SAME / 100  # a pseudo-inverse ignores smaller singular values: they would magnify rounding past EXACT

# 3. Curvature
LOCAL = 0.3  # radians over which a quadratic model of the arm holds
NEAR_SINGULAR = 0.02  # a solution with a smaller singular value σ may have a twin within LOCAL, at about 2σ/κ
ROOT_SPREAD = 0.05  # rounding spreads a root of high multiplicity this wide: about the eighth root of EXACT
_LEAST_CURVATURE = 0.1  # of an ordinary fold: about the length of an arm's shorter links

# Rounded geometry, as `idealisation.deviation` measures it
_INVISIBLE_DEVIATION = 20 * EXACT  # nine decimals of π: no user can mean the difference, with a tolerance or without


def imaginary_part(miss: float) -> float:
    """How far from real the two roots of a fold can be, when the target lies this far beyond it: √(2r/κ)."""
    return math.sqrt(2 * miss / _LEAST_CURVATURE)


def exact_residual(deviation: float, allowed: float = 0.0) -> float:
    """The residual that counts as zero on an arm whose geometry is `deviation` from its ideal's.

    Where the ideal arm has a continuum or a double root, the true one has a residual of a few times the deviation.
    That is overlooked if it is invisible, or else slight and within the miss that the caller has `allowed`.
    """
    overlooked = 4 * deviation
    if deviation < _INVISIBLE_DEVIATION or (deviation < SLIGHT_DEVIATION and overlooked < allowed):
        return EXACT + overlooked
    return EXACT
