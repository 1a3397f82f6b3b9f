"""What outlives a run: preferences, a copy of unsaved work in case of a crash, and the log."""

import logging
import os
import uuid
from contextlib import suppress
from functools import partial
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtCore import QLockFile, QStandardPaths, QTimer
from PySide6.QtWidgets import QMessageBox

from robokin_gui.errors import RobokinError
from robokin_gui.formats.native.scene_file import SUFFIX, save_scene
from robokin_gui.session.lessons.scenes import load_if_scene
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.opening.documents import Documents
from robokin_gui.widgets.shell.messages import message_box

_COPY_EVERY_MS = 2000


def home_folder() -> Path:
    """ROBOKIN_HOME, or the platform's place for settings."""
    settings = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericConfigLocation)
    folder = Path(os.environ.get("ROBOKIN_HOME") or Path(settings) / "robokin")
    with suppress(OSError):  # the program runs without it, and only remembers nothing
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def start_log() -> str:
    """Send unexpected exceptions to a file. Returns its path, or nothing if they go to standard error instead."""
    path = home_folder() / "robokin.log"
    try:
        handler = RotatingFileHandler(path, maxBytes=1_000_000, backupCount=1, encoding="utf-8")
    except OSError:
        return ""
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logging.getLogger("robokin").addHandler(handler)
    return str(path)


class Recovery:
    """Keeps a copy of unsaved work beside a lock. A copy whose lock has no living owner is what a crash left."""

    def __init__(self, context: Context) -> None:
        self._context, self._documents = context, context.service(Documents)
        self._copy = home_folder() / f"unsaved-{uuid.uuid4().hex[:12]}{SUFFIX}"
        self._lock = _lock_of(self._copy)
        self._timer = QTimer(context.window, singleShot=True, interval=_COPY_EVERY_MS)
        self._timer.timeout.connect(self.write_copy)
        context.watchers.append(self._schedule)

    def write_copy(self) -> None:
        if not self._documents.unsaved:
            self.discard_copy()
        elif self._lock.isLocked() or self._lock.tryLock(0):
            with suppress(RobokinError):
                save_scene(self._documents.scene(), self._copy)

    def discard_copy(self) -> None:
        self._timer.stop()
        with suppress(OSError):
            self._copy.unlink()
        self._lock.unlock()

    def offer(self) -> None:
        """Offer back the newest work that a crash left."""
        for path in sorted(home_folder().glob(f"unsaved-*{SUFFIX}"), key=_age):
            if path != self._copy and (lock := _lock_of(path)).tryLock(0):
                self._context.attempt(partial(self._offer, path))
                lock.unlock()
                return

    def _offer(self, path: Path) -> None:
        text = "RoboKin did not close properly, and some work was not saved. Bring it back?"
        box = message_box(self._context.window, text, QMessageBox.Icon.Question)
        restore = box.addButton("Restore", QMessageBox.ButtonRole.AcceptRole)
        discard = box.addButton(QMessageBox.StandardButton.Discard)
        box.addButton("Ask next time", QMessageBox.ButtonRole.RejectRole)
        box.setDefaultButton(restore)
        box.exec()
        answer = box.clickedButton()
        box.deleteLater()
        if answer is restore and (scene := load_if_scene(path)) and self._documents.open_scene(scene, saved=False):
            self.write_copy()
        elif answer is not discard:
            return
        with suppress(OSError):
            path.unlink()

    def _schedule(self, _: Snapshot) -> None:
        if not self._timer.isActive():
            self._timer.start()


def _lock_of(copy: Path) -> QLockFile:
    lock = QLockFile(f"{copy}.lock")
    lock.setStaleLockTime(0)  # a lock goes stale only when its owner has died
    return lock


def _age(path: Path) -> float:
    try:
        return -path.stat().st_mtime
    except OSError:
        return 0.0
