"""How smooth the window is. Run from the checkout, under a display: `xvfb-run -a -s "-screen 0 1920x1200x24" python …`.

Sections: work, frame, start, memory; all by default.
"""

import compileall
import gc
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("PYOPENGL_ERROR_CHECKING", "False")  # as the program sets it, before OpenGL is imported
os.environ["ROBOKIN_HOME"] = tempfile.mkdtemp()

import numpy as np
from OpenGL import GL
from pyqtgraph.opengl import GLViewWidget
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from robokin_gui.formats.native.presets import load_preset, preset_names
from robokin_gui.session import commands
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.session.session import UNDO_STEPS
from robokin_gui.widgets.shell import launch
from robokin_gui.widgets.shell.platform import start_application

POSITIONS = 150
ROUNDS = 3  # of which the one with the least median counts, since a shared machine has slow spells
FRAME_SECONDS = 1 / 60
TWELVE_BRANCHES = np.radians([35, 152, -87, 44, 143, -40])  # a posture of the CRX
# Each case's preset, and what it changes in the display. Closed forms need an arm that has one.
CASES = {
    "Workspace": ("fanuc-arc-mate", {"tab": "workspace"}),
    "Method, forward": ("fanuc-arc-mate", {"tab": "method", "method": MethodSettings("forward")}),
    "Method, screws": ("fanuc-arc-mate", {"tab": "method", "method": MethodSettings("screws")}),
    "Method, bisection": ("fanuc-arc-mate", {"tab": "method", "method": MethodSettings("bisection")}),
    "Method, numerical": ("fanuc-arc-mate", {"tab": "method", "method": MethodSettings("numerical")}),
    "Jacobian": ("fanuc-arc-mate", {"tab": "jacobian"}),
    "Motion": ("fanuc-arc-mate", {"tab": "motion"}),
    "Robot": ("fanuc-arc-mate", {"tab": "robot"}),
    "Method, algebraic": ("puma-560", {"tab": "method", "method": MethodSettings("algebraic")}),
    "Method, geometric": ("puma-560", {"tab": "method", "method": MethodSettings("geometric")}),
    "Climb": ("pipe-climber", {"tab": "climb"}),
}
BARE_START = """
import os, pyqtgraph.opengl
from PySide6.QtWidgets import QApplication
application = QApplication([])
view = pyqtgraph.opengl.GLViewWidget()
view.resize(1280, 720)
view.frameSwapped.connect(lambda: os._exit(0))
view.show()
application.exec()
"""
OUR_START = """
import dataclasses, os, robokin_gui.app as app
run = app._run
def leave_after_first_frame(window):
    window.view.frameSwapped.connect(lambda: os._exit(0))
app._run = lambda start, screenshot: run(dataclasses.replace(start, finish=leave_after_first_frame), screenshot)
app.main([])
"""


def rest(window, seconds=0.4):
    """Until background work is done and the still frame is drawn."""
    end = time.monotonic() + seconds
    while window.context.jobs.busy or time.monotonic() < end:
        QApplication.processEvents()
        time.sleep(0.01)


def opened():
    window = launch.open_window(load_preset("fanuc-arc-mate"))
    window.session.show_layer("workspace", True)
    rest(window)
    return window


def show_case(window, preset, display):
    window.context.open_robot(load_preset(preset))
    window.session.show(**display)
    rest(window)


def drag(window, count=POSITIONS, radius=0.065):
    """Drag the target round a loop, whose radius is in arm sizes. Yields for each position, before it is shown."""
    session = window.session
    centre = session.state.target[:3, 3]
    radius *= session.state.robot.chain.size
    session.begin_drag()
    for angle in np.linspace(0, 2 * np.pi * count / POSITIONS, count):
        position = centre + radius * np.array([np.cos(angle) - 1, np.sin(angle), 0.5 * np.sin(2 * angle)])
        session.stream(lambda state, position=position: commands.place_target(state, position), "Move target")
        yield
    session.end_drag()


