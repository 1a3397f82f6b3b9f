"""From raw solutions to the branches that a user sees."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.configuration import configuration_flags
from robokin_gui.kinematics.ik.numeric.newton import length
from robokin_gui.kinematics.ik.result import Branch, Family
from robokin_gui.kinematics.ik.singular.neighbours import SAME
from robokin_gui.kinematics.ik.turns import any_within_limits, nearest_variant, variants
from robokin_gui.kinematics.transforms import TURN


def make_branches(
    chain: Chain, solutions: Array, near: Array, position_only: bool = False, families: Sequence[Family | None] = ()
) -> tuple[Branch, ...]:
    """Solutions (k, n) without repeats, each as its best whole-turn variant, labelled, nearest to `near` first."""
    q, source = arranged(chain, solutions, near)
    q.flags.writeable = False
    labels, turns = _labels(chain, q, position_only), variants(chain, q)
    return tuple(
        Branch(row, within, label, len(within) > 0, families[index] if families else None)
        for row, within, label, index in zip(q, turns, labels, source, strict=True)
    )


def arranged(chain: Chain, solutions: Array, near: Array) -> tuple[Array, Indices]:
    """The best variant of each posture among the solutions, nearest first, and the solution that each came from."""
    q = nearest_variant(chain, solutions, near)
    distance = chain.distance(q, near)
    if chain.excess(near).any():
        # The posture that is `near` itself comes first, even if it takes a whole turn to be within limits.
        itself = chain.distance(chain.difference(q, near), np.zeros(1)) < SAME
        unturned = itself & ~any_within_limits(chain, q)
        q[unturned], distance[itself] = near + chain.difference(q[unturned], near), 0
    order = np.argsort(distance, kind="stable")
    q = q[order]
    values = q @ chain.coupling.T
    change = values[:, None] - values
    same = length(np.where(chain.axis_prismatic, change / chain.size, change - TURN * np.rint(change / TURN))) < SAME
    if np.count_nonzero(same) > len(q):
        # Geared joints can give one posture by values that are not whole turns apart. Prefer those within limits.
        kept = np.unique(np.argmax(same * (1 + any_within_limits(chain, q)), axis=1))
        q, order = q[kept], order[kept]
    return q, order


def _labels(chain: Chain, q: Array, position_only: bool) -> list[str]:
    body = configuration_flags(chain, position_only)
    names = [body.name(sides) for sides in body.sides(chain.frames(q)).tolist()]
    if all(names) and len(set(names)) == len(names):
        return names
    # Those that share a name are numbered by a smooth function of the posture, so that a drag seldom swaps them.
    values = q @ chain.coupling.T / np.where(chain.axis_prismatic, 4 * chain.size, 1.0)
    labels, seen = list(names), Counter[str]()
    for index in np.argsort(-np.cos(values - 1) @ 0.6 ** np.arange(chain.axis_count)):
        name = names[index]
        seen[name] += 1
        if not name or names.count(name) > 1:
            labels[index] = f"{name} · {seen[name]}" if name else f"branch {seen[name]}"
    return labels
