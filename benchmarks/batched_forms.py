"""Whether each second form of forward kinematics and of damped least squares pays for itself.

Each job is timed as it is, and again with the general form put in the batched one's place. A ratio near 1 means that
the second form should go. Run `python benchmarks/batched_forms.py`; times are the best of several rounds on one core.
"""

import os
import time
from unittest.mock import patch

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import robokin_gui as rk
from robokin_gui.kinematics import forward
from robokin_gui.kinematics.least_squares import damped_step
from robokin_gui.kinematics.workspace import descent

ROUNDS = 5


def columns_by_frames(chain, q, axis_lines=None):
    """`forward.tool_columns` from `Chain.frames`."""
    columns = chain.frames(q.T)[:, :, :3].T  # (4, 3, m + 2, N)
    if axis_lines is not None:
        axis_lines[:] = columns[2:, :, 1:-1]
    return np.ascontiguousarray(columns[:, :, -1])


def point_by_columns(chain, q):
    """`forward._tool_point` from `forward.tool_columns`, in the chunks that suit that."""
    return forward.tool_poses(chain, q.T)[:, :3, 3].T


def steps_by_lapack(jacobian, error, damping):
    """`descent.damped_steps` from `least_squares.damped_step`."""
    return damped_step(np.ascontiguousarray(jacobian.transpose(2, 0, 1)), error.T, damping).T


def seconds(job):
    start = time.process_time()
    job()
    return time.process_time() - start


def compare(title, job, module, name, general_form):
    batched, general = [], []
    for _ in range(ROUNDS):
        batched.append(seconds(job))
        with patch.object(module, name, general_form):
            general.append(seconds(job))
    print(f"{title:<60}{1e3 * min(batched):9.1f}{1e3 * min(general):9.1f}{min(general) / min(batched):7.1f} ×")


def main():
    robot = rk.load_robot("fanuc-arc-mate")
    q = np.random.default_rng(0).uniform(-np.pi, np.pi, (100_000, 6))
    points = rk.workspace.reachable(robot, 4)

    def many_poses():
        robot.fk(q)

    def cloud():
        rk.workspace.reachable(robot, 1_000_000)

    def dexterity():
        rk.workspace.dexterity(robot, points)

    print(f"{'Arc Mate, ms of processor time':<60}{'as it is':>9}{'general':>9}")
    compare("tool_columns or Chain.frames: 100,000 poses", many_poses, forward, "tool_columns", columns_by_frames)
    compare(
        "tool_columns or Chain.frames: dexterity of 4 points", dexterity, descent, "tool_columns", columns_by_frames
    )
    compare("_tool_point or tool_columns: a million reachable points", cloud, forward, "_tool_point", point_by_columns)
    compare("damped_steps or damped_step: dexterity of 4 points", dexterity, descent, "damped_steps", steps_by_lapack)


if __name__ == "__main__":
    main()
