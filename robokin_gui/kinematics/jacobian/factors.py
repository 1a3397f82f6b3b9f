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
    there = _measures(chain, block, chain.frames(q))
    anywhere = _measures(chain, block, chain.frames(typical_postures(chain, 8)))
    return [
        part
        for (part, at_zeros), (_, typical) in zip(there, anywhere, strict=True)
        if np.abs(at_zeros).max() < tolerance < np.abs(typical).max()
    ]


def _measures(chain: Chain, block: SquareBlock, frames: Array) -> list[tuple[Part, Array]]:
    """Each part, with a measure (k,) that is zero where it changes side. A part may come more than once."""
    cases = [(block.task_rows == 3, frames)]
    if block.task_rows == 6 and block.omits_rows:
        # A short arm has no wrist centre. It goes by its tool, or by the tool's foot on an axis that only rolls it.
        direction = frames[:, -2, :3, 2]
        origin = frames[:, -2, :3, 3]
        on_axis = frames.copy()
        on_axis[:, -1, :3, 3] = origin + direction * np.vecdot(frames[:, -1, :3, 3] - origin, direction)[:, None]
        cases += [(True, frames), (True, on_axis)]
    measures: list[tuple[Part, Array]] = []
    for position_only, own_frames in cases:
        flags = configuration_flags(chain, position_only)
        measures += zip(flags.parts, flags.measures(own_frames).T, strict=True)
    return measures
