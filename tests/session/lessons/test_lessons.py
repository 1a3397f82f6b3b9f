"""Every number that these six lessons state, and an answer to each question, worked out from geometry."""

import re
from dataclasses import replace

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.exercise.cells import BareUnits
from robokin_gui.formats.exercise.table_cells import read_table
from robokin_gui.formats.native.shipped import shipped_document
from robokin_gui.formats.published import published_poses
from robokin_gui.kinematics.climb.inchworm import swap_grip
from robokin_gui.kinematics.exercise import checks
from robokin_gui.kinematics.exercise.problem import Problem, checked_problem
from robokin_gui.kinematics.exercise.rounding import Typed
from robokin_gui.kinematics.exercise.table_check import check_table
from robokin_gui.kinematics.manipulability import manipulability
from robokin_gui.session import commands
from robokin_gui.session.climb.climbing import site_of
from robokin_gui.session.display import Display
from robokin_gui.session.lessons import scenes
from robokin_gui.session.motion.branch_marks import branch_marks
from robokin_gui.session.snapshot import Snapshot

NUMBER = re.compile(r"(?<![\wθ.])[−+]?\d+(?:\.\d+)?(?:e-\d+)?")
NAMES = ("dh-frames", "two-elbows", "workspaces", "elbow-arm", "pipe-climber", "arc-mate")
LESSONS = {name: scenes.parse_scene(shipped_document("lessons", name)) for name in NAMES}
STEPS = {step.title: step for lesson in LESSONS.values() for step in lesson.steps}


def entered(title):
    step = STEPS[title]
    return scenes.enter_step(commands.start(step.robot), step, scenes.Lesson())


def mm(values):
    return list(1000 * np.ravel(values))


def deg(values):
    return list(np.degrees(np.ravel(values)))


def place(state):
    return state.target[:3, 3]


def counts(state):
    return [len(state.solution.rows), sum(row.branch.within_limits for row in state.solution.rows)]


def planar_tool(lengths, q):
    point = np.sum(lengths * np.exp(1j * np.cumsum(q)))
    return np.array([point.real, point.imag])


def arc_mate_tool(q):
    """The product of the paper's rows, for pendant angles."""
    j1, j2, j3, j4, j5, j6 = q
    thetas = [j1, j2 - np.pi / 2, -j2 - j3, -j4, np.pi - j5, -j6]
    rows = [(0, 0.2, -90), (0, 0.6, 0), (0.03, 0.13, -90), (0.55, 0, 90), (0.1, 0, 90), (0.25, 0, 0)]
    tool = np.eye(4)
    for theta, (d, a, alpha) in zip(thetas, rows, strict=True):
        c, s, ca, sa = np.cos(theta), np.sin(theta), np.cos(np.radians(alpha)), np.sin(np.radians(alpha))
        tool = tool @ [[c, -s * ca, s * sa, a * c], [s, c * ca, -c * sa, a * s], [0, sa, ca, d], [0, 0, 0, 1]]
    return tool


def elbow_cosine(point):
    """For the links of 400 and 300 mm that the planar arms and the elbow arm share."""
    return (point @ point - 0.4**2 - 0.3**2) / (2 * 0.4 * 0.3)


def elbow(point):
    return np.arccos(elbow_cosine(point))


def triangle(point):
    """β, ψ, and the shoulder's angle with the elbow up and down."""
    reach = np.linalg.norm(point)
    beta = np.arctan2(point[1], point[0])
    psi = np.arccos((reach**2 + 0.4**2 - 0.3**2) / (2 * 0.4 * reach))
    return np.array([beta, psi, beta + psi, beta - psi])


def bearing(point):
    return np.arctan2(point[1], point[0])


def in_plane(point):
    return np.array([np.hypot(point[0], point[1]), point[2]])


def third_row(state):
    table = state.robot.dh
    return [*deg(-state.q[1] - state.q[2]), *mm([table.d[2], table.a[2]]), *deg(table.alpha[2])]


def middle_link(state, row):
    """The frame, the length and the row that a note names."""
    return [2, *mm(state.robot.dh.a[row - 1]), row]


def beyond_reach(state):
    point = place(state)
    return [*mm(point[:2]), elbow_cosine(point), *mm(np.linalg.norm(point) - 0.7)]


