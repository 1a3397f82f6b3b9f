"""The geometric Jacobian in symbols.

A revolute axis z gives the column (z × r, z), where r leads from the axis to the tool. A prismatic one gives (z, 0).
Each is formed in a frame at one end of the axis's run of parallel axes. There z is constant and r has the books' summed
angles, so the cross product needs no simplifying. Coupled axes are added there, and the sum is then rotated into
the base frame or the tool's.

The tool's position and the rotations are carried from run to run in named terms, so the work grows only in proportion
to the number of joints.
"""

from collections.abc import Iterator
from itertools import pairwise

import sympy

from robokin_gui.formulas.algebra import Expr, Matrix, dot, times
from robokin_gui.formulas.arm import BASE, SymbolicArm
from robokin_gui.formulas.derivation import Derivation
from robokin_gui.formulas.jacobian.records import Frame
from robokin_gui.formulas.program import Kind, MatrixFormula

_Vector = list[Expr]


def matrix_formula(arm: SymbolicArm, frame: Frame) -> MatrixFormula:
    derivation = Derivation(arm)
    joints = range(len(arm.q))
    columns = sympy.zeros(6, len(joints))
    for twists, axes, rotation in _run_twists(derivation, frame):
        for joint in joints:
            if any(ratios := list(arm.coupling[axes, joint])):
                twist = _applied(twists, ratios)
                columns[:, joint] += Matrix(_rotated(derivation, rotation, twist))
    comma = "," if len(joints) > 9 else ""
    names = [[f"J_{row + 1}{comma}{joint + 1}" for joint in joints] for row in range(6)]
    per_joint = [kind.length_power for kind in arm.joint_kinds.values()]
    kinds = [[Kind((row < 3) - power) for power in per_joint] for row in range(6)]
    entries = derivation.define_matrix(names, columns, kinds)
    program = derivation.program().needed_for(entry.name for row in entries for entry in row)
    used = tuple(term for term in derivation.abbreviations if term in program.definitions)
    return MatrixFormula(entries, used, program)


def axis_frame(arm: SymbolicArm, axis: int) -> int:
    """The DH frame whose z lies along an axis."""
    return axis + arm.table.modified


def _run_twists(derivation: Derivation, frame: Frame) -> Iterator[tuple[Matrix, slice, Matrix]]:
    """For each run: its axes' twists as columns, which axes they are, and the rotation from there into `frame`."""
    arm = derivation.arm
    runs = _runs(arm)
    steps = {start: arm.transform(start, end) for start, end in runs}
    tool_in = _tool_positions(derivation, runs, steps)
    if frame == "base":
        rotation = arm.transform(BASE, 0)[:3, :3]
        for start, end in runs:
            rotation = rotation.applyfunc(derivation.shorten)
            tool = _applied(steps[start][:3, :], [*tool_in[end], 1])
            yield _twists(arm, range(start, end), start, tool), slice(start, end), rotation
            rotation = times(rotation, steps[start][:3, :3])
    else:
        rotation = arm.transform(arm.tool_frame, arm.tool_frame - 1)[:3, :3]
        for start, end in reversed(runs):
            rotation = rotation.applyfunc(derivation.shorten)
            yield _twists(arm, range(start, end), end, tool_in[end]), slice(start, end), rotation
            rotation = times(rotation, steps[start][:3, :3].T)


def _runs(arm: SymbolicArm) -> list[tuple[int, int]]:
    """The DH frames before and after each run of parallel axes."""
    count = arm.tool_frame - 1
    starts = [
        axis
        for axis in range(1, count)
        if arm.transform(axis_frame(arm, axis - 1), axis_frame(arm, axis))[2, 2] not in (1, -1)
    ]
    return list(pairwise([0, *starts, count]))


def _tool_positions(
    derivation: Derivation, runs: list[tuple[int, int]], steps: dict[int, Matrix]
) -> dict[int, _Vector]:
    """The tool's position in the frame after each run."""
    arm = derivation.arm
    positions = {}
    position = list(arm.transform(arm.tool_frame - 1, arm.tool_frame)[:3, 3])
    for start, end in reversed(runs):
        positions[end] = [derivation.shorten(entry) for entry in position]
        position = _applied(steps[start][:3, :], [*positions[end], 1])
    return positions


def _twists(arm: SymbolicArm, axes: range, local: int, tool: _Vector) -> Matrix:
    """(6, axes) in the DH frame `local`, in which the tool is at `tool`."""
    twists = []
    for axis in axes:
        pose = arm.transform(local, axis_frame(arm, axis))
        x, y, z = pose[:3, 2]
        if arm.table.prismatic[axis]:
            twists.append([x, y, z, 0, 0, 0])
        else:
            lever = [end - start for end, start in zip(tool, pose[:3, 3], strict=True)]
            twists.append([*_applied(Matrix([(0, -z, y), (z, 0, -x), (-y, x, 0)]), lever), x, y, z])
    return Matrix(twists).T


def _rotated(derivation: Derivation, rotation: Matrix, twist: _Vector) -> _Vector:
    """A long component gets a name if it is about to be written more than once."""
    linear = [
        derivation.shorten(entry) if rotation[:, index].free_symbols else entry for index, entry in enumerate(twist[:3])
    ]
    return _applied(rotation, linear) + _applied(rotation, twist[3:])


def _applied(matrix: Matrix, vector: _Vector) -> _Vector:
    return [dot(row, vector) for row in matrix.tolist()]
