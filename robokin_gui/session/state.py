"""What the user has made: the part of the program that undo restores."""

from dataclasses import dataclass, field
from functools import cached_property

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.desk_arm import Facing
from robokin_gui.kinematics.motion.obstacle import Obstacle
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.exercise.attempt import Attempt
from robokin_gui.session.lessons.lesson import Lesson
from robokin_gui.session.solution import UNSOLVED, Solution
from robokin_gui.session.target.digits import Digits
from robokin_gui.session.target.freedoms import Freedoms, freedoms_of
from robokin_gui.session.target.goal import Goal


@dataclass(frozen=True, eq=False)
class State:
    robot: Robot
    q: Array
    target: Array  # (4, 4); its rotation follows the tool while only the position counts
    solution: Solution = UNSOLVED
    digits: Digits = field(default_factory=Digits)
    facing: Facing = field(default_factory=Facing)  # of a desk arm, as far as the target leaves it open

    # The user's switches. A scene file saves each under its name here.
    position_only: bool = False
    full_pose: bool = False  # a short arm is given all six coordinates, as they are
    keep_orientation: bool = False  # a click or a drag never turns the tool
    lock_redundant: bool = False  # redundant joints stay where they are while the target moves
    clamp: bool = False
    hold: bool = False  # the arm stays where it is while the target moves
    solid_floor: bool = False  # the floor counts as an obstacle

    obstacles: tuple[Obstacle, ...] = ()
    waypoints: tuple[Array, ...] = ()  # joint values
    lesson: Lesson = field(default_factory=Lesson)
    attempt: Attempt | None = None  # read it through `open_attempt`
    # The open document's `Opening`: replaced when another arm is opened, and kept when this one is edited.
    opening: object = field(default_factory=object)

    @cached_property
    def freedoms(self) -> Freedoms:
        return freedoms_of(self.robot.chain, self.position_only, self.full_pose)

    @property
    def takes_position(self) -> bool:
        """Whether the target is a position: by choice, or because the arm has no joints left to orient the tool."""
        return self.freedoms is Freedoms.POSITION

    @property
    def subject(self) -> tuple[object, int]:
        """Changes when another arm is opened, or a lesson goes to another step."""
        return self.opening, self.lesson.index

    @property
    def open_attempt(self) -> Attempt | None:
        """The work on the question that is open. A question closes when its step is deleted, or its arm edited."""
        attempt = self.attempt
        if attempt is None:
            return None
        if attempt.asked is None:
            return attempt if attempt.problem.robot is self.robot else None
        step = self.lesson.step
        is_its_step = step is not None and step.question is attempt.asked
        return attempt if step and is_its_step and self.robot in (step.robot, attempt.problem.robot) else None

    @property
    def goal(self) -> Goal:
        chain = self.robot.chain
        return Goal(chain, self.target, self.freedoms, self.digits.tolerance(chain), self.facing)
