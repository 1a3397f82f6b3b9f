"""The solid arm with its shadow, and translucent arms."""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.arm.model import GHOST_GIRTH, arm_model
from robokin_gui.scene.arm.parts import Material
from robokin_gui.scene.arm.visual_meshes import VisualMeshes
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.sketch import Sketch, spanning
from robokin_gui.scene.theme import Theme, rgba
from robokin_gui.session.snapshot import Snapshot

_OBLIQUE = np.array([0.4319, 0.5779, 0.6924])


class ArmLayer(Layer):
    def __init__(self) -> None:
        self.visual_meshes: VisualMeshes | None = None  # drawn in place of the plain arm on a robot that it fits

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot, theme = stage.snapshot, stage.theme
        robot, broken = snapshot.robot, _broken_axes(snapshot.robot, snapshot.q)
        plain = np.ones(len(snapshot.frames), dtype=bool)
        if self.visual_meshes and self.visual_meshes.fits(robot):
            plain = self.visual_meshes.bare_frames(robot)
            for frame, mesh in self.visual_meshes.meshes.items():
                is_red = 1 <= frame <= len(broken) and broken[frame - 1]
                sketch.mesh(mesh, snapshot.frames[frame], rgba(theme.violation, 0.8 * is_red))
        _draw_plain(sketch, snapshot, theme, broken, plain)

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

    Arms that share a link each colour a stretch of it. `housings` (k, m, 4) gives the joints colours of their own.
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
        shown = np.ones(matrices.shape[:2], dtype=bool) if solid is None else ~together[:-1, -1]
        matrices, (turn, sharers) = matrices[: len(frames)], shares(together[: len(frames), : len(frames)])
        if shape == "cylinder":
            take_stretch(matrices, turn, sharers)
        else:
            shown &= turn == 0
        matrices[..., : 2 if shape == "cylinder" else 3] *= girth
        sketch.shapes(shape, matrices[shown], palette[:, parts.paints][shown], "ghost")
    if robot.chain.axis_prismatic.any():
        rods = _prismatic_rods(robot, frames, GHOST_GIRTH * girth)
        take_stretch(rods, *shares(coinciding(rods[..., 3], robot.chain.size)))
        sketch.shapes("cylinder", rods, colours[:, None], "ghost")


def coinciding(middles: Array, size: float) -> Mask:
    """(k, k, parts) which arms have a part at one place, from the parts' `middles` (k, parts, 3)."""
    # Sharing all three coordinates is told by one oblique one, at a third of the cost.
    place = middles @ _OBLIQUE
    return np.asarray(np.abs(place[:, None] - place) < 1e-7 * size)


def shares(together: Mask) -> tuple[Indices, Indices]:
    """(k, parts) each arm's turn among those that share a part, and how many do."""
    earlier = np.tri(len(together), k=-1, dtype=bool)[..., None]
    return (together & earlier).sum(axis=1), together.sum(axis=1)


def take_stretch(cylinders: Array, turn: Indices, sharers: Indices) -> None:
    """Shorten each cylinder, in place, to its own part of the length."""
    cylinders[..., 2] /= sharers[..., None]
    # Sharers may run either way along their common axis, so the stretches are counted in a direction of space.
    cylinders[..., 3] += (
        cylinders[..., 2] * ((2 * turn + 1 - sharers) * np.sign(cylinders[..., :3, 2] @ _OBLIQUE))[..., None]
    )


def _draw_plain(sketch: Sketch, snapshot: Snapshot, theme: Theme, broken: Mask, plain: Mask) -> None:
    """The parts on the frames that are `plain`, and the shadow of all."""
    robot, frames = snapshot.robot, snapshot.frames
    model = arm_model(robot)
    housings = [theme.violation if is_broken else theme.housing for is_broken in broken]
    palette = np.array([rgba(colour) for colour in (theme.link, theme.housing, theme.trim, *housings)])
    batches = [(shape, part.placed(frames), palette[part.paints], part.frames) for shape, part in model.solid.items()]
    if robot.chain.axis_prismatic.any():
        sliding = 1 + np.flatnonzero(robot.chain.axis_prismatic)
        batches.append(
            ("cylinder", _prismatic_rods(robot, frames, 1.0), palette[[Material.TRIM] * len(sliding)], sliding)
        )
    for shape, matrices, colours, carriers in batches:
        if (shown := plain[carriers]).any():
            sketch.shapes(shape, matrices[shown], colours[shown], "solid")
        if robot.chain.plane is None:  # seen from above, a planar arm's shadow would read as a second arm
            shadow = matrices.copy()
            shadow[:, 2] *= 1e-4
            shadow[:, 2, 3] += model.floor
            sketch.shapes(shape, shadow, theme.shadow, "floor")


def _prismatic_rods(robot: Robot, frames: Array, girth: float) -> Array:
    body = robot.body
    sliding = body.end_frames[:, 0] != body.end_frames[:, 1]
    ends = body.segments(frames)[..., sliding, :, :]
    return spanning(ends[..., 0, :], ends[..., 1, :], 0.85 * body.radii[sliding] * girth)


def _broken_axes(robot: Robot, q: Array) -> Mask:
    broken = np.zeros(robot.chain.axis_count, dtype=bool)
    broken[robot.chain.joint_axes] = robot.chain.excess(q) != 0
    return broken
