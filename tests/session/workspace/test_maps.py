import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.session import commands
from robokin_gui.session.display import Display
from robokin_gui.session.session import Session
from robokin_gui.session.units import Units
from robokin_gui.session.workspace.maps import MAPS
from robokin_gui.session.workspace.request import Request
from robokin_gui.session.workspace.settings import WorkspaceSettings
from robokin_gui.session.workspace.workspace_map import WorkspaceMap


def request_for(name, **settings):
    state = commands.start(rk.load_robot(name))
    return Request.of(Session(state, Display(workspace=WorkspaceSettings(**settings))).snapshot)


@pytest.mark.parametrize("key", MAPS)
def test_each_value_of_every_map_has_one_band_and_a_readout(key):
    request = request_for("scara", map=key, limits=False, view="slice")
    shown = WorkspaceMap(request, next(step for step in request.work() if not isinstance(step, float)))
    values = shown.data.values
    assert np.isfinite(values).any()
    assert np.array_equal(sum(band.contains(values) for band in shown.bands), np.isfinite(values))
    for point, value in zip(*shown.drawn, strict=True):
        meaning, place = shown.readout(point, value, Units()).split("\n")
        assert meaning
        assert place.endswith(" mm")


def test_only_maps_of_one_quantity_share_their_values():
    requests = {key: request_for("planar-3r", map=key) for key in MAPS}
    sharing = {(a, b) for a in MAPS for b in MAPS if a < b and requests[a].has_values_of(requests[b])}
    assert sharing == {("dexterity", "dextrous")}
    assert not requests["dexterity"].matches(requests["dextrous"])


def test_the_explanation_names_the_locked_joint():
    request = request_for("franka-panda", map="branches")
    assert "J7 is locked where it is." in request.explanation(rk.load_robot("franka-panda"))
