"""The arm and the target for which the Method tab works a method."""

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.method import model_for
from robokin_gui.kinematics.method.verification import is_exact
from robokin_gui.session.state import State
from robokin_gui.session.target.freedoms import Freedoms


def worked_problem(state: State, method: str) -> tuple[Chain, Array]:
    """The formulas need exact geometry and a pose (4, 4) that it can take.

    So an arm with rounded angles is replaced by its ideal, and a target that only fits by the pose of that fit.
    """
    chain = state.robot.chain
    model = model_for(method, state.robot).chain
    solution = state.solution
    if not solution.rows:
        return model, state.target
    branch = (solution.active or solution.rows[0]).branch
    reaches_target = model is chain and not solution.stand_in and is_exact(chain, branch)
    # A desk arm that has its back to the target is in another pose than the one that stands for the target.
    is_own_pose = state.freedoms is not Freedoms.PITCH
    return model, state.target if reaches_target and is_own_pose else model.frames(branch.q)[-1]
