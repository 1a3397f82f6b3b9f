"""The command, in a process of its own."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

import robokin_gui
from robokin_gui import app

ROOT = Path(__file__).parent.parent
UNDECIDED_TABLE = "a (mm),d (mm),alpha (deg)\n300,0,0\nL2,0,0\n"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can be without a display")


@pytest.fixture
def robokin(tmp_path):
    def run(*arguments, **changes):
        environment = os.environ | {"ROBOKIN_HOME": str(tmp_path)} | changes
        command = [sys.executable, ROOT / "main.py", *arguments]
        return subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True, text=True, timeout=200)

    return run


def test_the_version_and_the_presets_are_listed(robokin):
    assert robokin("--version").stdout == f"robokin {robokin_gui.__version__}\n"
    names = robokin("--list").stdout.split()
    assert names[:5] == ["planar-2r", "planar-3r", "elbow-3r", "pipe-climber", "fanuc-arc-mate"]


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="needs Xvfb")
def test_a_screenshot_needs_no_display(robokin, tmp_path):
    done = robokin("planar-2r", "--screenshot", "out.png", DISPLAY="", WAYLAND_DISPLAY="")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    with Image.open(tmp_path / "out.png") as image:
        assert image.size == (1280, 720)
        view = np.array(image.convert("RGB"))[80:500, 300:920]
    assert (view.min(axis=-1) > 140).sum() > 10000  # the arm's pale blue links, which are broad


@pytest.mark.parametrize(
    ("arguments", "changes", "cause"),
    [
        (["planar-9r"], {}, "no preset 'planar-9r'"),
        (["missing.urdf"], {}, "no such file"),
        (["damaged.scene.json"], {}, "line 1, column 2"),
        (["named.csv", "--screenshot", "out.png"], {}, "named.csv, row 3"),
        pytest.param(["named.csv"], {"DISPLAY": "", "WAYLAND_DISPLAY": ""}, "named.csv, row 3", marks=linux_only),
        pytest.param([], {"PYOPENGL_PLATFORM": "osmesa"}, "PyOpenGL cannot reach", marks=linux_only),
        (["--bogus"], {}, "--bogus"),
        (["--screenshot", "missing/out.png"], {}, "cannot be written"),
        pytest.param([], {"DISPLAY": "", "WAYLAND_DISPLAY": ""}, "--screenshot", marks=linux_only),
        pytest.param([], {"QT_XCB_GL_INTEGRATION": "none"}, "no usable OpenGL", marks=linux_only),
        pytest.param([], {"MESA_GL_VERSION_OVERRIDE": "2.1"}, "no usable OpenGL", marks=linux_only),
        ([], {"QT_QPA_PLATFORM": "no-such-platform"}, "cannot open a window"),
    ],
)
def test_a_bad_start_gives_one_line_and_a_failing_status(robokin, tmp_path, arguments, changes, cause):
    (tmp_path / "damaged.scene.json").write_text("{")
    (tmp_path / "named.csv").write_text(UNDECIDED_TABLE)
    done = robokin(*arguments, **changes)
    assert done.returncode in (1, 2)
    assert cause in done.stderr
    assert len(done.stderr.splitlines()) == 1


def test_a_table_that_cannot_be_decided_is_asked_about_in_the_window(open_window, tmp_path):
    def give_the_length():
        preview = QApplication.activeModalWidget()
        driver.type_into(preview.values["L2"], "200")
        preview.accept()

    (tmp_path / "named.csv").write_text(UNDECIDED_TABLE)
    start = app._read(str(tmp_path / "named.csv"), may_ask=True)
    driver = open_window(start.robot)
    QTimer.singleShot(0, give_the_length)
    start.finish(driver.window)
    assert driver.state.robot.fk([0, 0])[0, 3] == pytest.approx(0.5)
    assert driver.window.documents.unsaved  # the length is in no file


@pytest.mark.parametrize("action", ["save-robot", "save-as"])
def test_the_file_in_the_command_is_the_one_that_is_saved(open_window, tmp_path, action):
    path = tmp_path / "mine.json"
    author = open_window("planar-2r")
    author.context.ask_save_path = lambda *_: path
    author.trigger(action)
    start = app._read(str(path), may_ask=True)
    driver = open_window(start.robot)
    start.finish(driver.window)
    assert (driver.window.documents.path, driver.session.undo_label) == (path, None)


@pytest.mark.parametrize("source", [None, app.DEFAULT_PRESET, "scara", "arm.csv", "named.csv"])
def test_only_a_start_without_an_arm_opens_the_first_screen(tmp_path, monkeypatch, source):
    monkeypatch.chdir(tmp_path)
    Path("arm.csv").write_text(UNDECIDED_TABLE.replace("L2", "200"))
    Path("named.csv").write_text(UNDECIDED_TABLE)
    assert app._read(source, may_ask=True).is_first_screen == (source is None)


def test_an_export_needs_neither_a_display_nor_qt(tmp_path):
    program = (
        "import sys; sys.modules.update(dict.fromkeys(['PySide6', 'OpenGL', 'pyqtgraph'])); "
        "from robokin_gui.app import main; "
        "sys.exit(max(main(['scara', '--export', 'arm' + ending]) for ending in ('.HTML', '.tex', '.py', '.c')))"
    )
    environment = os.environ | {"DISPLAY": "", "WAYLAND_DISPLAY": "", "PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, "-c", program], env=environment, cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["arm.HTML", "arm.c", "arm.py", "arm.tex"]


def test_what_the_loader_assumed_is_told_to_the_user_and_not_handed_out(tmp_path, capsys):
    (tmp_path / "arm.csv").write_text("a (mm),d (mm),alpha (deg)\n300,50,90\n200,0,0\n")
    assert app.main([str(tmp_path / "arm.csv"), "--export", str(tmp_path / "out.html")]) == 0
    assert "standard DH was assumed" in capsys.readouterr().err
    assert "assumed" not in (tmp_path / "out.html").read_text(encoding="utf-8")


def test_a_scene_gives_the_export_its_posture_and_target(tmp_path):
    scene = json.loads((ROOT / "robokin_gui/data/lessons/04-two-elbows.scene.json").read_text(encoding="utf-8"))
    scene["steps"] = [{"joints": [90, -90]}]
    (tmp_path / "mine.scene.json").write_text(json.dumps(scene))
    assert app.main([str(tmp_path / "mine.scene.json"), "--export", str(tmp_path / "out.html")]) == 0
    assert "the position (0.3000 m, 0.4000 m, 0.0000 m)" in (tmp_path / "out.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["scara", "--export", "out.pdf"], "must end in .html, .tex, .py or .c"),
        (["scara", "--export", "missing/out.py"], "cannot be written"),
        (["scara", "--export", "out.py", "--screenshot", "out.png"], "not allowed with"),
        (["planar-9r", "--export", "table.py"], "no preset"),
        (["table.py", "--export", "./table.py"], "the arm is read from"),
    ],
)
def test_a_bad_export_gives_one_line_and_changes_no_file(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    table = "a = [0.4, 0.3]\nd = [0, 0]\nalpha = [0, 0]\n"
    Path("table.py").write_text(table)
    assert app.main(arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("table.py", table)]


def test_the_window_starts_without_what_is_slow_to_import():
    program = "import sys, robokin_gui.app, robokin_gui.widgets.shell.launch; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True)
    slow = {"sympy", "ziamath", "trimesh", "robokin_gui.formats.tables.code", "robokin_gui.widgets.method.table"}
    assert slow.isdisjoint(loaded.stdout.split())
