import os
import sys

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["PYOPENGL_ERROR_CHECKING"] = "True"
if sys.platform == "linux":
    os.environ["QT_QPA_PLATFORM"] = "xcb"  # the offscreen platform has no OpenGL


@pytest.fixture(scope="session")
def qapp(qapp_args):
    from robokin_gui.widgets.shell.platform import start_application

    return start_application()


@pytest.fixture
def open_window(qtbot, tmp_path, monkeypatch):
    """Opens the real window on a preset or a robot, and returns a `Driver` for it."""
    from tests.widgets.driver import Driver

    monkeypatch.setenv("ROBOKIN_HOME", str(tmp_path / "home"))
    drivers = []

    def open_window(robot="fanuc-arc-mate", **display):
        drivers.append(Driver(robot, **display))
        return drivers[-1]

    yield open_window
    for driver in drivers:
        driver.close()
