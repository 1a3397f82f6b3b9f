"""The waypoints, the tool's path through them in both kinds of move, and its fault intervals."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.motion.timeline import Cause, FaultInterval, Timeline
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import Theme
from robokin_gui.session import commands
from robokin_gui.session.motion.waypoints import Route
from robokin_gui.session.motion.words import CAUSES, describe_fault
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot

KINDS = {False: "Joint space", True: "Straight line"}

_MARKER = 5.0  # pixels


def cause_colour(theme: Theme, cause: Cause) -> str:
    return theme.violation if cause is Cause.LIMIT else theme.warning


def trace_colour(theme: Theme, straight: bool) -> str:
    return theme.branch(2 if straight else 7)


@dataclass(frozen=True, eq=False)
class _Paths:
    waypoints: Array  # (k, 3) the tool's positions there
    straight: Array  # (moves, 2, 3) its path if every move were straight
    curved: Array  # (moves, N, 3) and if every move were in joint space
    played: list[tuple[bool, Array]]  # whether each leg of the route is straight, and its trace
    faults: list[tuple[FaultInterval, Array]]  # each with its part of the trace

    @classmethod
    def of(cls, snapshot: Snapshot, route: Route | None) -> "_Paths":
        chain = snapshot.robot.chain
        q = np.reshape(snapshot.state.waypoints if _through_waypoints(route) else (), (-1, chain.joint_count))
        stops = np.concatenate([q, q[:1]]) if snapshot.display.motion.loop else q
        curved = chain.frames(np.linspace(stops[:-1], stops[1:], 49, axis=1))[..., -1, :3, 3]
        played = []
        faults = []
        if route:
            timeline = route.timeline
            kinds = [each.move.line is not None for each in route.moves] or [False] * len(timeline.legs)
            played = [(straight, leg.trace) for straight, leg in zip(kinds, timeline.legs, strict=True)]
            faults = [(fault, _trace_during(timeline, fault)) for fault in timeline.faults]
        return cls(chain.frames(q)[:, -1, :3, 3], curved[:, [0, -1]], curved, played, faults)


def _through_waypoints(route: Route | None) -> bool:
    return route is None or bool(route.moves)


def _trace_during(timeline: Timeline, fault: FaultInterval) -> Array:
    leg = timeline.leg_at(fault.middle)
    inside = leg.times[(leg.times > fault.start) & (leg.times < fault.end)]
    return leg.robot.fk(leg.at(np.array([fault.start, *inside, fault.end])))[:, :3, 3]


class PathLayer(Layer):
    def __init__(self, session: Session, route: Callable[[], Route | None]) -> None:
        self._session = session
        self._route = route
        self._cached: tuple[tuple[object, ...], _Paths] | None = None

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        if not (paths := self._paths(stage.snapshot)):
            return
        theme = stage.theme
        sketch.line(paths.curved, trace_colour(theme, False), 1.6)
        sketch.line(paths.straight, trace_colour(theme, True), 1.6)
        if stage.exporting and len(paths.curved) and sketch.key is None:  # on screen the tab is the legend
            sketch.legend("Tool path", [((trace_colour(theme, kind),), name) for kind, name in KINDS.items()])
        for straight, trace in paths.played:
            sketch.line(trace, trace_colour(theme, straight), 3.4)
        for fault, points in paths.faults:
            sketch.line(points, cause_colour(theme, fault.cause), 3.6 if fault.cause is Cause.LIMIT else 6, layer="top")
        shortest_first = sorted(paths.faults, key=lambda pair: pair[0].end - pair[0].start)
        longest = {fault.cause: points for fault, points in shortest_first}
        for cause, points in longest.items():
            sketch.label(points[len(points) // 2], CAUSES[cause], cause_colour(theme, cause), (0, 22))
        for index, place in enumerate(paths.waypoints):
            grown = 1.4 if stage.hovered == ("waypoint", index) else 1.0
            sketch.balls(place, _MARKER * grown * stage.projection.pixel_size(place), theme.text, top=True)
            sketch.label(place, str(index + 1), theme.text, (-13, -15))

    def pick(self, pointer: Pointer) -> Hit | None:
        snapshot = pointer.stage.snapshot
        if not (paths := self._paths(snapshot)):
            return None
        pixels = pointer.near_segments(paths.waypoints, paths.waypoints)[0]
        if pixels.min(initial=np.inf) <= _MARKER + 3:
            index = int(np.argmin(pixels))
            q = snapshot.state.waypoints[index]

            def go() -> None:
                self._session.apply(lambda state: commands.set_joints(state, q), "Go to waypoint", swing=True)

            return Hit(Rank.HANDLE, 1.0, f"Go to waypoint {index + 1}", ("waypoint", index), click=go)
        near = [
            describe_fault(fault)
            for fault, points in paths.faults
            if pointer.near_segments(points[:-1], points[1:])[0].min() < _MARKER
        ]
        return Hit(Rank.HANDLE, 2.0, "\n".join(near)) if near else None

    def extent(self, snapshot: Snapshot) -> Array:
        if not (paths := self._paths(snapshot)):
            return super().extent(snapshot)
        return np.concatenate([paths.waypoints, *paths.curved, *(trace for _, trace in paths.played)])

    def _paths(self, snapshot: Snapshot) -> _Paths | None:
        route = self._route()
        state = snapshot.state
        display = snapshot.display
        if display.tab != "motion" or not (route or state.waypoints):
            return None
        shown: tuple[object, ...] = (route and route.timeline,)
        if _through_waypoints(route):
            shown += (state.robot, [q.tobytes() for q in state.waypoints], display.motion.loop)
        if self._cached is None or self._cached[0] != shown:
            self._cached = (shown, _Paths.of(snapshot, route))
        return self._cached[1]
