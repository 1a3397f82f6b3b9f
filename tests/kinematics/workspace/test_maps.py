import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.kinematics.transforms import IDENTITY, pose, rot_z, translation
from robokin_gui.kinematics.workspace.fixed_orientation import BranchCount, Manipulability, branch_name, flags_of
from robokin_gui.kinematics.workspace.measures import Dexterity, Reach
from robokin_gui.kinematics.workspace.scatter import Scatter, refine_scatter
from robokin_gui.kinematics.workspace.slices import Slice, refine_slice
from robokin_gui.kinematics.workspace.steps import finish
from tests.kinematics.workspace.arms import FREE, elbow_with_wrist, planar, radii_of, share_in_ring


def sliced(measure, plane=IDENTITY, nodes=401):
    return next(step for step in refine_slice(measure, plane) if isinstance(step, Slice) and len(step.values) >= nodes)


def scattered(measure, count):
    return [step for step in refine_scatter(measure, count) if isinstance(step, Scatter)][-1]


def off_the_edges(radii, *edges):
    return np.abs(radii[..., None] - edges).min(axis=-1) > 1e-6


def test_a_slice_comes_coarse_first_and_ends_exact_at_every_node():
    steps = list(refine_slice(Reach(planar(0.4, 0.3).chain, True), IDENTITY))
    slices = [step for step in steps if isinstance(step, Slice)]
    assert [len(each.values) for each in slices] == [26, 51, 101, 201, 401]
    assert all(0 <= step <= 1 for step in steps if not isinstance(step, Slice))
    for each in slices:
        radii = radii_of(each.points)
        assert ((each.values == 1) == ((radii > 0.1) & (radii < 0.7)))[off_the_edges(radii, 0.1, 0.7)].all()
    assert np.nansum(slices[-1].values) * slices[-1].weight == pytest.approx(np.pi * 0.48, rel=0.003)


def test_a_moved_plane_cuts_the_shell_in_a_smaller_disc_or_misses_it():
    measure = Reach(rk.load_robot("elbow-3r").chain, True)
    disc = sliced(measure, translation(z=0.5))
    assert np.nansum(disc.values) * disc.weight == pytest.approx(np.pi * (0.7**2 - 0.5**2), rel=0.005)
    assert np.isnan(sliced(measure, translation(z=0.8)).values).all()


def test_without_limits_the_rest_of_the_ring_is_told_apart():
    ring = sliced(Reach(planar(0.4, 0.3, limits=[(0, 1), (0, np.pi / 2)]).chain, False))
    assert (ring.values == 1).sum() * ring.weight == pytest.approx(0.12, rel=0.01)
    assert (ring.values >= 0).sum() * ring.weight == pytest.approx(np.pi * 0.48, rel=0.003)


def test_the_far_rim_is_reached_from_the_front_though_postures_over_the_back_are_nearer():
    """The Arc Mate's shoulder stands 0.2 m in front of its waist, so over its back it reaches 0.4 m less."""
    measure = Reach(rk.load_robot("fanuc-arc-mate").chain, False)
    tools = measure.chain.frames(np.random.default_rng(4).uniform(-np.pi, np.pi, (30_000, 6)))[:, -1, :3, 3]
    assert finish(measure.reaches(tools[radii_of(tools) > 1.4])).all()


def test_no_notch_is_left_where_only_one_branch_is_within_limits():
    robot = rk.load_robot("puma-560")
    assert finish(Reach(robot.chain, True).reaches(rk.workspace.reachable(robot, 20_000))).all()


def test_the_dextrous_rings_on_a_slice():
    rings = sliced(Dexterity(rk.load_robot("planar-3r").chain, True), nodes=101)
    radii = np.maximum(radii_of(rings.points), 1e-9)
    clear = np.abs(radii[..., None] - [0.1, 0.3, 0.5]).min(axis=-1) > 3e-4
    assert ((rings.values == 1) == (share_in_ring(radii) == 1))[clear].all()
    assert np.nanmean(np.abs(rings.values - share_in_ring(radii))) < 0.01


