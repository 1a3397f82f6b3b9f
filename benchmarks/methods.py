"""What the Method tab adds to a frame: its solver, its pages with their painting, and its 3D drawing.

These are the frames at which a drag rests. While it moves, the costly parts wait. The last row drags a θ4.
Run it with a display: `python benchmarks/methods.py`.
"""

import time
from dataclasses import replace

import numpy as np
from PySide6.QtTest import QTest

import robokin_gui as rk
from robokin_gui.formats.published import PAPER_ERROR, PAPER_SECONDS, solve_published
from robokin_gui.scene.method.layer import MethodLayer
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.session import commands
from robokin_gui.session.display import Display
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.session.session import Session
from robokin_gui.widgets.method.tab import MethodTab
from robokin_gui.widgets.method.table import SHOWN_METHODS, figure_for
from robokin_gui.widgets.shell.platform import start_application
from robokin_gui.widgets.shell.window import MainWindow

FRAMES = 150
CASES = [
    ("forward", "fanuc-arc-mate"),
    ("screws", "fanuc-arc-mate"),
    ("algebraic", "puma-560"),
    ("algebraic", "pipe-climber"),
    ("geometric", "planar-3r"),
    ("bisection", "fanuc-arc-mate"),
    ("numerical", "fanuc-arc-mate"),
]


def move_joints(session, phase):
    home = session.state.robot.home
    q = home + 0.3 * np.sin(phase + np.arange(len(home)))
    session.apply(lambda state: commands.set_joints(state, q), None)


def move_guess(session, phase):
    session.show(method=replace(session.display.method, own_theta4=90 * np.sin(phase)))


def frame_costs(app, method, name, move):
    """(FRAMES, 3) milliseconds of CPU: solving, writing and painting the tab, and sketching."""
    robot = rk.load_robot(name)
    session = Session(commands.start(robot), Display(tab="method", method=MethodSettings(method)))
    window = MainWindow(session)
    session.on_change = lambda: None
    layer = MethodLayer(figure_for)
    window.view.resize(640, 460)
    marks = []
    tab = MethodTab(window.context)  # a window of its own, so that the 3D view's frame is not counted
    tab.setStyleSheet(window.styleSheet())
    tab.resize(334, 620)
    tab.show()
    QTest.qWaitForWindowExposed(tab)
    while window.context.jobs.busy:  # the formulas are being derived
        app.processEvents()
        time.sleep(0.01)
    for phase in np.linspace(0, 2 * np.pi, FRAMES):
        move(session, phase)
        window.view.show_snapshot(session.snapshot)
        began = time.thread_time()
        SHOWN_METHODS[method].work(session.snapshot)
        solved = time.thread_time()
        tab.refresh(session.snapshot)
        app.processEvents()
        painted = time.thread_time()
        layer.draw(Sketch(), window.view.stage)
        marks.append((began, solved, painted, time.thread_time()))
    window.shut_down()
    tab.hide()
    return 1e3 * np.diff(marks, axis=1)


def main():
    app = start_application()
    print(f"{'median ms of CPU':28} solve   tab    3D   all")
    rows = [(method, method, name, move_joints) for method, name in CASES]
    for title, *case in [*rows, ("own θ4", "bisection", "fanuc-arc-mate", move_guess)]:
        costs = frame_costs(app, *case)
        figures = [*np.median(costs, axis=0), np.median(costs.sum(axis=1))]
        print(f"{title:10} {case[1]:17}" + "".join(f"{figure:6.1f}" for figure in figures))
    runs = solve_published()
    error = np.mean([run.error for run in runs])
    seconds = np.mean([run.seconds for run in runs])
    print(
        f"published poses: error {error:.2e} in {seconds:.4f} s; the paper has {PAPER_ERROR:.2e} in {PAPER_SECONDS} s"
    )


if __name__ == "__main__":
    main()
