"""Configuration flags: which side an arm's shoulder, elbow and wrist are each on, as in "front · up · no flip".

The three are found from the geometry. Each flag is the sign of a triple product that passes through zero at the
singularity of that name. So a posture keeps its flags for as long as it keeps clear of singularities; with an offset
wrist, very nearly so.
"""

from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.idealisation import SLIGHT_DEVIATION
from robokin_gui.kinematics.transforms import cross

Part = Literal["shoulder", "elbow", "wrist"]

# For a measure that is zero, positive and negative.
_WORDS: dict[Part, tuple[str, str, str]] = {
    "shoulder": ("on axis", "front", "back"),
    "elbow": ("in line", "up", "down"),
    "wrist": ("aligned", "no flip", "flip"),
}
_PARALLEL, _SQUARE = 0.98, 0.2  # cosines
_ZERO = 1e-7  # a triple product below this is at the singularity
# The last three axes are a wrist if they are far from parallel, and pass within these shares of the arm's size.
_WRIST_COSINE = 0.9
_HAND_OFFSET = 0.25
_WRIST_OFFSET = 0.1


class Configuration(NamedTuple):
    """For each part: +1 for front, up and no flip; −1 for their opposites; 0 in between; None if the arm lacks it."""

    shoulder: int | None = None
    elbow: int | None = None
    wrist: int | None = None

    @property
    def name(self) -> str:
        """The flags in words; empty for an arm that has none of the three parts.

        >>> Configuration(1, -1, 0).name, Configuration(elbow=1).name
        ('front · down · aligned', 'elbow up')
        """
        return _name(self)


@cache
def _name(configuration: Configuration) -> str:
    words = [_WORDS[part][side] for part, side in zip(_WORDS, configuration, strict=True) if side is not None]
    is_elbow_alone = len(words) == 1 and configuration.elbow is not None
    return f"elbow {words[0]}" if is_elbow_alone else " · ".join(words)


@dataclass(frozen=True, eq=False)
class ConfigurationFlags:
    parts: tuple[Part, ...]  # those that the arm has
    triples: Array  # (3 · parts, 4 · frames): each part's three vectors, as sums of the frames' columns
    zero: float  # a measure below this is at the singularity

    def measures(self, frames: Array) -> Array:
        """(k, parts) unit-free and signed, for frames (k, m + 2, 4, 4)."""
        vectors = self.triples @ _columns(frames)
        return np.asarray(np.linalg.det(vectors.reshape(len(frames), len(self.parts), 3, 3)))

    def sides(self, frames: Array) -> Indices:
        """(k, parts) +1 for front, up and no flip; −1 for their opposites; 0 in between."""
        measures = self.measures(frames)
        sides = (np.sign(measures) * (np.abs(measures) > self.zero)).astype(np.intp)
        if self.parts[:2] == ("shoulder", "elbow"):
            sides[sides[:, 0] < 0, 1] *= -1  # reaching over its back, the arm bends the other way to raise its elbow
        return sides

    def configuration(self, sides: list[int]) -> Configuration:
        return _configuration(self.parts, tuple(sides))

    def name(self, sides: list[int]) -> str:
        return self.configuration(sides).name


@cache
def _configuration(parts: tuple[Part, ...], sides: tuple[int, ...]) -> Configuration:
    return Configuration(**dict(zip(parts, sides, strict=True)))


def configurations(chain: Chain, q: Array, position_only: bool = False) -> list[Configuration]:
    """The flags of each of the postures (k, n)."""
    flags = configuration_flags(chain, position_only)
    return [flags.configuration(sides) for sides in flags.sides(chain.frames(q)).tolist()]


def shoulder_axis(chain: Chain) -> Array:
    """(3,) at zero, the shoulder's axis in the sense that lowers an arm which reaches to the front."""
    skeleton = _Skeleton(chain.ideal, position_only=False)
    return skeleton.value(skeleton.lowering)


def configuration_ids(chain: Chain, q: Array, position_only: bool = False) -> Indices:
    """(N,) numbers that are equal for those of q (N, n) that share a name such as "front · up · no flip"."""
    sides = configuration_flags(chain, position_only).sides(chain.frames(q))
    return np.asarray((sides + 1) @ 3 ** np.arange(sides.shape[1]))


@per_chain
def configuration_flags(chain: Chain, position_only: bool) -> ConfigurationFlags:
    skeleton = _Skeleton(chain.ideal, position_only)
    found: dict[Part, list[Array] | None] = {
        "shoulder": skeleton.shoulder(),
        "elbow": skeleton.elbow(),
        "wrist": skeleton.wrist(),
    }
    triples = {part: triple for part, triple in found.items() if triple is not None}
    rows = np.array(list(triples.values())).reshape(-1, 4 * (chain.axis_count + 2))
    # Rounded geometry moves a singularity by about its deviation.
    return ConfigurationFlags(tuple(triples), rows, _ZERO + 4 * min(chain.deviation, SLIGHT_DEVIATION))


