import numpy as np
import pytest

from robokin_gui.formats.native.presets import load_preset, preset_names
from robokin_gui.session import commands
from robokin_gui.session.motion.branch_marks import choose_best
from robokin_gui.session.motion.collisions import checker_for
from robokin_gui.session.motion.settings import MotionSettings
from robokin_gui.session.motion.textbook_picture import textbook_picture


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("name", preset_names())
def test_the_textbook_picture_blocks_the_nearest_branch_and_frees_a_farther(name, weighted):
    state = textbook_picture(commands.start(load_preset(name)))
    robot, nearest = (
        state.robot,
        min(state.solution.result.branches, key=lambda b: state.robot.chain.distance(b.q, state.q)),
    )
    settings = MotionSettings(weighted=weighted)
    checker = checker_for(state)
    assert checker.collides(nearest.q)
    chosen = choose_best(state, settings).q
    assert robot.fk(chosen)[:3, 3] == pytest.approx(state.target[:3, 3])
    assert not robot.chain.excess(chosen).any()
    assert not checker.collides(np.linspace(state.q, chosen, 200)).any()


@pytest.mark.parametrize("name", ["planar-2r", "planar-3r", "elbow-3r", "scara"])
def test_an_arm_with_two_elbows_stays_for_the_textbook_picture(name):
    assert textbook_picture(commands.start(load_preset(name))).robot is load_preset(name)
