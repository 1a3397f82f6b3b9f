"""The pipe climber and its pipework in the 3D view."""
