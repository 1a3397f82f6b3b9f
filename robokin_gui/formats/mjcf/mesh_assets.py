"""The file and the placement of each of an MJCF model's meshes. The files are read later, as those of a URDF are."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mujoco
import numpy as np

from robokin_gui.formats.xml_text import read_xml
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import from_quaternion, pose


@dataclass(frozen=True, eq=False)
class MeshAsset:
    file: str  # from the main file's folder
    origin: Array  # (4, 4) in the geom's frame
    scale: tuple[float, float, float]


def mesh_assets(spec: Any, text: str) -> dict[str, MeshAsset]:
    """The meshes that come from files, by name. `text` is the main file's, whose folder must be the current one."""
    folders = _attached_mesh_folders(text)
    assets = {}
    for mesh in spec.meshes:
        if mesh.file:
            file = mesh.file.replace("\\", "/")
            name = mesh.name or Path(file).stem
            prefixes = [prefix for prefix in folders if name.startswith(prefix)]
            candidates = [folders[prefix] / file for prefix in sorted(prefixes, key=len, reverse=True)]
            own = Path(spec.meshdir, Path(file).name if spec.strippath else file)
            found = next((candidate for candidate in [*candidates, own, Path(file)] if candidate.is_file()), own)
            assets[name] = _asset(mesh, found)
    return assets


def _attached_mesh_folders(text: str) -> dict[str, Path]:
    """By the prefix that each <attach> gives to names. MuJoCo does not tell which file an attached mesh came from."""
    texts = [(Path(), text)]  # each with its folder; MuJoCo has already refused a cycle of includes
    for folder, includer in texts:
        files = [_named_file(include, folder) for include in _elements(includer, "include")]
        texts.extend((file.parent, read_xml(file)) for file in files if file.is_file())
    models = {}
    for folder, content in texts:
        for model in _elements(content, "model"):
            file = _named_file(model, folder)
            child = mujoco.MjSpec.from_file(str(file))
            models[model.get("name", child.modelname)] = file.parent / child.meshdir
    attaches = [attach for _, content in texts for attach in _elements(content, "attach")]
    return {attach.get("prefix", ""): models[attach["model"]] for attach in attaches if attach.get("model") in models}


def _named_file(attributes: dict[str, str], folder: Path) -> Path:
    """MuJoCo looks beside the main file first, and then beside the file that names it."""
    file = Path(attributes.get("file", ""))
    return file if file.is_file() else folder / file


def _elements(text: str, tag: str) -> list[dict[str, str]]:
    """The attributes of each element with this tag."""
    contents = re.findall(rf"<{tag}\s([^<>]*)>", text)
    return [{key: value for key, _, value in re.findall(r"(\w+)\s*=\s*([\"'])(.*?)\2", inner)} for inner in contents]


def _asset(mesh: Any, file: Path) -> MeshAsset:
    """MuJoCo puts a vertex v at `S Rᵀ (v − refpos)`, where R is `refquat` and S the scale.

    A visual is scaled before it is turned. That is the same if the scale is uniform or R only swaps axes.
    """
    with np.errstate(all="ignore"):
        R = from_quaternion(mesh.refquat)
        x, y, z = np.diag(R @ np.diag(mesh.scale) @ R.T).tolist()
        return MeshAsset(file.as_posix(), pose(R.T, -mesh.scale * (R.T @ mesh.refpos)), (x, y, z))
