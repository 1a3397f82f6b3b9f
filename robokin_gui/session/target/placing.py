"""What a click or a drag does when the target's orientation is of no use at its new position.

Throughout, `wanted` is the state with the new target, not yet solved, and `placed` is that state solved as it is.
"""

from dataclasses import replace

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.session.solution import Choice, Switch
from robokin_gui.session.solving import aimed_as, follow, solve_apart, solve_moved_target
from robokin_gui.session.state import State

# A step of a drag is a jump if the joints travel more radians than this, plus so many for each arm size that it covers.
_JUMP = 1.0
_JUMP_PER_SIZE = 10


def clicked(wanted: State) -> State:
    """The arm takes a branch within limits. If there is none, the tool turns as little as it must."""
    return _or_turned(wanted, solve_moved_target(wanted, Choice.OWN_IF_LEGAL))


def dragged(before: State, wanted: State) -> State:
    """The arm stays on its branch. If that is within limits, the tool turns sooner than let it break one or jump."""
    placed = solve_moved_target(wanted, Choice.OWN)
    if not (_may_turn(wanted) and _is_on_a_legal_branch(before)):
        after = _or_turned(wanted, placed)
    elif _is_served(placed) and _is_on_a_legal_branch(placed) and not _jumps(before, placed):
        after = placed
    else:
        after = _turned(wanted, continuous=True) or clicked(wanted)
    return _telling_of_a_jump(before, after)


def _or_turned(wanted: State, placed: State) -> State:
    if _is_served(placed) or not _may_turn(wanted):
        return placed
    return _turned(wanted, continuous=False) or _turned_past_limits(wanted, placed)


def _may_turn(state: State) -> bool:
    return not (state.keep_orientation or state.takes_position)


def _is_served(placed: State) -> bool:
    """Whether a branch within limits has the target as it is, and the locked joints as they are."""
    solution = placed.solution
    return solution.has_legal_branch and solution.stand_in is None and not solution.forced


def _is_on_a_legal_branch(state: State) -> bool:
    return state.solution.active is not None and state.solution.active.branch.within_limits


def _turned(wanted: State, continuous: bool) -> State | None:
    q = wanted.goal.least_turned(wanted.q, continuous=continuous, locked=wanted.lock_redundant)
    return None if q is None else _turned_to(wanted, q)


def _turned_past_limits(wanted: State, placed: State) -> State:
    """A branch past the limits is better than none at all."""
    result = placed.solution.result
    if result.miss is None or result.miss.cause != "orientation" or result.nearest is None or wanted.lock_redundant:
        return placed
    return _turned_to(wanted, result.nearest)


def _turned_to(wanted: State, q: Array) -> State:
    turned = aimed_as(wanted, q, wanted.target[:3, 3])
    turned = solve_apart(turned, near=q) if wanted.hold else follow(turned, q, Choice.NEAREST, keep_q=True)
    return replace(turned, solution=replace(turned.solution, turned=wanted.goal.turn_at(q)))


def _jumps(before: State, after: State) -> bool:
    chain = before.robot.chain
    moved = np.linalg.norm(after.target[:3, 3] - before.target[:3, 3]) / chain.size
    return bool(chain.distance(after.q, before.q) > _JUMP + _JUMP_PER_SIZE * moved)


def _telling_of_a_jump(before: State, after: State) -> State:
    old, new = before.solution.active, after.solution.active
    if old is None or new is None or after.solution.switched or not _jumps(before, after):
        return after
    return replace(after, solution=replace(after.solution, switched=Switch(old.branch, new.branch, "jump")))
