"""Whole climbs, as timelines to play: the tour of the pipework, and the walk to one grip."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.clearance import is_clear, obstacle_met
from robokin_gui.kinematics.climb.grips import grips_in_reach
from robokin_gui.kinematics.climb.inchworm import END_FOR_END, Inchworm
from robokin_gui.kinematics.climb.pipes import MAIN, NEIGHBOUR, Grip, Pipework
from robokin_gui.kinematics.climb.route import LandingZone, Stance, Stride, find_route
from robokin_gui.kinematics.climb.swing import SAMPLE_RATE, plan_swing
from robokin_gui.kinematics.motion.timeline import Leg, Timeline
from robokin_gui.kinematics.robot import Robot

ALONG, FLANGE, AROUND = "along the pipe", "over the flange", "around the pipe"
BEND, ACROSS = "through the bend", "across to the other pipe"

Progress = Callable[[float], None]  # is told the share that is done, and may raise `Cancelled`


@dataclass(frozen=True, eq=False)
class Climb:
    timeline: Timeline  # a leg for each step, named for what it does
    footholds: tuple[Grip, ...]  # where each leg lands
    left_out: tuple[str, ...] = ()  # the parts of the tour for which no steps were found


def plan_tour(robot: Robot, q: Array, progress: Progress = lambda _: None) -> Climb:
    """From wherever the climber is, through what remains of the pipework. From the far pipe, the tour leads back."""
    pipework, stance = _stance(robot, q)
    stages = _stages(pipework, stance)
    last: Stride | None = None
    left_out = []
    for index, (name, goals) in enumerate(stages):
        if goals[0].met_in(last.end if last else stance):
            continue
        check = partial(progress, index / len(stages))
        if found := next(filter(None, (find_route(pipework, last or stance, goal, check) for goal in goals)), None):
            last = found
        else:
            left_out.append(name)
    if last is None:
        raise RobokinError("No step was found from here that keeps within the limits and clear of the pipes.")
    climb = _climb(robot, last.line())
    done = {leg.name for leg in climb.timeline.legs}
    return replace(climb, left_out=tuple(name for name in dict.fromkeys(left_out) if name not in done))


def plan_walk(robot: Robot, q: Array, grip: Grip, progress: Progress = lambda _: None) -> Climb:
    """As many steps as it takes to put a gripper exactly at `grip`."""
    pipework, stance = _stance(robot, q)
    goal = LandingZone(grip.pipe, grip.along, grip.along, grip.around)
    if goal.met_in(stance):
        raise RobokinError("A gripper holds there already.")
    # Steps can be taken backwards, so a grip from which none leads away is one to which none leads.
    there = replace(stance.worm, base=pipework.surface(*grip))
    if not grips_in_reach(there, pipework, q):
        raise RobokinError("No gripper can hold there and keep clear of the flanges and the other pipe.")
    last = find_route(pipework, stance, goal, partial(progress, 0.0))
    if last is None:
        raise RobokinError("No walk to that grip was found that keeps within the limits and clear of the pipes.")
    return _climb(robot, last.line())


def plan_reach(robot: Robot, start: Array, end: Array) -> Timeline | None:
    """The free gripper's swing from one pose to another, if one is found that is within limits and clear."""
    worm = Inchworm.of(robot)
    swing = plan_swing(worm, Pipework.around(worm), start, end) if worm.within_limits(start) else None
    return None if swing is None else Timeline((Leg(robot, np.arange(len(swing)) / SAMPLE_RATE, swing, "to the grip"),))


def at_start(robot: Robot) -> tuple[Robot, Array]:
    """The robot back on top of the main pipe in its home pose, stood up as far as it takes to be clear."""
    worm = replace(Inchworm.of(robot), base=np.eye(4))
    shares = np.ones((5, 5))
    shares[:, 1:4] = np.linspace(1, 0, 5)[:, None]
    poses = worm.joint_values(worm.angles(robot.home) * shares).clip(*worm.limits.T)
    return worm.as_robot(robot), poses[is_clear(worm, Pipework.around(worm), poses).argmax()]


