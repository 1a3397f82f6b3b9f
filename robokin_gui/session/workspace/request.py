"""Which workspace map a snapshot asks for, and the work that makes it."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.manipulability import takes_position_only
from robokin_gui.kinematics.workspace.extent import has_interior
from robokin_gui.kinematics.workspace.fixed_orientation import (
    BranchCount,
    Manipulability,
    locked_joints,
    name_of,
    orientation_confines_position,
)
from robokin_gui.kinematics.workspace.measures import Dexterity, Measure, Reach
from robokin_gui.kinematics.workspace.scatter import Scatter, refine_scatter
from robokin_gui.kinematics.workspace.slices import Slice, refine_slice
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State
from robokin_gui.session.workspace.plane import plane_at, plane_name, position_through
from robokin_gui.session.workspace.settings import MapName, WorkspaceSettings

DEXTERITY_MAPS = ("dextrous", "dexterity")  # the same numbers in different colours
FIXED_ORIENTATION_MAPS = ("branches", "manipulability")

_REPORT_SECONDS = 0.04
_SAME = 1e-9


@dataclass(frozen=True, eq=False)
class Request:
    """All that a map depends on, and no more, so that it is made again only when it would change."""

    chain: Chain
    map: MapName
    limits: bool
    plane: Array | None  # None for a cloud
    points: int
    rotation: Array | None  # the tool orientation that is held
    q: Array
    locked: tuple[int, ...]  # the surplus joints, which stay as in q
    branch: str  # the name of the only branch that counts, if any

    @classmethod
    def of(cls, snapshot: Snapshot) -> "Request":
        state, settings, chain = snapshot.state, snapshot.display.workspace, snapshot.robot.chain
        sliced, fixed = shows_slice(settings, chain), settings.map in FIXED_ORIENTATION_MAPS
        return cls(
            chain,
            settings.map,
            settings.limits,
            plane=plane_at(chain, plane_name(settings, chain), slice_position(settings, state)) if sliced else None,
            points=0 if sliced else settings.points,
            rotation=_reference(state)[:3, :3] if fixed and not takes_position_only(chain) else None,
            q=state.q,
            locked=locked_joints(chain) if fixed else (),
            branch=name_of(chain, state.q) if fixed and settings.selected_only else "",
        )

    def resembles(self, other: "Request") -> bool:
        """Whether the other's picture is of the same kind, and so may stand in until this one's is made."""
        mine, theirs = ((each.chain, each.map, each.limits, each.plane is None, each.branch) for each in (self, other))
        return mine == theirs

    def matches(self, other: "Request") -> bool:
        if not self.resembles(other) or self.points != other.points:
            return False
        return bool(np.abs(self._numbers - other._numbers).max(initial=0) <= _SAME)

    def recolours(self, other: "Request") -> bool:
        """Whether the other's numbers answer this request too."""
        return {self.map, other.map} == set(DEXTERITY_MAPS) and self.matches(replace(other, map=self.map))

    @cached_property
    def _numbers(self) -> Array:
        plane = None if self.plane is None else self.plane[:3] / [1, 1, 1, self.chain.size]
        return np.concatenate(
            [each.ravel() for each in (self.q[list(self.locked)], self.rotation, plane) if each is not None]
        )

    def work(self) -> Iterator[float | Slice | Scatter]:
        """Ever better pictures, and between them the share done, some 25 times a second."""
        measure, reported, furthest = self._measure(), time.thread_time(), 0.0
        for step in refine_scatter(measure, self.points) if self.plane is None else refine_slice(measure, self.plane):
            if isinstance(step, Slice | Scatter):
                yield step
            elif time.thread_time() - reported > _REPORT_SECONDS:
                reported, furthest = time.thread_time(), max(furthest, step)
                yield furthest

    def _measure(self) -> Measure:
        if self.map in FIXED_ORIENTATION_MAPS:
            kind = BranchCount if self.map == "branches" else Manipulability
            return kind(self.chain, self.limits, self.rotation, self.q, bool(self.branch))
        return (Reach if self.map == "reachable" else Dexterity)(self.chain, self.limits)


def shows_slice(settings: WorkspaceSettings, chain: Chain) -> bool:
    """Left to itself: a slice for a planar arm, and for the maps whose colours a cloud would blur."""
    if settings.view != "auto":
        return settings.view == "slice"
    return has_interior(chain) and (chain.plane is not None or settings.map != "reachable")


def slice_position(settings: WorkspaceSettings, state: State) -> float:
    if settings.position is not None:
        return settings.position
    return position_through(state.robot.chain, plane_name(settings, state.robot.chain), _reference(state)[:3, 3])


def _reference(state: State) -> Array:
    """The target; but the tool where the target's orientation may be one that the arm can take nowhere."""
    return state.robot.fk(state.q) if orientation_confines_position(state.robot.chain) else state.target
