"""Going to a singularity."""

from functools import partial

from robokin_gui.errors import RobokinError
from robokin_gui.formulas.jacobian.records import Factor
from robokin_gui.kinematics.jacobian.block import square_block
from robokin_gui.kinematics.jacobian.zeros import nearest_zero, polished_zero
from robokin_gui.session.commands import set_joints
from robokin_gui.session.state import State

_LARGEST_POLISH = 0.05  # radians


def go_to_zero(state: State, factor: Factor | None, locked_joint: int | None = None) -> State:
    """Pose the arm where a factor of the determinant is zero, or with None, where the determinant is.

    It is the nearest such posture within the limits, or the nearest of all if none is within them.
    """
    chain = state.robot.chain
    block = square_block(state.robot, state.position_only, locked_joint)
    determinant = partial(block.determinant, chain)
    if factor is None:
        q = nearest_zero(chain, determinant, block.joints, state.q)
    else:
        q = nearest_zero(chain, factor.at, factor.joints, state.q)
    if q is None:
        raise RobokinError("no posture was found that makes it zero")
    if factor is not None and chain.deviation:
        # The factor is the ideal arm's. The arm as it was described is singular a hair away.
        polished = polished_zero(chain, determinant, factor.joints, q)
        if polished is not None and chain.distance(polished, q) < _LARGEST_POLISH:
            q = polished
    if state.clamp and chain.excess(q).any():
        raise RobokinError("it is zero only outside the joint limits, and the arm is clamped to them")
    return set_joints(state, q)
