"""Every solution of the inverse problem, for any serial arm. docs/solver.md follows one target through it.

The arm is first scaled to a size of one. Redundant joints are locked, which leaves as many unknowns as equations. If
enough axes meet or are parallel, the joints decouple and have a closed form. Otherwise five of them are eliminated,
which leaves an eigenproblem. Either way the roots are checked and polished on the true arm.

At a singularity two roots meet in a fold, or an angle is left free and the solutions form a continuum. Both are worked
out directly. Anything rarer goes to a numerical search from many starts. If a tolerance is given, near misses become
best fits. If nothing reaches the target, a constrained minimisation finds the closest approach.
"""

from robokin_gui.kinematics.ik.batch import solve_batch
from robokin_gui.kinematics.ik.single import Redundancy, least_turned_posture, polished, solve

__all__ = ["Redundancy", "least_turned_posture", "polished", "solve", "solve_batch"]
