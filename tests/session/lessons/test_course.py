"""The lessons on rotations, DH frames, the PUMA, numerical methods, the Jacobian and redundancy say what is true.

Expected values come from geometry, from scipy's rotations, and from a product of DH rows that is written out here.
"""

import re
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from robokin_gui.formats.native.shipped import shipped_document
from robokin_gui.kinematics.exercise import checks
from robokin_gui.kinematics.exercise.rounding import Typed
from robokin_gui.kinematics.exercise.table_check import check_table
from robokin_gui.kinematics.exercise.table_fit import TypedTable
from robokin_gui.session import commands
from robokin_gui.session.display import Display
from robokin_gui.session.lessons import scenes
from robokin_gui.session.method.numerical import numerical_work
from robokin_gui.session.motion.branch_marks import branch_marks
from robokin_gui.session.self_motion import self_motion_postures
from robokin_gui.session.snapshot import Snapshot

NUMBER = re.compile(r"(?<![\w.])[−+]?\d+(?:\.\d+)?")
NAMES = ("rotations", "assigning-frames", "puma", "numerical", "jacobian", "seven-joints")
LESSONS = [scenes.parse_scene(shipped_document("lessons", name)) for name in NAMES]
STEPS = {step.title: step for lesson in LESSONS for step in lesson.steps}


def entered(title):
    step = STEPS[title]
    return scenes.enter_step(commands.start(step.robot), step, scenes.Lesson())


def shown(title):
    state = entered(title)
    return Snapshot(state, Display(**scenes.display_changes(STEPS[title])), state.q)


def mm(*values):
    return list(1000 * np.hstack(values))


def deg(*values):
    return list(np.degrees(np.hstack(values)))


def screw(axis, angle, length):
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_euler(axis, angle).as_matrix()
    matrix["xyz".index(axis), 3] = length
    return matrix


def dh_frames(step, q=None):
    """The frames 0 to n of an arm with revolute joints and a standard table."""
    table = step.robot.dh
    angles = table.theta + step.robot.chain.coupling @ (step.q if q is None else q)
    frames = [np.eye(4)]
    for theta, d, a, alpha in zip(angles, table.d, table.a, table.alpha, strict=True):
        frames.append(frames[-1] @ screw("z", theta, d) @ screw("x", alpha, a))
    return np.array(frames)


def origins(step, q=None):
    return dh_frames(step, q)[:, :3, 3]


def linear_jacobian(step, q=None):
    """By central differences."""
    q = step.q if q is None else q
    nudges = 1e-6 * np.eye(len(q))
    return np.transpose([origins(step, q + nudge)[-1] - origins(step, q - nudge)[-1] for nudge in nudges]) / 2e-6


def axis_gap(step, first, second):
    """The distance between two joints' axes, counted from 1, which are not parallel."""
    one, other = dh_frames(step)[[first - 1, second - 1], :3]
    normal = np.cross(one[:, 2], other[:, 2])
    return abs(normal @ (one[:, 3] - other[:, 3])) / np.linalg.norm(normal)


def attitude(step, q=None):
    return step.robot.fk(step.q if q is None else q)[:3, :3]


YAW_PITCH_ROLL = STEPS["Turning about moving axes"].q


def other_euler_angles(step):
    other = step.q * (1, -1, 1) + (-np.pi, np.pi, -np.pi)
    assert_allclose(Rotation.from_euler("ZYX", other).as_matrix(), attitude(step), atol=1e-12)
    assert_allclose([row.branch.q for row in entered(step.title).solution.rows], [step.q, other], atol=1e-9)
    return deg(step.q, other)


def yaw_first(step):
    turned = Rotation.from_euler("zyx", YAW_PITCH_ROLL)
    assert_allclose(attitude(step), turned.as_matrix(), atol=1e-6)
    assert turned.apply([1, 0, 0])[2] > 0 > attitude(step, YAW_PITCH_ROLL)[2, 0]
    return deg(turned.as_euler("ZYX"))


def locked_sum(step):
    assert_allclose(attitude(step, step.q + np.array([0.7, 0, -0.7])), attitude(step), atol=1e-12)
    return deg(step.q[1], step.q[0] + step.q[2])


def rates_near_the_lock(step):
    turn = np.array(step.settings["jacobian"].velocity[3:])
    later = Rotation.from_rotvec(1e-6 * turn) * Rotation.from_euler("ZYX", step.q)
    yaw_rate, _, roll_rate = np.abs(deg(later.as_euler("ZYX") - step.q)) / 1e-6
    assert round(yaw_rate) == round(roll_rate)
    return [*deg(step.q[1], np.linalg.norm(turn)), yaw_rate]


