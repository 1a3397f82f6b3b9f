"""Ghosts ease to a new target, and a drag says when it moves and when it rests."""

import numpy as np
from numpy.testing import assert_allclose

import robokin_gui as rk
from robokin_gui.session import commands
from robokin_gui.session.session import Session
from robokin_gui.session.swing import SWING_SECONDS


def two_links_at(*degrees):
    robot = rk.Robot.from_dh(a=[1, 1], d=[0, 0], alpha=[0, 0])
    return Session(commands.set_joints(commands.start(robot), np.radians(degrees)))


def ghost_during_swing(session, degrees, fractions):
    session.apply(lambda state: commands.set_joints(state, np.radians(degrees)), "Move", swing=True)
    session.advance(0.0)
    for fraction in fractions:
        session.advance(fraction * SWING_SECONDS)
        (ghost,) = session.snapshot.ghost_q
        yield np.degrees(ghost) % 360


def test_a_ghost_eases_from_its_old_posture_to_its_new():
    # With equal links the other elbow of (θ1, θ2) is (θ1 + θ2, −θ2).
    seen = list(ghost_during_swing(two_links_at(10, 40), (30, 80), (0, 0.5, 1)))
    assert_allclose(seen, [(50, 320), (80, 300), (110, 280)], atol=1e-6)


def test_a_ghost_that_was_hidden_grows_out_of_the_arm():
    session = two_links_at(10, 40)
    session.show_layer("branches", False)
    session.apply(lambda state: commands.set_joints(state, np.radians((30, 80))), "Move", swing=True)
    session.show_layer("branches", True)
    session.advance(0.0)
    session.advance(SWING_SECONDS / 2)
    assert_allclose(np.degrees(session.snapshot.ghost_q), [(60, -20)], atol=1e-6)


def test_a_drag_moves_until_it_rests_or_ends():
    session = two_links_at(10, 40)
    session.begin_drag()
    seen = [session.snapshot.moving]
    for pause in (session.rest, session.end_drag):
        session.stream(lambda state: commands.set_joint(state, 0, state.q[0] + 0.1), "Move")
        seen.append(session.snapshot.moving)
        pause()
        seen.append(session.snapshot.moving)
    assert seen == [False, True, False, True, False]
