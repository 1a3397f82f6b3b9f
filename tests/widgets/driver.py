"""Uses the real window as a person would: with pointer events in, and pixels out."""

import time
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QImage, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

import robokin_gui as rk
from robokin_gui.scene.theme import rgba
from robokin_gui.session import commands
from robokin_gui.session.display import Display
from robokin_gui.session.opening.commands import keeping_track
from robokin_gui.session.session import Session
from robokin_gui.widgets.shell.window import MainWindow

LEFT, NO_BUTTON = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton


def as_array(image):
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)


def count_near(pixels, colour, tolerance=40):
    """How many pixels have about this colour."""
    return int((np.abs(pixels[..., :3] - 255 * rgba(colour)[:3]).max(axis=-1) <= tolerance).sum())


@contextmanager
def answering(*answers):
    """Press the buttons with these words in the questions that come, and yield the questions' texts.

    Fails if there are more questions than answers, or fewer.
    """
    questions = []

    def press():
        box = QApplication.activeModalWidget()
        if isinstance(box, QMessageBox):
            questions.append(box.text())
            wanted = answers[len(questions) - 1 : len(questions)]
            if wanted == ("Discard",):  # its words differ from desktop to desktop
                box.button(QMessageBox.StandardButton.Discard).click()
            elif matches := [b for b in box.buttons() if wanted and b.text().replace("&", "").startswith(wanted)]:
                matches[0].click()
            else:
                questions.append(f"(no button for {wanted})")
                box.close()

    timer = QTimer(interval=1, timeout=press)
    timer.start()
    try:
        yield questions
    finally:
        timer.stop()
    assert len(questions) == len(answers), questions


class Driver:
    def __init__(self, robot, **display):
        robot = robot if isinstance(robot, rk.Robot) else rk.load_robot(robot)
        self.session = Session(commands.start(robot), Display(**display))
        self.window = MainWindow(self.session)
        self.context, self.view = self.window.context, self.window.view
        self.window.show()
        assert QTest.qWaitForWindowExposed(self.window)
        self.settle()

    @property
    def state(self):
        return self.session.state

    @property
    def message(self):
        return self.context.messages.line.text()

    def close(self):
        self.window.shut_down()
        self.window.hide()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def settle(self):
        """Finish any swing, and show the present state."""
        self.window.refresh()
        self.session.advance(time.monotonic() + 60)
        self.window.refresh()
        QApplication.processEvents()

    def wait_until(self, condition, seconds=120):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "the window never got there"
            QApplication.processEvents()
            time.sleep(0.005)
        self.settle()

    def resize(self, width, height):
        self.window.resize(width, height)
        self.wait_until(lambda: self.window.width() == width)
        self.settle()

    def wait_for_jobs(self):
        self.settle()
        self.wait_until(lambda: not self.context.jobs.busy)

    def tab(self, key):
        self.trigger(f"{key}-tab")
        return self.window.tabs.panel(key)

    def trigger(self, action):
        self.context.actions[action].trigger()
        self.settle()

    def apply(self, command):
        self.session.apply(keeping_track(command), "Test")
        self.settle()

    def alert(self):
        """The text of the message box that is showing, which is then closed; None if there is none."""
        for box in self.window.findChildren(QMessageBox):
            if box.isVisible():
                text = box.text()
                box.close()
                return text
        return None

    def pixel_of(self, point):
        return self.view.stage.projection.project(point)

    def pixels(self, widget=None):
        """(rows, columns, 4) of the 3D view, or of another widget."""
        self.settle()
        return as_array(self.view.grabFramebuffer() if widget is None else widget.grab().toImage())

    def labels(self):
        return [label.text for label in self.view.sketch(self.view.stage).labels]

    def screenshot(self, path):
        self.settle()
        self.view.finish()
        self.window.grab().save(str(path))

    def send(self, kind, at, widget=None, button=LEFT, held=LEFT, modifiers=Qt.KeyboardModifier.NoModifier):
        widget, at = widget or self.view, QPointF(*at)
        QApplication.sendEvent(widget, QMouseEvent(kind, at, widget.mapToGlobal(at), button, held, modifiers))

    def hover(self, at, widget=None):
        self.send(QEvent.Type.MouseMove, at, widget, NO_BUTTON, NO_BUTTON)
        self.settle()

    def press(self, at, widget=None, button=LEFT):
        self.send(QEvent.Type.MouseButtonPress, at, widget, button, button)

    def move(self, at, widget=None, button=LEFT):
        self.send(QEvent.Type.MouseMove, at, widget, NO_BUTTON, button)
        self.window.refresh()

    def release(self, at, widget=None, button=LEFT):
        self.send(QEvent.Type.MouseButtonRelease, at, widget, button, NO_BUTTON)
        self.settle()

    def click(self, at, widget=None):
        self.press(at, widget)
        self.release(at, widget)

    def drag(self, start, end, widget=None, steps=6, button=LEFT):
        self.press(start, widget, button)
        for at in np.linspace(start, end, steps + 1)[1:]:
            self.move(at, widget, button)
        self.release(end, widget, button)

    def type_into(self, field, text):
        field.selectAll()
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.settle()
