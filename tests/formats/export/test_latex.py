import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.export.latex import dh_latex, matrix_latex
from robokin_gui.session.units import LENGTH_UNITS


def cells(latex):
    lines = latex.splitlines()[1:-1]
    return [[cell.strip() for cell in line.partition("\\\\")[0].split("&")] for line in lines]


def test_a_matrix_reads_back_to_its_decimals():
    matrix = np.random.default_rng(0).normal(size=(4, 4)) * [1, 1e-6, 1e3, 1e9]
    latex = matrix_latex(matrix)
    assert np.abs(np.array(cells(latex), dtype=float) - matrix).max() <= 5.1e-5
    assert "-0" not in np.ravel(cells(latex))
    assert "e" not in "".join(np.ravel(cells(latex)))


def test_the_arc_mate_table_shows_its_pendant_angles():
    robot = rk.load_robot("fanuc-arc-mate")
    rows = cells(dh_latex(robot.dh, robot.chain.coupling, "mm"))
    assert rows[0] == ["i", r"\theta_i", r"d_i\ (\mathrm{mm})", r"a_i\ (\mathrm{mm})", r"\alpha_i"]
    assert rows[2] == ["2", r"q_{2} - 90^\circ", "0", "600", r"0^\circ"]
    assert rows[3] == ["3", "-q_{2} - q_{3}", "30", "130", r"-90^\circ"]
    assert rows[5][1] == r"-q_{5} + 180^\circ"


@pytest.mark.parametrize("unit", LENGTH_UNITS)
def test_every_length_unit_of_the_window_is_known(unit):
    table = rk.Robot.from_dh(a=[0.254], d=[0], alpha=[0]).dh
    assert cells(dh_latex(table, length_unit=unit))[1][3] == {"m": "0.254", "cm": "25.4", "mm": "254", "in": "10"}[unit]


def test_a_slide_moves_d_and_modified_columns_come_in_their_own_order():
    robot = rk.Robot.from_dh(a=[0, 0.5], d=[0, 0.2], alpha=[0, np.pi / 2], joints="RP", modified=True)
    rows = cells(dh_latex(robot.dh, np.array([[1, 0], [0, 2.5]]), angle_unit="rad"))
    assert rows[0][1:4] == [r"\alpha_{i-1}", r"a_{i-1}\ (\mathrm{m})", r"\theta_i"]
    assert rows[2] == ["2", "1.570796", "0.5", "0", "2.5q_{2} + 0.2"]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("name", ["fanuc-arc-mate", "stanford"])
def test_a_typesetter_takes_the_output(name):
    import ziamath

    robot = rk.load_robot(name)
    for latex in dh_latex(robot.dh, robot.chain.coupling), matrix_latex(robot.fk(robot.home)):
        assert ziamath.Latex(latex).getsize()[1] > 4 * ziamath.Latex("1").getsize()[1]
