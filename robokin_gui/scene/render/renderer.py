"""Draws a sketch with OpenGL: pass by pass, with one instanced call for each kind of shape."""

from functools import lru_cache
from typing import get_args

import numpy as np
from OpenGL import GL

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import IDENTITY
from robokin_gui.scene.render.backdrop_renderer import BackdropRenderer
from robokin_gui.scene.render.gl import Program, Texture, VertexArray
from robokin_gui.scene.render.primitives import primitive
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.render.sketch import Mesh, Pass, Picture, Shape, Sketch, opaque_cores

_SHAPES = get_args(Shape)
_SIDES = 32
# In a draft: the sides of most shapes, and those of balls
_DRAFT_SIDES: dict[Pass, tuple[int, int]] = {
    "floor": (5, 4),
    "solid": (12, 6),
    "arm": (12, 6),
    "ghost": (6, 4),
    "translucent": (6, 4),
    "highlight": (12, 6),
    "top": (6, 10),
}
# Of all the meshes of ghosts and insets together. More would stall a software renderer.
_COPY_TRIANGLES = 600_000
_DRAFT_COPY_TRIANGLES = 60_000

# What shows through the scene gets a nearer part of the depth range, which is cheaper than clearing the depths.
_SCENE_DEPTHS = (0.4, 1.0)
_HIGHLIGHT_DEPTHS = (0.2, 0.4)
_TOP_DEPTHS = (0.0, 0.2)


