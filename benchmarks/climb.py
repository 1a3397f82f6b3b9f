"""How reliably and how fast the pipe climber's planner works: python benchmarks/climb.py [--count N]"""

import argparse
import time
import timeit
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

import robokin_gui as rk
from robokin_gui.kinematics.climb.clearance import contact_in
from robokin_gui.kinematics.climb.climb import Climb, plan_tour, plan_walk
from robokin_gui.kinematics.climb.inchworm import Inchworm
from robokin_gui.kinematics.climb.pipes import Grip, Pipework

PRESET = rk.load_robot("pipe-climber")
WORM = Inchworm.of(PRESET)
PIPEWORK = Pipework.scaled_to(WORM)
RANDOM = np.random.default_rng(0)

Plans = Iterator[Callable[[], Climb]]


def random_grip() -> Grip:
    """Anywhere on the pipes that leaves a gripper room beside the flanges."""
    while True:
        pipe = int(RANDOM.integers(2))
        grip = Grip(pipe, RANDOM.uniform(0.1, PIPEWORK.pipes[pipe].length - 0.1), RANDOM.uniform(-np.pi, np.pi))
        if pipe or abs(grip.along - PIPEWORK.flange_along) > 0.1:
            return grip


def preset_tours() -> Plans:
    while True:
        yield partial(plan_tour, PRESET, PRESET.home)


def edited_tours() -> Plans:
    while True:
        worm = replace(WORM, lengths=WORM.lengths * RANDOM.uniform(0.7, 1.3, 4))
        robot = worm.as_robot(PRESET)
        if not contact_in(Inchworm.of(robot), Pipework.scaled_to(Inchworm.of(robot)), robot.home):
            yield partial(plan_tour, robot, robot.home)


def tours_from_anywhere() -> Plans:
    while True:
        worm = replace(WORM, base=PIPEWORK.surface(*random_grip()))
        q = RANDOM.uniform(*WORM.limits.T)
        if not contact_in(worm, PIPEWORK, q):
            yield partial(plan_tour, worm.as_robot(PRESET), q)


def walks() -> Plans:
    while True:
        yield partial(plan_walk, PRESET, PRESET.home, random_grip())


def measure(title: str, plans: Plans, count: int) -> None:
    seconds = []
    outcomes: Counter[str] = Counter()
    for plan in islice(plans, count):
        began = time.process_time()
        try:
            outcomes["partial" if plan().left_out else "whole"] += 1
        except rk.RobokinError:
            outcomes["refused"] += 1
        seconds.append(time.process_time() - began)
    outcome = f"{outcomes['whole']} whole, {outcomes['partial']} with a part left out, {outcomes['refused']} refused"
    print(f"{title:42} {outcome}; median {np.median(seconds):.2f} s, slowest {max(seconds):.2f} s of CPU")


def compare_forward_kinematics() -> None:
    """What the search needs at each stance: the other gripper as the base, and the links in about 100 postures."""
    q = RANDOM.uniform(*WORM.limits.T, (100, 5))

    def closed_form() -> None:
        worm = WORM.swapped(PRESET.home)
        worm.skeleton(q)
        worm.orientation(q)

    def general() -> None:
        WORM.swapped(PRESET.home).as_robot(PRESET).chain.frames(q)

    own, chain = (min(timeit.repeat(work, timer=time.process_time, number=50)) for work in (closed_form, general))
    print(f"A new Chain for each stance takes {chain / own:.1f} times as long as the inchworm's own forward kinematics")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=12, help="plans of each random kind")
    count = parser.parse_args().count
    print("Goal: every climb whole, in a median of under 2 s")
    measure("The preset's tour", preset_tours(), 3)
    measure("Tours with each length changed by ±30%", edited_tours(), count)
    measure("Tours from a random grip and pose", tours_from_anywhere(), count)
    measure("Walks to a random grip", walks(), count)
    compare_forward_kinematics()


if __name__ == "__main__":
    main()
