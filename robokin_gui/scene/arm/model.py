"""An arm's shapes in either style, worked out once for each robot."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.body import Capsules
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.arm.parts import Material, PartList, Parts
from robokin_gui.scene.arm.procedural import add_pedestal, add_procedural_geometry
from robokin_gui.scene.climb.inchworm import add_inchworm
from robokin_gui.scene.render.sketch import Shape, Sketch, spanning
from robokin_gui.scene.theme import Theme, rgba

# A ghost's thickness, as a share of the solid arm's. Where the two coincide it lies inside, and does not tint the arm.
GHOST_GIRTH = 0.62


@dataclass(frozen=True, eq=False)
class ArmModel:
    """`frames` are those of `Chain.frames`, (…, m + 2, 4, 4), for one posture or a stack."""

    solid: dict[Shape, Parts]
    ghost: dict[Shape, Parts]
    links: Capsules  # the centre lines of the links as they are drawn, for picking and for stick figures
    floor: float  # the height at which its shadow lies
    casts_shadow: bool

    def palette(self, theme: Theme, past_limit: Mask) -> Array:
        """(…, paints, 4) the colours that `Parts.paints` index. Axes that are `past_limit` (…, m) get red housings."""
        materials = np.array([rgba(theme.link), rgba(theme.housing), rgba(theme.trim)])
        housings = np.where(past_limit[..., None], rgba(theme.violation), materials[Material.HOUSING])
        return np.concatenate([np.broadcast_to(materials, (*past_limit.shape[:-1], *materials.shape)), housings], -2)

    def rods(self, frames: Array, girth: float = 1.0) -> Array:
        """(…, prismatic axes, 3, 4) the cylinders that prismatic joints extend, which are of `Material.TRIM`."""
        prismatic = self.links.end_frames[:, 0] != self.links.end_frames[:, 1]
        ends = self.links.segments(frames)[..., prismatic, :, :]
        return spanning(ends[..., 0, :], ends[..., 1, :], 0.85 * self.links.radii[prismatic] * girth)

    def draw_lines(self, sketch: Sketch, frames: Array, theme: Theme) -> None:
        """The dashed axes and the ground mark, which only the schematic style has."""


_models: WeakKeyDictionary[Robot, ArmModel] = WeakKeyDictionary()


def arm_model(robot: Robot, schematic: bool = False) -> ArmModel:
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
        # Seen from above, a planar arm's shadow would read as a second arm.
        casts_shadow = robot.chain.plane is None
        _models[robot] = ArmModel(solid.finish(), ghost.finish(), robot.body, robot.body.floor, casts_shadow)
    return _models[robot]
