"""Every number that a shipped lesson states, worked out from its own arm or from geometry."""

import re

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.native.shipped import shipped_document, shipped_files
from robokin_gui.formats.published import published_poses
from robokin_gui.kinematics.manipulability import manipulability
from robokin_gui.session import commands
from robokin_gui.session.display import Display
from robokin_gui.session.lessons import scenes
from robokin_gui.session.motion.branch_marks import branch_marks
from robokin_gui.session.snapshot import Snapshot

NUMBER = re.compile(r"(?<![\wθ.])[−+]?\d+(?:\.\d+)?(?:e-\d+)?")
LESSONS = {name: scenes.parse_scene(shipped_document("lessons", name)) for name in shipped_files("lessons")}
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


def angles(state, joint):
    """The distinct values of one joint over all branches, largest first."""
    return sorted({round(value, 6) for value in deg([row.branch.q[joint] for row in state.solution.rows])})[::-1]


def counts(state):
    return [len(state.solution.rows), sum(row.branch.within_limits for row in state.solution.rows)]


def elbow_cosine(state):
    first, second = state.robot.dh.a
    return (place(state) @ place(state) - first**2 - second**2) / (2 * first * second)


def triangle(state):
    (first, second), reach = state.robot.dh.a, np.linalg.norm(place(state))
    beta, psi = np.arctan2(*place(state)[1::-1]), np.arccos((reach**2 + first**2 - second**2) / (2 * first * reach))
    assert deg([beta + psi, beta - psi]) == pytest.approx(angles(state, 0), abs=1e-6)
    return deg([beta, psi, beta + psi, beta - psi])


def ring(state):
    outer, inner = state.robot.dh.a.sum(), abs(np.diff(state.robot.dh.a)[0])
    return [*mm([outer, inner]), np.pi * (outer**2 - inner**2)]


def dextrous_zones(state):
    radii = np.arange(0.0005, 0.9, 0.001)
    dextrous = rk.workspace.dexterity(state.robot, np.outer(radii, (1, 0, 0))) == 1
    assert dextrous[0]
    return mm([state.robot.dh.a[2], state.robot.dh.a.sum(), *radii[:-1][np.diff(dextrous)] + 0.0005])


def sideways_grip(state):
    """Seen along the pipe the grip comes straight along +y, so its lean out of the plane is that plane's from y."""
    x, y, _ = STEPS["What five joints cannot do"].settings["climb"].picked
    return deg(np.arctan2(x, abs(y)))


def scan_finds_fewer(state):
    assert len(state.robot.ik(state.target, method="bisection").branches) < len(state.solution.rows)
    return [counts(state)[0], STEPS["What a scan misses"].settings["method"].grid_step]


def halvings(state):
    grid = STEPS["Scan, then halve"].settings["method"].grid_step
    return [grid, np.ceil(np.log2(grid / 0.01)), 0.01]


def published(state):
    return [5.31e-4, 3.3, 386, len(published_poses()[0])]  # the first three are the paper's own


STATED = {
    "A frame on every link": lambda s: deg(s.q[1]) + mm(place(s)[:2]),
    "The twist": lambda s: deg(s.robot.dh.alpha[0]),
    "Four motions in a row": lambda s: mm([s.robot.dh.d[2], s.robot.dh.a[2]]) + deg(s.robot.dh.alpha[2]),
    "The product": lambda s: mm(s.robot.fk(np.zeros(6))[:3, 3]),
    "One target, two arms": lambda s: mm(s.robot.dh.a) + mm(place(s)[:2]),
    "Algebra: the ± is the fork": lambda s: [elbow_cosine(s), *angles(s, 1)],
    "Geometry: one triangle": triangle,
    "At the edge they merge": lambda s: mm(np.linalg.norm(place(s))),
    "Beyond it, the algebra fails": lambda s: [*mm(place(s)[0]), elbow_cosine(s), *mm(s.solution.result.miss.distance)],
    "Reachable": ring,
    "A third link": dextrous_zones,
    "How dextrous?": lambda s: [*mm(place(s)[0]), 100 * rk.workspace.dexterity(s.robot, [place(s)])[0]],
    "Four ways to one point": lambda s: mm(place(s)),
    "First fork: the waist": lambda s: angles(s, 0),
    "Second fork: the elbow": lambda s: angles(s, 2)[:1],
    "No third fork": lambda s: deg(s.q[1]),
    "Above the base": lambda s: mm(place(s)[2]),
    "A step along the pipe": lambda s: mm(s.robot.chain.size / 22) + deg(s.q) + mm(place(s)[0]),
    "What five joints cannot do": sideways_grip,
    "A wrist with no centre": lambda s: mm(s.robot.dh.d[4]) + counts(s),
    "Scan, then halve": halvings,
    "What a scan misses": scan_finds_fewer,
    "Twelve at once": lambda s: counts(s)[1:],
    "Then and now": published,
}


def test_there_are_six_lessons_and_their_steps_have_titles_of_their_own():
    assert len(LESSONS) == 6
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
        ("Four ways to one point", 4),
        ("An arm with two hands", 4),
        ("Twelve at once", 12),
    ],
)
def test_branches_counted_in_words(title, count):
    assert len(entered(title).solution.rows) == count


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
