"""Files written for other programs: animations, point clouds, tables, LaTeX and an arm's whole derivation."""
