"""Draws a sketch with one instanced call for each kind of shape.

The passes run in order: the floor, under everything; solid shapes; translucent ones; and what shows through them all.
"""

from typing import get_args

import numpy as np
from OpenGL import GL

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import IDENTITY
from robokin_gui.scene.render.gl import Program, Texture, VertexArray
from robokin_gui.scene.render.primitives import primitive
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.render.sketch import Cloud, Mesh, Pass, Picture, Shape, Sketch, opaque_cores

DRAFT_POINTS = 2500
_SHAPES = get_args(Shape)
_SIDES = 32
_DRAFT_SIDES = {"floor": (5, 4), "solid": (12, 6), "ghost": (6, 4), "top": (6, 10)}  # of most shapes, and of balls
_NO_CUT = np.array([0.0, 0.0, 0.0, -1.0])


class Renderer:
    """Make and use it with the view's context current. A draft has fewer facets and points."""

    def __init__(self) -> None:
        self._programs: dict[str, Program] = {}
        self._shapes: dict[tuple[Shape, int], VertexArray] = {}
        self._strokes = VertexArray().add((4, 4, 4), per_instance=True)
        self._fills = VertexArray().add((3, 4))
        self._no_inputs = VertexArray()
        self._uploads: dict[Cloud | Mesh | Picture, VertexArray | Texture] = {}
        self._camera: dict[str, Array] = {}
        self._camera_set_in: set[str] = set()  # the programs that have been given the present camera

    def draw(self, sketch: Sketch, projection: Projection, pixel_ratio: float, background: Array, draft: bool) -> None:
        """Fill the bound framebuffer, which is `pixel_ratio` times as large as the projection's viewport."""
        width = round(projection.width * pixel_ratio)
        height = round(projection.height * pixel_ratio)
        self._camera = {
            "view": projection.view,
            "projection": projection.matrix,
            "screen": np.array([width, height, pixel_ratio]),
        }
        self._camera_set_in.clear()
        GL.glViewport(0, 0, width, height)
        red, green, blue, alpha = background.tolist()
        GL.glClearColor(red * alpha, green * alpha, blue * alpha, alpha)
        GL.glDepthMask(True)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)
        GL.glBlendFunc(GL.GL_ONE, GL.GL_ONE_MINUS_SRC_ALPHA)
        GL.glDepthFunc(GL.GL_LEQUAL)
        GL.glEnable(GL.GL_BLEND)
        GL.glEnable(GL.GL_MULTISAMPLE)
        GL.glDisable(GL.GL_DEPTH_TEST)
        try:
            self._draw_shapes(sketch, "floor", draft)
            self._draw_flat(sketch, "floor")
            GL.glEnable(GL.GL_DEPTH_TEST)
            self._draw_shapes(sketch, "solid", draft)
            self._draw_meshes(sketch)
            GL.glDepthMask(False)
            self._draw_pictures(sketch.pictures)
            self._draw_clouds(sketch, draft)
            self._draw_flat(sketch, "solid")
            self._draw_flat(sketch, "ghost")
            GL.glDepthMask(True)
            self._reserve_lines(sketch)
            self._draw_shapes(sketch, "ghost", draft)
            GL.glClear(GL.GL_DEPTH_BUFFER_BIT)
            GL.glDisable(GL.GL_DEPTH_TEST)
            self._draw_flat(sketch, "top")
            GL.glEnable(GL.GL_DEPTH_TEST)
            self._draw_shapes(sketch, "top", draft)
            GL.glDisable(GL.GL_DEPTH_TEST)
            self._draw_captions(sketch, projection)
        finally:
            GL.glColorMask(True, True, True, True)
            GL.glDepthMask(True)
            GL.glDisable(GL.GL_DEPTH_TEST)
            GL.glDisable(GL.GL_BLEND)
            GL.glBindVertexArray(0)
            GL.glUseProgram(0)
        self._free_unused_uploads(sketch)

    def _free_unused_uploads(self, sketch: Sketch) -> None:
        shown = {source for source, *_ in (*sketch.clouds, *sketch.meshes, *sketch.pictures, *sketch.captions)}
        for stale in self._uploads.keys() - shown:
            self._uploads.pop(stale).delete()

    def _use(self, name: str, **uniforms: float | Array) -> None:
        if name not in self._programs:
            self._programs[name] = Program(name)
        self._programs[name].use(**uniforms, **({} if name in self._camera_set_in else self._camera))
        self._camera_set_in.add(name)

    def _draw_shapes(self, sketch: Sketch, layer: Pass, draft: bool) -> None:
        loaded = []
        for shape in _SHAPES[:1] if draft and layer == "floor" else _SHAPES:  # a draft shadow needs only the links
            if batches := sketch.solids.get((layer, shape)):
                array = self._shape(shape, _DRAFT_SIDES[layer][shape == "ball"] if draft else _SIDES)
                loaded.append((array, array.refill(batches)))
        if not loaded:
            return
        self._use("shape", unlit=float(layer == "floor"))
        GL.glEnable(GL.GL_CULL_FACE)
        # Ghosts write their depth first, so that only the nearest surface is blended and inner parts stay unseen.
        for coloured in (False, True) if layer == "ghost" else (True,):
            GL.glColorMask(coloured, coloured, coloured, coloured)
            for array, instances in loaded:
                array.bind()
                GL.glDrawElementsInstanced(GL.GL_TRIANGLES, array.count, GL.GL_UNSIGNED_SHORT, None, instances)
        GL.glDisable(GL.GL_CULL_FACE)

    def _shape(self, shape: Shape, sides: int) -> VertexArray:
        if (shape, sides) not in self._shapes:
            vertices, indices = primitive(shape, sides)
            array = VertexArray().add((3, 3), vertices).add_indices(indices)
            self._shapes[shape, sides] = array.add((4, 4, 4, 4), per_instance=True)
        return self._shapes[shape, sides]

    def _draw_flat(self, sketch: Sketch, layer: Pass) -> None:
        if batches := sketch.fills.get(layer):
            self._use("fill")
            GL.glDrawArrays(GL.GL_TRIANGLES, 0, self._fills.refill(batches))
        if batches := sketch.strokes.get(layer):
            self._use("stroke")
            GL.glDrawArraysInstanced(GL.GL_TRIANGLE_STRIP, 0, 4, self._strokes.refill(batches))

    def _reserve_lines(self, sketch: Sketch) -> None:
        """Write the depth of the opaque lines, so that a translucent shape behind one is not blended over it."""
        if not any(layer == "ghost" for layer, _ in sketch.solids):
            return
        cores = opaque_cores(sketch.strokes.get("solid", []))
        if len(cores):
            self._use("stroke")
            GL.glColorMask(False, False, False, False)
            GL.glDrawArraysInstanced(GL.GL_TRIANGLE_STRIP, 0, 4, self._strokes.refill([cores]))
            GL.glColorMask(True, True, True, True)

    def _draw_meshes(self, sketch: Sketch) -> None:
        for mesh, pose, tint in sketch.meshes:
            self._use("mesh", pose=pose, tint=tint)
            if self._bind_uploaded(mesh):
                GL.glDrawArrays(GL.GL_TRIANGLES, 0, len(mesh.vertices))

    def _draw_captions(self, sketch: Sketch, projection: Projection) -> None:
        if not sketch.captions:
            return
        from_pixels = np.diag([2 / projection.width, -2 / projection.height, 1, 1])
        from_pixels[:2, 3] = -1, 1
        self._camera |= {"view": IDENTITY, "projection": from_pixels}
        self._camera_set_in.clear()
        self._draw_pictures(
            [(picture, np.array([(x, y, 0), (w, 0, 0), (0, h, 0)]), 1.0) for picture, (x, y, w, h) in sketch.captions]
        )

    def _draw_pictures(self, pictures: list[tuple[Picture, Array, float]]) -> None:
        for picture, place, opacity in pictures:
            self._use("picture", corner_across_up=place.T, opacity=float(opacity))
            self._no_inputs.bind()
            GL.glActiveTexture(GL.GL_TEXTURE0)
            if self._bind_uploaded(picture):
                GL.glDrawArrays(GL.GL_TRIANGLE_STRIP, 0, 4)

    def _draw_clouds(self, sketch: Sketch, draft: bool) -> None:
        for cloud, size, cuts in sketch.clouds:
            planes = cuts if len(cuts) else [_NO_CUT]
            count = min(len(cloud.positions), DRAFT_POINTS) if draft else len(cloud.positions)
            size = size if count == len(cloud.positions) else 1.3 * size  # fewer but larger, so the cloud does not fade
            self._use("cloud", size=float(size), first_cut=planes[0], second_cut=planes[-1])
            GL.glEnable(GL.GL_PROGRAM_POINT_SIZE)
            if self._bind_uploaded(cloud):
                GL.glDrawArrays(GL.GL_POINTS, 0, count)

    def _bind_uploaded(self, source: Cloud | Mesh | Picture) -> bool:
        """Bind the source's copy on the graphics card, making it on first use. False if the source is empty."""
        if source not in self._uploads:
            if isinstance(source, Picture) and source.pixels.size:
                self._uploads[source] = Texture(source)
            elif isinstance(source, Cloud) and source.positions.size:
                self._uploads[source] = VertexArray().add((3,), source.positions).add((4,), source.colours)
            elif isinstance(source, Mesh) and source.vertices.size:
                array = VertexArray().add((3,), source.vertices).add((3,), source.normals)
                self._uploads[source] = array.add((4,), source.colours)
            else:
                return False
        self._uploads[source].bind()
        return True
