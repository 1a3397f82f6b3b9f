"""Compiling an MJCF file for its kinematics alone. Only the child process imports this.

MuJoCo refuses a model whose mesh or texture is missing, or whose masses are unfit for simulation, and it takes seconds
over meshes. None of that changes a pose, so those parts are taken out of the model before it is compiled.
"""

import contextlib
import re
from pathlib import Path
from typing import Any

import mujoco

from robokin_gui.errors import FileError
from robokin_gui.formats.child_process import one_line
from robokin_gui.formats.description.description import Description, name_from_file
from robokin_gui.formats.description.packages import Packages
from robokin_gui.formats.description.tree import MAX_LINKS
from robokin_gui.formats.description.visuals import MAX_VISUALS, with_found_meshes
from robokin_gui.formats.mjcf.bodies import Bodies
from robokin_gui.formats.mjcf.geoms import read_geoms
from robokin_gui.formats.mjcf.mesh_assets import mesh_assets

_UNNAMED = "MuJoCo Model"
_LINE = re.compile(r",? (?:line |Line number=)(\d+)")
_XML_FAULT = re.compile(r"XML parse error.*?XML_ERROR_(\w+)")


def describe(path: Path, text: str) -> Description:
    """`text` is the content of the file at `path`."""
    mujoco.set_mju_user_warning(lambda warning: None)  # by default MuJoCo writes a log into the current folder
    packages = Packages(path)
    try:
        with contextlib.chdir(path.parent):  # where MuJoCo looks for the includes of a text
            spec = mujoco.MjSpec.from_string(text)
            _check_size(spec, path)
            assets = mesh_assets(spec, text)
            meshed = [(geom, assets.get(geom.meshname)) for geom in spec.geoms if geom.meshname]
            _strip_to_kinematics(spec)
            model = spec.compile()
    except FileError:
        raise
    except (ValueError, mujoco.FatalError) as error:
        raise _refusal(error, path, text) from None

    if not model.njnt:
        raise FileError(path, "the model has no joints; if it is a part of another, open the file that includes it")
    bodies = Bodies(model, path, spec.compiler.degree)
    shapes, shape_notes = read_geoms(model, {geom.id: asset for geom, asset in meshed})
    by_link = {bodies.body_names[body]: visuals for body, visuals in shapes.items()}
    visuals, mesh_notes = with_found_meshes(by_link, packages.file)
    return Description(
        path=path,
        name=spec.modelname if spec.modelname.strip() not in ("", _UNNAMED) else name_from_file(path),
        tree=bodies.tree(drawn=visuals),
        visuals=visuals,
        notes=(*shape_notes, *mesh_notes),
        is_scene=True,
        has_home=bodies.has_home,
    )


def _check_size(spec: Any, path: Path) -> None:
    if len(spec.bodies) + len(spec.sites) > MAX_LINKS:
        raise FileError(path, f"there are more bodies and sites than the limit of {MAX_LINKS:,}")
    if len(spec.geoms) > MAX_VISUALS:
        raise FileError(path, f"there are more geoms than the limit of {MAX_VISUALS:,}")


def _strip_to_kinematics(spec: Any) -> None:
    for geom in spec.geoms:
        if geom.hfieldname:
            geom.rgba = (0, 0, 0, 0)  # terrain is not drawn
        if geom.meshname or geom.hfieldname:
            # A box keeps the geom's pose as the file gives it, where a mesh would be moved to its centre of mass.
            geom.type = mujoco.mjtGeom.mjGEOM_BOX
            geom.size = (0.01, 0.01, 0.01)
            geom.meshname = ""
            geom.hfieldname = ""
    for material in spec.materials:
        material.textures = [""] * len(material.textures)
    for element in [*spec.sensors, *spec.meshes, *spec.hfields, *spec.skins, *spec.textures]:
        spec.delete(element)
    spec.compiler.boundmass = 1e-3
    spec.compiler.boundinertia = 1e-6
    spec.compiler.balanceinertia = True
    spec.compiler.fusestatic = False  # which would drop bodies that could be the tip
    spec.compiler.discardvisual = False
    spec.compiler.alignfree = False  # which would move a free body's frame to its centre of mass


def _refusal(error: Exception, path: Path, text: str) -> FileError:
    message = one_line(error)
    line = _LINE.search(message)
    place = f"line {line[1]}" if line else ""
    if line and re.search(r"<(?:include|model)\s", text):  # MuJoCo does not say which file the line is in
        place = f"line {line[1]} of it or of a file that it includes"
    if fault := _XML_FAULT.search(message):
        return FileError(path, f"the XML is damaged: {fault[1].lower().replace('_', ' ')}", place)
    cause = re.sub(r"^(?:(?:XML )?Error: )+", "", _LINE.sub("", message))
    return FileError(path, f"MuJoCo refuses it: {cause}", place)
