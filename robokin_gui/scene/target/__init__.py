"""The target in the 3D view: the gizmo that drags it, and the plane on which a click places it."""
