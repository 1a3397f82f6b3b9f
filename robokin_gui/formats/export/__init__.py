"""Files written for other programs: animations, point clouds, tables and LaTeX."""
