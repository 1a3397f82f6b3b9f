"""An arm's procedural shapes, worked out once for each robot."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.arm.parts import PartList, Parts
from robokin_gui.scene.arm.procedural import add_pedestal, add_procedural_geometry
from robokin_gui.scene.climb.inchworm import add_inchworm
from robokin_gui.scene.render.sketch import Shape

# A ghost's thickness, as a share of the solid arm's. Where the two coincide it lies inside, and does not tint the arm.
GHOST_GIRTH = 0.62


@dataclass(frozen=True, eq=False)
class ArmModel:
    solid: dict[Shape, Parts]
    ghost: dict[Shape, Parts]
    floor: float  # the height at which its shadow lies


_models: WeakKeyDictionary[Robot, ArmModel] = WeakKeyDictionary()


def arm_model(robot: Robot) -> ArmModel:
    if robot not in _models:
        solid = PartList()
        ghost = PartList()
        if robot.look.mount == "gripper":
            add_arm = add_inchworm
        else:
            add_arm = add_procedural_geometry
            add_pedestal(solid, robot)
        add_arm(solid, robot, 1.0)
        add_arm(ghost, robot, GHOST_GIRTH)
        _models[robot] = ArmModel(solid.finish(), ghost.finish(), robot.body.floor)
    return _models[robot]
