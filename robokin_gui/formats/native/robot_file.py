"""The robot file, which presets use too. Lengths are metres and angles degrees; docs/files.md lists the keys."""

import re
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any, get_args

import numpy as np

from robokin_gui.formats.files import write_text
from robokin_gui.formats.native.document import Node, format_document, pose_entry
from robokin_gui.formats.path_text import path_text
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import MAX_JOINTS, Chain
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.home import default_home
from robokin_gui.kinematics.look import TAPERS, Colours, LinkLook, Look, Mount, Tool, Visual, VisualShape
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import IDENTITY

FORMAT = "robokin-robot"
VERSION = 2
SUFFIX = ".robot.json"

_KEYS = ("format", "version", "name", "description", "convention", "base", "axes", "tool", "joints", "coupling")
_LOOK_KEYS = ("mount", "tool", "pedestal", "link_radius", "pipe_radius", "visuals", "colours", "base_radius", "links")
_LARGEST_PART = 1e6  # metres, as in the Robot tab
_TYPES = ("revolute", "prismatic")


def save_robot_file(robot: Robot, path: Path) -> None:
    """Meshes in the file's folder, or below it, get relative paths, so that the folder can be moved."""
    folder = Path(path_text(path.absolute().parent))
    visuals = tuple(
        replace(visual, path=Path(visual.path).relative_to(folder).as_posix())
        if Path(visual.path).is_relative_to(folder)
        else visual
        for visual in robot.look.visuals
    )
    write_text(path, format_document(robot_entry(replace(robot, look=replace(robot.look, visuals=visuals)))))


def file_scale(chain: Chain) -> Array:
    """(n,) joint values times this are as files hold them: degrees, or metres for a prismatic joint."""
    return np.where(chain.prismatic, 1.0, 180 / np.pi)


def read_robot(node: Node) -> Robot:
    """The arm in a robot file's document. Raises `FileError`, with the key at fault."""
    node.check_format(FORMAT, VERSION)
    node.only(*_KEYS, "look", "notes")
    axes = node["axes"].items(most=MAX_JOINTS)
    if not axes:
        node["axes"].fail("an arm needs at least one axis")
    prismatic = np.array([axis.get("type", "revolute").choice(_TYPES) == "prismatic" for axis in axes])
    base = node.get("base", {}).pose()
    tool = node.get("tool", {}).pose()
    convention = node["convention"].choice(("standard", "modified", "origins"))
    if convention == "origins":
        table = None
        links = np.array([*(axis.only("type", "origin")["origin"].pose() for axis in axes), tool])
        links[0] = base @ links[0]
    else:
        keys = ("a", "d", "alpha", "theta")
        rows = [[axis.only("type", *keys).get(key, 0).number() for key in keys] for axis in axes]
        a, d, alpha, theta = np.transpose(rows)
        table = DHTable(a, d, np.radians(alpha), np.radians(theta), prismatic, convention == "modified", base, tool)
        links = table.links()

    joints = node["joints"].items(count=None if "coupling" in node else len(axes), most=len(axes))
    if not joints:
        node["joints"].fail("an arm needs at least one joint")
    joint_axes = np.array([joint.get("axis", i + 1).integer(1, len(axes)) - 1 for i, joint in enumerate(joints)])
    rows_node = node.get("coupling", np.eye(len(axes))[:, joint_axes].tolist())
    coupling = np.array([row.numbers(len(joints)) for row in rows_node.items(len(axes))])
    limits = np.array([_read_limits(joint.only("name", "axis", "limits", "home")) for joint in joints])
    chain = Chain(links, prismatic, coupling, joint_axes, limits)
    scale = file_scale(chain)
    chain = replace(chain, limits=limits / scale[:, None])
    has_home = all("home" in joint for joint in joints)
    homes = zip(joints, np.zeros(len(joints)) if has_home else default_home(chain) * scale, strict=True)
    with node.blamed():
        return Robot(
            chain=chain,
            joint_names=tuple(joint.get("name", f"J{i + 1}").text() for i, joint in enumerate(joints)),
            home=np.array([joint.get("home", float(default)).number() for joint, default in homes]) / scale,
            name=node.get("name", Robot.name).text(),
            description=node.get("description", "").text(),
            dh=table,
            look=_read_look(node.get("look", {}), len(axes)),
            notes=tuple(note.text() for note in node.get("notes", []).items()),
        )


def _read_limits(joint: Node) -> tuple[float, float]:
    lower, upper = joint.get("limits", [None, None]).items(2)
    limits = (-np.inf if lower.value is None else lower.number(), np.inf if upper.value is None else upper.number())
    if limits[0] > limits[1]:
        joint["limits"].fail("the lower limit is above the upper one")
    return limits


def _read_look(node: Node, axis_count: int) -> Look:
    node.only(*_LOOK_KEYS)
    return Look(
        mount=node.get("mount", Look.mount).choice(get_args(Mount)),
        tool=node.get("tool", Look.tool).choice(get_args(Tool)),
        pedestal=node["pedestal"].number(lowest=0) if "pedestal" in node else None,
        link_radius=node["link_radius"].number(lowest=1e-12) if "link_radius" in node else None,
        pipe_radius=node["pipe_radius"].number(lowest=1e-12) if "pipe_radius" in node else None,
        visuals=tuple(_read_visual(visual, axis_count) for visual in node.get("visuals", []).items()),
        colours=_read_colours(node.get("colours", {})),
        base_radius=_read_size(node, "base_radius"),
        links=tuple(_read_link(link) for link in node.get("links", []).items(most=axis_count)),
    )


