"""The exported Python is run, and the exported C is compiled and run, against the numeric kinematics."""

import ast
import ctypes
import shutil
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.export.derivation.code.c_file import c_file
from robokin_gui.formats.export.derivation.code.python_file import python_file
from robokin_gui.kinematics.transforms import rot_x, translation
from tests.formats.export.derivation.arms import at_home, awkwardly_named, rounded
from tests.formulas.arms import random_arm
from tests.formulas.inverse import arms as solvable

KINDS = ("planar RR", "elbow", "SCARA RRPR", "cylindrical", "spherical", "desk 4", "desk 5", "PUMA", "Stanford", "UR")
STRICT = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror"]


def python_module(robot, _):
    namespace = {}
    exec(compile(python_file(at_home(robot)).encode(), "kinematics.py", "exec"), namespace)
    return SimpleNamespace(**namespace)


def c_library(robot, folder):
    """With the functions of the Python module."""
    (folder / "arm.c").write_text(c_file(at_home(robot)), encoding="utf-8")
    subprocess.run(["gcc", *STRICT, "-shared", "-fPIC", "arm.c", "-o", "arm.so", "-lm"], cwd=folder, check=True)
    library = ctypes.CDLL(str(folder / "arm.so"))
    count = len(robot.home)

    def call(name, shape, *inputs):
        result = np.full(shape, np.nan)
        arrays = [None if values is None else np.array(values, dtype=float).ctypes for values in inputs]
        return library[name](*arrays, result.ctypes), result

    def solver(name):
        def solve(target, present=None):
            found, solutions = call(name, (16, count), target, present)
            return solutions[:found].tolist()

        return solve

    solvers = {name: solver(name) for name in ("ik", "ik_position") if hasattr(library, name)}
    return SimpleNamespace(
        fk=lambda q: call("fk", (4, 4), q)[1], jacobian=lambda q: call("jacobian", (6, count), q)[1], **solvers
    )


@pytest.fixture(params=[python_module, c_library])
def exported(request, tmp_path):
    if request.param is c_library and (sys.platform == "win32" or not shutil.which("gcc")):
        pytest.skip("needs gcc")
    return lambda robot: request.param(robot, tmp_path)


def postures(robot, count=6):
    return np.random.default_rng(1).uniform(-3, 3, (count, len(robot.home))) * np.where(robot.chain.prismatic, 0.2, 1)


def assert_forward_agrees(code, robot):
    for q in postures(robot):
        np.testing.assert_allclose(code.fk(q.tolist()), robot.fk(q), rtol=0, atol=1e-12)
        np.testing.assert_allclose(code.jacobian(q.tolist()), robot.jacobian(q), rtol=0, atol=1e-12)


def gaps(robot, found, q):
    return np.abs(robot.chain.difference(np.reshape(found, (-1, len(q))), q)).max(axis=1)


def assert_solves_like_the_complete_solver(solve, robot, target, present):
    """Where there is a continuum, each may pick another member of it."""
    found = solve(target.tolist(), present.tolist())
    branches = robot.ik(target, near=present).branches
    for q in found:
        reached = robot.fk(q)
        np.testing.assert_allclose(
            reached if target.ndim == 2 else reached[:3, 3], target, rtol=0, atol=1e-7 * max(1, robot.chain.size)
        )
    assert all(gaps(robot, found, branch.q).min() < 1e-5 for branch in branches if not branch.family)
    if any(branch.family for branch in branches):
        assert len(found) >= len(branches)
    else:
        assert len(found) == len(branches)


@pytest.mark.parametrize(("seed", "rows"), [(0, 1), (1, 3), (2, 4), (3, 5), (6, 6), (7, 7), (9, 11)])
def test_fk_and_the_jacobian_of_any_arm(exported, seed, rows):
    robot = random_arm(seed, rows)
    assert_forward_agrees(exported(robot), robot)


