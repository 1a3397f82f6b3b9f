import datetime
import io
import random
import zipfile

import pytest

from robokin_gui import RobokinError
from robokin_gui.formats.loading import load_robot
from robokin_gui.formats.native.document import format_document
from robokin_gui.formats.native.presets import load_preset
from robokin_gui.formats.native.robot_file import robot_entry
from tests.formats.tables.mutations import loads_or_is_refused, mutated
from tests.formats.tables.spellings import CLEAN, SPELLINGS
from tests.formats.tables.test_spellings import workbook

HEAD = "a [mm]\talpha\td [mm]\ttheta\n"


def refusal(load, content, **keywords):
    with pytest.raises(RobokinError) as caught:
        load(content, **keywords)
    message = str(caught.value)
    assert "arm.txt" in message and "\n" not in message
    return message


@pytest.mark.parametrize("last", [False, True])
@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("", "empty"),
        ("NaN", "finite"),
        ("-inf", "finite"),
        ("1e999", "too large"),
        ("1/0", "finite"),
        ("9^9^9^9", "finite"),
        ("L1", "needs a value for L1"),
        ("#REF!", "not a number"),
        ("1.2.3", "not a number"),
        ("12 34", "not a number"),
        ("1,250", "1250 or 1.25"),
        ("(425)", "negative"),
        ("2024-03-01", "date"),
        ("90°", "an angle"),
        ("3 furlongs", "furlongs"),
        ("#DIV/0!", "not a number"),
        ("#N/A", "not a number"),
        ("n/a", "not a number"),
        ("about 3", "not a number"),
        ("q2", "joint variable"),
        ("__import__('os').getcwd()", "not a number"),
        ("(" * 90 + "1" + ")" * 90, "nested"),
    ],
)
def test_a_bad_cell_is_refused_with_its_place(load, cell, cause, last):
    message = refusal(load, f"{HEAD}0\t90\t0\tq1\n\n{cell}\t0\t0\tq2\n" + "0\t0\t0\tq3" * (not last))
    assert "row 4, column 1" in message and cause in message


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (" \n", "empty"),
        (bytes(range(256)), "binary"),
        ("Dear reader, this is a letter.", "no DH table"),
        (HEAD, "no DH table"),
        ("0,90,0.3,0\n0.4,0,0,0", "row 1, column 1: no header"),
        ("w,x,y,z\n0,90,0.3,0", "row 1, column 1: no header"),
        ("a,d,theta,foo\n0,0.3,0,90", "row 1, column 4: no column is headed α"),
        ("a,alpha,d,theta,a\n0,0,0,0,1", "row 1, column 5: columns “a” and “a”"),
        ("? (°);d;a;? (°)\n0;0;1;90", "no column is headed α"),
        ("a [cubit],alpha,d,theta\n1,0,0,0", "row 1, column 1: the unit"),
        ("a,alpha/pi,d,theta\n1,0.5,0,0", "row 1, column 2: the unit"),
        ("a,alpha,d [deg],theta\n1,0,0,0", "row 1, column 3"),
        (CLEAN + "0.1,9", "row 5, column 3: the row ends"),
        (CLEAN + "0.", "row 5, column 2: the row ends"),
        (CLEAN + "x,y,z,w", "row 5, column 1"),
        (CLEAN + "0,4,0,0,0", "row 5, column 5: the row has more cells"),
        ("a alpha d theta mass\n1 0 0 0 2\n1 0 0 2", "row 3, column 5: the row ends"),
        (CLEAN + "<<<<<<< ours\n1,0,0,0\n=======\n2,0,0,0\n>>>>>>> theirs", "row 5: the file has a merge conflict"),
        (HEAD + "0\t90\t0\t0\n0\t1.5708\t0\t0", "row 3, column 2: “1.5708” looks like radians"),
        (HEAD + "0\t0\t0\tq1+pi/2+90", "row 2, column 4"),
        (HEAD + "0\t0\t0\tq1 = 30", "present value"),
        (HEAD + "0\t0\t0\tq1\n\nLa\tb\th\tq2", "row 4, column 1"),
        ("a (km),alpha,d,theta\n1,0,0,0", "the unit"),
        (HEAD + "0\t0\t0\tq1*q1", "multiplies"),
        (HEAD + "0\t0\t0\tq1+q2", "no row of its own"),
        (HEAD + "0\t0\tq1\tq1", "row 2, column 4"),
        (HEAD + "0\t0\td1\t0\n0\t0\t0\t0\n0\t0\td3\t0", "needs a value for d1"),
        (HEAD + "L1\t0\t0\t0\nL1 = 2*L2\nL2 = L1/2", "defined by itself"),
        (HEAD + "L1\t0\t0\t0\nL1 = 2\nL1 = 3", "different values"),
        ("Standard DH\na(i-1),alpha(i-1),d,theta\n1,0,0,0", "say which"),
        ("Lengths in mm or cm\na,alpha,d,theta\n1,0,0,0", "row 3, column 1"),
        ("i,a,alpha,d,theta\n1,1,0,0,0\n1,1,0,0,0", "row 3, column 1: joint 1 has two rows"),
        ("a,alpha,d,theta,type\n1,0,0,0,R\n1,0,0,0,ball", "row 3, column 5"),
        ("a,alpha,d,theta,type\n1,0,0,0,spherical", "row 2, column 5"),
        ("a,alpha,d,theta,type\n1,0,0,0,fixed", "no joint"),
        ("a,alpha,d,theta,sign\n1,0,0,0,1\n1,0,0,0,2", "row 3, column 5: “2” is not a joint's direction"),
        ("a,alpha,d,theta,sign\n1,0,0,-q1,-1", "reversed already"),
        ("d1 = 0.145 floor to shoulder\na,alpha,d,theta\n1,0,d1,0\n1,0,0,0", "“d1” needs"),
        ("a,alpha,d,theta,min,max\n1,0,0,0,90,-90", "row 2, column 6: the lower limit"),
        pytest.param(HEAD + "1\t0\t0\t0\n" * 33, "32 joints", id="33 joints"),
        pytest.param(HEAD + "1\t0\t0\t0\n" * 1_000_000, "at most 5,000 lines", id="a million joints"),
        pytest.param("a," * 1_000_000, "characters", id="a long line"),
        (b"\xd0\xcf\x11\xe0 an old workbook", "save it as .xlsx"),
    ],
)
def test_what_cannot_be_decided_is_refused(load, content, words):
    assert words in refusal(load, content)


