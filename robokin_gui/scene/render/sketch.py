"""What one frame shows, as plain arrays. Layers draw into a sketch, and the renderer turns it into a few GL calls.

A colour is "#rrggbb" or RGBA numbers, (4,) or one for each shape; an alpha below one makes a shape translucent.
Shapes take one value or a stack. Radii are metres, and line widths pixels.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import IDENTITY, cross, frame_along, unit
from robokin_gui.scene.render.backdrop import Part
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.theme import rgba

Colour = str | Array
Shape = Literal["cylinder", "ball", "cone", "box"]  # each spans −1 to 1 on every axis, and runs along z
Pass = Literal[  # in drawing order
    "floor",  # under everything, and unlit
    "solid",
    "arm",  # the surfaces of the solid arm
    "ghost",  # other postures: translucent, and never drawn over the solid arm
    "translucent",
    "highlight",  # surfaces that show through all of the above
    "top",  # shows through everything
    "screen",  # lines and fills whose x and y are pixels, under the captions
]
# A symbol is an axis's letter, set large. A note belongs to a place on screen, and has no leader line.
LabelKind = Literal["name", "symbol", "note"]
Floats = NDArray[np.float32]
Pixel = tuple[float, float]


class Box(NamedTuple):
    """A rectangle of the view, in pixels."""

    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def edges(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom."""
        return self.left, self.top, self.right, self.bottom

    def contains(self, x: float, y: float) -> bool:
        return self.left <= x < self.right and self.top <= y < self.bottom

    def nearest(self, x: float, y: float) -> Pixel:
        """Its point that is nearest to that pixel."""
        return min(max(x, self.left), self.right), min(max(y, self.top), self.bottom)

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )


@dataclass(frozen=True, eq=False)
class Picture:
    """Uploaded once: keep the object from frame to frame."""

    pixels: NDArray[np.uint8]  # (rows, columns, 4)
    premultiplied: bool = False  # the colours are already multiplied by their alpha


@dataclass(frozen=True, eq=False)
class Mesh:
    """Uploaded once: keep the object from frame to frame. Each three vertices make a triangle."""

    vertices: Floats  # (3 T, 3)
    normals: Floats  # (3 T, 3)
    colours: NDArray[np.uint8]  # (3 T, 4)
    coarser: tuple["Mesh", ...] = ()  # with ever fewer triangles, for where it is drawn many times

    def with_at_most(self, triangles: int) -> "Mesh":
        """The finest version that has no more triangles, or else the coarsest."""
        versions = (self, *self.coarser)
        return next((mesh for mesh in versions if len(mesh.vertices) <= 3 * triangles), versions[-1])


class PlacedMesh(NamedTuple):
    mesh: Mesh
    pose: Array
    tint: Array
    opacity: float
    layer: Pass


class Inset(NamedTuple):
    """A small view within the view. Its projection's viewport is scaled to fill the box."""

    sketch: "Sketch"
    projection: Projection
    box: Box

    def pixels_of(self, points: ArrayLike) -> Array:
        """Points (…, 3) to the pixels (…, 2) of the whole view."""
        return np.asarray(self.box[:2] + self.projection.project(points) * self.box.width / self.projection.width)


@dataclass(frozen=True, eq=False)
class Label:
    position: Array
    text: str
    colour: str
    offset: tuple[float, float]  # of its middle, in pixels
    kind: LabelKind = "name"


class Font(NamedTuple):
    pixels: int
    bold: bool = False


class ScreenText(NamedTuple):
    """One line of text that its layer has placed. Labels keep clear of it."""

    text: str
    colour: str
    font: Font
    box: Box


@dataclass(frozen=True)
class Legend:
    title: str
    entries: tuple[tuple[tuple[str, ...], str], ...]  # a swatch of one colour or a ramp of several, and its text


