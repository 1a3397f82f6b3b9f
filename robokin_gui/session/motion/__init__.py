"""Waypoints, obstacles, and the choice of a branch among them."""
