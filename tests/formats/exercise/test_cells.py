import pytest

from robokin_gui.formats.exercise.cells import split_cells
from robokin_gui.formats.tables.expression import number_value


@pytest.mark.parametrize(
    "text",
    [
        "1.5\t-2\r\n3\t4\r\n",
        "1,5;-2\n3;4",
        "1.5,-2\n3,4",
        "(1.5, -2)\n(3, 4)",
        "[1.5 -2;\n 3 4];",
        "T = np.array([[1.5, -2.],\n [3., 4.]])",
        r"\begin{bmatrix}1.5 & -2\\ 3 & 4\end{bmatrix}",
    ],
)
def test_pasted_rows_are_split_as_their_program_meant(text):
    assert [list(map(number_value, row)) for row in split_cells(text)] == [[1.5, -2], [3, 4]]
