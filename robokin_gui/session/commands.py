"""Every change to the arm and its target, as a pure function from state to state."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.kinematics.arrays import Array, checked, read_only
from robokin_gui.kinematics.home import default_home
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import checked_pose, pose
from robokin_gui.session.solution import Solution, same_posture, solve
from robokin_gui.session.state import State, takes_position


def start(robot: Robot, q: Array | None = None, position_only: bool = False) -> State:
    return replace(start_held(robot, robot.home if q is None else q, None, position_only, None), hold=False)


def start_held(robot: Robot, q: Array, target: Array | None, position_only: bool, earlier: Solution | None) -> State:
    """The arm at `q`, whether or not that reaches `target`; None puts the target at the tool."""
    target = robot.fk(q) if target is None else target
    goal = target[:3, 3] if takes_position(robot, position_only) else target
    return State(robot, read_only(q), target, _solve_apart(robot, goal, q, earlier), position_only, hold=True)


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
        return _leave_arm(replace(state, q=values))
    state = replace(state, q=values, target=state.robot.fk(values))
    return replace(state, solution=solve(state.robot, state.goal, values, state.solution, keep_branch=False))


def set_joint(state: State, joint: int, value: float) -> State:
    return set_joints(state, _with_joint(state.q, joint, value))


def set_target(state: State, target: ArrayLike) -> State:
    """Move the target; the arm follows on its branch, or comes as near as it can."""
    state = replace(state, target=checked_pose(target, "the target"))
    return _leave_arm(state) if state.hold else _follow(state, state.q)


def place_target(state: State, position: ArrayLike) -> State:
    return set_target(state, pose(state.target[:3, :3], checked(position, "the target's position", (3,))))


def choose_branch(state: State, slot: int, variant: Array | None = None) -> State:
    """Put the arm on another branch of the same target, or on one whole-turn variant of it."""
    row = state.solution.row(slot)
    if row is None:
        return state
    q = row.branch.q if variant is None else variant
    return _follow(replace(state, solution=replace(state.solution, slot=slot)), q, keep_q=True)


def move_locked_joint(state: State, joint: int, value: float) -> State:
    """Move a surplus joint while the others keep the tool still."""
    return _follow(state, _clamped(state, _with_joint(state.q, joint, value)))


def move_along_family(state: State, value: float) -> State:
    """Move along the arm's continuum of solutions at a singularity."""
    row = state.solution.active
    if row is None or row.branch.family is None:
        return state
    return _follow(state, row.branch.family.move(row.branch.q, value), keep_q=True)


def set_position_only(state: State, position_only: bool) -> State:
    state = replace(state, position_only=position_only)
    return _leave_arm(state) if state.hold else _follow(state, state.q, keep_branch=False)


def set_hold(state: State, hold: bool) -> State:
    """Part the arm from its target, or bring it back to the target's nearest branch."""
    state = replace(state, hold=hold)
    return state if hold else _follow(state, state.q, keep_branch=False)


def set_clamp(state: State, clamp: bool) -> State:
    state = replace(state, clamp=clamp)
    return set_joints(state, state.q) if clamp and state.robot.chain.excess(state.q).any() else state


def _follow(state: State, near: Array, keep_q: bool = False, keep_branch: bool = True) -> State:
    """Solve the state's target. With `keep_q`, `near` is known to reach it and becomes the arm's pose."""
    solution = solve(state.robot, state.goal, near, state.solution, keep_branch and not keep_q)
    q = near
    if not keep_q and solution.active:
        q = solution.active.branch.q
    elif not keep_q and solution.result.nearest is not None:
        q = solution.result.nearest
    q = _clamped(state, q)
    target = pose(state.robot.fk(q)[:3, :3], state.goal) if state.takes_position else state.target
    return replace(state, q=q, target=target, solution=solution)


def _leave_arm(state: State) -> State:
    return replace(state, solution=_solve_apart(state.robot, state.goal, state.q, state.solution))


def _solve_apart(robot: Robot, goal: Array, q: Array, earlier: Solution | None) -> Solution:
    """Solve without moving the arm, which is on a branch only if it happens to reach the goal."""
    solution = solve(robot, goal, q, earlier, keep_branch=False)
    on_branch = solution.active and same_posture(robot.chain, solution.active.branch.q, q)
    return solution if on_branch else replace(solution, slot=None)


def _clamped(state: State, q: Array) -> Array:
    return read_only(np.clip(q, *state.robot.limits.T) if state.clamp else q)


def _with_joint(q: Array, joint: int, value: float) -> Array:
    return np.where(np.arange(len(q)) == joint, value, q)
