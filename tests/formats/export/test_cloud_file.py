import numpy as np
import pytest
import trimesh

from robokin_gui.errors import FileError
from robokin_gui.formats.export.cloud_file import write_cloud

RANDOM = np.random.default_rng(0)
POINTS, VALUES = RANDOM.normal(size=(25_000, 3)), RANDOM.random(25_000)
COLOURS = RANDOM.integers(0, 256, (25_000, 3), dtype=np.uint8)


def writing(path, count=None):
    return write_cloud(path, POINTS[:count], VALUES[:count], "dexterity", COLOURS[:count])


def test_another_reader_finds_the_points_colours_and_values_in_a_ply(tmp_path):
    assert list(writing(tmp_path / "작업.PLY"))[-1] == 1
    cloud = trimesh.load(tmp_path / "작업.PLY")
    np.testing.assert_allclose(cloud.vertices, POINTS, rtol=1e-6)
    np.testing.assert_array_equal(cloud.colors[:, :3], COLOURS)
    np.testing.assert_allclose(cloud.metadata["_ply_raw"]["vertex"]["data"]["dexterity"], VALUES, rtol=1e-6)


def test_a_csv_names_its_columns_and_units(tmp_path):
    list(writing(tmp_path / "cloud.csv"))
    table = np.genfromtxt(tmp_path / "cloud.csv", delimiter=",", names=True)
    assert table.dtype.names == ("x_m", "y_m", "z_m", "dexterity")
    np.testing.assert_allclose(table.tolist(), np.column_stack([POINTS, VALUES]), rtol=1e-5)


def test_an_empty_cloud_is_a_header(tmp_path):
    list(writing(tmp_path / "cloud.csv", 0))
    assert (tmp_path / "cloud.csv").read_text() == "x_m,y_m,z_m,dexterity\n"


def test_abandoned_work_leaves_the_old_file(tmp_path):
    path = tmp_path / "cloud.csv"
    path.write_text("old")
    steps = writing(path)
    next(steps)
    steps.close()
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(("name", "cause"), [("cloud.txt", ".ply or .csv"), ("missing/cloud.ply", "cannot be written")])
def test_a_bad_destination_is_named(tmp_path, name, cause):
    with pytest.raises(FileError, match=cause):
        list(writing(tmp_path / name))
