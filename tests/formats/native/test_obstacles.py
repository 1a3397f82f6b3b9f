import pytest

from robokin_gui.errors import FileError
from robokin_gui.formats.native.document import Node, format_document, parse_document
from robokin_gui.formats.native.obstacles import obstacle_entry, read_obstacle
from robokin_gui.kinematics.motion.obstacle import Obstacle


@pytest.mark.parametrize(("shape", "size"), [("sphere", (0.1,)), ("box", (1, 2, 3)), ("pipe", (0.05, 2))])
def test_an_obstacle_survives_a_file(shape, size):
    obstacle = Obstacle(shape, (0.1, -0.2, 0.3), size, (0.5, 0, -1))
    again = read_obstacle(parse_document(format_document(obstacle_entry(obstacle)), "scene"))
    assert (again.shape, again.position, again.size) == (shape, (0.1, -0.2, 0.3), size)
    assert again.rpy == pytest.approx(obstacle.rpy)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"shape": "cone"}, r"obstacles\[0\].shape: expected one of"),
        ({"shape": "pipe", "xyz": [0, 0, 0], "radius": 1}, '"length" is missing'),
        ({"shape": "sphere", "xyz": [0, 0, 0], "radius": -1}, r"obstacles\[0\]: a sphere's radius must be greater"),
        ({"shape": "sphere", "xyz": [0, 0, 0], "radius": 1, "length": 1}, "'length' is not known here"),
    ],
)
def test_faults_are_placed(entry, message):
    with pytest.raises(FileError, match=message):
        read_obstacle(Node(entry, "scene", "obstacles[0]"))
