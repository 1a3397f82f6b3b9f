import re
import shutil
import subprocess
from html.parser import HTMLParser

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.export.derivation.handout import outline as outline_module
from robokin_gui.formats.export.derivation.handout.blocks import Figure, Formula, Matrix, Table
from robokin_gui.formats.export.derivation.handout.html_file import html_file
from robokin_gui.formats.export.derivation.handout.outline import outline
from robokin_gui.formats.export.derivation.handout.tex_file import tex_file
from robokin_gui.formats.export.derivation.request import Request
from robokin_gui.formulas.expression import Name
from robokin_gui.formulas.time_limit import TooCostly
from tests.formats.export.derivation.arms import AWKWARD_TEXTS, at_home, awkwardly_named
from tests.formulas.arms import random_arm
from tests.formulas.inverse import arms as solvable

TAGS = {"html", "head", "meta", "title", "style", "body", "h1", "h2", "h3", "p", "div", "span", "i", "sub", "sup"}


class Page(HTMLParser):
    def __init__(self, request):
        super().__init__()
        self.tags = set()
        self.text = ""
        self.feed(html_file(request).encode().decode())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def number(text):
    return float(text.split()[0].replace("−", "-").removesuffix("°"))


def matrices(blocks, symbol):
    found = (block for block in blocks if isinstance(block, Matrix) and block.symbol == Name(symbol))
    return [np.array([list(map(number, row)) for row in block.numbers]) for block in found]


def test_the_pumas_numbers_are_the_textbooks():
    puma = rk.load_robot("puma-560")
    q = np.array([0, np.pi / 4, np.pi, 0, np.pi / 4, 0])
    blocks = outline(Request(puma, q, puma.fk(q)))
    (determinant,) = (block for block in blocks if isinstance(block, Formula) and block.sides[0] == Name("det"))
    assert determinant.value == "−0.07862 m³"
    assert matrices(blocks, "T")[0] == pytest.approx(puma.fk(q), abs=6e-5)
    assert matrices(blocks, "J")[0] == pytest.approx(puma.jacobian(q), abs=6e-5)
    assert matrices(blocks, "M")[0] == pytest.approx(puma.fk(0 * q), abs=6e-5)


def test_the_elbow_arms_four_paths_end_in_its_four_branches():
    elbow = rk.load_robot("elbow-3r")
    blocks = outline(Request(elbow, elbow.home, np.array([0.3, 0.2, 0.25])))
    (paths,) = (block for block in blocks if isinstance(block, Table) and block.head[0] == "Path")
    assert sorted(tuple(map(number, row[1:4])) for row in paths.rows) == [
        (-146.31, -173.14, -103.86),
        (-146.31, 103.67, 103.86),
        (33.69, -6.86, 103.86),
        (33.69, 76.33, -103.86),
    ]


def figure_of(robot):
    (figure,) = (block for block in outline(at_home(robot)) if isinstance(block, Figure))
    return figure


@pytest.mark.parametrize(
    ("preset", "lengths"), [("puma-560", "a₂ a₃ d₁ d₃ d₄"), ("franka-panda", "a₃ a₄ a₆ d₁ d₃ d₅ d₇")]
)
def test_the_figure_names_each_frame_and_the_lengths_of_the_published_table(preset, lengths):
    robot = rk.load_robot(preset)
    names = sorted(name for caption in figure_of(robot).captions for name in caption.text.split(", "))
    axes = [letter + digit for letter in "xz" for digit in "₀₁₂₃₄₅₆₇"[: len(robot.home) + 1]]
    assert [name for name in names if name != "tool"] == lengths.split() + axes


def test_the_figure_is_to_scale_and_upright():
    """A SCARA's column and quill are both vertical, so they are foreshortened alike."""
    scara = rk.load_robot("scara")
    column, _, _, quill = (stroke.end - stroke.start for stroke in figure_of(scara).strokes[:4])
    assert column[0] == pytest.approx(0)
    assert column[1] > 0
    assert quill == pytest.approx(-column * scara.home[2] / 0.387)


def test_a_target_out_of_reach_ends_the_paths():
    elbow = rk.load_robot("elbow-3r")
    text = Page(Request(elbow, elbow.home, np.array([3.0, 0, 0]))).text
    assert "The example's path ends here." in text
    assert not re.search(r"\bnan\b", text)


def test_without_a_closed_form_it_says_why_and_gives_the_bisection_and_the_mapping():
    text = " ".join(Page(at_home(rk.load_robot("fanuc-arc-mate"))).text.split())
    assert "The algebraic method does not apply here" in text
    assert "the root θ₄ = −30.71°" in text
    assert "θ3 = −q2 − q3" in text


def test_a_part_that_is_given_up_leaves_the_rest(monkeypatch):
    def give_up(robot):
        raise TooCostly(10)

    monkeypatch.setattr(outline_module, "derive_determinant", give_up)
    text = Page(at_home(rk.load_robot("planar-3r"))).text
    assert "given up after 10 s" in text
    assert "The branches" in text


def test_the_html_fetches_and_runs_nothing_and_a_users_text_stays_text():
    page = Page(at_home(awkwardly_named()))
    assert page.tags <= TAGS | {"table", "tr", "th", "td", "svg", "g", "line", "text"}
    assert "url(" not in page.text
    assert all(text in page.text for text in (*AWKWARD_TEXTS[:3], "로봇 팔"))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize(
    "make_robot",
    [awkwardly_named, lambda: solvable.random_arm("UR", np.random.default_rng(1)), lambda: random_arm(9, 9)],
    ids=["names", "offsets", "nine joints"],
)
def test_the_latex_compiles_with_nothing_overfull_or_missing(tmp_path, make_robot):
    (tmp_path / "arm.tex").write_text(tex_file(at_home(make_robot())), encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "-draftmode", "arm.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=200, check=False)
    log = (tmp_path / "arm.log").read_text(errors="replace")
    assert done.returncode == 0, log[-2000:]
    assert re.findall(r"Overfull.*|Missing character.*", log) == []