def ring(state):
    outer, inner = state.robot.dh.a.sum(), abs(np.diff(state.robot.dh.a)[0])
    return [*mm([outer, inner]), np.pi * (outer**2 - inner**2)]


def dextrous_zones(state):
    """The wrist's circle must lie in the ring of the first two links: round its hole, or beside it."""
    first, second, hand = state.robot.dh.a
    hole = first - second
    return mm([hand, first + second + hand, hand - hole, hand + hole, first + second - hand])


def share_of_orientations(state):
    """That of the wrist's circle which is within the first two links' reach."""
    reach = np.linalg.norm(place(state))
    return [*mm(reach), 100 * np.arccos((reach**2 + 0.2**2 - 0.7**2) / (2 * reach * 0.2)) / np.pi]


def arch(state):
    span = STEPS["A step along the pipe"].settings["climb"].picked[0]
    lean = np.arcsin(span / state.robot.dh.a.sum())
    assert state.q == pytest.approx([0, lean, np.pi - 2 * lean, lean, 0], abs=1e-5)
    return mm(span) + deg([lean, np.pi - 2 * lean])


def sideways_grip(state):
    """Seen along the pipe the grip comes straight along +y, so its lean out of the plane is that plane's from y."""
    x, y, _ = STEPS["What five joints cannot do"].settings["climb"].picked
    return deg(np.arctan2(x, abs(y)))


def grid(title):
    return STEPS[title].settings["method"].grid_step


def scanned(state):
    return len(state.robot.ik(state.target, method="bisection").branches)


def published(state):
    return [5.31e-4, 3.3, 386, len(published_poses()[0])]  # the first three are the paper's own


STATED = {
    "A frame on every link": lambda s: mm(planar_tool(s.robot.dh.a, s.q)),
    "The twist": lambda s: mm(s.robot.dh.a[0]) + deg(s.robot.dh.alpha[0]),
    "Four motions in a row": third_row,
    "A joint's value is not always θ": lambda s: deg(s.q[1:3]) + third_row(s)[:1],
    "Set the waist free": lambda s: mm(s.robot.dh.a[1:]),
    "The product": lambda s: mm(arc_mate_tool(s.q)[:3, 3]),
    "Standard frames": lambda s: middle_link(s, 2),
    "Modified frames": lambda s: middle_link(s, 3),
    "One target, two arms": lambda s: mm(s.robot.dh.a) + mm(place(s)[:2]),
    "The ± is the fork": lambda s: [elbow_cosine(place(s)), *deg([elbow(place(s)), -elbow(place(s))])],
    "Each elbow has its shoulder": lambda s: deg(triangle(place(s))[[3, 2]]),
    "The same by geometry": lambda s: deg(triangle(place(s))),
    "At the edge they merge": lambda s: [*mm(np.linalg.norm(place(s))), elbow_cosine(place(s))],
    "Beyond it, the algebra fails": beyond_reach,
    "Reachable": ring,
    "A third link": dextrous_zones,
    "How dextrous?": share_of_orientations,
    "Four ways to one point": lambda s: mm(place(s)),
    "First fork: the waist": lambda s: deg(bearing(place(s))),
    "Or turn its back": lambda s: deg(bearing(-place(s))),
    "Second fork: the elbow": lambda s: deg(elbow(place(s))),
    "No third fork": lambda s: deg(triangle(in_plane(place(s)))[2]),
    "Above the base": lambda s: mm(place(s)[2]),
    "A step along the pipe": arch,
    "What five joints cannot do": sideways_grip,
    "A wrist with no centre": lambda s: mm(s.robot.dh.d[4]),
    "Guess one angle": lambda s: [STEPS["Guess one angle"].settings["method"].own_theta4],
    "Four curves, six roots": lambda s: [grid("Four curves, six roots"), scanned(s), counts(s)[0] - counts(s)[1]],
    "Halve the bracket": lambda s: [np.ceil(np.log2(8.4 / 0.01)), grid("Halve the bracket"), 0.01],
    "What a scan misses": lambda s: [counts(s)[0], grid("What a scan misses"), scanned(s)],
    "Twelve at once": lambda s: counts(s)[1:],
    "Then and now": published,
}


def test_the_steps_have_titles_of_their_own():
    assert len(STEPS) == sum(len(lesson.steps) for lesson in LESSONS.values())
    assert set(STATED) <= set(STEPS)


