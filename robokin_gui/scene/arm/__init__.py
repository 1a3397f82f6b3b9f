"""The arm in the 3D view: its solid shapes, the ghosts of its other branches, its frames and its limits."""
