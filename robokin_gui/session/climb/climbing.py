"""The climber on its pipes: what follows from a snapshot, and the commands that change its grip."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb import inchworm
from robokin_gui.kinematics.climb.climb import Climb, Manoeuvre, at_start
from robokin_gui.kinematics.climb.grips import Attempt, attempt_grip, grips_in_reach, turned_into_plane
from robokin_gui.kinematics.climb.inchworm import Inchworm, why_no_inchworm
from robokin_gui.kinematics.climb.pipes import Grip, Pipework
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import IDENTITY, wrap
from robokin_gui.session import commands
from robokin_gui.session.climb.words import MANOEUVRES, describe_refusal
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State
from robokin_gui.session.units import Units

_ON_THE_PATH = 0.1  # radians from the nearest sample of a stride


@dataclass(frozen=True, eq=False)
class Site:
    """One robot that can climb, with its pipes."""

    robot: Robot
    worm: Inchworm
    pipework: Pipework

    @cached_property
    def anchor(self) -> Grip | None:
        """Where its base grips, if it does."""
        return self.pipework.anchor_of(self.worm) if self.robot.look.mount == "gripper" else None

    @cached_property
    def in_reach(self) -> Array:
        """(N, 3) points of the pipes that it can grip in one stride."""
        grips = grips_in_reach(self.worm, self.pipework, self.robot.home)
        return np.array([self.pipework.surface(*grip)[:3, 3] for grip, _ in grips]).reshape(-1, 3)

    def tool_grips(self, q: Array) -> bool:
        return self.robot.look.mount == "gripper" and self.pipework.gripped_by(self.worm.tool(q)) is not None


@dataclass(frozen=True, eq=False)
class Pick:
    """A click on a pipe, and what came of it."""

    clicked: Grip
    attempt: Attempt
    sentence: str


class Underway(NamedTuple):
    """Where the arm is in a climb."""

    climb: Climb
    stride: int

    @property
    def manoeuvre(self) -> Manoeuvre:
        return self.climb.manoeuvres[self.stride]

    @property
    def footholds_ahead(self) -> tuple[Grip, ...]:
        return self.climb.footholds[self.stride :]


def with_named_legs(climb: Climb) -> Climb:
    return replace(climb, timeline=climb.timeline.with_names(MANOEUVRES[each] for each in climb.manoeuvres))


def underway(climb: Climb, snapshot: Snapshot) -> Underway | None:
    """None if the arm has arrived, or has been moved off the climb's path."""
    legs = climb.timeline.legs
    for stride, leg in enumerate(legs):
        if leg.robot is snapshot.robot:
            distances = np.abs(leg.q - snapshot.q).max(axis=1)
            arrived = leg is legs[-1] and distances[-1] == 0
            return None if arrived or distances.min() > _ON_THE_PATH else Underway(climb, stride)
    return None


@lru_cache(maxsize=4)
def site_of(robot: Robot) -> Site | None:
    if why_no_inchworm(robot):
        return None
    worm = Inchworm.of(robot)
    return Site(robot, worm, _shared(Pipework.scaled_to(worm)))


@lru_cache(maxsize=2)
def _shared(pipework: Pipework) -> Pipework:
    """One object for equal pipework, so that what it has worked out lasts from stride to stride."""
    return pipework


def shown_site(snapshot: Snapshot) -> Site | None:
    """The site, if its pipes are on screen: in the Climb tab, by choice, or because the climber has left its start."""
    display = snapshot.display
    robot = snapshot.robot
    away = robot.look.mount == "gripper" and np.abs(robot.chain.links[0] - IDENTITY).max() > 1e-9
    return site_of(robot) if display.tab == "climb" or display.climb.pipes_in_every_tab or away else None


def try_grip(site: Site, clicked: Grip, near: Array, turn_into_plane: bool, units: Units) -> Pick:
    grips = turned_into_plane(site.worm, site.pipework, clicked) if turn_into_plane else [clicked]
    attempts = [attempt_grip(site.worm, site.pipework, grip, near) for grip in grips]
    attempt = next((each for each in attempts if each.q is not None), attempts[0])
    if attempt.refusal:
        return Pick(clicked, attempt, describe_refusal(attempt.refusal, units))
    sentence = f"Solved, with the pipe's axis {units.length.text(site.pipework.radius)} past the palm."
    turn = abs(float(wrap(attempt.grip.around - clicked.around)))
    if turn > np.radians(0.5):
        sentence += f" It is turned {units.angle.text(turn)} round the pipe, into the arm's plane."
    return Pick(clicked, attempt, sentence)


def shown_pick(snapshot: Snapshot) -> Pick | None:
    site = shown_site(snapshot)
    settings = snapshot.display.climb
    if site is None or settings.picked is None:
        return None
    return _pick(site, settings.picked, settings.turn_into_plane, snapshot.units)


@lru_cache(maxsize=1)
def _pick(site: Site, point: tuple[float, ...], turn_into_plane: bool, units: Units) -> Pick | None:
    clicked = site.pipework.nearest(np.array(point))
    if np.linalg.norm(site.pipework.surface(*clicked)[:3, 3] - point) > 0.01 * site.pipework.radius:
        return None  # the pipes have changed since
    return try_grip(site, clicked, site.robot.home, turn_into_plane, units)


def swap_grip(state: State) -> State:
    return _with_robot(state, *inchworm.swap_grip(state.robot, state.q))


def back_to_start(state: State) -> State:
    return _with_robot(state, *at_start(state.robot))


def take_grip(state: State) -> State:
    """Put the base on a pipe: by a swap if the other gripper is on one, or else by going back to the start."""
    site = site_of(state.robot)
    if site is None or site.anchor:
        return state
    return swap_grip(state) if site.tool_grips(state.q) else back_to_start(state)


def set_pipe_radius(state: State, radius: float) -> State:
    """The top of the main pipe stays where it is. A climber that is left gripping nothing goes back there."""
    worm = Inchworm.of(state.robot)
    if not worm.size / 200 <= radius <= worm.stride_length / 4:
        raise RobokinError("a pipe's radius must be from a 200th of the arm's length to a quarter of its two links'")
    robot = replace(state.robot, look=replace(state.robot.look, pipe_radius=radius))
    return take_grip(commands.edit_robot(state, robot))


def _with_robot(state: State, robot: Robot, q: Array) -> State:
    # The arm must stay just where it is, even past a limit; and the target belongs at the gripper that is now free.
    moved = commands.edit_robot(replace(state, hold=False, clamp=False), robot, q)
    return replace(moved, hold=state.hold, clamp=state.clamp)