def test_the_one_dextrous_point_of_a_2r_with_equal_links_is_on_the_slice():
    disc = sliced(Dexterity(planar(0.5, 0.5).chain, True), nodes=51)
    np.testing.assert_allclose(disc.points[disc.values == 1], [[0, 0, 0]], atol=1e-12)


def test_a_fixed_orientation_shifts_the_ring_by_the_last_link():
    robot, heading = rk.load_robot("planar-3r"), rot_z(0.5)[:3, :3]
    ring = sliced(BranchCount(robot.chain, True, heading, robot.home))
    wrist = radii_of(ring.points - 0.2 * heading[:, 0])
    expected = np.where((wrist > 0.1) & (wrist < 0.7), 2, 0)
    assert (np.nan_to_num(ring.values) == expected)[off_the_edges(wrist, 0.1, 0.7)].all()


def test_limits_and_the_selected_branch_thin_the_count():
    chain, point = planar(0.4, 0.3, limits=[FREE, (0.1, 3)]).chain, np.array([[0.5, 0.1, 0]])
    within, past = np.array([0, 1]), np.array([0, -1])
    for limits, q, flags, count in [
        (True, within, (), 1),
        (False, within, (), 2),
        (False, past, flags_of(chain, past), 1),
        (True, past, flags_of(chain, past), 0),
    ]:
        assert finish(BranchCount(chain, limits, None, q, flags).values(point)) == [count]


def test_a_cloud_at_a_fixed_orientation_has_the_shells_volume():
    cloud = scattered(BranchCount(elbow_with_wrist().chain, True, np.eye(3), np.ones(6)), 6000)
    wrist = radii_of(cloud.points - [0, 0, 0.1])
    np.testing.assert_array_equal(cloud.values, np.where((wrist > 0.2) & (wrist < 0.8), 8, 0))
    assert (cloud.values == 8).sum() * cloud.weight == pytest.approx(4 / 3 * np.pi * (0.8**3 - 0.2**3), rel=0.04)


@pytest.mark.parametrize("name", ["fanuc-arc-mate", "franka-panda", "scara"])
def test_counts_agree_with_single_solves(name):
    robot = rk.load_robot(name)
    rotation, points = robot.fk(robot.home)[:3, :3], rk.workspace.reachable(robot, 25)
    flags = flags_of(robot.chain, robot.home)
    counts = finish(BranchCount(robot.chain, True, rotation, robot.home).values(points))
    own = finish(BranchCount(robot.chain, True, rotation, robot.home, flags).values(points))
    assert counts.any()
    for point, count, own_count in zip(points, counts, own, strict=True):
        result = robot.ik(pose(rotation, point), robot.home)
        locked = list(result.locked)
        names = [b.label for b in result.branches if b.within_limits and np.allclose(b.q[locked], robot.home[locked])]
        assert (count, own_count) == (
            len(names),
            sum(each.startswith(branch_name(robot.chain, flags)) for each in names),
        )


def test_five_joints_hold_an_orientation_only_in_the_arms_plane():
    robot = rk.load_robot("pipe-climber")
    cloud = scattered(BranchCount(robot.chain, True, robot.fk(robot.home)[:3, :3], robot.home), 500)
    assert cloud.weight is None
    assert (cloud.values > 0).mean() > 0.99
    np.testing.assert_allclose(cloud.points @ rot_z(robot.home[0])[:3, 1], 0, atol=1e-9)


def test_the_manipulability_of_a_2r_is_l1_l2_sin_elbow():
    robot = planar(0.4, 0.3)
    ring = sliced(Manipulability(robot.chain, True, None, robot.home))
    cosines = np.clip((radii_of(ring.points) ** 2 - 0.25) / 0.24, -1, 1)
    assert np.nanmax(np.abs(ring.values - 0.12 * np.sqrt(1 - cosines**2))) < 0.05 * 0.12


def test_a_node_is_found_from_its_point():
    grid = Slice(translation(1, 2, 3) @ rot_z(1), np.array([-1.0, -2.0]), 0.5, np.zeros((9, 9)))
    assert grid.node_at(grid.points[2, 7] + 0.1) == (2, 7)
    assert grid.node_at(grid.points_at(np.array([3, 8.6]))) is None
