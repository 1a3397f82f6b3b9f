"""Point clouds for other programs: binary PLY, or CSV. Positions are metres in the base frame."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from robokin_gui.errors import FileError
from robokin_gui.formats.files import atomic_writer
from robokin_gui.kinematics.arrays import Array

_CHUNK = 10_000
_VERTEX = np.dtype([("position", "<f4", 3), ("colour", "u1", 3), ("value", "<f4")])


def write_cloud(path: Path, points: Array, values: Array, name: str, colours: NDArray[np.uint8]) -> Iterator[float]:
    """Write points (N, 3) with a value (N,) called `name` and, in a PLY, a colour (N, 3) each.

    Yields the share written. The file appears only at the end, so abandoning the work leaves an old one as it was.
    """
    suffix = path.suffix.lower()
    if suffix not in (".ply", ".csv"):
        raise FileError(path, "a cloud is written as .ply or .csv")
    with atomic_writer(path) as file:
        header = _ply_header(len(points), name) if suffix == ".ply" else f"x_m,y_m,z_m,{name}\r\n"
        file.write(header.encode("ascii"))
        for start in range(0, len(points), _CHUNK):
            part = slice(start, start + _CHUNK)
            if suffix == ".ply":
                file.write(_ply_vertices(points[part], values[part], colours[part]))
            else:
                file.write(_csv_rows(points[part], values[part]))
            yield min(part.stop / len(points), 1)


def _ply_header(count: int, name: str) -> str:
    properties = ["float x", "float y", "float z", "uchar red", "uchar green", "uchar blue", f"float {name}"]
    lines = ["ply", "format binary_little_endian 1.0", "comment metres, in the robot's base frame"]
    return "\n".join([*lines, f"element vertex {count}", *(f"property {each}" for each in properties), "end_header\n"])


def _ply_vertices(points: Array, values: Array, colours: NDArray[np.uint8]) -> bytes:
    vertices = np.empty(len(points), _VERTEX)
    vertices["position"] = points
    vertices["colour"] = colours
    vertices["value"] = values
    return vertices.tobytes()


def _csv_rows(points: Array, values: Array) -> bytes:
    numbers = np.column_stack([points, values]) + 0.0  # which turns −0 into 0
    return b"%.9g,%.9g,%.9g,%.6g\r\n" * len(points) % tuple(numbers.ravel().tolist())