def meeting_axes(step):
    before, after = dh_frames(step)[2:4, :3]
    assert_allclose(np.cross(before[:, 2], after[:, 2]), after[:, 0], atol=1e-12)
    distance = np.linalg.norm(after[:, 3] - before[:, 3])
    return mm(axis_gap(step, 3, 4), distance) + deg(np.arccos(before[:, 2] @ after[:, 2]))


def upper_arm_and_row(step):
    row = int(np.argmax(step.robot.dh.a)) + 1
    assert step.settings["method"].row == row
    return [*mm(step.robot.dh.a.max()), row]


def waist_angles(step):
    x, y, _ = origins(step)[4]
    offset = step.robot.dh.d[2]
    lean = np.arcsin(offset / np.hypot(x, y))
    return mm(offset) + deg(np.arctan2(y, x) + lean, np.arctan2(y, x) - lean - np.pi)


def wrist_flip(step):
    flipped = step.q * (1, 1, 1, 1, -1, 1) + (0, 0, 0, np.pi, 0, np.pi)
    assert_allclose(dh_frames(step, flipped)[-1], dh_frames(step)[-1], atol=1e-12)
    return deg(step.q[4], flipped[4])


def postures(step):
    """The branches' joint values, each checked to be another posture that reaches the step's pose."""
    found = np.array([row.branch.q for row in entered(step.title).solution.rows])
    reached = slice(3, 4) if len(step.q) <= 3 else slice(4)
    for q in found:
        assert_allclose(dh_frames(step, q)[-1, :, reached], dh_frames(step)[-1, :, reached], atol=1e-6)
    assert all(np.cos(one - other).min() < 0.99 for one, other in combinations(found, 2))
    return found


def postures_and_those_within_limits(step):
    found = postures(step)
    wrapped = (found + np.pi) % (2 * np.pi) - np.pi
    return [len(found), (np.abs(wrapped) <= step.robot.limits[:, 1]).all(axis=1).sum()]


def elbow_angle(step):
    first, second = step.robot.dh.a
    reach = np.linalg.norm(step.target[:3, 3])
    return np.arccos((reach**2 - first**2 - second**2) / (2 * first * second))


def search(step):
    """Damped least squares for a point, from the formula on the page: the last posture, and |e| at each."""
    q = np.array(step.settings["method"].start)
    size = step.robot.dh.a.sum()
    errors = []
    for _ in range(20):
        error = (step.target[:3, 3] - origins(step, q)[-1]) / size
        errors.append(np.linalg.norm(error))
        if errors[-1] < 1e-14:
            break
        J = linear_jacobian(step, q)[:2] / size
        q = q + J.T @ np.linalg.solve(J @ J.T + (0.5 * errors[-1]) ** 2 * np.eye(2), error[:2])
    return q, errors


def stuck(step):
    assert not numerical_work(shown(step.title)).descent.converged
    return [len(postures(step)), *mm(search(step)[1][-1] * step.robot.dh.a.sum())]


def arc_mate_search(step):
    descent = numerical_work(shown(step.title)).descent
    assert_allclose(dh_frames(step, descent.iterates[-1])[-1], dh_frames(step)[-1], atol=1e-9)
    return [descent.step_count, len(postures(step))]


def speed_and_rates(step):
    velocity = step.settings["jacobian"].velocity[:2]
    return mm(velocity[0]) + deg(np.linalg.solve(linear_jacobian(step)[:2], velocity))


def thin_ellipse(step):
    speed, _, elbow_rate = speed_and_rates(step)
    return [*deg(step.q[1]), speed, elbow_rate]


def wrist_in_line(step):
    assert_allclose(*dh_frames(step)[[3, 5], :3, 2], atol=1e-12)
    return [*deg(step.q[4]), 4, 6]


