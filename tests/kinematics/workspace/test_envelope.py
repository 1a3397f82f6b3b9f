import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.kinematics.forward import tool_positions
from robokin_gui.kinematics.workspace.envelope import Envelopes, envelope_of, has_envelope, refine_envelopes
from robokin_gui.kinematics.workspace.extent import cut_planes
from robokin_gui.kinematics.workspace.measures import Reach
from robokin_gui.kinematics.workspace.ranges import random_postures
from robokin_gui.kinematics.workspace.search import THOROUGH, search_for
from robokin_gui.kinematics.workspace.steps import finish
from tests.kinematics.workspace.arms import FREE, QUARTER, gantry, planar, radii_of


def envelope(robot):
    return finish(envelope_of(robot.chain))


def distance_to_either(values, *levels):
    return np.abs(values[..., None] - levels).min(axis=-1).max()


def from_circle(points, radius):
    """The distance from a circle about the z axis."""
    return np.hypot(np.hypot(points[..., 0], points[..., 1]) - radius, points[..., 2])


def winding_numbers(surface, points):
    """1 inside a closed surface and 0 outside: the solid angle of its triangles (Van Oosterom and Strackee)."""
    numbers = []
    for point in points:
        a, b, c = (surface.vertices - point)[surface.triangles.T]
        la, lb, lc = (radii_of(corner) for corner in (a, b, c))
        below = la * lb * lc + (a * b).sum(1) * lc + (b * c).sum(1) * la + (c * a).sum(1) * lb
        numbers.append(np.arctan2((a * np.cross(b, c)).sum(1), below).sum() / (2 * np.pi))
    return np.round(numbers)


def off_surface(surface, cells, count):
    """Points that are so many cells outside random vertices."""
    chosen = np.random.default_rng(1).choice(len(surface.vertices), count)
    return surface.vertices[chosen] + cells * surface.grid.spacing.max() * surface.normals[chosen]


def test_an_elbow_fills_a_spherical_shell():
    robot = rk.load_robot("elbow-3r")
    shell = envelope(robot)
    assert distance_to_either(radii_of(shell.vertices), 0.1, 0.7) < 2e-3
    assert shell.volume == pytest.approx(4 / 3 * np.pi * (0.7**3 - 0.1**3), rel=0.005)
    assert winding_numbers(shell, [(0, 0, 0), (0.4, 0, 0), (0.8, 0, 0)]).tolist() == [0, 1, 0]
    for plane, radii in [(cut_planes(robot.chain)[1], (0.1, 0.7)), (np.array([0, 0, 1, -0.5]), (0.24**0.5,))]:
        section = shell.section(plane)
        np.testing.assert_allclose(section @ plane[:3], -plane[3], atol=1e-12)
        assert distance_to_either(radii_of(section + plane[3] * plane[:3]), *radii) < 3e-3
        assert radii_of(section[:, 1] - section[:, 0]).sum() == pytest.approx(2 * np.pi * sum(radii), rel=0.01)


def test_a_limited_waist_sweeps_part_of_a_hollow_torus_and_the_limits_take_the_rest():
    limits = [(0.3, 2.3), FREE, FREE]
    robot = rk.Robot.from_dh(a=[0.5, 0.25, 0.1], d=[0, 0, 0], alpha=[QUARTER, 0, 0], limits=limits)
    both = [step for step in refine_envelopes(Reach(robot.chain, False)) if isinstance(step, Envelopes)][-1]
    per_radian = 0.5 * np.pi * (0.35**2 - 0.15**2)  # by Pappus's theorem
    assert both.volumes == pytest.approx((2 * per_radian, (2 * np.pi - 2) * per_radian), rel=0.015)
    assert distance_to_either(from_circle(both.outer.vertices, 0.5), 0.15, 0.35) < 2e-3
    x, y, _ = both.points.T
    is_within = np.abs(np.arctan2(y, x) - 1.3) <= 1 + 1e-9
    assert is_within[both.values == 1].all()
    assert not (np.abs(np.arctan2(y, x) - 1.3) < 0.9)[both.values == 0].any()


@pytest.mark.parametrize(
    "table",
    [
        {"a": [0.5, 0.2], "d": [0, 0], "alpha": [QUARTER, 0], "limits": [(-1, 1), FREE]},
        {
            "a": [0, 0, 0],
            "d": [0, 0, 0],
            "alpha": [0, QUARTER, 0],
            "joints": "RPP",
            "limits": [(-1, 1), (0, 0.2), (0.2, 0.6)],
        },
    ],
    ids=["skin of a torus", "tube with sharp rims"],
)
def test_where_the_two_surfaces_coincide_nothing_is_past_the_limits(table):
    robot = rk.Robot.from_dh(**table)
    both = [step for step in refine_envelopes(Reach(robot.chain, False)) if isinstance(step, Envelopes)][-1]
    straight_on = complex(*robot.fk(np.clip(0, *robot.limits.T))[:2, 3])
    waist = np.abs(np.angle((both.outer.vertices[:, :2] @ (1, 1j)) / straight_on))
    assert not both.is_past_limits[waist < 1].any()
    assert both.is_past_limits[waist > 1.25].all()


