"""Every change to the arm and its target, as a pure function from state to state."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.kinematics.arrays import Array, checked, read_only
from robokin_gui.kinematics.home import default_home
from robokin_gui.kinematics.ik import Redundancy
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import checked_pose, pose
from robokin_gui.session.solution import Choice, same_posture, solve
from robokin_gui.session.state import State
from robokin_gui.session.target.digits import Digits


def start(robot: Robot, q: Array | None = None, position_only: bool = False) -> State:
    values = robot.home if q is None else read_only(q)
    return solve_apart(State(robot, values, robot.fk(values), position_only=position_only))


def open_robot(state: State, robot: Robot) -> State:
    """Begin afresh with another arm."""
    return replace(start(robot), clamp=state.clamp, lesson=state.lesson)


def edit_robot(state: State, robot: Robot, q: Array | None = None) -> State:
    """Exchange the arm for an edited one, keeping the pose and the scene as far as its joints allow."""
    if np.array_equal(robot.chain.prismatic, state.robot.chain.prismatic):
        return set_joints(replace(state, robot=robot), state.q if q is None else q)
    fresh = start(robot, default_home(robot.chain) if q is None else q, state.position_only)
    return replace(fresh, clamp=state.clamp, obstacles=state.obstacles, lesson=state.lesson, opening=state.opening)


def set_joints(state: State, q: ArrayLike) -> State:
    """Pose the arm; the target follows the tool, unless the arm is held."""
    values = _clamped(state, checked(q, "the joint values", state.q.shape))
    if state.hold:
        return solve_apart(replace(state, q=values))
    state = replace(state, q=values, target=state.robot.fk(values), digits=Digits())
    return replace(state, solution=solve(state.goal, values, state.solution, Choice.NEAREST))


def set_joint(state: State, joint: int, value: float) -> State:
    return set_joints(state, _with_joint(state.q, joint, value))


def set_target(state: State, target: ArrayLike, digits: Digits | None = None) -> State:
    """Ask for exactly this target, to these digits. The arm follows on its branch, or comes as near as it can.

    An orientation that a short arm's own fields cannot show switches it to a full pose.
    """
    state = replace(state, target=checked_pose(target, "the target"), digits=digits or Digits())
    if not state.goal.has_only_its_freedoms():
        state = replace(state, full_pose=True)
    return _solved(state, Choice.OWN)


def place_target(state: State, position: ArrayLike, dragged_from: Array | None = None) -> State:
    """Go there: move the target, and turn it as little as it must if no branch within limits has its orientation.

    During a drag the arm stays on its branch, and the orientation is that of the target (4, 4) it was `dragged_from`,
    so that the tool turns back when it can. After a click, the arm moves to a branch within limits if it is not on one.
    """
    dragging = dragged_from is not None
    before = state.goal if dragged_from is None else replace(state.goal, target=dragged_from)
    target = before.moved_to(checked(position, "the target's position", (3,)))
    wanted = replace(state, target=target, digits=Digits(angles=state.digits.angles))
    placed = _solved(wanted, Choice.OWN if dragging else Choice.OWN_IF_LEGAL)

    solution = placed.solution
    is_served = solution.has_legal_branch and solution.stand_in is None
    is_locked = state.lock_redundant and solution.result.locked and solution.rows  # the search would move that joint
    if is_served or is_locked or state.keep_orientation or state.takes_position:
        return placed
    q = wanted.goal.least_turned(state.q, continuous=dragging)
    if q is None and solution.result.miss and solution.result.miss.cause == "orientation":
        q = solution.result.nearest  # past the limits, which is better than no branch at all
    if q is None:
        return placed

    turned = replace(wanted, target=pose(state.robot.fk(q)[:3, :3], target[:3, 3]), digits=Digits())
    turned = solve_apart(turned, near=q) if state.hold else _follow(turned, q, Choice.NEAREST, keep_q=True)
    return replace(turned, solution=replace(turned.solution, turned=wanted.goal.turn_at(q)))


def choose_branch(state: State, slot: int, variant: Array | None = None) -> State:
    """Put the arm on another branch of the same target, or on one whole-turn variant of it."""
    row = state.solution.row(slot)
    if row is None:
        return state
    q = row.branch.q if variant is None else variant
    return _follow(replace(state, solution=replace(state.solution, slot=slot)), q, Choice.NEAREST, keep_q=True)


def move_locked_joint(state: State, joint: int, value: float) -> State:
    """Move a redundant joint while the others keep the tool still."""
    return _follow(state, _clamped(state, _with_joint(state.q, joint, value)), Choice.OWN)


def move_along_family(state: State, value: float) -> State:
    """Move along the arm's continuum of solutions at a singularity."""
    row = state.solution.active
    if row is None or row.branch.family is None:
        return state
    return _follow(state, row.branch.family.move(row.branch.q, value), Choice.NEAREST, keep_q=True)


