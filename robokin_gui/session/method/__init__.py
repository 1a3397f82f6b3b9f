"""The taught methods, run on the present target for the Method tab and the 3D view."""
