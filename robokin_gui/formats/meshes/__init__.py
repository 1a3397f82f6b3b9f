"""Reading the mesh files that a robot description names, as triangles that are ready to draw."""