class Renderer:
    """Make and use it with the view's context current. A draft has fewer facets."""

    def __init__(self) -> None:
        self._programs: dict[str, Program] = {}
        self._shapes: dict[tuple[Shape, int], VertexArray] = {}
        self._strokes = VertexArray().add((4, 4, 4), per_instance=True)
        self._fills = VertexArray().add((3, 4))
        self._backdrop = BackdropRenderer()
        self._no_inputs = VertexArray()
        self._uploads: dict[Mesh | Picture, VertexArray | Texture] = {}
        self._in_use: set[Mesh | Picture] = set()  # what the present frame shows of the uploads
        self._camera: dict[str, Array] = {}
        self._camera_set_in: set[str] = set()  # the programs that have been given the present camera
        self._draft = False
        self._in_inset = False
        self._triangles_per_copy = 0  # the most that a ghost's or an inset's mesh should have in the present frame

    def draw(self, sketch: Sketch, projection: Projection, pixel_ratio: float, background: Array, draft: bool) -> None:
        """Fill the bound framebuffer, which is `pixel_ratio` times as large as the projection's viewport."""
        width = round(projection.width * pixel_ratio)
        height = round(projection.height * pixel_ratio)
        screen = np.array([width, height, pixel_ratio])
        self._draft = draft
        self._in_inset = False
        self._triangles_per_copy = (_DRAFT_COPY_TRIANGLES if draft else _COPY_TRIANGLES) // max(_mesh_copies(sketch), 1)
        self._in_use.clear()
        _begin_frame(background)
        try:
            GL.glViewport(0, 0, width, height)
            self._backdrop.draw(sketch.backdrop, projection, pixel_ratio, draft)
            self._set_camera(projection.view, projection.matrix, screen)
            self._draw_scene(sketch)
            self._draw_insets(sketch, height, pixel_ratio)
            GL.glViewport(0, 0, width, height)
            self._set_camera(IDENTITY, _from_pixels(projection.width, projection.height), screen)
            self._draw_flat(sketch, "screen")
            for picture, (left, top, across, down) in sketch.captions:
                self._draw_picture(picture, np.array([(left, top, 0), (across, 0, 0), (0, down, 0)]))
        finally:
            _end_frame()
        for stale in self._uploads.keys() - self._in_use:
            self._uploads.pop(stale).delete()

    def _draw_insets(self, sketch: Sketch, frame_height: int, pixel_ratio: float) -> None:
        self._in_inset = True
        projection = None
        for inset in sketch.insets:
            left, top, width, height = (round(pixels * pixel_ratio) for pixels in inset.box)
            GL.glViewport(left, frame_height - top - height, width, height)
            if inset.projection is not projection:
                projection = inset.projection
                screen = np.array([width, height, width / projection.width])
                self._set_camera(projection.view, projection.matrix, screen)
            self._draw_scene(inset.sketch)

    def _draw_scene(self, sketch: Sketch) -> None:
        """All passes that are seen through the camera. It starts and ends with the depth test off."""
        self._draw_opaque(sketch, "floor")
        self._draw_flat(sketch, "floor")

        GL.glEnable(GL.GL_DEPTH_TEST)
        GL.glDepthRange(*_SCENE_DEPTHS)
        self._draw_opaque(sketch, "solid")
        self._draw_arm(sketch)

        GL.glDepthMask(False)
        self._draw_flat(sketch, "solid")
        self._draw_flat(sketch, "translucent")
        GL.glDepthMask(True)
        self._reserve_lines(sketch)
        self._draw_ghosts(sketch)
        self._draw_translucent(sketch, "translucent")

        GL.glDepthRange(*_HIGHLIGHT_DEPTHS)
        self._draw_opaque(sketch, "highlight")
        GL.glDisable(GL.GL_DEPTH_TEST)
        self._draw_flat(sketch, "top")
        GL.glEnable(GL.GL_DEPTH_TEST)
        GL.glDepthRange(*_TOP_DEPTHS)
        self._draw_opaque(sketch, "top")
        GL.glDisable(GL.GL_DEPTH_TEST)

    def _draw_arm(self, sketch: Sketch) -> None:
        """The solid arm marks its pixels in the stencil buffer, if there are ghosts to keep off them."""
        if _has_ghosts(sketch):
            GL.glEnable(GL.GL_STENCIL_TEST)
            GL.glStencilFunc(GL.GL_ALWAYS, 1, 1)
            GL.glStencilOp(GL.GL_KEEP, GL.GL_KEEP, GL.GL_REPLACE)
        self._draw_opaque(sketch, "arm")
        GL.glDisable(GL.GL_STENCIL_TEST)

    def _draw_ghosts(self, sketch: Sketch) -> None:
        if not _has_ghosts(sketch):
            return
        GL.glEnable(GL.GL_STENCIL_TEST)
        GL.glStencilFunc(GL.GL_EQUAL, 0, 1)
        GL.glStencilOp(GL.GL_KEEP, GL.GL_KEEP, GL.GL_KEEP)
        GL.glDepthMask(False)
        self._draw_flat(sketch, "ghost")
        GL.glDepthMask(True)
        self._draw_translucent(sketch, "ghost")
        GL.glDisable(GL.GL_STENCIL_TEST)

    def _draw_opaque(self, sketch: Sketch, layer: Pass) -> None:
        self._draw_shapes(self._load_shapes(sketch, layer), layer)
        self._draw_meshes(sketch, layer)

    def _draw_translucent(self, sketch: Sketch, layer: Pass) -> None:
        """Their depth is written first, so that only the nearest surface is blended and inner parts stay unseen."""
        if not sketch.has_surfaces(layer):
            return
        shapes = self._load_shapes(sketch, layer)
        for coloured in (False, True):
            GL.glColorMask(coloured, coloured, coloured, coloured)
            self._draw_shapes(shapes, layer)
            self._draw_meshes(sketch, layer)

    def _reserve_lines(self, sketch: Sketch) -> None:
        """Write the depth of the opaque lines, so that a translucent shape behind one is not blended over it."""
        if "solid" not in sketch.strokes or not (sketch.has_surfaces("ghost") or sketch.has_surfaces("translucent")):
            return
        cores = opaque_cores(sketch.strokes["solid"])
        if len(cores):
            self._use("stroke")
            GL.glColorMask(False, False, False, False)
            GL.glDrawArraysInstanced(GL.GL_TRIANGLE_STRIP, 0, 4, self._strokes.refill([cores]))
            GL.glColorMask(True, True, True, True)

    def _load_shapes(self, sketch: Sketch, layer: Pass) -> list[tuple[VertexArray, int]]:
        """Each kind of shape in the pass, with its instances uploaded, and their number."""
        loaded = []
        for shape in _SHAPES[:1] if self._draft and layer == "floor" else _SHAPES:  # a draft shadow needs only links
            if batches := sketch.solids.get((layer, shape)):
                array = self._shape(shape, _DRAFT_SIDES[layer][shape == "ball"] if self._draft else _SIDES)
                loaded.append((array, array.refill(batches)))
        return loaded

    def _shape(self, shape: Shape, sides: int) -> VertexArray:
        if (shape, sides) not in self._shapes:
            vertices, indices = primitive(shape, sides)
            array = VertexArray().add((3, 3), vertices).add_indices(indices)
            self._shapes[shape, sides] = array.add((4, 4, 4, 4), per_instance=True)
        return self._shapes[shape, sides]

    def _draw_shapes(self, loaded: list[tuple[VertexArray, int]], layer: Pass) -> None:
        if not loaded:
            return
        self._use("shape", unlit=float(layer == "floor"))
        GL.glEnable(GL.GL_CULL_FACE)
        for array, instances in loaded:
            array.draw_instances(instances)
        GL.glDisable(GL.GL_CULL_FACE)

    def _draw_flat(self, sketch: Sketch, layer: Pass) -> None:
        if batches := sketch.fills.get(layer):
            self._use("fill")
            GL.glDrawArrays(GL.GL_TRIANGLES, 0, self._fills.refill(batches))
        if batches := sketch.strokes.get(layer):
            self._use("stroke")
            GL.glDrawArraysInstanced(GL.GL_TRIANGLE_STRIP, 0, 4, self._strokes.refill(batches))

    def _draw_meshes(self, sketch: Sketch, layer: Pass) -> None:
        for placed in sketch.meshes:
            if placed.layer != layer:
                continue
            mesh = placed.mesh
            self._in_use.update((mesh, *mesh.coarser))  # all stay uploaded, since drafts and full frames alternate
            if self._in_inset or layer == "ghost":
                mesh = mesh.with_at_most(self._triangles_per_copy)
            self._use("mesh", pose=placed.pose, tint=placed.tint, opacity=placed.opacity)
            if self._bind_uploaded(mesh):
                GL.glDrawArrays(GL.GL_TRIANGLES, 0, len(mesh.vertices))

    def _draw_picture(self, picture: Picture, place: Array) -> None:
        self._use("picture", corner_across_up=place.T)
        self._no_inputs.bind()
        if self._bind_uploaded(picture):
            GL.glDrawArrays(GL.GL_TRIANGLE_STRIP, 0, 4)

    def _set_camera(self, view: Array, projection: Array, screen: Array) -> None:
        self._camera = {"view": view, "projection": projection, "screen": screen}
        self._camera_set_in.clear()

    def _use(self, name: str, **uniforms: float | Array) -> None:
        if name not in self._programs:
            self._programs[name] = Program(name)
        if name not in self._camera_set_in:
            self._camera_set_in.add(name)
            uniforms |= self._camera
        self._programs[name].use(uniforms)

    def _bind_uploaded(self, source: Mesh | Picture) -> bool:
        """Bind the source's copy on the graphics card, making it on first use. False if the source is empty."""
        if source not in self._uploads:
            if isinstance(source, Picture) and source.pixels.size:
                self._uploads[source] = Texture(source)
            elif isinstance(source, Mesh) and source.vertices.size:
                array = VertexArray().add((3,), source.vertices).add((3,), source.normals)
                self._uploads[source] = array.add((4,), source.colours)
            else:
                return False
        self._in_use.add(source)
        self._uploads[source].bind()
        return True


