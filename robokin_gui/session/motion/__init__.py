"""The Motion tab's logic: waypoints, obstacles, the choice of a branch among them, and the words for all three."""
