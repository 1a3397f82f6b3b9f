"""Whole climbs, as timelines to play: the tour of the pipework, and the walk to one grip."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.clearance import Contact, contact_in, is_clear
from robokin_gui.kinematics.climb.grips import grips_in_reach
from robokin_gui.kinematics.climb.inchworm import Inchworm
from robokin_gui.kinematics.climb.pipes import MAIN, NEIGHBOUR, Grip, Pipework
from robokin_gui.kinematics.climb.search import LandingZone, Stance, Stride, find_strides
from robokin_gui.kinematics.climb.swing import SAMPLE_RATE, plan_swing
from robokin_gui.kinematics.motion.timeline import Leg, Timeline
from robokin_gui.kinematics.robot import Robot

Progress = Callable[[float], None]  # is told the share that is done, and may raise `Cancelled`

_CANNOT_SET_OFF = {
    Contact.PIPE: "The climber cannot set off while it touches a pipe: move it clear, or go back to start.",
    Contact.FLANGE: "The climber cannot set off while it touches a flange: move it clear, or go back to start.",
    Contact.ITSELF: "The climber cannot set off while it touches itself: move it clear, or go back to start.",
}


class Manoeuvre(Enum):
    ALONG = auto()  # a straight pipe
    OVER_FLANGE = auto()
    AROUND = auto()  # to another side of the same pipe
    THROUGH_BEND = auto()
    ACROSS = auto()  # to the other pipe


@dataclass(frozen=True, eq=False)
class Climb:
    timeline: Timeline  # a leg for each stride
    footholds: tuple[Grip, ...]  # where each lands
    manoeuvres: tuple[Manoeuvre, ...]  # what each does
    left_out: tuple[Manoeuvre, ...] = ()  # those of the tour for which no strides were found


class _Stage(NamedTuple):
    manoeuvre: Manoeuvre
    goal: LandingZone
    fallback: LandingZone | None = None  # to settle for


def plan_tour(robot: Robot, q: Array, progress: Progress = lambda _: None) -> Climb:
    """From wherever the climber is, through what remains of the pipework. From the far pipe, the tour leads back."""
    pipework, stance = _stance(robot, q)
    on_far_pipe = any(grip.pipe == NEIGHBOUR for grip in stance.grips)
    stages = _stages_back(pipework, stance) if on_far_pipe else _stages_out(pipework, stance)
    last: Stride | None = None
    failed = []
    for index, stage in enumerate(stages):
        if stage.goal.met_in(last.end if last else stance):
            continue
        for goal in filter(None, (stage.goal, stage.fallback)):
            if found := find_strides(pipework, last or stance, goal, partial(progress, index / len(stages))):
                last = found
                break
        else:
            failed.append(stage.manoeuvre)
    if last is None:
        raise RobokinError("No stride was found from here that keeps within the limits and clear of the pipes.")
    climb = _climb(robot, last.sequence())
    return replace(climb, left_out=tuple(each for each in dict.fromkeys(failed) if each not in climb.manoeuvres))


def plan_walk(robot: Robot, q: Array, grip: Grip, progress: Progress = lambda _: None) -> Climb:
    """As many strides as it takes to put a gripper exactly at `grip`."""
    pipework, stance = _stance(robot, q)
    goal = LandingZone(grip.pipe, grip.along, grip.along, grip.around)
    if goal.met_in(stance):
        raise RobokinError("A gripper is there already.")
    # Strides can be taken backwards, so a grip from which none leads away is one to which none leads.
    anchored_there = replace(stance.worm, base=pipework.surface(*grip))
    if not grips_in_reach(anchored_there, pipework, q):
        raise RobokinError("No gripper can grip there and keep clear of the flanges and the other pipe.")
    last = find_strides(pipework, stance, goal, partial(progress, 0.0))
    if last is None:
        raise RobokinError("No walk to that grip was found that keeps within the limits and clear of the pipes.")
    return _climb(robot, last.sequence())


def plan_reach(robot: Robot, start: Array, end: Array) -> Timeline | None:
    """The free gripper's swing from one posture to another, if one is found that is within limits and clear."""
    worm = Inchworm.of(robot)
    swing = plan_swing(worm, Pipework.scaled_to(worm), start, end) if worm.within_limits(start) else None
    return None if swing is None else Timeline((Leg(robot, np.arange(len(swing)) / SAMPLE_RATE, swing),))


def at_start(robot: Robot) -> tuple[Robot, Array]:
    """The robot back on top of the main pipe in its home posture, straightened as far as it takes to be clear."""
    worm = replace(Inchworm.of(robot), base=np.eye(4))
    angles = np.tile(worm.angles(robot.home), (5, 1))
    angles[:, 1:4] *= np.linspace(1, 0, len(angles))[:, None]
    postures = worm.joint_values(angles).clip(*worm.limits.T)
    return worm.as_robot(robot), postures[is_clear(worm, Pipework.scaled_to(worm), postures).argmax()]


