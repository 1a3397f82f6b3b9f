import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import robokin_gui as rk
from robokin_gui.formats.native.presets import preset_names

QUARTER = np.pi / 2


def test_importing_the_package_loads_no_qt():
    program = (
        "import sys, robokin_gui; print([m for m in sys.modules if m.startswith(('PySide', 'pyqtgraph', 'OpenGL'))])"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout == "[]\n"


@pytest.mark.parametrize(("modified", "position"), [(False, (0, 1, 0.5)), (True, (1, -0.5, 0))])
def test_the_two_dh_conventions_differ(modified, position):
    arm = rk.Robot.from_dh(a=[1], d=[0.5], alpha=[QUARTER], modified=modified)
    assert_allclose(arm.fk([QUARTER])[:3, 3], position, atol=1e-15)


def test_a_slide_and_a_tool_add_to_the_last_link():
    tool = np.eye(4)
    tool[0, 3] = 0.25
    arm = rk.Robot.from_dh(a=[1, 0], d=[0, 0.5], alpha=[0, 0], joints="RP", tool=tool)
    assert_allclose(arm.fk([QUARTER, 5])[:3, 3], (0, 1.25, 5.5), atol=1e-15)
    assert np.array_equal(arm.limits, [(-np.inf, np.inf)] * 2)


def test_the_ur5e_reaches_its_makers_position():
    pose = rk.load_robot("ur5e").fk([0.849, 0.373, -0.662, 0.782, 1.257, -1.053])
    assert_allclose(pose[:3, 3], (-0.4107, -0.7149, -0.0133), atol=5e-5)


@pytest.mark.parametrize("name", preset_names())
def test_the_jacobian_is_the_slope_of_the_pose(name):
    arm, step = rk.load_robot(name), 1e-6
    q = np.random.default_rng(1).uniform(*arm.chain.span.T)
    for joint, nudge in enumerate(step * np.eye(len(q))):
        slope = (arm.fk(q + nudge) - arm.fk(q - nudge)) / (2 * step)
        spin = slope[:3, :3] @ arm.fk(q)[:3, :3].T
        assert_allclose(arm.jacobian(q)[:, joint], [*slope[:3, 3], spin[2, 1], spin[0, 2], spin[1, 0]], atol=1e-8)


@pytest.mark.parametrize("name", preset_names())
def test_a_presets_home_is_within_its_limits(name):
    arm = rk.load_robot(name)
    assert np.all((arm.limits[:, 0] <= arm.home) & (arm.home <= arm.limits[:, 1]))


@pytest.mark.parametrize("name", ["puma-560", "ur5e", "elbow-3r"])
def test_an_arm_without_a_home_opens_with_its_elbow_up(name):
    arm = rk.Robot.from_table(rk.load_robot(name).dh)
    origins = arm.chain.frames(arm.home)[:, :3, 3]
    shoulder, elbow, wrist = origins[2], origins[3], origins[5 if name == "puma-560" else 4]
    chord = (wrist - shoulder) / np.linalg.norm(wrist - shoulder)
    assert (elbow - shoulder - chord * (chord @ (elbow - shoulder)))[2] > 0.05


def test_a_limit_that_stands_for_none_leaves_the_size_alone():
    arm = rk.Robot.from_dh(a=[1, 1], d=[0, 0], alpha=[0, 0], joints="RP", limits=[(-1e16, 1e16), (0, 999)])
    assert arm.chain.size == 2
    assert_allclose(arm.chain.span, [(-np.pi, np.pi), (0, 4)])


def test_stored_arrays_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        rk.load_robot("planar-2r").limits[0, 0] = 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda arm: arm.fk([0, 0, 0]), r"shape \(2,\) or \(N, 2\), not \(3,\)"),
        (lambda arm: arm.fk([0, np.nan]), "NaN"),
        (lambda arm: arm.fk([0, np.inf]), "finite"),
        (lambda arm: arm.fk(["a", "b"]), "real numbers"),
        (lambda arm: arm.fk([[0, 0], [0]]), "real numbers"),
        (lambda arm: arm.fk([1j, 0]), "real numbers"),
        (lambda arm: arm.jacobian(None), "shape"),
        (lambda arm: arm.ik(np.eye(3)), r"shape \(4, 4\) or \(3,\)"),
        (lambda arm: arm.ik(np.diag([2, 0.5, 1, 1])), "scales"),
        (lambda arm: arm.ik(np.diag([1, 1, -1, 1])), "mirror"),
        (lambda arm: arm.ik(np.diag([1, 1, 1, 0])), "last row"),
        (lambda arm: arm.ik([0.5, 0, 0], near=[0]), "near"),
        (lambda arm: arm.ik([0.5, 0, 0], method="magic"), "bisection"),
        (lambda arm: arm.ik_batch(np.eye(4)), r"\(N, 4, 4\)"),
        (lambda _: rk.Robot.from_dh(a=[1, 1], d=[0], alpha=[0, 0]), "d must have shape"),
        (lambda _: rk.Robot.from_dh(a=[], d=[], alpha=[]), "1 to 32 joints"),
        (lambda _: rk.Robot.from_dh(a=[1], d=[0], alpha=[0], joints="X"), "R .revolute. or P"),
        (lambda _: rk.Robot.from_dh(a=[1], d=[0], alpha=[0], limits=[(1, 0)]), "limits of J1"),
        (lambda _: rk.Robot.from_dh(a=[1e300], d=[0], alpha=[0]), "at most"),
        (lambda _: rk.Robot.from_dh(a=[1], d=[0], alpha=[0], modified="no"), "True or False"),
        (lambda _: rk.load_robot("planar-9r"), "planar-2r"),
    ],
)
def test_bad_input_is_refused_by_its_cause(call, cause):
    with pytest.raises(rk.RobokinError, match=cause):
        call(rk.load_robot("planar-2r"))
