"""Keeps the route up to date with the waypoints, and plays it, or any other timeline, on the arm."""

import time
from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.motion.collision import CollisionChecker
from robokin_gui.kinematics.motion.timeline import Timeline
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.motion.collisions import checker_for
from robokin_gui.session.motion.waypoints import Route, pose_at, work_out_route
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.shell.jobs import Job

_FRAME_MS = 15
_LONGEST_FRAME = 0.25  # seconds: after a stall the motion goes on from where it was


def adjust(context: Context, **changes: Any) -> None:
    """Change fields of the Motion tab's settings."""
    context.session.show(motion=replace(context.session.display.motion, **changes))


class _RouteInputs(NamedTuple):
    """All that a route through the waypoints depends on."""

    robot: Robot
    waypoints: tuple[bytes, ...]
    checker: CollisionChecker
    position_only: bool
    straight: bool
    loop: bool

    @classmethod
    def of(cls, snapshot: Snapshot) -> "_RouteInputs":
        state = snapshot.state
        settings = snapshot.display.motion
        waypoints = tuple(q.tobytes() for q in state.waypoints)
        checker = checker_for(state)
        return cls(state.robot, waypoints, checker, state.position_only, settings.straight, settings.loop)


class Playback(QObject):
    def __init__(self, context: Context) -> None:
        super().__init__(context.window)
        self.route: Route | None = None
        self.title = ""  # of a timeline that was handed in; empty for the waypoints' own
        self.time = 0.0
        self.playing = False  # also while it waits for the route
        self._context = context
        self._inputs: _RouteInputs | None = None
        self._waypoints = context.session.state.waypoints  # as they were when a timeline was handed in
        self._posed: State | None = None  # as the last frame of playback left it
        self._job: Job | None = None
        self._last_tick = 0.0
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        context.watchers.append(self._watch)

    @property
    def timeline(self) -> Timeline | None:
        return self.route.timeline if self.route else None

    @property
    def playable(self) -> bool:
        return bool(self.title) or len(self._context.session.state.waypoints) > 1

    def play(self, timeline: Timeline, title: str) -> None:
        """Play a timeline from its start. It stands in for the waypoints until they, or the robot, are changed."""
        self._forget()
        self.route = Route(timeline)
        self.title = title
        self._waypoints = self._context.session.state.waypoints
        self.playing = True
        self._start_if_ready()
        self._context.session.redisplay()

    def back_to_waypoints(self) -> None:
        self._forget()

    def resume(self) -> None:
        if not self.playable:
            raise RobokinError("record two waypoints first")
        self._watch(self._context.session.snapshot)
        self.playing = True
        self._plan(self._context.session.snapshot)
        self._start_if_ready()
        self._context.session.redisplay()

    def pause(self) -> None:
        self.playing = False
        self._posed = None
        self._timer.stop()
        self._context.session.redisplay()

    def toggle(self) -> None:
        if self.playing:
            self.pause()
        else:
            self.resume()

    def halt(self) -> Timeline | None:
        """Pause, and give the timeline if it still belongs to the scene."""
        self.pause()
        self._watch(self._context.session.snapshot)
        return self.timeline

    def seek(self, moment: float) -> None:
        if timeline := self.halt():
            moment = min(max(moment, 0.0), timeline.duration)
            self.time = moment
            self._context.session.stream(lambda state: pose_at(state, timeline, moment), "Scrub")

    def _start_if_ready(self) -> None:
        if self.playing and self.route and not self._timer.isActive():
            if self.time >= self.route.timeline.duration:
                self.time = 0.0
            self._pose(self.route.timeline, self.title or "Play")
            self._last_tick = time.monotonic()
            self._timer.start()

    def _tick(self) -> None:
        snapshot = self._context.session.snapshot
        self._watch(snapshot)
        if not self._context.window.isVisible():
            self.pause()
        if self.playing and (timeline := self.timeline):
            settings = snapshot.display.motion
            now = time.monotonic()
            moment = self.time + settings.speed * min(now - self._last_tick, _LONGEST_FRAME)
            self._last_tick = now
            self.time = moment % timeline.duration if settings.loop else min(moment, timeline.duration)
            self._pose(timeline, None)
            if self.time == timeline.duration:
                self.pause()

    def _pose(self, timeline: Timeline, label: str | None) -> None:
        self._context.apply(lambda state: pose_at(state, timeline, self.time), label)
        self._posed = self._context.session.state

    def _watch(self, snapshot: Snapshot) -> None:
        state = snapshot.state
        if self._posed and (state.q is not self._posed.q or state.target is not self._posed.target):
            self.pause()  # the user has taken over
        if self.title and self.route:
            same_robot = any(leg.robot is state.robot for leg in self.route.timeline.legs)
            if not same_robot or state.waypoints is not self._waypoints:
                self._forget()
        self._plan(snapshot)

    def _plan(self, snapshot: Snapshot) -> None:
        if self.title:
            return
        inputs = _RouteInputs.of(snapshot)
        if inputs == self._inputs:
            return
        if before := self._inputs:
            self._forget(keep_playing=inputs.robot is before.robot and inputs.waypoints == before.waypoints)
        display = snapshot.display
        is_on_map = display.tab == "jacobian" and display.jacobian.page == "map"
        wanted = self.playing or display.tab == "motion" or is_on_map
        if wanted and len(inputs.waypoints) > 1 and not snapshot.dragging:
            self._inputs = inputs
            self._job = self._context.jobs.run(work_out_route(snapshot.state, snapshot.display.motion), self._receive)
            self._context.session.redisplay()

    def _receive(self, route: Route | None) -> None:
        job = self._job
        self._watch(self._context.session.snapshot)  # the scene may have changed since the last frame
        if route and self._job is job:
            self.route = route
            self.time = min(self.time, route.timeline.duration)
            self._start_if_ready()
            self._context.session.redisplay()

    def _forget(self, keep_playing: bool = False) -> None:
        if self._job:
            self._job.cancel()
        self.route = None
        self.title = ""
        self._inputs = None
        self._job = None
        self._timer.stop()
        if not keep_playing:
            self.time = 0.0
            self.pause()
        self._context.session.redisplay()
