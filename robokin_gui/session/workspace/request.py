"""Which workspace map a snapshot asks for, and the work that makes it."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.manipulability import takes_position_only
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.workspace.envelope import Envelopes, has_envelope, refine_envelopes
from robokin_gui.kinematics.workspace.extent import has_interior
from robokin_gui.kinematics.workspace.fixed_orientation import flags_of, locked_joints, orientation_confines_position
from robokin_gui.kinematics.workspace.measures import Reach
from robokin_gui.kinematics.workspace.ranges import mapped_chain, without_limits
from robokin_gui.kinematics.workspace.scatter import Scatter, refine_scatter
from robokin_gui.kinematics.workspace.slices import Slice, refine_slice
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State
from robokin_gui.session.workspace.maps import MAPS
from robokin_gui.session.workspace.maps.kind import Conditions, MapKind
from robokin_gui.session.workspace.plane import plane_at, plane_name, position_through
from robokin_gui.session.workspace.settings import View, WorkspaceSettings

MapData = Envelopes | Scatter | Slice

_REPORT_SECONDS = 0.04
_ROUNDING = 1e-9  # a change in a joint, the orientation or the plane that is not worth a new map
_THIN_WORKSPACES = (  # by the position's degrees of freedom
    "This arm reaches only a point, which a cloud shows best.",
    "This arm reaches only a curve, which a cloud shows best.",
    "This arm reaches only a surface, which has no inside.",
)


@dataclass(frozen=True, eq=False)
class Request:
    """All that a map depends on, and no more, so that it is made again only when it would change."""

    map: str  # a key of MAPS
    conditions: Conditions
    view: View
    plane: Array | None = None  # of a slice: the frame in whose xy plane it lies
    points: int = 0  # of a cloud

    @classmethod
    def of(cls, snapshot: Snapshot) -> "Request":
        settings = snapshot.display.workspace
        chain = snapshot.robot.chain
        conditions = _conditions(settings, snapshot.state)
        view = view_of(settings, chain)
        if view != "slice":
            return cls(settings.map, conditions, view, points=settings.points if view == "cloud" else 0)
        plane = plane_at(chain, plane_name(settings, chain), slice_position(settings, snapshot.state))
        return cls(settings.map, conditions, view, plane)

    @property
    def kind(self) -> MapKind:
        return MAPS[self.map]

    @property
    def chain(self) -> Chain:
        return self.conditions.chain

    @property
    def chain_as_mapped(self) -> Chain:
        """The arm with the limits that apply."""
        return self.chain if self.conditions.limits else without_limits(self.chain)

    def resembles(self, other: "Request") -> bool:
        """Whether the other's picture is of the same sort, and so may stand in until this one's is made."""
        return self.map == other.map and self._discrete_inputs == other._discrete_inputs

    def has_values_of(self, other: "Request") -> bool:
        """Whether the other's values answer this request too, though perhaps in other colours."""
        return (
            self._discrete_inputs == other._discrete_inputs
            and self.points == other.points
            and bool(np.abs(self._continuous_inputs - other._continuous_inputs).max(initial=0) <= _ROUNDING)
        )

    def matches(self, other: "Request") -> bool:
        """Whether the two ask for the same picture."""
        return self.map == other.map and self.has_values_of(other)

    def work(self) -> Iterator[float | MapData]:
        """Ever better pictures, and between them the share done, some 25 times a second."""
        reported_at = time.thread_time()
        progress = 0.0
        for step in self._steps():
            if isinstance(step, MapData):
                yield step
            elif time.thread_time() - reported_at > _REPORT_SECONDS:
                reported_at = time.thread_time()
                progress = max(progress, step)
                yield progress

    def explanation(self, robot: Robot) -> str:
        """What the map shows for this arm."""
        chain = self.chain
        sentences = [*self.kind.explanation(self.conditions, robot)]
        if not has_interior(chain):
            sentences.append(_THIN_WORKSPACES[chain.position_dof])
        if np.isinf(chain.limits[chain.prismatic]).any():
            sentences.append("A prismatic joint with no limit is given a stroke of twice the arm's size.")
        elif chain.prismatic.any() and not self.conditions.limits:
            sentences.append("Prismatic joints keep their limits.")
        return " ".join(sentences)

    def _steps(self) -> Iterator[float | MapData]:
        if self.view == "envelope":
            return refine_envelopes(Reach(self.chain, self.conditions.limits))
        measure = self.kind.measure(self.conditions)
        return refine_scatter(measure, self.points) if self.plane is None else refine_slice(measure, self.plane)

    @property
    def _discrete_inputs(self) -> tuple[object, ...]:
        return self.kind.quantity, self.chain, self.conditions.limits, self.conditions.flags, self.view

    @cached_property
    def _continuous_inputs(self) -> Array:
        conditions = self.conditions
        inputs = [conditions.q[list(conditions.locked)]]
        if conditions.rotation is not None:
            inputs.append(conditions.rotation.ravel())
        if self.plane is not None:
            inputs += [self.plane[:3, :3].ravel(), self.plane[:3, 3] / self.chain.size]
        return np.concatenate(inputs)


def offers_envelope(settings: WorkspaceSettings, chain: Chain) -> bool:
    return MAPS[settings.map].has_envelope and has_envelope(chain)


def view_of(settings: WorkspaceSettings, chain: Chain) -> View:
    """Unless the user has chosen: an envelope if there is one, else a slice, or a cloud for a thin workspace."""
    if settings.view in ("cloud", "slice"):
        return settings.view
    if offers_envelope(settings, chain):
        # A scene that gives a number of points and no view was saved with a cloud on the screen.
        return "cloud" if settings.view == "auto" and settings.points != WorkspaceSettings.points else "envelope"
    is_curve_or_point = chain.plane is None and not has_envelope(chain)
    return "slice" if has_interior(chain) and not is_curve_or_point else "cloud"


def slice_position(settings: WorkspaceSettings, state: State) -> float:
    """The plane's angle or offset. Unless the user has set it, the plane passes through the target."""
    if settings.position is not None:
        return settings.position
    chain = state.robot.chain
    return position_through(chain, plane_name(settings, chain), _reference_pose(state)[:3, 3])


def _conditions(settings: WorkspaceSettings, state: State) -> Conditions:
    chain = state.robot.chain
    if not MAPS[settings.map].counts_branches:
        return Conditions(chain, settings.limits, state.q)
    return Conditions(
        chain,
        settings.limits,
        state.q,
        rotation=None if takes_position_only(chain) else _reference_pose(state)[:3, :3],
        locked=locked_joints(chain),
        flags=flags_of(chain, state.q) if settings.selected_only else (),
    )


def _reference_pose(state: State) -> Array:
    """The target; but the ideal arm's tool, where the target may have an orientation that the map has nowhere."""
    chain = state.robot.chain
    if orientation_confines_position(chain) or mapped_chain(chain) is not chain:
        return np.asarray(chain.ideal.frames(state.q)[-1])
    return state.target
