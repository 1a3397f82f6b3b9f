import pytest

from robokin_gui.session.method.settings import MethodSettings


@pytest.fixture
def open_tab(open_window):
    def open_tab(robot, **settings):
        window = open_window(robot, tab="method", method=MethodSettings(**settings))
        window.wait_for_jobs()
        return window, window.tab("method")

    return open_tab
