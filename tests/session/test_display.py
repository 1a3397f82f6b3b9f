"""Scenes save settings under the names of dataclass fields, and leave out those at their defaults.

So the names, defaults and ids here are a file format. Add to them, with a new version of the format; never change one.
"""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import robokin_gui as rk
from robokin_gui.formats.native.camera import Camera
from robokin_gui.formats.native.document import Node
from robokin_gui.formats.native.records import read_record, record_entry
from robokin_gui.session.display import LAYERS, TABS, Display
from robokin_gui.session.panels import ALL_PANELS

SAVED_DEFAULTS = {
    "workspace": {
        "map": "reachable",
        "limits": True,
        "selected_only": False,
        "view": "auto",
        "plane": "auto",
        "position": None,
        "cut_away": True,
        "points": 16000,
    },
    "method": {
        "method": "forward",
        "row": 1,
        "motions": 4.0,
        "step": 0,
        "grid_step": 8.4,
        "bracket": 0,
        "halving": 1,
        "published": False,
        "start": [],
        "damping": 0.5,
        "iterate": None,
        "symbols": True,
        "part": "table",
        "screw_frame": "space",
        "own_theta4": None,
        "curve": 0,
    },
    "jacobian": {
        "page": "matrix",
        "frame": "base",
        "symbols": True,
        "column": 0,
        "velocity": None,
        "force": None,
        "ellipsoids": "velocity",
        "map_joints": None,
        "locked_joint": 0,
    },
    "motion": {
        "page": "waypoints",
        "straight": False,
        "loop": False,
        "speed": 1.0,
        "zoom": False,
        "weighted": False,
        "obstacle": None,
    },
    "climb": {
        "pipes_in_every_tab": False,
        "camera_follows": False,
        "turn_into_plane": True,
        "picked": None,
        "scale": 1.0,
    },
}
SAVED_CHOICES = [
    ("workspace", "map", ["reachable", "dextrous", "dexterity", "branches", "manipulability"]),
    ("workspace", "view", ["auto", "cloud", "slice", "envelope"]),
    ("workspace", "plane", ["auto", "axis", "x", "y", "z"]),
    ("method", "method", ["forward", "algebraic", "geometric", "bisection", "numerical", "screws"]),
    ("jacobian", "page", ["matrix", "determinant", "velocity", "force", "map"]),
    ("jacobian", "ellipsoids", ["velocity", "force", "both"]),
    ("motion", "page", ["waypoints", "obstacles"]),
]


def read_settings(tab, entry):
    return read_record(Node(entry, "test.scene.json"), type(getattr(Display(), tab)))


def test_the_saved_keys_and_their_defaults():
    saved = {tab: record_entry(getattr(Display(), tab)) for tab in TABS if hasattr(Display(), tab)}
    assert json.loads(json.dumps(saved)) == SAVED_DEFAULTS
    assert set(record_entry(Camera())) == {"centre", "distance", "azimuth", "elevation", "orthographic"}


def test_the_saved_ids_of_tabs_and_layers():
    assert set(TABS) >= {"workspace", "method", "motion", "climb", "robot"}
    assert set(LAYERS) >= {"branches", "outside-limits", "workspace", "frames", "limits", "trail", "ellipsoid"}
    assert set(LAYERS) >= {"side-by-side", "schematic"}
    assert {"joints", "target", "tool", "branches", "tabs"} <= ALL_PANELS


@pytest.mark.parametrize(("tab", "key", "choices"), SAVED_CHOICES)
def test_each_saved_choice_is_read_and_no_other(tab, key, choices):
    assert [getattr(read_settings(tab, {key: choice}), key) for choice in choices] == choices
    with pytest.raises(rk.RobokinError, match=rf"{key}.* one of .*{choices[1]}.*'nonsense'"):
        read_settings(tab, {key: "nonsense"})


def test_the_docs_list_every_key_with_its_default():
    docs = "".join(page.read_text(encoding="utf-8") for page in (Path(__file__).parents[2] / "docs").glob("*.md"))
    rows = [f"| `{key}` | `{json.dumps(value)}` |" for tab in SAVED_DEFAULTS.values() for key, value in tab.items()]
    assert [row for row in rows if row not in docs] == []


def test_an_unknown_tab_or_layer_is_an_error():
    with pytest.raises(rk.RobokinError, match="no tab 'methods'; the tabs are workspace, method"):
        replace(Display(), tab="methods")
    with pytest.raises(rk.RobokinError, match="no layer 'frame'; the layers are branches"):
        Display(layers=frozenset({"frame"}))
    with pytest.raises(rk.RobokinError, match="no layer 'frame'"):
        Display().shows("frame")
