"""Speed and memory of the workspace maps: `python benchmarks/workspace.py`. Times are processor seconds on one core."""

import itertools
import os
import time
import tracemalloc

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import robokin_gui as rk
from robokin_gui.formats.native.presets import load_preset, preset_names
from robokin_gui.kinematics.workspace.goals import Goals, Orientations
from robokin_gui.kinematics.workspace.ranges import random_postures, without_limits
from robokin_gui.kinematics.workspace.search import FOR_POSES, FOR_POSITIONS, THOROUGH, search_for
from robokin_gui.kinematics.workspace.steps import finish
from robokin_gui.session import commands
from robokin_gui.session.display import Display
from robokin_gui.session.session import Session
from robokin_gui.session.workspace.maps import MAPS
from robokin_gui.session.workspace.request import MapData, Request
from robokin_gui.session.workspace.settings import WorkspaceSettings

ARM = "fanuc-arc-mate"
MILLION = 1_000_000


def report(what, figure, unit, goal=None):
    verdict = "" if goal is None else f"goal {goal:g}{'' if figure <= goal else '  MISSED'}"
    print(f"{what:<72}{figure:8.3f} {unit:<4}{verdict}", flush=True)


def seconds(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def request_for(name, **settings):
    robot = load_preset.__wrapped__(name)  # a new arm, about which nothing is cached
    return Request.of(Session(commands.start(robot), Display(workspace=WorkspaceSettings(**settings))).snapshot)


def run_until(request, done):
    return next(step for step in request.work() if isinstance(step, MapData) and done(step))


def reachable_points():
    robot = rk.load_robot(ARM)
    million = np.median([seconds(rk.workspace.reachable, robot, MILLION) for _ in range(5)])
    report("A million reachable points, Arc Mate", million, "s", 0.5)
    slowest = max((seconds(rk.workspace.reachable, rk.load_robot(name), MILLION), name) for name in preset_names())
    report(f"  the slowest preset: {slowest[1]}", slowest[0], "s", 0.5)
    tracemalloc.start()
    rk.workspace.reachable(robot, MILLION)
    report("  peak memory, with the result", tracemalloc.get_traced_memory()[1] / 1e6, "MB", 150)
    tracemalloc.stop()
    report(
        "Ten million points against one million",
        seconds(rk.workspace.reachable, robot, 10 * MILLION) / million,
        "×",
        10,
    )
    start = time.process_time()
    try:
        rk.workspace.reachable(robot, 10 * MILLION + 1)
    except rk.RobokinError:
        report("One more than ten million is refused in", 1000 * (time.process_time() - start), "ms")


def first_pictures():
    for kind in MAPS:
        times = [
            (seconds(run_until, request_for(name, map=kind, view=view), lambda _: True), name, view)
            for name in preset_names()
            for view in ("slice", "cloud")
        ]
        slowest, name, view = max(times)
        report(f"First picture, {kind}; the slowest preset: {name}, {view}", slowest, "s", 0.5)


def envelopes():
    for what, done in ("first picture", lambda _: True), ("cut faces too", lambda both: both.within_limits.outlines):
        times = {name: seconds(run_until, request_for(name), done) for name in preset_names() if "planar" not in name}
        report(f"The envelope, {what}, Arc Mate", times[ARM], "s")
        report(f"  the slowest preset: {max(times, key=times.get)}", max(times.values()), "s")


def branch_slice():
    for limits in True, False:
        request = request_for(ARM, map="branches", limits=limits)
        elapsed = seconds(run_until, request, lambda grid: len(grid.values) > 100)
        report(f"101 × 101 branch counts, Arc Mate, {'with' if limits else 'without'} limits", elapsed, "s", 6)


def dexterity():
    for name in "planar-3r", ARM:
        robot = rk.load_robot(name)
        points = rk.workspace.reachable(robot, 30)
        report(f"dexterity, for each point, {name}", 1000 * seconds(rk.workspace.dexterity, robot, points) / 30, "ms")


def search_misses(count=2000):
    """Poses made from joints within limits are all possible, so each one that the search does not meet is a miss."""
    worst = {}
    for name, limits in itertools.product(preset_names(), (True, False)):
        chain = rk.load_robot(name).chain
        chain = chain if limits else without_limits(chain)
        tools = chain.frames(random_postures(chain, count, np.random.default_rng(7)).T)[:, -1, :3]
        poses = Orientations(np.roll(tools.T, 1, axis=0), np.eye(3))
        for what, goals, rounds in [
            ("positions, as on a map", Goals.at(tools[..., 3]), FOR_POSITIONS),
            ("poses, as on a map", poses, FOR_POSES),
            ("poses, as in dexterity()", poses, THOROUGH),
        ]:
            missed = 100 * (1 - finish(search_for(chain).meets(goals, rounds)).mean())
            worst[what] = max(worst.get(what, (0, "")), (missed, name))
    for what, (missed, name) in worst.items():
        report(f"Missed {what}; the worst preset{f': {name}' if missed else ''}", missed, "%")


def longest_step():
    times = [time.process_time() for _ in request_for(ARM, map="branches").work()]
    report("The finished 401 × 401 branch slice, Arc Mate", times[-1] - times[0], "s")
    report("  its longest step, which is the most that Cancel leaves running", 1000 * np.diff(times).max(), "ms")


if __name__ == "__main__":
    for benchmark in reachable_points, first_pictures, envelopes, branch_slice, dexterity, search_misses, longest_step:
        benchmark()
