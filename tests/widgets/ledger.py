"""Follows each piece of work that a random user makes, by a number of its own that shows in any file that holds it."""

import re

from robokin_gui.formats.native.document import format_document
from robokin_gui.formats.native.robot_file import file_scale, robot_entry
from robokin_gui.session.opening.document import document_of
from robokin_gui.widgets.opening.recovery import Recovery
from robokin_gui.widgets.shell.home_folder import home_folder

MARK = re.compile(r"0\.0777\d{4}1(?!\d)")
REPLACING_THE_VIEW = ("Go to step", "Open robot", "Choose tip", "Textbook picture")


def marks_in_files(folder):
    return {mark for path in folder.glob("*.json") for mark in MARK.findall(path.read_text(encoding="utf-8"))}


def marks_in_state(state):
    steps = (*state.lesson.steps, *state.lesson.set_aside)
    views = (state, *steps)
    parts = {
        "arms": [robot_entry(robot) for robot in {view.robot for view in views}],
        "obstacles": [obstacle.size for view in views for obstacle in view.obstacles],
        "waypoints": [q * file_scale(view.robot.chain) for view in views for q in view.waypoints],
        "notes": [step.note for step in steps],
    }
    return set(MARK.findall(format_document(parts)))


class Ledger:
    """Work must be in a saved file or a recovery copy, until the user edits it away or agrees to lose it."""

    def __init__(self, driver, folder):
        self.driver, self.folder = driver, folder
        self.count = 0
        self.owed, self.ever_saved, self.shown = set(), set(), set()
        self.given_up = set()  # discarded, but still in the window: a new scene keeps the arm
        self.states = [driver.state]
        self.answers = []  # given since the last check

    def new_mark(self):
        self.count += 1
        return f"0.0777{self.count:04d}1"

    def check(self, quitting=False, has_quit=False):
        state, before = self.driver.state, self.states[-1]
        self.driver.context.service(Recovery).write_copies()
        saved = marks_in_files(self.folder)
        safe = saved if has_quit else saved | marks_in_files(home_folder())
        shown = marks_in_state(state)
        is_undo_or_redo = state in self.states
        is_edit = is_undo_or_redo or self.driver.session.undo_label not in REPLACING_THE_VIEW
        if is_edit and document_of(state) is document_of(before):
            self.owed -= self.shown - shown
        self.ever_saved |= saved
        self.given_up &= shown
        self.owed |= shown - self.ever_saved - self.given_up
        if "Discard" in self.answers:
            discarded = (self.owed if quitting else self.shown) - safe
            self.owed -= discarded
            self.given_up |= discarded
        if "Overwrite" in self.answers:
            self.owed -= self.ever_saved - safe
        assert self.owed <= safe, f"work was lost after the answers {self.answers}"
        self.states.append(state)
        self.shown, self.answers = shown, []
