"""What the arm can collide with in a scene, and in which shape: that of its meshes, once they have been fitted."""

from functools import lru_cache
from weakref import WeakValueDictionary

from robokin_gui.kinematics.body import Capsules
from robokin_gui.kinematics.look import Visual
from robokin_gui.kinematics.motion.collision import CollisionChecker, floor_obstacle
from robokin_gui.kinematics.motion.obstacle import Obstacle
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.motion.settings import MotionSettings
from robokin_gui.session.state import State

# The capsules that fit a robot's visuals. They follow from the mesh files alone, so they are no part of the state that
# undo restores. Whoever fits them, in the background, enters them here and keeps them alive.
fitted_capsules: WeakValueDictionary[tuple[Visual, ...], Capsules] = WeakValueDictionary()


def checker_for(state: State, settings: MotionSettings) -> CollisionChecker:
    """The same object for as long as the robot, its shape, the obstacles and the floor stay the same."""
    mesh_capsules = fitted_capsules.get(state.robot.look.visuals)
    return _checker(state.robot, mesh_capsules, state.obstacles, settings.solid_floor)


@lru_cache(maxsize=2)
def _checker(
    robot: Robot, mesh_capsules: Capsules | None, obstacles: tuple[Obstacle, ...], solid_floor: bool
) -> CollisionChecker:
    if solid_floor:
        obstacles = (*obstacles, floor_obstacle(robot))
    return CollisionChecker.of(robot, obstacles, mesh_capsules)


def checker_with(robot: Robot, obstacle: Obstacle) -> CollisionChecker:
    """For trying out one obstacle that is not in the scene."""
    return CollisionChecker.of(robot, [obstacle], fitted_capsules.get(robot.look.visuals))
