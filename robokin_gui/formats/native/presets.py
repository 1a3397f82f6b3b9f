"""The arms that ship with the program: the robot files in data/presets."""

from functools import cache

from robokin_gui.errors import RobokinError
from robokin_gui.formats.native.robot_file import read_robot
from robokin_gui.formats.native.shipped import shipped_document, shipped_files
from robokin_gui.kinematics.robot import Robot

DEFAULT_PRESET = "fanuc-arc-mate"
# Its posture on the first screen. The pose has four branches, well apart, and one of them breaks one limit.
FIRST_POSTURE_DEGREES = (-5, 15, 0, -50, -65, 25)


def preset_names() -> tuple[str, ...]:
    return tuple(shipped_files("presets"))


@cache
def preset_title(name: str) -> str:
    """The arm's own name, without the time that building the arm takes."""
    return shipped_document("presets", name)["name"].text()


@cache
def load_preset(name: str) -> Robot:
    """The same object each time. An unknown name raises `RobokinError`, which lists the presets."""
    if name not in preset_names():
        raise RobokinError(f"there is no preset {name!r}; the presets are {', '.join(preset_names())}")
    return read_robot(shipped_document("presets", name))
