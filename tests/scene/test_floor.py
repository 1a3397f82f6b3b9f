from dataclasses import replace

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.transforms import rot_x, translation
from robokin_gui.scene.floor import FloorLayer
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.projection import Projection, camera_for
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import DARK
from robokin_gui.session import commands
from robokin_gui.session.display import Display
from robokin_gui.session.session import Session


def mounted(base):
    table = DHTable(np.array([0.4, 0.3]), np.zeros(2), np.zeros(2), np.zeros(2), np.zeros(2, bool), base=base)
    return rk.Robot.from_table(table)


@pytest.mark.parametrize(
    ("base", "names"),
    [(np.eye(4), "xy"), (translation(2, -1, 0.5), "xy"), (rot_x(np.pi / 2), "xz"), (rot_x(-np.pi / 2), "xz")],
)
def test_a_planar_arm_is_seen_square_on_over_a_grid_numbered_in_its_coordinates(base, names):
    robot = mounted(base)
    projection = Projection(replace(camera_for(robot.chain), centre=tuple(base[:3, 3])), 600, 400)
    axes = ["xyz".index(name) for name in names]
    steps = projection.project(base[:3, 3] + 0.1 * np.eye(3)[axes]) - projection.project(base[:3, 3])
    assert projection.camera.orthographic
    np.testing.assert_allclose(steps / steps[0, 0], [(1, 0), (0, -1)], atol=1e-12)

    sketch = Sketch()
    FloorLayer().draw(sketch, Stage(Session(commands.start(robot), Display()).snapshot, DARK, projection))
    titles, numbers = sketch.backdrop[:2], sketch.backdrop[2:]
    assert [title.text for title in titles] == [f"{name} (mm)" for name in names]
    assert len(numbers) > 12
    for number in numbers:
        (axis,) = np.flatnonzero(np.abs(number.position - base[:3, 3]) > 1e-9)  # on a line through the base
        assert 1000 * number.position[axis] == pytest.approx(float(number.text.replace("−", "-")), abs=1e-6)
