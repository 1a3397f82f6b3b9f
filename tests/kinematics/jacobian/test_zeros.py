import numpy as np
import pytest

from robokin_gui.kinematics.jacobian.curves import zero_curves
from robokin_gui.kinematics.jacobian.zeros import nearest_zero
from tests.kinematics.jacobian.arms import ELBOW, arm

FREE = (-np.inf, np.inf)


def nearest(function, joints, q, limits=(FREE, FREE, FREE)):
    return nearest_zero(arm(ELBOW, limits=limits).chain, function, joints, np.array(q))


def sine(q):
    return np.sin(q[..., 2])


def circle(q):
    return q[..., 1] ** 2 + q[..., 2] ** 2 - 1


@pytest.mark.parametrize(
    ("limits", "start", "expected"),
    [(FREE, 1, 0), (FREE, 2, np.pi), (FREE, 20, 6 * np.pi), ((-1, 3), 2, 0), ((0, 3), 2, 0), ((0.5, 3), 2, np.pi)],
)
def test_a_zero_within_the_limits_comes_before_a_nearer_one(limits, start, expected):
    assert nearest(sine, [2], (0.3, 0.4, start), (FREE, FREE, limits)) == pytest.approx([0.3, 0.4, expected])


def test_the_nearest_point_of_a_curve():
    assert nearest(circle, [1, 2], (0.3, 1.2, 1.6)) == pytest.approx([0.3, 0.6, 0.8], abs=1e-5)
    assert nearest(circle, [1, 2], (0.3, 0.9, 0.2), (FREE, (0.8, 2), (-2, 0.2))) == pytest.approx([0.3, 0.96**0.5, 0.2])


def test_a_function_that_only_touches_zero_and_one_that_misses_it():
    assert nearest(lambda q: 1 + np.cos(q[..., 2]), [2], (0, 0, 2)) == pytest.approx([0, 0, np.pi], abs=1e-5)
    assert nearest(lambda q: 1.001 + np.cos(q[..., 2]), [2], (0, 0, 2)) is None


def test_the_curve_of_a_circle():
    x = np.linspace(-2, 2, 80)
    segments = zero_curves(x, x + 0.3, x[None, :] ** 2 + (x[:, None] + 0.3) ** 2 - 1)
    assert np.linalg.norm(segments, axis=-1) == pytest.approx(1, abs=2e-3)
    assert np.linalg.norm(np.diff(segments, axis=1), axis=-1).sum() == pytest.approx(2 * np.pi, rel=2e-3)


def test_rounding_in_a_constant_is_no_curve():
    x = np.arange(4.0)
    assert not len(zero_curves(x, x, np.array([[1, np.nextafter(1, 0), np.nextafter(1, 0), 1]])))


@pytest.mark.parametrize(("offset", "roots"), [(0, [-0.5, 0.5]), (1, [-1, 1]), (1.01, [])])
def test_the_lines_of_a_function_of_one_joint(offset, roots):
    y = np.linspace(-3.4, 3.4, 97)
    segments = zero_curves(np.array([0.0, 5.0]), y, offset + np.cos(y)[:, None])
    expected = [[(0, root * np.pi), (5, root * np.pi)] for root in roots]
    assert segments == pytest.approx(np.reshape(expected, (-1, 2, 2)), abs=1e-3)
