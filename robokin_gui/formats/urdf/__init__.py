"""URDF and xacro, with no ROS installed."""

from robokin_gui.formats.urdf.description import Description, read_description
from robokin_gui.formats.urdf.expansion import MissingArguments
from robokin_gui.formats.urdf.export import save_urdf
from robokin_gui.formats.urdf.xacro_outcome import Argument

__all__ = ["Argument", "Description", "MissingArguments", "read_description", "save_urdf"]
