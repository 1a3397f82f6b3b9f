"""Messages in the status bar, and alerts and questions in dialogs. All of it is plain text."""

import logging
from dataclasses import dataclass

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QMainWindow, QMessageBox, QWidget

from robokin_gui.errors import RobokinError
from robokin_gui.widgets.controls.basic import ElidedLabel, set_role

HINT = "Try it: drag the target's arrows, click a ghost, or slide a joint past its limit."
_SECONDS_SHOWN = 9

# Qt gives these the platform's own words and order.
SAVE = QMessageBox.StandardButton.Save
DISCARD = QMessageBox.StandardButton.Discard
CANCEL = QMessageBox.StandardButton.Cancel
Role = QMessageBox.ButtonRole

_log = logging.getLogger("robokin")


@dataclass(frozen=True)
class Answer:
    """A button of our own in a question."""

    text: str
    role: Role


def message_box(parent: QWidget | None, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning) -> QMessageBox:
    box = QMessageBox(icon, "RoboKin", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def ask(parent: QWidget, question: str, *answers: Answer | QMessageBox.StandardButton) -> object:
    """The answer that the user chooses. Enter gives the first, and closing the dialog gives the last."""
    box = message_box(parent, question, QMessageBox.Icon.Question)
    buttons = [
        box.addButton(answer.text, answer.role) if isinstance(answer, Answer) else box.addButton(answer)
        for answer in answers
    ]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    chosen = (answer for answer, button in zip(answers, buttons, strict=True) if button is box.clickedButton())
    return next(chosen, answers[-1])


class Messages:
    def __init__(self, window: QMainWindow) -> None:
        self._window = window
        self._dialog: QMessageBox | None = None
        self._shows_hint = True
        self.log_path = ""
        self.summary = ElidedLabel()
        self.line = ElidedLabel(HINT)
        self.line.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        set_role(self.line, "accent")
        window.statusBar().setSizeGripEnabled(False)
        window.statusBar().setContentsMargins(6, 0, 6, 0)
        window.statusBar().addWidget(self.summary, 2)
        window.statusBar().addWidget(self.line, 3)
        self._expiry = QTimer(window, singleShot=True, interval=1000 * _SECONDS_SHOWN)
        self._expiry.timeout.connect(lambda: self.line.setText(""))

    def say(self, text: str, role: str = "accent") -> None:
        """Show `text` in the status bar for some seconds, in the colour of `role`."""
        self._shows_hint = False
        set_role(self.line, role)
        self.line.setText(text)
        self._expiry.start()

    def drop_hint(self) -> None:
        if self._shows_hint:
            self.say("")

    def complain(self, text: str) -> None:
        """Say that some input was refused."""
        self.say(_sentence(text), "warning")

    def alert(self, error: Exception) -> None:
        """Show a failure in a dialog. One that is not the user's doing is logged as well."""
        text = str(error)
        if not isinstance(error, RobokinError):
            _log.error("unexpected exception", exc_info=error)
            where = f" The details are in {self.log_path}." if self.log_path else ""
            text = f"Something went wrong, but your scene is intact.{where}\n\n{type(error).__name__}: {error}"
            if self._dialog and self._dialog.text() == text:
                self.complain(str(error))  # a fault in drawing returns with every frame
                return
        if self._dialog is None:
            self._dialog = message_box(self._window, text)
        self._dialog.setText(text)
        self._dialog.open()


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:].removesuffix(".") + "."
