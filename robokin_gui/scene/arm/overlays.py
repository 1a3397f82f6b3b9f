"""Small layers that annotate the solid arm: link frames, the tool's trail and the velocity ellipsoid."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.manipulability import ellipsoid, manipulability
from robokin_gui.kinematics.transforms import cross, pose, unit
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import rgba

_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 49))[:, None]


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


class EllipsoidLayer(Layer):
    """The manipulability ellipsoid: the tool's linear velocities for all joint velocities of norm one."""

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        accent = stage.theme.accent
        if not snapshot.shows("ellipsoid"):
            return
        chain = snapshot.robot.chain
        centre = snapshot.tool[:3, 3]
        axes = 0.3 * ellipsoid(chain, snapshot.q).T * (min(1.0, chain.size) if chain.prismatic.any() else 1.0)
        for first, second in ((0, 1), (1, 2), (2, 0)):
            sketch.line(centre + _CIRCLE.real * axes[first] + _CIRCLE.imag * axes[second], accent, 1.6)
        # The shortest axis is rebuilt, so that a flat ellipsoid keeps an outside and a right-handed frame.
        axes[2] = unit(cross(axes[0], axes[1])) * max(float(np.linalg.norm(axes[2])), 1e-4 * chain.size)
        sketch.shapes("ball", pose(axes.T, centre), rgba(accent, 0.2))
        value = float(manipulability(chain, snapshot.q))
        sketch.label(centre, f"manipulability {0 if value < 1e-12 else value:.3g}", accent, (0, -92))
