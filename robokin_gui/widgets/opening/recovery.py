"""Copies of unsaved work, which are offered back after a crash."""

import uuid
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QTimer

from robokin_gui.errors import RobokinError
from robokin_gui.formats.native.origin import Origin, load_origin, save_origin
from robokin_gui.formats.native.scene_file import SUFFIX, save_scene
from robokin_gui.formats.path_text import path_text
from robokin_gui.session.lessons.scenes import load_if_scene
from robokin_gui.session.opening.document import Document, document_of, opening_of
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.opening.documents import Documents
from robokin_gui.widgets.opening.saving import Contents
from robokin_gui.widgets.opening.unsaved_work import UnsavedWork
from robokin_gui.widgets.shell.home_folder import home_folder
from robokin_gui.widgets.shell.messages import DISCARD, Answer, Role, ask

_COPY_EVERY_MS = 2000
_RESTORE = Answer("Restore", Role.AcceptRole)
_LATER = Answer("Ask next time", Role.RejectRole)


class _Copy:
    """A scene file beside its origin and a lock. A copy whose lock has no living owner is what a crash left."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.origin_path = Path(f"{path}.origin")
        self._written: tuple[Contents, Origin] | None = None
        self._lock = QLockFile(f"{path}.lock")
        self._lock.setStaleLockTime(0)  # a lock goes stale only when its owner has died

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def write(self, contents: Contents) -> None:
        opening = opening_of(contents.state)
        origin = Origin(opening.document.scene_file, opening.robot_file)
        if self._written == (contents, origin):
            return
        if self._written is None or self._written[1] != origin:
            with suppress(OSError):  # a crash between the two writes must not tie the work to another arm's file
                self.origin_path.unlink()
        save_scene(contents.as_scene(), self.path)
        if any(origin) and not self.origin_path.exists():
            save_origin(origin, self.origin_path)
        self._written = (contents, origin)

    def release(self) -> None:
        self._lock.unlock()

    def remove(self) -> None:
        for path in (self.path, self.origin_path):
            with suppress(OSError):
                path.unlink()
        self.release()


class Recovery:
    """Keeps one copy for each document that has unsaved work."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._copies: dict[Document, _Copy] = {}
        self._timer = QTimer(context.window, singleShot=True, interval=_COPY_EVERY_MS)
        self._timer.timeout.connect(self.write_copies)
        context.watchers.append(self._schedule)

    def write_copies(self) -> None:
        unsaved = {document_of(contents.state): contents for contents in self._context.service(UnsavedWork).all()}
        for document, contents in unsaved.items():
            if document not in self._copies:
                self._copies[document] = _Copy(home_folder() / f"unsaved-{uuid.uuid4().hex[:12]}{SUFFIX}")
            copy = self._copies[document]
            if copy.claim():
                with suppress(RobokinError):  # a full disk must not interrupt the work every two seconds
                    copy.write(contents)
        for document in self._copies.keys() - unsaved.keys():
            self._copies.pop(document).remove()

    def remove_copies(self) -> None:
        self._timer.stop()
        while self._copies:
            self._copies.popitem()[1].remove()

    def offer(self) -> None:
        """Offer what crashes left, the newest first. Once one is restored or put off, the rest wait for next time."""
        own = {copy.path for copy in self._copies.values()}
        for path in sorted(set(home_folder().glob(f"unsaved-*{SUFFIX}")) - own, key=_modified_time, reverse=True):
            copy = _Copy(path)
            if copy.claim():
                is_readable = self._context.attempt(partial(self._offer, copy))
                if copy not in self._copies.values():
                    copy.release()
                if is_readable and path.exists():
                    return

    def _offer(self, copy: _Copy) -> None:
        try:
            scene = load_if_scene(copy.path)
        except RobokinError:
            with suppress(OSError):  # kept for mending by hand, under a name that is not offered again
                copy.path.rename(copy.path.with_name(f"unreadable-{copy.path.name}"))
            raise
        if scene is None:
            return
        origin = load_origin(copy.origin_path)
        file = origin.scene_file or origin.robot_file
        name = path_text(file.path.name) if file else scene.title or scene.steps[0].robot.name
        question = f"RoboKin did not close properly, and the changes to {name} were not saved. Bring them back?"
        answer = ask(self._context.window, question, _RESTORE, DISCARD, _LATER)
        if answer is DISCARD:
            copy.remove()
        elif answer is _RESTORE and self._context.service(Documents).restore(scene, *origin):
            self._copies[document_of(self._context.session.state)] = copy

    def _schedule(self, _: Snapshot) -> None:
        if not self._timer.isActive():
            self._timer.start()


def _modified_time(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:
        return 0.0