STATED = {
    "A rotation is three columns": lambda s: [*deg(s.q[0]), np.cos(s.q[0]), np.sin(s.q[0]), 0],
    "Turning about moving axes": lambda s: deg(s.q[1:]),
    "Turning about fixed axes": lambda s: deg(s.q[2], YAW_PITCH_ROLL[1::-1]),
    "The order matters": yaw_first,
    "Two sets of angles": other_euler_angles,
    "Gimbal lock": locked_sum,
    "Close to the lock": rates_near_the_lock,
    "Skew axes": lambda s: mm(origins(s)[1, 2], axis_gap(s, 1, 2)) + deg(np.arccos(dh_frames(s)[1, 2, 2])),
    "Parallel axes": lambda s: [
        *mm(np.linalg.norm(origins(s)[2] - origins(s)[1])),
        s.robot.dh.alpha[1],
        s.robot.dh.d[1],
    ],
    "Axes that meet": meeting_axes,
    "The ends, and the offsets": lambda s: [0, *deg(np.arccos(dh_frames(s)[2, :3, 0] @ dh_frames(s)[3, :3, 0]))],
    "The standard table": upper_arm_and_row,
    "The modified table": upper_arm_and_row,
    "Step back from the target": lambda s: mm(np.linalg.norm(origins(s)[6] - origins(s)[4]), origins(s)[4]),
    "The waist: front or back": waist_angles,
    "The wrist: flip or no flip": wrist_flip,
    "Eight postures": postures_and_those_within_limits,
    "The exception": lambda s: [4, 6, *mm(axis_gap(s, 4, 6))],
    "A formula gives every answer": lambda s: mm(s.target[:2, 3]) + deg(elbow_angle(s)),
    "Guess, and improve": lambda s: [search(s)[1][s.settings["method"].iterate]],
    "Repeat until it is close": lambda s: [len(search(s)[1]) - 1],
    "The start picks the branch": lambda s: deg(search(s)[0][1]),
    "Stuck proves nothing": stuck,
    "Any arm will do": arc_mate_search,
    "A column for each joint": lambda s: mm(np.linalg.norm([origins(s)[-1], linear_jacobian(s)[:, 0]], axis=1)),
    "From the tool back to the joints": speed_and_rates,
    "Easy and hard directions": thin_ellipse,
    "The PUMA's three singularities": wrist_in_line,
    "Walls between the branches": lambda s: [len(postures(s))],
    "A cuspidal arm": lambda s: [len(postures(s))],
    "Seven joints for six numbers": lambda s: [6, len(s.q)],
    "The elbow swings": lambda s: deg(s.q[3]),
    "Lock one joint, and count": lambda s: [*deg(np.mean(postures(s)[:, 6])), len(postures(s))],
    "Clear, with the tool unmoved": lambda s: deg(s.q[6]),
}


def test_the_steps_have_titles_of_their_own():
    assert len(STEPS) == sum(len(lesson.steps) for lesson in LESSONS)
    assert set(STATED) <= set(STEPS)


@pytest.mark.parametrize("title", STEPS)
def test_each_number_is_right_to_its_last_digit(title):
    stated = [text.replace("−", "-") for text in NUMBER.findall(STEPS[title].note)]
    true = STATED.get(title, lambda step: [])(STEPS[title])
    assert len(stated) == len(true)
    for text, value in zip(stated, true, strict=True):
        assert float(text) == round(value, len(text.partition(".")[2]))


def test_the_wrist_turns_about_moving_axes_or_about_fixed_ones_in_reverse():
    step = STEPS["Turning about moving axes"]
    assert_allclose(attitude(step), Rotation.from_euler("ZYX", step.q).as_matrix(), atol=1e-12)
    assert_allclose(attitude(step), Rotation.from_euler("xyz", step.q[::-1]).as_matrix(), atol=1e-12)


def test_both_tables_are_of_one_arm():
    standard = STEPS["The standard table"]
    modified = STEPS["The modified table"]
    assert modified.robot.dh.modified
    for q in [modified.q, *np.random.default_rng(0).uniform(-3, 3, (5, 4))]:
        assert_allclose(modified.robot.fk(q), dh_frames(standard, q)[-1], atol=1e-12)
    assert_allclose(modified.q, standard.q)


def test_the_pumas_last_three_axes_meet_in_a_point_that_they_do_not_move():
    step = STEPS["Three axes through one point"]
    turned = step.q + np.array([0, 0, 0, 0.4, 0.9, -1.3])
    assert_allclose(origins(step, turned)[4:6], [origins(step)[4]] * 2, atol=1e-12)


def test_the_pumas_triangle_has_angles_that_can_be_seen_and_told_apart():
    step = STEPS["The elbow: up or down"]
    shoulder, wrist = origins(step)[[1, 4]]
    along, up, _ = (wrist - shoulder) @ dh_frames(step)[1, :3, :3]
    beta, theta = deg(np.arctan2(up, along), step.q[1])
    psi = theta - beta
    assert min(beta, psi) > 15
    assert abs(beta - psi) > 3