@pytest.mark.parametrize("title", STEPS)
def test_each_number_is_right_to_its_last_digit(title):
    stated = [text.replace("−", "-") for text in NUMBER.findall(STEPS[title].note)]
    true = STATED.get(title, lambda state: [])(entered(title))
    assert len(stated) == len(true)
    for text, value in zip(stated, true, strict=True):
        assert float(text) == (value if "e" in text else round(value, len(text.partition(".")[2])))


@pytest.mark.parametrize(
    ("title", "count"),
    [
        ("One target, two arms", 2),
        ("At the edge they merge", 1),
        ("Beyond it, the algebra fails", 0),
        ("Four ways to one point", 4),
        ("An arm with two hands", 4),
        ("Four curves, six roots", 6),
        ("Twelve at once", 12),
    ],
)
def test_branches_counted_in_words(title, count):
    assert len(entered(title).solution.rows) == count


@pytest.mark.parametrize("title", [title for title, step in STEPS.items() if step.branch])
def test_a_step_is_shown_on_the_branch_that_it_names(title):
    state = entered(title)
    assert state.solution.active.branch.label == STEPS[title].branch
    assert deg(state.q) == pytest.approx(deg(STEPS[title].q), abs=1)


def test_the_two_conventions_show_one_arm_with_frame_2_at_either_end_of_its_middle_link():
    standard, modified = entered("Standard frames"), entered("Modified frames")
    np.testing.assert_allclose(standard.target, modified.target, atol=1e-12)
    for state, lengths in ((standard, [0.4, 0.3]), (modified, [0.4])):
        origin = replace(state.robot.dh, theta=state.q).frames()[2, :2, 3]
        assert origin == pytest.approx(planar_tool(lengths, state.q[: len(lengths)]))


def test_the_arc_mate_s_forearm_keeps_its_slope_while_j2_moves():
    state = entered("A joint's value is not always θ")
    before, after = (state.robot.fk(state.q + np.array([0, turn, 0, 0, 0, 0])) for turn in (0, 0.4))
    np.testing.assert_allclose(before[:3, :3], after[:3, :3], atol=1e-12)


def test_the_third_link_s_target_is_in_the_dextrous_ring():
    assert 0.3 < np.linalg.norm(place(entered("A third link"))) < 0.5


def test_the_singular_steps_are_singular():
    stretched = entered("At the edge they merge")
    assert manipulability(stretched.robot.chain, stretched.q) < 1e-12
    assert entered("Above the base").solution.active.branch.family.kind == "shoulder"


def test_equal_links_are_dextrous_at_the_base_alone():
    shares = rk.workspace.dexterity(STEPS["Dextrous"].robot, np.outer([0, 0.01, 0.3, 0.69], (1, 0, 0)))
    assert list(shares == 1) == [True, False, False, False]


def test_the_ball_blocks_the_nearer_elbow():
    state = entered("Which elbow?")
    nearer, farther = sorted(state.solution.rows, key=lambda row: np.linalg.norm(row.branch.q - state.q))
    marks = branch_marks(Snapshot(state, Display(), state.q))
    assert "collides" in marks[nearer.slot]
    assert marks.get(farther.slot, "best") == "best"


def test_the_swapped_climber_has_not_moved():
    before, after = entered("A step along the pipe"), entered("Swap grip")
    joints = [state.robot.chain.frames(state.q)[2:5, :3, 3] for state in (before, after)]
    np.testing.assert_allclose(joints[0], joints[1][::-1], atol=1e-9)
    assert after.solution.active.branch.label == before.solution.active.branch.label == "front · up"
    np.testing.assert_allclose(after.robot.chain.links, swap_grip(before.robot, before.q)[0].chain.links, atol=1e-6)
    assert site_of(after.robot).anchor


def posed(title):
    step = STEPS[title]
    target = step.robot.fk(step.q) if step.target is None else step.target
    return checked_problem(Problem(step.question, step.robot, step.q, target, step.position_only))


def typed(values, digit):
    """As a student writes them: rounded to this last digit."""
    values = np.atleast_2d(values)
    return Typed(np.round(values / digit) * digit, np.full(values.shape, digit / 2))


def two_links(point):
    _, _, up, down = triangle(point)
    return [(up, -elbow(point)), (down, elbow(point))]