def test_bad_workbooks(load):
    header = ["a", "alpha", "d", "theta"]
    assert "damaged" in refusal(load, workbook([header, [1, 0, 0, 0]])[:-200])
    assert "sheet DH, row 2, column 3" in refusal(load, workbook([header, [1, 0, datetime.date(2024, 5, 16), 0]]))
    assert "formula" in refusal(load, workbook([header, [1, 0, 0, "=Q2"]]))
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 21_000_000)
    assert "limit" in refusal(load, data.getvalue())


@pytest.mark.parametrize("keywords", [{"length_unit": "yard"}, {"angle_unit": "mm"}, {"modified": "yes"}])
def test_bad_keywords(load, keywords):
    with pytest.raises(RobokinError, match=next(iter(keywords))):
        load(CLEAN, **keywords)


def test_any_mutation_of_a_table_loads_or_is_refused(load):
    rng = random.Random(0)
    tables = [text.encode() for text in SPELLINGS.values()] * 25
    tables += [workbook([line.split(",") for line in CLEAN.splitlines()])] * 40
    assert {loads_or_is_refused(load, mutated(data, rng)) for data in tables} == {False, True}


def test_any_mutation_of_a_robot_file_loads_or_is_refused(tmp_path):
    def load(data):
        (tmp_path / "arm.robot.json").write_bytes(data)
        return load_robot(tmp_path / "arm.robot.json")

    rng = random.Random(0)
    files = [format_document(robot_entry(load_preset(name))).encode() for name in ("fanuc-arc-mate", "scara")]
    assert {loads_or_is_refused(load, mutated(data, rng)) for data in files * 500} == {False, True}
