"""Matrices and DH tables as LaTeX that needs only amsmath."""

from collections.abc import Iterable

import numpy as np

from robokin_gui.formats.notation import PER_METRE
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.dh import DHTable

_MATRIX_DECIMALS = 4


def matrix_latex(matrix: Array) -> str:
    r"""A `bmatrix` of the numbers as given, to paste into a formula.

    >>> print(matrix_latex(np.array([[1, -1e-9], [0.5, 2 / 3]])))
    \begin{bmatrix}
      1 & 0 \\
      0.5 & 0.6667
    \end{bmatrix}
    """
    rows = (_row(_number(value, _MATRIX_DECIMALS) for value in row) for row in np.atleast_2d(matrix))
    return "\\begin{bmatrix}\n" + " \\\\\n".join(rows) + "\n\\end{bmatrix}"


def dh_latex(table: DHTable, coupling: Array | None = None, length_unit: str = "m", angle_unit: str = "deg") -> str:
    """An `array`, to paste into a formula. The joints appear as q_1 … q_n, through `coupling` (see `Chain`).

    Columns come in the order of the row's four motions. `length_unit` is m, cm, mm or in; `angle_unit` deg or rad.
    """
    coupling = np.eye(len(table)) if coupling is None else coupling
    per_metre = PER_METRE[length_unit]
    degrees = {"deg": True, "rad": False}[angle_unit]

    def length(value: float, weights: Iterable[float] = ()) -> str:
        return _sum(weights, _number(value * per_metre, 6), "")

    def angle(value: float, weights: Iterable[float] = ()) -> str:
        if degrees:
            return _sum(weights, _number(np.degrees(value), 4), r"^\circ")
        return _sum(weights, _number(value, 6), "")

    unit = rf"\ (\mathrm{{{length_unit}}})"
    link = "{i-1}" if table.modified else "i"
    theta = [r"\theta_i", *map(angle, table.theta, coupling * ~table.prismatic[:, None])]
    d = [f"d_i{unit}", *map(length, table.d, coupling * table.prismatic[:, None])]
    a = [f"a_{link}{unit}", *map(length, table.a)]
    alpha = [rf"\alpha_{link}", *map(angle, table.alpha)]
    columns = [alpha, a, theta, d] if table.modified else [theta, d, a, alpha]
    numbers = ["i", *(str(row + 1) for row in range(len(table)))]
    heading, *rows = map(_row, zip(numbers, *columns, strict=True))
    return f"\\begin{{array}}{{c|cccc}}\n{heading} \\\\ \\hline\n" + " \\\\\n".join(rows) + "\n\\end{array}"


def _row(cells: Iterable[str]) -> str:
    return "  " + " & ".join(cells)


def _number(value: float, decimals: int) -> str:
    return np.format_float_positional(round(float(value), decimals) + 0.0, trim="-")


def _sum(weights: Iterable[float], constant: str, unit: str) -> str:
    """Weighted joints plus a constant, without the terms that are zero."""
    terms = []
    for joint, weight in enumerate(weights, 1):
        if weight:
            factor = _number(weight, 6)
            factor = {"1": "", "-1": "-"}.get(factor, factor)
            terms.append(f"{factor}q_{{{joint}}}")
    if constant != "0" or not terms:
        terms.append(constant + unit)
    return " + ".join(terms).replace("+ -", "- ")
