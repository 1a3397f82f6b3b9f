"""The docs' examples run, their links and pictures exist, and their lists are those of the program."""

import doctest
import re
from pathlib import Path

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.native.shipped import shipped_document, shipped_files
from robokin_gui.session.display import LAYER_SWITCHES
from scripts.pictures.animation import ANIMATION
from scripts.pictures.stills import STILLS

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PICTURE_SUFFIXES = {".png", ".gif", ".jpg", ".svg"}


def text_of(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def links_of(page):
    """The file and the anchor of each link and picture."""
    links = re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in links]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_the_python_examples(monkeypatch):
    monkeypatch.chdir(ROOT)
    results = [doctest.testfile(str(page), module_relative=False, encoding="utf-8") for page in PAGES]
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0


def test_the_example_robot_file(tmp_path):
    (example,) = re.findall(r"```json\n(.*?)```", text_of("files"), re.DOTALL)
    (tmp_path / "arm.robot.json").write_text(example)
    assert rk.load_robot(tmp_path / "arm.robot.json").fk([0, np.pi / 2])[:2, 3] == pytest.approx((0.4, 0.3))


def test_the_example_table_is_the_arm_of_the_tour(tmp_path):
    (example,) = re.findall(r"```text\n(.*?)```", text_of("tables"), re.DOTALL)
    (tmp_path / "arm.txt").write_text(example)
    assert rk.load_robot(tmp_path / "arm.txt").fk([0, np.pi / 2, -np.pi / 2])[:3, 3] == pytest.approx((0.25, 0, 0.65))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for path, anchor in links_of(page):
        assert path.exists()
        assert not anchor or anchor in anchors_of(path)


def test_every_page_is_linked_from_the_readme():
    readme, *others = PAGES
    assert set(others) <= {path for path, _ in links_of(readme)}


def test_the_pictures_are_those_that_are_shown_and_that_the_script_makes():
    pictures = {path for path in (ROOT / "assets").iterdir() if path.suffix in PICTURE_SUFFIXES}
    assert pictures == {path for page in PAGES for path, _ in links_of(page) if path.suffix in PICTURE_SUFFIXES}
    assert {path.stem for path in pictures} == {ANIMATION, *STILLS}


def test_the_table_of_lessons():
    titles = [shipped_document("lessons", name)["title"].text() for name in shipped_files("lessons")]
    assert re.findall(r"^\| \d+ \| (.*?) \|", text_of("teaching"), re.MULTILINE) == titles


@pytest.mark.parametrize("layer", LAYER_SWITCHES)
def test_each_layer_is_documented_with_its_key(layer):
    switch = LAYER_SWITCHES[layer]
    assert f"**{switch.text}** ({switch.shortcut})" in text_of("window") + text_of("workspaces")
    assert f"`{layer}`" in text_of("files")
