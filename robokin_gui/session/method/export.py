"""The present arm, posture and target as the example of an exported derivation."""

from robokin_gui.formats.export.derivation.request import Request
from robokin_gui.kinematics.method import why_not
from robokin_gui.session.method.closed_form import needs_orientation
from robokin_gui.session.method.target import worked_problem
from robokin_gui.session.state import State


def export_request(state: State) -> Request:
    """Its target is the one that the Method tab works, so the two show the same numbers."""
    method = "numerical" if why_not("algebraic", state.robot) else "algebraic"
    _, pose = worked_problem(state, method)
    is_position = state.takes_position and not needs_orientation(state)
    return Request(state.robot, state.q, pose[:3, 3] if is_position else pose)
