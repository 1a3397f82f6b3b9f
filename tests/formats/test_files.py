import csv
import errno
import os
import subprocess
import sys

import pytest

from robokin_gui import RobokinError
from robokin_gui.formats.files import write_csv, write_text
from robokin_gui.formats.native.preferences import Preferences, load_preferences, save_preferences


@pytest.mark.parametrize(("call", "number"), [("fsync", errno.ENOSPC), ("replace", errno.EROFS)])
def test_a_failed_save_keeps_the_old_file_and_leaves_no_litter(tmp_path, monkeypatch, call, number):
    path = tmp_path / "kept.json"
    path.write_text("old")

    def fail(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(os, call, fail)
    with pytest.raises(RobokinError, match=os.strerror(number).lower()):
        write_text(path, "new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_dying_in_the_middle_of_a_save_keeps_the_old_file(tmp_path):
    path = tmp_path / "kept.json"
    path.write_text("old")
    program = (
        "import os, pathlib, sys\n"
        "from robokin_gui.formats.files import atomic_writer\n"
        "with atomic_writer(pathlib.Path(sys.argv[1])) as file:\n"
        "    file.write(b'half'); file.flush(); os._exit(9)"
    )
    assert subprocess.run([sys.executable, "-c", program, path], check=False).returncode == 9
    assert path.read_text() == "old"


def test_text_never_becomes_a_formula_and_numbers_stay_numbers(tmp_path):
    write_csv(tmp_path / "out.csv", [["=1+1", " @x", "-a", "+b", "어깨"], [-1.5, 2, -0.0, 1e-3, "ok"]])
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [["'=1+1", "' @x", "'-a", "'+b", "어깨"], ["-1.5", "2", "0", "0.001", "ok"]]


def test_preferences_come_back(tmp_path):
    preferences = Preferences("light", "cm", "rad", "zyz", "00ff", (1, 2, 3), (4, 5), ("장면.scene.json",))
    save_preferences(preferences, tmp_path / "p.json")
    assert load_preferences(tmp_path / "p.json") == preferences


@pytest.mark.parametrize(
    "data",
    [b"", b"\xff\x00\x01", b"[]", b'{"format": "robokin-preferences", "version": 1, "preferences": {"theme": 3}}'],
)
def test_damaged_preferences_give_the_defaults(tmp_path, data):
    (tmp_path / "p.json").write_bytes(data)
    assert load_preferences(tmp_path / "p.json") == Preferences()


def test_a_read_only_file_is_left_as_it_is(tmp_path):
    path = tmp_path / "kept.txt"
    path.write_text("old")
    path.chmod(0o444)
    with pytest.raises(RobokinError, match="read-only"):
        write_text(path, "new")
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("make", [os.mkdir, *([os.mkfifo] if hasattr(os, "mkfifo") else [])])
def test_only_a_regular_file_is_replaced(tmp_path, make):
    make(tmp_path / "other")
    with pytest.raises(RobokinError, match="not a regular file"):
        write_text(tmp_path / "other", "new")
    assert not (tmp_path / "other").is_file()
