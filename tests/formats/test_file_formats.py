import pytest

import robokin_gui as rk
from robokin_gui.formats.file_formats import FILE_FORMATS, format_of, read_file
from robokin_gui.formats.native.document import format_document
from robokin_gui.formats.native.robot_file import robot_entry
from tests.formats.urdf.samples import serial, urdf, write

ROBOT_FILE = format_document(robot_entry(rk.load_robot("planar-2r")))


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("arm.py", "dh = [[0.4, 0, 0, 0]]", "table"),
        ("arm.py", "print('<robot name=\"a\">', '\"robokin-robot\"')", "table"),
        ("arm.m", "L(1) = Link([0 0 0.4 0]);", "table"),
        ("arm.YAML", "a: [0.4]", "table"),
        ("arm.yml", "a: [0.4]", "table"),
        ("arm.json", '{"version": 2, "convention": "modified", "joints": [{"a": 0.4}]}', "table"),
        ("arm.dat", "0.4 0 0 0", "table"),
        ("arm.robot.json", "{", "native"),
        ("arm.scene.json", "[]", "native"),
        ("arm.txt", f"<!-- {'licence ' * 5000} -->\n<robot/>", "urdf"),
        ("arm.urdf", "robot", "urdf"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_goes_to_its_reader(tmp_path, name, content, expected):
    assert format_of(write(tmp_path / name, content)).id == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ROBOT_FILE[:60], "line .*the file is damaged"),
        (ROBOT_FILE[1:], "line .*the file is damaged"),
        (ROBOT_FILE.replace("robokin-robot", "robot"), "format: expected one of robokin-robot"),
        (ROBOT_FILE.replace('"format": "robokin-robot",', ""), '"format" is missing'),
    ],
    ids=["truncated", "headless", "wrong format", "no format"],
)
def test_a_damaged_robot_file_is_not_taken_for_a_table(tmp_path, content, message):
    with pytest.raises(rk.RobokinError, match=message):
        rk.load_robot(write(tmp_path / "arm.json", content))


def test_reading_leaves_the_choices_open(tmp_path):
    assert read_file(write(tmp_path / "a.json", ROBOT_FILE)).joint_names == ("J1", "J2")
    assert read_file(write(tmp_path / "a.urdf", urdf(*serial(2)))).tips == ["l1", "l2"]
    (sheet,) = read_file(write(tmp_path / "a.csv", "a,d,alpha\n300,0,0\n200,0,0\n"))
    assert len(sheet.rows) == 2


def test_each_format_has_its_own_id():
    assert len({file_format.id for file_format in FILE_FORMATS}) == len(FILE_FORMATS)
