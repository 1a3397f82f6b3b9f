"""The master device that the pad and the keyboard stand in for, with its clutch and its recording."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robokin_gui.formats.export.master_log import Sample
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.clearance import Contact
from robokin_gui.kinematics.climb.master import MasterMapping, Stop, follow, gripper_coordinates
from robokin_gui.session import commands
from robokin_gui.session.climb.climbing import Site, site_of
from robokin_gui.session.climb.words import describe_lift, describe_stop
from robokin_gui.session.state import State

_TRAVEL = 1 / 5.5  # of the arm's size, to each side of the middle: 200 mm for an arm of 1.1 m


class Stopped(NamedTuple):
    sentence: str
    wanted: Array  # (3,) where the master would have had the gripper


class MasterDevice:
    """Move `handle`, then run `drive` as a command. Only movement counts, so the arm never jumps to the handle."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self.handle = np.zeros(5)  # x, y, z, pitch and roll, each from −1 to 1
        self.engaged = True  # false while the clutch is open, and the handle moves alone
        self.samples: list[Sample] = []
        self._clock = clock
        self._recording_since: float | None = None
        self._last_handle = np.zeros(5)  # as it was at the last `drive`
        self._mapping: MasterMapping | None = None
        self._driven: State | None = None  # what the last `drive` gave
        self._stop: Stopped | None = None

    @staticmethod
    def travel(state: State) -> Array:
        """(5,) the master's coordinates at the end of the handle's travel, in metres and radians."""
        return np.array([*[_TRAVEL * state.robot.chain.size] * 3, np.pi / 2, np.pi / 2])

    def reset(self) -> None:
        """Put the handle back in the middle, without moving the arm."""
        self.handle = np.zeros(5)
        self._last_handle = np.zeros(5)
        self._mapping = None
        self._stop = None

    def stop_in(self, state: State) -> Stopped | None:
        """What stopped the gripper, if it came into this state by failing to follow the master."""
        return self._stop if self._drove(state) else None

    def drive(self, state: State, scale: float) -> State:
        site = site_of(state.robot)
        travel = self.travel(state)
        before = self._last_handle
        self._last_handle = self.handle.copy()
        if site is None:
            return state
        if self.engaged:
            if self._mapping is None or self._mapping.scale != scale or not self._drove(state):
                self._mapping = MasterMapping(before * travel, gripper_coordinates(site.worm, state.q), scale)
            wanted = self._mapping(self.handle * travel)
            q, stop = follow(site.worm, site.pipework, state.q, wanted)
            state = replace(commands.set_joints(replace(state, hold=False), q), hold=state.hold)
            self._driven = state
            self._stop = Stopped(_explain(stop, site, q), wanted[:3]) if stop else None
        else:
            self._mapping = None
            self._stop = None
        self._record(state, scale)
        return state

    @property
    def recording(self) -> bool:
        return self._recording_since is not None

    def set_recording(self, recording: bool, state: State, scale: float) -> None:
        """Starting again carries on from the time of the last sample."""
        if recording and not self.recording:
            self._recording_since = self._clock() - (self.samples[-1].time if self.samples else 0)
        self._record(state, scale)
        if not recording:
            self._recording_since = None

    def _drove(self, state: State) -> bool:
        return self._driven is not None and self._driven.robot is state.robot and self._driven.q is state.q

    def _record(self, state: State, scale: float) -> None:
        if self._recording_since is not None and site_of(state.robot):
            elapsed = self._clock() - self._recording_since
            master = self.handle * self.travel(state)
            self.samples.append(Sample(elapsed, master, scale, self.engaged, state.robot.joint_names, state.q))


def _explain(stop: Stop, site: Site, q: Array) -> str:
    """A gripper whose jaws are round a pipe can only leave it outwards, so the user is told which way that is."""
    palm = site.worm.tool(q)[:3, 3]
    _, _, outwards, surface = site.pipework.surface(*site.pipework.nearest(palm))[:3].T
    if stop is Contact.PIPE and np.linalg.norm(palm - surface) < site.pipework.radius:
        return describe_lift(outwards)
    return describe_stop(stop)
