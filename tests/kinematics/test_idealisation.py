from dataclasses import replace

import numpy as np
import pytest

from robokin_gui import Robot, load_robot
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.kinematics.transforms import angle_between
from tests.kinematics.ik import people, search


def rounded(name, decimals):
    robot = load_robot(name)
    table = replace(robot.dh, alpha=robot.dh.alpha.round(decimals), theta=robot.dh.theta.round(decimals))
    return robot, Robot.from_table(table, robot.limits, robot.chain.coupling)


@pytest.mark.parametrize("name", preset_names())
def test_an_exact_arm_is_its_own_ideal(name):
    chain = load_robot(name).chain
    assert chain.ideal is chain and chain.deviation == 0


@pytest.mark.parametrize("decimals", [2, 4, 5, 9])
@pytest.mark.parametrize("name", ["puma-560", "ur5e", "scara", "pipe-climber", "franka-panda"])
def test_the_ideal_of_a_rounded_arm_is_the_arm_that_was_meant(name, decimals):
    meant, robot = rounded(name, decimals)
    assert robot.chain.ideal.links == pytest.approx(meant.chain.links, abs=1e-14)
    q = np.random.default_rng(0).uniform(*meant.chain.span.T, (50, len(meant.home)))
    assert angle_between(robot.fk(q), meant.fk(q)).max() <= robot.chain.deviation * (1 + 1e-5)
    assert np.abs(robot.fk(q) - meant.fk(q))[:, :3, 3].max() <= robot.chain.deviation * robot.chain.size


def test_a_twist_or_an_offset_that_was_meant_stays():
    chain = Robot.from_dh([0.3, 0.001, 0.2], [0, 0.0005, 0], np.radians([0.5, 89, 0])).chain
    assert chain.ideal is chain


def test_a_planar_arm_stays_planar_when_a_link_is_flipped_by_a_rounded_pi():
    chain = Robot.from_dh([0.4, 0.3, 0.1], [0, 0, 0], [3.14159, 0, 0]).chain
    assert (chain.position_dof, chain.pose_dof) == (2, 3)
    assert chain.plane == pytest.approx(np.eye(4))


def test_the_derived_table_of_a_rounded_arm_is_the_textbook_one():
    meant, robot = rounded("ur5e", 4)
    table = dh_table(replace(robot, dh=None))
    for column in ("a", "d", "alpha"):
        assert getattr(table, column) == pytest.approx(getattr(meant.dh, column), abs=1e-14)


def test_a_rounded_wrist_is_still_called_aligned():
    _, robot = rounded("puma-560", 4)
    q = np.radians([10, 20, 30, 40, 0, 50])
    branch = robot.ik(robot.fk(q), q, tolerance=(1e-3, 1e-3)).branches[0]
    assert (branch.configuration.wrist, branch.family.kind) == (0, "wrist")
    assert branch.label.endswith("aligned")


@pytest.mark.parametrize("decimals", [2, 4, 9])
@pytest.mark.parametrize(
    ("name", "method", "position_only"),
    [("elbow-3r", "algebraic", True), ("pipe-climber", "algebraic", False), ("fanuc-arc-mate", "bisection", False)],
)
def test_the_taught_methods_take_rounded_arms(name, method, position_only, decimals):
    meant, robot = rounded(name, decimals)
    q = meant.home + 0.1
    target = robot.fk(q)[:3, 3] if position_only else robot.fk(q)
    found = np.array([branch.q for branch in robot.ik(target, method=method).branches])
    assert search.gaps(robot, q[None], found).min() < 1e-7
    assert people.misses(robot, found, target).max() < 1e-8


@pytest.mark.parametrize("method", ["algebraic", "numerical"])
def test_the_taught_methods_take_a_tolerance(method):
    meant, robot = rounded("pipe-climber", 4)
    target, tolerance = people.typed(meant.fk(meant.home), False, 4)
    assert not robot.ik(target, meant.home, method).branches
    result = robot.ik(target, meant.home + 0.1, method, tolerance=tolerance)
    assert len(result.branches) == (4 if method == "algebraic" else 1)
    assert result.branches[0].q == pytest.approx(meant.home, abs=1e-3)
