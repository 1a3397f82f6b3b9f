"""Putting a table's rows together: their order, fixed rows, joint names, and joints that are reversed or coupled."""

import re
from dataclasses import replace
from functools import reduce

import numpy as np

from robokin_gui.formats.tables.joints import JointCells, Kind, variable_number
from robokin_gui.formats.tables.notation import plain, quoted
from robokin_gui.formats.tables.sheet import Sheet
from robokin_gui.formats.tables.values import Entry
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.editing import with_rows
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import IDENTITY


def assemble(
    sheet: Sheet,
    rows: list[JointCells],
    kinds: list[Kind],
    table: DHTable,
    variables: list[Entry],
    limits: Array,
    notes: list[str],
) -> Robot:
    """The arm. Each argument has an item for each row of the sheet; `variables` are the cells with joint variables."""
    order = _order(sheet, rows, kinds, notes)
    moving = [index for index in order if kinds[index] != "fixed"]
    if not moving:
        raise sheet.error(rows[0].cells["a"], "every row is fixed, so the arm has no joint")
    coupling, joint_axes = _coupling(sheet, [variables[index] for index in moving], notes)
    first = order.index(moving[0])
    last = order.index(moving[-1]) + 1
    base = reduce(np.matmul, table.matrices()[order[:first]], table.base)
    tool = reduce(np.matmul, table.matrices()[order[last:]], IDENTITY) @ table.tool
    joint_rows = [moving[axis] for axis in joint_axes]
    robot = Robot.from_table(
        replace(with_rows(table, moving), base=base, tool=tool), limits[joint_rows], coupling, joint_axes
    )
    if last - first > len(moving):  # a fixed row between joints has no place in a DH table of joints alone
        links = with_rows(table, order).links()
        groups = np.split(links, [order.index(index) + 1 for index in moving])
        merged = np.array([reduce(np.matmul, group) for group in groups])
        robot = replace(robot, chain=replace(robot.chain, links=merged), dh=None)
    names = [" ".join(rows[index].text("name").split()) for index in joint_rows]
    names = [plain(name) if re.search(r"[$*`\\]", name) else name for name in names]
    if all(names) and len(set(names)) == len(names):
        return replace(robot, joint_names=tuple(names))
    if any(names):
        notes.append("Joint names are missing or repeated, so the joints were numbered instead.")
    return robot


def _order(sheet: Sheet, rows: list[JointCells], kinds: list[Kind], notes: list[str]) -> list[int]:
    """The rows from base to tool, by their numbers if all have one."""
    labels = [plain(row.text("number") or row.text("name")) for row in rows]
    parts = [re.fullmatch(r"(\D*)(\d{1,3})(?:[.,]0+|(\D*))", label) for label in labels]
    numbers = [int(part[2]) for part in parts if part]
    for row, kind in zip(rows, kinds, strict=True):
        if "number" in row.cells and kind != "fixed" and not re.search(r"\d", plain(row.text("number"))):
            notes.append(f"{row.row_name.capitalize()} has no joint number, but was read as a joint.")
    if len(numbers) < len(rows) or len({(part[1], part[3]) for part in parts if part}) > 1:
        return list(range(len(rows)))
    for index, number in enumerate(numbers):
        if number in numbers[:index]:
            cells = rows[index].cells
            raise sheet.error(cells.get("number") or cells["name"], f"joint {number} has two rows")
    if absent := sorted(set(range(min(1, *numbers), max(numbers))) - set(numbers)):
        notes.append(f"The joints' numbers skip {absent[0]}; a row may be missing.")
    if numbers != sorted(numbers):
        notes.append("The rows were put in the order of their joint numbers.")
    return sorted(range(len(rows)), key=numbers.__getitem__)


def _coupling(sheet: Sheet, entries: list[Entry], notes: list[str]) -> tuple[Array, list[int]]:
    """The matrix from joint values to axis values, and the axis at which each joint sits."""
    terms = [
        # A variable without a number, such as "q" or "θi", is its own row's.
        {name if variable_number(name) is not None else f"{name} {axis}": factor for name, factor in variables.items()}
        for axis, variables in enumerate(entry.value.variables or {"": 1.0} for entry in entries)
    ]
    axes: dict[str, int] = {}
    for axis, factors in enumerate(terms):
        if new := [name for name in factors if name not in axes]:
            axes[min(new, key=lambda name: (variable_number(name) or 0, name))] = axis
    for entry, factors in zip(entries, terms, strict=True):
        if set(factors) - set(axes) or not all(factors.values()):
            raise sheet.error(entry.cell, f"{quoted(entry.cell.text)} has a joint variable that has no row of its own")
    for axis, (entry, factors) in enumerate(zip(entries, terms, strict=True)):
        if [(axes[name], factor) for name, factor in factors.items()] != [(axis, 1)]:
            notes.append(f"{quoted(entry.cell.text)} in {entry.cell.place} makes a reversed, geared or coupled joint.")
    numbers = [number for name in axes if " " not in name and (number := variable_number(name)) is not None]
    if numbers != sorted(numbers):
        notes.append("The joint variables are not numbered in the order of the rows; the joints follow the rows.")
    return np.array([[factors.get(name, 0.0) for name in axes] for factors in terms]), list(axes.values())
