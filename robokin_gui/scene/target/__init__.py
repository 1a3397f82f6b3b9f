"""The target in the 3D view: the gizmo whose handles drag it, and the plane on which a click places it."""
