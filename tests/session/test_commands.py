from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import robokin_gui as rk
from robokin_gui.kinematics.transforms import angle_between, pose
from robokin_gui.session import commands, sentences
from robokin_gui.session.display import Display
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import Units


def started(name, degrees=None):
    return commands.start(rk.load_robot(name), None if degrees is None else np.radians(degrees))


def snapshot_of(state, **display):
    return Snapshot(state, Display(**display), state.q)


def slots_by_label(state):
    return {row.branch.label: row.slot for row in state.solution.rows}


def test_a_joint_moves_the_target_and_a_target_moves_the_joints():
    state = commands.set_joints(started("planar-2r"), np.radians([0, 90]))
    assert_allclose(state.target[:3, 3], (0.4, 0.3, 0), atol=1e-15)
    assert_allclose(np.degrees(commands.place_target(state, (-0.3, 0.4, 0)).q), (90, 90))


@pytest.mark.parametrize("name", ["elbow-3r", "puma-560", "ur5e"])
def test_a_far_move_keeps_every_branchs_slot_and_the_arms_branch(name):
    state = started(name)
    x, y, z = state.target[:3, 3]
    for slot in slots_by_label(state).values():
        before = commands.choose_branch(state, slot)
        after = commands.set_target(before, pose(state.target[:3, :3], (-0.8 * y - 0.3 * x, 0.8 * x, z - 0.1)))
        assert slots_by_label(after) == slots_by_label(state)
        assert after.solution.slot == slot
        assert not after.solution.switched


def test_the_arm_comes_back_from_out_of_reach_on_its_own_branch():
    for elbow in (75, -75):
        state = commands.place_target(started("planar-2r", (15, elbow)), (1, 0, 0))
        assert_allclose(state.q, (0, 0), atol=1e-6)
        assert sentences.miss(snapshot_of(state)) == "Out of reach: the target is 300 mm too far."
        assert np.degrees(commands.place_target(state, (0.5, 0, 0)).q[1]) == pytest.approx(np.sign(elbow) * 90)


def test_the_arm_stays_on_its_branch_through_a_drag_until_that_ceases_to_exist():
    state = started("fanuc-arc-mate")
    state = commands.choose_branch(
        state, next(slot for label, slot in slots_by_label(state).items() if "back" in label)
    )
    slot, start = state.solution.slot, state.target[:3, 3]
    for step in range(1, 60):  # reaching over its own back, the arm runs out 0.4 m sooner
        moved = commands.place_target(state, np.add(start, (0.005 * step, 0, 0)), dragged_from=state.target)
        if moved.solution.slot != slot:
            break
        assert np.abs(state.robot.chain.difference(moved.q, state.q)).max() < 0.3
        state = moved
    assert moved.solution.slot != slot
    assert len(moved.solution.rows) < len(state.solution.rows)
    assert f"“{state.solution.active.branch.label}” does not exist" in sentences.change_of_branch(
        replace(snapshot_of(moved), switched=moved.solution.switched)
    )


def test_the_climber_holds_the_position_of_a_pose_that_it_cannot_take():
    sideways = pose([[1, 0, 0], [0, 0, 1], [0, -1, 0]], (0.3, 0, 0.2))
    state = commands.set_target(started("pipe-climber"), sideways)
    assert_allclose(state.robot.fk(state.q)[:3, 3], (0.3, 0, 0.2), atol=1e-9)
    assert np.degrees(angle_between(state.robot.fk(state.q), sideways)) == pytest.approx(90)
    assert sentences.miss(snapshot_of(state)).endswith("it is 90° off.")


def test_a_broken_limit_is_said_in_the_units_on_screen():
    state = started("fanuc-arc-mate", (0, 77, 0, 0, -30, 0))
    assert sentences.violations(snapshot_of(state), state.q) == {1: "J2 is 12° past 65°"}
    in_radians = snapshot_of(state, units=Units("m", "rad"))
    assert sentences.violations(in_radians, state.q) == {1: "J2 is 0.209 rad past 1.134 rad"}


def test_clamping_stops_joints_at_their_limits():
    state = commands.set_clamp(started("fanuc-arc-mate", (0, 77, 0, 0, -30, 0)), True)
    assert np.degrees(state.q[1]) == pytest.approx(65)
    assert np.degrees(commands.set_joint(state, 0, -4.0).q[0]) == pytest.approx(-150)


def test_hidden_branches_are_counted():
    snapshot = snapshot_of(started("fanuc-arc-mate", (1.8, 22.52, -35.51, 30.71, -36.31, -57.91)), layers=frozenset())
    assert sentences.summary(snapshot).startswith("6 branches, 2 within limits, 4 hidden")


def test_a_held_joint_slides_while_the_tool_stays_still():
    state = started("franka-panda")
    (joint,) = state.solution.result.locked
    moved = commands.move_locked_joint(state, joint, state.q[joint] + 0.1)
    assert moved.q[joint] == pytest.approx(state.q[joint] + 0.1)
    assert_allclose(moved.robot.fk(moved.q), state.target, atol=1e-9)


def test_sliding_along_the_wrist_family_keeps_the_sum_of_its_joints():
    state = started("puma-560", (10, 20, 30, 40, 0, 50))
    moved = commands.move_along_family(state, np.radians(15))
    assert np.degrees(moved.q[state.solution.active.branch.family.joint]) == pytest.approx(15)
    assert np.degrees(moved.q[3] + moved.q[5]) == pytest.approx(90)
    assert sentences.singularity_warning(snapshot_of(moved)).startswith("Wrist singularity")


def test_a_held_arm_stays_until_a_branch_is_chosen():
    state = commands.place_target(commands.set_hold(started("planar-2r"), True), (0, 0.5, 0))
    assert_allclose(np.degrees(state.q), (15, 75))
    assert state.solution.active is None
    chosen = commands.choose_branch(state, state.solution.rows[1].slot)
    assert_allclose(chosen.robot.fk(chosen.q)[:3, 3], (0, 0.5, 0), atol=1e-12)


def test_a_drag_is_one_undo_step_and_a_burst_is_one_command():
    session, ran = Session(started("planar-2r")), []

    def move(value):
        return lambda state: ran.append(value) or commands.set_joint(state, 0, value)

    session.begin_drag()
    for burst in ((0.1, 0.2, 0.3), (0.4, 0.5)):
        for value in burst:
            session.stream(move(value), "Move")
        assert session.state.q[0] == burst[-1]
    session.end_drag()
    assert ran == [0.3, 0.5]
    session.undo()
    assert (np.degrees(session.state.q[0]), session.undo_label) == (pytest.approx(15), None)
    session.redo()
    assert session.state.q[0] == 0.5


def test_a_refused_command_changes_nothing():
    session = Session(state := started("planar-2r"))
    with pytest.raises(rk.RobokinError, match="NaN"):
        session.apply(lambda state: commands.set_joint(state, 0, np.nan), "Move")
    assert (session.state, session.undo_label) == (state, None)


def test_a_swing_passes_through_the_joint_values_between():
    session = Session(started("planar-2r", (0, 40)))
    session.apply(lambda state: commands.set_joints(state, np.radians([80, 40])), "Move", swing=True)
    for now, degrees in ((10.0, 0), (10.225, 40), (11.0, 80)):
        session.advance(now)
        assert np.degrees(session.snapshot.q[0]) == pytest.approx(degrees)
    assert not session.swinging
