"""What the arm can collide with in a scene, and in which shape: that of its meshes, once they have been fitted."""

from functools import lru_cache

from robokin_gui.kinematics.body import Capsules
from robokin_gui.kinematics.motion.collision import CollisionChecker, floor_obstacle
from robokin_gui.kinematics.motion.obstacle import Obstacle
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.opening.document import document_of
from robokin_gui.session.state import State


def checker_for(state: State) -> CollisionChecker:
    """The same object for as long as the robot, its shape, the obstacles and the floor stay the same."""
    return _checker(state.robot, _mesh_capsules(state), state.obstacles, state.solid_floor)


@lru_cache(maxsize=2)
def _checker(
    robot: Robot, mesh_capsules: Capsules | None, obstacles: tuple[Obstacle, ...], solid_floor: bool
) -> CollisionChecker:
    if solid_floor:
        obstacles = (*obstacles, floor_obstacle(robot))
    return CollisionChecker.of(robot, obstacles, mesh_capsules)


def checker_with(state: State, obstacle: Obstacle) -> CollisionChecker:
    """For trying out one obstacle that is not in the scene."""
    return CollisionChecker.of(state.robot, [obstacle], _mesh_capsules(state))


def _mesh_capsules(state: State) -> Capsules | None:
    return document_of(state).mesh_capsules.get(state.robot.look.visuals)
