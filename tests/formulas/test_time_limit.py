import threading
from contextlib import suppress

import pytest

from robokin_gui.errors import Cancelled
from robokin_gui.formulas.time_limit import TooCostly, within_time


def never_ends():
    while True:
        with suppress(Exception):  # as sympy does in places
            sum(range(100))


def test_work_that_takes_too_long_is_stopped_with_a_sentence():
    before = threading.active_count()
    with pytest.raises(TooCostly, match=r"given up after 0\.05 s"):
        within_time(never_ends, 0.05)
    assert threading.active_count() <= before
    assert within_time(lambda: 42) == 42


def test_work_that_nobody_wants_is_stopped():
    answers = iter([True, True, False])
    with pytest.raises(Cancelled):
        within_time(never_ends, is_wanted=lambda: next(answers))


def test_an_error_in_the_work_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        within_time(lambda: 1 / 0)