def milliseconds(steps, work):
    """The time of each step. They come no faster than a screen's frames, since readouts skip frames by the clock."""
    times = []
    for _ in steps:
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
        while time.perf_counter() < start + FRAME_SECONDS:
            pass
    return np.array(times)


def work():
    print("Own work per frame, in ms: the solve; with panels and scene; and with the drawing of a 64 × 48 view")
    print(f"  {'':18}", " | ".join([" median   mean   99 %"] * 3))
    window = opened()
    view = window.view
    view.setFixedSize(64, 48)

    def solve_alone():
        return window.session.state

    def without_drawing():
        window.refresh()
        view.sketch(view.stage)

    def with_drawing():
        window.refresh()
        view.makeCurrent()
        view.paintGL()
        GL.glFinish()

    def figures(frame):
        times = milliseconds(drag(window), frame)
        return np.median(times), times.mean(), np.percentile(times, 99)

    rounds = {name: [] for name in CASES}
    for _ in range(ROUNDS):
        for name, case in CASES.items():
            show_case(window, *case)
            rounds[name].append([figures(frame) for frame in (solve_alone, without_drawing, with_drawing)])
    for name, results in rounds.items():
        best = ["{:7.1f} {:6.1f} {:6.1f}".format(*min(column)) for column in zip(*results, strict=True)]
        print(f"  {name:18} {' | '.join(best)}")
    window.shut_down()
    window.hide()


def frame():
    print("A whole frame of a 1280 × 800 window, beside an empty view's just before it")
    empty = GLViewWidget()
    window = opened()
    for each in (empty, window):
        each.resize(1280, 800)

    def compare(name, steps):
        empty.show()
        rest(window)
        bare = np.median(milliseconds(range(POSITIONS // 2), lambda: (empty.update(), QApplication.processEvents())))
        empty.hide()
        rest(window)
        ours = np.median(milliseconds(steps, lambda: (window.refresh(), QApplication.processEvents())))
        print(f"  {name:18} {ours:5.1f} ms, {ours / bare:.1f} × {bare:.1f} ms")

    for name, case in CASES.items():
        show_case(window, *case)
        compare(name, drag(window))
    show_case(window, "fanuc-crx-10ia", {"tab": "workspace"})
    window.context.apply(lambda state: commands.set_joints(state, TWELVE_BRANCHES), None)
    window.session.show_layer("side-by-side", True)
    compare(f"{len(window.session.state.solution.rows)} side by side", drag(window, radius=0.0005))
    window.shut_down()
    window.hide()


def start():
    """With bytecode, as after an install; the libraries have theirs already."""
    compileall.compile_dir(Path(launch.__file__).parents[2], quiet=1)

    def run(program):
        return milliseconds(range(1), lambda: subprocess.run([sys.executable, "-c", program], check=True))[0]

    bare, ours = np.median([(run(BARE_START), run(OUR_START)) for _ in range(9)], axis=0)
    print(f"Start to first frame: {ours:.0f} ms, {ours / bare:.2f} × a bare window's {bare:.0f} ms")


def resident_megabytes():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def memory():
    window = opened()
    print(f"Memory with the default scene: {resident_megabytes():.0f} MB")
    names = preset_names()
    for turn in ("warming up", "5,000 frames and 100 robots more"):
        for index in range(2 * UNDO_STEPS if turn == "warming up" else 100):  # the undo history fills up first
            window.context.open_robot(replace(load_preset(names[index % len(names)])))
            window.refresh()
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # as a running event loop does
        window.context.open_robot(load_preset("fanuc-arc-mate"))
        for _ in drag(window, 300 if turn == "warming up" else 5000):
            window.refresh()
            QApplication.processEvents()
        rest(window)
        print(f"  after {turn}: {resident_megabytes():.0f} MB")
    window.shut_down()
    window.hide()


if __name__ == "__main__":
    sections = {"work": work, "frame": frame, "start": start, "memory": memory}
    if len(sys.argv) == 2:
        application = start_application()
        sections[sys.argv[1]]()
    else:  # each in a process of its own, so that none sees what another left
        for name in sys.argv[1:] or sections:
            subprocess.run([sys.executable, __file__, name], check=True)
