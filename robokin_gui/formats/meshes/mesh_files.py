"""Mesh files and primitive shapes, through trimesh, which is imported on first use."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from robokin_gui.errors import FileError
from robokin_gui.formats.child_process import one_line
from robokin_gui.formats.files import read_bytes, unicode_encoding
from robokin_gui.formats.meshes.triangles import Floats, Triangles
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import IDENTITY

MAX_MESH_BYTES = 300_000_000
SUFFIXES = (".stl", ".obj", ".dae", ".ply", ".glb")

_STL_HEAD = 84  # bytes in a binary file
_STL_TRIANGLE = 50
_Z_UP_FROM_Y_UP = np.array([[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])  # 90° about x
_NO_COLOUR = np.full(3, np.nan, dtype=np.float32)


def read_mesh(path: Path) -> Triangles:
    """A file's triangles in metres, placed as RViz places them. Raises `FileError` if it has none to give.

    A Collada file's unit and node transforms apply, and its `up_axis` does not. GLB has y up, and is turned to z up.
    """
    if path.suffix.lower() not in SUFFIXES:
        raise FileError(path, f"meshes are read from {', '.join(SUFFIXES)} files")
    try:
        parts = [part.moved(matrix) for part, matrix in _placed_parts(path)]
    except FileError:
        raise
    except Exception as error:  # trimesh lets through whatever its parsers raise
        raise FileError(path, f"the mesh is damaged: {one_line(error)}") from None
    if not any(parts):
        raise FileError(path, "the mesh is damaged or has no triangles")
    return Triangles.joined(parts)


def _placed_parts(path: Path) -> list[tuple[Triangles, Array]]:
    import trimesh

    data = read_bytes(path, MAX_MESH_BYTES)
    kind = path.suffix[1:].lower()
    if kind == "stl" and (count := _binary_stl_count(data, len(data))):
        # A scene would take twice the memory. Some writers pad the file, which trimesh refuses.
        stl = trimesh.exchange.stl.load_stl_binary(io.BytesIO(data[: _STL_HEAD + _STL_TRIANGLE * count]))
        return [(Triangles(stl["vertices"].reshape(-1, 3, 3), np.broadcast_to(_NO_COLOUR, (count, 3))), IDENTITY)]
    if kind == "ply":  # only its header is sure to be text
        header, end, body = data.partition(b"end_header")
        data = _as_utf8(header, path) + end + body
    elif kind != "glb":
        data = _as_utf8(data, path)
    resolver = trimesh.resolvers.FilePathResolver(str(path))
    resolver.file_name = "mesh"  # it names the scene's nodes, which must encode as UTF-8
    scene = trimesh.load(io.BytesIO(data), kind, resolver=resolver, force="scene", process=False)
    placed = [(scene.geometry[name], X) for X, name in (scene.graph[node] for node in scene.graph.nodes_geometry)]
    upright = _Z_UP_FROM_Y_UP if kind == "glb" else IDENTITY
    return [(_triangles(mesh), upright @ (X * _metres(mesh))) for mesh, X in placed if len(getattr(mesh, "faces", ()))]


def primitive(shape: str) -> Triangles:
    """A box, a cylinder along z or a sphere that fills the unit cube about the origin."""
    from trimesh import creation

    if shape == "cylinder":
        return _triangles(creation.cylinder(radius=0.5, height=1, sections=32))
    return _triangles(creation.box() if shape == "box" else creation.icosphere(subdivisions=3, radius=0.5))


def least_triangles(path: Path) -> int:
    """What a binary STL's header says, so that too much is refused unread; zero for other files."""
    try:
        if path.suffix.lower() != ".stl" or not path.is_file():
            return 0
        with path.open("rb") as file:
            return _binary_stl_count(file.read(_STL_HEAD), path.stat().st_size)
    except (OSError, UnicodeError):
        return 0


def _binary_stl_count(head: bytes, size: int) -> int:
    count = int.from_bytes(head[_STL_HEAD - 4 : _STL_HEAD], "little")
    return count if _STL_HEAD + _STL_TRIANGLE * count <= size else 0  # four letters of text read as a vast count


def _as_utf8(data: bytes, path: Path) -> bytes:
    """trimesh reads no other encoding, and only names and comments can be hurt by this."""
    text = data.decode(unicode_encoding(data), errors="replace").lstrip()
    if "<!ENTITY" in text:
        raise FileError(path, "the mesh declares XML entities, which are never expanded")
    return (text.partition("?>")[2] if text.startswith("<?xml") else text).encode()


def _metres(mesh: Any) -> Floats:
    """The factors for a 4×4's rows. trimesh reports a Collada unit as "0.001 * meters", and does not apply it."""
    factor, times, _ = str(mesh.metadata.get("units", "")).partition(" * ")
    return np.array([[float(factor) if times else 1.0]] * 3 + [[1.0]], dtype=np.float32)


def _triangles(mesh: Any) -> Triangles:
    with np.errstate(over="ignore", invalid="ignore"):
        corners = np.asarray(mesh.vertices, dtype=np.float32)[np.asarray(mesh.faces)]
    colours = np.broadcast_to(np.asarray(_colours(mesh), dtype=np.float32), (len(corners), 3))
    return Triangles(corners, colours)


def _colours(mesh: Any) -> Any:
    """(3,) or (k, 3). A texture gives each triangle the mean of the colours at its corners."""
    visual = mesh.visual
    if visual.kind == "face":
        return visual.face_colors[:, :3] / 255
    if visual.kind == "texture":
        material = visual.material
        image = getattr(material, "image", None) or getattr(material, "baseColorTexture", None)
        if image is None or visual.uv is None:
            return _NO_COLOUR if getattr(material, "baseColorFactor", ()) is None else material.main_color[:3] / 255
        if image.size == (2, 2):  # trimesh's stand-in where there is no material
            return _NO_COLOUR
        try:
            visual = visual.to_color()
        except OSError:  # a damaged picture, which is no reason to lose the shape
            return _NO_COLOUR
    return visual.vertex_colors[mesh.faces, :3].mean(axis=1) / 255 if visual.kind else _NO_COLOUR
