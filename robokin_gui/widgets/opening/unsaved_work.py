"""Sees to it that no unsaved work goes without a question.

Opening something asks first. Undo, redo and commands that bring their own arm leave a document without asking, since
a dialog would be in their way. What they leave behind is kept here, and asked about when the window closes.
"""

from collections.abc import Callable
from functools import partial

from robokin_gui.session.opening import unsaved
from robokin_gui.session.opening.document import Document, document_of, file_of, name_of
from robokin_gui.session.state import State
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.opening.saving import Contents, Saver
from robokin_gui.widgets.shell.messages import CANCEL, DISCARD, SAVE, ask


class UnsavedWork:
    """Each `may_…` asks if there is something to lose, and returns False if the user cancels or saving fails."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._saver = context.service(Saver)
        self._last_seen = self._saver.contents()
        self._left_behind: dict[Document, Contents] = {}
        self._discarded: State | None = None
        context.watchers.append(lambda _: self._notice_change())

    def all(self) -> list[Contents]:
        """Of each document with unsaved work, the open one last."""
        self._notice_change()
        left_behind = list(self._left_behind.values())
        return [*left_behind, self._last_seen] if self._last_seen.has_unsaved_work else left_behind

    def may_close_document(self) -> bool:
        return self._may_lose(lambda contents: contents.has_unsaved_work)

    def may_replace_arm(self) -> bool:
        """In a lesson the document stays open, and work in its view is set aside."""
        return bool(self._context.session.state.lesson.steps) or self.may_close_document()

    def may_drop_edits_of_arm(self) -> bool:
        return self._may_lose(lambda contents: contents.has_unsaved_arm)

    def may_clear_scene(self) -> bool:
        """The arm stays, so its edits are not at stake."""
        return self._may_lose(lambda contents: contents.has_unsaved_scene)

    def may_show_example(self) -> bool:
        """An example clears the scene, unless that is a lesson."""
        return bool(self._context.session.state.lesson.steps) or self.may_clear_scene()

    def may_quit(self) -> bool:
        if not self.may_close_document():
            return False
        self._discarded = None  # the document stays open if a later question is cancelled
        for document, contents in list(self._left_behind.items()):
            question = f"{name_of(contents.state)} is no longer open, but it has unsaved changes. Save them?"
            # Undo may have left it older than its file, so Save asks where.
            if not self._ask(question, partial(self._saver.save_as, contents)):
                return False
            self._left_behind.pop(document, None)
        return True

    def _may_lose(self, is_at_stake: Callable[[Contents], bool]) -> bool:
        self._saver.finish_typing()
        self._notice_change()
        contents = self._last_seen
        state = contents.state
        if is_at_stake(contents):
            question = f"Save the changes to {name_of(state)}?"
        elif not (question := _question_about_disk(state)):
            return True
        if not self._ask(question, partial(self._saver.save, contents)):
            return False
        self._notice_change()  # playback goes on behind a dialog
        if document_of(self._last_seen.state) is document_of(state):
            self._discarded = self._last_seen.state
        return True

    def _ask(self, question: str, save: Callable[[], bool]) -> bool:
        self._context.leave_present()  # on Windows, a dialog can stay hidden behind a full-screen OpenGL window
        answer = ask(self._context.window, question, SAVE, DISCARD, CANCEL)
        return save() if answer is SAVE else answer is DISCARD

    def _notice_change(self) -> None:
        before = self._last_seen
        self._last_seen = self._saver.contents()
        state = self._last_seen.state
        if state is before.state:
            return
        was_discarded = before.state is self._discarded
        self._discarded = None
        if document_of(state) is document_of(before.state):
            return
        self._left_behind.pop(document_of(state), None)
        if was_discarded or not unsaved.has_unsaved_work(before.state) or unsaved.is_carried_on(before.state, state):
            return
        self._left_behind[document_of(before.state)] = before
        way_back = "Redo" if self._context.session.redo_label else "Undo"
        self._context.messages.say(f"{name_of(before.state)} has unsaved changes. {way_back} brings it back.")


def _question_about_disk(state: State) -> str:
    """Saved work is at stake too once its file is gone, or no longer holds what this window wrote."""
    file = file_of(state)
    on_disk = file.compare() if file else "same"
    if on_disk == "gone":
        return f"{name_of(state)} is no longer on disk. Save it again?"
    if on_disk == "changed" and file and file.written:
        return f"{name_of(state)} has been changed on disk since you saved it. Save this window's version?"
    return ""
