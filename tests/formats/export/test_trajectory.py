import csv
from dataclasses import replace

import numpy as np
import pytest

from robokin_gui import Robot
from robokin_gui.formats.export.columns import ColumnUnit
from robokin_gui.formats.export.trajectory import write_trajectory
from robokin_gui.kinematics.motion.plan import as_timeline, plan


def test_rows_hold_time_joints_tool_and_trouble(tmp_path):
    arm = Robot.from_dh(a=[0.5, 0], d=[0, 0], alpha=[0, 0], joints="RP", limits=[[-1, 1], [0, 1]])
    arm = replace(arm, joint_names=("=SUM(A1)", "lift"))
    timeline = as_timeline(plan(arm, np.array([[0, 0], [0, 0.2], [np.pi / 2, 0.2]]), straight=False))
    timeline = timeline.with_names(["1 to 2", "2 to 3"])
    write_trajectory(tmp_path / "moves.csv", timeline, str, ColumnUnit("deg", 180 / np.pi), ColumnUnit("mm", 1000))
    header, *rows = csv.reader((tmp_path / "moves.csv").read_text(encoding="utf-8-sig").splitlines())
    assert header[:4] == ["time (s)", "'=SUM(A1) (deg)", "lift (mm)", "tool x (mm)"]
    numbers = np.array([row[:6] for row in rows], dtype=float)
    assert (np.diff(numbers[:, 0]) > 0).all()
    assert numbers[-1, 1:] == pytest.approx([90, 200, 0, 500, 200])
    assert [row[6] for row in (rows[0], rows[-1])] == ["1 to 2", "2 to 3"]
    assert [bool(row[7]) for row in rows] == (numbers[:, 1] > np.degrees(1)).tolist()
