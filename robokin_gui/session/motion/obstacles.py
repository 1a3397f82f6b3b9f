"""Commands on the obstacles."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.formats.native.scene_file import MAX_OBSTACLES
from robokin_gui.kinematics.motion.obstacle import Obstacle, Shape
from robokin_gui.kinematics.transforms import IDENTITY, as_rpy
from robokin_gui.session.motion.collisions import checker_with
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State

Vector = Literal["position", "rpy", "size"]  # the fields of an `Obstacle` that hold numbers

# Of a new obstacle, in arm sizes
_SIZES: dict[Shape, tuple[float, ...]] = {"sphere": (0.08,), "box": (0.16, 0.16, 0.16), "pipe": (0.04, 0.6)}
_GOLDEN_ANGLE = 2.4  # radians: turning by it spreads the places on a spiral evenly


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
    tool = state.robot.fk(state.q)[:3, 3]
    for count in range(1, 200):
        angle = _GOLDEN_ANGLE * count
        place = tool + 0.09 * chain.size * np.sqrt(count + 8) * plane[:3, :2] @ (np.cos(angle), np.sin(angle))
        obstacle = Obstacle(shape, tuple(place), size, tuple(as_rpy(plane)))
        crowded = any(other.distance(np.array([place, place])) <= 0.15 * chain.size for other in state.obstacles)
        if not crowded and not checker_with(state, obstacle).collides(state.q):
            break
    return replace(state, obstacles=(*state.obstacles, obstacle))


def change(state: State, index: int, obstacle: Obstacle | None) -> State:
    """Put another obstacle in the place of one, or none."""
    if index >= len(state.obstacles):
        return state
    middle = () if obstacle is None else (obstacle,)
    return replace(state, obstacles=(*state.obstacles[:index], *middle, *state.obstacles[index + 1 :]))


def set_number(state: State, index: int, vector: Vector, component: int, value: float) -> State:
    """Change one number of an obstacle."""
    values = list(getattr(state.obstacles[index], vector))
    values[component] = value
    changes: dict[str, Any] = {vector: tuple(values)}
    return change(state, index, replace(state.obstacles[index], **changes))