def _mesh_copies(sketch: Sketch) -> int:
    """How often a mesh is drawn for a ghost, which takes two passes, or in an inset."""
    of_ghosts = sum(placed.layer == "ghost" for placed in sketch.meshes)
    return 2 * of_ghosts + sum(len(inset.sketch.meshes) for inset in sketch.insets)


def _has_ghosts(sketch: Sketch) -> bool:
    return sketch.has_surfaces("ghost") or "ghost" in sketch.strokes or "ghost" in sketch.fills


@lru_cache(maxsize=2)
def _from_pixels(width: float, height: float) -> Array:
    """(4, 4) from pixels, counted from the top left, to clip coordinates."""
    return np.array([(2 / width, 0, 0, -1), (0, -2 / height, 0, 1), (0, 0, 1, 0), (0, 0, 0, 1)])


def _begin_frame(background: Array) -> None:
    red, green, blue, alpha = background.tolist()
    GL.glClearColor(red * alpha, green * alpha, blue * alpha, alpha)
    GL.glDepthMask(True)
    GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT | GL.GL_STENCIL_BUFFER_BIT)
    GL.glBlendFunc(GL.GL_ONE, GL.GL_ONE_MINUS_SRC_ALPHA)
    GL.glDepthFunc(GL.GL_LEQUAL)
    GL.glEnable(GL.GL_BLEND)
    GL.glEnable(GL.GL_MULTISAMPLE)
    GL.glDisable(GL.GL_DEPTH_TEST)
    GL.glActiveTexture(GL.GL_TEXTURE0)


def _end_frame() -> None:
    """Leave the state as Qt expects it, also after an error."""
    GL.glColorMask(True, True, True, True)
    GL.glDepthMask(True)
    GL.glDepthRange(0.0, 1.0)
    GL.glDisable(GL.GL_DEPTH_TEST)
    GL.glDisable(GL.GL_STENCIL_TEST)
    GL.glDisable(GL.GL_BLEND)
    GL.glBindVertexArray(0)
    GL.glUseProgram(0)
