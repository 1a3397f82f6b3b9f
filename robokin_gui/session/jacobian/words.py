"""The Jacobian tab's sentences."""

import numpy as np

from robokin_gui.formulas.jacobian.records import Factor
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.jacobian.block import SquareBlock
from robokin_gui.kinematics.manipulability import NEAR, rank_cutoff
from robokin_gui.session.jacobian.work import JacobianWork
from robokin_gui.session.units import PLAIN, Unit

# By whether it is a rotation, whether it is wholly lost, and the rows of the task.
_LOSSES = {
    (False, True, 3): "The tool cannot move along {} in the base frame.",
    (False, False, 3): "The tool needs high joint rates to move along {} in the base frame.",
    (False, True, 6): "Without turning, the tool cannot move along {} in the base frame.",
    (False, False, 6): "Without turning, the tool needs high joint rates to move along {} in the base frame.",
    (True, True, 6): "The tool cannot turn about the drawn axis, which is {} in the base frame.",
    (True, False, 6): "The tool needs high joint rates to turn about the drawn axis, which is {} in the base frame.",
}

# By the rows of the task. A stretched arm still turns its tool, so all six rows of its J may keep their rank.
_RANKS = {
    3: {
        "singular": "Singular: the rows of v have rank {rank}, not {full}.",
        "lost": "A direction is lost; the rows of v still have rank {full}.",
        "near": "Nearly singular: the rows of v still have rank {full}.",
        "regular": "Not singular: the rows of v have rank {full}.",
    },
    6: {
        "singular": "Singular: the rank is {rank}, not {full}.",
        "lost": "A direction is lost; the rank is still {full}.",
        "near": "Nearly singular: the rank is still {full}.",
        "regular": "Not singular: the rank is {full}.",
    },
}


def rank_sentence(work: JacobianWork) -> str:
    """Of the task's whole Jacobian, with no joint locked."""
    chain = work.snapshot.robot.chain
    full = len(work.block.rows)
    sigma = np.linalg.svd(work.scaled_jacobian[: work.block.task_rows], compute_uv=False)[:full]
    rank = np.count_nonzero(sigma > rank_cutoff(chain))
    if rank < full:
        case = "singular"
    elif work.loss.is_complete:
        case = "lost"
    else:
        case = "near" if sigma.min(initial=np.inf) < NEAR else "regular"
    return _RANKS[work.block.task_rows][case].format(rank=rank, full=full)


def loss_sentences(work: JacobianWork) -> list[str]:
    loss = work.loss
    return [
        _LOSSES[motion.is_rotation, loss.is_complete, work.block.task_rows].format(_direction(motion.direction))
        for motion in loss.motions
    ]


def factor_remark(factor: Factor, block: SquareBlock) -> str:
    """What sets a factor apart from a plain singularity; empty if nothing does."""
    if not factor.vanishes:
        return "With this arm's lengths it is never zero."
    if factor.is_singularity:
        return ""
    if block.locked:
        return "Its zeros are singular only while joints are locked, apart from special postures."
    return "At its zeros a direction is lost, but all six rows of J keep their rank, apart from special postures."


def zero_everywhere(factor: Factor | None) -> str:
    return f"{factor.title}: this factor is zero all over the map." if factor else "det J is zero all over the map."


def vector_text(unit: Unit, vector: Array) -> str:
    return f"({', '.join(map(unit.number, vector.tolist()))}) {unit.symbol}".rstrip()


def _direction(direction: Array) -> str:
    """Both senses are lost, so the one is named whose largest component is positive."""
    return vector_text(PLAIN, direction * np.sign(direction[np.argmax(np.abs(direction))]))
