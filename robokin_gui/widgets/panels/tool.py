"""Where the tool is: its pose, and its 4×4 matrix."""

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from robokin_gui.formats.notation import NOTATIONS
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.desk_arm import facing_at
from robokin_gui.scene.guard import guarded
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.target.fields import own_angles
from robokin_gui.session.target.freedoms import Freedoms
from robokin_gui.session.units import PLAIN, Unit
from robokin_gui.widgets.context import Context, Readout
from robokin_gui.widgets.controls.basic import ElidedLabel, button, column, heading, row


def matrix_cells(matrix: Array, length: Unit, extra_decimals: int = 0) -> list[list[str]]:
    cells = [[(PLAIN if j < 3 else length).number(matrix[i, j], extra_decimals) for j in range(4)] for i in range(3)]
    return [*cells, ["0", "0", "0", "1"]]


@guarded
class _Matrix(QWidget):
    """Sixteen numbers in brackets."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.cells: list[list[str]] = []

    def show_cells(self, cells: list[list[str]]) -> None:
        if cells != self.cells:
            self.cells = cells
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, 4 * (self.fontMetrics().height() + 2) + 6)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, width, height = self._context.theme, (self.width() - 12) / 4, self.height()
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        with QPainter(self) as painter:
            for i, cells in enumerate(self.cells):
                painter.setPen(QColor(theme.text if i < 3 else theme.muted))
                for j, cell in enumerate(cells):
                    painter.drawText(QRectF(j * width, 3 + i * (height - 6) / 4, width, (height - 6) / 4), right, cell)
            for edge, inward in ((1, 5), (self.width() - 2, -5)):
                painter.drawLine(edge, 1, edge, height - 2)
                for y in (1, height - 2):
                    painter.drawLine(edge, y, edge + inward, y)


class ToolPanel(Readout):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.position, self.orientation, self.matrix = ElidedLabel(), ElidedLabel(), _Matrix(context)
        copy = context.actions["copy-matrix"]
        header = row(heading("Tool"), None, button("Copy", copy.toolTip(), copy.trigger))
        self.setLayout(column(header, self.position, self.orientation, self.matrix))

    def refresh(self, snapshot: Snapshot) -> None:
        tool = snapshot.tool
        units = snapshot.units
        chain = snapshot.robot.chain
        self.position.setText(_named(("x", "y", "z"), tool[:3, 3], units.length))
        freedoms = Freedoms.HEADING if chain.plane is not None else snapshot.state.freedoms
        if angles := own_angles(chain, freedoms, tool, facing_at(chain, snapshot.q, snapshot.state.facing)):
            self.orientation.setText(_named(tuple(angles), np.array(list(angles.values())), units.angle))
        else:
            notation = NOTATIONS.get(snapshot.display.notation, NOTATIONS["rpy"])
            unit = units.angle if notation.angular else PLAIN
            self.orientation.setText(_named(notation.fields, notation.values(tool[:3, :3]), unit))
        self.matrix.show_cells(matrix_cells(tool, units.length))


def _named(names: tuple[str, ...], values: Array, unit: Unit) -> str:
    gap = "  " if len(names) > 3 else "   "
    numbers = gap.join(f"{name} {unit.number(value)}" for name, value in zip(names, values, strict=True))
    return f"{numbers} {unit.symbol}".replace(" °", "°")
