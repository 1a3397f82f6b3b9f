"""The triangles of an arm's visuals, ready to draw. A mesh that cannot be had costs a note and never the arm."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from robokin_gui.errors import FileError
from robokin_gui.formats.child_process import ChildStopped, run_in_child
from robokin_gui.formats.description.visuals import only_fittings_are_left
from robokin_gui.formats.meshes.mesh_files import least_triangles, primitive, read_mesh
from robokin_gui.formats.meshes.triangles import Floats, Triangles
from robokin_gui.formats.path_text import system_spelling
from robokin_gui.formats.progress import Progress, unwatched
from robokin_gui.kinematics.look import Look, Visual

MAX_TRIANGLES = 5_000_000
DRAWN_TRIANGLES = 500_000  # more are simplified, so that dragging stays smooth
TIME_LIMIT = 120.0  # seconds

_PLAIN_COLOUR = (0.78, 0.8, 0.83)


@dataclass(frozen=True, eq=False)
class Surface:
    """Three rows for each triangle, all (3k, 3) float32."""

    positions: Floats
    normals: Floats
    colours: Floats


@dataclass(frozen=True, eq=False)
class Meshes:
    surfaces: dict[int, Surface] = field(default_factory=dict)  # by index in `Chain.frames`, and in that frame
    notes: tuple[str, ...] = ()


def load_meshes(look: Look, progress: Progress = unwatched) -> Meshes:
    """Read an arm's visuals, and join those of each frame into one surface, in metres.

    It takes seconds, so call it off the GUI thread. The parsers would hold Python's lock for that long, hence the
    child process. A fault is a note in the result, and is never raised.
    """
    if not look.visuals:
        return Meshes()
    shares = [0.0]
    meshes = Meshes()
    try:
        for step in run_in_child(build_meshes, look.visuals, seconds=TIME_LIMIT, waiting=lambda: progress(shares[-1])):
            if isinstance(step, Meshes):
                meshes = step
            else:
                shares.append(step)
    except ChildStopped as stop:
        return Meshes(notes=(f"The meshes could not be read, so the plain arm is drawn: {stop}.",))
    return meshes


def build_meshes(visuals: Sequence[Visual]) -> Iterator[float | Meshes]:
    """The work of `load_meshes`: yields the share done, and at last the result."""
    refusal = f"The meshes have more triangles than the limit of {MAX_TRIANGLES:,}, so the plain arm is drawn."
    too_many = Meshes(notes=(refusal,))
    if sum(least_triangles(_file(visual)) for visual in visuals if visual.shape == "mesh") > MAX_TRIANGLES:
        yield too_many
        return
    shapes: dict[tuple[str, str], Triangles | FileError] = {}
    readable: list[tuple[Visual, Triangles]] = []
    total = 0
    for index, visual in enumerate(visuals):
        yield 0.7 * index / len(visuals)
        key = (visual.shape, visual.path)
        if key not in shapes:
            shapes[key] = _read_shape(visual)
        if isinstance(shape := shapes[key], Triangles):
            readable.append((visual, shape))
            total += len(shape)
        if total > MAX_TRIANGLES:
            yield too_many
            return

    notes = []
    if faults := [shape for shape in shapes.values() if isinstance(shape, FileError)]:
        if only_fittings_are_left(visuals, [visual for visual, _ in readable]):
            yield Meshes(notes=(f"No mesh could be read, so the plain arm is drawn ({faults[0]}).",))
            return
        count = sum(shape == "mesh" for shape, _ in shapes)
        notes.append(f"Meshes that could not be read are left out ({len(faults)} of {count}): {faults[0]}.")

    parts: dict[int, list[Triangles]] = {}
    for index, (visual, shape) in enumerate(readable):
        yield 0.7 + 0.3 * index / len(readable)
        part = shape.simplified(len(shape) * DRAWN_TRIANGLES // total).moved(visual.origin * (*visual.scale, 1))
        parts.setdefault(visual.frame, []).append(part.coloured(visual.colour or _PLAIN_COLOUR))
    surfaces = {frame: _surface(frame_parts) for frame, frame_parts in parts.items() if any(frame_parts)}
    if total > DRAWN_TRIANGLES:
        drawn = sum(len(surface.positions) for surface in surfaces.values()) // 3
        notes.append(f"The meshes' {total:,} triangles are drawn simplified, as {drawn:,}.")
    yield Meshes(surfaces, tuple(notes))


def _read_shape(visual: Visual) -> Triangles | FileError:
    try:
        return read_mesh(_file(visual)) if visual.shape == "mesh" else primitive(visual.shape)
    except FileError as fault:
        return fault


def _file(visual: Visual) -> Path:
    return Path(system_spelling(visual.path))


def _surface(parts: list[Triangles]) -> Surface:
    whole = Triangles.joined(parts)
    return Surface(whole.corners.reshape(-1, 3), whole.normals().reshape(-1, 3), np.repeat(whole.colours, 3, axis=0))
