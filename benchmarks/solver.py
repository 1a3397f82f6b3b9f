"""The solver's speed against its peers, as ratios measured in one run, and the memory that a large batch needs.

pip install -e ".[peers]"
python benchmarks/solver.py
"""

import os
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import numpy as np

import robokin_gui as rk
from benchmarks.target_kinds import KINDS, WINDOW_OPTIONS

RANDOM = np.random.default_rng(0)
ROUNDS = 7


def milliseconds(*works: tuple[Callable[[], object], int]) -> list[float]:
    """Each work's best processor time, divided by its count of items. They take turns, so noise falls on all alike."""
    best = [np.inf] * len(works)
    for _ in range(ROUNDS):
        for index, (work, count) in enumerate(works):
            began = time.process_time()
            work()
            best[index] = min(best[index], (time.process_time() - began) * 1000 / count)
    return best


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def joint_values(count: int) -> np.ndarray:
    return RANDOM.uniform(-np.pi, np.pi, (count, 6))


def columns(robot: rk.Robot) -> tuple[np.ndarray, ...]:
    return robot.dh.alpha.copy(), robot.dh.a.copy(), robot.dh.d.copy()


def build_and_solve() -> None:
    robot = rk.Robot.from_dh(*RANDOM.uniform(-1, 1, (2, 6)), alpha=joint_values(1)[0])
    assert robot.ik(robot.fk(joint_values(1)[0])).branches


def report(work: str, ours: float, peer: str, theirs: float, goal: float) -> None:
    verdict = "met" if ours <= goal * theirs else "MISSED"
    print(f"{work:32} {ours:8.4g} ms  {peer:9} {theirs:8.4g} ms  ratio {ours / theirs:5.2f}  goal {goal:<5} {verdict}")


def against_ssik(arc_mate: rk.Robot) -> None:
    import ssik

    peer, poses = ssik.Manipulator.from_dh(*columns(arc_mate)), arc_mate.fk(joint_values(1000))
    theirs, single, batch, new = milliseconds(
        (lambda: [peer.solve(pose, respect_limits=False) for pose in poses[:200]], 200),
        (lambda: [arc_mate.ik(pose) for pose in poses[:200]], 200),
        (lambda: arc_mate.ik_batch(poses), len(poses)),
        (lambda: [build_and_solve() for _ in range(20)], 20),
    )
    report("One Arc Mate solve", single, "ssik", theirs, 0.6)
    report("ik_batch, Arc Mate, per pose", batch, "ssik", theirs, 0.2)
    report("A new arm, built and solved", new, "ssik", theirs, 8)


def by_kind_of_target(arc_mate: rk.Robot) -> None:
    """The slow end of each kind, with the window's options. Each solve is timed seven times, and the best counts."""
    import ssik

    peer = ssik.Manipulator.from_dh(*columns(arc_mate))
    poses = arc_mate.fk(joint_values(50))
    print(f"{'In ssik solves of the Arc Mate':42} median  95th percentile")
    for kind, parts in KINDS.items():
        ratios = {}
        for part, make_cases in parts.items():
            cases = make_cases(RANDOM)
            ours = np.empty((7, len(cases)))
            theirs = np.empty((7, len(cases)))
            for attempt, (index, (robot, target, near)) in product(range(7), enumerate(cases)):
                ours[attempt, index] = seconds(partial(robot.ik, target, near, **WINDOW_OPTIONS))
                theirs[attempt, index] = seconds(partial(peer.solve, poses[index % len(poses)], respect_limits=False))
            ratios[f"  {part}"] = ours.min(axis=0) / theirs.min(axis=0).mean()
        rows = {kind: np.concatenate(list(ratios.values())), **(ratios if len(ratios) > 1 else {})}
        for name, values in rows.items():
            print(f"{name:42} {np.median(values):6.2f} {np.percentile(values, 95):8.2f}")


def against_eaik(ur5: rk.Robot) -> None:
    from eaik.IK_DH import DhRobot

    peer, poses = DhRobot(*columns(ur5)), ur5.fk(joint_values(20_000))
    theirs, ours = milliseconds(
        (lambda: [peer.IK(pose) for pose in poses], len(poses)), (lambda: ur5.ik_batch(poses), len(poses))
    )
    report("ik_batch, UR5e, per pose", ours, "EAIK", theirs, 1)


def against_toolbox(arc_mate: rk.Robot) -> None:
    import roboticstoolbox as toolbox

    links = [toolbox.RevoluteDH(alpha=alpha, a=a, d=d) for alpha, a, d in zip(*columns(arc_mate), strict=True)]
    peer, q = toolbox.DHRobot(links).ets(), joint_values(100_000)
    theirs, ours = milliseconds((lambda: peer.eval(q), 1), (lambda: arc_mate.fk(q), 1))
    report("fk of 100,000 poses", ours, "ets.eval", theirs, 0.33)


def memory(robot: rk.Robot, count: int) -> None:
    poses = robot.fk(joint_values(count))
    tracemalloc.start()
    result = robot.ik_batch(poses)
    extra = (tracemalloc.get_traced_memory()[1] - result.nbytes) / 1e6
    tracemalloc.stop()
    print(f"ik_batch of {count:,} poses, {robot.name}: {extra:.0f} MB beyond input and output, goal 200")


def main() -> None:
    arc_mate, ur5 = rk.load_robot("fanuc-arc-mate"), rk.load_robot("ur5e")
    for compare, robot in (
        (against_ssik, arc_mate),
        (against_eaik, ur5),
        (against_toolbox, arc_mate),
        (by_kind_of_target, arc_mate),
    ):
        try:
            compare(robot)
        except ModuleNotFoundError as missing:
            print(f"Skipped, since {missing.name} is not installed: it is in the optional group `peers`.")
    memory(ur5, 1_000_000)
    memory(arc_mate, 10_000)  # the chunks are as large for any count, and a million would take minutes


if __name__ == "__main__":
    main()