def _stance(robot: Robot, q: Array) -> tuple[Pipework, Stance]:
    """The climber as it stands, with its base at a gripper that is on a pipe."""
    worm = Inchworm.of(robot)
    pipework = Pipework.scaled_to(worm)
    if not worm.within_limits(q):
        joint = int(np.abs(robot.chain.excess(q)).argmax())
        raise RobokinError(f"The climber cannot set off while {worm.names[joint]} is past its limit.")
    foot = pipework.gripped_by(worm.tool(q))
    if anchor := pipework.anchor_of(worm):
        stance = Stance(worm, q, anchor, foot)
    elif foot:
        stance = Stance(worm.swapped(q), q[::-1], anchor=foot, foot=None)
    else:
        raise RobokinError("Neither gripper is on a pipe.")
    if contact := contact_in(stance.worm, pipework, stance.q):
        raise RobokinError(_CANNOT_SET_OFF[contact])
    return pipework, stance


def _stages_out(pipework: Pipework, stance: Stance) -> list[_Stage]:
    """The parts of the tour that lie ahead of a climber on the main pipe."""
    main, neighbour = pipework.pipes
    flange = pipework.flange_along
    stride = stance.worm.stride_length
    bend, riser = _bend_and_riser(pipework, stride)
    sideways = LandingZone(MAIN, flange, main.run, around=np.radians(90), both_grippers=True)
    on_main = [
        _Stage(Manoeuvre.ALONG, LandingZone(MAIN, flange - 0.45 * stride, flange)),
        _Stage(Manoeuvre.OVER_FLANGE, LandingZone(MAIN, flange + 0.6 * stride, main.run)),
        _Stage(Manoeuvre.AROUND, sideways, fallback=replace(sideways, around=np.radians(135))),
        _Stage(Manoeuvre.THROUGH_BEND, bend),
        _Stage(Manoeuvre.THROUGH_BEND, riser),
    ]
    furthest = max(grip.along for grip in stance.grips)
    return [
        *(stage for stage in on_main if stage.goal.end >= furthest),
        _Stage(Manoeuvre.ACROSS, LandingZone(NEIGHBOUR, 0, neighbour.length)),
        _Stage(Manoeuvre.ALONG, LandingZone(NEIGHBOUR, 0, neighbour.length / 2)),
    ]


def _stages_back(pipework: Pipework, stance: Stance) -> list[_Stage]:
    """The tour from the far pipe to the start."""
    main = pipework.pipes[MAIN]
    flange = pipework.flange_along
    stride = stance.worm.stride_length
    bend, riser = _bend_and_riser(pipework, stride)
    start = LandingZone(MAIN, pipework.start.along, pipework.start.along)
    return [
        _Stage(Manoeuvre.ACROSS, riser),
        _Stage(Manoeuvre.THROUGH_BEND, bend),
        _Stage(Manoeuvre.THROUGH_BEND, LandingZone(MAIN, flange, main.run - 0.2 * stride)),
        _Stage(Manoeuvre.AROUND, LandingZone(MAIN, flange, main.run, around=0.0, both_grippers=True)),
        _Stage(Manoeuvre.OVER_FLANGE, LandingZone(MAIN, 0, flange - 0.6 * stride)),
        _Stage(Manoeuvre.ALONG, replace(start, around=0.0), fallback=start),
    ]


def _bend_and_riser(pipework: Pipework, stride_length: float) -> tuple[LandingZone, LandingZone]:
    """The middle third of the main pipe's bend, and a zone a little way up the straight part above it."""
    main = pipework.pipes[MAIN]
    bend = LandingZone(MAIN, (2 * main.run + main.bend_end) / 3, (main.run + 2 * main.bend_end) / 3)
    riser = LandingZone(MAIN, main.bend_end + 0.3 * stride_length, main.bend_end + 0.6 * stride_length)
    return bend, riser


def _climb(robot: Robot, strides: Sequence[Stride]) -> Climb:
    legs = []
    time = 0.0
    for stride in strides:
        assert stride.swing is not None
        times = time + np.arange(len(stride.swing)) / SAMPLE_RATE
        legs.append(Leg(stride.start.worm.as_robot(robot), times, stride.swing))
        time = times[-1]
    return Climb(Timeline(tuple(legs)), tuple(stride.grip for stride in strides), tuple(map(_manoeuvre, strides)))


def _manoeuvre(stride: Stride) -> Manoeuvre:
    pipework = stride.pipework
    grips = [*stride.start.grips, stride.grip]
    if len({grip.pipe for grip in grips}) > 1:
        return Manoeuvre.ACROSS
    if pipework.same_section(stride.grip, stride.start.anchor):
        return Manoeuvre.AROUND
    if stride.grip.pipe == MAIN:
        rearmost = min(grip.along for grip in grips)
        foremost = max(grip.along for grip in grips)
        main = pipework.pipes[MAIN]
        if rearmost < pipework.flange_along < foremost:
            return Manoeuvre.OVER_FLANGE
        if foremost > main.run and rearmost < main.bend_end:
            return Manoeuvre.THROUGH_BEND
    return Manoeuvre.ALONG