def test_the_planar_determinant():
    step = STEPS["A singularity"]
    for q in (step.q, np.array([0.3, 1.1]), np.array([0.3, np.pi])):
        assert np.linalg.det(linear_jacobian(step, q)[:2]) == pytest.approx(0.4 * 0.3 * np.sin(q[1]), abs=1e-9)
    assert step.q[1] == 0


def test_no_two_branches_of_the_elbow_arm_have_the_same_signs_of_the_factors():
    found = postures(STEPS["Walls between the branches"])
    assert len({(np.sin(q3) > 0, 0.4 * np.cos(q2) + 0.3 * np.cos(q2 + q3) > 0) for _, q2, q3 in found}) == 4


def test_the_cuspidal_arm_changes_branch_clear_of_singularities():
    step = STEPS["A cuspidal arm"]
    start, end = step.waypoints
    assert_allclose([origins(step, start)[-1], origins(step, end)[-1]], [(2.5, 0, 0.5)] * 2, atol=1e-5)
    assert 1 < np.abs(end - start).max() < np.pi  # so a click on the far dot takes this way
    assert min(np.linalg.det(linear_jacobian(step, q)) for q in np.linspace(start, end, 40)) > 1.5


@pytest.mark.parametrize("title", ["One joint to spare", "The elbow swings"])
def test_the_faint_arms_hold_the_target(title):
    step = STEPS[title]
    faint = self_motion_postures(entered(title))
    assert len(faint) >= 4
    for q in faint:
        assert_allclose(origins(step, q)[-1], origins(step)[-1], atol=1e-9)


def test_the_self_motion_turns_every_joint_but_the_elbow():
    faint = self_motion_postures(entered("The elbow swings"))
    assert list(np.ptp(faint, axis=0) > 1e-6) == [True, True, True, False, True, True, True]


def test_the_elbow_clears_the_ball_with_the_tool_unmoved():
    before = shown("An obstacle at the elbow")
    after = shown("Clear, with the tool unmoved")
    assert before.state.obstacles == after.state.obstacles
    assert_allclose(after.tool, before.tool, atol=1e-6)
    assert "collides" in branch_marks(before)[before.state.solution.slot]
    assert "collides" not in branch_marks(after).get(after.state.solution.slot, "")


def posed(title):
    return STEPS[title].posed(STEPS[title].question)


def elbows(x, y, first, second):
    """Both postures of two links in a plane, by the law of cosines."""
    bend = np.arccos((x**2 + y**2 - first**2 - second**2) / (2 * first * second))
    return [(np.arctan2(y, x) - np.angle(first + second * np.exp(1j * q2)), q2) for q2 in (bend, -bend)]


def euler_solutions(pose):
    found = []
    for sign in (1, -1):
        yaw = np.arctan2(sign * pose[1, 0], sign * pose[0, 0])
        pitch = np.arctan2(-pose[2, 0], sign * np.hypot(pose[0, 0], pose[1, 0]))
        found.append((yaw, pitch, np.arctan2(sign * pose[2, 1], sign * pose[2, 2])))
    return found


def puma_solutions(pose):
    x, y, z = pose[:3, 3]
    forearm = complex(0.0203, 0.4318)
    found = []
    for reach in np.sqrt(x**2 + y**2 - 0.15005**2) * np.array([1, -1]):
        waist = np.arctan2(y, x) + np.arctan2(0.15005, reach)
        found += [(waist, q2, q3 - np.angle(forearm)) for q2, q3 in elbows(reach, z - 0.67183, 0.4318, abs(forearm))]
    return found


def elbow_arm_solutions(pose):
    x, y, z = pose[:3, 3]
    return [(np.arctan2(s * y, s * x), *q) for s in (1, -1) for q in elbows(s * np.hypot(x, y), z, 0.4, 0.3)]


def planar_solutions(pose):
    heading = np.arctan2(pose[1, 0], pose[0, 0])
    wrist = pose[:2, 3] - 0.2 * pose[:2, 0]
    return [(q1, q2, heading - q1 - q2) for q1, q2 in elbows(*wrist, 0.4, 0.3)]


def puma_by_its_wrist_centre(pose):
    arm = puma_solutions(pose @ screw("z", 0, -0.25))[1]
    forearm = dh_frames(STEPS["Eight postures"], np.array([*arm, 0, 0, 0]))[3, :3, :3]
    q4, bend, q6 = Rotation.from_matrix(forearm.T @ pose[:3, :3]).as_euler("ZYZ")
    return (*arm, q4, -bend, q6)


