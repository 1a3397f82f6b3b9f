"""What a lesson's step asks. docs/exercises.md lists the keys under which a scene file saves it."""

from dataclasses import dataclass
from typing import Literal

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.configuration import Part

Ask = Literal["table", "pose", "solutions", "reach", "singularity"]
Convention = Literal["standard", "modified"]

DRIVEN: tuple[Ask, ...] = ("reach", "singularity")  # answered by moving the joints


@dataclass(frozen=True, eq=False)
class Question:
    """The arm, the joint values and the target are the step's own."""

    ask: Ask
    hints: tuple[str, ...] = ()  # given before the general ones
    convention: Convention | None = None  # of a table; None leaves it to the student
    to_tool: bool = False  # a table's last origin must be the tool point
    singularity: Part | None = None  # the one to drive into
    start: Array | None = None  # the joint values from which the arm is driven
