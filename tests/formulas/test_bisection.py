from dataclasses import replace

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formulas.bisection import derive_bisection
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.kinematics.method import model_for
from robokin_gui.kinematics.method.curves import Curves
from tests.kinematics.method.arms import disguised, edited

ANGLES = [f"θ_{row + 1}" for row in range(6)]


def worked(robot, q):
    """The formulas, the curves, the curve that q is a root of, and the table's θ at q."""
    model = model_for("bisection", robot)
    curves = Curves(model, robot.fk(q), q)
    _, (curve,) = curves.locate(q[None])
    return derive_bisection(model), curves, curve, dh_table(robot).moved(robot.chain.coupling @ q).theta


@pytest.mark.parametrize("seed", range(12))
def test_a_root_gives_the_angles_of_the_arms_own_table_and_a_guess_those_of_the_search(seed):
    rng = np.random.default_rng(seed)
    robot = disguised("fanuc-arc-mate", rng)
    if seed % 3 == 0:
        robot = replace(robot, dh=None)
    formulas, curves, curve, theta = worked(robot, rng.uniform(-3, 3, 6))
    at_root = formulas.values(curves, curve, theta[3], theta + 1)
    assert [at_root[name] for name in (*ANGLES, "f")] == pytest.approx([*theta, 0], abs=1e-7)

    guess = theta[3] + 0.01
    beside = formulas.values(curves, curve, guess, theta)
    q = curves.arm.joint_values(np.array([beside[name] for name in ANGLES]))
    assert beside["f"] == pytest.approx(curves.at(guess, curve).f, abs=1e-9)
    assert robot.chain.difference(q, curves.trial(np.array([guess]), curve)[0]) == pytest.approx(np.zeros(6), abs=1e-7)


def test_a_forearm_with_no_length_along_axis_4():
    robot = edited("fanuc-arc-mate", a=[0, 0.6, 0.5, 0, 0, 0], d=[0, 0, 0, 0, 0.1, 0])
    formulas, curves, curve, theta = worked(robot, np.radians([10, 20, 30, 40, 50, 60]))
    values = formulas.values(curves, curve, theta[3], theta)
    assert [values[name] for name in ANGLES] == pytest.approx(theta)


def test_the_arc_mates_steps_are_the_papers():
    program = derive_bisection(model_for("bisection", rk.load_robot("fanuc-arc-mate"))).program
    assert [program[name].plain for name in "eg"] == ["e = d₃ + d₅ c₄", "g = a₃ + d₅ s₄"]


@pytest.mark.parametrize("degrees", [[20, 60, -30, 40, 50, 60], [20, 30, -90, 40, 50, 60]], ids=["shoulder", "elbow"])
def test_singular_targets_keep_their_numbers(degrees):
    twists = np.radians([90, 0, -90, 90, -90, 0])
    robot = rk.Robot.from_dh(a=[0, 0.4, 0, 0, 0, 0], d=[0.3, 0, 0, 0.4, 0, 0.1], alpha=twists)
    formulas, curves, curve, theta = worked(robot, np.radians(degrees))
    values = formulas.values(curves, curve, theta[3], theta)
    assert [values[name] for name in ANGLES] == pytest.approx(theta, abs=1e-6)
