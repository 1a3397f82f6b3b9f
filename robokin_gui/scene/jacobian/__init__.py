"""The Jacobian on the arm: a column, a velocity or a force at the tool, the lost motions and the ellipsoids."""
