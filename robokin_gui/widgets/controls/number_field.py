"""A field for one number, typed or stepped."""

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QSizePolicy

from robokin_gui.errors import RobokinError
from robokin_gui.formats.notation import half_unit, parse_number
from robokin_gui.scene.guard import guarded
from robokin_gui.session.units import PLAIN, Unit
from robokin_gui.widgets.context import Context


@guarded
class NumberField(QAbstractSpinBox):
    """Shows metres or radians in a unit. Only the user's edits are signalled, so rounding moves nothing."""

    edited = Signal(float)

    def __init__(self, context: Context, name: str, step: float = 1.0) -> None:
        super().__init__()
        self.step = step  # in metres or radians
        self.rounding = 0.0  # of the last edit: half a unit of its last digit if it was typed, else zero
        self._context = context
        self._value, self._unit = 0.0, PLAIN
        self._typing = False
        self.setAccessibleName(name)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.lineEdit().textEdited.connect(self._begin_typing)
        self.editingFinished.connect(self._commit)

    @property
    def value(self) -> float:
        return self._value

    def show_value(self, value: float, unit: Unit) -> None:
        changed = (value, unit) != (self._value, self._unit)
        self._value, self._unit = float(value), unit
        if changed or not self._typing:
            self._show()

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance("−0000.0") + 22, metrics.height() + 8)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint() - QSize(10, 0)

    def stepEnabled(self) -> QAbstractSpinBox.StepEnabledFlag:
        return self.StepEnabledFlag.StepUpEnabled | self.StepEnabledFlag.StepDownEnabled

    def stepBy(self, steps: int) -> None:
        self._commit()
        self._emit(self._value + steps * self.step, rounding=0.0)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """A click selects the number, so that typing replaces it. The click itself would undo a selection made now."""
        super().focusInEvent(event)
        if event.reason() == Qt.FocusReason.MouseFocusReason:
            QTimer.singleShot(0, self, self.selectAll)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._typing:
            self._show()
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()  # scrolling past must not change it

    def _begin_typing(self) -> None:
        self._typing = True

    def _commit(self) -> None:
        if not self._typing:
            return
        text = self.lineEdit().text().strip().removesuffix(self._unit.symbol)
        self._show()
        try:
            number = parse_number(text)
        except RobokinError as error:
            self._context.messages.complain(f"{error}, so {self.accessibleName()} stays as it was")
        else:
            self._emit(number / self._unit.scale, half_unit(text) / self._unit.scale)

    def _emit(self, value: float, rounding: float) -> None:
        self.rounding = rounding
        self.show_value(value, self._unit)
        self.edited.emit(value)
        self._context.session.redisplay()  # if the edit was refused, this brings the old value back

    def _show(self) -> None:
        self._typing = False
        if (text := self._unit.number(self._value)) != self.text():
            self.lineEdit().setText(text)
