"""Keeps a look's shaped links on an arm whose DH table is edited.

A look names places on the axes. Left as they were, they would draw a forearm out to where the wrist used to be.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from robokin_gui.kinematics.look import LinkLook, Look


def with_new_offset(look: Look, axis: int, old: float, new: float) -> Look:
    """The look after the d of an axis has changed: the places along d stretch with it, and turn over with its sign."""
    if not look.links or old == new:
        return look

    def moved(place: float) -> float:
        if old == 0:
            return place
        share = min(max(place / old, 0), 1)
        overhang = place - share * old
        return share * new + (-overhang if old * new < 0 else overhang)

    links = [look.link(index) for index in range(max(len(look.links), axis + 1))]
    link = links[axis]
    if link.start is not None:
        link = replace(link, start=moved(link.start) if old else link.start + new)
    if link.housing is not None:
        lowest, highest = sorted(map(moved, link.housing))
        shortest = min(link.housing[1] - link.housing[0], link.housing_radius or math.inf)
        padding = max(shortest - (highest - lowest), 0) / 2
        link = replace(link, housing=(lowest - padding, highest + padding))
    links[axis] = link
    if axis > 0:
        links[axis - 1] = replace(links[axis - 1], end=moved(links[axis - 1].end))
    return replace(look, links=tuple(links))


def with_rows_in_order(look: Look, rows: Sequence[int | None], axis_count: int) -> Look:
    """Each link's look stays with its row, of which there were `axis_count`. None is a new row, with a plain tube.

    A link that now leads to another axis than before runs along the table's d and a.
    """
    if not look.links:
        return look
    links = []
    for row, following in pairwise([*rows, axis_count]):
        if row is None:
            links.append(LinkLook())
        elif following == row + 1:
            links.append(look.link(row))
        else:
            links.append(replace(look.link(row), start=None, end=0.0))
    return replace(look, links=tuple(links))
