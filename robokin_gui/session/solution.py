"""The branches of the present target, each keeping its identity while the target moves."""

import itertools
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Literal, NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik import Redundancy
from robokin_gui.kinematics.ik.result import Branch, IKResult, Miss
from robokin_gui.session.target.goal import Goal

_RENAMED_STEP = 0.7  # radians: farther apart than this, branches with different names are different branches
_NAME_WEIGHT = 8.0


@dataclass(frozen=True, eq=False)
class Row:
    slot: int  # the branch's identity, and the index of its colour
    branch: Branch


class Choice(Enum):
    """Which branch the arm takes after a solve."""

    NEAREST = auto()
    OWN = auto()  # the one that it was on, for as long as that exists
    OWN_IF_LEGAL = auto()  # likewise, but one within limits comes before one that is not


class Switch(NamedTuple):
    """The arm had to leave its branch."""

    old: Branch
    new: Branch
    cause: Literal["vanished", "limit", "jump"]  # the old one ceased to exist, broke a limit, or had no smooth way on


@dataclass(frozen=True, eq=False)
class Solution:
    result: IKResult
    rows: tuple[Row, ...]  # by slot
    gone: tuple[Row, ...]  # branches that ceased to exist, so that one that returns gets its slot back
    slot: int | None  # the arm's own branch; it is remembered while the target is out of reach
    seconds: float
    switched: Switch | None = None
    stand_in: Miss | None = None  # if the branches are those of the nearest pose: how far that is from the target
    turned: float = 0.0  # the angle by which a click or a drag had to turn the target
    forced: tuple[int, ...] = ()  # the locked joints that had to move, since no branch has them as they were

    def row(self, slot: int | None) -> Row | None:
        return next((row for row in self.rows if row.slot == slot), None)

    @property
    def active(self) -> Row | None:
        return self.row(self.slot)

    @property
    def has_legal_branch(self) -> bool:
        return any(row.branch.within_limits for row in self.rows)


UNSOLVED = Solution(IKResult(()), (), (), None, 0.0)


def solve(goal: Goal, near: Array, previous: Solution, choice: Choice, redundancy: Redundancy = "hold") -> Solution:
    start = time.perf_counter()
    result, stand_in = goal.solve(near, redundancy)
    seconds = time.perf_counter() - start

    rows, gone = _track(goal.chain, result.branches, previous)
    solution = Solution(result, rows, gone, previous.slot, seconds, stand_in=stand_in)
    if not rows:
        return solution
    if redundancy == "nearest" and result.locked and solution.has_legal_branch:
        # The search has found the way on from `near`, whatever its name is.
        return replace(solution, slot=next(row.slot for row in rows if row.branch is result.branches[0]))

    options = rows
    if choice is Choice.OWN_IF_LEGAL and solution.has_legal_branch:
        options = tuple(row for row in rows if row.branch.within_limits)
    if choice is not Choice.NEAREST and solution.active in options:
        return solution
    nearest = options[int(np.argmin(_separation(goal.chain, np.array([row.branch.q for row in options]), near)))]
    left = solution.active or next((row for row in gone if row.slot == previous.slot), None)
    if choice is Choice.NEAREST or left is None or left.branch.family or nearest.branch.family:
        return replace(solution, slot=nearest.slot)
    switch = Switch(left.branch, nearest.branch, "limit" if solution.active else "vanished")
    return replace(solution, slot=nearest.slot, switched=switch)


def _track(chain: Chain, branches: Sequence[Branch], previous: Solution) -> tuple[tuple[Row, ...], tuple[Row, ...]]:
    """Give each branch the slot of the one it continues, else of one it revives, else a free one."""
    slots: dict[int, int] = {}
    earlier = (previous.rows, previous.gone)
    for rows in earlier:
        for index, slot in _likely_pairs(chain, branches, rows):
            if index not in slots and slot not in slots.values():
                slots[index] = slot
    just_lost = {row.slot for row in previous.rows} | {previous.slot}
    free = (slot for slot in itertools.count() if slot not in slots.values() and slot not in just_lost)
    for index in range(len(branches)):
        if index not in slots:
            slots[index] = next(free)
    tracked = sorted((Row(slot, branches[index]) for index, slot in slots.items()), key=lambda row: row.slot)
    return tuple(tracked), tuple(row for rows in earlier for row in rows if row.slot not in slots.values())


def _likely_pairs(chain: Chain, branches: Sequence[Branch], rows: Sequence[Row]) -> list[tuple[int, int]]:
    """(branch index, slot), likeliest first. Nearness decides after a small step, and the name after a large one."""
    if not branches or not rows:
        return []
    new = np.array([branch.q for branch in branches])
    old = np.array([row.branch.q for row in rows])
    step = _separation(chain, new[:, None], old[None])
    renamed = np.array([[branch.configuration != row.branch.configuration for row in rows] for branch in branches])
    cost = np.where(renamed & (step > _RENAMED_STEP), np.inf, step * (1 + _NAME_WEIGHT * renamed))
    order = np.argsort(cost, axis=None)[: np.isfinite(cost).sum()]
    return [(pair // len(rows), rows[pair % len(rows)].slot) for pair in order.tolist()]


def same_posture(chain: Chain, q: Array, other: Array) -> Mask:
    """Whether arms at these joint values cannot be told apart on screen."""
    return _separation(chain, q, other) < 1e-4


def _separation(chain: Chain, q: Array, other: Array) -> Array:
    return chain.distance(chain.difference(q, other), np.zeros(chain.joint_count))
