"""Commands on the obstacles, and the textbook picture of a blocked elbow."""

from dataclasses import replace
from typing import Any

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.formats.native.presets import load_preset
from robokin_gui.formats.native.scene_file import MAX_OBSTACLES
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.ik.turns import nearest_variant
from robokin_gui.kinematics.motion.choice import hindrances, joint_travel
from robokin_gui.kinematics.motion.collision import Obstacle, Shape, clearances, collides
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import IDENTITY, as_rpy
from robokin_gui.session import commands
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State

_SIZES: dict[Shape, tuple[float, ...]] = {"sphere": (0.08,), "box": (0.16, 0.16, 0.16), "pipe": (0.04, 0.6)}
_TEXTBOOK_ARM = "planar-2r"


def page_is_open(snapshot: Snapshot) -> bool:
    return snapshot.display.tab == "motion" and snapshot.display.motion.page == "obstacles"


def being_edited(snapshot: Snapshot) -> int | None:
    """The index of the selected obstacle, if it still exists and its page is open."""
    index = snapshot.display.motion.obstacle
    return index if index in range(len(snapshot.state.obstacles)) and page_is_open(snapshot) else None


def name_of(state: State, index: int) -> str:
    return f"{state.obstacles[index].shape.capitalize()} {index + 1}"


def add(state: State, shape: Shape) -> State:
    """A new obstacle in proportion to the arm, near the tool, and clear of the arm and the other obstacles."""
    if len(state.obstacles) >= MAX_OBSTACLES:
        raise RobokinError(f"a scene has at most {MAX_OBSTACLES} obstacles")
    chain = state.robot.chain
    plane = IDENTITY if chain.plane is None else chain.plane
    size = tuple(float(f"{share * chain.size:.2g}") for share in _SIZES[shape])
    spiral = np.arange(1, 200)
    offsets = np.stack([np.cos(2.4 * spiral), np.sin(2.4 * spiral), 0 * spiral], axis=1) * np.sqrt(spiral + 8)[:, None]
    for place in state.robot.fk(state.q)[:3, 3] + 0.09 * chain.size * offsets @ plane[:3, :3].T:
        obstacle = Obstacle(shape, tuple(place), size, tuple(as_rpy(plane)))
        gaps = [float(other.distance(np.array([place, place]))) for other in state.obstacles]
        if min(gaps, default=np.inf) > 0.15 * chain.size and not collides(state.robot, state.q, [obstacle]):
            break
    return replace(state, obstacles=(*state.obstacles, obstacle))


def change(state: State, index: int, obstacle: Obstacle | None) -> State:
    """Put another obstacle in the place of one, or none."""
    if index >= len(state.obstacles):
        return state
    middle = () if obstacle is None else (obstacle,)
    return replace(state, obstacles=(*state.obstacles[:index], *middle, *state.obstacles[index + 1 :]))


def set_number(state: State, index: int, part: str, which: int, value: float) -> State:
    """Change one number of an obstacle's "position", "size" or "rpy"."""
    values = list(getattr(state.obstacles[index], part))
    values[which] = value
    changes: dict[str, Any] = {part: tuple(values)}
    return change(state, index, replace(state.obstacles[index], **changes))


def textbook_picture(state: State) -> State:
    """The arm held away from a target whose nearest branch collides, while a farther one is free.

    Many arms have no second elbow within their limits; the planar two-link arm then takes over.
    """
    robot = state.robot
    for near in (state.q, robot.home):
        aimed = commands.set_joints(replace(state, hold=False, obstacles=()), near)
        postures = np.array([row.branch.q for row in aimed.solution.rows if row.branch.within_limits])
        if len(postures) > 1 and not robot.chain.excess(near).any() and (ball := _ball_on_elbow(robot, near, postures)):
            for start in _starts(robot, near, postures, ball):
                if _next_nearest_is_free(robot, start, postures, ball):
                    return commands.set_joints(replace(aimed, hold=True, obstacles=(ball,)), start)
    return textbook_picture(commands.open_robot(state, load_preset(_TEXTBOOK_ARM)))


def _ball_on_elbow(robot: Robot, near: Array, postures: Array) -> Obstacle | None:
    """A ball on the outside of the joint that lies farthest from where another branch has it."""
    size, joints = robot.chain.size, robot.chain.frames(near)[1:, :3, 3]
    offsets = (joints - robot.chain.frames(postures)[:, 1:, :3, 3]).reshape(-1, 3)
    widest = int(np.argmax(np.linalg.norm(offsets, axis=1)))
    if (apart := np.linalg.norm(offsets[widest])) < 0.2 * size:
        return None
    return Obstacle(
        "sphere", tuple(joints[widest % len(joints)] + 0.05 * size * offsets[widest] / apart), (0.08 * size,)
    )


def _next_nearest_is_free(robot: Robot, start: Array, postures: Array, ball: Obstacle) -> bool:
    q = nearest_variant(robot.chain, postures, start)
    found = hindrances(robot, start, q[np.argsort(robot.chain.distance(q, start))], [ball])
    return [hindrance for hindrance in found if hindrance != "collides"][:1] == [None]


def _starts(robot: Robot, near: Array, postures: Array, ball: Obstacle) -> Array:
    """Free poses whose nearest branch is `near`, with or without weights; those that hide the branches least first."""
    chain = robot.chain
    steps = np.random.default_rng(0).uniform(-1, 1, (300, len(near))) * np.where(chain.prismatic, 0.2 * chain.size, 1.1)
    starts = near + steps * (np.arange(len(near)) < 3)  # the wrist stays as it is
    fit = ~chain.excess(starts).any(axis=1) & (clearances(robot, starts, [ball]).min(axis=1) > 0.05 * chain.size)
    for weighted in (False, True):
        travel = joint_travel(chain, starts[:, None], nearest_variant(chain, postures, starts[:, None]), weighted)
        fit &= joint_travel(chain, starts, near, weighted) < 0.85 * np.partition(travel, 1, axis=1)[:, 1]
    starts = starts[fit]
    joints = chain.frames(starts)[:, None, 1:, :3, 3]
    apart = np.sqrt(np.linalg.norm(joints - chain.frames(postures)[:, 1:, :3, 3], axis=-1)).sum(axis=-1).min(axis=-1)
    return np.asarray(starts[np.argsort(-apart)[:100]])
