"""The shapes of a description's links, and what is drawn when some of their mesh files are missing."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from robokin_gui.formats.path_text import path_text
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.look import Visual
from robokin_gui.kinematics.transforms import translation

MAX_VISUALS = 10_000

Colour = tuple[float, float, float]


def capsule(origin: Array, radius: float, length: float) -> list[Visual]:
    """A cylinder of this length along z, and a sphere at each end."""
    width = 2 * radius
    ends = [Visual(0, origin @ translation(z=side * length / 2), "sphere", (width, width, width)) for side in (-1, 1)]
    return [Visual(0, origin, "cylinder", (width, width, length)), *ends]


def with_found_meshes(
    visuals: Mapping[str, list[Visual]], find: Callable[[str], Path | None]
) -> tuple[dict[str, list[Visual]], list[str]]:
    """Give each mesh the path of its file, and leave out those that have none.

    Args:
        visuals: By link. A mesh's `path` is as the description writes it.
        find: Gives the file that such a path stands for, if there is one.

    Returns:
        The visuals by link, and a note if any mesh is missing.
    """
    everything = [visual for shapes in visuals.values() for visual in shapes]
    files = {visual.path: find(visual.path) for visual in everything if visual.shape == "mesh"}
    missing = [reference for reference, file in files.items() if file is None]
    kept = {
        link: [
            replace(visual, path=path_text(file)) if (file := files.get(visual.path)) else visual
            for visual in shapes
            if visual.shape != "mesh" or files[visual.path]
        ]
        for link, shapes in visuals.items()
    }
    if not missing:
        return kept, []
    listed = f"{missing[0]:.200} and others" if len(missing) > 1 else f"{missing[0]:.200}"
    if only_fittings_are_left(everything, [visual for shapes in kept.values() for visual in shapes]):
        return {}, [f"No mesh was found, so the plain arm is drawn. Missing: {listed}."]
    return kept, [f"Meshes that were not found are left out ({len(missing)} of {len(files)}): {listed}."]


def only_fittings_are_left(wanted: Sequence[Visual], left: Sequence[Visual]) -> bool:
    """Whether an arm of meshes lost them all. The odd box or sphere that remains is then worse than the plain arm."""
    return 2 * len(left) <= len(wanted) and all(visual.shape != "mesh" for visual in left)
