"""One frozen moment to draw. What it derives is computed on first use, so hidden panels cost nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.display import Display
from robokin_gui.session.exercise.attempt import Attempt
from robokin_gui.session.names import short_names
from robokin_gui.session.solution import Row, Switch, same_posture
from robokin_gui.session.state import State
from robokin_gui.session.swing import Swing
from robokin_gui.session.units import Unit, Units


@dataclass(frozen=True, eq=False)
class Snapshot:
    state: State
    display: Display
    q: Array  # where the arm is drawn: `state.q`, except while it swings there
    trail: tuple[Array, ...] = ()
    dragging: bool = False
    switched: Switch | None = None  # it outlasts its solve until the end of the drag
    moving: bool = False  # a drag is changing the state from frame to frame, and has not paused
    swing: Swing | None = None
    joint_trail: tuple[Array, ...] = ()  # the postures that the arm has passed, while the trail is on

    @property
    def robot(self) -> Robot:
        return self.state.robot

    @property
    def attempt(self) -> Attempt | None:
        """The work on the open question, whose answer this snapshot then lacks."""
        return self.state.open_attempt

    @property
    def units(self) -> Units:
        return self.display.units

    def shows(self, layer: str) -> bool:
        return self.display.shows(layer)

    @property
    def schematic(self) -> bool:
        """Whether the arm is drawn with thin links. A solid arm would hide its frames, and its self-motion."""
        return self.shows("schematic") or self.shows("frames") or self.shows("self-motion")

    @cached_property
    def joint_names(self) -> tuple[str, ...]:
        return short_names(self.robot.joint_names)

    @cached_property
    def joint_units(self) -> tuple[Unit, ...]:
        return tuple(self.units.joint(prismatic) for prismatic in self.robot.chain.prismatic)

    @cached_property
    def frames(self) -> Array:
        return self.robot.chain.frames(self.q)

    @property
    def tool(self) -> Array:
        return np.asarray(self.frames[-1])

    @cached_property
    def excess(self) -> Array:
        return self.robot.chain.excess(self.q)

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        """The branches that are not hidden. The arm's own never is."""
        solution, everything = self.state.solution, self.shows("outside-limits")
        return tuple(row for row in solution.rows if everything or row.branch.within_limits or row is solution.active)

    def drawn_q(self, rows: Sequence[Row]) -> Array:
        """(k, n) where these branches are drawn: at their joint values, except while they swing there."""
        q = np.array([row.branch.q for row in rows]).reshape(-1, len(self.q))
        if self.swing is None:
            return q
        return self.swing.branch_q(self.robot.chain, rows, q)

    @cached_property
    def ghosts(self) -> tuple[Row, ...]:
        """The branches to draw: those that are shown, or pointed at, and that the solid arm does not cover."""
        rows = [row for row in self.rows if self.shows("branches") or row.slot == self.display.hovered_slot]
        if not rows:
            return ()
        covered = same_posture(self.robot.chain, self.drawn_q(rows), self.q)
        return tuple(row for row, is_covered in zip(rows, covered, strict=True) if not is_covered)

    @cached_property
    def ghost_q(self) -> Array:
        return self.drawn_q(self.ghosts)

    @cached_property
    def ghost_frames(self) -> Array:
        return self.robot.chain.frames(self.ghost_q)
