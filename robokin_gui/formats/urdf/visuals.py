"""A URDF's <visual>s. A fault in one costs that shape and never the arm."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from robokin_gui.errors import FileError
from robokin_gui.formats.description.packages import Packages
from robokin_gui.formats.description.visuals import Colour, capsule, with_found_meshes
from robokin_gui.formats.progress import Progress
from robokin_gui.formats.urdf.joints import read_origin
from robokin_gui.formats.urdf.markup import Element
from robokin_gui.kinematics.look import Visual


def read_visuals(robot: Element, packages: Packages, progress: Progress) -> tuple[dict[str, list[Visual]], list[str]]:
    """Each link's shapes in its own frame, and notes on what is left out."""
    links = robot.all("link")
    inline = [material for link in links for visual in link.children for material in visual.all("material")]
    materials = reversed(robot.all("material") + inline)  # so that the first of a name wins
    palette = {material.attributes.get("name"): colour for material in materials if (colour := _colour(material))}
    visuals: dict[str, list[Visual]] = {}
    faults: list[FileError] = []
    for index, link in enumerate(links):
        for element in link.children:
            progress(0.5 * index / len(links))
            try:
                shapes = _read_shapes(element)
            except FileError as fault:
                faults.append(fault)
                continue
            material = element.first("material")
            colour = _colour(material) or palette.get(material.attributes.get("name", "")) if material else None
            visuals.setdefault(link.text("name"), []).extend(replace(shape, colour=colour) for shape in shapes)

    def find(reference: str) -> Path | None:
        progress(0.5)  # a search through folders is slow, and this lets the user stop it
        return packages.file(reference)

    visuals, notes = with_found_meshes(visuals, find)
    if len(faults) == 1:
        notes.insert(0, f"A visual is left out ({faults[0].place}: {faults[0].cause}).")
    elif faults:
        notes.insert(0, f"{len(faults)} visuals are left out ({faults[0].place}: {faults[0].cause}).")
    return visuals, notes


def _read_shapes(element: Element) -> list[Visual]:
    origin = read_origin(element)
    geometry = element["geometry"]
    shape = geometry.children[0] if geometry.children else geometry.fail("<geometry> holds no known shape")
    if shape.tag == "mesh":
        uniform = len(shape.attributes.get("scale", "").split()) == 1
        x, y, z = shape.numbers("scale", 1) * 3 if uniform else shape.numbers("scale", 3, "1 1 1")
        return [Visual(0, origin, "mesh", (x, y, z), shape.text("filename"))]
    if shape.tag == "box":
        x, y, z = shape.numbers("size", 3)
        return [Visual(0, origin, "box", (x, y, z))]
    if shape.tag == "capsule":
        return capsule(origin, shape.number("radius"), shape.number("length"))
    width = 2 * shape.number("radius")
    if shape.tag == "sphere":
        return [Visual(0, origin, "sphere", (width, width, width))]
    return [Visual(0, origin, "cylinder", (width, width, shape.number("length")))]


def _colour(material: Element) -> Colour | None:
    try:
        rgb = np.array(material["color"].numbers("rgba", 4)[:3])
    except FileError:
        return None
    red, green, blue = np.clip(rgb / 255 if rgb.max() > 2 else rgb, 0, 1).tolist()
    return red, green, blue
