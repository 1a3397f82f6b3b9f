"""The workspace map in the 3D view, as a cloud or a slice."""
