"""What the window and the exported tables say of moves, their faults, and branches among obstacles."""

import numpy as np

from robokin_gui.kinematics.motion.choice import Hindrance
from robokin_gui.kinematics.motion.moves import Alternative
from robokin_gui.kinematics.motion.plan import ScheduledMove
from robokin_gui.kinematics.motion.timeline import Cause, FaultInterval

HINDRANCES = {Hindrance.COLLISION: "collides", Hindrance.BLOCKED_PATH: "path blocked"}
CAUSES = {
    Cause.UNREACHABLE: "out of the workspace",
    Cause.LIMIT: "limit",
    Cause.SINGULARITY: "singularity",
    Cause.BRANCH_LOST: "branch lost",
    Cause.COLLISION: "collision",
}

_FAULTS = {
    Cause.UNREACHABLE: "the line leaves the workspace",
    Cause.BRANCH_LOST: "the branch is lost; only others reach the line",
    Cause.COLLISION: "the arm hits an obstacle",
}


def describe_fault(fault: FaultInterval) -> str:
    """A clause, such as "J2 is past its upper limit"."""
    if fault.cause is Cause.LIMIT and fault.upper:
        return f"{fault.joint_name} is past its upper limit"
    if fault.cause is Cause.LIMIT:
        return f"{fault.joint_name} is past its lower limit"
    if fault.singularity and fault.singularity.is_reached:
        return f"the arm meets its {fault.singularity.kind} singularity"
    if fault.singularity:
        return f"the arm passes near its {fault.singularity.kind} singularity"
    return _FAULTS[fault.cause]


def move_name(move: ScheduledMove) -> str:
    if move.from_waypoint == move.to_waypoint:
        return f"change of branch at {move.to_waypoint + 1}"
    return f"{move.from_waypoint + 1} to {move.to_waypoint + 1}"


def alternative_name(alternative: Alternative, joint_names: tuple[str, ...]) -> str:
    """The branch's label, with any whole turns: "elbow up (J1 −1 turn)"."""
    turned = []
    for joint in np.flatnonzero(alternative.turns):
        count = f"{alternative.turns[joint]:+.0f}".replace("-", "−")
        noun = "turn" if abs(alternative.turns[joint]) == 1 else "turns"
        turned.append(f"{joint_names[joint]} {count} {noun}")
    return f"{alternative.branch.label} ({', '.join(turned)})" if turned else alternative.branch.label
