import json
from dataclasses import replace

import numpy as np
import pytest

from robokin_gui import RobokinError, Robot, load_robot
from robokin_gui.formats.native.document import Node
from robokin_gui.formats.native.records import read_record, record_entry
from robokin_gui.formulas.jacobian import derive_determinant
from robokin_gui.kinematics.jacobian.block import square_block
from robokin_gui.session import commands
from robokin_gui.session.display import Display
from robokin_gui.session.jacobian.commands import go_to_zero
from robokin_gui.session.jacobian.joint_map import JointPlane, singular_set
from robokin_gui.session.jacobian.settings import JacobianSettings
from robokin_gui.session.jacobian.words import rank_sentence
from robokin_gui.session.jacobian.work import JacobianWork
from robokin_gui.session.session import Session
from tests.kinematics.jacobian import arms
from tests.kinematics.jacobian.arms import arm


def work_at(robot, q, **settings):
    return JacobianWork(Session(commands.start(robot, q), Display(jacobian=JacobianSettings(**settings))).snapshot)


def least_singular_value(state):
    return np.linalg.svd(state.robot.jacobian(state.q), compute_uv=False)[-1]


@pytest.mark.parametrize(
    ("force", "torques"),
    [((0, 20, 0), (11.926063, 0, 0, 0, 0, 0)), ((20, 0, 0), (3.001, 0.287085, 6.39366, 0, 0, 0))],
)
def test_the_pumas_torques(force, torques):
    work = work_at(load_robot("puma-560"), np.radians([0, 45, 180, 0, 45, 0]), force=(*force, 0, 0, 0))
    assert work.torques == pytest.approx(torques, abs=1e-5)


def test_the_rank_of_a_stretched_arm_is_said_to_be_that_of_its_linear_rows():
    work = work_at(arm([(1, 0, 0), (1, 0, 0)]), np.zeros(2))
    assert np.linalg.matrix_rank(work.jacobian) == 2
    assert rank_sentence(work) == "Singular: the rows of v have rank 1, not 2."


def test_inputs_in_the_tool_frame():
    robot = load_robot("fanuc-arc-mate")
    six = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
    work = work_at(robot, robot.home, frame="tool", velocity=six, force=six)
    J = arms.by_differences(robot, robot.home, "tool")
    assert J @ work.rates.rates == pytest.approx(six)
    assert work.torques == pytest.approx(J.T @ six)


@pytest.mark.parametrize("name", ["puma-560", "ur5e", "fanuc-arc-mate"])
def test_each_factors_zero_is_a_singularity_within_the_limits(name):
    start = commands.start(load_robot(name))
    for factor in (*derive_determinant(start.robot).factors, None):
        state = go_to_zero(start, factor)
        assert least_singular_value(state) < 1e-9
        assert not state.robot.chain.excess(state.q).any()


def test_an_arm_with_rounded_twists_goes_to_its_own_singularity():
    table = arm(arms.PUMA).dh
    start = commands.start(Robot.from_table(replace(table, alpha=table.alpha.round(2))), np.arange(1.0, 7))
    for factor in derive_determinant(start.robot).factors:
        assert least_singular_value(go_to_zero(start, factor)) < 1e-9


def test_a_zero_outside_the_limits_is_refused_only_while_the_arm_is_clamped():
    start = commands.start(arm([(1, 0, 0), (1, 0, 0)], limits=[(-3, 3), (0.5, 2)]), np.ones(2))
    (elbow,) = derive_determinant(start.robot).factors
    assert go_to_zero(start, elbow).q == pytest.approx([1, 0])
    with pytest.raises(RobokinError, match="only outside the joint limits"):
        go_to_zero(replace(start, clamp=True), elbow)


@pytest.mark.parametrize("has_formula", [True, False])
@pytest.mark.parametrize(
    ("robot", "joints"),
    [(load_robot("fanuc-arc-mate"), (4, 2)), (load_robot("stanford"), (1, 4)), (arm(arms.ELBOW), (1, 2))],
)
def test_the_maps_curves_and_signs_are_those_of_the_determinant(robot, joints, has_formula):
    plane = JointPlane(robot.chain, joints)
    block = square_block(robot, False)
    q = np.linspace(0.5, 1, len(robot.home))
    singular = singular_set(plane, block, derive_determinant(robot) if has_formula else None, q)

    def determinant(point):
        return np.linalg.det(robot.jacobian(plane.posture(q, np.array(point)))[: len(q)])

    x, y = np.linspace(*plane.window.T, 13).T
    values = np.array([[determinant((across, up)) for across in x] for up in y])
    nodes = max(singular.signs.shape)
    signs = np.broadcast_to(singular.signs, (nodes, nodes))[:: nodes // 12, :: nodes // 12]
    is_clear = np.abs(values) > 1e-9
    assert (signs == np.sign(values))[is_clear].all()
    points = np.concatenate([curve.segments.reshape(-1, 2) for curve in singular.curves])
    assert max(abs(determinant(point)) for point in points[:: 1 + len(points) // 50]) < 0.02 * np.abs(values).max()


def test_a_path_is_broken_where_it_comes_round_from_the_other_side():
    plane = JointPlane(arm(arms.ELBOW).chain, (0, 1))
    segments = plane.segments(np.linspace((2, 0, 0), (5, 1, 0), 31))
    assert len(segments) == 29
    assert segments[-1, 1] == pytest.approx([5 - 2 * np.pi, 1])


def test_a_drag_keeps_the_whole_turns_of_a_joint_without_limits():
    plane = JointPlane(arm(arms.ELBOW).chain, (0, 1))
    q = np.array([7.0, -3, 0])
    for _ in range(3):  # the pointer rests in the map's margin
        q = plane.posture(q, np.array([3.3, 3.3]))
    assert q == pytest.approx([3.3 + 2 * np.pi, 3.3, 0])


def test_settings_come_back_from_a_file():
    six = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
    settings = JacobianSettings("map", "tool", False, 2, six, six[::-1], "both", (3, 1), 3)
    saved = json.loads(json.dumps(record_entry(settings)))
    assert read_record(Node(saved, "test.scene.json"), JacobianSettings) == settings


@pytest.mark.parametrize(
    "settings",
    [
        {"column": -1},
        {"locked_joint": -1},
        {"map_joints": (2, 2)},
        {"map_joints": (0, 1)},
        {"force": (np.nan, 0, 0, 0, 0, 0)},
    ],
)
def test_bad_settings_are_refused_by_name(settings):
    with pytest.raises(RobokinError, match=next(iter(settings))):
        JacobianSettings(**settings)
