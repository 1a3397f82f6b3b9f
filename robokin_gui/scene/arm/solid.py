"""The solid arm with its shadow, and translucent arms."""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.arm.model import GHOST_GIRTH, arm_model
from robokin_gui.scene.arm.parts import Material
from robokin_gui.scene.arm.shared_parts import coinciding, order_among_sharers, shorten_to_bands
from robokin_gui.scene.arm.visual_meshes import VisualMeshes
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.sketch import Shape, Sketch, spanning
from robokin_gui.scene.theme import Theme, rgba
from robokin_gui.session.snapshot import Snapshot


class ArmLayer(Layer):
    def __init__(self) -> None:
        self.visual_meshes: VisualMeshes | None = None  # drawn in place of the procedural shapes, on their own robot

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        theme = stage.theme
        robot = snapshot.robot
        past_limit = _axes_past_limit(robot, snapshot.q)
        procedural = np.ones(len(snapshot.frames), dtype=bool)
        if self.visual_meshes and self.visual_meshes.fits(robot):
            procedural = self.visual_meshes.bare_frames(robot)
            for frame, mesh in self.visual_meshes.meshes.items():
                is_red = 1 <= frame <= len(past_limit) and past_limit[frame - 1]
                sketch.mesh(mesh, snapshot.frames[frame], rgba(theme.violation, 0.8 * is_red), layer="arm")
        _draw_procedural(sketch, snapshot, theme, past_limit, procedural)

    def extent(self, snapshot: Snapshot) -> Array:
        robot = snapshot.robot
        housings = 1.4 * robot.body.radii[:, None, None, None] * np.vstack([np.eye(3), -np.eye(3)])
        links = robot.body.segments(snapshot.frames)[:, :, None] + housings
        points = [snapshot.frames[1:, :3, 3], links.reshape(-1, 3)]
        if robot.look.mount == "pedestal":
            points.append(robot.body.foot + 3 * robot.body.link_radii[0] * np.vstack([np.eye(3), -np.eye(3)[:2]]))
        if self.visual_meshes and self.visual_meshes.fits(robot):
            points.append(self.visual_meshes.corners(snapshot.frames))
        return np.concatenate(points)


def draw_ghosts(
    sketch: Sketch,
    robot: Robot,
    frames: Array,
    colours: Array,
    housings: Array | None = None,
    solid: Array | None = None,
    girth: float = 1.0,
) -> None:
    """Translucent arms at `frames` (k, m + 2, 4, 4), in RGBA `colours` (k, 4), `girth` times as thick as usual.

    Arms that share a link each colour a band of it. `housings` (k, m, 4) gives the joints colours of their own.
    Parts that coincide with those of an arm at the frames `solid` are left out, since a mesh need not cover them.
    """
    if not len(frames):
        return
    palette = np.repeat(colours[:, None], len(Material) + robot.chain.axis_count, axis=1)
    if housings is not None:
        palette[:, len(Material) :] = housings
    for shape, parts in arm_model(robot).ghost.items():
        matrices = parts.placed(frames if solid is None else np.concatenate([frames, solid[None]]))
        together = coinciding(matrices[..., :3, 3], robot.chain.size)
        shown = np.ones(matrices.shape[:2], dtype=bool)
        if solid is not None:
            shown = ~together[:-1, -1]
            matrices = matrices[:-1]
            together = together[:-1, :-1]
        if shape == "cylinder":
            shorten_to_bands(matrices, together)
            matrices[..., :2] *= girth
        else:
            shown &= order_among_sharers(together) == 0
            matrices[..., :3] *= girth
        sketch.shapes(shape, matrices[shown], palette[:, parts.paints][shown], "ghost")
    if robot.chain.axis_prismatic.any():
        rods = _prismatic_rods(robot, frames, GHOST_GIRTH * girth)
        shorten_to_bands(rods, coinciding(rods[..., 3], robot.chain.size))
        sketch.shapes("cylinder", rods, colours[:, None], "ghost")


def _draw_procedural(sketch: Sketch, snapshot: Snapshot, theme: Theme, past_limit: Mask, wanted: Mask) -> None:
    """The procedural shapes on the frames that are `wanted`, and the shadows of those on all frames."""
    robot = snapshot.robot
    model = arm_model(robot)
    housings = [theme.violation if is_past else theme.housing for is_past in past_limit]
    palette = np.array([rgba(colour) for colour in (theme.link, theme.housing, theme.trim, *housings)])

    def draw(shape: Shape, matrices: Array, paints: Indices, frames: Indices) -> None:
        if (shown := wanted[frames]).any():
            sketch.shapes(shape, matrices[shown], palette[paints[shown]], "arm")
        if robot.chain.plane is None:  # seen from above, a planar arm's shadow would read as a second arm
            sketch.shadows(shape, matrices, model.floor, theme.shadow)

    for shape, parts in model.solid.items():
        draw(shape, parts.placed(snapshot.frames), parts.paints, parts.frames)
    if robot.chain.axis_prismatic.any():
        frames = 1 + np.flatnonzero(robot.chain.axis_prismatic)
        draw("cylinder", _prismatic_rods(robot, snapshot.frames, 1.0), np.full(len(frames), Material.TRIM), frames)


def _prismatic_rods(robot: Robot, frames: Array, girth: float) -> Array:
    body = robot.body
    prismatic = body.end_frames[:, 0] != body.end_frames[:, 1]
    ends = body.segments(frames)[..., prismatic, :, :]
    return spanning(ends[..., 0, :], ends[..., 1, :], 0.85 * body.radii[prismatic] * girth)


def _axes_past_limit(robot: Robot, q: Array) -> Mask:
    past_limit = np.zeros(robot.chain.axis_count, dtype=bool)
    past_limit[robot.chain.joint_axes] = robot.chain.excess(q) != 0
    return past_limit
