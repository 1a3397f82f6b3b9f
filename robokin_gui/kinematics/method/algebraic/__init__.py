"""The algebraic solutions: equate the forward kinematics with the target, and isolate one joint at a time.

There is a module for each kind of arm: `planar`, `elbow` and the five-joint `climber`. The equations that recur are
solved once, in `subproblems`.
"""

from collections.abc import Callable

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.method.algebraic import climber, elbow, planar
from robokin_gui.kinematics.method.planar_steps import planar_arm
from robokin_gui.kinematics.method.textbook_arm import Misfit, TextbookArm
from robokin_gui.kinematics.method.worksheet import Worksheet

Derivation = Callable[[Worksheet], Worksheet]


def work(chain: Chain, target: Array, near: Array) -> Worksheet:
    """Solve a planar arm, an elbow arm or a climber. The arguments and errors are those of `Method.run`.

    >>> from robokin_gui import Robot
    >>> chain = Robot.from_dh(a=[0, 0.4, 0.3], d=[0, 0, 0], alpha=[np.pi / 2, 0, 0]).chain
    >>> np.degrees(work(chain, np.array([0.3, 0.2, 0.25]), np.zeros(3)).solutions).round(1).tolist()
    [[33.7, -6.9, 103.9], [33.7, 76.3, -103.9], [-146.3, 103.7, 103.9], [-146.3, -173.1, -103.9]]
    """
    arm, derive = recognise(chain)
    return derive(Worksheet(arm, target, near))


def recognise(chain: Chain) -> tuple[TextbookArm, Derivation]:
    """The arm in its textbook form, and the derivation for its kind. Raises `Misfit` if it is of no such kind."""
    count = chain.joint_count
    if count == 5:
        return climber.recognise(chain), climber.derive
    if count not in (2, 3):
        raise Misfit(
            f"it is for planar arms of 2 or 3 joints, elbow arms of 3 and climbers of 5, and this arm has {count}"
        )
    # An arm that is neither planar nor an elbow arm is told how it differs from the nearer of the two.
    cos_first_twist = chain.links[1, 2, 2]
    if count == 2 or abs(cos_first_twist) > np.cos(np.pi / 4):
        return planar_arm(chain), planar.derive
    return elbow.recognise(chain), elbow.derive
