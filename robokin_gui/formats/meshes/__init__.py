"""Reading the mesh files that a robot description names, as triangles that are ready to draw.

`surfaces.load_meshes` is the way in. `mesh_files` parses each file, and `triangles` moves, simplifies and shades them.
"""
