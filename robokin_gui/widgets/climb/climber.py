"""Runs the climber for the window: answers clicks on pipes, plans climbs in the background and has them played."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer

from robokin_gui.errors import Cancelled, RobokinError
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.climb import Climb, Progress, plan_reach, plan_tour, plan_walk
from robokin_gui.kinematics.climb.inchworm import why_no_inchworm
from robokin_gui.kinematics.climb.pipes import Grip
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.climb.layer import ClimbLayer
from robokin_gui.session import commands
from robokin_gui.session.climb import climbing
from robokin_gui.session.climb.climbing import Site, Underway
from robokin_gui.session.climb.master_device import MasterDevice, Stopped
from robokin_gui.session.climb.words import LEFT_OUT, MANOEUVRES
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.motion.playback import Playback
from robokin_gui.widgets.shell.jobs import Job

# The whole tour can be seen from this direction, in degrees.
_AZIMUTH = -120.0
_ELEVATION = 20.0
_CLOSE_UP = 2.4  # arm sizes from a camera that follows


class Climber:
    def __init__(self, context: Context) -> None:
        self.master = MasterDevice()
        self._context = context
        self._session = context.session
        self._playback = context.service(Playback)
        self._climb: Climb | None = None
        self._job: Job | None = None
        self._planned_from: State | None = None
        self._share_planned = 0.0
        self._refusal: tuple[State, str] | None = None
        self._seen: Snapshot | None = None
        self._framed: object = None  # the `State.opening` whose pipes have been brought into view
        self._ticker = QTimer(context.window, interval=250)
        self._ticker.timeout.connect(self._session.redisplay)
        context.view.layers.append(ClimbLayer(self))
        context.watchers.append(self._watch)

    @property
    def planning(self) -> bool:
        return self._job is not None and self._job.running

    @property
    def playing(self) -> bool:
        return self._playback.playing and self._climb is not None and self._playback.timeline is self._climb.timeline

    def set(self, **changes: Any) -> None:
        """Change fields of the tab's settings."""
        self._session.show(climb=replace(self._session.display.climb, **changes))

    def follow(self, camera_follows: bool) -> None:
        """Close in on the climber, or draw back to show all the pipes."""
        self.set(camera_follows=camera_follows)
        snapshot = self._session.snapshot
        if camera_follows:
            self._centre_camera(snapshot, _CLOSE_UP * snapshot.robot.chain.size)
        else:
            self._context.view.frame_scene()

    def pause(self) -> None:
        if self._playback.playing:
            self._playback.pause()

    def climb(self) -> None:
        """Set off, or carry on; or stop, if it is under way."""
        snapshot = self._session.snapshot
        if self.planning or self.playing:
            self._stop_planning()
            self.pause()
        elif self._climb and self.underway(snapshot) and self._is_paused(self._climb, snapshot.state):
            self._playback.resume()
        else:
            self._plan(plan_tour)

    def walk(self) -> None:
        if pick := climbing.shown_pick(self._session.snapshot):
            self._plan(lambda robot, q, progress: plan_walk(robot, q, pick.clicked, progress))

    def swap_grip(self) -> None:
        self.set(picked=None)
        self._context.apply(climbing.swap_grip, "Swap grip")

    def back_to_start(self) -> None:
        self.set(picked=None)
        self._context.apply(climbing.back_to_start, "Back to start")

    def grip(self, grip: Grip) -> None:
        self.pause()
        site = self._take_grip()
        state = self._session.state
        display = self._session.display
        pick = climbing.try_grip(site, grip, state.q, display.climb.turn_into_plane, display.units)
        self.set(picked=tuple(site.pipework.surface(*grip)[:3, 3].tolist()))
        q = pick.attempt.q
        if q is None:
            self._context.messages.complain(pick.sentence)
        elif reach := plan_reach(state.robot, state.q, q):
            self._context.messages.say(pick.sentence)
            self._playback.play(reach.with_names(["to the grip"]), "Grip")
        else:
            self._context.messages.say("Solved, but no clear path leads there from the last pose, so the arm jumped.")
            self._context.apply(lambda state: commands.set_joints(state, q), "Grip")

    def underway(self, snapshot: Snapshot) -> Underway | None:
        if self._climb is None or self._playback.timeline is not self._climb.timeline:
            return None
        return climbing.underway(self._climb, snapshot)

    def stop_in(self, snapshot: Snapshot) -> Stopped | None:
        return self.master.stop_in(snapshot.state)

    def status(self, snapshot: Snapshot, site: Site) -> tuple[str, str]:
        """What the climber is doing, and the role that colours it."""
        if self.planning:
            return f"Planning the strides… {self._share_planned:.0%}", "accent"
        if underway := self.underway(snapshot):
            climb = underway.climb
            now = f"Stride {underway.stride + 1} of {len(climb.footholds)}: {MANOEUVRES[underway.manoeuvre]}."
            return " ".join([now, *(LEFT_OUT[manoeuvre] for manoeuvre in climb.left_out)]), "accent"
        if self._refusal and _same_pose(self._refusal[0], snapshot.state):
            return self._refusal[1], "warning"
        if site.anchor is None:
            return "The base grips no pipe. Climb will put it on one first.", "warning"
        base, *_, tool = snapshot.robot.joint_names
        if site.pipework.gripped_by(snapshot.tool):
            return f"The gripper at {base} is the base; the one at {tool} grips too.", "muted"
        return f"The gripper at {base} is the base; the one at {tool} is free.", "muted"

    def _is_paused(self, climb: Climb, state: State) -> bool:
        robot, q = climb.timeline.at(self._playback.time)
        return robot is state.robot and np.array_equal(q, state.q)

    def _take_grip(self) -> Site:
        self._context.apply(climbing.take_grip, "Grip a pipe")
        site = climbing.site_of(self._session.state.robot)
        assert site is not None
        return site

    def _plan(self, planner: Callable[[Robot, Array, Progress], Climb]) -> None:
        self._stop_planning()
        self.pause()
        self._take_grip()
        self._context.messages.say("")  # a grip that one stride could not reach may still be refused there
        state = self._session.state
        self._planned_from = state
        self._share_planned = 0.0
        jobs: list[Job] = []  # the job may report progress before `run` has returned it

        def progress(share: float) -> None:
            if jobs and not jobs[0].running:
                raise Cancelled
            self._share_planned = share

        def work() -> Iterator[Climb]:
            yield climbing.with_named_legs(planner(state.robot, state.q, progress))

        self._job = self._context.jobs.run(work(), self._play, on_error=self._refuse)
        jobs.append(self._job)
        self._ticker.start()
        self._session.redisplay()

    def _play(self, climb: Climb) -> None:
        wanted = self._planned_from is not None and _same_pose(self._planned_from, self._session.state)
        self._stop_planning()
        if wanted:
            self._climb = climb
            self.set(picked=None, pipes_in_every_tab=True)
            self._playback.play(climb.timeline, "Climb")

    def _refuse(self, error: Exception) -> None:
        self._stop_planning()
        if isinstance(error, RobokinError):
            self._refusal = (self._session.state, str(error))
            self._context.messages.complain(str(error))
        else:
            self._context.messages.alert(error)

    def _stop_planning(self) -> None:
        if self._job:
            self._job.cancel()
            self._job = None
            self._planned_from = None
            self._ticker.stop()
            self._session.redisplay()

    def _watch(self, snapshot: Snapshot) -> None:
        before = self._seen
        self._seen = snapshot
        if before is not None and before.state.subject != snapshot.state.subject:
            self.master.reset()
        if self._planned_from and not _same_pose(self._planned_from, snapshot.state):
            self._stop_planning()
        if before is not None and climbing.site_of(snapshot.robot) is None:
            self._explain_missing_tab(before, snapshot)
        elif before is not None and climbing.shown_site(snapshot):
            self._move_camera(before, snapshot)

    def _explain_missing_tab(self, before: Snapshot, snapshot: Snapshot) -> None:
        edited_away = before.state.opening is snapshot.state.opening and climbing.site_of(before.robot)
        asked_for = snapshot.display.tab == "climb" and before.display.tab != "climb"
        if (edited_away or asked_for) and (reason := why_no_inchworm(snapshot.robot)):
            self._context.messages.say(reason)

    def _move_camera(self, before: Snapshot, snapshot: Snapshot) -> None:
        # A lesson's step changes the state as well as the display, and brings a camera of its own.
        appeared = before.state is snapshot.state and climbing.shown_site(before) is None
        if appeared and self._framed is not snapshot.state.opening:
            self._framed = snapshot.state.opening
            view = self._context.view
            view.set_camera(replace(view.camera, azimuth=_AZIMUTH, elevation=_ELEVATION))
            view.frame_scene()
        if snapshot.display.climb.camera_follows and snapshot.q is not before.q:
            self._centre_camera(snapshot, self._context.view.camera.distance)

    def _centre_camera(self, snapshot: Snapshot, distance: float) -> None:
        x, y, z = snapshot.frames[[1, 2, 3, 4, 6], :3, 3].mean(axis=0).tolist()
        self._context.view.set_camera(replace(self._context.view.camera, centre=(x, y, z), distance=distance))


def _same_pose(first: State, second: State) -> bool:
    return first.robot is second.robot and np.array_equal(first.q, second.q)
