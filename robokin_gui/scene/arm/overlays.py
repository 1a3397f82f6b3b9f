"""Small layers that annotate the solid arm: link frames and the tool's trail."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import rgba


def draw_frames(sketch: Sketch, stage: Stage, poses: Array, pixels: float = 40.0) -> None:
    """Triads at `poses` (k, 4, 4), about `pixels` long."""
    pixel = stage.projection.pixel_size(np.array(stage.projection.camera.centre))
    origins = np.repeat(poses[:, None, :3, 3], 3, axis=1)
    tips = origins + pixels * pixel * np.swapaxes(poses[:, :3, :3], 1, 2)
    sketch.arrows(origins, tips, pixels * pixel / 30, np.array([rgba(axis) for axis in stage.theme.axes]), top=True)


class FrameLayer(Layer):
    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        if not snapshot.shows("frames"):
            return
        robot = snapshot.robot
        poses = robot.dh.moved(robot.chain.coupling @ snapshot.q).frames() if robot.dh else snapshot.frames[:-1]
        names = [f"{{{number}}}" for number in range(len(poses))]
        if not np.allclose(poses[-1], snapshot.tool):
            poses = np.concatenate([poses, [snapshot.tool]])
            names.append("{tool}")
        draw_frames(sketch, stage, poses)
        for name, frame in zip(names, poses, strict=True):
            sketch.label(frame[:3, 3], name, stage.theme.text, (-20, 16))


class TrailLayer(Layer):
    def draw(self, sketch: Sketch, stage: Stage) -> None:
        trail = stage.snapshot.trail
        if len(trail) > 1:
            colours = np.tile(rgba(stage.theme.accent), (len(trail) - 1, 1))
            colours[:, 3] = np.linspace(1, 0.25, len(colours))[::-1]  # it fades with age
            sketch.line(np.array(trail), colours, 2.6)
