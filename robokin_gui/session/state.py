"""What the user has made: the part of the program that undo restores."""

from dataclasses import dataclass, field

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.manipulability import takes_position_only
from robokin_gui.kinematics.motion.collision import Obstacle
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.lessons.lesson import Lesson
from robokin_gui.session.solution import Solution


@dataclass(frozen=True, eq=False)
class State:
    robot: Robot
    q: Array
    target: Array  # (4, 4); its rotation follows the tool while only the position counts
    solution: Solution
    position_only: bool = False  # the user's switch; see `takes_position`
    clamp: bool = False
    hold: bool = False  # the arm stays where it is while the target moves
    obstacles: tuple[Obstacle, ...] = ()
    waypoints: tuple[Array, ...] = ()  # joint values
    lesson: Lesson = field(default_factory=Lesson)
    # Replaced when another arm is opened, and kept when this one is edited.
    opening: object = field(default_factory=object)

    @property
    def takes_position(self) -> bool:
        return takes_position(self.robot, self.position_only)

    @property
    def goal(self) -> Array:
        """The target as `Robot.ik` takes it: a pose, or a position."""
        return self.target[:3, 3] if self.takes_position else self.target


def takes_position(robot: Robot, position_only: bool = False) -> bool:
    """Whether the target is a position: by choice, or because the arm has no joints left to orient the tool."""
    return position_only or takes_position_only(robot.chain)