def test_two_joints_reach_the_skin_of_a_torus():
    torus = envelope(rk.Robot.from_dh(a=[0.5, 0.2], d=[0, 0], alpha=[QUARTER, 0]))
    np.testing.assert_allclose(from_circle(torus.vertices, 0.5), 0.2)
    a, b, c = torus.vertices[torus.triangles.T]
    both_sides = radii_of(np.cross(b - a, c - a)).sum() / 2
    assert both_sides / 2 == pytest.approx(4 * np.pi**2 * 0.5 * 0.2, rel=0.02)


def test_a_shell_thinner_than_a_cell_has_no_holes():
    shell = envelope(rk.Robot.from_dh(a=[0, 0.5, 0.01], d=[0, 0, 0], alpha=[QUARTER, 0, 0]))
    assert distance_to_either(radii_of(shell.vertices), 0.49, 0.51) < 1e-3
    assert shell.volume == pytest.approx(4 / 3 * np.pi * (0.51**3 - 0.49**3), rel=0.03)


def test_a_prismatic_first_joint_lifts_an_annulus():
    limits = [(0.1, 0.6), FREE, FREE]
    tube = envelope(rk.Robot.from_dh(a=[0, 0.4, 0.2], d=[0, 0, 0], alpha=[0, 0, 0], joints="PRR", limits=limits))
    assert tube.volume == pytest.approx(0.5 * np.pi * (0.6**2 - 0.2**2), rel=0.005)


@pytest.mark.parametrize("strokes", [(1, 2, 0.5), (1, 2, 0.001)])
def test_a_gantry_keeps_the_sharp_edges_of_its_box(strokes):
    assert envelope(gantry(strokes)).volume == pytest.approx(np.prod(strokes), rel=0.005)


def test_the_complete_solver_agrees_on_both_sides_of_a_skew_arms_surface():
    limits = [(-2, 1.5), (-1, 2), (-2.5, 0.5)]
    robot = rk.Robot.from_dh(a=[0.2, 0.5, 0.4], d=[0.3, 0.15, -0.1], alpha=[1.1, 0.5, 0], limits=limits)
    surface = envelope(robot)
    points = np.concatenate([off_surface(surface, 0.3, 60), off_surface(surface, -0.3, 60)])
    is_solved = [any(branch.within_limits for branch in robot.ik(point).branches) for point in points]
    assert np.count_nonzero(winding_numbers(surface, points) != is_solved) <= 1  # one may fall on a sharp edge


@pytest.mark.parametrize("name", ["fanuc-arc-mate", "pipe-climber"])
def test_every_posture_is_inside_and_nothing_outside_is_reached(name):
    robot = rk.load_robot(name)
    surface = envelope(robot)
    tools = tool_positions(robot.chain, random_postures(robot.chain, 60, np.random.default_rng(3)).T)
    is_on_surface = radii_of(tools[:, None] - surface.vertices).min(axis=1) < 0.3 * surface.grid.spacing.max()
    assert (winding_numbers(surface, tools[~is_on_surface]) == 1).all()
    outside = off_surface(surface, 0.3, 100)
    outside = outside[winding_numbers(surface, outside) == 0]
    assert len(outside) > 95
    assert not finish(search_for(robot.chain).reaches(outside, THOROUGH)).any()


def test_the_cut_face_shows_a_hollow_that_is_narrower_than_a_cell():
    """The shoulder's offset keeps the tool that far from the first axis."""
    robot = rk.Robot.from_dh(a=[0, 0.5, 0.5], d=[0, 0.02, 0], alpha=[QUARTER, 0, 0])
    section = envelope(robot).section(cut_planes(robot.chain)[1]).reshape(-1, 3)
    x, _, z = section.T
    beside_axis = x[(np.abs(x) < 0.5) & (np.abs(z) < 0.8)]
    assert len(beside_axis) > 100
    np.testing.assert_allclose(np.abs(beside_axis), 0.02, atol=2e-3)


def test_a_plane_figure_or_a_curve_has_no_envelope():
    assert not has_envelope(planar(0.4, 0.3).chain)
    assert not has_envelope(planar(0.4).chain)
