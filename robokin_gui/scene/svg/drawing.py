"""The SVG document: outlined solids, lines and real text, in the order in which the view draws them."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
from PySide6.QtGui import QFont, QFontInfo

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.backdrop import Text
from robokin_gui.scene.render.lettering import line_height, text_width
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.render.sketch import Box, Font, Inset, Pass, ScreenText, Sketch
from robokin_gui.scene.svg.hiding import back_to_front, visible_stretches
from robokin_gui.scene.svg.solids import Solid, solids_of
from robokin_gui.scene.theme import Theme, rgba

_OUTLINE = 1.1  # pixels
_SLENDER = 0.011  # of the arm's size: a solid of a smaller radius is drawn in one colour, with no outline
_DASHES = "6 4"
_BASELINE = 0.8  # of a line's height
_LIGHT = np.array([-0.36, 0.60, 0.71])  # towards the view's key light, in the camera's frame
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def svg_text(sketch: Sketch, stage: Stage, transparent: bool = False, floor: bool = True) -> str:
    """Workspace maps, meshes and shadows are left out, since they are not made of lines."""
    width = _number(stage.projection.width)
    height = _number(stage.projection.height)
    root = Element("svg", xmlns="http://www.w3.org/2000/svg", width=width, height=height)
    root.set("viewBox", f"0 0 {width} {height}")
    root.set("stroke-linejoin", "round")
    root.set("font-family", f"'{QFontInfo(QFont()).family()}', Verdana, sans-serif")
    SubElement(root, "title").text = _NOT_IN_XML.sub(" ", stage.snapshot.robot.name)
    if not transparent:
        SubElement(root, "rect", width=width, height=height, fill=stage.theme.background)
    _Scene(root, sketch, stage, floor).draw()
    for number, inset in enumerate(sketch.insets, 1):
        cell = _inset_group(root, inset, f"cell-{number}")
        _Scene(cell, inset.sketch, replace(stage, projection=inset.projection), floor).draw()
    captions = SubElement(root, "g", id="captions")
    triangles = _triangles(sketch, "screen")
    _add_fills(captions, triangles[..., :2], triangles[:, 0, 3:])
    strokes = _strokes(sketch, "screen")
    _add_strokes(captions, strokes[:, [[0, 1], [4, 5]]], strokes)
    for text in sketch.texts:
        _add_text(captions, text)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


class _Scene:
    """All that one camera sees."""

    def __init__(self, parent: Element, sketch: Sketch, stage: Stage, floor: bool) -> None:
        self._parent = parent
        self._sketch = sketch
        self._projection = stage.projection
        self._theme = stage.theme
        self._slender = _SLENDER * stage.snapshot.robot.chain.size
        self._floor = floor

    def draw(self) -> None:
        sketch = self._sketch
        if self._floor:
            self._flat("floor")
            for text in _scale_texts(sketch, self._projection):
                _add_text(self._parent, text)
        for layer in "solid", "translucent":
            self._fills(layer)
        solids = solids_of(sketch, "solid", "arm", "translucent")
        ghosts = [_paled(ghost, self._theme) for ghost in solids_of(sketch, "ghost")]
        self._solids([*ghosts, *solids])
        opaque = [solid for solid in solids if solid.is_opaque]
        arm = [solid for solid in opaque if solid.layer == "arm"]
        self._hidden_lines(_strokes(sketch, "ghost"), opaque, always_in_front=arm)
        self._hidden_lines(_strokes(sketch, "solid", "translucent"), opaque, always_in_front=[])
        self._solids(solids_of(sketch, "highlight"))
        self._flat("top")
        self._solids(solids_of(sketch, "top"))

    def _flat(self, layer: Pass) -> None:
        self._fills(layer)
        self._hidden_lines(_strokes(self._sketch, layer), [], [])

    def _fills(self, layer: Pass) -> None:
        triangles = _triangles(self._sketch, layer)
        pixels = self._projection.project(triangles[..., :3])
        in_front = np.isfinite(pixels).all(axis=(1, 2))
        _add_fills(self._parent, pixels[in_front], triangles[in_front, 0, 3:])

    def _hidden_lines(self, strokes: Array, solids: list[Solid], always_in_front: list[Solid]) -> None:
        if not len(strokes):
            return
        ends = strokes[:, [[0, 1, 2], [4, 5, 6]]]
        if stretches := visible_stretches(ends, solids, always_in_front, self._projection):
            indices, seen = map(np.array, zip(*stretches, strict=True))
            _add_strokes(self._parent, self._projection.project(seen), strokes[indices])

    def _solids(self, solids: list[Solid]) -> None:
        for solid in back_to_front(solids, self._projection):
            if solid.layer == "top" or solid.half_sizes[:2].max() < self._slender:
                self._slender_solid(solid)
            else:
                self._stout_solid(solid)

    def _slender_solid(self, solid: Solid) -> None:
        """A thin cylinder is a line with round ends, which leaves no seam between its pieces."""
        if solid.shape == "cylinder":
            width = 2 * solid.half_sizes[0] / self._projection.pixel_size(solid.matrix[:3, 3])
            style = {**_paint("stroke", solid.colour), "stroke-width": _number(width), "stroke-linecap": "round"}
            SubElement(self._parent, "path", style, d=f"M{_points(self._projection.project(solid.ends))}")
        else:
            SubElement(self._parent, "polygon", _paint("fill", solid.colour), points=self._outline(solid))

    def _stout_solid(self, solid: Solid) -> None:
        is_inked = solid.layer == "arm" or (solid.layer == "solid" and solid.is_opaque)
        ink = rgba(self._theme.schematic_link) if is_inked else np.append(0.7 * solid.colour[:3], 1)
        group = SubElement(self._parent, "g", {**_paint("stroke", ink), "stroke-width": _number(_OUTLINE)})
        if not solid.is_opaque:
            group.set("opacity", _number(solid.colour[3]))
        SubElement(group, "polygon", fill=_hex(0.92 * solid.colour), points=self._outline(solid))
        for corners, normal in solid.faces(self._projection):
            lit = 0.88 + 0.26 * max(float(self._projection.view[:3, :3] @ normal @ _LIGHT), 0)
            SubElement(group, "polygon", fill=_hex(lit * solid.colour), points=_points(corners))

    def _outline(self, solid: Solid) -> str:
        return _points(solid.outline(self._projection))


def _paled(ghost: Solid, theme: Theme) -> Solid:
    """Opaque, in the colour that it has over the background: translucent parts would darken where they overlap."""
    opacity = ghost.colour[3]
    return replace(ghost, colour=np.append(opacity * ghost.colour[:3] + (1 - opacity) * rgba(theme.background)[:3], 1))


def _scale_texts(sketch: Sketch, projection: Projection) -> list[ScreenText]:
    """The numbers and titles along the axes of a planar arm's floor, less those that would be cut or overlap."""
    view = Box(0, 0, projection.width, projection.height)
    texts: list[ScreenText] = []
    for part in sketch.backdrop:
        if isinstance(part, Text):
            font = Font(part.size)
            size = np.array([text_width(part.text, font), line_height(font)])
            side = part.side @ projection.eye[:3, :2] * (1, -1)
            middle = projection.project(part.position) + side / max(np.abs(side).max(), 1e-9) * (size / 2 + 3)
            box = Box(*(middle - size / 2), *size)
            is_whole = all(view.contains(middle[0] + end * size[0] / 2, middle[1]) for end in (-1, 1))
            if is_whole and not any(box.overlaps(text.box) for text in texts):
                texts.append(ScreenText(part.text, part.colour, font, box))
    return texts


