from dataclasses import replace

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.kinematics import ik
from robokin_gui.kinematics.method import model_for
from robokin_gui.kinematics.method.bisection import HALVINGS, scan
from robokin_gui.kinematics.method.curves import Curves
from robokin_gui.kinematics.transforms import angle_between, translation, wrap
from tests.kinematics.method.arms import assert_exact, assert_same, disguised, edited, holds, postures

ARC_MATE = rk.load_robot("fanuc-arc-mate")
MODEL = model_for("bisection", ARC_MATE)
ZERO = np.zeros(6)
HIDDEN_ROOTS = np.radians([-59.77, -32.92, 97.42, -122.64, 74.15, -89.31])


def scanned(q, step=8.4):
    target = ARC_MATE.fk(q)
    result = scan(MODEL, target, ZERO, np.radians(step))
    return result, result.missed(postures(ARC_MATE.ik(target)))


def test_finds_the_six_branches_of_a_published_pose_by_itself(monkeypatch):
    target = ARC_MATE.fk(ARC_MATE.home)
    complete = postures(ARC_MATE.ik(target))
    monkeypatch.delattr(ik, "solve")
    result = ARC_MATE.ik(target, method="bisection")
    assert_exact(ARC_MATE, result, target)
    assert_same(postures(result), complete)
    assert (len(result.branches), sum(branch.within_limits for branch in result.branches)) == (6, 2)


def test_finds_every_root_that_a_sign_test_can_see_on_edited_arms():
    rng = np.random.default_rng(3)
    arms = [ARC_MATE] * 10 + [rk.load_robot("puma-560"), rk.load_robot("fanuc-crx-10ia")] * 2
    for robot in arms + [disguised("fanuc-arc-mate", rng) for _ in range(20)]:
        target = robot.fk(rng.uniform(-np.pi, np.pi, 6))
        complete, result = postures(robot.ik(target)), robot.ik(target, method="bisection")
        assert_exact(robot, result, target)
        assert all(holds(complete, q) for q in postures(result))

        work = scan(model_for("bisection", robot), target, ZERO)
        roots, curves = work.curves.locate(complete)
        assert np.abs(work.curves.at(roots, curves).f).max() < 1e-7
        cells = list(zip(curves, np.searchsorted(work.grid, roots), strict=True))
        for q, (curve, end) in zip(complete, cells, strict=True):
            unbroken = np.isfinite(work.curves.at(np.linspace(*work.grid[end - 1 : end + 1], 200), curve).f).all()
            assert holds(postures(result), q) or not unbroken or cells.count((curve, end)) > 1
        assert len(work.missed(complete)) == len(complete) - len(result.branches)


def test_the_papers_grid_misses_roots_that_a_finer_one_recovers():
    assert len(scanned(HIDDEN_ROOTS)[1]) in (1, 2)
    assert scanned(HIDDEN_ROOTS, 0.1)[1] == []


def test_a_fine_grid_finds_twelve_branches():
    result, missed = scanned(np.radians([-40, -25, 85, 35, -10, 60]), 0.1)
    assert missed == []
    assert (len(result.brackets), result.posture_count, result.is_repeat.sum()) == (14, 12, 2)


def test_no_sign_test_sees_the_double_root_at_zero():
    (root,) = scanned(ZERO)[1]
    assert (root.cause, root.theta4) == ("touch", pytest.approx(0, abs=1e-6))
    assert scanned(ZERO, 10)[1] == []  # this grid has a point on it


def test_each_halving_keeps_the_half_with_the_change_of_sign():
    result = scanned(ARC_MATE.home)[0]
    assert np.degrees(result.grid[[0, 1, -1]]) == pytest.approx([-190, -181.6, 190])
    for bracket in result.brackets:
        assert len(bracket.intervals) == HALVINGS + 1
        for (low, high), kept in zip(bracket.intervals[:30], bracket.intervals[1:], strict=False):
            middle = (low + high) / 2
            f_low, f_middle = result.curves.at(np.array([low, middle]), bracket.curve).f
            assert kept == pytest.approx((low, middle) if f_low * f_middle < 0 else (middle, high), abs=1e-15)


def test_a_trial_arm_has_its_wrist_in_place_and_is_off_by_arcsin_f():
    target = ARC_MATE.fk(ARC_MATE.home)
    curves, guesses, curve = Curves(MODEL, target, ZERO), np.array([-0.9, -0.3, 0.2]), np.array(0)
    reached = ARC_MATE.fk(curves.trial(guesses, curve))
    assert (reached @ [0, 0, -0.25, 1]) == pytest.approx(np.tile(target @ [0, 0, -0.25, 1], (3, 1)))
    assert angle_between(reached, target) == pytest.approx(np.abs(np.arcsin(curves.at(guesses, curve).f)))


def test_the_scan_is_in_the_angles_of_the_arms_own_table():
    puma = edited("puma-560", theta=np.radians([0, 0, 0, 180, 0, 0]))
    q = np.radians([10, 10, -125, 25, -50, 0])
    result = scan(model_for("bisection", puma), puma.fk(q), q)
    (bracket,) = (bracket for bracket in result.brackets if holds(bracket.q[None], q))
    guess = result.curves.at(bracket.root, bracket.curve)
    assert np.degrees(wrap([guess.theta1, guess.theta2, guess.theta3])) == pytest.approx([10, 10, -125])
    assert np.degrees([bracket.root, *result.ends]) == pytest.approx([205, -10, 370])


def test_the_roots_that_are_missed_do_not_depend_on_the_sense_of_axis_4():
    table = ARC_MATE.dh
    sense = np.array([1, 1, 1, -1, 1, 1])
    flipped = replace(table, d=table.d * sense, alpha=table.alpha + np.radians([0, 0, 180, 180, 0, 0]))
    same_arm = rk.Robot.from_table(flipped, coupling=ARC_MATE.chain.coupling * sense[:, None])
    target = same_arm.fk(HIDDEN_ROOTS)
    assert target == pytest.approx(ARC_MATE.fk(HIDDEN_ROOTS))
    assert_same(postures(same_arm.ik(target, method="bisection")), postures(ARC_MATE.ik(target, method="bisection")))


def test_a_wrist_singularity_is_a_flat_curve_and_one_family():
    puma, q = rk.load_robot("puma-560"), np.radians([10, 20, 30, 40, 0, 50])
    result = puma.ik(puma.fk(q), near=q, method="bisection")
    assert result.branches[0].q == pytest.approx(q)
    assert [bool(branch.family) for branch in result.branches] == [True] + [False] * 6


def test_out_of_reach_no_curve_exists():
    assert np.isnan(scan(MODEL, translation(3), ZERO).values).all()
    result = ARC_MATE.ik(translation(3), method="bisection")
    assert (result.branches, result.miss.cause) == ((), "too far")