class Sketch:
    def __init__(self) -> None:
        self.backdrop: list[Part] = []  # behind everything; an inset has none
        self.solids: defaultdict[tuple[Pass, Shape], list[Floats]] = defaultdict(list)
        self.strokes: defaultdict[Pass, list[Floats]] = defaultdict(list)
        self.fills: defaultdict[Pass, list[Floats]] = defaultdict(list)
        self.meshes: list[PlacedMesh] = []
        self.insets: list[Inset] = []
        self.labels: list[Label] = []
        self.texts: list[ScreenText] = []
        self.captions: list[tuple[Picture, tuple[float, ...]]] = []  # left, top, width and height, in pixels
        self.key: Legend | None = None

    def has_surfaces(self, layer: Pass) -> bool:
        """Whether the pass has any lit shape or mesh."""
        return any(own == layer for own, _ in self.solids) or any(placed.layer == layer for placed in self.meshes)

    def include(self, other: "Sketch") -> None:
        """Add the shapes, meshes, lines and fills of a sketch that was made earlier."""
        for key, batches in other.solids.items():
            self.solids[key] += batches
        for layer, batches in other.strokes.items():
            self.strokes[layer] += batches
        for layer, batches in other.fills.items():
            self.fills[layer] += batches
        self.meshes += other.meshes

    def shapes(self, shape: Shape, matrices: Array, colour: Colour, layer: Pass | None = None) -> None:
        """Lit shapes placed by (…, 3 or 4, 4) matrices, whose columns may be scaled."""
        if not matrices.size:
            return
        records = np.empty((*matrices.shape[:-2], 4, 4), np.float32)
        records[..., :3, :] = matrices[..., :3, :]
        records[..., 3, :] = _numbers(colour)
        if layer is None:
            layer = "translucent" if records[..., 3, 3].min() < 1 else "solid"
        self.solids[layer, shape].append(records.reshape(-1, 16))

    def shadows(self, shape: Shape, matrices: Array, floor: float, colour: Colour) -> None:
        """The shapes (k, 3 or 4, 4), pressed flat onto the floor at that height."""
        flat = matrices.copy()
        flat[:, 2] *= 1e-4
        flat[:, 2, 3] += floor
        self.shapes(shape, flat, colour, "floor")

    def tubes(self, starts: ArrayLike, ends: ArrayLike, radius: ArrayLike, colour: Colour, top: bool = False) -> None:
        self.shapes("cylinder", spanning(starts, ends, radius), colour, "top" if top else None)

    def cones(self, bases: ArrayLike, tips: ArrayLike, radius: ArrayLike, colour: Colour, top: bool = False) -> None:
        self.shapes("cone", spanning(bases, tips, radius), colour, "top" if top else None)

    def balls(self, centres: ArrayLike, radius: ArrayLike, colour: Colour, top: bool = False) -> None:
        self.shapes("ball", around(centres, radius), colour, "top" if top else None)

    def boxes(self, poses: Array, sizes: ArrayLike, colour: Colour, top: bool = False) -> None:
        """Boxes with edges `sizes` (…, 3), centred on `poses`."""
        matrices = np.array(poses)
        matrices[..., :3, :3] *= np.asarray(sizes)[..., None, :] / 2
        self.shapes("box", matrices, colour, "top" if top else None)

    def arrows(self, starts: ArrayLike, tips: ArrayLike, radius: float, colour: Colour, top: bool = False) -> None:
        along = np.subtract(tips, starts)
        head = np.minimum(7 * radius, 0.6 * np.linalg.norm(along, axis=-1, keepdims=True))
        necks = tips - unit(along) * head
        self.tubes(starts, necks, radius, colour, top)
        self.cones(necks, tips, 2.8 * radius, colour, top)

    def segments(
        self,
        starts: ArrayLike,
        ends: ArrayLike,
        colour: Colour,
        width: ArrayLike = 2.0,
        dashed: bool = False,
        layer: Pass = "solid",
    ) -> None:
        records = np.empty((*np.broadcast(starts, ends).shape[:-1], 12), np.float32)
        records[..., 0:3] = starts
        records[..., 3] = width
        records[..., 4:7] = ends
        records[..., 7] = dashed
        records[..., 8:] = _numbers(colour)
        if records.size:
            self.strokes[layer].append(records.reshape(-1, 12))

    def line(
        self, points: Array, colour: Colour, width: float = 2.0, dashed: bool = False, layer: Pass = "solid"
    ) -> None:
        """A line through `points` (…, N, 3), with one colour or one for each of its N − 1 pieces."""
        self.segments(points[..., :-1, :], points[..., 1:, :], colour, width, dashed, layer)

    def fan(self, centre: ArrayLike, rim: Array, colour: Colour, layer: Pass = "solid") -> None:
        """An unlit fill between `centre` and the line `rim` (N, 3): a wedge, a disc or a convex polygon."""
        records = np.empty((len(rim) - 1, 3, 7), np.float32)
        records[:, 0, :3] = centre
        records[:, 1, :3] = rim[:-1]
        records[:, 2, :3] = rim[1:]
        records[..., 3:] = _numbers(colour)
        self.fills[layer].append(records.reshape(-1, 7))

    def plate(self, box: Box, colour: Colour) -> None:
        """A filled rectangle on screen."""
        left, top, right, bottom = box.edges
        paint = _numbers(colour).tolist()
        corners = ((left, top), (right, top), (right, bottom), (left, top), (right, bottom), (left, bottom))
        self.fills["screen"].append(np.array([(x, y, 0, *paint) for x, y in corners], np.float32))

    def border(self, box: Box, colour: Colour, width: float = 1.0) -> None:
        """The outline of a rectangle on screen, just inside it."""
        left, top, right, bottom = box.edges
        half = width / 2
        across = [((left, y), (right, y)) for y in (top + half, bottom - half)]
        down = [((x, top), (x, bottom)) for x in (left + half, right - half)]
        self.screen_lines(across + down, colour, width)

    def screen_lines(self, lines: Iterable[tuple[Pixel, Pixel]], colour: Colour, width: float) -> None:
        """Straight lines on screen, each from one pixel to another."""
        paint = _numbers(colour).tolist()
        records = [(*start, 0, width, *end, 0, False, *paint) for start, end in lines]
        self.strokes["screen"].append(np.array(records, np.float32).reshape(-1, 12))

    def flatten(self, inset: Inset) -> None:
        """Move an inset's top lines onto the screen, where its edge does not clip them."""
        for records in inset.sketch.strokes.pop("top", []):
            flat = records.copy()
            for end in (0, 4):
                flat[:, end : end + 2] = inset.pixels_of(records[:, end : end + 3])
                flat[:, end + 2] = 0
            flat[:, 3] *= inset.box.width / inset.projection.width
            self.strokes["screen"].append(flat[np.isfinite(flat).all(axis=1)])

    def label(
        self,
        position: ArrayLike,
        text: str,
        colour: str,
        offset: tuple[float, float] = (0, 0),
        kind: LabelKind = "name",
    ) -> None:
        self.labels.append(Label(np.asarray(position, dtype=float), text, colour, offset, kind))

    def legend(self, title: str, entries: Iterable[tuple[tuple[str, ...], str]]) -> None:
        self.key = Legend(title, tuple(entries))

    def mesh(
        self, mesh: Mesh, pose: Array, tint: Array | None = None, opacity: float = 1.0, layer: Pass = "solid"
    ) -> None:
        """A lit mesh; `tint` is a colour whose alpha says how much of it to mix in."""
        self.meshes.append(PlacedMesh(mesh, pose, np.zeros(4) if tint is None else tint, opacity, layer))


