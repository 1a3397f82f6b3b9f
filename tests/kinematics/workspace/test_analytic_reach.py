import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.kinematics.workspace.analytic_reach import analytic_reach
from robokin_gui.kinematics.workspace.orientations import OrientationSet
from robokin_gui.kinematics.workspace.search import THOROUGH, search_for
from robokin_gui.kinematics.workspace.steps import finish


@pytest.mark.parametrize("name", ["planar-3r", "scara", "puma-560", "stanford"])
def test_the_closed_form_and_the_search_reach_the_same_orientations(name):
    arm = rk.load_robot(name)
    orientations = OrientationSet.of(arm.chain)
    goals = orientations.goals(rk.workspace.reachable(arm, 10), 40)
    reached, undecided = finish(analytic_reach(arm.chain, orientations.poses(goals)))
    searched = finish(search_for(arm.chain).meets(goals, THOROUGH))
    assert undecided.mean() < 0.02
    assert reached.any()
    assert np.array_equal(reached[~undecided], searched[~undecided])
