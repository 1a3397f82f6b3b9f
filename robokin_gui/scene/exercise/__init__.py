"""What the 3D view shows while a question is open."""
