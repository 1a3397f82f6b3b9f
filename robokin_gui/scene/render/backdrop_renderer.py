"""Paints a backdrop with OpenGL, into a picture that later frames reuse.

Large translucent areas are slow on software OpenGL. While the target is dragged the camera stands still, so each frame
then pays for one copy of the picture, however much is in it.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from OpenGL import GL
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter
from PySide6.QtOpenGL import QOpenGLFramebufferObject

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import IDENTITY, unit
from robokin_gui.scene.render.backdrop import Cloud, Dots, Face, Glass, Lines, Part, Region, Surface, Text
from robokin_gui.scene.render.gl import Program, Texture, VertexArray
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.render.sketch import Picture, Sketch

_DRAFT_POINTS = 6000
_TEXT_GAP = 3  # pixels between a text and its point, or the next text
_WHOLE_VIEW = np.array([(-1.0, -1.0, 0.0), (2.0, 0.0, 0.0), (0.0, 2.0, 0.0)])  # a placement, in clip coordinates

Source = Surface | Cloud | Region | Picture


class BackdropRenderer:
    """Make and use it with the view's context current, blending on and the depth test off."""

    def __init__(self) -> None:
        self._programs: dict[str, Program] = {}
        self._strokes = VertexArray().add((4, 4, 4), per_instance=True)
        self._fills = VertexArray().add((3, 4))
        self._no_inputs = VertexArray()
        self._uploads: dict[Source, VertexArray | Texture] = {}
        self._in_use: set[Source] = set()
        self._buffer: QOpenGLFramebufferObject | None = None
        self._painted: tuple[object, ...] = ()  # all that the picture in the buffer depends on
        self._is_thinned = False  # whether that picture is a draft, which lacks some points
        self._camera: dict[str, Array] = {}

    def draw(self, parts: Sequence[Part], projection: Projection, pixel_ratio: float, draft: bool) -> None:
        """Cover the viewport of the bound framebuffer with the parts."""
        if not parts:
            self._painted = ()
            self._free_all_but(set())
            return
        wanted = (*parts, projection.camera, projection.width, projection.height, pixel_ratio)
        if wanted != self._painted or (self._is_thinned and not draft):
            self._repaint(parts, projection, pixel_ratio, draft)
            self._painted = wanted
        assert self._buffer
        GL.glBindTexture(GL.GL_TEXTURE_2D, self._buffer.texture())
        self._draw_flat_picture(_WHOLE_VIEW)

    def _repaint(self, parts: Sequence[Part], projection: Projection, pixel_ratio: float, draft: bool) -> None:
        width = round(projection.width * pixel_ratio)
        height = round(projection.height * pixel_ratio)
        frame = GL.glGetIntegerv(GL.GL_DRAW_FRAMEBUFFER_BINDING)
        if self._buffer is None or (self._buffer.width(), self._buffer.height()) != (width, height):
            with_stencil = QOpenGLFramebufferObject.Attachment.CombinedDepthStencil
            self._buffer = QOpenGLFramebufferObject(width, height, with_stencil)
        screen = np.array([width, height, pixel_ratio])
        self._camera = {"view": projection.view, "projection": projection.matrix, "screen": screen}
        self._in_use.clear()
        self._is_thinned = False
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self._buffer.handle())
        try:
            GL.glClearColor(0, 0, 0, 0)
            GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_STENCIL_BUFFER_BIT)
            taken: list[QRect] = []
            for part in sorted(parts, key=lambda part: isinstance(part, Text)):
                match part:
                    case Glass():
                        self._draw_glass(part)
                    case Face():
                        self._draw_face(part)
                    case Region():
                        self._draw_region(part)
                    case Dots():
                        self._draw_dots(part, draft)
                    case Lines():
                        self._draw_lines(part)
                    case Text():
                        self._draw_text(part, projection, pixel_ratio, taken)
        finally:
            GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, int(frame))
        self._free_all_but(self._in_use)

    def _draw_glass(self, glass: Glass) -> None:
        if not glass.surface.triangles.size:
            return
        self._use("glass", colour=glass.colour, cut=glass.cut, contours=glass.contours)
        self._bind(glass.surface)
        GL.glEnable(GL.GL_CLIP_DISTANCE0)
        GL.glDrawElements(GL.GL_TRIANGLES, glass.surface.triangles.size, GL.GL_UNSIGNED_INT, None)
        GL.glDisable(GL.GL_CLIP_DISTANCE0)

    def _draw_face(self, face: Face) -> None:
        """A fan of triangles to the edges covers each inner pixel an odd number of times, which the stencil counts."""
        if not len(face.edges):
            return
        fan = np.empty((len(face.edges), 3, 7), np.float32)
        fan[:, 0, :3] = face.edges.mean(axis=(0, 1))
        fan[:, 1:, :3] = face.edges
        fan[..., 3:] = face.colour
        self._use("fill")
        vertices = self._fills.refill([fan.reshape(-1, 7)])
        GL.glEnable(GL.GL_STENCIL_TEST)
        GL.glColorMask(False, False, False, False)
        GL.glStencilFunc(GL.GL_ALWAYS, 0, 1)
        GL.glStencilOp(GL.GL_KEEP, GL.GL_KEEP, GL.GL_INVERT)
        GL.glDrawArrays(GL.GL_TRIANGLES, 0, vertices)
        GL.glColorMask(True, True, True, True)
        GL.glStencilFunc(GL.GL_EQUAL, 1, 1)
        GL.glStencilOp(GL.GL_KEEP, GL.GL_KEEP, GL.GL_ZERO)  # so that each pixel is filled once
        GL.glDrawArrays(GL.GL_TRIANGLES, 0, vertices)
        GL.glDisable(GL.GL_STENCIL_TEST)

    def _draw_region(self, region: Region) -> None:
        self._use("region", corner_across_up=region.placement.T, edge=region.edge_colour, opacity=region.opacity)
        self._no_inputs.bind()
        self._bind(region)
        GL.glDrawArrays(GL.GL_TRIANGLE_STRIP, 0, 4)

    def _draw_dots(self, dots: Dots, draft: bool) -> None:
        count = len(dots.cloud.positions)
        if not count:
            return
        if draft and count > _DRAFT_POINTS:
            count = _DRAFT_POINTS
            self._is_thinned = True
        self._use("dots", size=dots.size, cut=dots.cut, depth=dots.depth, opacity=dots.opacity)
        self._bind(dots.cloud)
        GL.glEnable(GL.GL_PROGRAM_POINT_SIZE)
        GL.glDrawArrays(GL.GL_POINTS, 0, count)

    def _draw_lines(self, lines: Lines) -> None:
        if not len(lines.segments):
            return
        sketch = Sketch()
        sketch.segments(lines.segments[:, 0], lines.segments[:, 1], lines.colour, lines.width)
        self._use("stroke")
        GL.glDrawArraysInstanced(GL.GL_TRIANGLE_STRIP, 0, 4, self._strokes.refill(sketch.strokes["solid"]))

    def _draw_text(self, text: Text, projection: Projection, pixel_ratio: float, taken: list[QRect]) -> None:
        """Draw on whole device pixels, so that it is sharp, and add its box to those that are `taken`."""
        anchor = projection.project(text.position) * pixel_ratio
        view_size = self._camera["screen"][:2]
        if not ((anchor >= 0) & (anchor <= view_size)).all():
            return
        picture = _lettering(text.text, text.colour, round(text.size * pixel_ratio))
        size = np.array(picture.pixels.shape[1::-1])
        gap = round(_TEXT_GAP * pixel_ratio)
        side = unit(text.side @ projection.eye[:3, :2]) * (1, -1)
        side /= max(np.abs(side).max(), 1e-9)
        left, top = np.rint(anchor + side * (size / 2 + gap) - size / 2).astype(int).tolist()
        box = QRect(left, top, *size.tolist())
        is_cut = left < 0 or left + box.width() > view_size[0]  # −200 would read as 200, or 800 as 80
        if is_cut or any(other.intersects(box) for other in taken):
            return
        taken.append(box.adjusted(-gap, 0, gap, 0))
        placement = np.zeros((3, 3))
        placement[:, :2] = np.array([(left, top), (size[0], 0), (0, size[1])]) * (2, -2) / view_size
        placement[0, :2] += (-1, 1)
        self._bind(picture)
        self._draw_flat_picture(placement)

    def _draw_flat_picture(self, placement: Array) -> None:
        """Draw the bound texture at a placement in clip coordinates."""
        self._use("picture", view=IDENTITY, projection=IDENTITY, corner_across_up=placement.T)
        self._no_inputs.bind()
        GL.glDrawArrays(GL.GL_TRIANGLE_STRIP, 0, 4)

    def _use(self, name: str, **uniforms: float | Array) -> None:
        if name not in self._programs:
            self._programs[name] = Program(name)
        self._programs[name].use(self._camera | uniforms)

    def _bind(self, source: Source) -> None:
        if source not in self._uploads:
            self._uploads[source] = _upload(source)
        self._in_use.add(source)
        self._uploads[source].bind()

    def _free_all_but(self, kept: set[Source]) -> None:
        for source in self._uploads.keys() - kept:
            self._uploads.pop(source).delete()


