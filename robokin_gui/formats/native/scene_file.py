"""The scene file: a robot and one or more steps. A lesson is a scene with notes. docs/files.md lists the keys."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from robokin_gui.formats.exercise.question_entry import question_entry, read_question
from robokin_gui.formats.files import write_text
from robokin_gui.formats.native.camera import VIEWS, Camera
from robokin_gui.formats.native.document import Node, format_document, pose_entry
from robokin_gui.formats.native.obstacles import obstacle_entry, read_obstacle
from robokin_gui.formats.native.records import read_record, record_entry
from robokin_gui.formats.native.robot_file import FORMAT as ROBOT_FORMAT
from robokin_gui.formats.native.robot_file import file_scale, read_robot, robot_entry
from robokin_gui.kinematics.arrays import Array, read_only
from robokin_gui.kinematics.desk_arm import BACK, FRONT, Facing
from robokin_gui.kinematics.exercise.problem import Problem, checked_problem
from robokin_gui.kinematics.exercise.question import Question
from robokin_gui.kinematics.ik.result import NO_ERROR, Tolerance
from robokin_gui.kinematics.motion.obstacle import Obstacle
from robokin_gui.kinematics.robot import Robot

FORMAT = "robokin-scene"
VERSION = 2
SUFFIX = ".scene.json"
MAX_STEPS = 1000
MAX_OBSTACLES = 100
MAX_WAYPOINTS = 200

SWITCHES = ("position_only", "full_pose", "keep_orientation", "lock_redundant", "clamp", "hold", "solid_floor")
_STEP_KEYS = ("title", "note", "question", "robot", "joints", "target", "rounding", "facing", "branch", *SWITCHES)


@dataclass(frozen=True, eq=False)
class Step:
    robot: Robot
    q: Array
    target: Array | None = None  # None puts it at the tool
    branch: str = ""  # the label of the branch to take, where `q` does not reach the target
    rounding: Tolerance = NO_ERROR  # of a target that was typed
    facing: Facing | None = None  # how a desk arm's target is read; None takes it from `q`
    position_only: bool = False
    full_pose: bool = False
    keep_orientation: bool = False
    lock_redundant: bool = False
    clamp: bool = False
    hold: bool = False
    solid_floor: bool = False
    camera: Camera | str | None = None  # or one of `VIEWS`, framed to fit
    layers: frozenset[str] | None = None
    tab: str | None = None
    panels: frozenset[str] | None = None  # those that it is presented with
    settings: Mapping[str, Any] = field(default_factory=dict)  # a dataclass for each tab
    obstacles: tuple[Obstacle, ...] = ()
    waypoints: tuple[Array, ...] = ()
    title: str = ""
    note: str = ""
    question: Question | None = None

    def posed(self, question: Question) -> Problem:
        """A question with this step's numbers. Raises `RobokinError` if it has no answer with them."""
        target = self.robot.fk(self.q) if self.target is None else self.target
        return checked_problem(Problem(question, self.robot, self.q, target, self.position_only, self.rounding))


@dataclass(frozen=True, eq=False)
class Scene:
    steps: tuple[Step, ...]
    title: str = ""  # a lesson has one
    current: Step | None = None  # the view when a lesson was saved, if it was none of the steps


@dataclass(frozen=True)
class Vocabulary:
    """The names that the window gives to what it shows."""

    layers: tuple[str, ...]
    tabs: tuple[str, ...]
    panels: tuple[str, ...]
    settings: Mapping[str, type]


def is_scene(document: Node) -> bool:
    """By its format or, where that is damaged, by the file's name."""
    said = document.get("format", None).value
    return bool(said == FORMAT or (said != ROBOT_FORMAT and str(document.source).lower().endswith(SUFFIX)))


def read_scene(node: Node, vocabulary: Vocabulary) -> Scene:
    node.check_format(FORMAT, VERSION)
    node.only("format", "version", "title", "robot", "steps", "current")
    robot = read_robot(node["robot"])
    steps = []
    for entry in node["steps"].items(most=MAX_STEPS):
        steps.append(_read_step(entry, robot, vocabulary))
        robot = steps[-1].robot
    if not steps:
        node["steps"].fail("a scene needs at least one step")
    current = _read_step(node["current"], robot, vocabulary) if "current" in node else None
    return Scene(tuple(steps), node.get("title", "").text(), current)


