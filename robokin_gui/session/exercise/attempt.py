"""A student's work on one question. What is typed stays with the window, so that undo cannot take it."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

from robokin_gui.formats.exercise.cells import BareUnits, Cells
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.exercise.problem import Problem
from robokin_gui.kinematics.exercise.question import Question


class Answer(NamedTuple):
    cells: Cells
    units: BareUnits
    modified: bool = False  # the convention of a table


@dataclass(frozen=True, eq=False)
class Reply:
    is_right: bool
    sentences: tuple[str, ...]
    answer: Answer | None = None  # that it is about; None if the arm was driven
    blamed: frozenset[tuple[int, int]] = frozenset()  # cells, by row and column
    wrong_table: DHTable | None = None  # placed beside the true arm
    right_postures: tuple[Array, ...] = ()  # the solutions found so far


@dataclass(frozen=True, eq=False)
class Attempt:
    problem: Problem
    asked: Question | None  # the step's question; None for "Check my table"
    hints_shown: int = 0
    shows_solution: bool = False
    reply: Reply | None = None
    driven_to: Array | None = None  # the joint values when the step was left

    @property
    def key(self) -> Hashable:
        """The same whenever this question is opened with these numbers, or a table is checked against this arm."""
        chain = self.problem.robot.chain
        return chain if self.asked is None else (self.asked, chain, self.problem.q.tobytes())