class _Skeleton:
    """The revolute axes at zero. A vector is a row of weights on the frames' columns, and so moves with the arm."""

    def __init__(self, chain: Chain, position_only: bool) -> None:
        self._size, self._position_only = chain.size, position_only
        self._at_zero = _columns(chain.frames(np.zeros((1, chain.joint_count))))[0]
        rows = np.eye(len(self._at_zero)).reshape(-1, 4, len(self._at_zero))
        revolute = rows[1:-1][~chain.axis_prismatic]
        self._axes: list[Array] = list(revolute[:, 2])
        self._origins: list[Array] = list(revolute[:, 3])
        self._tool: Array = rows[-1, 3]
        # Three axes that meet at the tool have no front or back: they are a wrist alone.
        self._is_bare_wrist = not position_only and chain.position_dof == 0 and chain.axis_count == chain.pose_dof == 3
        self._has_wrist = self._is_bare_wrist or (not position_only and chain.pose_dof == 6)
        self._has_waist = not self._is_bare_wrist and len(self._axes) > 1 and self._cosine(0, 1) < _SQUARE
        front, left, up = chain.upright.T
        # The first axis, pointing up, and the shoulder's, in the sense that lowers an arm which reaches forward.
        self._up = self._along(self._axes[0], [up]) if self._axes else np.zeros(len(self._at_zero))
        self.lowering = -self._up
        if self._has_waist:
            ahead = [self._origins[1] - self._origins[0], self._wrist_centre() - self._origins[0]]
            forward = [*(self.value(vector) / self._size for vector in ahead), front, left]
            self.lowering = self._along(self._axes[1], [cross(self.value(self._up), way) for way in forward])

    def shoulder(self) -> list[Array] | None:
        """Is the wrist in front of the waist's axis?"""
        if not self._has_waist:
            return None
        return [self.lowering, self._up, (self._wrist_centre() - self._origins[0]) * 2 / self._size]

    def elbow(self) -> list[Array] | None:
        """Does the forearm bend downwards from the upper arm?"""
        shoulder = int(self._has_waist)
        for elbow in range(shoulder + 1, min(shoulder + 3, len(self._axes))):
            upper = self._origins[elbow] - self._origins[shoulder]
            fore = self._forearm_tip(elbow) - self._origins[elbow]
            lengths = np.linalg.norm(cross(self.value(np.array([upper, fore])), self.value(self.lowering)), axis=1)
            if self._cosine(shoulder, elbow) > _PARALLEL and lengths.min() > 1e-3 * self._size:
                return [upper / lengths[0], fore / lengths[1], self.lowering]
        return None

    def wrist(self) -> list[Array] | None:
        """Does the hand bend from the forearm in the sense that, at zero, lowers it?"""
        if (
            not self._has_wrist
            or len(self._axes) < 3
            or max(self._cosine(-3, -2), self._cosine(-2, -1)) > _WRIST_COSINE
        ):
            return None
        forearm, bend, hand = self._axes[-3:]
        centre = self._foot(-2, -3)
        to_hand, to_forearm = (self.value(point - centre) for point in (self._foot(-2, -1), self._foot(-3, -2)))
        if (
            np.linalg.norm(to_hand) > _HAND_OFFSET * self._size
            or np.linalg.norm(to_forearm) > _WRIST_OFFSET * self._size
        ):
            return None
        lowering = self._along(bend, [self.value(self.lowering), -self.value(bend)])
        if self._is_bare_wrist:  # it has no arm to go by
            lowering = bend
        return [forearm, self._along(hand, [self.value(forearm)]), lowering]

    def _wrist_centre(self) -> Array:
        return self._tool if self._position_only or len(self._axes) < 4 else self._foot(-1, -2)

    def _forearm_tip(self, elbow: int) -> Array:
        after = len(self._axes) - elbow - 1
        if self._position_only or after == 0:
            return self._tool
        if self._cosine(elbow, elbow + 1) > _PARALLEL:
            return self._origins[elbow + 1]
        return self._foot(elbow + 1, elbow + 2) if after > 1 else self._tool

    def _foot(self, axis: int, other: int) -> Array:
        """The point of one axis that is nearest to another."""
        if self._cosine(axis, other) > _PARALLEL:
            return self._origins[axis]
        own, theirs = self.value(self._axes[axis]), self.value(self._axes[other])
        gap = self.value(self._origins[other] - self._origins[axis])
        cosine = own @ theirs
        return np.asarray(self._origins[axis] + self._axes[axis] * (gap @ (own - cosine * theirs)) / (1 - cosine**2))

    def _cosine(self, first: int, second: int) -> float:
        return float(abs(self.value(self._axes[first]) @ self.value(self._axes[second])))

    def _along(self, axis: Array, clues: list[Array]) -> Array:
        """The axis or its opposite, whichever points along the first of the clues that says anything."""
        agreements = (float(self.value(axis) @ clue) for clue in clues)
        return -axis if next((agreement for agreement in agreements if abs(agreement) > 0.02), 1.0) < 0 else axis

    def value(self, vector: Array) -> Array:
        return np.asarray(vector @ self._at_zero)


def _columns(frames: Array) -> Array:
    """(k, 4 · frames, 3) every frame's x, y, z and origin."""
    return frames[:, :, :3].mT.reshape(len(frames), 4 * frames.shape[1], 3)
