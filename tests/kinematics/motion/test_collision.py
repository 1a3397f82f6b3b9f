from dataclasses import replace

import numpy as np
import pytest

from robokin_gui import RobokinError, Robot
from robokin_gui.formats.native.presets import load_preset, preset_names
from robokin_gui.kinematics.look import Look
from robokin_gui.kinematics.motion.collision import CollisionChecker, _axis_travel
from robokin_gui.kinematics.motion.obstacle import SHAPES, SIZE_NAMES, Obstacle
from robokin_gui.kinematics.transforms import invert, transform_points


def random_obstacle(rng, shape, scale=1.0):
    size = scale * rng.uniform(0.05, 0.8, len(SIZE_NAMES[shape]))
    return Obstacle(shape, rng.uniform(-0.6, 0.6, 3), size, rng.uniform(-3, 3, 3))


def point_distance(obstacle, points):
    p, size = transform_points(invert(obstacle.pose), points), np.array(obstacle.size)
    if obstacle.shape == "sphere":
        over = np.linalg.norm(p, axis=-1, keepdims=True) - size
    elif obstacle.shape == "box":
        over = np.abs(p) - size / 2
    else:
        over = np.stack([np.hypot(p[..., 0], p[..., 1]) - size[0], np.abs(p[..., 2]) - size[1] / 2], axis=-1)
    return np.linalg.norm(np.maximum(over, 0), axis=-1)


def searched_distance(obstacle, segments):
    """A ternary search, which is sound since the distance to a convex solid is convex along a line."""
    low, high = segments[:, 0], segments[:, 1]
    for _ in range(80):
        first, second = (2 * low + high) / 3, (low + 2 * high) / 3
        falling = (point_distance(obstacle, first) > point_distance(obstacle, second))[:, None]
        low, high = np.where(falling, first, low), np.where(falling, high, second)
    return point_distance(obstacle, low)


@pytest.mark.parametrize("shape", SHAPES)
def test_distances_agree_with_a_search(shape):
    rng = np.random.default_rng(1)
    for _ in range(5):
        obstacle, segments = random_obstacle(rng, shape), rng.uniform(-1.2, 1.2, (400, 2, 3))
        assert obstacle.distance(segments) == pytest.approx(searched_distance(obstacle, segments), abs=1e-9)


@pytest.mark.parametrize("shape", SHAPES)
def test_segments_along_faces_and_of_no_length(shape):
    obstacle = Obstacle(shape, (0, 0, 0), {"sphere": (1,), "box": (2, 2, 2), "pipe": (1, 2)}[shape])
    segments = np.random.default_rng(2).integers(-2, 3, (3000, 2, 3)).astype(float)
    assert obstacle.distance(segments) == pytest.approx(searched_distance(obstacle, segments), abs=1e-9)


def test_a_pipe_has_flat_ends_and_a_rim():
    pipe = Obstacle("pipe", (0, 0, 0), (1, 2))
    segments = np.array([[[-5, 0.5, 3], [5, 0.5, 3]], [[4, -9, 5], [4, 9, 5]]])
    assert pipe.distance(segments) == pytest.approx([2, 5])


@pytest.mark.parametrize(
    ("shape", "size", "depths"),
    [("sphere", (1,), [1, 0.5, 0]), ("box", (2, 4, 1), [0.5, 0.1, 0]), ("pipe", (0.35, 2), [0.35, 0.05, 0])],
)
def test_depth_under_the_surface(shape, size, depths):
    points = np.array([[1, 0, 0], [1.3, 0, 0.4], [3, 0, 0]])
    assert Obstacle(shape, (1, 0, 0), size).depth(points) == pytest.approx(depths)


def rod(radius, obstacles):
    return CollisionChecker.of(
        replace(Robot.from_dh(a=[1], d=[0], alpha=[0]), look=Look(link_radius=radius)), obstacles
    )


def test_clearance_is_from_the_capsules_surface():
    ball = [Obstacle("sphere", (0.5, 0, 0), (0.1,))]
    angles = np.array([[0.25], [0.4], [np.pi]])
    assert rod(0.05, ball).clearance(angles) == pytest.approx([*(0.5 * np.sin([0.25, 0.4]) - 0.15), 0.35])
    assert rod(0.05, ball).collides(angles).tolist() == [True, False, False]
    assert not rod(0.05, []).collides(angles).any()


def test_a_hair_blocks_a_thin_arm():
    hair = [Obstacle("pipe", (0.9 * np.cos(1.2345), 0.9 * np.sin(1.2345), 0), (1e-7, 1))]
    ends = np.array([[3.0], [1.23], [-3.0], [-5.1]])
    assert rod(1e-7, hair).path_blocked(np.zeros(1), ends).tolist() == [True, False, False, True]


@pytest.mark.parametrize(("gap", "blocked"), [(5e-4, False), (-1e-6, True)])
def test_a_near_miss_is_free(gap, blocked):
    ceiling = [Obstacle("box", (0, 0.75, 0.55 + gap), (0.5, 1, 1))]
    assert rod(0.05, ceiling).path_blocked(np.zeros(1), np.array([3.0])) == blocked


@pytest.mark.parametrize("name", preset_names())
def test_paths_agree_with_dense_sampling(name):
    robot, rng = load_preset(name), np.random.default_rng(3)
    obstacles = [random_obstacle(rng, shape, 0.2) for shape in SHAPES]
    start, end = rng.uniform(*robot.chain.span.T, (2, 8, robot.chain.joint_count))
    q = start + np.linspace(0, 1, 400)[:, None, None] * (end - start)
    checker = CollisionChecker.of(robot, obstacles)
    gaps, blocked = checker.clearance(q).min(axis=0), checker.path_blocked(start, end)
    assert blocked[gaps < 0].all()
    assert not blocked[gaps > 0.01].any()
    steps = np.linalg.norm(np.diff(robot.body.segments(robot.chain.frames(q)), axis=0), axis=-1)
    assert (399 * steps.max(axis=(0, 3)) <= _axis_travel(robot.chain, robot.body, start, end) + 1e-9).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("cone", (0, 0, 0), (1,)), "one of sphere, box, pipe"),
        (("pipe", (0, 0, 0), (1, 0)), "length must be greater than zero"),
        (("box", (0, 0, 0), (1,)), "size must have shape"),
        (("sphere", (0, np.nan, 0), (1,)), "NaN"),
    ],
)
def test_bad_obstacles_are_refused(arguments, message):
    with pytest.raises(RobokinError, match=message):
        Obstacle(*arguments)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_quick_distance_is_exact_when_short_and_never_too_large(shape):
    rng = np.random.default_rng(6)
    obstacle, segments = random_obstacle(rng, shape), rng.uniform(-1.5, 1.5, (500, 2, 3))
    quick, true = obstacle.distance(segments, exact_below=0.3), searched_distance(obstacle, segments)
    assert np.minimum(quick, 0.3) == pytest.approx(np.minimum(true, 0.3), abs=1e-9)
    assert (quick <= true + 1e-9).all()


def test_a_path_of_absurd_length_is_given_up_as_blocked():
    assert rod(0.05, [Obstacle("sphere", (2, 0, 0), (0.1,))]).path_blocked(np.zeros(1), np.array([1e12]))
