"""The poses that Park, Han and Lee published for the Arc Mate, and how the bisection does on them here."""

from dataclasses import dataclass
from importlib.resources import files
from time import perf_counter

import numpy as np

from robokin_gui.formats.native.presets import load_preset
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.method import model_for
from robokin_gui.kinematics.method.bisection import PAPER_STEP, scan
from robokin_gui.kinematics.transforms import nearest_rotation, pose

# The paper's averages, on an IBM PC 386. Its error compares the entries of two poses whose lengths are in cm.
PAPER_ERROR = 5.31e-4
PAPER_SECONDS = 3.3

_ARM = "fanuc-arc-mate"
_IN_CM = np.array([1, 1, 1, 100])  # scales the last column of a pose from metres
_PRINTED_ANGLE = np.radians(0.01)  # the precision of the paper's joint values
_PRINTED_POSE = 1e-4  # and about that of its poses' entries


@dataclass(frozen=True, eq=False)
class PublishedRun:
    q: Array  # the published joint values
    roots: int  # distinct postures found
    recovered: bool  # whether the published one is among them
    error: float  # the largest difference in any entry of any root's pose, lengths in cm; NaN without a root
    seconds: float


def published_poses() -> tuple[Array, Array]:
    """Joint values (k, 6), and the printed poses (k, 4, 4) with their rotations made exact."""
    text = (files("robokin_gui") / "data" / "published" / "arc-mate.csv").read_text(encoding="utf-8")
    _header, *lines = (line for line in text.splitlines() if not line.startswith("#"))
    rows = np.loadtxt(lines, delimiter=",")
    printed = rows[:, 6:].reshape(-1, 3, 4) / _IN_CM
    return np.radians(rows[:, :6]), pose(nearest_rotation(printed[:, :, :3]), printed[:, :, 3])


def is_published_arm(chain: Chain) -> bool:
    """Whether this chain has the paper's geometry, so that the published joint values give the published poses."""
    q, poses = published_poses()
    return chain.joint_count == 6 and bool(np.abs(chain.frames(q)[:, -1] - poses).max() < _PRINTED_POSE)


def solve_published(step: float = PAPER_STEP) -> list[PublishedRun]:
    """Run the bisection on every published pose, with a grid of `step` radians."""
    model = model_for("bisection", load_preset(_ARM))
    chain = model.chain
    runs = []
    for q, target in zip(*published_poses(), strict=True):
        began = perf_counter()
        result = scan(model, target, np.zeros(6), step)
        seconds = perf_counter() - began
        found = result.solutions[~np.isnan(result.solutions[:, 0])]
        error = np.abs((chain.frames(found)[:, -1] - target) * _IN_CM).max() if len(found) else np.nan
        recovered = (np.abs(chain.difference(found, q)).max(axis=1) < _PRINTED_ANGLE).any()
        runs.append(PublishedRun(q, result.posture_count, bool(recovered), error, seconds))
    return runs
