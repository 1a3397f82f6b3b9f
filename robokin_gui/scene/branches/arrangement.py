"""Which branch has which row and column of the grid. A branch keeps them while the target moves."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from math import ceil

from robokin_gui.session.solution import Row

Merit = Callable[[int, int], float]  # how good a grid of so many rows and columns is

_EMPTY_CELL_FACTOR = 0.94  # on the merit, since a full grid is easier to count


@dataclass(frozen=True)
class Arrangement:
    rows: int = 0
    columns: int = 0
    places: Mapping[int, tuple[int, int]] = field(default_factory=dict)  # the row and the column, by slot
    names: Mapping[int, str] = field(default_factory=dict)  # by slot; a branch that has vanished keeps its last

    @classmethod
    def of(cls, branches: Sequence[Row], merit: Merit) -> "Arrangement":
        """In a textbook's order: front before back, then up before down, then no flip before flip."""
        rows, columns = _best_shape(len(branches), merit)
        ordered = sorted(branches, key=_textbook_order)
        places = {branch.slot: divmod(index, columns) for index, branch in enumerate(ordered)}
        return cls(rows, columns, places, _names(branches))

    def during_drag(self, branches: Sequence[Row], merit: Merit) -> "Arrangement":
        """No branch changes its cell. One that has vanished keeps its own, until a new branch needs it.

        Only when all cells are in use does the grid get another row or column.
        """
        if not self.places:
            return Arrangement.of(branches, merit)
        rows = self.rows
        columns = self.columns
        places = dict(self.places)
        names = _names(branches)
        vanished = [slot for slot in self.slots if slot not in names]
        for branch in sorted((branch for branch in branches if branch.slot not in places), key=_textbook_order):
            is_full = len(places) == rows * columns
            if is_full and vanished:
                del places[vanished.pop()]
            elif is_full:
                rows, columns = max((rows + 1, columns), (rows, columns + 1), key=lambda shape: merit(*shape))
            free = (place for place in product(range(rows), range(columns)) if place not in places.values())
            places[branch.slot] = next(free)
        return Arrangement(rows, columns, places, names | {slot: self.names[slot] for slot in vanished})

    def at_rest(self, branches: Sequence[Row], merit: Merit) -> "Arrangement":
        """Cells stay where they are, unless another shape of grid now suits the branches better."""
        if _best_shape(len(branches), merit) != (self.rows, self.columns):
            return Arrangement.of(branches, merit)
        places = {branch.slot: self.places[branch.slot] for branch in branches if branch.slot in self.places}
        return Arrangement(self.rows, self.columns, places).during_drag(branches, merit)

    @property
    def slots(self) -> list[int]:
        """In reading order."""
        return sorted(self.places, key=self.places.__getitem__)


def _best_shape(count: int, merit: Merit) -> tuple[int, int]:
    count = max(count, 1)
    shapes = [(ceil(count / columns), columns) for columns in range(1, count + 1)]
    return max(shapes, key=lambda shape: merit(*shape) * _EMPTY_CELL_FACTOR ** (shape[0] * shape[1] - count))


def _textbook_order(row: Row) -> tuple[list[int], str]:
    return [-(side or 0) for side in row.branch.configuration], row.branch.label


def _names(branches: Sequence[Row]) -> dict[int, str]:
    return {row.slot: row.branch.label for row in branches}
