from types import SimpleNamespace

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.kinematics.method import why_not
from robokin_gui.kinematics.method.table import METHODS, Method

PLANAR = rk.load_robot("planar-2r")  # links of 0.4 and 0.3 m


def test_a_new_row_runs_its_own_method(monkeypatch):
    elbow_down = np.array([[0, np.pi / 2]])
    monkeypatch.setitem(METHODS, "recall", Method(lambda model, target, near: SimpleNamespace(solutions=elbow_down)))
    (branch,) = PLANAR.ik([0.4, 0.3, 0], method="recall").branches
    assert branch.q == pytest.approx(elbow_down[0])
    assert why_not("recall", PLANAR) is None


def test_a_new_row_explains_its_own_failure(monkeypatch):
    nothing = SimpleNamespace(solutions=np.full((1, 2), np.nan), failure="It has forgotten.")
    monkeypatch.setitem(METHODS, "recall", Method(lambda model, target, near: nothing))
    assert PLANAR.ik([0.4, 0.3, 0], method="recall").reason.startswith("It has forgotten. The target is within reach")


def test_an_unknown_key_is_an_error():
    with pytest.raises(rk.RobokinError, match="there is no method 'recall'"):
        why_not("recall", PLANAR)
