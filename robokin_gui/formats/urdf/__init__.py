"""URDF and xacro, read and written with no ROS installed.

`reading` is the way in. `expansion` turns xacro into URDF, `markup` parses the XML, and `joints` and `visuals` make a
`Description` of it. `export` writes any arm as a URDF.
"""

from robokin_gui.formats.description import Argument, Description
from robokin_gui.formats.urdf.expansion import MissingArguments
from robokin_gui.formats.urdf.export import save_urdf
from robokin_gui.formats.urdf.reading import read_description

__all__ = ["Argument", "Description", "MissingArguments", "read_description", "save_urdf"]
