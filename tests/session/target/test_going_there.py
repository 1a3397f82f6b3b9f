"""What a click, a drag and a typed number mean. Millimetres and degrees where a person would use them."""

from dataclasses import replace

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.native.camera import Camera
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.formats.native.scene_file import save_scene
from robokin_gui.formats.notation import NOTATIONS
from robokin_gui.kinematics.desk_arm import facing_at
from robokin_gui.kinematics.transforms import angle_between, from_rpy, pose
from robokin_gui.session import commands, sentences
from robokin_gui.session.branch_lines import branch_lines
from robokin_gui.session.display import Display
from robokin_gui.session.lessons import scenes
from robokin_gui.session.session import Session
from robokin_gui.session.target import fields
from tests.kinematics.ik import people


def started(name):
    return commands.start(name if isinstance(name, rk.Robot) else rk.load_robot(name))


def typed_position(state, *millimetres):
    for index, value in enumerate(millimetres):
        state = fields.set_coordinate(state, index, value / 1000, rounding=5e-4)
    return state


def said(state):
    return " ".join(sentences.warnings(Session(state).snapshot))


def is_there(state, point):
    return people.is_legal(state.robot, state.q) and np.abs(state.robot.fk(state.q)[:3, 3] - point).max() < 1e-5


def test_the_climbers_heading_follows_its_waist():
    state = typed_position(started("pipe-climber"), 400, 200, 100)
    assert len(state.solution.rows) == 4
    assert np.degrees(state.q[[0, 4]]) == pytest.approx([np.degrees(np.arctan2(200, 400)), -15])
    assert np.degrees(state.q[1:4].sum()) == pytest.approx(30 + 100 + 40)
    assert said(state) == ""


def test_pitch_and_roll_are_typed_in_the_arms_own_terms():
    state = fields.set_own_angle(started("desk-arm-5"), 0, np.radians(-90), 0.0)
    state = fields.set_own_angle(state, 1, np.radians(40), 0.0)
    assert state.robot.fk(state.q)[:3, 2] == pytest.approx([0, 0, -1])
    assert np.degrees(state.q[4]) == pytest.approx(40)


def typed_angles(state, *degrees):
    for index, value in enumerate(degrees):
        state = fields.set_own_angle(state, index, np.radians(value), np.radians(0.5))
    return state


def shown_angles(state):
    return np.degrees(list(fields.own_angles(state.robot.chain, state.freedoms, state.target, state.facing).values()))


@pytest.mark.parametrize("pitch", [-90, -40, 90])
@pytest.mark.parametrize("name", ["desk-arm-5", "pipe-climber"])
def test_pitch_and_roll_outlast_a_visit_to_the_waists_axis(name, pitch):
    state = typed_angles(typed_position(started(name), 200, 50, 100), pitch, 30)
    for millimetres in ((0, 50), (0, 0), (-100, 0), (0, 0), (0, 200)):
        state = typed_position(state, *millimetres)
        assert shown_angles(state) == pytest.approx([pitch, 30])
    assert shown_angles(typed_angles(typed_position(state, 0, 0, 300), 90, 20)) == pytest.approx([90, 20])


def test_an_upright_tool_over_an_offset_arms_back_keeps_its_branch_and_its_roll(tmp_path):
    robot = rk.Robot.from_dh([0, 0.2, 0.2, 0, 0], [0.1, 0.03, 0, 0, 0.1], np.radians([90, 0, 0, 90, 0]))
    state = commands.set_joints(started(robot), np.radians([10, 120, 100, 140, -170]))
    assert state.solution.active.branch.q == pytest.approx(state.q)
    assert shown_angles(state) == pytest.approx([-90, 10])

    front = next(row for row in state.solution.rows if row.branch.label == "front · up")
    state = commands.choose_branch(state, front.slot)
    save_scene(scenes.as_scene(state, Display(), Camera()), tmp_path / "a.scene.json")
    opened = scenes.enter_step(state, scenes.load_if_scene(tmp_path / "a.scene.json").steps[0], state.lesson)
    assert np.degrees(opened.q[4]) == pytest.approx(10)
    assert shown_angles(opened) == pytest.approx([-90, 10])


