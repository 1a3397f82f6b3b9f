from types import SimpleNamespace

import pytest

from robokin_gui.session.pace import Pace


@pytest.mark.parametrize(("cost", "fresh_at", "stale_at"), [(0.001, 0.05, 0.1), (0.015, 0.25, 0.35), (0.25, 0.35, 0.5)])
def test_costly_work_is_repeated_more_rarely_but_at_least_twice_a_second(monkeypatch, cost, fresh_at, stale_at):
    clock = SimpleNamespace(monotonic=lambda: 0.0, thread_time=iter([0.0, cost]).__next__)
    monkeypatch.setattr("robokin_gui.session.pace.time", clock)
    pace = Pace()
    pace.begin()
    pace.end()
    clock.monotonic = lambda: fresh_at
    assert pace.is_fresh
    clock.monotonic = lambda: stale_at
    assert not pace.is_fresh
