"""Files written for other programs: pictures, point clouds, tables and LaTeX."""