def test_a_tool_that_reached_the_waists_axis_over_the_arms_back_reads_as_its_target():
    state = typed_angles(typed_position(started("desk-arm-5"), 0, 0, 400), 90, 20)
    chain = state.robot.chain
    tool = fields.own_angles(chain, state.freedoms, state.robot.fk(state.q), facing_at(chain, state.q, state.facing))
    assert np.degrees(list(tool.values())) == pytest.approx([90, 20])


def test_self_motion_on_the_waists_axis_trades_the_waist_for_the_roll():
    state = commands.set_joints(started("desk-arm-5"), np.radians([0, 120, -60, 30, 20]))
    state = typed_angles(typed_position(state, 0, 0, 400), 90, 20)
    state = commands.move_along_family(state, np.radians(-18))
    assert state.solution.active.branch.q == pytest.approx(state.q)
    assert shown_angles(state)[1] == pytest.approx(np.degrees(state.q[4]))
    assert typed_position(state, 0, 0, 390).q[[0, 4]] == pytest.approx(state.q[[0, 4]])


@pytest.mark.parametrize("pitch", [-45, 90])
def test_a_roll_that_is_impossible_beside_the_waists_axis_is_kept(pitch):
    # Rolled by 90°, a tool that is 8 mm off the roll axis cannot come within 8 mm of the waist's axis.
    desk = rk.load_robot("desk-arm-5")
    robot = rk.Robot.from_table(replace(desk.dh, tool=desk.dh.tool @ pose(position=(0.008, 0, 0))))
    state = typed_angles(typed_position(started(robot), 200, 0, 300), pitch, 90)
    for x in (3, -2, 200):
        state = typed_position(state, x)
        assert not state.full_pose and shown_angles(state) == pytest.approx([pitch, 90])


def test_the_sliders_posture_is_a_branch_of_a_roughly_rounded_desk_arm():
    robot = rk.Robot.from_dh([0, 0.15, 0.13, 0.07], [0.11, 0, 0, 0], [-1.57, 3.14, 0, 0])
    postures = np.random.default_rng(0).uniform(-3, 3, (60, 4))
    for q in (np.radians([19.71, -108.67, -1.73, -134.85]), *postures):
        assert commands.set_joints(started(robot), q).solution.active.branch.q == pytest.approx(q, abs=1e-5)


def test_an_impossible_pose_switches_to_a_full_pose_and_back():
    sideways = pose([[1, 0, 0], [0, 0, 1], [0, -1, 0]], (0.3, 0, 0.2))
    state = commands.set_target(started("pipe-climber"), sideways)
    assert state.full_pose and not state.solution.rows
    state = commands.set_full_pose(state, False)
    assert len(state.solution.rows) == 4
    assert state.robot.fk(state.q)[:3, 3] == pytest.approx([0.3, 0, 0.2])


def test_another_short_arm_lists_the_branches_of_the_nearest_pose():
    robot = rk.Robot.from_dh([0, 0.3, 0, 0], [0.1, 0, 0, 0.3], np.radians([90, 0, 90, 0]))  # its last axis rolls
    state = typed_position(started(robot), 250, 150, 200)
    assert state.solution.rows and "nearest" in said(state)
    assert robot.fk([row.branch.q for row in state.solution.rows])[:, :3, 3] == pytest.approx(
        np.tile([0.25, 0.15, 0.2], (len(state.solution.rows), 1))
    )


@pytest.mark.parametrize(("text", "count"), [("700", 1), ("700.3", 0)])
def test_a_typed_number_is_as_exact_as_its_digits(text, count):
    robot = rk.Robot.from_dh([0.4, 0.2998], [0, 0], [0, 0])
    state = fields.paste(started(robot), f"1 0 0 {text}\n0 1 0 0\n0 0 1 0", per_metre=1000)
    assert len(state.solution.rows) == count
    if count:
        snapshot = Session(state).snapshot
        assert [note.text for note in branch_lines(snapshot, snapshot.rows)[0].notes] == ["fits to 0.2 mm"]


