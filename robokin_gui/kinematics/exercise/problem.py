"""A question with its numbers: posing it, refusing one that has no answer, and drawing new numbers."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.arrays import Array, read_only
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.kinematics.exercise.question import DRIVEN, Question
from robokin_gui.kinematics.exercise.singular import nearest_singular
from robokin_gui.kinematics.ik.result import NO_ERROR, Branch, Tolerance
from robokin_gui.kinematics.manipulability import singularity, takes_position_only
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import TURN, angle_between

_TRIES = 60
_ANGLE_STEP = np.radians(5)  # of drawn joint values
_CLEAR = 0.3  # radians or arm sizes: postures nearer than this in every joint look alike
_OFF_TARGET = 0.1  # arm sizes
_STRETCH = (0.7, 1.3)  # of a redrawn length


@dataclass(frozen=True, eq=False)
class Problem:
    question: Question
    robot: Robot
    q: Array  # the joint values that are given, or else any posture
    target: Array  # (4, 4)
    position_only: bool = False  # the tool's orientation is not asked for
    rounding: Tolerance = NO_ERROR  # of the target

    @property
    def takes_position(self) -> bool:
        """Whether a target is a position: by choice, or because the arm has no joints left to orient the tool."""
        return self.position_only or takes_position_only(self.robot.chain)

    @property
    def is_driven(self) -> bool:
        return self.question.ask in DRIVEN

    @cached_property
    def branches(self) -> tuple[Branch, ...]:
        """Every solution for the target."""
        target = self.target[:3, 3] if self.takes_position else self.target
        tolerance = self.rounding if any(self.rounding) else None
        return self.robot.ik(target, self.q, tolerance=tolerance, redundancy="nearest").branches

    @cached_property
    def goal(self) -> Array | None:
        """(n,) a posture within limits that answers a question of driving, if there is any."""
        chain = self.robot.chain
        part = self.question.singularity
        if part is None:
            return next((branch.q for branch in self.branches if branch.within_limits), None)
        starts = (self.q, *_round_postures(chain, np.random.default_rng(0)))
        found = (nearest_singular(chain, q, part, self.takes_position) for q in starts)
        return next((q for q in found if q is not None and not chain.excess(q).any()), None)

    @cached_property
    def start(self) -> Array:
        """(n,) the posture in which the arm is first shown. It is never one that answers the question."""
        chain = self.robot.chain
        if self.question.ask == "table":
            return read_only(np.zeros(chain.joint_count))
        if self.question.ask == "pose":
            return self.q
        chosen = () if self.question.start is None else (self.question.start,)
        postures = (*chosen, self.q, self.robot.home, *_round_postures(chain, np.random.default_rng(0)))
        return read_only(next(filter(self._is_clear_of_answers, postures), postures[-1]))

    def _is_clear_of_answers(self, q: Array) -> bool:
        chain = self.robot.chain
        if self.question.ask == "singularity":
            return singularity(chain, q, self.takes_position) is None
        tool = self.robot.fk(q)
        is_aside = np.linalg.norm(tool[:3, 3] - self.target[:3, 3]) > _OFF_TARGET * chain.size
        is_turned = not self.takes_position and angle_between(tool, self.target) > _CLEAR
        return bool(is_aside or is_turned) and all(_are_apart(chain, q, branch.q) for branch in self.branches)


def checked_problem(problem: Problem) -> Problem:
    """The problem, if it can be answered. Otherwise raises `RobokinError` with the reason."""
    chain = problem.robot.chain
    ask = problem.question.ask
    if ask == "table" and chain.axis_count != chain.joint_count:
        raise RobokinError("some of this arm's axes follow other joints, so it has no table with a row for each joint")
    if ask == "solutions":
        freedoms = chain.position_dof if problem.takes_position else chain.pose_dof
        if chain.joint_count > freedoms:
            raise RobokinError("this arm has more joints than the target needs, so its solutions cannot be listed")
    if ask in ("solutions", "reach") and not problem.branches:
        raise RobokinError("the target is out of reach, so the question has no answer")
    if ask == "reach" and problem.goal is None:
        raise RobokinError("every solution for this target breaks a joint limit, so the arm cannot be driven there")
    if ask == "singularity" and problem.goal is None:
        raise RobokinError(f"no {problem.question.singularity} singularity was found within this arm's limits")
    return problem


def with_new_numbers(problem: Problem, random: np.random.Generator) -> Problem:
    """The same question with other lengths, for a table, and otherwise with a posture that is in no way special."""
    if problem.question.ask == "table":
        return replace(problem, robot=_with_new_lengths(problem.robot, random))
    chain = problem.robot.chain
    for q in _round_postures(chain, random):
        if singularity(chain, q, problem.takes_position) or not _are_apart(chain, q, problem.q):
            continue
        question = replace(problem.question, start=None) if problem.question.singularity else problem.question
        drawn = replace(problem, question=question, q=q, target=problem.robot.fk(q), rounding=NO_ERROR)
        if question.ask == "solutions" and not _has_distinct_branches(drawn):
            continue
        with suppress(RobokinError):
            return checked_problem(drawn)
    raise RobokinError("this arm's limits leave no other posture that is clear of singularities")


def _has_distinct_branches(problem: Problem) -> bool:
    chain = problem.robot.chain
    postures = [branch.q for branch in problem.branches]
    if any(singularity(chain, q, problem.takes_position) for q in postures):
        return False
    return all(_are_apart(chain, q, other) for index, q in enumerate(postures) for other in postures[:index])


def _are_apart(chain: Chain, q: Array, other: Array) -> bool:
    """A short stroke or a narrow range cannot part postures by much, so there a share of it is enough."""
    enough = np.minimum(_CLEAR * np.where(chain.prismatic, chain.size, 1.0), np.ptp(chain.span, axis=1) / 5)
    return bool((np.abs(chain.difference(q, other)) > enough).any())


def _round_postures(chain: Chain, random: np.random.Generator) -> Iterator[Array]:
    """Random postures within limits, in round numbers, and with no right angle where the limits leave a choice."""
    steps = np.where(chain.prismatic, _length_step(chain.size), _ANGLE_STEP)
    choices = []
    for (lower, upper), step, is_prismatic, is_periodic in zip(
        chain.span, steps, chain.prismatic, chain.periodic, strict=True
    ):
        if is_periodic and lower < -TURN / 2 and upper > TURN / 2:
            lower, upper = -TURN / 2, TURN / 2
        counts = np.unique(np.round(np.linspace(lower, upper, 200) / step))
        counts = counts[(counts * step > lower) & (counts * step < upper)]
        counts = counts[counts != 0 if is_prismatic else counts % round(TURN / 4 / step) != 0]
        choices.append(counts * step if len(counts) else np.linspace(lower, upper, 5))
    for _ in range(_TRIES):
        yield read_only([random.choice(values) for values in choices])


def _length_step(size: float) -> float:
    """A power of ten: 10 mm for an arm of about a metre."""
    return float(10 ** np.floor(np.log10(size / 40)))


def _with_new_lengths(robot: Robot, random: np.random.Generator) -> Robot:
    """Each length of the DH table changes, and keeps its sign. A zero stays, so the arm is of the same kind."""
    table = dh_table(robot)
    step = _length_step(robot.chain.size)
    lengths = np.array([table.a, table.d])
    if not lengths.any():
        raise RobokinError("this arm's table has no lengths to change")
    counts = np.maximum(np.round(np.abs(lengths) * random.uniform(*_STRETCH, lengths.shape) / step), 1)
    counts += np.isclose(counts * step, np.abs(lengths))
    a, d = np.sign(lengths) * counts * step
    table = replace(table, a=a, d=d)
    look = replace(robot.look, visuals=())  # meshes would not fit the new links
    return replace(robot, chain=replace(robot.chain, links=table.links()), dh=table, look=look)
