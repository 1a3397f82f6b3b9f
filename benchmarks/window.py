"""How smooth the window is. Run from the checkout, under a display: `xvfb-run -a -s "-screen 0 1920x1200x24" python …`.

Sections: work, frame, start, memory; all by default.
"""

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

POSITIONS = 300
TABS = {
    "Workspace": {"tab": "workspace"},
    "Method, forward": {"tab": "method"},
    "Method, bisection": {"tab": "method", "method": MethodSettings("bisection")},
    "Method, numerical": {"tab": "method", "method": MethodSettings("numerical")},
    "Motion": {"tab": "motion"},
    "Robot": {"tab": "robot"},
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
import os, robokin_gui.app, robokin_gui.widgets.shell.launch as launch
launch.make_interactive = lambda window: window.view.frameSwapped.connect(lambda: os._exit(0))
robokin_gui.app.main([])
"""


def rest(window, seconds=0.4):
    """Until background work is done and the still frame is drawn."""
    end = time.monotonic() + seconds
    while window.context.jobs.busy or time.monotonic() < end:
        QApplication.processEvents()
        time.sleep(0.01)


def opened(cloud=True):
    window = launch.open_window(load_preset("fanuc-arc-mate"))
    window.session.show_layer("workspace", cloud)
    rest(window)
    return window


def drag(window, count=POSITIONS):
    """Drag the target round a loop; yields once for each position, before it is shown."""
    session, centre = window.session, window.session.state.target[:3, 3]
    session.begin_drag()
    for angle in np.linspace(0, 2 * np.pi * count / POSITIONS, count):
        position = centre + 0.12 * np.array([np.cos(angle) - 1, np.sin(angle), 0.5 * np.sin(2 * angle)])
        session.stream(lambda state, position=position: commands.place_target(state, position), "Move target")
        yield
    session.end_drag()


def milliseconds(steps, work):
    times = []
    for _ in steps:
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return np.array(times)


def draw(view):
    view.makeCurrent()
    view.paintGL()
    GL.glFinish()


def work():
    print(
        "Own work per frame: solve, panels, scene and draw calls in a 64 × 48 view (goal: 8 ms median, 16 ms at 99 %)"
    )
    print("  In brackets, with Qt's painting of the widgets and the handing of the 1280 × 720 window to the screen")
    window = opened()
    window.view.setFixedSize(64, 48)
    for name, display in TABS.items():
        window.session.show(**display)
        rest(window)
        own = milliseconds(drag(window), lambda: (window.refresh(), draw(window.view)))
        whole = milliseconds(drag(window), lambda: (window.refresh(), QApplication.processEvents()))
        print(f"  {name:18} {np.median(own):5.1f} ms, {np.percentile(own, 99):5.1f} ms   ({np.median(whole):.1f} ms)")
    window.shut_down()
    window.hide()


def frame():
    print("A whole frame of a 1280 × 800 window, beside an empty view's just before it (goal: 3 ×)")
    empty, window = GLViewWidget(), opened()
    for each in (empty, window):
        each.resize(1280, 800)
    for name, display in TABS.items():
        empty.show()
        rest(window)
        bare = np.median(milliseconds(range(POSITIONS), lambda: (empty.update(), QApplication.processEvents())))
        empty.hide()
        window.session.show(**display)
        rest(window)
        ours = np.median(milliseconds(drag(window), lambda: (window.refresh(), QApplication.processEvents())))
        print(f"  {name:18} {ours:5.1f} ms, {ours / bare:.1f} × {bare:.1f} ms")
    window.shut_down()
    window.hide()


def start():
    def run(program):
        return np.median(milliseconds(range(7), lambda: subprocess.run([sys.executable, "-c", program], check=True)))

    bare, ours = run(BARE_START), run(OUR_START)
    print(f"Start to first frame: {ours:.0f} ms, {ours / bare:.2f} × a bare window's {bare:.0f} ms (goal: 2 ×)")


def resident_megabytes():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def memory():
    window = opened(cloud=False)
    print(f"Memory with the default scene: {resident_megabytes():.0f} MB (goal: 400 MB, and no growth)")
    names = preset_names()
    for turn in ("warming up", "5,000 frames and 100 robots more"):
        for index in range(2 * UNDO_STEPS if turn == "warming up" else 100):  # the undo history fills up first
            window.context.open_robot(replace(load_preset(names[index % len(names)])))
            window.refresh()
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # as a running event loop does
        window.context.open_robot(load_preset("fanuc-arc-mate"))
        milliseconds(
            drag(window, 300 if turn == "warming up" else 5000),
            lambda: (window.refresh(), QApplication.processEvents()),
        )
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
