from dataclasses import replace

import numpy as np
import pytest

from robokin_gui import Robot, load_robot
from robokin_gui.formats.exercise.cells import BareUnits
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.formats.native.scene_file import Step
from robokin_gui.kinematics.exercise.problem import with_new_numbers
from robokin_gui.kinematics.exercise.question import Question
from robokin_gui.kinematics.transforms import from_rpy, pose, translation
from robokin_gui.session.exercise import statement
from robokin_gui.session.exercise.answers import with_pasted
from robokin_gui.session.exercise.attempt import Answer, Attempt
from robokin_gui.session.exercise.replies import reply_to
from robokin_gui.session.units import Units

MM = BareUnits("mm", "deg")
TWO_LINKS = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0])
PUMA = Robot.from_dh(
    a=[0, 0.4318, 0.0203, 0, 0, 0], d=[0, 0, 0.15005, 0.4318, 0, 0], alpha=np.radians([90, 0, -90, 90, -90, 0])
)
PUMA_ROWS = "q1,0,0,90; q2,0,431.8,0; q3,150,20.3,-90; q4,431.8,0,90; q5,0,0,-90; q6,0,0,0"


def problem_of(robot, ask, degrees=None, target=None, **keys):
    return Step(robot, robot.home if degrees is None else np.radians(degrees), target).posed(Question(ask, **keys))


def reply(problem, cells, modified=False, q=None):
    if isinstance(cells, str):
        cells = tuple(tuple(row.split(",")) for row in cells.split(";"))
    return reply_to(Attempt(problem, problem.question), Answer(cells, MM, modified), q, Units())


def said(*arguments, **keys):
    return " ".join(reply(*arguments, **keys).sentences)


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ("20.3,-90", "20.3,90", "Row 3: α seems to have the wrong sign"),
        ("q4,431.8,0", "q4,0,431.8", "Row 4: a and d seem to be swapped"),
        ("150,20.3", "150,0", "Row 3: an offset is missing. With these frames, a is not zero"),
        ("q2,0,431.8", "q2,0,431.9", "Row 2: a does not fit"),
        ("q3,150", "q3,140", "Row 3: d does not fit"),
        ("q3,150", "q3,-150", "Row 3: d seems to have the wrong sign"),
        ("q2,0,431.8", "q2,0,0.4318", "Row 2: a seems to be in the wrong unit"),
        ("q1,0,0,90", "q1,0,0,1.571", "Row 1: α seems to be in the wrong unit"),
        ("q3,150", "0,q3+150", "Row 3: this joint is revolute"),
        ("; q6,0,0,0", "", "the arm has 6, and the table 5"),
        ("431.8,0;", "L2,0;", "Row 2, column 3: “L2” has the name"),
        ("431.8,0;", "90°,0;", "is an angle, where a length belongs"),
        ("431.8,0;", ",0;", "the cell is empty"),
        ("q2,0,431.8,0", "θ2, 0, 0.432 m, 0", "Right"),
        ("q1,0,0,90", "θ1+30, 672, 0, pi/2", "Right"),
    ],
)
def test_the_reply_to_a_puma_table(right, wrong, words):
    assert words in said(problem_of(PUMA, "table"), PUMA_ROWS.replace(right, wrong))


def test_craigs_puma_is_right_as_modified_and_named_as_standard():
    """Craig's frames have the opposite z₂ and z₃, and his zero has the forearm hanging down."""
    craig = "q1,0,0,0; q2,0,0,-90; q3+180,-150.05,431.8,0; q4,431.8,-20.3,-90; q5,0,0,90; q6,0,0,-90"
    problem = problem_of(PUMA, "table")
    assert "Your q2" in said(problem, craig, modified=True)
    assert "other convention" in said(problem, craig)