def test_a_click_turns_the_tool_as_little_as_it_must_and_says_so():
    # To reach 850 mm along x, the wrist must be within 700 mm of the base: the law of cosines gives the least φ.
    robot = rk.Robot.from_dh([0.4, 0.3, 0.2], [0] * 3, [0] * 3)
    state = commands.set_joints(started(robot), np.radians([30, 40, 20]))
    most = np.arccos((0.85**2 + 0.2**2 - 0.7**2) / (2 * 0.85 * 0.2))
    clicked = commands.place_target(state, (0.85, 0, 0))
    assert is_there(clicked, (0.85, 0, 0))
    assert clicked.q.sum() == pytest.approx(most, abs=1e-6)
    assert f"The tool turned {90 - np.degrees(most):.1f}°" in said(clicked)

    kept = commands.place_target(commands.set_keep_orientation(state, True), (0.85, 0, 0))
    assert not kept.solution.rows and angle_between(kept.target, state.target) == 0


def test_a_click_turns_the_tool_to_stay_within_limits():
    robot = rk.Robot.from_dh([0.4, 0.3, 0.2], [0] * 3, [0] * 3, limits=np.radians([(-180, 180), (0, 150), (-30, 30)]))
    state = commands.set_joints(started(robot), np.radians([0, 60, 0]))
    clicked = commands.place_target(state, (0.3, -0.6, 0))
    assert is_there(clicked, (0.3, -0.6, 0))
    assert np.degrees(clicked.q[2]) == pytest.approx(30)


def test_a_dragged_tool_turns_back_when_it_can():
    state = started("desk-arm-4")
    start = state.target
    far = commands.place_target(state, (0.33, 0.05, 0.1), dragged_from=start)
    assert far.solution.turned > 0 and is_there(far, (0.33, 0.05, 0.1))
    assert commands.place_target(far, start[:3, 3], dragged_from=start).q == pytest.approx(state.q)


def dragged_along(state, end, steps):
    start = state.target
    for point in np.linspace(start[:3, 3], end, steps)[1:]:
        before, state = state, commands.place_target(state, point, dragged_from=start)
        yield before, state, point


def test_a_drag_turns_the_tool_sooner_than_break_a_limit_of_the_arms_own_branch():
    for _, state, point in dragged_along(started("fanuc-arc-mate"), (-1.19, -0.562, 0.594), 130):
        assert is_there(state, point) and not state.solution.switched
    assert np.degrees(state.q[0]) == pytest.approx(-150)


def test_a_drag_that_has_to_jump_says_so():
    robot = rk.Robot.from_dh([0.4, 0.3, 0.1], [0] * 3, [0] * 3, limits=np.radians([(-90, 90), (-120, 120), (-20, 20)]))
    state = commands.set_joints(started(robot), np.radians([-60, 100, 0]))
    jumps = [
        after
        for before, after, point in dragged_along(state, (0, -0.55, 0), 60)
        if is_there(after, point) and np.abs(after.q - before.q).max() > 1.5
    ]
    assert jumps and all(after.solution.switched for after in jumps)


def test_a_locked_joint_stays_and_the_tool_turns_instead():
    state = commands.set_lock_redundant(started("franka-panda"), True)
    for point in rk.workspace.reachable(state.robot, 20).astype(float):
        clicked = commands.place_target(state, point)
        assert is_there(clicked, point) and clicked.q[6] == state.q[6]


def test_a_lock_that_gives_way_says_so():
    robot = rk.Robot.from_dh([0.4, 0.3, 0.2], [0] * 3, [0] * 3)
    state = commands.set_joints(started(robot), np.radians([0, 30, 120]))
    state = commands.set_lock_redundant(commands.set_position_only(state, True), True)
    assert said(commands.place_target(state, (0.5, 0, 0))) == ""
    assert "with J3 locked" in said(commands.place_target(state, (0.85, 0, 0)))