def iiwa_as_an_elbow_arm(pose):
    """With a straight wrist, which the step's own posture does not have."""
    x, y, z = pose[:3, 3]
    q2, bend = elbows(z - 0.36, np.hypot(x, y), 0.42, 0.526)[0]
    return (np.arctan2(y, x), q2, 0, -bend, 0, 0, 0)


def test_each_lesson_ends_with_two_or_three_questions():
    for lesson in LESSONS:
        asks = [step.question is not None for step in lesson.steps]
        assert asks == sorted(asks)
        assert sum(asks) in (2, 3)


@pytest.mark.parametrize(("axes", "is_right"), [("ZYX", True), ("zyx", False)])
def test_the_question_of_the_rotation_matrix(axes, is_right):
    problem = posed("Multiply three turns")
    answer = np.column_stack([Rotation.from_euler(axes, problem.q).as_matrix().round(3), np.zeros(3)])
    assert checks.check_pose(problem, Typed(answer, np.full((3, 4), 5e-4))).is_wrong.any() != is_right


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("Assign standard frames", [(0, 0.4, 0.15, 90), (0, 0.12, 0.35, -90), (0, 0, 0.25, 0)]),
        ("Assign modified frames", [(0, 0.3, 0, 0), (0, 0, 0.38, 0), (0, 0.16, 0.22, 90)]),
    ],
)
def test_the_questions_of_tables_refuse_the_other_convention(title, rows):
    problem = posed(title)
    cells = np.array(rows) * (np.pi / 180, 1, 1, np.pi / 180)
    asked = problem.question.convention == "modified"
    for modified in (True, False):
        table = TypedTable(cells, np.full((3, 4), 5e-4), np.zeros(3, dtype=bool), np.ones(3), modified)
        assert (check_table(problem.robot.chain, table, problem.question.to_tool).slip is None) == (modified == asked)


@pytest.mark.parametrize(
    ("title", "solve"),
    [
        ("Read the angles back", euler_solutions),
        ("Place the wrist centre", puma_solutions),
        ("Use up the spare joint", planar_solutions),
    ],
)
def test_the_questions_of_all_solutions(title, solve):
    problem = posed(title)
    right = np.degrees(solve(problem.target)).round(1)
    answer = np.radians([*right, right[0] * (1, -1, 1)])
    verdicts = checks.check_solutions(problem, Typed(answer, np.full(answer.shape, np.radians(0.05))))
    assert [verdict.mark for verdict in verdicts] == [checks.Mark.RIGHT] * len(problem.branches) + [checks.Mark.WRONG]


def test_the_question_of_the_scara():
    problem = posed("Be the formula")
    x, y, z = problem.target[:3, 3]
    heading = np.arctan2(problem.target[1, 0], problem.target[0, 0])
    right = np.array([(q1, q2, 0.387 - z, q1 + q2 - heading) for q1, q2 in elbows(x, y, 0.325, 0.275)])
    answer = np.vstack([right, right[0] * (1, 1, 1, -1)]).round(3)
    verdicts = checks.check_solutions(problem, Typed(answer, np.full(answer.shape, 5e-4)))
    assert [verdict.mark for verdict in verdicts] == [checks.Mark.RIGHT, checks.Mark.RIGHT, checks.Mark.WRONG]


@pytest.mark.parametrize(
    ("title", "solve"),
    [
        ("Position first, then orientation", puma_by_its_wrist_centre),
        ("Be the search", lambda pose: elbow_arm_solutions(pose)[0]),
        ("Any of endless answers", iiwa_as_an_elbow_arm),
    ],
)
def test_the_questions_of_reaching_can_be_answered_in_whole_degrees(title, solve):
    problem = posed(title)
    answer = np.radians(np.degrees(solve(problem.target)).round())
    assert checks.is_on_target(problem, answer)
    assert not problem.robot.chain.excess(answer).any()
    assert not checks.is_on_target(problem, problem.start)


@pytest.mark.parametrize(
    ("title", "right", "wrong"),
    [
        ("Lock the gimbal", (10, 90, 30), (90, 0, 90)),
        ("Make two columns equal", (25, 30, -130, 35, 0, 20), (25, 30, -130, 0, -50, 0)),
        (
            "Find the PUMA's elbow singularity",
            (25, 30, -87, 35, -50, 20),
            (25, 30, -90, 35, -50, 20),
        ),  # tan θ₃ = −d₄/a₃
    ],
)
def test_the_questions_of_singularities(title, right, wrong):
    problem = posed(title)
    assert checks.is_at_singularity(problem, np.radians(right))
    assert not checks.is_at_singularity(problem, np.radians(wrong))
    assert not checks.is_at_singularity(problem, problem.start)
