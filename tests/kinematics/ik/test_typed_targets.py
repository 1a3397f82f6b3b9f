"""Targets and arms as people give them. Angles are in degrees. Each right posture was checked by plain DH products."""

from dataclasses import replace

import numpy as np
import pytest

from robokin_gui import RobokinError, Robot, load_robot
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.kinematics.manipulability import singularity
from robokin_gui.kinematics.transforms import from_rpy, pose
from tests.kinematics.ik import people, search

TYPED = (1e-4, 1e-3)
UR5E = load_robot("ur5e")
ROUNDED_UR = Robot.from_table(replace(UR5E.dh, alpha=UR5E.dh.alpha.round(9)))
ROUNDED_SCARA = Robot.from_dh([0.3, 0.3, 0, 0], [0.4, 0, 0, 0], [0, 3.1416, 0, 0], joints="RRPR")
HOBBY = Robot.from_dh(
    [0, 0.12, 0.12, 0.08],
    [0.07, 0, 0, 0],
    np.radians([90, 0, 0, 0]),
    limits=np.radians([(-110, 110), (0, 170), (-140, 0), (-100, 100)]),
)


def at(position, degrees):
    return pose(from_rpy(*np.radians(degrees)), position)


def degrees_of(result):
    return np.degrees([branch.q for branch in result.branches])


def two_links(limits=None):
    return Robot.from_dh([0.4, 0.3], [0, 0], [0, 0], limits=None if limits is None else np.radians(limits))


def test_a_typed_pose_on_few_joints_needs_a_tolerance_and_the_reason_says_so():
    target = at((0.1964, 0.4598, 0), (0, 0, 120))
    assert "tolerance=" in two_links().ik(target).reason
    (branch,) = two_links().ik(target, tolerance=TYPED).branches
    assert np.degrees(branch.q) == pytest.approx([30, 90], abs=0.01)
    assert branch.error == pytest.approx(people.misses(two_links(), branch.q[None], target)[0], abs=1e-12)
    assert 0 < branch.error[0] < TYPED[0]


def test_a_plain_miss_does_not_suggest_a_tolerance_and_a_tiny_one_has_no_exponent():
    assert "tolerance" not in two_links().ik([1, 0, 0]).reason
    assert "less than 0.0001 mm" in two_links().ik([0.7 + 1e-9, 0, 0]).reason


def test_a_scara_with_a_rounded_pi():
    target = at((0.3, 0.3, 0.3), (180, 0, 0))
    assert not ROUNDED_SCARA.ik(target).branches
    found = np.array([branch.q for branch in ROUNDED_SCARA.ik(target, tolerance=TYPED).branches])
    assert found == pytest.approx(np.array([(0, np.pi / 2, 0.1, np.pi / 2), (np.pi / 2, -np.pi / 2, 0.1, 0)]), abs=1e-4)


@pytest.mark.parametrize("tolerance", [None, TYPED])
def test_a_rounded_ur_has_the_continuum_of_the_exact_one(tolerance):
    target, near = at((-0.3922, -0.2329, 0.4878), (90, 0, 0)), np.radians([0, -90, 90, 0, 0, 0])
    exact, rounded = UR5E.ik(target, near), ROUNDED_UR.ik(target, near, tolerance=tolerance)
    assert rounded.branches[0].q == pytest.approx(near, abs=1e-7)
    assert sorted((b.label, bool(b.family)) for b in rounded.branches) == sorted(
        (b.label, bool(b.family)) for b in exact.branches
    )


@pytest.mark.parametrize("decimals", [2, 3, 4, 5, 6, 7, 8, 9])
@pytest.mark.parametrize("name", ["ur5e", "puma-560", "fanuc-crx-10ia"])
def test_rounded_geometry_never_gives_more_than_sixteen_branches(name, decimals):
    ideal = load_robot(name)
    robot = Robot.from_table(replace(ideal.dh, alpha=ideal.dh.alpha.round(decimals)))
    for degrees in ([0, -90, 90, 0, 0, 0], [20, -60, 25, -40, 0, 10]):
        q = np.radians(degrees)
        assert len(robot.ik(ideal.fk(q), q).branches) <= 16
        own = robot.ik(robot.fk(q), q).branches
        assert len(own) <= 16
        assert own[0].q == pytest.approx(q, abs=1e-4)


