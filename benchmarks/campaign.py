"""Counts the solver's faults on random arms, against the independent checks of the tests.

python benchmarks/campaign.py exact     exact targets on arms of every kind: is any solution or family missed?
python benchmarks/campaign.py typed     rounded targets, on arms with limits, rounded geometry or redundant joints
python benchmarks/campaign.py FOLDER    rounded targets on each URDF file in a folder
"""

import argparse
import os
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from itertools import product
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import numpy as np

import robokin_gui as rk
from tests.kinematics.ik import arms, people, search

Random = np.random.Generator
Trial = Callable[[str, Random], list[str]]  # the faults of one target of a kind, on one arm


def exact_trial(kind: str, arm_random: Random) -> Trial:
    make_arm, position_only = arms.ARMS[kind]
    robot = make_arm(arm_random)

    def trial(target_kind: str, random: Random) -> list[str]:
        target, source = arms.make_target(target_kind, robot, random, position_only)
        return search.faults(robot, target, random, source)

    return trial


def typed_trial(kind: str, arm_random: Random) -> Trial:
    return trial_on(*people.make_arm(kind, arm_random), position_only=people.ARMS[kind][1])


def file_trial(path: Path, _: Random) -> Trial:
    robot = rk.load_robot(path)
    return trial_on(robot, robot, position_only=False)


def trial_on(robot: rk.Robot, meant: rk.Robot, position_only: bool) -> Trial:
    return lambda kind, random: people.faults(robot, meant, people.POSTURES[kind](robot, random), random, position_only)


def run(rows: dict[str, Callable[[Random], Trial]], columns: Iterable[str], options: argparse.Namespace) -> None:
    print(f"Targets with a fault, of {options.arms * options.targets} in each cell")
    print(f"{'':24}", *(f"{column:>14}" for column in columns))
    wrong = Counter[tuple[str, str]]()
    count = 0
    for number, (row, make_trial) in enumerate(rows.items()):
        for arm in range(options.arms):
            trial = make_trial(np.random.default_rng([options.seed, number, arm]))
            for index, (column, _) in enumerate(product(columns, range(options.targets)), start=1):
                count += 1
                if found := trial(column, np.random.default_rng([options.seed, number, arm, index])):
                    wrong[row, column] += 1
                    print(f"{row}, arm {arm}, target {index} ({column}): {'; '.join(found)}", flush=True)
        print(f"{row:24}", *(f"{wrong[row, column]:14}" for column in columns), flush=True)
    print(f"{wrong.total()} of {count} targets on {len(rows) * options.arms} arms, in {time.process_time():.0f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", help="exact, typed, or a folder of URDF files")
    parser.add_argument("--arms", type=int, default=6, help="of each kind")
    parser.add_argument("--targets", type=int, default=2, help="of each kind, for each arm")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.part == "exact":
        run({kind: partial(exact_trial, kind) for kind in arms.ARMS}, arms.TARGETS, options)
    elif options.part == "typed":
        run({kind: partial(typed_trial, kind) for kind in people.ARMS}, people.POSTURES, options)
    elif paths := sorted(Path(options.part).glob("*.urdf")):
        options.arms = 1
        run({path.stem: partial(file_trial, path) for path in paths}, people.POSTURES, options)
    else:
        parser.error(f"{options.part} is not exact, typed, or a folder with URDF files in it")


if __name__ == "__main__":
    main()
