"""Judging a tool pose, a list of solutions, and the posture to which an arm was driven."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.kinematics.exercise.problem import Problem
from robokin_gui.kinematics.exercise.rounding import (
    COARSEST_COSINE,
    COARSEST_LENGTH,
    FINEST,
    Typed,
    capped,
    root_within,
)
from robokin_gui.kinematics.exercise.singular import nearest_singular
from robokin_gui.kinematics.ik.result import Branch, Tolerance
from robokin_gui.kinematics.transforms import angle_between, as_rotation_vector

SINGULAR_WITHIN = np.radians(1)  # of each joint, which is the step of its slider

_REACHED_WITHIN = 0.015  # arm sizes
_TURNED_WITHIN = np.radians(3)
_CLOSE = 0.02  # in radians or arm sizes: a wrong number that is so near was probably rounded on the way


@dataclass(frozen=True, eq=False)
class PoseVerdict:
    is_wrong: Mask  # in the shape of the answer
    is_close: bool  # every wrong entry is nearly right
    is_transposed: bool  # the rotation is the inverse of the right one


def asked_pose(problem: Problem) -> Array:
    """(4, 4) the tool's pose by the DH table that the student is given."""
    table = dh_table(problem.robot)
    return np.asarray(table.moved(problem.robot.chain.coupling @ problem.q).frames()[-1] @ table.tool)


def check_pose(problem: Problem, typed: Typed) -> PoseVerdict:
    """`typed` is the top three rows (3, 4) of the matrix, or its position (3, 1) alone."""
    width = typed.values.shape[1]
    scale = np.array([1, 1, 1, problem.robot.chain.size])[-width:]
    coarsest = np.array([COARSEST_COSINE] * 3 + [COARSEST_LENGTH])[-width:]
    allowed = np.minimum(typed.rounding / scale, coarsest) + FINEST
    true = asked_pose(problem)[:3]
    errors = np.abs(typed.values - true[:, -width:]) / scale
    is_wrong = errors > allowed
    is_transposed = is_wrong[:, :-1].any() and (np.abs(typed.values[:, :3] - true[:, :3].T) <= allowed[:, :3]).all()
    return PoseVerdict(is_wrong, bool(errors.max() <= _CLOSE), bool(is_transposed))


class Mark(Enum):
    RIGHT = auto()
    REPEATED = auto()
    CLOSE = auto()
    WRONG = auto()


class SolutionVerdict(NamedTuple):
    mark: Mark
    branch: Branch | None  # that a right or repeated one is
    first: int | None  # the index of the one that it repeats
    miss: Tolerance  # of the tool, at the values as they were typed


def check_solutions(problem: Problem, typed: Typed) -> list[SolutionVerdict]:
    """One verdict for each of the postures (k, n). Whole turns make no new solution, and nor does a continuum."""
    chain = problem.robot.chain
    verdicts: list[SolutionVerdict] = []
    for q, rounding in zip(typed.values, capped(typed.rounding, chain.prismatic, chain.size), strict=True):
        distances = [_distance_to(problem, branch, q) for branch in problem.branches]
        branch = problem.branches[int(np.argmin(distances))]
        miss = tool_miss(problem, q)
        if not _reaches(problem, q, rounding, chain.frames(branch.q)[-1]):
            verdicts.append(SolutionVerdict(Mark.CLOSE if min(distances) <= _CLOSE else Mark.WRONG, None, None, miss))
            continue
        first = next((index for index, earlier in enumerate(verdicts) if earlier.branch is branch), None)
        verdicts.append(SolutionVerdict(Mark.RIGHT if first is None else Mark.REPEATED, branch, first, miss))
    return verdicts


def _distance_to(problem: Problem, branch: Branch, q: Array) -> float:
    chain = problem.robot.chain
    members = [branch.q]
    if family := branch.family:
        members.append(family.move(branch.q, (branch.q + chain.difference(q, branch.q))[family.joint]))
    return min(float(chain.distance(chain.difference(q, member), 0 * q)) for member in members)


def _reaches(problem: Problem, q: Array, rounding: Array, target: Array) -> bool:
    """Whether some posture that rounds to q puts the tool on the target."""
    chain = problem.robot.chain
    scale = np.where(chain.prismatic, chain.size, 1.0)
    rows = 3 if problem.takes_position else 6

    def residual(change: Array) -> tuple[Array, Array]:
        posture = q + change * scale
        tool = chain.frames(posture)[-1]
        turn = as_rotation_vector(tool[:3, :3] @ target[:3, :3].T)
        error = np.append((tool[:3, 3] - target[:3, 3]) / chain.size, turn)
        return error[:rows], chain.scaled_jacobian(posture)[:rows]

    return root_within(residual, rounding / scale + FINEST) is not None


def tool_miss(problem: Problem, q: Array) -> Tolerance:
    """How far the tool is from the target. The angle is zero if only the position counts."""
    tool = problem.robot.fk(q)
    angle = 0.0 if problem.takes_position else float(angle_between(tool, problem.target))
    return Tolerance(float(np.linalg.norm(tool[:3, 3] - problem.target[:3, 3])), angle)


def reach_tolerance(problem: Problem) -> Tolerance:
    """How near the tool must be driven: about what one step of a slider moves it, as a round number."""
    return Tolerance(float(f"{_REACHED_WITHIN * problem.robot.chain.size:.0e}"), _TURNED_WITHIN)


def is_on_target(problem: Problem, q: Array) -> bool:
    return bool(np.less_equal(tool_miss(problem, q), reach_tolerance(problem)).all())


def is_at_singularity(problem: Problem, q: Array) -> bool:
    """Whether each joint is within a slider's step of the singularity that the question names."""
    chain = problem.robot.chain
    assert problem.question.singularity
    found = nearest_singular(chain, q, problem.question.singularity, problem.takes_position)
    allowed = SINGULAR_WITHIN * np.where(chain.prismatic, chain.size / 5, 1.0) + FINEST
    return found is not None and bool((np.abs(found - q) <= allowed).all())
