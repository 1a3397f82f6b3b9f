"""Position, pitch and roll on desk arms."""

import numpy as np
import pytest

from robokin_gui import RobokinError, Robot, load_robot
from robokin_gui.kinematics.desk_arm import desk_arm, facing_at
from tests.kinematics.ik import people, search

FOUR, FIVE = load_robot("desk-arm-4"), load_robot("desk-arm-5")


@pytest.mark.parametrize(("robot", "approach"), [(FOUR, 0), (FIVE, 2), (load_robot("pipe-climber"), 2)])
def test_every_branch_has_the_position_and_the_pitch(robot, approach):
    position, pitch = np.array([0.16, 0.12, 0.1]), np.radians(-50)
    branches = robot.ik(position, pitch=pitch).branches
    assert {branch.label for branch in branches} == {f"{a} · {b}" for a in ("front", "back") for b in ("up", "down")}
    for tool in robot.fk([branch.q for branch in branches]):
        assert tool[:3, 3] == pytest.approx(position, abs=1e-12)
        assert tool[:3, approach] == pytest.approx([0.8 * np.cos(pitch), 0.6 * np.cos(pitch), np.sin(pitch)])


def test_the_roll_is_the_last_joint_when_the_arm_faces_the_target():
    rolls = {b.label: np.degrees(b.q[4]) for b in FIVE.ik([0.2, 0.1, 0.1], pitch=-1, roll=np.radians(30)).branches}
    assert rolls == pytest.approx({"front · up": 30, "front · down": 30, "back · up": -150, "back · down": -150})


def test_an_upright_tool_keeps_its_roll_on_an_arm_with_a_lateral_offset():
    robot = Robot.from_dh([0, 0.2, 0.2, 0, 0], [0.1, 0.03, 0, 0, 0.1], np.radians([90, 0, 0, 90, 0]))
    branches = robot.ik([0.25, 0.05, 0.05], pitch=-np.pi / 2, roll=np.radians(10)).branches
    assert sorted(np.degrees(branch.q[4]) for branch in branches) == pytest.approx([-170, -170, 10, 10])


def test_on_the_waist_axis_the_last_joint_takes_all_of_the_roll():
    q = FIVE.ik([0, 0, 0.3], near=[0.5, 1, 0, 0, 0], pitch=np.pi / 2, roll=0.4).branches[0].q
    assert q[[0, 4]] == pytest.approx([0.5, 0.4])


@pytest.mark.parametrize("is_rounded", [False, True])
def test_any_desk_arm_solves_back_from_its_own_pitch_and_roll(is_rounded):
    random = np.random.default_rng(1)
    for _ in range(25):
        robot = people.limited(people.desk_arm(random), random)
        robot = people.rounded(robot, random) if is_rounded else robot
        q, arm = people.within_limits(robot, random), desk_arm(robot.chain)
        (_, pitch, roll), _ = arm.read(robot.chain.ideal.frames(q)[-1], facing_at(robot.chain, q))
        position = robot.fk(q)[:3, 3]
        found = np.array([b.q for b in robot.ik(position, pitch=pitch, roll=roll if arm.rolls else None).branches])
        assert len(found) in (2, 4)
        assert search.gaps(robot, q[None], found).min() < 1e-7 + 3 * np.sqrt(robot.chain.deviation)
        assert np.abs(robot.fk(found)[:, :3, 3] - position).max() < 1e-9


def test_on_the_waist_axis_a_tool_that_points_up_is_reached():
    result = FOUR.ik([0, 0, 0.35], near=[0.5, 1, 0, 0], pitch=np.pi / 2)
    assert result.branches[0].q[0] == pytest.approx(0.5)


def test_a_pitch_that_is_out_of_reach_gives_the_reason():
    assert FOUR.ik([0.34, 0, 0.09], pitch=-np.pi / 2).miss.cause == "orientation"


@pytest.mark.parametrize(
    ("robot", "target", "options", "words"),
    [
        (load_robot("ur5e"), [0.3, 0, 0], {"pitch": 0}, "another kind"),
        (FOUR, np.eye(4), {"pitch": 0}, "go with a position"),
        (FOUR, [0.2, 0, 0], {"pitch": 0, "roll": 0}, "no roll"),
        (FIVE, [0.2, 0, 0], {"roll": 0}, "needs a pitch"),
        (FIVE, [0.2, 0, 0], {"pitch": "down"}, "the pitch"),
        (FIVE, [0.2, 0, 0], {"pitch": 0, "method": "numerical"}, '"auto"'),
    ],
)
def test_what_does_not_apply_is_refused(robot, target, options, words):
    with pytest.raises(RobokinError, match=words):
        robot.ik(target, **options)
