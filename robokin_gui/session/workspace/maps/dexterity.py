"""The share of orientations that the tool can take at each point, and the dextrous workspace, where that is all."""

import math

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.workspace.measures import Dexterity, Measure
from robokin_gui.kinematics.workspace.orientations import OrientationSet
from robokin_gui.session.workspace.maps.kind import Band, Conditions, MapKind

_YELLOW = (1.0, 1.0)
_ALMOST_ONE = math.nextafter(1, 0)


class DexterityMap(MapKind):
    name = "Share of orientations"
    tip = "How many of all orientations the tool can take at each point"
    title = "Orientations reached"
    quantity = "dexterity"
    speck_label = "dextrous only here"

    def measure(self, conditions: Conditions) -> Measure:
        return Dexterity(conditions.chain, conditions.limits)

    def bands(self, conditions: Conditions, values: Array) -> tuple[Band, ...]:
        return Band("100 %: dextrous", 1, 1, _YELLOW), Band("0 to 99 %", 0, _ALMOST_ONE, (0.0, 0.8))

    def explanation(self, conditions: Conditions, robot: Robot) -> list[str]:
        return ["Where the tool can go, and in what share of all orientations.", *_what_counts(conditions.chain)]

    def value_text(self, value: float, is_preview: bool) -> str:
        if is_preview:
            return f"Roughly {100 * value:.0f} % of orientations"
        if value == 1:
            return "Dextrous: every orientation"
        return f"{min(100 * value, 99):.0f} % of orientations"


class DextrousMap(DexterityMap):
    """The same values in two colours."""

    name = "Dextrous"
    tip = "Where the tool can take every orientation"
    title = "Dextrous"

    def bands(self, conditions: Conditions, values: Array) -> tuple[Band, ...]:
        return Band("Dextrous", 1, 1, _YELLOW), Band("Reachable, not dextrous", 0, _ALMOST_ONE, "blue")

    def explanation(self, conditions: Conditions, robot: Robot) -> list[str]:
        return ["Where the tool can go in every orientation.", *_what_counts(conditions.chain)]

    def finding(self, values: Array) -> str | None:
        return None if (values == 1).any() else "No point here is dextrous."


def _what_counts(chain: Chain) -> list[str]:
    """Sentences on which orientations count for an arm that cannot take all rotations."""
    if chain.axis_prismatic.all():
        return ["This arm cannot rotate its tool, so the share is zero."]
    sentences = []
    kind = OrientationSet.of(chain).kind
    if kind == "heading" and chain.plane is not None:
        sentences.append("These are the rotations in the arm's plane.")
    elif kind == "heading":
        sentences.append("These are the rotations about the arm's parallel axes.")
    elif kind == "pointing":
        sentences.append(
            "This arm has too few joints for every rotation, so only the direction of its last link counts."
        )
    elif kind == "pitch":
        sentences.append(
            "This arm has too few joints for every rotation, so only the pitch of its last link is counted, "
            "in the plane through the first axis and the point."
        )
    if chain.pose_dof == chain.position_dof:
        sentences.append("The position uses up every joint, so the share is zero almost everywhere.")
    return sentences