def test_the_zero_that_is_drawn_needs_its_offset():
    upright = Robot.from_table(replace(PUMA.dh, theta=np.radians([0, 90, 0, 0, 0, 0])))
    problem = problem_of(upright, "table")
    assert "Row 2: θ is missing an offset" in said(problem, PUMA_ROWS)
    assert reply(problem, PUMA_ROWS.replace("q2", "θ2+90")).is_right


def test_the_last_link_counts_only_if_the_table_must_end_at_the_tool():
    short = "q1,0,400,0; q2,0,200,0"
    assert "100 mm from the tool point" in said(problem_of(TWO_LINKS, "table"), short)
    to_tool = problem_of(TWO_LINKS, "table", to_tool=True)
    assert "Row 2: a does not fit" in said(to_tool, short)
    assert reply(to_tool, "q1,0,0,0; q2,0,400,0; 0,0,300,0", modified=True).is_right


def test_a_pasted_table_fits_an_arm_with_rounded_right_angles_a_base_and_a_tool():
    base = pose(from_rpy(0.3, -0.2, 1), (1, 2, 0.5))
    table = replace(PUMA.dh, alpha=PUMA.dh.alpha.round(2), base=base, tool=translation(0.02, 0.01, 0.1))
    problem = problem_of(replace(Robot.from_table(table), dh=None), "table")
    text = "alpha,a (m),d (m)\npi/2,0,0\n0,0.4318,0\n-pi/2,0.0203,0.15005\npi/2,0,0.4318\n-pi/2,0,0\n0,0,0"
    answer, _ = with_pasted(problem, Answer((), MM), text, 0, 0)
    assert reply(problem, answer.cells).is_right
    answer, _ = with_pasted(problem, answer, text.replace("0.0203", "0.0230"), 0, 0)
    assert "Row 3: a does not fit" in said(problem, answer.cells)


def test_a_pose_is_as_exact_as_its_digits():
    problem = problem_of(TWO_LINKS, "pose", [30, 30])  # x = 200√3 + 150 = 496.41, and y = 200 + 150√3 = 459.81
    rows = "0.5,-0.87,0,496; sqrt(3)/2,1/2,0,459.8; 0,0,1,0"
    assert reply(problem, rows).is_right
    assert reply(problem, rows.replace("496", "496.0")).blamed == {(0, 3)}
    assert reply(problem, rows.replace("496", "0.5 m")).blamed == {(0, 3)}
    assert reply(problem, rows.replace("-0.87", "-1")).blamed == {(0, 1)}
    assert "transposed" in said(problem, "0.5,0.866,0,496; -0.866,0.5,0,460; 0,0,1,0")


def test_solutions_are_right_repeated_wrong_or_missing():
    problem = problem_of(TWO_LINKS, "solutions", target=translation(0.5))  # a 3-4-5 triangle: ∓36.87° and ±90°
    assert reply(problem, "37,-90; -36.9,pi/2").is_right
    words = said(problem, "36.87,-90; ,; 396.87,270; -36.8,90.0; 10,20")
    assert "Row 1 is right. One solution is missing. Row 3 is the same posture as row 1." in words
    assert "Row 4 is close" in words
    assert "Row 5 misses the target" in words


def test_any_member_stands_for_a_continuum():
    problem = problem_of(PUMA, "solutions", [10, 20, 30, 40, 0, 50])
    words = said(problem, "10,20,30,-65,0,155; 10,20,30,0,0,90; 10,20,30,0,0,80")
    assert "Row 1 is right. 6 solutions are missing." in words
    assert "Row 2 is on the same continuum as row 1." in words
    assert "Row 3 misses the target by 10°." in words


def test_the_target_must_be_reached_within_limits():
    arm = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0], limits=np.radians([[-90, 90], [0, 150]]))
    problem = problem_of(arm, "reach", target=translation(0.5))
    assert reply(problem, (), q=np.radians([-37, 90])).is_right
    assert said(problem, (), q=np.radians([37, -90])) == "The tool is on the target. J2 is past its limit."
    assert said(problem, (), q=np.zeros(2)) == "The tool is 200 mm from the target."


