"""The textbook's picture of choosing a branch: the nearer elbow hits a ball, so the farther one is best."""

from dataclasses import replace

import numpy as np

from robokin_gui.formats.native.presets import load_preset
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.turns import nearest_variant
from robokin_gui.kinematics.motion.choice import Hindrance, hindrances, joint_travel
from robokin_gui.kinematics.motion.collision import CollisionChecker
from robokin_gui.kinematics.motion.obstacle import Obstacle
from robokin_gui.session import commands
from robokin_gui.session.motion.collisions import checker_with
from robokin_gui.session.state import State

_FALLBACK_ARM = "planar-2r"


def textbook_picture(state: State) -> State:
    """The arm held away from a target whose nearest branch collides, while a farther one is free.

    Many arms have no second elbow within their limits; the planar two-link arm then takes over.
    """
    for blocked in (state.q, state.robot.home):
        if picture := _picture_blocking(state, blocked):
            return picture
    return textbook_picture(commands.open_robot(state, load_preset(_FALLBACK_ARM)))


def _picture_blocking(state: State, blocked: Array) -> State | None:
    """The picture in which the posture `blocked` is the branch that collides, if there is one."""
    chain = state.robot.chain
    # The farther elbow may be under the floor.
    aimed = commands.set_joints(replace(state, hold=False, obstacles=(), solid_floor=False), blocked)
    branches = np.array([row.branch.q for row in aimed.solution.rows if row.branch.within_limits])
    if len(branches) < 2 or chain.excess(blocked).any():
        return None
    if (ball := _ball_on_elbow(chain, blocked, branches)) is None:
        return None
    checker = checker_with(state, ball)
    for start in _starts(checker, blocked, branches):
        if _next_nearest_is_free(checker, start, branches):
            return commands.set_joints(replace(aimed, hold=True, obstacles=(ball,)), start)
    return None


def _ball_on_elbow(chain: Chain, blocked: Array, branches: Array) -> Obstacle | None:
    """A ball on the outside of the joint that lies farthest from where another branch has it."""
    joints = _joint_positions(chain, blocked)
    offsets = joints - _joint_positions(chain, branches)
    distances = np.linalg.norm(offsets, axis=-1)
    branch, joint = np.unravel_index(np.argmax(distances), distances.shape)
    if distances[branch, joint] < 0.2 * chain.size:
        return None
    outward = offsets[branch, joint] / distances[branch, joint]
    return Obstacle("sphere", tuple(joints[joint] + 0.05 * chain.size * outward), (0.08 * chain.size,))


def _starts(checker: CollisionChecker, blocked: Array, branches: Array) -> Array:
    """Free postures whose nearest branch is `blocked`, with or without weights; those that hide the least first."""
    chain = checker.chain
    spread = np.where(chain.prismatic, 0.2 * chain.size, 1.1)
    spread[3:] = 0  # the wrist stays as it is
    starts = blocked + spread * np.random.default_rng(0).uniform(-1, 1, (300, len(blocked)))
    room = 0.05 * chain.size
    suitable = ~chain.excess(starts).any(axis=1) & (checker.clearance(starts, exact_below=room) >= room)
    variants = nearest_variant(chain, branches, starts[:, None])
    for weighted in (False, True):
        to_second_nearest = np.sort(joint_travel(chain, starts[:, None], variants, weighted), axis=1)[:, 1]
        suitable &= joint_travel(chain, starts, blocked, weighted) < 0.85 * to_second_nearest
    starts = starts[suitable]
    distances = np.linalg.norm(_joint_positions(chain, starts)[:, None] - _joint_positions(chain, branches), axis=-1)
    from_nearest_ghost = np.sqrt(distances).sum(axis=-1).min(axis=-1)  # the root favours many joints being apart
    return np.asarray(starts[np.argsort(-from_nearest_ghost)[:100]])


def _next_nearest_is_free(checker: CollisionChecker, start: Array, branches: Array) -> bool:
    """Whether the nearest of the branches that do not collide also has a free path."""
    q = nearest_variant(checker.chain, branches, start)
    for hindrance in hindrances(checker, start, q[np.argsort(checker.chain.distance(q, start))]):
        if hindrance is not Hindrance.COLLISION:
            return hindrance is None
    return False


def _joint_positions(chain: Chain, q: Array) -> Array:
    return chain.frames(q)[..., 1:, :3, 3]
