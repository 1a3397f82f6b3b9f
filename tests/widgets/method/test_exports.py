import runpy
import threading

import pytest

from robokin_gui.formats.export import derivation


def test_the_formulas_are_exported_in_the_background(open_window, tmp_path, monkeypatch):
    threads = []
    write_text = derivation.write_text
    monkeypatch.setattr(
        derivation, "write_text", lambda *file: (threads.append(threading.get_ident()), write_text(*file))
    )
    window = open_window("planar-2r")
    for ending in ("py", "html"):
        window.context.ask_save_path = lambda title, name, filters: tmp_path / name
        window.trigger(f"export-{ending}")
        window.wait_for_jobs()
    assert window.message == "Saved Planar 2R.html."
    assert runpy.run_path(tmp_path / "kinematics.py")["fk"]([0, 0])[0][3] == pytest.approx(0.7)
    assert len(threads) == 2
    assert threading.get_ident() not in threads


def test_a_file_that_cannot_be_written_is_reported(open_window, tmp_path):
    window = open_window("planar-2r")
    window.context.ask_save_path = lambda title, name, filters: tmp_path / "missing" / name
    window.trigger("export-c")
    window.wait_for_jobs()
    assert "cannot be written" in window.alert()
