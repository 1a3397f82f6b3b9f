"""A robot as a tree of links and joints, whichever format it came from, and the serial arm that is cut from it.

The readers in `urdf` and `mjcf` build a `tree.Tree` and return it in a `Description`. `tips` guesses which link is the
tool, and `serial` turns the joints from the root to that link into a `Chain`. `packages` finds the files that a
description names, and `visuals` decides what is drawn when some are missing.
"""

from robokin_gui.formats.description.description import Argument, Description

__all__ = ["Argument", "Description"]