def _stance(robot: Robot, q: Array) -> tuple[Pipework, Stance]:
    worm = Inchworm.of(robot)
    pipework = Pipework.around(worm)
    if not worm.within_limits(q):
        joint = int(np.abs(robot.chain.excess(q)).argmax())
        raise RobokinError(f"The climber cannot set off while {worm.names[joint]} is past its limit.")
    anchor, foot = pipework.gripped_by(worm.base @ END_FOR_END), pipework.gripped_by(worm.tool(q))
    if anchor is None:
        worm, q, anchor, foot = worm.swapped(q), q[::-1], foot, None
    if anchor is None:
        raise RobokinError("Neither gripper holds a pipe.")
    if obstacle := obstacle_met(worm, pipework, q):
        raise RobokinError(
            f"The climber cannot set off while it touches {obstacle}: move it clear, or go back to start."
        )
    return pipework, Stance(worm, q, anchor, foot)


def _stages(pipework: Pipework, stance: Stance) -> Sequence[tuple[str, list[LandingZone]]]:
    """The parts of the tour that lie ahead, each with its goal and then the goals to settle for."""
    main, neighbour, flange, stride = *pipework.pipes, pipework.flange, stance.worm.stride
    bend = LandingZone(MAIN, (2 * main.run + main.bend_end) / 3, (main.run + 2 * main.bend_end) / 3)
    riser = LandingZone(MAIN, main.bend_end + 0.3 * stride, main.bend_end + 0.6 * stride)
    straight = LandingZone(MAIN, flange, main.run)
    if stance.anchor.pipe == NEIGHBOUR or (stance.foot and stance.foot.pipe == NEIGHBOUR):
        home = LandingZone(MAIN, pipework.start.along, pipework.start.along)
        return [
            (ACROSS, [riser]),
            (BEND, [bend]),
            (BEND, [LandingZone(MAIN, flange, main.run - 0.2 * stride)]),
            (AROUND, [replace(straight, around=0.0, both=True)]),
            (FLANGE, [LandingZone(MAIN, 0, flange - 0.6 * stride)]),
            (ALONG, [replace(home, around=0.0), home]),
        ]
    stages = [
        (ALONG, [LandingZone(MAIN, flange - 0.45 * stride, flange)]),
        (FLANGE, [LandingZone(MAIN, flange + 0.6 * stride, main.run)]),
        (AROUND, [replace(straight, around=side, both=True) for side in np.radians([90, 135]).tolist()]),
        (BEND, [bend]),
        (BEND, [riser]),
    ]
    furthest = max(grip.along for grip in (stance.anchor, stance.foot) if grip)
    ahead = [stage for stage in stages if stage[1][0].last >= furthest]
    return [
        *ahead,
        (ACROSS, [LandingZone(NEIGHBOUR, 0, neighbour.length)]),
        (ALONG, [LandingZone(NEIGHBOUR, 0, neighbour.length / 2)]),
    ]


def _climb(robot: Robot, steps: Sequence[Stride]) -> Climb:
    legs, time = [], 0.0
    for step in steps:
        assert step.swing is not None
        times = time + np.arange(len(step.swing)) / SAMPLE_RATE
        legs.append(Leg(step.start.worm.as_robot(robot), times, step.swing, _name(step)))
        time = times[-1]
    return Climb(Timeline(tuple(legs)), tuple(step.grip for step in steps))


def _name(step: Stride) -> str:
    anchor, grip, pipework = step.start.anchor, step.grip, step.pipework
    places = [place for place in (anchor, step.start.foot, grip) if place]
    if len({place.pipe for place in places}) > 1:
        return ACROSS
    if pipework.same_section(grip, anchor):
        return AROUND
    first, last = min(place.along for place in places), max(place.along for place in places)
    main = pipework.pipes[MAIN]
    if grip.pipe == MAIN and first < pipework.flange < last:
        return FLANGE
    return BEND if grip.pipe == MAIN and last > main.run and first < main.bend_end else ALONG
