"""An arm's shapes and the ground under it, worked out once for each robot."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.arm.parts import PartList, Parts
from robokin_gui.scene.arm.procedural import add_pedestal, add_procedural_geometry
from robokin_gui.scene.climb.inchworm import add_inchworm, inchworm_floor
from robokin_gui.scene.render.sketch import Shape

GHOST_GIRTH = 0.62  # thin enough to lie inside the solid arm where they coincide, so that they do not tint it


@dataclass(frozen=True, eq=False)
class ArmModel:
    solid: dict[Shape, Parts]
    ghost: dict[Shape, Parts]
    foot: Array  # (3,) the middle of the ground

    @property
    def floor(self) -> float:
        return float(self.foot[2])


_models: WeakKeyDictionary[Robot, ArmModel] = WeakKeyDictionary()


def arm_model(robot: Robot) -> ArmModel:
    if robot not in _models:
        solid, ghost = PartList(), PartList()
        if robot.look.mount == "gripper":
            foot, add_arm = np.array([0, 0, inchworm_floor(robot)]), add_inchworm
        else:
            foot, add_arm = _foot(robot), add_procedural_geometry
            add_pedestal(solid, robot, foot)
        add_arm(solid, robot, 1.0)
        add_arm(ghost, robot, GHOST_GIRTH)
        _models[robot] = ArmModel(solid.finish(), ghost.finish(), foot)
    return _models[robot]


def _foot(robot: Robot) -> Array:
    chain = robot.chain
    x, y, z = chain.links[0, :3, 3]
    if robot.look.pedestal is not None:
        return np.array([x, y, z - robot.look.pedestal])
    second = (chain.links[0] @ chain.links[1])[2, 3]
    stands_clear = max(z, second) > 0.06 * chain.size and chain.plane is None
    return np.array([x, y, min(z, 0.0) if stands_clear or robot.look.visuals else z - 0.09 * chain.size])
