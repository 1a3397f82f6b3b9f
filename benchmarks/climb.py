"""How reliably and how fast the pipe climber's planner works: python benchmarks/climb.py [--count N]"""

import argparse
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

import robokin_gui as rk
from robokin_gui.kinematics.climb.clearance import obstacle_met
from robokin_gui.kinematics.climb.climb import Climb, plan_tour, plan_walk
from robokin_gui.kinematics.climb.inchworm import Inchworm
from robokin_gui.kinematics.climb.pipes import Grip, Pipework

PRESET = rk.load_robot("pipe-climber")
WORM = Inchworm.of(PRESET)
PIPEWORK = Pipework.around(WORM)
RANDOM = np.random.default_rng(0)

Plans = Iterator[Callable[[], Climb]]


def random_grip() -> Grip:
    """Anywhere on the pipes that leaves a gripper room beside the flanges."""
    while True:
        pipe = int(RANDOM.integers(2))
        grip = Grip(pipe, RANDOM.uniform(0.1, PIPEWORK.pipes[pipe].length - 0.1), RANDOM.uniform(-np.pi, np.pi))
        if pipe or abs(grip.along - PIPEWORK.flange) > 0.1:
            return grip


def preset_tours() -> Plans:
    while True:
        yield partial(plan_tour, PRESET, PRESET.home)


def edited_tours() -> Plans:
    while True:
        worm = replace(WORM, lengths=WORM.lengths * RANDOM.uniform(0.7, 1.3, 4))
        robot = worm.as_robot(PRESET)
        if not obstacle_met(Inchworm.of(robot), Pipework.around(Inchworm.of(robot)), robot.home):
            yield partial(plan_tour, robot, robot.home)


def tours_from_anywhere() -> Plans:
    while True:
        worm, q = replace(WORM, base=PIPEWORK.surface(*random_grip())), RANDOM.uniform(*WORM.limits.T)
        if not obstacle_met(worm, PIPEWORK, q):
            yield partial(plan_tour, worm.as_robot(PRESET), q)


def walks() -> Plans:
    while True:
        yield partial(plan_walk, PRESET, PRESET.home, random_grip())


def measure(title: str, plans: Plans, count: int) -> None:
    seconds, whole, partial_climbs = [], 0, 0
    for _, plan in zip(range(count), plans, strict=False):
        began = time.process_time()
        try:
            left_out = plan().left_out
            whole, partial_climbs = whole + (not left_out), partial_climbs + bool(left_out)
        except rk.RobokinError:
            pass
        seconds.append(time.process_time() - began)
    outcome = f"{whole} whole, {partial_climbs} with a part left out, {count - whole - partial_climbs} refused"
    print(f"{title:42} {outcome}; median {np.median(seconds):.2f} s, slowest {max(seconds):.2f} s of CPU")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=12, help="plans of each random kind")
    count = parser.parse_args().count
    print("Goal: every climb whole, in a median of under 2 s")
    measure("The preset's tour", preset_tours(), 3)
    measure("Tours with each length changed by ±30%", edited_tours(), count)
    measure("Tours from a random grip and pose", tours_from_anywhere(), count)
    measure("Walks to a random grip", walks(), count)


if __name__ == "__main__":
    main()
