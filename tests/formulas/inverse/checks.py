"""Comparisons of a closed form with the complete solver, and with the equations that it shows."""

import math
import re

import numpy as np

from robokin_gui.formulas.expression import names_in
from robokin_gui.formulas.inverse import closed_form, work
from robokin_gui.formulas.inverse.evaluation import evaluated
from robokin_gui.formulas.inverse.marks import Axis, Distance, Numbers, Triangle
from robokin_gui.formulas.names import code_name, is_trigonometric
from robokin_gui.kinematics.method import model_for
from robokin_gui.kinematics.method.verification import posture_gap
from robokin_gui.kinematics.transforms import transform_points


def worked(robot, method, target, near):
    model = model_for(method, robot)
    form = closed_form(model, method, takes_pose=target.ndim == 2)
    return form, work(form, model, target, near)


def solutions_of(working):
    return working.solutions[~np.isnan(working.solutions[:, 0])]


def targets_at(robot, q):
    """The pose, and the position too if that uses up every joint."""
    pose = robot.fk(q)
    return [pose, pose[:3, 3]] if robot.chain.position_dof == len(q) else [pose]


def holds(robot, solutions, q, tolerance=1e-6):
    return len(solutions) > 0 and posture_gap(robot.chain, solutions, q).min() < tolerance


def assert_reach(robot, solutions, target):
    reached = robot.fk(solutions)
    misses = np.abs((reached if target.ndim == 2 else reached[:, :3, 3]) - target)
    assert misses.max(initial=0) < 1e-9 * max(robot.chain.size, 1)


def assert_same_branches(robot, method, target, near, tolerance=1e-6):
    """Each isolated branch is a path. So is the member that the solver lists of a continuum, if the arm is there."""
    solutions = solutions_of(worked(robot, method, target, near)[1])
    assert_reach(robot, solutions, target)
    branches = robot.ik(target, near).branches
    for branch in branches:
        found = solutions_of(worked(robot, method, target, branch.q)[1]) if branch.family else solutions
        assert holds(robot, found, branch.q, tolerance), branch.label
    if not any(branch.family for branch in branches):
        listed = np.array([branch.q for branch in branches])
        assert all(holds(robot, listed, q, tolerance) for q in solutions)
    return branches


def assert_equations_hold(robot, form, working):
    """Cosines and sines are taken from their names, and the table's numbers from the table, and not from the form."""
    for path, q in zip(working.paths, working.solutions, strict=True):
        if path.failed_step is not None:
            continue
        table = form.table.moved(robot.chain.coupling @ q)
        first_link = 0 if table.modified else 1
        meant = {f"θ_{row}": value for row, value in enumerate(table.theta, 1)}
        meant |= {f"d_{row}": value for row, value in enumerate(table.d, 1)}
        meant |= {f"a_{link}": value for link, value in enumerate(table.a, first_link)}
        meant |= {f"α_{link}": value for link, value in enumerate(table.alpha, first_link)}
        meant |= {f"t_{axis}": value for axis, value in zip("xyz", table.tool[:3, 3], strict=True)}
        for equation in (equation for step in form.steps for equation in step.equations):
            names = {name for side in equation for name in names_in(side)}
            values = {name: _trigonometric(name, meant) for name in names if is_trigonometric(name)} | meant
            left, right = evaluated(Numbers(equation), path.values | {code_name(k): v for k, v in values.items()})
            is_angle = any(name.startswith("θ") for name in names)
            gap = math.remainder(left - right, math.tau) if is_angle else left - right
            assert abs(gap) < 1e-6 * max(robot.chain.size, 1) ** 2, equation


def _trigonometric(name, meant):
    function = math.cos if name[0] == "c" else math.sin
    if "α" in name:
        return function(meant[f"α_{name[3:]}"])
    return function(sum(int(f"{sign}1") * meant[f"θ_{row}"] for sign, row in re.findall(r"([+-]?)(\d)", name[2:])))


def assert_marks_fit_the_arm(robot, form, working):
    """Each labelled distance is as long as its symbol says, and each triangle stands on the arm's axes."""
    path, q = next(each for each in zip(working.paths, working.solutions, strict=True) if not each[0].failure)
    axes = robot.chain.frames(q)[1:-1]

    def point(numbers):
        coordinates = np.array(evaluated(numbers, path.values), dtype=float)
        if len(coordinates) == 2:
            origin, *directions = (np.array(evaluated(part, path.values), dtype=float) for part in form.plane)
            coordinates = origin + coordinates @ directions
        return transform_points(form.table.base, coordinates)

    def axes_through(numbers):
        distances = np.linalg.norm(np.cross(point(numbers) - axes[:, :3, 3], axes[:, :3, 2]), axis=1)
        return np.flatnonzero(distances < 1e-6 * robot.chain.size)

    for mark in (mark for step in form.steps for mark in step.marks):
        if isinstance(mark, Distance) and mark.name:
            length = np.linalg.norm(point(mark.end) - point(mark.start))
            assert abs(length - abs(path.value(mark.name))) < 1e-6 * robot.chain.size, mark.name
        elif isinstance(mark, Axis):
            assert mark.row in axes_through(mark.through)
        elif isinstance(mark, Triangle):
            shoulder, elbow, _ = mark.corners
            assert len(axes_through(shoulder))
            assert robot.chain.axis_prismatic.any() or len(axes_through(elbow))
