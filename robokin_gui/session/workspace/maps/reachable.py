"""The reachable workspace: where the tool can go in at least one orientation."""

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.workspace.measures import Measure, Reach
from robokin_gui.session.workspace.maps.kind import Band, Conditions, MapKind

_GREEN = (0.72, 0.72)


class ReachableMap(MapKind):
    name = "Reachable"
    tip = "Where the tool can go at all"
    title = "Reachable"
    quantity = "within_limits"
    prefers_slice = False

    def measure(self, conditions: Conditions) -> Measure:
        return Reach(conditions.chain, conditions.limits)

    def bands(self, conditions: Conditions, values: Array) -> tuple[Band, ...]:
        if conditions.limits:
            return (Band("Reachable within limits", 1, 1, "blue"),)
        return Band("Reachable within limits", 1, 1, _GREEN), Band("Only past the limits", 0, 0, "blue")

    def explanation(self, conditions: Conditions, robot: Robot) -> list[str]:
        return ["Where the tool can go, in at least one orientation."]
