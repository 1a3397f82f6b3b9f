"""The reachable workspace: where the tool can go in at least one orientation."""

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.workspace.measures import Measure, Reach
from robokin_gui.session.workspace.maps.kind import Band, Conditions, MapKind

_WITHIN = Band("Reachable within limits", 1, 1, "blue")
_PAST = Band("Only past the limits", 0, 0, "red")


class ReachableMap(MapKind):
    name = "Reachable"
    tip = "Where the tool can go at all"
    title = "Workspace"
    quantity = "within_limits"
    has_envelope = True

    def measure(self, conditions: Conditions) -> Measure:
        return Reach(conditions.chain, conditions.limits)

    def bands(self, conditions: Conditions, values: Array) -> tuple[Band, ...]:
        return (_WITHIN,) if conditions.limits else (_WITHIN, _PAST)

    def explanation(self, conditions: Conditions, robot: Robot) -> list[str]:
        sentences = ["Blue is where the tool can go, in at least one orientation."]
        if not conditions.limits:
            sentences.append("Red is what the joint limits take away.")
        return sentences