def test_a_typed_home_pose_that_is_singular_in_three_ways():
    result = ROUNDED_UR.ik(at((0, -0.2329, 1.0794), (-90, 0, 180)), tolerance=TYPED)
    assert degrees_of(result) == pytest.approx(np.array([[0, -90, 0, -90, 0, 0]]), abs=0.01)


@pytest.mark.parametrize("decimals", [4, 6, 7, 8])
def test_rounded_geometry_does_not_split_a_multiple_root(decimals):
    robot = Robot.from_table(replace(UR5E.dh, alpha=UR5E.dh.alpha.round(decimals)))
    result = robot.ik(at((0, -0.2329, 1.0794), (-90, 0, 180)), tolerance=TYPED)
    assert degrees_of(result) == pytest.approx(np.array([[0, -90, 0, -90, 0, 0]]), abs=0.05)


def test_no_fit_stops_halfway_down_to_an_exact_solution():
    robot = load_robot("fanuc-arc-mate")
    target = at((0.348, 0.09, -0.18), (170, 3, 125))
    branches = robot.ik(target, tolerance=(8.7e-4, 0.0151)).branches
    assert len(branches) == 12
    assert max(sum(branch.error) for branch in branches) < 1e-9


def test_a_tolerance_of_any_orientation_keeps_every_exact_solution():
    q = np.radians([217, -234, 134, 32, 290, -16])
    branches = UR5E.ik(UR5E.fk(q), q, tolerance=(1e-4, 3.2)).branches
    assert sum(sum(branch.error) < 1e-9 for branch in branches) == 8


def test_roots_at_the_fold_where_a_locked_joint_stops_are_listed_once():
    panda = load_robot("franka-panda")
    q = np.array([branch.q for branch in panda.ik(panda.fk(np.radians([-60, 50, -50, -50, -150, 200, -100]))).branches])
    assert search.gaps(panda, q, q)[np.triu_indices(len(q), 1)].min() > 0.1


def test_two_joints_on_their_stops_are_within_limits():
    random = np.random.default_rng(0)
    robot = load_robot("desk-arm-5")
    for _ in range(40):
        q = people.within_limits(robot, random)
        q[2:4] = robot.limits[[2, 3], random.integers(2, size=2)]
        target = robot.fk(q)
        target[:3, 3] = target[:3, 3].round(3)
        assert any(branch.within_limits for branch in robot.ik(target, tolerance=(9e-4, 0.028)).branches)


def test_the_numerical_method_takes_an_ideal_pose_on_an_arm_with_nine_decimals_of_pi():
    a, d, alpha = [0.01, 0.13, 0.12, 0, 0], [0.07, 0, 0, 0, 0.1], np.array([1, 2, 0, 1, 0]) * np.pi / 2
    ideal, rounded = Robot.from_dh(a, d, alpha), Robot.from_dh(a, d, alpha.round(9))
    for q in np.random.default_rng(0).uniform(-3, 3, (15, 5)):
        assert rounded.ik(ideal.fk(q), q + 0.05, "numerical", tolerance=TYPED).branches[0].q == pytest.approx(q)


def test_a_joint_on_its_stop_is_within_limits():
    robot = two_links([(0, 170), (0, 150)])
    assert not any(branch.within_limits for branch in robot.ik([0.55, 0.2598, 0]).branches)
    on_stop, other = robot.ik([0.55, 0.2598, 0], tolerance=TYPED).branches
    assert on_stop.within_limits and on_stop.q[0] == 0
    assert np.degrees(on_stop.q[1]) == pytest.approx(60, abs=0.01)
    assert not other.within_limits and other.error[0] < 1e-12


@pytest.mark.parametrize(("beyond", "count"), [(-5e-5, 2), (5e-5, 1), (9.9e-5, 1), (1.1e-4, 0)])
def test_the_tolerance_ends_where_it_says(beyond, count):
    assert len(two_links().ik([0, 0.7 + beyond, 0], tolerance=TYPED).branches) == count


