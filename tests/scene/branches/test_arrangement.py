"""Which cell each branch gets, and that it keeps it."""

from itertools import product

import numpy as np
import pytest

from robokin_gui.kinematics.configuration import Configuration
from robokin_gui.kinematics.ik.result import Branch
from robokin_gui.scene.branches.arrangement import Arrangement
from robokin_gui.session.solution import Row


def row(slot, *sides):
    configuration = Configuration(*sides)
    return Row(slot, Branch(np.zeros(1), np.zeros((1, 1)), configuration.name, True, configuration=configuration))


def square_cells(rows, columns):
    """In a view that is twice as wide as it is high."""
    return min(2 / columns, 1 / rows)


EIGHT = [row(slot, *sides) for slot, sides in enumerate(product((-1, 1), repeat=3))]


def test_eight_postures_stand_as_in_a_textbook():
    grid = Arrangement.of(EIGHT, square_cells)
    assert (grid.rows, grid.columns) == (2, 4)
    assert [grid.names[slot] for slot in grid.slots[:5]] == [
        "front · up · no flip",
        "front · up · flip",
        "front · down · no flip",
        "front · down · flip",
        "back · up · no flip",
    ]


@pytest.mark.parametrize("count", [0, 1, 2, 3, 5, 7, 12, 16, 33])
def test_every_branch_has_a_cell_of_its_own_inside_the_grid(count):
    grid = Arrangement.of([row(slot, 1) for slot in range(count)], square_cells)
    assert len(set(grid.places.values())) == count
    assert set(grid.places.values()) <= set(product(range(grid.rows), range(grid.columns)))
    assert grid.rows * grid.columns - count < max(grid.columns, 2)


def test_no_cell_moves_during_a_drag_however_branches_come_and_go():
    first = grid = Arrangement.of(EIGHT[2:6], square_cells)
    for branches in EIGHT[2:4], [], EIGHT, EIGHT[:1]:
        grid = grid.during_drag(branches, square_cells)
        assert first.places.items() <= grid.places.items()
        assert len(set(grid.places.values())) == len(grid.places) <= grid.rows * grid.columns
    assert len(grid.places) == len(grid.names) == 8


def test_at_rest_cells_close_up_only_if_that_makes_them_larger():
    eight = Arrangement.of(EIGHT, square_cells)
    seven = eight.at_rest(EIGHT[:7], square_cells)
    assert seven.places == {slot: eight.places[slot] for slot in range(7)}
    two = eight.at_rest(EIGHT[:2], square_cells)
    assert sorted(two.places.values()) == [(0, 0), (0, 1)]


def test_a_new_branch_takes_the_cell_of_a_vanished_one_before_the_grid_grows():
    full = Arrangement.of(EIGHT, square_cells)
    grid = full.during_drag([*EIGHT[1:], row(8, 0)], square_cells)
    assert grid.places == {**{slot: full.places[slot] for slot in range(1, 8)}, 8: full.places[0]}
    assert grid.names.keys() == grid.places.keys()
