"""A slider through the stages of a method, with a button that plays them."""

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QPushButton, QSlider, QWidget

from robokin_gui.scene.guard import guarded
from robokin_gui.widgets.controls.basic import label, row


@guarded
class Stepper(QWidget):
    moved = Signal(int)

    def __init__(self, name: str, milliseconds: int, tip: str) -> None:
        super().__init__()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.play = QPushButton("Play")
        self._timer = QTimer(self, interval=milliseconds)
        self.slider.setAccessibleName(name)
        self.slider.setPageStep(1)
        self.play.setCheckable(True)
        self.setToolTip(tip)
        self.setLayout(row(label(name), self.slider, self.play))
        self.slider.valueChanged.connect(self.moved)
        self.slider.actionTriggered.connect(lambda: self.play.setChecked(False))
        self.play.toggled.connect(self._set_playing)
        self._timer.timeout.connect(self._advance)

    def show_stage(self, value: int, first: int, last: int) -> None:
        with QSignalBlocker(self.slider):
            self.slider.setRange(first, last)
            self.slider.setValue(value)
        self.setEnabled(last > first)

    def hideEvent(self, event: QHideEvent) -> None:
        self.play.setChecked(False)

    def _set_playing(self, playing: bool) -> None:
        self.play.setText("Pause" if playing else "Play")
        if not playing:
            self._timer.stop()
            return
        if self.slider.value() == self.slider.maximum():
            self.slider.setValue(self.slider.minimum())
        self._timer.start()

    def _advance(self) -> None:
        self.slider.setValue(self.slider.value() + 1)
        self.play.setChecked(self.slider.value() < self.slider.maximum())
