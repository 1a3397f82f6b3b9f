"""Thin wrappers of the OpenGL objects that the renderer uses. All need a current context."""

import ctypes
import re
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import NDArray
from OpenGL import GL
from OpenGL.GL.shaders import compileShader

# The raw calls skip PyOpenGL's conversions, which cost more than the calls that every frame makes.
from OpenGL.raw.GL.VERSION.GL_1_0 import glTexImage2D
from OpenGL.raw.GL.VERSION.GL_1_5 import glBufferData
from OpenGL.raw.GL.VERSION.GL_2_0 import glUniformMatrix3fv, glUniformMatrix4fv
from OpenGL.raw.GL.VERSION.GL_3_1 import glDrawElementsInstanced

from robokin_gui.scene.render.sketch import Picture


def _source(name: str) -> str:
    """The text of a file in data/shaders. GLSL has no #include of its own."""
    text = (files("robokin_gui") / "data" / "shaders" / f"{name}.glsl").read_text(encoding="utf-8")
    return re.sub(r'#include "(\w+)"', lambda line: _source(line[1]), text)


class Program:
    """The vertex and the fragment shader that one file in data/shaders holds."""

    def __init__(self, name: str) -> None:
        source = _source("common") + _source(name)
        self.handle = GL.glCreateProgram()
        for stage, header in (
            (GL.GL_VERTEX_SHADER, "#define VERTEX\n#define VARYING out"),
            (GL.GL_FRAGMENT_SHADER, "#define VARYING in\nout vec4 fragment;"),
        ):
            shader = compileShader(f"#version 330 core\n{header}\n{source}", stage)
            GL.glAttachShader(self.handle, shader)
            GL.glDeleteShader(shader)
        GL.glLinkProgram(self.handle)
        if not GL.glGetProgramiv(self.handle, GL.GL_LINK_STATUS):
            raise RuntimeError(f"the {name} shader does not link: {GL.glGetProgramInfoLog(self.handle)!r}")
        self._locations: dict[str, int] = {}

    def use(self, uniforms: Mapping[str, float | NDArray[Any]]) -> None:
        GL.glUseProgram(self.handle)
        for name, value in uniforms.items():
            if name not in self._locations:
                self._locations[name] = GL.glGetUniformLocation(self.handle, name)
            location = self._locations[name]
            if not isinstance(value, np.ndarray):
                GL.glUniform1f(location, value)
            elif value.ndim == 1:
                (GL.glUniform3f if len(value) == 3 else GL.glUniform4f)(location, *value.tolist())
            else:
                setter = glUniformMatrix3fv if len(value) == 3 else glUniformMatrix4fv
                setter(location, 1, True, np.ascontiguousarray(value, np.float32))


class VertexArray:
    """Buffers, and the shader inputs that they feed in the order in which they are added."""

    def __init__(self) -> None:
        self.handle = GL.glGenVertexArrays(1)
        self.count = 0
        self._buffers: list[int] = []
        self._inputs = 0

    def add(self, widths: Sequence[int], data: NDArray[Any] | None = None, per_instance: bool = False) -> "VertexArray":
        """A buffer of interleaved inputs: fixed `data` of floats or bytes, or floats that `refill` supplies."""
        self._bind_new(GL.GL_ARRAY_BUFFER, data)
        of_bytes = data is not None and data.dtype == np.uint8  # which the shader gets as 0 to 1
        kind = GL.GL_UNSIGNED_BYTE if of_bytes else GL.GL_FLOAT
        size = 1 if of_bytes else 4
        for index, width in enumerate(widths):
            offset = ctypes.c_void_p(size * sum(widths[:index]))
            GL.glEnableVertexAttribArray(self._inputs)
            GL.glVertexAttribPointer(self._inputs, width, kind, of_bytes, size * sum(widths), offset)
            GL.glVertexAttribDivisor(self._inputs, int(per_instance))
            self._inputs += 1
        return self

    def add_indices(self, indices: NDArray[np.uint16] | NDArray[np.uint32]) -> "VertexArray":
        self._bind_new(GL.GL_ELEMENT_ARRAY_BUFFER, indices)
        return self

    def bind(self) -> None:
        GL.glBindVertexArray(self.handle)

    def refill(self, batches: list[NDArray[np.float32]]) -> int:
        """Bind, put the batches in the last buffer, and return how many records they hold."""
        data = batches[0] if len(batches) == 1 else np.concatenate(batches)
        self.bind()
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._buffers[-1])
        glBufferData(GL.GL_ARRAY_BUFFER, data.nbytes, data.tobytes(), GL.GL_STREAM_DRAW)
        return len(data)

    def draw_instances(self, instances: int) -> None:
        """Draw its indexed triangles so many times."""
        self.bind()
        glDrawElementsInstanced(GL.GL_TRIANGLES, self.count, GL.GL_UNSIGNED_SHORT, None, instances)

    def delete(self) -> None:
        GL.glDeleteBuffers(len(self._buffers), self._buffers)
        GL.glDeleteVertexArrays(1, [self.handle])

    def _bind_new(self, target: int, data: NDArray[Any] | None) -> None:
        self.bind()
        self._buffers.append(GL.glGenBuffers(1))
        GL.glBindBuffer(target, self._buffers[-1])
        if data is not None:
            data = np.ascontiguousarray(data, np.float32 if data.dtype.kind == "f" else None)
            GL.glBufferData(target, data.nbytes, data, GL.GL_STATIC_DRAW)
            self.count = len(data)


class Texture:
    def __init__(self, picture: Picture) -> None:
        self.handle = GL.glGenTextures(1)
        self.bind()
        pixels = picture.pixels
        if not picture.premultiplied:
            colours = pixels[..., :3].astype(np.uint16) * pixels[..., 3:] // 255
            pixels = np.dstack([colours, pixels[..., 3]]).astype(np.uint8)
        rows, columns = pixels.shape[:2]
        glTexImage2D(
            GL.GL_TEXTURE_2D, 0, GL.GL_RGBA8, columns, rows, 0, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels.tobytes()
        )
        for name in (GL.GL_TEXTURE_MIN_FILTER, GL.GL_TEXTURE_MAG_FILTER):
            GL.glTexParameteri(GL.GL_TEXTURE_2D, name, GL.GL_NEAREST)
        for name in (GL.GL_TEXTURE_WRAP_S, GL.GL_TEXTURE_WRAP_T):
            GL.glTexParameteri(GL.GL_TEXTURE_2D, name, GL.GL_CLAMP_TO_EDGE)

    def bind(self) -> None:
        GL.glBindTexture(GL.GL_TEXTURE_2D, self.handle)

    def delete(self) -> None:
        GL.glDeleteTextures([self.handle])
