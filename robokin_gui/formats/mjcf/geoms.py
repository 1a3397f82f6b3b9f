"""The geoms of a compiled MuJoCo model, as visuals."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import mujoco
import numpy as np

from robokin_gui.formats.description.tree import MAX_NUMBER
from robokin_gui.formats.description.visuals import Colour, capsule
from robokin_gui.formats.mjcf.mesh_assets import MeshAsset
from robokin_gui.kinematics.look import Visual
from robokin_gui.kinematics.transforms import from_quaternion, pose

_SHOWN_GROUPS = (0, 1, 2)  # as in MuJoCo's viewer
_DEFAULT_RGBA = (0.5, 0.5, 0.5, 1.0)


def read_geoms(model: Any, meshed: Mapping[int, MeshAsset | None]) -> tuple[dict[int, list[Visual]], list[str]]:
    """Each body's shapes in its own frame, and notes on what is left out.

    Args:
        model: The compiled model.
        meshed: The geoms that use a mesh, each with its asset, or None if that has no file.
    """
    shown: dict[int, list[int]] = {}
    for geom in range(model.ngeom):
        if model.geom_group[geom] in _SHOWN_GROUPS and _rgba(model, geom)[3] > 0:
            shown.setdefault(int(model.geom_bodyid[geom]), []).append(geom)

    visuals: dict[int, list[Visual]] = {}
    left_out = 0
    for body, geoms in shown.items():
        # A mesh that collides with nothing is there to be seen, and the body's colliding geoms only approximate it.
        visual_only = [geom for geom in geoms if not (model.geom_contype[geom] or model.geom_conaffinity[geom])]
        for geom in visual_only if any(geom in meshed for geom in visual_only) else geoms:
            shapes = _shapes(model, geom, meshed)
            if shapes is None or not all(map(_is_finite, shapes)):
                left_out += 1
            else:
                visuals.setdefault(body, []).extend(replace(shape, colour=_colour(model, geom)) for shape in shapes)
    if all(shape.shape == "sphere" for body, shapes in visuals.items() if body for shape in shapes):
        visuals.clear()  # spheres alone only give the bodies a mass, and the plain arm shows the links better
    notes = [f"Geoms whose mesh has no file, or whose size is not finite, are left out ({left_out})."]
    return visuals, notes if left_out else []


def _shapes(model: Any, geom: int, meshed: Mapping[int, MeshAsset | None]) -> list[Visual] | None:
    """None if it cannot be drawn. A plane has no shapes, since the view has its own floor."""
    origin = pose(from_quaternion(model.geom_quat[geom]), model.geom_pos[geom])
    if geom in meshed:
        asset = meshed[geom]
        return [Visual(0, origin @ asset.origin, "mesh", asset.scale, asset.file)] if asset else None
    x, y, z = (2 * model.geom_size[geom]).tolist()  # MuJoCo's sizes are radii and half-lengths
    match mujoco.mjtGeom(model.geom_type[geom]):
        case mujoco.mjtGeom.mjGEOM_BOX:
            return [Visual(0, origin, "box", (x, y, z))]
        case mujoco.mjtGeom.mjGEOM_ELLIPSOID:
            return [Visual(0, origin, "sphere", (x, y, z))]
        case mujoco.mjtGeom.mjGEOM_SPHERE:
            return [Visual(0, origin, "sphere", (x, x, x))]
        case mujoco.mjtGeom.mjGEOM_CYLINDER:
            return [Visual(0, origin, "cylinder", (x, x, y))]
        case mujoco.mjtGeom.mjGEOM_CAPSULE:
            return capsule(origin, x / 2, y)
        case mujoco.mjtGeom.mjGEOM_PLANE:
            return []
    return None


def _is_finite(visual: Visual) -> bool:
    return bool(np.abs([*visual.origin.flat, *visual.scale]).max() <= MAX_NUMBER)


def _rgba(model: Any, geom: int) -> tuple[float, ...]:
    """A geom's own colour overrules its material's, unless it is the default."""
    own = tuple(model.geom_rgba[geom].tolist())
    material = model.geom_matid[geom]
    return tuple(model.mat_rgba[material].tolist()) if material >= 0 and own == _DEFAULT_RGBA else own


def _colour(model: Any, geom: int) -> Colour | None:
    rgba = _rgba(model, geom)
    red, green, blue = np.nan_to_num(rgba[:3]).clip(0, 1).round(6).tolist()
    return None if rgba == _DEFAULT_RGBA else (red, green, blue)
