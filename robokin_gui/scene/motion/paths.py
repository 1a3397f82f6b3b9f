"""The waypoints, the tool's path through them in both kinds of move, and the stretches where it goes wrong."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.motion.timeline import Cause, FaultInterval, Timeline
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import Theme
from robokin_gui.session import commands
from robokin_gui.session.motion.waypoints import Route
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot

KINDS = {False: "Joint space", True: "Straight line"}

_MARKER = 5.0  # pixels


def cause_colour(theme: Theme, cause: Cause) -> str:
    return theme.violation if cause == "limit" else theme.warning


def trace_colour(theme: Theme, straight: bool) -> str:
    return theme.branch(2 if straight else 7)


@dataclass(frozen=True, eq=False)
class _Paths:
    places: Array  # (k, 3) of the waypoints
    straight: Array  # (moves, 2, 3)
    curved: Array  # (moves, N, 3)
    played: list[tuple[bool, Array]]  # whether each leg is straight, and its trace
    marked: list[tuple[FaultInterval, Array]]

    @classmethod
    def of(cls, snapshot: Snapshot, route: Route | None) -> "_Paths":
        chain = snapshot.robot.chain
        q = np.reshape(snapshot.state.waypoints if _through_waypoints(route) else (), (-1, chain.joint_count))
        stops = np.concatenate([q, q[:1]]) if snapshot.display.motion.loop else q
        curved = chain.frames(np.linspace(stops[:-1], stops[1:], 49, axis=1))[..., -1, :3, 3]
        played, marked = [], []
        if route:
            timeline = route.timeline
            kinds = [step.move.line is not None for step in route.steps] or [False] * len(timeline.legs)
            played = [(straight, leg.trace) for straight, leg in zip(kinds, timeline.legs, strict=True)]
            marked = [(fault, _part(timeline, fault)) for fault in timeline.faults]
        return cls(chain.frames(q)[:, -1, :3, 3], curved[:, [0, -1]], curved, played, marked)


def _through_waypoints(route: Route | None) -> bool:
    return route is None or bool(route.steps)


def _part(timeline: Timeline, fault: FaultInterval) -> Array:
    leg = timeline.leg_at((fault.start + fault.end) / 2)
    inside = leg.times[(leg.times > fault.start) & (leg.times < fault.end)]
    return leg.robot.fk(leg.at(np.array([fault.start, *inside, fault.end])))[:, :3, 3]


class PathLayer(Layer):
    def __init__(self, session: Session, route: Callable[[], Route | None]) -> None:
        self._session, self._route = session, route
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
        for fault, points in paths.marked:
            sketch.line(points, cause_colour(theme, fault.cause), 3.6 if fault.cause == "limit" else 6, layer="top")
        longest = sorted(paths.marked, key=lambda marked: (marked[0].cause, marked[0].start - marked[0].end))
        for cause, same in groupby(longest, key=lambda marked: marked[0].cause):
            points = next(same)[1]
            sketch.label(points[len(points) // 2], cause, cause_colour(theme, cause), (0, 22))
        for index, place in enumerate(paths.places):
            grown = 1.4 if stage.hovered == ("waypoint", index) else 1.0
            sketch.balls(place, _MARKER * grown * stage.projection.pixel_size(place), theme.text, top=True)
            sketch.label(place, str(index + 1), theme.text, (-13, -15))

    def pick(self, pointer: Pointer) -> Hit | None:
        snapshot = pointer.stage.snapshot
        if not (paths := self._paths(snapshot)):
            return None
        pixels = pointer.near_segments(paths.places, paths.places)[0]
        if pixels.min(initial=np.inf) <= _MARKER + 3:
            index = int(np.argmin(pixels))
            q = snapshot.state.waypoints[index]

            def go() -> None:
                self._session.apply(lambda state: commands.set_joints(state, q), "Go to waypoint", swing=True)

            return Hit(Rank.HANDLE, 1.0, f"Go to waypoint {index + 1}", ("waypoint", index), click=go)
        near = [s.detail for s, points in paths.marked if pointer.near_segments(points[:-1], points[1:])[0].min() < 5]
        return Hit(Rank.HANDLE, 2.0, "\n".join(near)) if near else None

    def extent(self, snapshot: Snapshot) -> Array:
        paths = self._paths(snapshot)
        return (
            np.concatenate([paths.places, *paths.curved, *(trace for _, trace in paths.played)])
            if paths
            else np.empty((0, 3))
        )

    def _paths(self, snapshot: Snapshot) -> _Paths | None:
        route, state, display = self._route(), snapshot.state, snapshot.display
        if display.tab != "motion" or not (route or state.waypoints):
            return None
        shown: tuple[object, ...] = (route and route.timeline,)
        if _through_waypoints(route):
            shown += (state.robot, [q.tobytes() for q in state.waypoints], display.motion.loop)
        if self._cached is None or self._cached[0] != shown:
            self._cached = (shown, _Paths.of(snapshot, route))
        return self._cached[1]
