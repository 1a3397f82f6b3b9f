"""From raw solutions to the branches that a user sees: each as its best whole-turn variant, named and sorted."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.configuration import Configuration, configurations
from robokin_gui.kinematics.ik.numeric.newton import length, pose_error
from robokin_gui.kinematics.ik.result import NO_ERROR, Branch, Family, Tolerance
from robokin_gui.kinematics.ik.tolerances import SAME
from robokin_gui.kinematics.ik.turns import any_within_limits, nearest_variant, variants
from robokin_gui.kinematics.transforms import TURN


def make_branches(
    chain: Chain,
    solutions: Array,
    near: Array,
    position_only: bool = False,
    families: Sequence[Family | None] = (),
    *,
    inexact_for: Array | None = None,
    legal_first: bool = False,
) -> tuple[Branch, ...]:
    """The branches of solutions (k, n), nearest to `near` first.

    Args:
        families: The family of each solution, if any has one.
        inexact_for: The target, if the solutions may miss it, so that each branch can say by how much.
        legal_first: Whether the nearest branch within limits goes before all others.
    """
    q, source = arranged(chain, solutions, near)
    q.flags.writeable = False
    flags = configurations(chain, q, position_only)
    labels = _labels(chain, q, flags)
    errors = [NO_ERROR] * len(q) if inexact_for is None else _errors(chain, q, inexact_for)
    branches = [
        Branch(q[row], turns, labels[row], len(turns) > 0, families[index] if families else None, error, flags[row])
        for row, (turns, index, error) in enumerate(zip(variants(chain, q), source, errors, strict=True))
    ]
    if legal_first and (legal := [branch for branch in branches if branch.within_limits]):
        first = min(legal, key=lambda branch: float(chain.distance(branch.q, near)))
        branches.sort(key=lambda branch: branch is not first)
    return tuple(branches)


def arranged(chain: Chain, solutions: Array, near: Array) -> tuple[Array, Indices]:
    """The best variant of each posture among the solutions, nearest first, and the solution that each came from."""
    q = nearest_variant(chain, solutions, near)
    distance = chain.distance(q, near)
    if chain.excess(near).any():
        # The posture that is `near` itself comes first, even if it takes a whole turn to be within limits.
        itself = chain.distance(chain.difference(q, near), np.zeros(1)) < SAME
        unturned = itself & ~any_within_limits(chain, q)
        q[unturned] = near + chain.difference(q[unturned], near)
        distance[itself] = 0
    order = np.argsort(distance, kind="stable")
    q = q[order]
    values = q @ chain.coupling.T
    change = values[:, None] - values
    same = length(np.where(chain.axis_prismatic, change / chain.size, change - TURN * np.rint(change / TURN))) < SAME
    if np.count_nonzero(same) > len(q):
        # Geared joints can give one posture by values that are not whole turns apart. Prefer those within limits.
        kept = np.unique(np.argmax(same * (1 + any_within_limits(chain, q)), axis=1))
        return q[kept], order[kept]
    return q, order


def _errors(chain: Chain, q: Array, target: Array) -> list[Tolerance]:
    error = pose_error(chain.frames(q)[:, -1], target)
    return list(map(Tolerance, length(error[:, :3]).tolist(), length(error[:, 3:]).tolist()))


def _labels(chain: Chain, q: Array, flags: list[Configuration]) -> list[str]:
    labels = [configuration.name for configuration in flags]
    if all(labels) and len(set(flags)) == len(flags):
        return labels
    # Namesakes are numbered by a smooth function of the posture, so that a drag seldom swaps them. It weighs
    # earlier joints more, and is not symmetric, so that mirrored postures differ.
    values = q @ chain.coupling.T / np.where(chain.axis_prismatic, 4 * chain.size, 1.0)
    namesakes = Counter(flags)
    seen = Counter[Configuration]()
    for index in np.argsort(-np.cos(values - 1) @ 0.6 ** np.arange(chain.axis_count)):
        configuration = flags[index]
        seen[configuration] += 1
        if not labels[index]:
            labels[index] = f"branch {seen[configuration]}"
        elif namesakes[configuration] > 1:
            labels[index] += f" · {seen[configuration]}"
    return labels
