"""The thresholds that the taught methods add to those of `ik.tolerances`, from which they are derived.

They have no unit: a length counts in arm sizes, and an angle in radians.
"""

from robokin_gui.kinematics.ik.tolerances import EXACT, MARGIN, POLISHED, SAME

NEGLIGIBLE = EXACT / 10  # a length or a residual that may be taken as zero, and still leaves a solution exact
ALIGNED = MARGIN  # axes, frames or angles that differ by less were meant to be equal
# Beside a singularity a square root or an arctangent loses half of the digits. A candidate that misses by less than
# this may be a true solution, so it is polished before it is judged.
POLISHABLE = SAME
AT_EDGE = POLISHED  # the square of a sine below this is zero but for rounding, so a triangle is flat
# How far past the edge of reach a closed form goes on. An earlier root that is nearly zero has lost half of its digits,
# and the forward check has the last word.
PAST_EDGE = 100 * EXACT
