from dataclasses import replace

import numpy as np
import pytest

from robokin_gui import Robot
from robokin_gui.kinematics.exercise.table_check import Slip, check_table
from tests.kinematics.exercise.tables import moves_like, planted, random_arm, reassigned, rounded


@pytest.mark.parametrize("modified", [False, True])
def test_every_valid_assignment_passes_exact_or_rounded(modified):
    for seed in range(30):
        random = np.random.default_rng(seed)
        arm = random_arm(random)
        table = reassigned(arm, random, modified)
        verdict = check_table(arm.chain, table)
        assert verdict.slip is None, seed
        assert moves_like(arm, table, verdict), seed
        assert check_table(arm.chain, rounded(table)).slip is None, seed


@pytest.mark.parametrize("modified", [False, True])
def test_each_slip_in_each_row_is_named_unless_the_table_is_still_valid(modified):
    """On an arm with no parallel or meeting axes, no two slips give the same table."""
    angles = np.radians([[70, -50, 115, 40], [20, 65, -35, 80]])
    arm = Robot.from_dh([0.21, 0.34, 0.13, 0.08], [0.3, 0.17, 0.26, 0.1], *angles)
    named = set()
    for slip, row, table in planted(reassigned(arm, np.random.default_rng(1), modified)):
        verdict = check_table(arm.chain, table)
        if verdict.slip is None:
            assert row in (0, 3)  # only another base, or another last frame
            assert moves_like(arm, table, verdict)
        else:
            assert verdict.slip is slip
            assert row in (None, verdict.row)
            assert not verdict.has_more
            named.add(slip)
    assert len(named) == 8


def test_a_table_with_a_row_too_few_is_told_so():
    random = np.random.default_rng(0)
    arm = random_arm(random)
    table = reassigned(arm, random, False)
    short = replace(table, cells=table.cells[:-1], rounding=table.rounding[:-1], prismatic=table.prismatic[:-1])
    assert check_table(arm.chain, short).slip is Slip.ROW_COUNT
