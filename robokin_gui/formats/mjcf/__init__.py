"""MuJoCo's MJCF files, read through the optional `mujoco` package.

MJCF has defaults, includes, five ways to write an orientation and more, so MuJoCo's own compiler resolves them, in a
child process (`compiling`). `bodies` makes a tree of links from the compiled model, and `geoms` and
`mesh_assets` make their visuals.
"""

from robokin_gui.formats.mjcf.reading import read_mjcf

__all__ = ["read_mjcf"]
