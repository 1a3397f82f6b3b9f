"""An arm's shapes in either style, worked out once for each robot."""

from collections.abc import Callable
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.body import Capsules
from robokin_gui.kinematics.look import Colours
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.arm.paint import material_colours
from robokin_gui.scene.arm.parts import Material, PartList, Parts
from robokin_gui.scene.arm.procedural import add_pedestal, add_procedural_geometry
from robokin_gui.scene.arm.schematic import Schematic
from robokin_gui.scene.arm.shaped import add_shaped_geometry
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
    casts_shadow: bool = False
    colours: Colours = field(default_factory=Colours)
    axes: Capsules | None = None  # this and the ground mark are lines that only the schematic style has
    ground_mark: Capsules | None = None

    def palette(self, theme: Theme, past_limit: Mask) -> Array:
        """(…, paints, 4) the colours that `Parts.paints` index. Axes that are `past_limit` (…, m) get red housings."""
        materials = material_colours(self.colours, theme, schematic=self.axes is not None)
        stack = past_limit.shape[:-1]
        housing_and_cap = materials[[Material.HOUSING, Material.CAP]]
        joints = np.where(past_limit[..., None, None], rgba(theme.violation), housing_and_cap).reshape(
            *stack, 2 * past_limit.shape[-1], 4
        )
        return np.concatenate([np.broadcast_to(materials, (*stack, *materials.shape)), joints], axis=-2)

    def rods(self, frames: Array, girth: float = 1.0) -> Array:
        """(…, prismatic axes, 3, 4) the cylinders that prismatic joints extend, which are of `Material.TRIM`."""
        prismatic = self.links.end_frames[:, 0] != self.links.end_frames[:, 1]
        ends = self.links.segments(frames)[..., prismatic, :, :]
        return spanning(ends[..., 0, :], ends[..., 1, :], 0.85 * self.links.radii[prismatic] * girth)

    def draw_lines(self, sketch: Sketch, frames: Array, theme: Theme) -> None:
        """The dashed axes and the ground mark."""
        if self.axes is not None:
            ends = self.axes.segments(frames)
            sketch.segments(ends[..., 0, :], ends[..., 1, :], theme.muted, 1.3, dashed=True)
        if self.ground_mark is not None:
            ends = self.ground_mark.ends
            sketch.segments(ends[:, 0], ends[:, 1], theme.schematic_link, 1.2)


_models: WeakKeyDictionary[Robot, dict[bool, ArmModel]] = WeakKeyDictionary()


def arm_model(robot: Robot, schematic: bool = False) -> ArmModel:
    models = _models.setdefault(robot, {})
    if schematic not in models:
        models[schematic] = _schematic_model(robot) if schematic else _solid_model(robot)
    return models[schematic]


def _solid_model(robot: Robot) -> ArmModel:
    look = robot.look
    solid = PartList()
    if look.mount == "gripper":
        add_arm = add_inchworm
    else:
        add_arm = add_shaped_geometry if look.has_shaped_links else add_procedural_geometry
        add_pedestal(solid, robot)
    return ArmModel(
        *_solid_and_ghost(solid, lambda parts, girth: add_arm(parts, robot, girth)),
        links=robot.body.centre_lines,
        floor=robot.body.floor,
        casts_shadow=robot.chain.plane is None,  # seen from above, a planar arm's would read as a second arm
        colours=look.colours,
    )


def _schematic_model(robot: Robot) -> ArmModel:
    schematic = Schematic(robot)
    return ArmModel(
        *_solid_and_ghost(PartList(), schematic.add_parts),
        links=schematic.links,
        floor=robot.body.floor,
        axes=schematic.axes(),
        ground_mark=schematic.ground_mark(),
    )


def _solid_and_ghost(
    solid: PartList, add_arm: Callable[[PartList, float], None]
) -> tuple[dict[Shape, Parts], dict[Shape, Parts]]:
    ghost = PartList()
    add_arm(solid, 1.0)
    add_arm(ghost, GHOST_GIRTH)
    return solid.finish(), ghost.finish()