def _read_size(node: Node, key: str) -> float | None:
    return node[key].number(1e-12, _LARGEST_PART) if key in node else None


def _read_place(node: Node) -> float:
    return node.number(-_LARGEST_PART, _LARGEST_PART)


def _read_colours(node: Node) -> Colours:
    node.only(*(field.name for field in fields(Colours)))
    for colour in node.entries().values():
        if not re.fullmatch("#[0-9a-fA-F]{6}", colour.text()):
            colour.fail(f'expected a colour such as "#f2c200", found {colour.value!r:.40}')
    return Colours(**node.value)


def _read_link(node: Node) -> LinkLook:
    node.only(*(field.name for field in fields(LinkLook)))
    housing = None
    if "housing" in node:
        lowest, highest = map(_read_place, node["housing"].items(2))
        if lowest >= highest:
            node["housing"].fail("a housing runs from a lower place on its axis to a higher one")
        housing = (lowest, highest)
    return LinkLook(
        radius=_read_size(node, "radius"),
        taper=node.get("taper", LinkLook.taper).number(*TAPERS),
        thickness=_read_size(node, "thickness"),
        start=_read_place(node["start"]) if "start" in node else None,
        end=_read_place(node.get("end", LinkLook.end)),
        housing_radius=_read_size(node, "housing_radius"),
        housing=housing,
    )


def _read_visual(node: Node, axis_count: int) -> Visual:
    def triple(key: str) -> tuple[float, float, float]:
        first, second, third = node[key].numbers(3).tolist()
        return first, second, third

    node.only("link", "origin", "shape", "scale", "path", "colour")
    path = node.get("path", "").text()  # a relative one starts at the file's folder
    return Visual(
        frame=node["link"].integer(0, axis_count + 1),
        origin=node.get("origin", {}).pose(),
        shape=node["shape"].choice(get_args(VisualShape)),
        scale=triple("scale"),
        path=path and path_text(Path(node.source).absolute().parent / path),
        colour=triple("colour") if "colour" in node else None,
    )


def robot_entry(robot: Robot) -> dict[str, Any]:
    """The robot as a document; a scene file holds the same."""
    chain = robot.chain
    table = robot.dh
    axes: list[dict[str, Any]]
    if table is None:
        convention = "origins"
        base = IDENTITY
        tool = chain.links[-1]
        axes = [{"origin": pose_entry(link)} for link in chain.links[:-1]]
    else:
        convention = "modified" if table.modified else "standard"
        base = table.base
        tool = table.tool
        rows = zip(table.a, table.d, np.degrees(table.alpha), np.degrees(table.theta), strict=True)
        axes = [{"a": a, "d": d, "alpha": alpha, "theta": theta} for a, d, alpha, theta in rows]
    scale = file_scale(chain)
    joints = [
        {"name": name, "limits": robot.limits[i] * scale[i], "home": robot.home[i] * scale[i]}
        | ({} if chain.joint_axes[i] == i else {"axis": chain.joint_axes[i] + 1})
        for i, name in enumerate(robot.joint_names)
    ]
    return _without_blanks(
        format=FORMAT,
        version=VERSION,
        name=robot.name,
        description=robot.description or None,
        convention=convention,
        base=None if np.array_equal(base, IDENTITY) else pose_entry(base),
        axes=[
            {"type": _TYPES[int(prismatic)]} | axis for prismatic, axis in zip(chain.axis_prismatic, axes, strict=True)
        ],
        tool=None if np.array_equal(tool, IDENTITY) else pose_entry(tool),
        joints=joints,
        coupling=None if np.array_equal(chain.coupling, np.eye(chain.axis_count)) else chain.coupling,
        look=_look_entry(robot.look, chain.axis_count),
        notes=robot.notes or None,
    )


def _look_entry(look: Look, axis_count: int) -> dict[str, Any]:
    visuals = [
        _without_blanks(
            link=visual.frame,
            shape=visual.shape,
            origin=pose_entry(visual.origin),
            scale=visual.scale,
            path=visual.path or None,
            colour=visual.colour,
        )
        for visual in look.visuals
    ]
    return _without_blanks(
        mount=look.mount,
        tool=look.tool,
        pedestal=look.pedestal,
        link_radius=look.link_radius,
        pipe_radius=look.pipe_radius,
        visuals=visuals or None,
        colours=_without_defaults(look.colours) or None,
        base_radius=look.base_radius,
        links=[_without_defaults(link) for link in look.links[:axis_count]] or None,
    )


def _without_defaults(part: Colours | LinkLook) -> dict[str, Any]:
    defaults = asdict(type(part)())
    return {key: value for key, value in asdict(part).items() if value != defaults[key]}


def _without_blanks(**entries: Any) -> dict[str, Any]:
    return {key: value for key, value in entries.items() if value is not None}
