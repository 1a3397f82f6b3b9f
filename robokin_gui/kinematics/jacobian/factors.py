"""What a factor of det J means for the arm, found by looking at postures where it is zero.

It is the shoulder's, the elbow's or the wrist's if that part's configuration flag changes side there. So the names
agree with those of the branches, however the arm was described.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.configuration import Part, configuration_flags
from robokin_gui.kinematics.jacobian.block import SquareBlock, typical_postures
from robokin_gui.kinematics.jacobian.zeros import JointFunction, some_zeros

# An extension is a factor in prismatic joints alone.
FactorKind = Part | Literal["extension", "other"]

_ZERO = 1e-5  # of a measure without units, at a zero that may be a double one


class FactorMeaning(NamedTuple):
    kind: FactorKind
    vanishes: bool  # whether any posture makes it zero, within the limits or not
    is_singularity: bool  # whether the task's whole Jacobian loses rank there, and not only its square block


def factor_meanings(
    chain: Chain, block: SquareBlock, factors: Sequence[tuple[JointFunction, Sequence[int]]]
) -> list[FactorMeaning]:
    """For each factor, given as a function and the joints that it depends on. No part's name is given twice."""
    tolerance = _ZERO + 10 * chain.deviation
    ideal = chain.ideal
    zeros = [some_zeros(ideal, function, joints) for function, joints in factors]
    singular = [len(q) > 0 and (block.is_whole or _loses_rank(ideal, block, q, tolerance)) for q in zeros]
    kinds: list[FactorKind] = ["extension" if ideal.prismatic[list(joints)].all() else "other" for _, joints in factors]
    # A true singularity has the first claim to a name.
    for index in sorted(range(len(factors)), key=lambda index: (not singular[index], -index)):
        if kinds[index] == "other" and len(zeros[index]):
            parts = _parts_changing_side(ideal, block, zeros[index], tolerance)
            kinds[index] = next((part for part in parts if part not in kinds), "other")
    return [FactorMeaning(*meaning) for meaning in zip(kinds, (len(q) > 0 for q in zeros), singular, strict=True)]


def _loses_rank(chain: Chain, block: SquareBlock, q: Array, tolerance: float) -> bool:
    singular_values = np.linalg.svd(chain.scaled_jacobian(q)[:, : block.task_rows], compute_uv=False)
    return bool(singular_values[:, len(block.rows) - 1].max() < tolerance)


def _parts_changing_side(chain: Chain, block: SquareBlock, q: Array, tolerance: float) -> list[Part]:
    """The parts whose measure is zero at all the postures q, and not at every posture."""
    if block.rows == (3, 4, 5):  # the arm is a wrist and nothing else
        return ["wrist"]
    parts = []
    # A short arm's shoulder is judged by its tool, and a full arm's by its wrist centre.
    for position_only in {block.task_rows == 3, len(block.rows) < 6}:
        flags = configuration_flags(chain, position_only)
        there, anywhere = (
            np.abs(flags.measures(chain.frames(postures))).max(axis=0) for postures in (q, typical_postures(chain, 8))
        )
        parts += [
            part
            for part, changes in zip(flags.parts, (there < tolerance) & (anywhere > tolerance), strict=True)
            if changes
        ]
    return parts
