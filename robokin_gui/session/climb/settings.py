"""What the Climb tab shows."""

from dataclasses import dataclass

from robokin_gui.errors import RobokinError

SCALES = (0.1, 3.0)


@dataclass(frozen=True)
class ClimbSettings:
    pipes_in_every_tab: bool = False
    camera_follows: bool = False
    turn_into_plane: bool = True  # a click is moved round the pipe to a side that five joints can take
    picked: tuple[float, ...] | None = None  # the point of a pipe that was last clicked
    scale: float = 1.0  # of master control: the gripper's travel for each unit of the master's

    def __post_init__(self) -> None:
        if self.picked is not None and not (len(self.picked) == 3 and all(abs(x) < 1e15 for x in self.picked)):
            raise RobokinError("the picked point must be three finite numbers")
        if not SCALES[0] <= self.scale <= SCALES[1]:
            raise RobokinError(f"the master's scale must be from {SCALES[0]:g} to {SCALES[1]:g}, not {self.scale:g}")
