import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.kinematics.method.elementary import intermediate_frames, motions


@pytest.mark.parametrize(
    ("modified", "letters", "origins"),
    [
        (False, "θdaα", [(0, 0, 0), (0, 0, 0.5), (0, 1, 0.5), (0, 1, 0.5)]),
        (True, "αaθd", [(0, 0, 0), (1, 0, 0), (1, 0, 0), (1, -0.5, 0)]),
    ],
)
def test_the_four_motions_make_the_row(modified, letters, origins):
    table = rk.Robot.from_dh(a=[1], d=[0.5], alpha=[np.pi / 2], theta=[np.pi / 2], modified=modified).dh
    row = motions(table, 0)
    assert "".join(motion.parameter.symbol for motion in row) == letters
    assert intermediate_frames(row)[1:, :3, 3] == pytest.approx(np.array(origins))
    assert intermediate_frames(row)[-1] == pytest.approx(table.matrices()[0])


def test_part_of_the_way():
    table = rk.Robot.from_dh(a=[1], d=[0.5], alpha=[1], theta=[np.pi / 2]).dh
    assert intermediate_frames(motions(table, 0), 2.25)[-1, :3, 3] == pytest.approx([0, 0.25, 0.5])