def _inset_group(root: Element, inset: Inset, name: str) -> Element:
    """A group whose coordinates are the pixels of the inset's projection."""
    projection = inset.projection
    clip = SubElement(SubElement(root, "defs"), "clipPath", id=f"{name}-edge")
    SubElement(clip, "rect", width=_number(projection.width), height=_number(projection.height))
    place = f"translate({_number(inset.box.left)} {_number(inset.box.top)})"
    scale = f"scale({inset.box.width / projection.width:.5g})"
    return SubElement(root, "g", {"id": name, "transform": f"{place} {scale}", "clip-path": f"url(#{name}-edge)"})


def _strokes(sketch: Sketch, *layers: Pass) -> Array:
    """(k, 12) the records of `Sketch.segments`."""
    return np.concatenate([np.empty((0, 12)), *(batch for layer in layers for batch in sketch.strokes.get(layer, []))])


def _triangles(sketch: Sketch, layer: Pass) -> Array:
    """(k, 3, 7) the records of `Sketch.fan`."""
    return np.concatenate([np.empty((0, 7)), *sketch.fills.get(layer, [])]).reshape(-1, 3, 7)


def _add_fills(parent: Element, triangles: Array, colours: Array) -> None:
    """Neighbours of one colour make one path, so that no hairline shows between them."""
    for colour, run in groupby(range(len(triangles)), key=lambda index: tuple(colours[index])):
        outline = "".join(f"M{_points(triangles[index])}Z" for index in run)
        SubElement(parent, "path", _paint("fill", np.array(colour)), d=outline)


def _add_strokes(parent: Element, ends: Array, strokes: Array) -> None:
    """Segments with `ends` (k, 2, 2) in the styles of `strokes`. Those that follow on each other make one line."""
    styles = strokes[:, [3, 7, 8, 9, 10, 11]]
    for (width, dashed, *colour), run in groupby(range(len(ends)), key=lambda index: tuple(styles[index])):
        steps = []
        pen = None
        for index in run:
            start, end = (_points([point]) for point in ends[index])
            steps.append(f"L{end}" if start == pen else f"M{start}L{end}")
            pen = end
        style = {"fill": "none", **_paint("stroke", np.array(colour)), "stroke-width": _number(width)}
        if dashed:
            style["stroke-dasharray"] = _DASHES
        SubElement(parent, "path", style, d="".join(steps))


def _add_text(parent: Element, text: ScreenText) -> None:
    baseline = text.box.top + _BASELINE * text.box.height
    element = SubElement(parent, "text", x=_number(text.box.left), y=_number(baseline), fill=text.colour)
    element.set("font-size", str(text.font.pixels))
    if text.font.bold:
        element.set("font-weight", "bold")
    element.text = _NOT_IN_XML.sub(" ", text.text)


def _paint(role: str, colour: Array) -> dict[str, str]:
    """The attributes that give a "fill" or a "stroke" this RGBA colour."""
    return {role: _hex(colour)} | ({f"{role}-opacity": _number(colour[3])} if colour[3] < 1 else {})


def _hex(colour: Array) -> str:
    return "#" + bytes(np.round(255 * np.clip(colour[:3], 0, 1)).astype(np.uint8)).hex()


def _points(pixels: Iterable[Array]) -> str:
    return " ".join(f"{_number(x)},{_number(y)}" for x, y in pixels)


def _number(value: float) -> str:
    return f"{round(float(value), 2) + 0.0:.10g}"