@pytest.mark.parametrize(("share", "fits"), [(0.99, True), (1.01, False)])
def test_a_fit_may_need_all_of_both_allowances(share, fits):
    # One link of 1 m, with its target turned by φ. A posture at t misses by t metres and φ − t radians.
    robot, (distance, angle) = Robot.from_dh([1], [0], [0]), (1e-4, 3e-4)
    target = pose(from_rpy(0, 0, share * (distance + angle)), (1, 0, 0))
    assert bool(robot.ik(target, tolerance=(distance, angle)).branches) == fits


@pytest.mark.parametrize("tolerance", [(0, 0), (0, 0.1), (0.1, 0), (1e9, 1e9)])
def test_exact_solutions_stay_whatever_the_tolerance(tolerance):
    robot = Robot.from_table(load_robot("puma-560").dh)
    target = robot.fk([0.3, -0.4, 0.5, 1, 1.2, -2])
    exact, found = (np.radians(degrees_of(robot.ik(target, tolerance=each))) for each in (None, tolerance))
    assert search.gaps(robot, exact, found).min(axis=1).max() < 1e-9
    assert len(found) <= 16


def test_among_equally_near_postures_the_legal_one_is_nearest():
    q = np.radians([20, 50, -80, 30])
    target = HOBBY.fk(q)
    target[:3, 3] = target[:3, 3].round(4)
    for near in (None, np.radians([20, -30, 80, -50])):
        assert HOBBY.ik(target, near).nearest == pytest.approx(q, abs=2e-3)


def test_a_family_offers_its_nearest_legal_member():
    puma = load_robot("puma-560")
    limits = puma.limits.copy()
    limits[3] = np.radians([-160, 160])
    robot = Robot.from_table(puma.dh, limits)
    result = robot.ik(robot.fk(np.radians([10, 20, 30, 100, 0, 100])), np.radians([10, 20, 30, 150, 10, 0]))
    (branch,) = (branch for branch in result.branches if branch.family)
    assert branch.within_limits
    assert np.degrees(branch.q) == pytest.approx([10, 20, 30, 160, 0, 40], abs=1e-6)


def test_a_redundant_planar_arm_is_not_singular():
    robot, q = Robot.from_dh([0.3, 0.3, 0.2, 0.1], [0] * 4, [0] * 4), np.radians([10, 80, -55, 30])
    result = robot.ik(robot.fk(q), q)
    assert result.held == result.locked == (3,)
    assert [branch.family for branch in result.branches] == [None, None]
    assert singularity(robot.chain, q) is None


@pytest.mark.parametrize(
    ("robot", "degrees", "position_only"),
    [(load_robot("franka-panda"), (20, 20, 0, -110, 0, 130, 120), False), (HOBBY, (0, 90, -120, -90), True)],
)
def test_redundant_joints_move_to_find_a_legal_posture(robot, degrees, position_only):
    q = np.radians(degrees)
    target = robot.fk(q)[:3, 3] if position_only else robot.fk(q)
    assert not any(branch.within_limits for branch in robot.ik(target).branches)
    first = robot.ik(target, redundancy="nearest").branches[0]
    assert people.is_legal(robot, first.q)
    assert people.misses(robot, first.q[None], target).max() < 1e-9
    assert np.linalg.norm(first.q) <= np.linalg.norm(q)


def test_the_nearest_posture_of_a_redundant_arm_is_that_of_a_sweep():
    robot, random = load_robot("planar-3r"), np.random.default_rng(0)
    l1, l2, l3 = robot.dh.a
    for _ in range(10):
        point, near = robot.fk(people.within_limits(robot, random))[:3, 3], people.within_limits(robot, random)
        phi = np.linspace(-np.pi, np.pi, 20_001)
        wrist = complex(*point[:2]) - l3 * np.exp(1j * phi)
        cosine = (np.abs(wrist) ** 2 - l1**2 - l2**2) / (2 * l1 * l2)
        second = np.arccos(np.where(np.abs(cosine) <= 1, cosine, np.nan)) * [[1], [-1]]
        first = np.angle(wrist) - np.angle(l1 + l2 * np.exp(1j * second))
        swept = np.stack([first, second, phi - first - second], axis=-1).reshape(-1, 3)
        swept = np.angle(np.exp(1j * swept))
        best = np.linalg.norm(swept[people.is_legal(robot, swept)] - near, axis=1).min()
        found = robot.ik(point, near, redundancy="nearest").branches[0].q
        assert np.linalg.norm(found - near) <= best + 1e-6


