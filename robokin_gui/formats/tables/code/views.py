"""numpy's views: after `a = dh[:, 0]`, a change to either array is a change to both."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from robokin_gui.formats.tables.code.bounds import Budget
from robokin_gui.formats.tables.code.values import Array, Value, integer_of, numbers, rows_of


@dataclass(eq=False)
class _Overlap:
    """Two arrays that share elements, and the positions of each such element, counted row by row."""

    source: Array
    target: Array
    positions: list[tuple[int, int]] | None  # None if they may share nothing


class Views:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._overlaps: dict[Array, list[_Overlap]] = {}  # under the source, and under each of its rows

    def taken(self, array: Array, take: Callable[[Value], Value]) -> Value:
        """`take(array)`, which from now on shares its elements with the array."""
        view = take(array)
        if not (isinstance(view, Array) and array.elementwise and array.has_views) or view in rows_of(array):
            return view
        labels = take(_labelled(array))
        origins = [integer_of(row.items[i]) for row, i in _places(labels)] if isinstance(labels, Array) else []
        pairs = [(origin, position) for position, origin in enumerate(origins) if origin is not None]
        self._add(_Overlap(array, view, pairs))
        self._add(_Overlap(view, array, [(position, origin) for origin, position in pairs]))
        return view

    def perhaps_taken(self, array: Array, view: Value) -> Value:
        """`view`, which may be a copy instead. A change to either array leaves the other in doubt."""
        if isinstance(view, Array):
            self._add(_Overlap(array, view, None))
            self._add(_Overlap(view, array, None))
        return view

    def _add(self, overlap: _Overlap) -> None:
        for part in (overlap.source, *rows_of(overlap.source)):
            self._budget.spend(part.line)
            self._overlaps.setdefault(part, []).append(overlap)

    def shares_elements(self, array: Array) -> bool:
        return array in self._overlaps

    def pass_on(self, changed: Array, line: int) -> None:
        """Repeats a change, or the doubt about one, in every array that shares elements with this one."""
        waiting = [changed]
        reached = {changed}
        while waiting:
            for overlap in self._overlaps.get(waiting.pop(), ()):
                self._budget.spend(line)
                if overlap.target not in reached:
                    _copy_elements(overlap, line)
                    reached |= {overlap.source, overlap.target}
                    waiting.append(overlap.target)


def overwrite(array: Array, new: Array) -> None:
    """Gives an array new elements. Its rows stay the same objects, since they may have names of their own."""
    rows = rows_of(array)
    if rows and array.elementwise and len(rows) == len(rows_of(new)):
        for row, new_row in zip(rows, rows_of(new), strict=True):
            row.items[:] = new_row.items
    else:
        array.items[:] = new.items
    array.doubt = new.doubt


def _copy_elements(overlap: _Overlap, line: int) -> None:
    if overlap.positions is None:
        overlap.target.doubt = line
        return
    sources = _places(overlap.source)
    targets = _places(overlap.target)
    doubt = max(part.doubt for part in (overlap.source, *rows_of(overlap.source)))
    if doubt or any(source >= len(sources) or target >= len(targets) for source, target in overlap.positions):
        overlap.target.doubt = doubt or line
        return
    for source, target in overlap.positions:
        source_row, source_index = sources[source]
        target_row, target_index = targets[target]
        target_row.items[target_index] = source_row.items[source_index]


def _places(array: Array) -> list[tuple[Array, int]]:
    """The row and the index of each element."""
    return [(row, index) for row in rows_of(array) or [array] for index in range(len(row.items))]


def _labelled(array: Array) -> Array:
    """An array of the same shape, whose elements are their own positions."""
    if not rows_of(array):
        return numbers(array.line, range(len(array.items)))
    rows: list[Value] = []
    start = 0
    for row in rows_of(array):
        rows.append(numbers(row.line, range(start, start + len(row.items))))
        start += len(row.items)
    return replace(array, items=rows)
