"""The modules that docs/architecture.md tells a developer to write, run as they are printed."""

import re
import sys
import textwrap
from functools import partial
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.errors import FileError
from robokin_gui.formulas.inverse.derivation import DERIVATIONS
from robokin_gui.kinematics.method.closed_form import work_closed_form
from robokin_gui.kinematics.method.table import METHODS, Method

PAGE = (Path(__file__).parents[1] / "docs" / "architecture.md").read_text(encoding="utf-8")
MODULE = re.compile(r"`([\w/]+)\.py`[^/]*?```python\n(   (?:from|import) .*?)```", re.DOTALL)
SOURCES = dict(MODULE.findall(PAGE))


@pytest.fixture
def recipes(monkeypatch):
    modules = {}
    for path, source in SOURCES.items():
        modules[path] = module = ModuleType("robokin_gui." + path.replace("/", "."))
        monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(textwrap.dedent(source), vars(module))
    return modules


def test_every_recipe_has_its_imports(recipes):
    assert len(recipes) == PAGE.count("1. Write") + 2  # a method and a map have two modules each


def test_the_method_solves_a_polar_arm(recipes, monkeypatch):
    monkeypatch.setitem(DERIVATIONS, "polar", recipes["formulas/inverse/polar"].derive)
    method = Method(partial(work_closed_form, "polar"), recipes["kinematics/method/polar"].recognise)
    monkeypatch.setitem(METHODS, "polar", method)
    arm = rk.Robot.from_dh(a=[0, 0], d=[0, 0], alpha=[np.pi / 2, 0], joints="RP")  # its tool is at q2 (s1, −c1, 0)
    branches = arm.ik([0.4, 0, 0], near=[1, 0.3], method="polar").branches
    assert np.array([branch.q for branch in branches]) == pytest.approx(
        np.array([(np.pi / 2, 0.4), (-np.pi / 2, -0.4)])
    )


def test_the_file_format_names_the_arm_and_the_bad_word(recipes, tmp_path):
    load = recipes["formats/link_lengths"].load_link_lengths
    path = tmp_path / "crane.links"
    path.write_text("0.4 0.3")
    assert load(path).name == "crane"
    assert load(path).fk([0, 0])[:3, 3] == pytest.approx([0.7, 0, 0])
    path.write_text("0.4 x")
    with pytest.raises(FileError, match="“x” is not a number"):
        load(path)
