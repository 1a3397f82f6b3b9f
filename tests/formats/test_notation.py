import numpy as np
import pytest
from numpy.testing import assert_allclose

from robokin_gui import RobokinError
from robokin_gui.formats.notation import NOTATIONS, parse_matrix, parse_number

FANUC_10_20_30 = NOTATIONS["rpy"].rotation(np.radians([10, 20, 30]))


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("abc", np.radians([30, 20, 10])),
        ("quaternion", (0.951549, 0.038135, 0.189308, 0.239298)),
        ("vector", (0.077525, 0.384852, 0.486479)),
    ],
)
def test_vendors_notations_agree(key, values):
    assert_allclose(NOTATIONS[key].values(FANUC_10_20_30), values, atol=5e-7)


def test_zyz_turns_about_z_then_the_new_y():
    assert_allclose(NOTATIONS["zyz"].rotation(np.radians([90, 90, 0])), [[0, -1, 0], [0, 0, 1], [-1, 0, 0]], atol=1e-15)


@pytest.mark.parametrize("key", NOTATIONS)
@pytest.mark.parametrize("R", [FANUC_10_20_30, np.eye(3), np.diag([1, -1, -1]), [[0, 0, 1], [0, 1, 0], [-1, 0, 0]]])
def test_each_notation_reads_back_also_at_its_poles(key, R):
    notation = NOTATIONS[key]
    assert_allclose(notation.rotation(notation.values(np.array(R, dtype=float))), R, atol=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "0 -1 0 1.5\n1 0 0 2\n0 0 1 3\n0 0 0 1",
        "T = [0,-1,0,1.5; 1,0,0,2; 0,0,1,3]",
        "array([[ 0., -1., 0., 1.5e0],\n [1., 0., 0., 2.],\n [0., 0., 1., 3.],\n [0., 0., 0., 1.]])",
        r"\begin{bmatrix} 0 & −1 & 0 & 1.5 \\ 1 & 0 & 0 & 2 \\ 0 & 0 & 1 & 3 \\ 0 & 0 & 0 & 1 \end{bmatrix}",
        "0\t-1\t0\t1,5\n1\t0\t0\t2\n0\t0\t1\t3",
    ],
)
def test_a_matrix_is_read_however_it_was_printed(text):
    rotation, position, *_ = parse_matrix(text)
    assert_allclose(rotation, [[0, -1, 0], [1, 0, 0], [0, 0, 1]])
    assert_allclose(position, (1.5, 2, 3))


def test_a_rounded_matrix_is_taken_as_the_nearest_rotation():
    rotation, position, *_ = parse_matrix(".5 -.7071 .5\n.5 .7071 .5\n-.7071 0 .7071")
    assert position is None
    assert_allclose(rotation.T @ rotation, np.eye(3), atol=1e-14)
    assert_allclose(rotation, NOTATIONS["rpy"].rotation(np.radians([0, 45, 45])), atol=1e-5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2 0 0 0 .5 0 0 0 1", "scales"),
        ("1 0 0 0 1 0 0 0 -1", "mirror"),
        ("1 .6 0 0 .8 0 0 0 1", "shears"),
        ("1 0 0", "9, 12 or 16"),
        ("1 0 0 0 1 0 0 0 nan", "not a number"),
    ],
)
def test_what_is_no_rotation_is_refused_by_name(text, cause):
    with pytest.raises(RobokinError, match=cause):
        parse_matrix(text)


@pytest.mark.parametrize("text", ["", "abc", "nan", "inf", "1e999", "1.2.3", "1_000", "--1"])
def test_nonsense_is_no_number(text):
    with pytest.raises(RobokinError):
        parse_number(text)


def test_a_matrix_is_as_exact_as_its_longest_entries():
    typed = parse_matrix("0.5 -0.7071 0.5 400\n0.5 0.7071 0.5 20.5\n-0.7071 0 0.7071 0")
    assert (typed.rotation_rounding, typed.position_rounding) == pytest.approx((5e-5, 0.05))
