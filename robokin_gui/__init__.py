"""Robot-arm kinematics with every inverse branch. Metres and radians. Importing this loads no Qt."""

from robokin_gui.errors import RobokinError
from robokin_gui.formats.loading import load_robot
from robokin_gui.kinematics import workspace
from robokin_gui.kinematics.ik.result import Branch, IKResult
from robokin_gui.kinematics.robot import Robot

__all__ = ["Branch", "IKResult", "RobokinError", "Robot", "load_robot", "workspace"]
__version__ = "0.1.0"