def set_position_only(state: State, position_only: bool) -> State:
    state = replace(state, position_only=position_only)
    return solve_apart(state) if state.hold else _follow(state, state.q, Choice.NEAREST)


def set_full_pose(state: State, full_pose: bool) -> State:
    """Without it, the target gives up the part of its orientation that the arm has no joints for."""
    state = replace(state, full_pose=full_pose)
    if not state.goal.has_only_its_freedoms():
        tool = replace(state.goal, target=state.robot.fk(state.q))
        state = replace(state, target=tool.moved_to(state.target[:3, 3]), digits=Digits(state.digits.lengths))
    return solve_apart(state) if state.hold else _follow(state, state.q, Choice.NEAREST)


def set_keep_orientation(state: State, keep: bool) -> State:
    return replace(state, keep_orientation=keep)


def set_lock_redundant(state: State, lock: bool) -> State:
    return replace(state, lock_redundant=lock)


def set_hold(state: State, hold: bool) -> State:
    """Part the arm from its target, or bring it back to the target's nearest branch."""
    state = replace(state, hold=hold)
    return state if hold else _follow(state, state.q, Choice.NEAREST)


def set_clamp(state: State, clamp: bool) -> State:
    state = replace(state, clamp=clamp)
    return set_joints(state, state.q) if clamp and state.robot.chain.excess(state.q).any() else state


def solve_apart(state: State, near: Array | None = None, redundancy: Redundancy = "hold") -> State:
    """Solve without moving the arm, which is on a branch only if it happens to reach the target."""
    solution = solve(state.goal, state.q if near is None else near, state.solution, Choice.NEAREST, redundancy)
    on_branch = solution.active and same_posture(state.robot.chain, solution.active.branch.q, state.q)
    return replace(state, solution=solution if on_branch else replace(solution, slot=None))


def _solved(state: State, choice: Choice) -> State:
    """The state after its target has moved. That is when redundant joints move too, unless they are locked."""
    redundancy: Redundancy = "hold" if state.lock_redundant else "nearest"
    return solve_apart(state, None, redundancy) if state.hold else _follow(state, state.q, choice, redundancy)


def _follow(state: State, near: Array, choice: Choice, redundancy: Redundancy = "hold", keep_q: bool = False) -> State:
    """Solve the state's target. With `keep_q`, `near` is known to reach it and becomes the arm's posture."""
    solution = solve(state.goal, near, state.solution, choice, redundancy)
    q = near
    if not keep_q and solution.active:
        q = solution.active.branch.q
    elif not keep_q and solution.result.nearest is not None:
        q = solution.result.nearest
    q = _clamped(state, q)
    target = pose(state.robot.fk(q)[:3, :3], state.target[:3, 3]) if state.takes_position else state.target
    return replace(state, q=q, target=target, solution=solution)


def _clamped(state: State, q: Array) -> Array:
    return read_only(np.clip(q, *state.robot.limits.T) if state.clamp else q)


def _with_joint(q: Array, joint: int, value: float) -> Array:
    return np.where(np.arange(len(q)) == joint, value, q)
