"""The solid arm in its present posture, with its shadow, and the translucent arms that a method draws beside it."""

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.arm.shapes import ArmShapes, arm_shapes
from robokin_gui.scene.arm.visual_meshes import VisualMeshes
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.session.snapshot import Snapshot


class ArmLayer(Layer):
    def __init__(self) -> None:
        self.visual_meshes: VisualMeshes | None = None  # drawn in place of the procedural shapes, on their own robot

    def shapes(self, snapshot: Snapshot) -> ArmShapes:
        """What the arm is made of, in the style that is shown."""
        return arm_shapes(snapshot.robot, snapshot.schematic, self.visual_meshes)

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        shapes = self.shapes(snapshot)
        shapes.draw_solid([sketch], snapshot.frames[None], snapshot.q[None], stage.theme)
        if not snapshot.shows("workspace"):  # it would blot out part of the map
            shapes.draw_shadow(sketch, snapshot.frames[None], stage.theme)
        shapes.model.draw_lines(sketch, snapshot.frames, stage.theme)

    def extent(self, snapshot: Snapshot) -> Array:
        return self.shapes(snapshot).extent(snapshot.frames[None]).reshape(-1, 3)


def draw_ghosts(sketch: Sketch, robot: Robot, frames: Array, colours: Array, schematic: bool = False) -> None:
    """Slim translucent arms at `frames` (k, m + 2, 4, 4), in RGBA `colours` (k, 4), also for a robot with meshes."""
    if len(frames):
        shapes = arm_shapes(robot, schematic)
        shapes.draw_ghosts(sketch, frames, colours, shapes.first_in_place(frames))
