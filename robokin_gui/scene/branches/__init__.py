"""Telling the branches apart in the 3D view: a grid that shows them side by side, and tags that name the ghosts."""
