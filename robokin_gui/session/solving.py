"""The steps that commands share: solving a state's target, and putting the arm on a branch of it."""

from dataclasses import replace

import numpy as np

from robokin_gui.kinematics.arrays import Array, read_only
from robokin_gui.kinematics.desk_arm import facing_at
from robokin_gui.kinematics.ik import Redundancy
from robokin_gui.kinematics.transforms import pose
from robokin_gui.session.solution import Choice, same_posture, solve
from robokin_gui.session.state import State
from robokin_gui.session.target.digits import Digits

_NOTICEABLE_TRAVEL = 1e-6  # radians or metres


def solve_apart(state: State, near: Array | None = None, redundancy: Redundancy = "hold") -> State:
    """Solve without moving the arm, which is on a branch only if it happens to reach the target."""
    solution = solve(state.goal, state.q if near is None else near, state.solution, Choice.NEAREST, redundancy)
    on_branch = solution.active and same_posture(state.robot.chain, solution.active.branch.q, state.q)
    return replace(state, solution=solution if on_branch else replace(solution, slot=None))


def solve_moved_target(state: State, choice: Choice) -> State:
    """After the target has moved: `follow`, or `solve_apart` for a held arm. Unlocked redundant joints move too."""
    redundancy: Redundancy = "hold" if state.lock_redundant else "nearest"
    after = solve_apart(state, None, redundancy) if state.hold else follow(state, state.q, choice, redundancy)
    result = after.solution.result
    if state.lock_redundant and result.branches:
        travel = state.robot.chain.difference(result.branches[0].q, state.q)
        forced = tuple(joint for joint in result.locked if abs(travel[joint]) > _NOTICEABLE_TRAVEL)
        return replace(after, solution=replace(after.solution, forced=forced))
    return after


def follow(state: State, near: Array, choice: Choice, redundancy: Redundancy = "hold", keep_q: bool = False) -> State:
    """Solve, and put the arm on the chosen branch. With `keep_q`, `near` is known to be one, and is taken as it is."""
    solution = solve(state.goal, near, state.solution, choice, redundancy)
    q = near
    if not keep_q and solution.active:
        q = solution.active.branch.q
    elif not keep_q and solution.result.nearest is not None:
        q = solution.result.nearest
    q = clamped(state, q)
    if state.takes_position:
        state = replace(aimed_as(state, q, state.target[:3, 3]), digits=state.digits)
    return replace(state, q=q, solution=solution)


def aimed_as(state: State, q: Array, position: Array | None = None) -> State:
    """The state with the tool's pose at q as its target, or with only that orientation at a position."""
    tool = state.robot.fk(q)
    target = tool if position is None else pose(tool[:3, :3], position)
    return replace(state, target=target, digits=Digits(), facing=facing_at(state.robot.chain, q))


def clamped(state: State, q: Array) -> Array:
    return read_only(np.clip(q, *state.robot.limits.T) if state.clamp else q)
