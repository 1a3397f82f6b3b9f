"""An obstacle as it stands in a scene file: metres, and roll, pitch and yaw in degrees."""

from typing import Any

import numpy as np

from robokin_gui.formats.native.document import Node
from robokin_gui.kinematics.motion.obstacle import SHAPES, SIZE_NAMES, Obstacle


def read_obstacle(node: Node) -> Obstacle:
    shape = node["shape"].choice(SHAPES)
    node.only("shape", "xyz", "rpy", *SIZE_NAMES[shape])
    size = tuple(node[name].number() for name in SIZE_NAMES[shape])
    rpy = np.radians(node.get("rpy", [0, 0, 0]).numbers(3))
    with node.blamed():
        return Obstacle(shape, tuple(node["xyz"].numbers(3)), size, tuple(rpy))


def obstacle_entry(obstacle: Obstacle) -> dict[str, Any]:
    entry: dict[str, Any] = {"shape": obstacle.shape, "xyz": list(obstacle.position)}
    if any(obstacle.rpy):
        entry["rpy"] = np.degrees(obstacle.rpy).tolist()
    return entry | dict(zip(SIZE_NAMES[obstacle.shape], obstacle.size, strict=True))
