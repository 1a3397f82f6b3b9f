"""How freely the tool can move from a posture: Yoshikawa's measure, its ellipsoids, and nearness to a singularity."""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.configuration import Part, configuration_flags
from robokin_gui.kinematics.idealisation import SLIGHT_DEVIATION

NEAR = 0.02  # the smallest singular value of the unit-free Jacobian below which a warning is due
_AT_THE_SINGULARITY = 0.99  # a closeness that the samples along a path can still reach
_ROUNDING = 1e-7


@dataclass(frozen=True)
class Singularity:
    kind: Part
    closeness: float  # 0 where the warning begins, 1 at the singularity

    @property
    def is_reached(self) -> bool:
        return self.closeness > _AT_THE_SINGULARITY


@dataclass(frozen=True, eq=False)
class Ellipsoids:
    """The tool's velocities for all joint rates of norm one, and its forces for all joint torques of norm one.

    They share their axes. There is a semi-axis for each of the k freedoms of the tool's position, in SI units.
    """

    directions: Array  # (3, 3) by rows, right-handed
    velocity: Array  # (k,) longest first
    force: Array  # (k,) their reciprocals, infinite at a singularity


def takes_position_only(chain: Chain) -> bool:
    """Whether the tool's position uses up every freedom of the arm."""
    return chain.pose_dof == chain.position_dof


def manipulability(chain: Chain, q: Array) -> Array:
    """(…,) Yoshikawa's √det(J Jᵀ) over the freedoms that the arm has; zero at a singularity."""
    rows = 3 if takes_position_only(chain) else 6
    values = np.linalg.svd(chain.jacobian(q)[..., :rows, :], compute_uv=False)
    return np.asarray(values[..., : chain.pose_dof].prod(axis=-1))


def rank_cutoff(chain: Chain) -> float:
    """A singular value of the unit-free Jacobian below this is zero. Rounded geometry leaves about its deviation."""
    return _ROUNDING + 4 * min(chain.deviation, SLIGHT_DEVIATION)


def ellipsoids(chain: Chain, J: Array) -> Ellipsoids:
    """Those of the Jacobian J (6, n)."""
    directions, lengths, _ = np.linalg.svd(J[:3])
    directions[:, 2] *= np.linalg.det(directions)
    lengths = lengths[: chain.position_dof]
    is_lost = lengths < rank_cutoff(chain) * typical_speed(chain)
    velocity = np.where(is_lost, 0.0, lengths)
    return Ellipsoids(directions.T, velocity, np.divide(1, velocity, out=np.full(len(lengths), np.inf), where=~is_lost))


def typical_speed(chain: Chain) -> float:
    """About the fastest that the tool moves for a joint rate of 1 rad/s or 1 m/s."""
    return max(chain.size, 1.0) if chain.prismatic.any() else chain.size


def singularity(chain: Chain, q: Array, position_only: bool = False) -> Singularity | None:
    """The singularity that one posture is near, if any."""
    position_only = position_only or takes_position_only(chain)
    rank = chain.position_dof if position_only else chain.pose_dof
    if rank == 0:
        return None
    _, singular_values, motions = np.linalg.svd(chain.scaled_jacobian(q)[: 3 if position_only else 6])
    if singular_values[rank - 1] >= NEAR:
        return None
    body = configuration_flags(chain, position_only)
    measures = np.abs(body.measures(chain.frames(q[None]))[0])
    named = measures.min(initial=np.inf) < 0.3
    moving = np.abs(motions[rank - 1]) > 0.1
    kind = body.parts[measures.argmin()] if named else part_moved(chain, moving, position_only)
    return Singularity(kind, float(1 - singular_values[rank - 1] / NEAR))


def part_moved(chain: Chain, moves: Mask, position_only: bool) -> Part:
    """The singularity at which these joints (n,) can move while the tool stays still."""
    if chain.position_dof == 0 and not position_only:  # a bare wrist
        return "wrist"
    if moves[0]:
        return "shoulder"
    return "wrist" if moves[-1] and len(moves) > 3 and not position_only else "elbow"
