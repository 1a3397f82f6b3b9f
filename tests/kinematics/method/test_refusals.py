import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.kinematics.method import why_not
from tests.kinematics.method.arms import edited

WITHOUT_CLOSED_FORM = {"fanuc-arc-mate", "fanuc-crx-10ia", "franka-panda", "kuka-iiwa-14"}
TAUGHT = {
    "algebraic": set(preset_names()) - WITHOUT_CLOSED_FORM,
    "geometric": set(preset_names()) - WITHOUT_CLOSED_FORM,
    "bisection": {"fanuc-arc-mate", "puma-560", "fanuc-crx-10ia"},
    "numerical": set(preset_names()),
}


@pytest.mark.parametrize("method", TAUGHT)
def test_a_method_is_offered_where_the_geometry_fits(method):
    assert {name for name in preset_names() if not why_not(method, rk.load_robot(name))} == TAUGHT[method]


@pytest.mark.parametrize(
    ("robot", "method", "words"),
    [
        (edited("planar-2r", a=[0, 0.3]), "geometric", "axes 1 and 2 lie on one line"),
        (edited("planar-2r", a=[0.4, 0]), "algebraic", "second link has no length"),
        (edited("planar-3r", alpha=np.radians([0, 5, 0])), "algebraic", "axes 2 and 3 must be parallel, and are 5°"),
        (edited("elbow-3r", a=[0, 0.4, 0]), "algebraic", "tool must lie off axis 3"),
        (edited("planar-2r", prismatic=[True, False], alpha=[np.pi / 2, 0]), "geometric", "no triangle"),
        (edited("planar-2r", prismatic=[False, True]), "algebraic", "two joints must move in the plane across axis 1"),
        (edited("fanuc-arc-mate"), "algebraic", "miss a common point by 0.1 m"),
        (edited("franka-panda"), "algebraic", "it is redundant"),
        (edited("scara", prismatic=[False] * 4, a=[0.3] * 4), "algebraic", "only 3 of the six freedoms"),
        (edited("ur5e", a=[0, 0.4, 0.4, 0, 0.05, 0]), "algebraic", "axes 5 and 6 must meet"),
        (edited("puma-560", alpha=np.radians([90, 20, -90, 90, -90, 0])), "algebraic", "so it has a closed form, but"),
        (edited("fanuc-arc-mate", a=[0.2, 0.6, 0.13, 0, 0.05, 0]), "bisection", "axes 5 and 6 must meet"),
        (edited("ur5e"), "bisection", "axes 3 and 4 must be at right angles"),
        (edited("pipe-climber"), "bisection", "this arm has 5"),
        (rk.Robot.from_table(edited("planar-3r").dh, None, [[1, 0], [0, 1], [0, 1]], [0, 1]), "geometric", "3 axes"),
    ],
)
def test_elsewhere_it_says_why_not(robot, method, words):
    assert words in why_not(method, robot)
    with pytest.raises(rk.RobokinError, match=f"the {method} method .*{words}"):
        robot.ik(robot.fk(robot.home), method=method)


@pytest.mark.parametrize(
    ("name", "method"), [("planar-3r", "geometric"), ("pipe-climber", "algebraic"), ("fanuc-arc-mate", "bisection")]
)
def test_a_position_is_too_little_for_these(name, method):
    with pytest.raises(rk.RobokinError, match="need a full pose"):
        rk.load_robot(name).ik([0.4, 0.1, 0], method=method)


@pytest.mark.parametrize("method", ["newton", "", None, ["algebraic"]])
def test_an_unknown_method_names_the_valid_ones(method):
    with pytest.raises(rk.RobokinError, match="auto, numerical, algebraic, geometric, bisection"):
        rk.load_robot("planar-2r").ik([0.5, 0, 0], method=method)
