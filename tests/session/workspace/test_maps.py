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


@pytest.mark.parametrize(
    ("name", "settings", "view"),
    [
        ("puma-560", {}, "envelope"),
        ("puma-560", {"points": 50_000}, "cloud"),
        ("puma-560", {"points": 50_000, "view": "envelope"}, "envelope"),
        ("puma-560", {"map": "dextrous", "view": "envelope"}, "slice"),
        ("planar-2r", {"view": "envelope"}, "slice"),
    ],
)
def test_the_view_suits_the_arm_and_the_map(name, settings, view):
    assert request_for(name, **settings).view == view


@pytest.mark.parametrize(
    ("key", "value", "others"), [("reachable", 1, 0), ("branches", 2, 8), ("manipulability", 0.01, 0.05)]
)
def test_a_value_keeps_its_colour_when_the_limits_are_set_aside(key, value, others):
    def colour(limits, values):
        request = request_for("puma-560", map=key, limits=limits)
        bands = request.kind.bands(request.conditions, np.array(values, float))
        return next(band for band in bands if band.contains(value))

    assert colour(True, [value]) == colour(False, [value, others])


def test_the_manipulability_scale_of_a_2r_ends_at_l1_l2():
    request = request_for("planar-2r", map="manipulability")
    assert request.kind.bands(request.conditions, np.array([0.05]))[0].text == "0 to 0.12 m²"