def test_a_gantrys_jacobian_reads_no_joint(exported):
    robot = rk.Robot.from_dh([0] * 3, [0] * 3, np.radians([90, 90, 0]), np.radians([0, 90, 0]), "PPP")
    assert_forward_agrees(exported(robot), robot)


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(KINDS)))
def test_ik_of_each_kind_at_regular_singular_and_unreachable_targets(exported, seed, kind):
    rng = np.random.default_rng(seed)
    robot = solvable.random_arm(kind, rng, is_plain=seed % 2 == 1)
    code = exported(robot)
    assert_forward_agrees(code, robot)
    regular = solvable.random_posture(robot, rng)
    for q in (regular, *(solvable.square_posture(robot, rng) for _ in range(4))):
        assert_solves_like_the_complete_solver(code.ik, robot, robot.fk(q), q)
        if hasattr(code, "ik_position"):
            assert_solves_like_the_complete_solver(code.ik_position, robot, robot.fk(q)[:3, 3], q)
    for target in translation(*[9 * robot.chain.size] * 3) @ robot.fk(regular), robot.fk(regular) @ rot_x(0.3):
        assert_solves_like_the_complete_solver(code.ik, robot, target, regular)
    assert code.ik(np.full((4, 4), np.nan).tolist()) == code.ik(np.full((4, 4), 1e200).tolist()) == []


def test_a_free_wrist_stays_and_a_typed_pose_is_solved(exported):
    puma = rk.load_robot("puma-560")
    code = exported(puma)
    in_line = np.radians([10, 20, 30, 400, 0, 50])
    assert np.abs(code.ik(puma.fk(in_line).tolist(), in_line.tolist()) - in_line).max(axis=1).min() < 1e-7
    typed = puma.fk(puma.home).round(4)
    found = code.ik(typed.tolist())
    assert [gaps(puma, found, branch.q).min() < 1e-9 for branch in puma.ik(typed).branches] == [True] * 8


@pytest.mark.parametrize(("kind", "decimals"), [("ur5e", 9), ("puma-560", 2), ("pipe-climber", 4)])
def test_an_arm_that_rounds_pi_is_exported_as_it_is(exported, kind, decimals):
    robot = rounded(kind, decimals)
    code = exported(robot)
    assert_forward_agrees(code, robot)
    for q in postures(robot):
        found = code.ik(robot.fk(q).tolist())
        assert all(gaps(robot, found, branch.q).min() < 1e-6 for branch in robot.ik(robot.fk(q)).branches)


def test_nine_digits_of_pi_leave_the_wrist_free(exported):
    robot = rounded("ur5e", 9)
    in_line = np.array([0.3, -1, 1, 0.4, 0, 0.7])
    assert gaps(robot, exported(robot).ik(robot.fk(in_line).tolist(), in_line.tolist()), in_line).min() < 1e-7


def test_nine_digits_of_pi_do_not_split_a_straight_elbow_in_two(exported):
    robot = rounded("ur5e", 9)
    code = exported(robot)
    for q in postures(robot) * [1, 1, 0, 1, 1, 1]:
        assert (gaps(robot, code.ik(robot.fk(q).tolist()), q) < 1e-2).sum() == 1


@pytest.mark.skipif(sys.platform == "win32" or not shutil.which("gcc"), reason="needs gcc")
@pytest.mark.parametrize("preset", ["planar-2r", "scara", "desk-arm-5", "puma-560", "ur5e"])
def test_the_c_solves_where_a_double_has_32_bits(tmp_path, preset):
    robot = rk.load_robot(preset)
    source = c_file(at_home(robot)).replace("<math.h>", "<tgmath.h>\n#define double float")
    (tmp_path / "arm.c").write_text(source, encoding="utf-8")
    command = ["gcc", "-fsingle-precision-constant", "-shared", "-fPIC", "arm.c", "-o", "arm.so", "-lm"]
    subprocess.run(command, cwd=tmp_path, check=True)
    ik = ctypes.CDLL(str(tmp_path / "arm.so")).ik
    solutions = np.empty((8, len(robot.home)), np.float32)
    for q in postures(robot, 20):
        count = ik(robot.fk(q).astype(np.float32).ctypes, None, solutions.ctypes)
        assert count == len(robot.ik(robot.fk(q)).branches)
        assert gaps(robot, solutions[:count], q).min() < 1e-3


def test_without_a_closed_form_the_file_says_why(exported):
    robot = rk.load_robot("franka-panda")
    assert not hasattr(exported(robot), "ik")
    assert "redundant" in python_file(at_home(robot))


def test_a_users_text_stays_in_the_comments(exported):
    robot = awkwardly_named()
    assert_forward_agrees(exported(robot), robot)


def test_the_python_is_the_same_program_whatever_the_names_and_needs_no_package():
    source = python_file(at_home(awkwardly_named()))
    tree = ast.parse(source.encode())
    assert "로봇 팔" in source
    assert ast.dump(tree) == ast.dump(ast.parse(python_file(at_home(rk.load_robot("puma-560")))))
    imports = [ast.unparse(node).split()[1] for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert imports == ["itertools", "math"]