def three_links(target):
    angle = bearing(target[:2, 0])
    wrist = target[:2, 3] - 0.2 * target[:2, 0]
    return [(first, second, angle - first - second) for first, second in two_links(wrist)]


def waist_and_two_links(target):
    point = target[:3, 3]
    front = [(bearing(point), *pair) for pair in two_links(in_plane(point))]
    return front + [(waist + np.pi, np.pi - shoulder, -bend) for waist, shoulder, bend in front]


def planar_pose(q):
    c, s = np.cos(q.sum()), np.sin(q.sum())
    x, y = planar_tool([0.4, 0.3], q)
    return np.array([[c, -s, 0, x], [s, c, 0, y], [0, 0, 1, 0]])


def free_gripper(q):
    height, radius = planar_tool([0.2, 0.35, 0.35, 0.2], [0, *q[1:4]])
    return np.array([[radius * np.cos(q[0])], [radius * np.sin(q[0])], [height]])


POSES = {
    "Multiply two rows": planar_pose,
    "Where is the free gripper?": free_gripper,
    "From pendant to position": lambda q: arc_mate_tool(q)[:3, 3:],
}
SOLUTIONS = {
    "Find both elbows": lambda target: two_links(target[:2, 3]),
    "Solve three links": three_links,
    "Find all four": waist_and_two_links,
}
# Rows of θ, d, a and α, and then a slip in them
TABLES = {
    "Write a table": ("q1 0 0 90; q2 0 400 0; q3 0 300 0", ("q2 0 400", "q2 400 0")),
    "Write the offset wrist": (
        "q1 0 200 -90; q2-90 0 600 0; q3 30 130 -90; q4 550 0 90; q5+180 100 0 90; q6 250 0 0",
        ("180 100", "180 0"),
    ),
}
# Whole degrees, as the sliders give them. None is the posture that its step holds.
DRIVES = {
    "Make them merge": [25, 0],
    "Set the waist free": [25, 60, 72],
    "Arrive the right way round": [77, -110, 168],
    "Stay within the limits": [35, 37, -56, 0, -40, 90],
    "Place the gripper": [-150, -42, -73, -51, 160],
}


def test_each_lesson_ends_with_two_or_three_questions_and_each_is_answered_here():
    for lesson in LESSONS.values():
        asks = [step.question is not None for step in lesson.steps]
        assert asks == sorted(asks)
        assert sum(asks) in (2, 3)
    assert {title for title, step in STEPS.items() if step.question} == {*POSES, *SOLUTIONS, *TABLES, *DRIVES}


@pytest.mark.parametrize("title", POSES)
def test_a_pose_is_accepted_and_that_of_other_joint_values_is_not(title):
    problem = posed(title)
    right, wrong = (typed(POSES[title](q), 1e-3) for q in (problem.q, problem.q + 0.05))
    assert not checks.check_pose(problem, right).is_wrong.any()
    assert checks.check_pose(problem, wrong).is_wrong.any()


@pytest.mark.parametrize("title", SOLUTIONS)
def test_all_solutions_are_accepted_and_one_with_the_other_s_elbow_is_not(title):
    problem = posed(title)
    solutions = np.array(SOLUTIONS[title](problem.target))
    mixed = [*solutions[0, :-1], solutions[1, -1]]
    verdicts = checks.check_solutions(problem, typed([*solutions, mixed], np.radians(0.1)))
    assert [verdict.mark for verdict in verdicts] == [checks.Mark.RIGHT] * len(problem.branches) + [checks.Mark.WRONG]


@pytest.mark.parametrize("title", TABLES)
def test_a_table_is_accepted_and_a_slip_in_it_is_not(title):
    problem = posed(title)
    chain = problem.robot.chain
    right, slip = TABLES[title]
    for text in (right, right.replace(*slip)):
        cells = [row.split() for row in text.split(";")]
        table = read_table(cells, False, chain, BareUnits("mm", "deg"))
        assert (check_table(chain, table, problem.question.to_tool).slip is None) == (text == right)


@pytest.mark.parametrize("title", DRIVES)
def test_a_drive_is_accepted_and_its_start_is_not(title):
    problem = posed(title)
    has_arrived = checks.is_at_singularity if problem.question.singularity else checks.is_on_target
    q = np.radians(DRIVES[title])
    assert has_arrived(problem, q)
    assert not problem.robot.chain.excess(q).any()
    assert not has_arrived(problem, problem.start)
