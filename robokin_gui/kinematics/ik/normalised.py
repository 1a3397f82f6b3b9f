"""The arm scaled to a size of one, so that one set of thresholds serves a micro-arm and a crane."""

from dataclasses import dataclass, replace

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.transforms import IDENTITY, invert

_FARTHEST = 1e12  # in arm sizes; a target is drawn in to here, so that its powers do not overflow


@dataclass(frozen=True, eq=False)
class NormalisedArm:
    """The arm with its first axis at the origin and a size of one."""

    chain: Chain
    size: float
    joint_units: Array  # (n,) a true joint value is this times the normalised arm's
    from_base: Array  # (4, 4)

    def target(self, target: Array) -> Array:
        """Poses (…, 4, 4) or positions (…, 3) in the true base frame, as the normalised arm's."""
        if is_position(target):
            return self._scaled(target @ self.from_base[:3, :3].T + self.from_base[:3, 3])
        moved = self.from_base @ target
        moved[..., :3, 3] = self._scaled(moved[..., :3, 3])
        return moved

    def _scaled(self, positions: Array) -> Array:
        if np.abs(positions).max(initial=0) < _FARTHEST * self.size:
            return positions / self.size
        return np.asarray(positions / np.maximum(np.abs(positions).max(axis=-1, keepdims=True) / _FARTHEST, self.size))


def is_position(target: Array) -> bool:
    return bool(target.shape[-1] == 3)


def error_rows(target: Array) -> int:
    """How many of the tool's coordinates a target fixes."""
    return 3 if is_position(target) else 6


def position_of(target: Array) -> Array:
    return target if is_position(target) else target[..., :3, 3]


@per_chain
def normalised_arm(chain: Chain, length_scale: float) -> NormalisedArm:
    """The arm in units of `length_scale` times its size."""
    size, links = length_scale * chain.size, chain.links.copy()
    links[0] = IDENTITY
    links[:, :3, 3] /= size
    joint_units = np.where(chain.prismatic, size, 1.0)
    coupling = chain.coupling * joint_units / np.where(chain.axis_prismatic, size, 1.0)[:, None]
    scaled = replace(chain, links=links, coupling=coupling, limits=chain.limits / joint_units[:, None])
    return NormalisedArm(scaled, size, joint_units, invert(chain.links[0]))


def length_scale_for(chain: Chain, targets: Array) -> Array:
    """(…,) one, unless a prismatic joint may go so far that the target's distance is the better unit of length."""
    positions = position_of(targets)
    if not chain.axis_prismatic.any():
        return np.ones(positions.shape[:-1])
    distance = np.abs(positions - chain.links[0, :3, 3]).max(axis=-1).clip(chain.size, 1e6 * chain.size) / chain.size
    # In powers of four, so that few scaled arms need preparing.
    return np.asarray(4 ** np.where(distance < 8, 0, np.floor(np.log2(distance) / 2)))


def reach_of(chain: Chain) -> float:
    """A distance from the origin that the tool of a normalised arm cannot exceed."""
    return np.inf if chain.axis_prismatic.any() else float(np.linalg.norm(chain.links[:, :3, 3], axis=1).sum()) + 1e-6


def plain_chain(links: Array, prismatic: Mask) -> Chain:
    """A chain with one unlimited joint for each axis."""
    count = len(prismatic)
    return Chain(links, prismatic, np.eye(count), np.arange(count), np.tile([-np.inf, np.inf], (count, 1)))


def scattered(chain: Chain, count: int, stroke: float = 1.0) -> Array:
    """(count, n) joint values of a normalised arm that are in no way special, and the same on every call."""
    lower, upper = np.clip(chain.span.T, -4 * np.pi, 4 * np.pi)
    # A geared joint may need more than a turn to pass through all its postures.
    middle = np.where(chain.periodic | chain.prismatic, 0.0, (lower + upper) / 2)
    reach = np.where(chain.prismatic, stroke, np.where(chain.periodic, np.pi, np.maximum((upper - lower) / 2, np.pi)))
    return np.asarray(middle + reach * np.random.default_rng(1).uniform(-1, 1, (count, chain.joint_count)))