def test_with_nearest_a_legal_branch_comes_first_on_any_arm():
    robot = two_links([(-180, 180), (0, 150)])
    assert [
        robot.ik([0.5, 0, 0], [0.6, -1.5], redundancy=each).branches[0].within_limits for each in ("hold", "nearest")
    ] == [False, True]


def test_an_illegal_branch_is_least_far_past_its_limits_wherever_near_is():
    robot = Robot.from_dh([1], [0], [0], limits=np.radians([(-110, 110)]))
    for near in (0, -170, 170):
        assert degrees_of(robot.ik(robot.fk(np.radians([113.2])), np.radians([near])))[0] == pytest.approx([113.2])


def test_the_crx_has_the_published_solutions():
    robot = load_robot("fanuc-crx-10ia")
    result = robot.ik(at((0.6, 0, 0.1), (-180, 0, 70)))
    published = np.radians([[14.478, 11.999, -17.781, 0, -60.220, 55.522]])
    assert len(result.branches) == 12
    assert np.degrees(search.gaps(robot, published, np.radians(degrees_of(result))).min()) < 2e-3


def test_the_iiwa_stands_as_tall_as_its_data_sheet_says():
    assert load_robot("kuka-iiwa-14").fk(np.zeros(7)) == pytest.approx(pose(position=(0, 0, 1.306)))


@pytest.mark.parametrize("tolerance", [1e-3, (1e-3,), (1, 2, 3), (-1, 0), (0, np.nan), (np.inf, 0), "fine", ("a", "b")])
def test_a_bad_tolerance_is_refused(tolerance):
    with pytest.raises(RobokinError, match=r"None, or \(metres, radians\)"):
        two_links().ik([0.5, 0, 0], tolerance=tolerance)


@pytest.mark.parametrize("redundancy", ["lock", None, 1, ["hold"]])
def test_a_bad_redundancy_is_refused(redundancy):
    with pytest.raises(RobokinError, match='"hold" or "nearest"'):
        two_links().ik([0.5, 0, 0], redundancy=redundancy)


@pytest.mark.parametrize("kind", people.ARMS)
def test_typed_targets_on_random_arms(kind):
    random = np.random.default_rng(list(kind.encode()))
    for _ in range(3):
        robot, meant = people.make_arm(kind, random)
        for make_posture in people.POSTURES.values():
            assert not people.faults(robot, meant, make_posture(robot, random), random, people.ARMS[kind][1])


@pytest.mark.parametrize("name", preset_names())
def test_typed_targets_on_the_presets(name):
    robot, random = load_robot(name), np.random.default_rng(0)
    for make_posture in people.POSTURES.values():
        found = people.faults(robot, robot, make_posture(robot, random), random)
        # At a singularity, a search that reaches a legal posture cannot promise the nearest one.
        assert found in ([], ["a nearer posture is legal"] * (make_posture is people.right_angles))


def test_a_valley_of_fits_beside_two_singularities_offers_a_legal_member():
    robot, meant = people.make_arm("six joints", np.random.default_rng([1, 0, 0]))
    random = np.random.default_rng([1, 0, 0, 20])
    assert people.faults(robot, meant, people.POSTURES["a zero"](robot, random), random) == []


def test_the_independent_check_notices_a_dropped_family():
    robot = Robot.from_dh([0, 0.5, 0, 0, 0, 0], [0.3, 0, 0, 0.4, 0, 0], np.radians([90, 0, 90, -90, 90, 0]))
    target = pose(from_rpy(0.4, 0.1, 0.3), (0, 0, 0.9))

    def one_short(*arguments):
        result = robot.ik(*arguments)
        return replace(result, branches=result.branches[1:])

    assert not search.faults(robot, target, np.random.default_rng(0))
    assert "missed" in search.faults(robot, target, np.random.default_rng(0), solve=one_short)[0]
