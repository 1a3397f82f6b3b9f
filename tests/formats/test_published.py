import numpy as np

import robokin_gui as rk
from robokin_gui.formats.published import PAPER_ERROR, is_published_arm, published_poses, solve_published
from tests.kinematics.method.arms import edited


def test_the_published_angles_give_the_published_poses():
    q, poses = published_poses()
    assert len(q) == 9
    assert np.abs((rk.load_robot("fanuc-arc-mate").fk(q) - poses) * [1, 1, 1, 100]).max() < 3e-5


def test_bisection_recovers_every_row_but_the_double_root():
    runs = solve_published()
    assert [run.recovered for run in runs] == [False] + [True] * 8
    assert runs[1].roots == 6
    assert max(run.error for run in runs) < 1e-9 < PAPER_ERROR


def test_the_papers_arm_is_known_by_its_geometry():
    assert is_published_arm(edited("fanuc-arc-mate").chain)
    assert not is_published_arm(edited("fanuc-arc-mate", a=[0.2, 0.61, 0.13, 0, 0, 0]).chain)
    assert not is_published_arm(edited("planar-2r").chain)
