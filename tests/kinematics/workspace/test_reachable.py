import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.kinematics.workspace.cloud import even_cover
from robokin_gui.kinematics.workspace.extent import area
from robokin_gui.kinematics.workspace.ranges import without_limits
from robokin_gui.kinematics.workspace.steps import finish
from tests.kinematics.workspace.arms import FREE, QUARTER, elbow_with_wrist, gantry, geared, planar, radii_of

reachable = rk.workspace.reachable


def unevenness(values, low, high, bins=5):
    """The largest relative departure of equal bins from an equal share."""
    return np.abs(np.histogram(values, bins, (low, high))[0] * bins / len(values) - 1).max()


@pytest.mark.parametrize(
    ("robot", "inner", "outer", "power"),
    [
        (rk.load_robot("planar-2r"), 0.1, 0.7, 2),
        (rk.load_robot("planar-3r"), 0, 0.9, 2),
        (planar(0.5, 0.5), 0, 1, 2),
        (planar(4e-6, 3e-6), 1e-6, 7e-6, 2),
        (planar(4e5, 3e5), 1e5, 7e5, 2),
        (planar(*[0.1] * 12), 0, 1.2, 2),  # random joint values hardly ever stretch this one
        (rk.load_robot("elbow-3r"), 0.1, 0.7, 3),
        (elbow_with_wrist(), 0.1, 0.9, 3),
    ],
)
def test_rings_and_shells_are_filled_evenly_to_their_edges(robot, inner, outer, power):
    points = reachable(robot, 40_000)
    radii = radii_of(points)
    assert inner - 1e-12 * outer <= radii.min() < inner + 0.05 * outer
    assert 0.99 * outer < radii.max() <= outer * (1 + 1e-12)
    assert unevenness(radii**power, inner**power, outer**power) < 0.08
    assert unevenness(np.arctan2(points[:, 1], points[:, 0]), -np.pi, np.pi, 8) < 0.05


def test_a_first_part_of_the_points_is_even_too():
    assert unevenness(radii_of(reachable(planar(0.4, 0.3), 100_000)[:3000]) ** 2, 0.01, 0.49) < 0.12


def test_slides_fill_their_box():
    points = reachable(gantry(), 40_000)
    for values, stroke in zip(points.T, (0.5, 2, 1), strict=True):
        assert -1e-12 <= values.min() <= values.max() <= stroke + 1e-12
        assert unevenness(values, 0, stroke, 4) < 0.1


def test_limits_cut_the_ring():
    x, y, _ = reachable(planar(0.4, 0.3, limits=[(0, QUARTER), (0, QUARTER)]), 5000).T
    elbow = np.arccos(np.clip((x * x + y * y - 0.25) / 0.24, -1, 1))
    shoulder = np.arctan2(y, x) - np.arctan2(0.3 * np.sin(elbow), 0.4 + 0.3 * np.cos(elbow))
    for angles in shoulder, elbow:
        assert -1e-7 <= angles.min() < 0.05
        assert QUARTER - 0.05 < angles.max() <= QUARTER + 1e-7


@pytest.mark.parametrize("name", preset_names())
def test_every_point_comes_from_joints_within_limits(name):
    robot = rk.load_robot(name)
    q = np.concatenate(list(finish(even_cover(robot.chain, 3001)).postures(3001)))
    assert not robot.chain.excess(q)[:, np.ptp(robot.limits, axis=1) < 2 * np.pi].any()
    np.testing.assert_allclose(reachable(robot, 3001), robot.fk(q)[:, :3, 3], atol=1e-12)


def test_a_sphere_is_not_crowded_at_its_poles():
    points = reachable(rk.Robot.from_dh(a=[0, 1], d=[0, 0], alpha=[QUARTER, 0]), 20_000)
    np.testing.assert_allclose(radii_of(points), 1)
    assert unevenness(points[:, 2], -1, 1) < 0.08


def test_a_thin_ring_is_covered_all_round():
    points = reachable(planar(1, 0.001), 20_000)
    assert unevenness(np.arctan2(points[:, 1], points[:, 0]), -np.pi, np.pi, 24) < 0.2


def test_a_half_speed_follower_needs_two_turns():
    radii = radii_of(reachable(geared(0.5), 2000))
    assert (radii.min(), radii.max()) == pytest.approx((0.1, 0.7), abs=2e-3)


@pytest.mark.parametrize(
    ("robot", "place"),
    [
        (rk.Robot.from_dh(a=[0] * 3, d=[0.2, 0, 0], alpha=[QUARTER, QUARTER, 0]), (0, 0, 0.2)),
        (planar(0.4, 0.3, limits=[(0, 0), (QUARTER, QUARTER)]), (0.4, 0.3, 0)),
        (planar(0), (0, 0, 0)),
    ],
)
def test_a_tool_that_cannot_move_gives_its_one_place(robot, place):
    np.testing.assert_allclose(reachable(robot, 50), [place] * 50, atol=1e-12)


def test_a_slide_with_one_limit_or_none_gives_finite_points():
    arm = rk.Robot.from_dh(a=[0, 0.5], d=[0, 0], alpha=[0, 0], joints="PR", limits=[(2, np.inf), FREE])
    heights = reachable(arm, 500)[:, 2]
    assert heights.min() >= 2
    assert 2.5 < heights.max() <= arm.chain.span[0, 1]
    assert np.isfinite(reachable(rk.Robot.from_dh(a=[0], d=[0], alpha=[0], joints="P"), 9)).all()


@pytest.mark.parametrize("count", [0, 1, 7, np.int64(12_345)])
def test_the_count_is_exact_and_the_points_are_always_the_same(count):
    points = reachable(planar(0.4, 0.3), count)
    assert len(np.unique(points, axis=0)) == len(points) == count
    np.testing.assert_array_equal(points, reachable(planar(0.4, 0.3), count))


@pytest.mark.parametrize("count", [-1, 2.5, "9", None, True, np.nan])
def test_a_bad_count_is_refused(count):
    with pytest.raises(rk.RobokinError, match="whole number"):
        reachable(planar(1), count)


def test_more_than_ten_million_is_refused_with_the_limit_named():
    with pytest.raises(rk.RobokinError, match="10,000,000"):
        reachable(planar(1), 10_000_001)


@pytest.mark.parametrize(
    ("chain", "expected"),
    [
        (planar(0.4, 0.3).chain, np.pi * (0.7**2 - 0.1**2)),
        (planar(0.4, 0.3, limits=[(0, 1), (0, QUARTER)]).chain, 0.4 * 0.3),  # ∫∫ l1 l2 sin θ2
        (without_limits(planar(0.4, 0.3, limits=[(0, 1), (0, 1)]).chain), np.pi * (0.7**2 - 0.1**2)),
    ],
)
def test_areas(chain, expected):
    assert finish(area(chain)) == pytest.approx(expected, rel=0.01)
