"""Tool paths and obstacles in the 3D view."""
