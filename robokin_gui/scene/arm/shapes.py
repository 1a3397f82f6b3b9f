"""Draws an arm in any number of postures, solid or as ghosts, from its own meshes or from procedural shapes.

`frames` are those of `Chain.frames` for k postures, (k, m + 2, 4, 4). All postures are placed in one product.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import product

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.body import Capsule, Capsules
from robokin_gui.kinematics.look import Colours
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import transform_points
from robokin_gui.scene.arm.model import GHOST_GIRTH, ArmModel, arm_model
from robokin_gui.scene.arm.parts import Material
from robokin_gui.scene.arm.visual_meshes import VisualMeshes, outermost
from robokin_gui.scene.render.primitives import primitive
from robokin_gui.scene.render.sketch import Pass, Shape, Sketch
from robokin_gui.scene.theme import Theme, rgba

_BRANCH_TINT = 0.85  # the share of a branch's colour in a mesh's
_VIOLATION_TINT = 0.8
_SAME_PLACE = 1e-6  # of the arm's size
_SAME_SIDE = 0.75  # of a link's radius
_OUTLINE_SIDES = 12  # of a round shape, where only its extent matters
# Between the corners of a unit box and the rims of a unit cylinder, so that they serve for both
_UNIT_CORNERS = np.array([(x, y, z, 1.0) for x, y, z in product((-0.8, 0.8), (-0.8, 0.8), (-1, 1))])


@dataclass(frozen=True, eq=False)
class ArmShapes:
    robot: Robot
    model: ArmModel
    meshes: VisualMeshes | None  # drawn in place of the procedural shapes, on the frames that have one

    def draw_solid(
        self,
        sketches: Sequence[Sketch],
        frames: Array,
        q: Array,
        theme: Theme,
        colours: Array | None = None,
        layer: Pass = "arm",
    ) -> None:
        """Each posture into a sketch of its own, with its links in `colours` (k, 4) or else in the robot's.

        The joints that `q` (k, n) puts past a limit are red.
        """
        past_limit = self.axes_past_limit(q)
        if colours is None:
            palettes = self.model.palette(theme, past_limit)
            rod_material = Material.TRIM
        else:  # the robot's own paint could be taken for another branch's colour
            palettes = replace(self.model, colours=Colours()).palette(theme, past_limit)
            palettes[:, Material.LINK] = colours
            rod_material = Material.LINK  # a rod may be most of the arm
        for shape, matrices, paints, carriers in self._placed(frames, rod_material):
            if self.meshes:
                matrices = matrices[:, self._procedural[carriers]]
                paints = paints[self._procedural[carriers]]
            for sketch, own_matrices, own_colours in zip(sketches, matrices, palettes[:, paints], strict=True):
                sketch.shapes(shape, own_matrices, own_colours, layer)
        if self.meshes:
            tints = np.zeros((*frames.shape[:2], 4))
            if colours is not None:
                tints[:, 0] = rgba(theme.trim, _BRANCH_TINT)
                tints[:, 1:] = colours[:, None] * (1, 1, 1, _BRANCH_TINT)
            tints[:, 1:-1][past_limit] = rgba(theme.violation, _VIOLATION_TINT)
            for sketch, own_frames, own_tints in zip(sketches, frames, tints, strict=True):
                for frame, mesh in self.meshes.meshes.items():
                    sketch.mesh(mesh, own_frames[frame], own_tints[frame], layer=layer)

    def draw_shadow(self, sketch: Sketch, frames: Array, theme: Theme) -> None:
        """Meshes too cast that of the procedural shapes, which is far cheaper."""
        if self.model.casts_shadow:
            for shape, matrices, _, _ in self._placed(frames):
                sketch.shadows(shape, matrices.reshape(-1, *matrices.shape[2:]), self.model.floor, theme.shadow)

    def draw_ghosts(self, sketch: Sketch, frames: Array, colours: Array, shown: Mask) -> None:
        """Translucent arms in RGBA `colours` (k, 4), of which only the links that are `shown` (k, m + 2)."""
        if self.meshes:
            for ghost, frame in np.argwhere(shown).tolist():
                if mesh := self.meshes.meshes.get(frame):
                    tint = np.append(colours[ghost, :3], 1.0)
                    sketch.mesh(mesh, frames[ghost, frame], tint, float(colours[ghost, 3]), "ghost")
            shown = shown & self._procedural
        for shape, parts in self.model.ghost.items():
            ghosts, chosen = np.nonzero(shown[:, parts.frames])
            matrices = frames[ghosts, parts.frames[chosen]] @ parts.matrices[chosen]
            sketch.shapes(shape, matrices, colours[ghosts], "ghost")
        if len(self._rod_frames):
            ghosts, rods = np.nonzero(shown[:, self._rod_frames] | shown[:, self._rod_frames - 1])
            sketch.shapes("cylinder", self.model.rods(frames, GHOST_GIRTH)[ghosts, rods], colours[ghosts], "ghost")

    def draw_centre_lines(self, sketch: Sketch, frames: Array, colours: Array, shown: Mask, width: float) -> None:
        """Like `draw_ghosts`, but as lines that are `width` pixels wide."""
        links = self.model.links
        ghosts, chosen = np.nonzero(shown[:, links.end_frames[:, 0]] | shown[:, links.end_frames[:, 1]])
        ends = links.segments(frames)[ghosts, chosen]
        sketch.segments(ends[:, 0], ends[:, 1], colours[ghosts], width, layer="ghost")

    def joints(self, frames: Array) -> Array:
        """(k, m, 3) where the centre lines meet each axis, which need not be at its frame's origin."""
        return np.asarray(frames[:, 1:-1, :3, 3] + self._joint_offsets[:, None] * frames[:, 1:-1, :3, 2])

    def first_in_place(self, frames: Array) -> Mask:
        """(k, m + 2) whether no earlier posture has that link in the same place.

        A link that several ghosts share is drawn for the first alone, since their colours would mix.
        """
        together = points_together(frames[..., :3, 3], _SAME_PLACE * self.robot.chain.size)
        together[:-1] &= together[1:]
        axes = frames[..., :3, 2].swapaxes(0, 1)
        together &= np.abs(axes @ axes.mT) > 1 - _SAME_PLACE
        # Between the same two joints, a link that is set off to one side may still be on the other.
        # A mesh that is merely rolled over would mostly cut through the first, which looks striped.
        if self.meshes is None:
            apart = ~points_together(self.capsules.segments(frames).sum(axis=-2) / 2, _SAME_SIDE * self.link_radius)
            together &= ~(self._carries_capsule @ apart.reshape(len(apart), -1)).reshape(together.shape)
        return np.asarray(together.argmax(axis=2) == np.arange(len(frames))).T

    def axes_past_limit(self, q: Array) -> Mask:
        """(k, m) for joint values (k, n)."""
        chain = self.robot.chain
        past_limit = np.zeros((len(q), chain.axis_count), dtype=bool)
        past_limit[:, chain.joint_axes] = chain.excess(q) != 0
        return past_limit

    def extent(self, frames: Array) -> Array:
        """(k, N, 3) the outermost points of the solid arm in each posture."""
        carriers, points = self._outermost_points
        return np.asarray(points @ frames[:, carriers, :3].mT).reshape(len(frames), -1, 3)

    def hulls(self, frames: Array) -> list[Array]:
        """Stacks (parts, N, 3) of points that enclose each part of the solid arm, for the `frames` of one posture."""
        hulls = [
            _UNIT_CORNERS @ matrices[self._procedural[carriers], :3].mT
            for _, matrices, _, carriers in self._placed(frames)
        ]
        if self.meshes:
            points = self.meshes.outermost_points
            hulls.append(np.array([transform_points(frames[frame], points[frame]) for frame in points]))
        return hulls

    @cached_property
    def capsules(self) -> Capsules:
        """The links, roughly as they are drawn, for picking. A bare wrist has none, and counts as a ball."""
        links = [capsule for capsule in self.model.links.listed() if self._procedural[capsule.end_frames[1]]]
        if self.meshes:
            links = sorted([*links, *self.meshes.capsules], key=lambda capsule: capsule.end_frames)
        return Capsules.stacked(links or [Capsule((1, 1), np.zeros((2, 3)), 2 * self.robot.body.link_radii[1])])

    @cached_property
    def link_radius(self) -> float:
        """That of a typical link, as it is drawn."""
        return float(np.sort(self.capsules.radii)[len(self.capsules.radii) // 2])  # `np.median` is slow to import

    @property
    def ghost_girth(self) -> float:
        """A ghost's thickness, as a share of the solid arm's."""
        return 1.0 if self.meshes else GHOST_GIRTH

    @cached_property
    def _carries_capsule(self) -> Mask:
        """(m + 2, capsules)"""
        return np.asarray(np.arange(len(self._procedural))[:, None] == self.capsules.end_frames[:, 1])

    @cached_property
    def _joint_offsets(self) -> Array:
        """(m,) along each revolute axis, from its frame's origin to the start of its link."""
        offsets = np.zeros(self.robot.chain.axis_count)
        for link in reversed(self.model.links.listed()):
            start_frame, frame = link.end_frames
            if start_frame == frame and 1 <= frame <= len(offsets):
                offsets[frame - 1] = link.ends[0, 2]
        return np.where(self.robot.chain.axis_prismatic, 0.0, offsets)

    @cached_property
    def _procedural(self) -> Mask:
        """(m + 2,) the frames that get procedural shapes."""
        return self.meshes.bare_frames(self.robot) if self.meshes else np.ones(self.robot.chain.axis_count + 2, bool)

    @cached_property
    def _rod_frames(self) -> Indices:
        return 1 + np.flatnonzero(self.robot.chain.axis_prismatic)

    @cached_property
    def _outermost_points(self) -> tuple[Indices, Array]:
        """The frames that carry anything, and for each its outermost points (frames, N, 4), as homogeneous rows."""
        by_frame: dict[int, list[Array]] = {}
        for shape, parts in self.model.solid.items():
            unit_points = primitive(shape, _OUTLINE_SIDES)[0][:, :3]
            placed = unit_points @ parts.matrices[:, :3, :3].mT + parts.matrices[:, None, :3, 3]
            for frame, corners in zip(parts.frames.tolist(), placed, strict=True):
                if self._procedural[frame]:
                    by_frame.setdefault(frame, []).append(corners)
        if self.meshes:
            by_frame |= {frame: [points] for frame, points in self.meshes.outermost_points.items()}
        points = np.array([outermost(np.concatenate(corners)) for corners in by_frame.values()])
        return np.array(list(by_frame)), np.dstack([points, np.ones(points.shape[:2])])

    def _placed(
        self, frames: Array, rod_material: Material = Material.TRIM
    ) -> list[tuple[Shape, Array, Indices, Indices]]:
        """For each kind of solid shape: its matrices (k, parts, …), its paints, and the frames that carry it."""
        placed = [
            (shape, parts.placed(frames), parts.paints, parts.frames) for shape, parts in self.model.solid.items()
        ]
        if len(self._rod_frames):
            paints = np.full(len(self._rod_frames), rod_material)
            placed.append(("cylinder", self.model.rods(frames), paints, self._rod_frames))
        return placed


@lru_cache(maxsize=3)
def arm_shapes(robot: Robot, schematic: bool = False, meshes: VisualMeshes | None = None) -> ArmShapes:
    """The `meshes` are used if they are that robot's, and the style is not schematic."""
    uses_meshes = meshes is not None and meshes.fits(robot) and not schematic
    return ArmShapes(robot, arm_model(robot, schematic), meshes if uses_meshes else None)


def points_together(points: Array, tolerance: float) -> Mask:
    """(N, k, k) whether two postures have each of their `points` (k, N, 3) within `tolerance` of the other's."""
    by_point = points.swapaxes(0, 1)
    apart = by_point[:, :, None] - by_point[:, None]
    return np.asarray(np.vecdot(apart, apart) < tolerance**2)