def _upload(source: Source) -> VertexArray | Texture:
    match source:
        case Surface():
            return VertexArray().add((3,), source.vertices).add((3,), source.normals).add_indices(source.triangles)
        case Cloud():
            return VertexArray().add((3,), source.positions).add((4,), source.colours)
        case Picture():
            return Texture(source)
        case Region():
            texture = Texture(Picture(source.pixels, premultiplied=True))  # its alpha is no opacity: leave it alone
            for name in (GL.GL_TEXTURE_MIN_FILTER, GL.GL_TEXTURE_MAG_FILTER):
                GL.glTexParameteri(GL.GL_TEXTURE_2D, name, GL.GL_LINEAR)
            return texture


@lru_cache(maxsize=128)
def _lettering(text: str, colour: str, size: int) -> Picture:
    """Bare text, `size` device pixels high."""
    font = QFont()
    font.setPixelSize(size)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    metrics = QFontMetrics(font)
    image = QImage(metrics.horizontalAdvance(text) + 2, metrics.height(), QImage.Format.Format_RGBA8888_Premultiplied)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setFont(font)
        painter.setPen(QColor(colour))
        painter.drawText(image.rect(), Qt.AlignmentFlag.AlignCenter, text)
    return Picture(np.array(image.constBits()).reshape(image.height(), image.width(), 4), premultiplied=True)