def test_a_click_leaves_an_illegal_branch_and_a_drag_does_not():
    robot = rk.Robot.from_dh([0.4, 0.3], [0, 0], [0, 0], limits=np.radians([(-20, 170), (-150, 150)]))
    state = commands.set_joints(started(robot), np.radians([10, 90]))
    assert np.degrees(commands.place_target(state, (0.5, 0, 0), dragged_from=state.target).q[1]) == pytest.approx(90)
    session = Session(state)
    session.apply(lambda state: commands.place_target(state, (0.5, 0, 0)), "Click")
    assert np.degrees(session.state.q[1]) == pytest.approx(-90)
    assert "breaks a limit here" in sentences.change_of_branch(session.snapshot)


@pytest.mark.parametrize("name", preset_names())
def test_a_point_of_the_reachable_cloud_is_reached_within_limits(name):
    state = started(name)
    for point in rk.workspace.reachable(state.robot, 30).astype(np.float32).astype(float):
        state = commands.place_target(state, point)
        assert state.solution.active.branch.within_limits
        assert is_there(state, point)


def test_the_panda_rolls_its_tool_mostly_with_its_last_joint():
    state = started("franka-panda")
    values = NOTATIONS["rpy"].values(state.target)
    values[2] = np.radians(30)
    travel = np.abs(fields.set_rotation(state, NOTATIONS["rpy"], values, 2, np.radians(0.5)).q - state.q)
    assert travel[6] > 2 * travel[:6].max()


def test_the_panda_finds_legal_branches_unless_its_joint_is_locked():
    target = pose(from_rpy(np.pi, 0, np.pi / 2), (0.4, -0.4, 0.2))
    state = started("franka-panda")
    assert commands.set_target(state, target).solution.active.branch.within_limits
    assert commands.set_target(commands.set_lock_redundant(state, True), target).q[6] == state.q[6]


@pytest.mark.parametrize("name", ["franka-panda", "kuka-iiwa-14"])
def test_a_redundant_arm_follows_a_drag_smoothly_and_within_limits(name):
    state = started(name)
    start = state.target
    for angle in np.linspace(0, 2 * np.pi, 90):
        point = start[:3, 3] + 0.1 * np.array([np.cos(angle) - 1, np.sin(angle), np.sin(2 * angle) / 2])
        before, state = state, commands.place_target(state, point, dragged_from=start)
        assert is_there(state, point)
        least = np.linalg.pinv(state.robot.jacobian(before.q))[:, :3] @ (point - before.target[:3, 3])
        assert np.linalg.norm(state.q - before.q) <= 1.5 * np.linalg.norm(least) + 1e-9


def test_a_scene_keeps_its_own_closest_approach_to_a_target_out_of_reach():
    # Its wrist could turn the tool nearer to the target's orientation, but the file says otherwise.
    state = started("puma-560")
    state = commands.set_target(state, pose(state.target[:3, :3], (2, 1, 0.5)))
    step = replace(scenes.capture(state, Display(), Camera()), q=state.q + np.eye(6)[5])
    assert scenes.enter_step(state, step, state.lesson).q == pytest.approx(step.q)
    assert scenes.enter_step(state, replace(step, q=state.robot.home), state.lesson).q[:3] == pytest.approx(state.q[:3])


def test_a_scene_keeps_the_switches_and_the_digits(tmp_path):
    robot = rk.Robot.from_dh([0.4, 0.3, 0.1998], [0] * 3, [0] * 3)
    state = fields.paste(started(robot), "1 0 0 900\n0 1 0 0\n0 0 1 0", per_metre=1000)
    state = replace(state, keep_orientation=True, lock_redundant=True)
    save_scene(scenes.as_scene(state, Display(), Camera()), tmp_path / "a.scene.json")
    (step,) = scenes.load_if_scene(tmp_path / "a.scene.json").steps
    opened = scenes.enter_step(state, step, state.lesson)
    assert opened.keep_orientation and opened.lock_redundant and not opened.full_pose
    assert opened.solution.active.branch.error.distance == pytest.approx(2e-4, rel=1e-3)
