import io
from itertools import permutations

import openpyxl
import pytest

from robokin_gui import Robot
from tests.formats.tables.spellings import CLEAN, SPELLINGS, assert_same_arm


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_arm(load, name):
    assert_same_arm(load(SPELLINGS[name]))


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " | ", "   ", " "])
def test_columns_may_come_in_any_order(load, delimiter):
    rows = [line.split(",") for line in CLEAN.splitlines()]
    for order in permutations(range(4)):
        assert_same_arm(load("\n".join(delimiter.join(row[i] for i in order) for row in rows)))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp949", "cp932", "gbk", "cp1253"]
)
def test_encodings(load, encoding):
    robot = load(SPELLINGS["semicolons"].encode(encoding))
    assert_same_arm(robot)
    assert any(encoding in note for note in robot.notes) == (not encoding.startswith("utf"))


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Größe für Ärmel", "cp1252"),
        ("Bras à côté", "cp1252"),
        ("용접 로봇", "cp949"),
        ("ロボット", "cp932"),
        ("小型机械臂", "gbk"),
    ],
)
def test_a_title_in_a_code_page_keeps_its_letters(load, title, encoding):
    robot = load(f"{title}\n{CLEAN.replace('[deg]', '[°]')}".encode(encoding))
    assert_same_arm(robot)
    assert robot.name == title


def test_greek_letters_that_a_western_code_page_lost(load):
    robot = load(SPELLINGS["semicolons"].replace("α", "a").encode("cp1252", "replace"))
    assert_same_arm(robot)
    assert {"Column “? (°)” was read as θ.", "Column “a (°)” was read as α."} <= set(robot.notes)


def test_utf8_that_was_opened_as_cp1252(load):
    assert_same_arm(load(SPELLINGS["semicolons"].encode().decode("cp1252")))


def workbook(rows, title="DH", formats=()):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet(title)
    for row in rows:
        sheet.append(row)
    for cell, number_format in formats:
        sheet[cell].number_format = number_format
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def test_a_workbook_with_a_margin_formulas_and_a_unit_in_the_number_format(load):
    rows = [["Arm"], [], [None, "a [m]", "α", "d [m]", "θ"], [None, 0.05, "=PI()/2", 330, 0], []]
    rows += [[None, "0,4255", 0, 0, "q2+90°"], [None, 0, "-π/2", -0.08, None]]
    assert_same_arm(load(workbook(rows, formats=[("D4", '0.0" mm"')]), "arm.xlsx"))


def test_a_worksheets_title_can_name_the_convention(load):
    assert load(workbook([line.split(",") for line in CLEAN.splitlines()], "Modified DH")).dh.modified


def test_a_workbook_with_whole_rows_in_one_cell(load):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for line in CLEAN.splitlines():
        book.active.append([line])
    book.save(data)
    assert_same_arm(load(data.getvalue()))


@pytest.mark.parametrize("cell", ["1,250.5", "1.250,5", "1 250,5", "1\u202f250.5", "1'250.5", "1250,50", "1.2505e3"])
def test_thousands_separators(load, cell):
    assert_same_arm(load(f"a [mm]\talpha\td\ttheta\n{cell}\t0\t0\t0"), Robot.from_dh([1.2505], [0], [0]))
