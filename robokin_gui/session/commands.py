"""Every change to the arm and its target, as a pure function from state to state."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.kinematics.arrays import Array, checked, read_only
from robokin_gui.kinematics.desk_arm import facing_at
from robokin_gui.kinematics.home import default_home
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import checked_pose
from robokin_gui.session.solution import Choice, solve
from robokin_gui.session.solving import aimed_as, clamped, follow, solve_apart, solve_moved_target
from robokin_gui.session.state import State
from robokin_gui.session.target import placing
from robokin_gui.session.target.digits import Digits
from robokin_gui.session.target.goal import Goal


def start(robot: Robot, q: Array | None = None, position_only: bool = False) -> State:
    values = robot.home if q is None else read_only(q)
    facing = facing_at(robot.chain, values)
    return solve_apart(State(robot, values, robot.fk(values), facing=facing, position_only=position_only))


def open_robot(state: State, robot: Robot) -> State:
    """Begin afresh with another arm."""
    return replace(start(robot), clamp=state.clamp, lesson=state.lesson)


def edit_robot(state: State, robot: Robot, q: Array | None = None) -> State:
    """Exchange the arm for an edited one, keeping the pose and the scene as far as its joints allow."""
    if np.array_equal(robot.chain.prismatic, state.robot.chain.prismatic):
        return set_joints(replace(state, robot=robot), state.q if q is None else q)
    fresh = start(robot, default_home(robot.chain) if q is None else q, state.position_only)
    fresh = replace(fresh, clamp=state.clamp, solid_floor=state.solid_floor)
    return replace(fresh, obstacles=state.obstacles, lesson=state.lesson, opening=state.opening)


def set_joints(state: State, q: ArrayLike) -> State:
    """Pose the arm; the target follows the tool, unless the arm is held."""
    values = clamped(state, checked(q, "the joint values", state.q.shape))
    if state.hold:
        return solve_apart(replace(state, q=values))
    state = replace(aimed_as(state, values), q=values)
    return replace(state, solution=solve(state.goal, values, state.solution, Choice.NEAREST))


def set_joint(state: State, joint: int, value: float) -> State:
    return set_joints(state, _with_joint(state.q, joint, value))


def set_target(state: State, target: ArrayLike, digits: Digits | None = None) -> State:
    """Ask for exactly this target, to these digits. The arm follows on its branch, or comes as near as it can.

    An orientation that a short arm's own fields cannot show switches it to a full pose.
    """
    return set_goal(state, replace(state.goal, target=checked_pose(target, "the target")), digits or Digits())


def set_goal(state: State, goal: Goal, digits: Digits) -> State:
    """As `set_target`, for a target that was derived from the state's own goal."""
    state = replace(state, target=goal.target, facing=goal.facing, digits=digits)
    if not state.goal.has_only_its_freedoms():
        state = replace(state, full_pose=True)
    return solve_moved_target(state, Choice.OWN)


def place_target(state: State, position: ArrayLike, dragged_from: Array | None = None) -> State:
    """Go there, by a click or by a step of a drag: move the target, and turn it if the limits leave no other way.

    A drag has the orientation of the target (4, 4) that it was `dragged_from`, so that the tool turns back when it can.
    """
    before = state.goal if dragged_from is None else replace(state.goal, target=dragged_from)
    goal = before.moved_to(checked(position, "the target's position", (3,)))
    wanted = replace(state, target=goal.target, facing=goal.facing, digits=Digits(angles=state.digits.angles))
    return placing.clicked(wanted) if dragged_from is None else placing.dragged(state, wanted)


def choose_branch(state: State, slot: int, variant: Array | None = None) -> State:
    """Put the arm on another branch of the same target, or on one whole-turn variant of it."""
    row = state.solution.row(slot)
    if row is None:
        return state
    q = row.branch.q if variant is None else variant
    return follow(replace(state, solution=replace(state.solution, slot=slot)), q, Choice.NEAREST, keep_q=True)


def move_locked_joint(state: State, joint: int, value: float) -> State:
    """Move a redundant joint while the others keep the tool still."""
    return follow(state, clamped(state, _with_joint(state.q, joint, value)), Choice.OWN)


def move_along_family(state: State, value: float) -> State:
    """Move along the arm's continuum of solutions at a singularity."""
    row = state.solution.active
    if row is None or row.branch.family is None:
        return state
    q = row.branch.family.move(row.branch.q, value)
    facing = facing_at(state.robot.chain, q, state.facing)  # a desk arm's waist trades its angle for the roll
    return follow(replace(state, facing=facing), q, Choice.NEAREST, keep_q=True)


def set_position_only(state: State, position_only: bool) -> State:
    state = replace(state, position_only=position_only)
    return solve_apart(state) if state.hold else follow(state, state.q, Choice.NEAREST)


def set_full_pose(state: State, full_pose: bool) -> State:
    """Without it, the target gives up the part of its orientation that the arm has no joints for."""
    state = replace(state, full_pose=full_pose)
    if not state.goal.has_only_its_freedoms():
        goal = aimed_as(state, state.q).goal.moved_to(state.target[:3, 3])
        state = replace(state, target=goal.target, facing=goal.facing, digits=Digits(state.digits.lengths))
    return solve_apart(state) if state.hold else follow(state, state.q, Choice.NEAREST)


def set_keep_orientation(state: State, keep: bool) -> State:
    return replace(state, keep_orientation=keep)


def set_lock_redundant(state: State, lock: bool) -> State:
    return replace(state, lock_redundant=lock)


def set_solid_floor(state: State, solid: bool) -> State:
    return replace(state, solid_floor=solid)


def set_hold(state: State, hold: bool) -> State:
    """Part the arm from its target, or bring it back to the target's nearest branch."""
    state = replace(state, hold=hold)
    return state if hold else follow(state, state.q, Choice.NEAREST)


def set_clamp(state: State, clamp: bool) -> State:
    state = replace(state, clamp=clamp)
    return set_joints(state, state.q) if clamp and state.robot.chain.excess(state.q).any() else state


def _with_joint(q: Array, joint: int, value: float) -> Array:
    return np.where(np.arange(len(q)) == joint, value, q)