def opaque_cores(strokes: list[Floats]) -> Floats:
    """Of records from `Sketch.segments`, those that are opaque and unbroken, without their soft edges."""
    records = np.concatenate([np.empty((0, 12), np.float32), *strokes])
    is_dashed = records[:, 7] > 0
    is_opaque = records[:, 11] == 1
    cores: Floats = records[is_opaque & ~is_dashed]
    cores[:, 3] = np.maximum(cores[:, 3] - 1, 0)  # the width
    return cores


def spanning(starts: ArrayLike, ends: ArrayLike, radius: ArrayLike) -> Array:
    """(…, 3, 4) matrices that stretch a unit shape from `starts` to `ends`."""
    half = np.subtract(ends, starts) / 2
    matrices = np.empty((*half.shape, 4))
    matrices[..., :2] = frame_along(half)[..., :2] * np.asarray(radius)[..., None, None]
    matrices[..., 2] = half
    matrices[..., 3] = np.add(starts, half)
    return matrices


def around(centres: ArrayLike, radius: ArrayLike) -> Array:
    """(…, 3, 4) matrices that scale a unit shape to `radius` about `centres`."""
    matrices = np.empty((*np.shape(centres), 4))
    matrices[..., :3] = IDENTITY[:3, :3] * np.asarray(radius)[..., None, None]
    matrices[..., 3] = centres
    return matrices


def arc(centre: ArrayLike, axis: Array, spoke: Array, start: float, stop: float) -> Array:
    """(N, 3) points that `centre + spoke` passes as it turns about the unit `axis` from angle `start` to `stop`."""
    angles = np.linspace(start, stop, min(2 + int(abs(stop - start) * 10), 400))[:, None]
    return np.asarray(np.asarray(centre) + np.cos(angles) * spoke + np.sin(angles) * cross(axis, spoke))


def _numbers(colour: Colour) -> Array:
    return rgba(colour) if isinstance(colour, str) else colour
