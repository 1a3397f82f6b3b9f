"""Finds each label a free place on screen, near where it is wanted and near where it last was.

Rectangles are plain (left, top, right, bottom) tuples: for a few dozen of them, Python is quicker than numpy.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field

Rectangle = tuple[float, float, float, float]
Point = tuple[float, float]

# In pixels
_GAP = 1.0  # between neighbours
_SLIDE = 10.0  # a label moves this far in a frame to give way; anything more is a jump
_JUMP_GAP = 4.0  # a jump back needs this much room, so that the next small move does not undo it
_JUMP_GAIN = 12.0  # and must bring the label this much nearer to its point
_NEARBY = 60.0  # where a place is looked for first


@dataclass
class LabelMemory:
    """Where each label of the last frame was wanted, and where it stood."""

    places: dict[Hashable, tuple[Point, Point]] = field(default_factory=dict)


class LabelLayout:
    """One frame's labels. Each is placed clear of all that was reserved or placed before it."""

    def __init__(self, bounds: Rectangle, memory: LabelMemory, is_hurried: bool = False) -> None:
        """In a hurry a label only goes along with its point, and a new one appears only if its own place is free."""
        self._is_hurried = is_hurried
        self._bounds = bounds
        self._taken: list[Rectangle] = []
        self._last_places = memory.places
        self._memory = memory
        memory.places = {}

    def reserve(self, rectangle: Rectangle) -> None:
        self._taken.append(rectangle)

    def place(self, key: Hashable, wanted: Point, width: float, height: float) -> Point | None:
        """The top left corner for the label that `key` names from frame to frame; None if the view is full."""
        left, top, right, bottom = self._bounds
        allowed = (left, top, max(right - width, left), max(bottom - height, top))
        home = _clamped(wanted, allowed)
        last = _clamped(self._carried_along(key, home), allowed)

        def nearest_free(centre: Point, reach: float, gap: float) -> Point | None:
            window = (*_clamped(_moved(centre, -reach), allowed), *_clamped(_moved(centre, reach), allowed))
            return _nearest_free(home, window, self._blocked(window, width, height, gap))

        corner: Point | None
        if self._is_hurried and key in self._last_places:
            corner = last
        elif self._is_hurried:
            corner = None if self._blocked((*home, *home), width, height, _GAP) else home
        elif (corner := nearest_free(last, _SLIDE, _GAP)) is None:
            corner = nearest_free(home, _NEARBY, _GAP) or nearest_free(home, math.inf, _GAP)
        elif (reach := math.dist(corner, home) - _JUMP_GAIN) > 0:
            nearer = nearest_free(home, reach, _JUMP_GAP)
            if nearer and math.dist(nearer, home) < reach:
                corner = nearest_free(nearer, _JUMP_GAP, _GAP)
        if corner:
            x, y = corner
            self._memory.places[key] = (home, corner)
            self._taken.append((x, y, x + width, y + height))
        return corner

    def _carried_along(self, key: Hashable, home: Point) -> Point:
        """Where the label would be if it had moved with its point. After a leap it starts afresh."""
        last_home, last_corner = self._last_places.get(key, (home, home))
        if math.dist(home, last_home) > _NEARBY:
            return home
        return last_corner[0] + (home[0] - last_home[0]), last_corner[1] + (home[1] - last_home[1])

    def _blocked(self, window: Rectangle, width: float, height: float, gap: float) -> list[Rectangle]:
        """The areas that reach into `window` in which the corner of a label of this size must not lie."""
        least_right = window[0] - gap
        least_bottom = window[1] - gap
        most_left = window[2] + width + gap
        most_top = window[3] + height + gap
        return [
            (left - width - gap, top - height - gap, right + gap, bottom + gap)
            for left, top, right, bottom in self._taken
            if left < most_left and right > least_right and top < most_top and bottom > least_bottom
        ]


def _nearest_free(home: Point, window: Rectangle, blocked: list[Rectangle]) -> Point | None:
    """The point of `window` nearest to `home` that is inside none of `blocked`.

    Each of its coordinates is that of `home`, of an edge of the window, or of an edge of a blocked area.
    """
    start_x, start_y = _clamped(home, window)
    if not blocked:
        return start_x, start_y
    columns = {start_x, *(x for area in blocked for x in area[::2] if window[0] <= x <= window[2])}
    rows = {start_y, *(y for area in blocked for y in area[1::2] if window[1] <= y <= window[3])}
    nearest_rows = sorted(rows, key=lambda y: abs(y - home[1]))
    best = None
    least = math.inf
    for x in sorted(columns, key=lambda x: abs(x - home[0])):
        if abs(x - home[0]) >= least:
            break
        spans = [(top, bottom) for left, top, right, bottom in blocked if left < x < right]
        for y in nearest_rows:
            distance = math.dist((x, y), home)
            if distance >= least:
                break
            if not any(top < y < bottom for top, bottom in spans):
                best = (x, y)
                least = distance
    return best


def _clamped(point: Point, within: Rectangle) -> Point:
    return min(max(point[0], within[0]), within[2]), min(max(point[1], within[1]), within[3])


def _moved(point: Point, step: float) -> Point:
    return point[0] + step, point[1] + step
