"""The one mutable object: it runs commands, keeps the undo history and hands out snapshots."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.session.display import Display
from robokin_gui.session.exercise.concealment import concealed
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Switch
from robokin_gui.session.state import State
from robokin_gui.session.swing import Swing

Command = Callable[[State], State]

UNDO_STEPS = 200
TRAIL_POINTS = 600


@dataclass(frozen=True)
class _UndoEntry:
    label: str
    state: State


class Session:
    def __init__(self, state: State, display: Display | None = None) -> None:
        self.on_change: Callable[[], None] = lambda: None
        self._state = state
        self._display = display or Display()
        self._undo: deque[_UndoEntry] = deque(maxlen=UNDO_STEPS)
        self._redo: list[_UndoEntry] = []
        self._pending: tuple[Command, str | None] | None = None
        self._dragging = False
        self._moving = False
        self._drag_recorded = False
        self._switched: Switch | None = None
        self._swing: Swing | None = None
        self._trail: deque[Array] = deque(maxlen=TRAIL_POINTS)
        self._joint_trail: deque[Array] = deque(maxlen=TRAIL_POINTS)
        self._snapshot: Snapshot | None = None

    @property
    def state(self) -> State:
        self._flush()
        return self._state

    @property
    def display(self) -> Display:
        return self._display

    @property
    def snapshot(self) -> Snapshot:
        state = self.state
        if self._snapshot is None:
            q = self._swing.arm_q(state.q) if self._swing else state.q
            self._extend_trail(q)
            snapshot = Snapshot(
                state,
                self._display,
                q,
                tuple(self._trail),
                self._dragging,
                self._switched,
                self._moving,
                self._swing,
                tuple(self._joint_trail),
            )
            self._snapshot = concealed(snapshot)
        return self._snapshot

    def apply(self, command: Command, label: str | None, swing: bool = False) -> None:
        """Run a command as one undo step, or as none if `label` is None. If it raises, nothing has changed."""
        before = self.state
        after = command(before)
        if after is before:
            return
        if label is not None and not self._drag_recorded:
            self._undo.append(_UndoEntry(label, before))
            self._redo.clear()
            self._drag_recorded = self._dragging
        self._enter(after, swing)

    def stream(self, command: Command, label: str | None) -> None:
        """Like `apply`, but put off until the state is next read; a later command with the same label replaces it."""
        if self._pending and self._pending[1] != label:
            self._flush()
        self._pending = (command, label)
        self.on_change()

    def begin_drag(self) -> None:
        """Merge all that is applied until `end_drag` into one undo step."""
        self._flush()
        self._dragging = True
        self._drag_recorded = False
        self._switched = None

    def end_drag(self) -> None:
        try:
            self._flush()
        finally:
            self._dragging = self._drag_recorded = self._moving = False
            self.redisplay()

    def rest(self) -> None:
        """Say that a drag has paused, so that the work that waits for that is done."""
        self._flush()
        if self._moving:
            self._moving = False
            self.redisplay()

    def show(self, **changes: Any) -> None:
        """Change fields of the display."""
        display = replace(self._display, **changes)
        if display != self._display:
            self._display = display
            self.redisplay()

    def redisplay(self) -> None:
        """Have everything shown afresh."""
        self._snapshot = None
        self.on_change()

    def show_layer(self, layer: str, shown: bool) -> None:
        self.show(layers=self._display.layers | {layer} if shown else self._display.layers - {layer})

    def show_panels(self, panels: frozenset[str]) -> None:
        """Show these panels alone. While presenting, that lasts until the next step."""
        if self._display.presenting:
            self.show(step_panels=panels)
        else:
            self.show(panels=panels)

    @property
    def undo_label(self) -> str | None:
        return self._undo[-1].label if self._undo else None

    @property
    def redo_label(self) -> str | None:
        return self._redo[-1].label if self._redo else None

    def undo(self) -> None:
        self._travel(self._undo, self._redo)

    def redo(self) -> None:
        self._travel(self._redo, self._undo)

    @property
    def swinging(self) -> bool:
        return self._swing is not None

    def advance(self, now: float) -> None:
        """Move a swing on to the clock time `now`, in seconds."""
        if self._swing:
            self._swing = self._swing.at(now)
            self._snapshot = None

    def _travel(
        self, source: deque[_UndoEntry] | list[_UndoEntry], other: deque[_UndoEntry] | list[_UndoEntry]
    ) -> None:
        present = self.state
        if source:
            step = source.pop()
            other.append(_UndoEntry(step.label, present))
            self._drag_recorded = False
            self._enter(step.state, swing=False)

    def _enter(self, state: State, swing: bool) -> None:
        before = self._state
        self._swing = self._swing_from_here() if swing and state.robot is before.robot else None
        self._moving = self._dragging
        if state.robot is not before.robot:
            self._trail.clear()
            self._joint_trail.clear()
            self._display = replace(self._display, hovered_slot=None, hovered_joint=None)
        if state.solution is not before.solution:
            self._switched = state.solution.switched or (self._switched if self._dragging else None)
        self._state = state
        self.redisplay()

    def _swing_from_here(self) -> Swing:
        shown = self.snapshot
        rows = shown.rows if shown.shows("branches") or shown.shows("side-by-side") else ()
        return Swing(shown.q, dict(zip((row.slot for row in rows), shown.drawn_q(rows), strict=True)))

    def _extend_trail(self, q: Array) -> None:
        if "trail" not in self._display.layers:
            self._trail.clear()
            self._joint_trail.clear()
            return
        position = self._state.robot.fk(q)[:3, 3].copy()
        if not self._trail or np.linalg.norm(position - self._trail[-1]) > 1e-3 * self._state.robot.chain.size:
            self._trail.append(position)
        if not self._joint_trail or self._state.robot.chain.distance(q, self._joint_trail[-1]) > 1e-3:
            self._joint_trail.append(q)

    def _flush(self) -> None:
        if pending := self._pending:
            self._pending = None
            self.apply(*pending)
