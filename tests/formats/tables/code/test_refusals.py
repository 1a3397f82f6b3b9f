"""Code that cannot be read is refused with its line, within the limits, and without running any of it."""

import random

import pytest

from robokin_gui import RobokinError
from tests.formats.tables.code.programs import COLUMNS, LINKS, PROGRAMS, ROWS
from tests.formats.tables.mutations import loads_or_is_refused, mutated

HEADED = f"# a, alpha, d, theta\nDH = {ROWS}\n"
STANDARD_TRANSFORM = "T = [[c, -s*ca, s*sa, x*c], [s, c*ca, -c*sa, x*s], [0, sa, ca, z], [0, 0, 0, 1]]"
LAUGHS = "k0: &k0 [1, 2]\n" + "".join(f"k{i + 1}: &k{i + 1} [{f'*k{i}, ' * 9}]\n" for i in range(30))


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.py", f"x = 1\nDH = {ROWS}", "line 2: no header"),
        ("a.py", HEADED + "d, theta, a, alpha = DH[i]", "line 2: no header"),
        ("a.py", HEADED[:-3], "line 2: this is not valid Python"),
        ("a.py", HEADED.replace("0.33", "height()"), "line 2: “height() = ?”"),
        ("a.py", "d1 = float(input())\n" + HEADED.replace("0.33", "d1"), "line 3: “d1” needs a value"),
        ("a.py", "from sizes import d1\n" + HEADED.replace("0.33", "d1"), "needs a value for d1"),
        ("a.py", "H = 0.3\nif tall:\n    H = 0.4\n" + HEADED.replace("0.33", "H"), "needs a value for H"),
        ("a.py", HEADED + "if gripper:\n    DH.append([0, 0, 0.1, 0])", "line 4: the table is changed"),
        ("a.py", HEADED + "DH[k][0] = 2", "line 3: the table is changed"),
        ("a.txt", HEADED + "DH = np.append(DH, [[1, 0, 0, 0]], axis=0)", "line 3: the table is changed"),
        ("a.py", HEADED + "DH = calibrated(DH)", "line 3: the table is changed"),
        ("a.py", HEADED + "def grow(t):\n    t.append([1, 0, 0, 0])\ngrow(DH)", "line 5: the table is changed"),
        ("a.py", "H = 0\ndef f():\n  global H\n  H = 1\nf()\n" + HEADED.replace("0.33", "H"), "needs a value for H"),
        ("a.py", "def f(x):\n  return f(x) + f(x)\n" + HEADED.replace("0.33", "f(1)"), "line 4"),
        ("a.py", f"def f(H=1):\n  {HEADED.replace('DH', '  DH').replace('0.33', 'H')}f(2)\nf(3)", "a value for H"),
        ("a.m", "% theta d a alpha\nfor x = 0:10:90\n  DH = [x .3 0 90; 0 0 .4 0];\nend", "line 3"),
        ("a.m", LINKS + "return\nL(4) = Link([0 0 1 0]);", "line 5"),
        ("a.py", HEADED + "DH.reverse()", "line 3: the table is changed"),
        ("a.py", HEADED.replace("0, 0, pi/2", "0, pi/2"), "line 2: the row ends"),
        ("a.py", COLUMNS.replace("0.33, ", ""), "line 2: d has 2 values, but alpha has 3"),
        ("a.py", "# modified DH\n" + COLUMNS + STANDARD_TRANSFORM, "transform in line 6 means standard"),
        ("a.py", "a = [0, 0, 1, 0, 0]\nd = [1, 0, 0, 1, 0]\nalpha = [0, 90, 0, 90, -90]", "would coincide"),
        ("a.py", "L = [RevoluteDH(a=1), RevoluteMDH(a=1)]", "not all standard DH"),
        ("a.py", "L = [RevoluteDH(a=1),\n  wrist()]", "line 2: a link of the arm is missing"),
        ("a.py", "print('hello')", "no DH table"),
        ("a.m", LINKS.replace("L(3)", "L(4)"), "a link of the arm is missing"),
        ("a.m", LINKS.replace("0.4255", "0.4255 * *"), "line 2: this is not valid MATLAB"),
        ("a.m", "i = 1;\nwhile i < n\n  L(i) = Link([0 0 1 0]);\n  i = i + 1;\nend", "no DH table"),
        ("a.m", LINKS + "L(2).offset = 90°;", "line 4: the table is changed"),
        ("a.py", HEADED + "DH[1][k] = 90°", "line 3: the table is changed"),
        ("a.txt", "a, alpha, d, theta\n[1, 0, 0, 0],\n[2, 0, 0, 0],\n3, 0, 0, 0]", "line 4"),
        ("a.m", LINKS[:-5], "line 3: this “(” is never closed"),
        ("a.m", LINKS + "if x, L(2).offset = 1; end", "line 4"),
        ("a.m", LINKS.replace("]);", "], convention);"), "an option of this link"),
        ("a.yaml", "- a: 1\n  alpha: 0\n  d: 0\n  a: 2\n  alpha: 0\n  d: 0", "line 6"),
        ("a.yaml", "- {a: 1, alpha: 0, d: 0}\n- {a: 1, alhpa: 90, d: 0}", "line 2"),
        ("a.yaml", "j1: {a: 1, alpha: 0}\nj2: {a: 1, alpha: 0}\nj3: {min: 0}", "line 3: this entry has no DH"),
        ("a.yaml", "a: [1, 2\nb: 3", "not valid YAML"),
        ("a.json", '{"a": [1, 2],\n"d" [1, 2]}', "line 2: this is not valid JSON"),
        ("a.json", '[{"a": 1, "alpha": 0, "d": 0},\n{"a": 1, "alpha": 0,\n"d": NaN}]', "line 3"),
        pytest.param("a.yaml", LAUGHS, "at most 20,000 values", id="aliases of aliases"),
        pytest.param("a.yaml", f"a: &a 1\nb: [{'*a, ' * 201}]", "at most 200 aliases", id="aliases"),
        pytest.param("a.m", "L = Link([0 1 1 0]);\n" + "L = L + L;\n" * 40, "at most 32 joints", id="doubled links"),
        pytest.param("a.yaml", "a: &a [*a]", "no finished anchor", id="an alias of itself"),
        pytest.param("a.py", "x = 1\n" * 6000, "5,000 lines", id="lines"),
        pytest.param("a.json", "[" + "1," * 300_000 + "1]", "500,000 characters", id="characters"),
        pytest.param("a.py", "a = [1]\n" + "a = [a]\n" * 60, "limit of 50 levels", id="nesting by names"),
        pytest.param("a.m", "if x\n" * 60, "limit of 50 levels", id="blocks"),
        pytest.param("a.py", "a = [0] * 10**9\nb = 9**9**9**9\nc = np.zeros((10**6, 10**6))", "no DH", id="huge"),
        *(
            pytest.param(name, "[" * 5000 + "]" * 5000, "nest", id=f"brackets in {name}")
            for name in ("a.py", "a.m", "a.yaml", "a.json", "a.txt")
        ),
    ],
)
def test_what_cannot_be_read_is_refused(load, name, text, words):
    with pytest.raises(RobokinError) as caught:
        load(text, name)
    assert words in str(caught.value) and "\n" not in str(caught.value)


def test_an_array_that_doubles_in_each_line_meets_the_limit_on_work(load, monkeypatch):
    monkeypatch.setattr("robokin_gui.formats.tables.code.bounds.MAX_STEPS", 5000)
    with pytest.raises(RobokinError, match="more than 5,000 values"):
        load("a = [1]\n" + "a = np.array([a, a])\n" * 40, "a.py")


def test_nothing_is_executed(load, tmp_path):
    made = tmp_path / "made"
    robot = load(
        f"import os\nos.mkdir({str(made)!r})\nx = eval('os.mkdir(p)', dict(os=os, p={str(made)!r}))\n{COLUMNS}", "a.py"
    )
    assert len(robot.joint_names) == 3
    load(f"x: !!python/object/apply:os.mkdir [{str(made)!r}]\n{COLUMNS.replace(' =', ':')}", "a.yaml")
    assert not made.exists()


def test_any_mutation_of_a_program_loads_or_is_refused(load):
    rng = random.Random(0)
    outcomes = {
        loads_or_is_refused(lambda data, name=name: load(data, rng.choice([name, name, "a.txt"])), mutated(text, rng))
        for name, text in [(name, text.encode()) for name, text in PROGRAMS.items()] * 12
    }
    assert outcomes == {False, True}
