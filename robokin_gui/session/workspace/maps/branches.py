"""Maps of the IK branches that reach each point with the tool's present orientation."""

import sys

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.manipulability import takes_position_only
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.workspace.fixed_orientation import (
    BranchCount,
    Manipulability,
    branch_name,
    greatest_manipulability,
    orientation_confines_position,
)
from robokin_gui.kinematics.workspace.measures import Measure
from robokin_gui.kinematics.workspace.orientations import OrientationSet
from robokin_gui.session.workspace.maps.kind import Band, Conditions, MapKind

_ALMOST_ZERO = sys.float_info.min
_COUNT_TONES = {1: 0.0, 2: 0.25, 4: 0.55, 8: 0.88, 16: 1.0}  # places along the colour ramp, the same on every map


class BranchCountMap(MapKind):
    name = "Branches at this orientation"
    tip = "Where the tool can keep its present orientation, and in how many ways"
    title = "Branches"
    quantity = "branches"
    counts_branches = True

    def measure(self, conditions: Conditions) -> Measure:
        return BranchCount(conditions.chain, conditions.limits, conditions.rotation, conditions.q, conditions.flags)

    def bands(self, conditions: Conditions, values: Array) -> tuple[Band, ...]:
        counts = np.unique(values[values > 0]).astype(int).tolist()
        tones = np.interp(counts, list(_COUNT_TONES), list(_COUNT_TONES.values())).tolist()
        bands = [Band(_count_text(conditions, n), n, n, (tone, tone)) for n, tone in zip(counts, tones, strict=True)]
        bands.reverse()
        return *bands, *_band_of_none(conditions, values)

    def explanation(self, conditions: Conditions, robot: Robot) -> list[str]:
        return ["How many branches reach each point.", *_what_counts(conditions, robot)]


class ManipulabilityMap(MapKind):
    name = "Manipulability"
    tip = "How freely the tool can move at each point; zero at a singularity"
    title = "Manipulability"
    quantity = "manipulability"
    counts_branches = True

    def measure(self, conditions: Conditions) -> Measure:
        return Manipulability(conditions.chain, conditions.limits, conditions.rotation, conditions.q, conditions.flags)

    def bands(self, conditions: Conditions, values: Array) -> tuple[Band, ...]:
        """The ramp ends at the most that the arm has anywhere, so that its maps can be compared."""
        greatest = max(greatest_manipulability(conditions.chain), float(np.nanmax(values, initial=0)))
        text = f"0 to {greatest:.3g}{_manipulability_unit(conditions.chain)}"
        bands = [Band(text, _ALMOST_ZERO, greatest, (0.0, 1.0))] if (values > 0).any() else []
        return *bands, *_band_of_none(conditions, values)

    def explanation(self, conditions: Conditions, robot: Robot) -> list[str]:
        definition = "The greatest √det(J Jᵀ), in metres and radians, among the branches that reach each point."
        scale = "The scale ends at the most that this arm has in any posture."
        return [definition, scale, *_what_counts(conditions, robot)]

    def value_text(self, value: float, is_preview: bool) -> str | None:
        return f"Manipulability {value:.3g}" if value else None


def _manipulability_unit(chain: Chain) -> str:
    """A power of the metre; nothing where the terms of det(J Jᵀ) have different units, as they do with five joints."""
    has_whole_rows = takes_position_only(chain) or chain.pose_dof == 6 or OrientationSet.of(chain).kind == "heading"
    has_alike_columns = not chain.prismatic.any() or chain.joint_count == chain.pose_dof
    if not (has_whole_rows and has_alike_columns):
        return ""
    return {1: " m", 2: " m²", 3: " m³"}.get(chain.position_dof - int(chain.prismatic.sum()), "")


def _count_text(conditions: Conditions, count: int) -> str:
    if conditions.flags:
        name = branch_name(conditions.chain, conditions.flags)
        return name if count == 1 else f"{count} × {name}"
    return "1 branch" if count == 1 else f"{count} branches"


def _band_of_none(conditions: Conditions, values: Array) -> list[Band]:
    """The band of the reachable points at which no branch counts, if there are any."""
    if not (values == 0).any():
        return []
    if conditions.flags:
        text = "Not on this branch"
    elif conditions.rotation is None:
        text = "No branch"
    else:
        text = "Not in this orientation"
    return [Band(text, 0, 0, "grey", in_cloud=False)]


def _what_counts(conditions: Conditions, robot: Robot) -> list[str]:
    sentences = []
    if conditions.rotation is not None:
        sentences.append("The tool keeps its present orientation.")
    if conditions.flags:
        sentences.append(f"Only “{branch_name(conditions.chain, conditions.flags)}” counts.")
    names = [robot.joint_names[joint] for joint in conditions.locked]
    if len(names) == 1:
        sentences.append(f"{names[0]} is locked where it is.")
    elif names:
        sentences.append(f"{', '.join(names[:-1])} and {names[-1]} are locked where they are.")
    if orientation_confines_position(conditions.chain):
        sentences.append("This arm can take most orientations only on a surface, which a slice must lie in.")
    return sentences
