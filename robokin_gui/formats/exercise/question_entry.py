"""A step's "question" in a scene file. docs/exercises.md lists the keys."""

from typing import Any, get_args

from robokin_gui.formats.native.document import Node
from robokin_gui.formats.native.robot_file import file_scale
from robokin_gui.kinematics.arrays import read_only
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.configuration import Part
from robokin_gui.kinematics.exercise.question import Ask, Convention, Question

MAX_HINTS = 20

_OWN_KEYS: dict[Ask, tuple[str, ...]] = {
    "table": ("convention", "to_tool"),
    "pose": (),
    "solutions": (),
    "reach": ("start",),
    "singularity": ("singularity", "start"),
}


def read_question(node: Node, chain: Chain) -> Question:
    """A question that needs no other key may be written as its "ask" alone."""
    if isinstance(node.value, str):
        node = Node({"ask": node.choice(tuple(_OWN_KEYS))}, node.source, node.place)
    ask = node["ask"].choice(tuple(_OWN_KEYS))
    node.only("ask", *_OWN_KEYS[ask], "hints")
    return Question(
        ask=ask,
        hints=tuple(hint.text() for hint in node.get("hints", []).items(most=MAX_HINTS)),
        convention=node["convention"].choice(get_args(Convention)) if "convention" in node else None,
        to_tool=node.get("to_tool", False).flag(),
        singularity=node["singularity"].choice(get_args(Part)) if ask == "singularity" else None,
        start=read_only(node["start"].numbers(chain.joint_count) / file_scale(chain)) if "start" in node else None,
    )


def question_entry(question: Question, chain: Chain) -> dict[str, Any]:
    entry = {
        "ask": question.ask,
        "convention": question.convention,
        "to_tool": question.to_tool or None,
        "singularity": question.singularity,
        "start": None if question.start is None else question.start * file_scale(chain),
        "hints": question.hints or None,
    }
    return {key: value for key, value in entry.items() if value is not None}