def save_scene(scene: Scene, path: Path) -> None:
    robots = [scene.steps[0].robot, *(step.robot for step in scene.steps)]
    document = {"format": FORMAT, "version": VERSION, "title": scene.title, "robot": robot_entry(robots[0])}
    document["steps"] = [_step_entry(step, before) for step, before in zip(scene.steps, robots, strict=False)]
    if scene.current:
        document["current"] = _step_entry(scene.current, robots[-1])
    write_text(path, format_document(document))


def _read_step(node: Node, robot: Robot, vocabulary: Vocabulary) -> Step:
    node.only(*_STEP_KEYS, "camera", "layers", "tab", "panels", "settings", "obstacles", "waypoints")
    robot = read_robot(node["robot"]) if "robot" in node else robot

    def joints(entry: Node) -> Array:
        return read_only(entry.numbers(robot.chain.joint_count) / file_scale(robot.chain))

    settings = node.get("settings", {}).only(*vocabulary.settings).entries()
    switches: dict[str, Any] = {switch: node.get(switch, False).flag() for switch in SWITCHES}
    step = Step(
        robot=robot,
        q=joints(node["joints"]) if "joints" in node else robot.home,
        target=node["target"].pose() if "target" in node else None,
        branch=node.get("branch", "").text(),
        rounding=_read_rounding(node["rounding"]) if "rounding" in node else NO_ERROR,
        facing=_read_facing(node["facing"]) if "facing" in node else None,
        **switches,
        camera=_read_camera(node["camera"]) if "camera" in node else None,
        layers=_read_ids(node["layers"], vocabulary.layers) if "layers" in node else None,
        panels=_read_ids(node["panels"], vocabulary.panels) if "panels" in node else None,
        tab=node["tab"].choice(vocabulary.tabs) if "tab" in node else None,
        settings={tab: read_record(entry, vocabulary.settings[tab]) for tab, entry in settings.items()},
        obstacles=tuple(map(read_obstacle, node.get("obstacles", []).items(most=MAX_OBSTACLES))),
        waypoints=tuple(map(joints, node.get("waypoints", []).items(most=MAX_WAYPOINTS))),
        title=node.get("title", "").text(),
        note=node.get("note", "").text(),
        question=read_question(node["question"], robot.chain) if "question" in node else None,
    )
    if step.question:
        with node["question"].blamed():
            step.posed(step.question)
    return step


def _read_ids(node: Node, known: tuple[str, ...]) -> frozenset[str]:
    return frozenset(entry.choice(known) for entry in node.items())


def _read_rounding(node: Node) -> Tolerance:
    distance, degrees = node.numbers(2).tolist()
    if min(distance, degrees) < 0:
        node.fail("the rounding is a distance and an angle, and neither can be negative")
    return Tolerance(distance, math.radians(degrees))


def _read_facing(node: Node) -> Facing:
    side, degrees = node.numbers(2).tolist()
    if side not in (FRONT, BACK):
        node.fail("the facing is a side and an angle, and the side is 1 for the front or -1 for the back")
    return Facing(int(side), math.radians(degrees))


def _read_camera(node: Node) -> Camera | str:
    return node.choice(tuple(VIEWS)) if isinstance(node.value, str) else read_record(node, Camera)


def _step_entry(step: Step, robot_before: Robot) -> dict[str, Any]:
    scale = file_scale(step.robot.chain)
    entry = {
        "title": step.title or None,
        "note": step.note or None,
        "question": step.question and question_entry(step.question, step.robot.chain),
        "robot": None if step.robot is robot_before else robot_entry(step.robot),
        "joints": step.q * scale,
        "target": None if step.target is None else pose_entry(step.target),
        "rounding": [step.rounding.distance, math.degrees(step.rounding.angle)] if any(step.rounding) else None,
        "facing": step.facing and [step.facing.side, math.degrees(step.facing.angle)],
        "branch": step.branch or None,
        **{switch: getattr(step, switch) or None for switch in SWITCHES},
        "camera": record_entry(step.camera) if isinstance(step.camera, Camera) else step.camera,
        "layers": None if step.layers is None else sorted(step.layers),
        "tab": step.tab,
        "panels": None if step.panels is None else sorted(step.panels),
        "settings": {tab: record_entry(settings) for tab, settings in step.settings.items()} or None,
        "obstacles": [obstacle_entry(obstacle) for obstacle in step.obstacles] or None,
        "waypoints": [q * scale for q in step.waypoints] or None,
    }
    return {key: value for key, value in entry.items() if value is not None}
