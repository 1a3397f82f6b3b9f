"""What the Method tab adds to a frame of a drag: its solver, its pages with their painting, and its 3D drawing.

Run it with a display: `python benchmarks/methods.py`.
"""

import time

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
    ("algebraic", "pipe-climber"),
    ("geometric", "planar-3r"),
    ("bisection", "fanuc-arc-mate"),
    ("numerical", "fanuc-arc-mate"),
]


def frame_costs(app, method, name):
    """(FRAMES, 3) milliseconds of CPU: solving, writing and painting the tab, and sketching."""
    robot = rk.load_robot(name)
    session = Session(commands.start(robot), Display(tab="method", method=MethodSettings(method)))
    window = MainWindow(session)
    session.on_change = lambda: None
    layer = MethodLayer(window.view, figure_for)
    window.view.resize(640, 460)
    marks = []
    tab = MethodTab(window.context)  # a window of its own, so that the 3D view's frame is not counted
    tab.setStyleSheet(window.styleSheet())
    tab.resize(334, 620)
    tab.show()
    QTest.qWaitForWindowExposed(tab)
    for angle in np.linspace(0, 2 * np.pi, FRAMES):
        q = robot.home + 0.3 * np.sin(angle + np.arange(len(robot.home)))
        session.apply(lambda state, q=q: commands.set_joints(state, q), None)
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
    for method, name in CASES:
        costs = frame_costs(app, method, name)
        figures = [*np.median(costs, axis=0), np.median(costs.sum(axis=1))]
        print(f"{method:10} {name:17}" + "".join(f"{figure:6.1f}" for figure in figures))
    runs = solve_published()
    error = np.mean([run.error for run in runs])
    seconds = np.mean([run.seconds for run in runs])
    print(
        f"published poses: error {error:.2e} in {seconds:.4f} s; the paper has {PAPER_ERROR:.2e} in {PAPER_SECONDS} s"
    )


if __name__ == "__main__":
    main()
