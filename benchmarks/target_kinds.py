"""The kinds of target that `solver.py` times, each spread evenly over the presets that it applies to."""

from collections.abc import Callable

import numpy as np

import robokin_gui as rk
from robokin_gui.kinematics.ik.turns import any_within_limits
from robokin_gui.kinematics.transforms import from_quaternion, unit
from tests.kinematics.ik import arms, people

Random = np.random.Generator
Case = tuple[rk.Robot, np.ndarray, np.ndarray]  # with its target and `near`

# As the window has them for a pose that is typed to one decimal of a millimetre and a degree.
WINDOW_OPTIONS = {"tolerance": (np.sqrt(3) * 5e-5, np.sqrt(3) * np.radians(0.05)), "redundancy": "nearest"}

_CASES = 200
_SIX = ("fanuc-arc-mate", "puma-560", "ur5e", "fanuc-crx-10ia", "stanford")
_SEVEN = ("franka-panda", "kuka-iiwa-14")
_SHORT = ("pipe-climber", "scara", "desk-arm-4", "desk-arm-5", "planar-3r")


def on(names: tuple[str, ...], make: Callable[[rk.Robot, Random], tuple[np.ndarray, np.ndarray]]) -> Callable:
    robots = [rk.load_robot(name) for name in names] * (_CASES // len(names))
    return lambda random: [(robot, *make(robot, random)) for robot in robots]


def from_home(robot: rk.Robot, random: Random) -> tuple[np.ndarray, np.ndarray]:
    return robot.fk(people.within_limits(robot, random)), robot.home


def dragged(robot: rk.Robot, random: Random) -> tuple[np.ndarray, np.ndarray]:
    q = people.within_limits(robot, random)
    return robot.fk(q), np.clip(q + 0.03 * random.normal(size=len(q)), *robot.limits.T)


def wrist_aligned(robot: rk.Robot, random: Random) -> tuple[np.ndarray, np.ndarray]:
    return robot.fk(people.within_limits(robot, random) * [1, 1, 1, 1, 0, 1]), robot.home


def any_singularity(robot: rk.Robot, random: Random) -> tuple[np.ndarray, np.ndarray]:
    """A singular posture within limits, found along a random line through joint space."""
    while True:
        target, q = arms.on_the_edge(robot, random, position_only=False)
        is_singular = np.linalg.svd(robot.jacobian(q), compute_uv=False)[-1] < 1e-9
        if is_singular and any_within_limits(robot.chain, q):
            return target, robot.home


def right_angles(robot: rk.Robot, random: Random) -> tuple[np.ndarray, np.ndarray]:
    return robot.fk(people.right_angles(robot, random)), robot.home


def too_far(robot: rk.Robot, random: Random) -> tuple[np.ndarray, np.ndarray]:
    target = from_home(robot, random)[0]
    target[:3, 3] = robot.chain.links[0, :3, 3] + unit(random.normal(size=3)) * robot.chain.size * random.uniform(
        1, 1.5
    )
    return target, robot.home


def impossible_orientation(robot: rk.Robot, random: Random) -> tuple[np.ndarray, np.ndarray]:
    while True:
        target = from_home(robot, random)[0]
        target[:3, :3] = from_quaternion(random.normal(size=4))
        if np.isnan(robot.ik_batch([target])).all():
            return target, robot.home


def typed(robot: rk.Robot, random: Random) -> tuple[np.ndarray, np.ndarray]:
    return people.typed(from_home(robot, random)[0], position_only=False, decimals=4)[0], robot.home


KINDS: dict[str, dict[str, Callable[[Random], list[Case]]]] = {
    "Regular": {"": on(_SIX, from_home)},
    "Singular": {
        "wrist aligned": on(("puma-560", "ur5e", "stanford"), wrist_aligned),
        "any singularity, closed form": on(("puma-560", "ur5e", "stanford"), any_singularity),
        "any singularity, offset wrist": on(("fanuc-arc-mate", "fanuc-crx-10ia"), any_singularity),
    },
    "At right angles, often singular twice": {
        "closed form": on(("puma-560", "ur5e", "stanford"), right_angles),
        "offset wrist": on(("fanuc-arc-mate", "fanuc-crx-10ia"), right_angles),
    },
    "Unreachable": {
        "too far": on((*_SIX[:4], *_SEVEN, "pipe-climber"), too_far),
        "orientation": on(("fanuc-arc-mate", "ur5e", "fanuc-crx-10ia", "pipe-climber"), impossible_orientation),
    },
    "Seven joints": {"from the home pose": on(_SEVEN, from_home), "a step of a drag": on(_SEVEN, dragged)},
    "Typed, on a short arm": {"": on(_SHORT, typed)},
}