@pytest.mark.parametrize("name", preset_names())
def test_the_solution_that_is_shown_is_accepted(name):
    robot = load_robot(name)
    asks = ["table", "pose", "reach"] + ["solutions"] * (robot.chain.joint_count == robot.chain.pose_dof)
    for ask in asks:
        problem = with_new_numbers(problem_of(robot, ask, to_tool=ask == "table"), np.random.default_rng(0))
        for modified in (False, True)[: 1 + (ask == "table")]:
            listing, _ = statement.solution(problem, Units(), modified)
            q = problem.goal if problem.is_driven else None
            assert reply(problem, listing.cells, modified, q).is_right, said(problem, listing.cells, modified, q)


@pytest.mark.parametrize(
    ("right", "slipped", "words"),
    [
        ("q4,431.8,0,90", "q4,431.8,0,-90", "check the sign of α in row 4"),
        ("q5,0,0,-90", "q5,0,0,90", "check the sign of α in row 5"),
        ("q1,0,0,90", "q1,0,0,-90", "check the sign of α in row 1. Your frame 0 is 180° from the base frame"),
        ("q1,0,", "q1+30,100,", "Your frame 0 is 100 mm and 30° from the base frame"),
    ],
)
def test_a_slip_that_leaves_a_valid_table_is_pointed_out(right, slipped, words):
    problem = problem_of(PUMA, "table")
    assert said(problem, PUMA_ROWS) == "Right: this table describes the arm."
    assert reply(problem, PUMA_ROWS.replace(right, slipped)).is_right
    assert words in said(problem, PUMA_ROWS.replace(right, slipped))


def test_a_pose_may_be_written_with_sines_and_cosines():
    problem = problem_of(TWO_LINKS, "pose", [30, 30])
    rows = "cos(60°),-sin(pi/3),0,400 cos(30°) + 300*cos(30°+30°); sin(60 deg),cos(60°),0,459.8; 0,sin(0),1,0"
    assert reply(problem, rows).is_right
    assert reply(problem, rows.replace("sin(pi/3)", "sin(59°)")).blamed == {(0, 1)}
    for unclear in ("sin(60)", "sin(60 mm)", "sin(30° + 30)"):
        assert "needs an angle with its unit" in said(problem, rows.replace("sin(pi/3)", unclear))
    assert reply(problem_of(TWO_LINKS, "solutions", target=translation(0.5)), "acos(4/5),-90; -asin(3/5),90").is_right


@pytest.mark.parametrize(
    ("ask", "text"),
    [
        ("solutions", "q1 q2\n36.87 -90\n-36.87 90"),
        ("solutions", "| q1 | q2 |\n|---|---|\n| 36.87 | -90 |\n| -36.87 | 90 |"),
        ("solutions", "ans =\n\n  36.87 -90\n -36.87 90"),
        ("solutions", "θ1 = 36.87, θ2 = -90\nθ1 = -36.87, θ2 = 90"),
        ("solutions", "36.87 deg  -90 deg\n-0.6435 rad  90 deg"),
        ("table", "q1\t0\t400\t0\nq2\t0\t300\t0"),
        ("table", "q1 + 90  0  0.4 m  0\nq2  0  300  0"),
    ],
)
def test_an_answer_is_pasted_as_it_was_written_elsewhere(ask, text):
    problem = problem_of(TWO_LINKS, ask, target=translation(0.5))
    answer, _ = with_pasted(problem, Answer((), MM), text, 0, 0)
    assert reply(problem, answer.cells).is_right


def test_the_stanford_arms_missing_shoulder_offset_is_blamed_on_its_own_row():
    rows = "q1,412,0,-90; q2,0,0,90; -90,q3,0,0; q4,0,0,-90; q5,0,0,90; q6,0,0,0"
    assert reply(problem_of(load_robot("stanford"), "table"), rows).blamed == {(1, 1)}
