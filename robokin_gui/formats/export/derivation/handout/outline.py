"""What a handout says: the arm, its forward kinematics, its screws, its inverse kinematics and its Jacobian."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from robokin_gui import __version__
from robokin_gui.formats.export.derivation.handout.blocks import Block, Cell, Exponentials, Formula, Table
from robokin_gui.formats.export.derivation.handout.figure import dh_figure
from robokin_gui.formats.export.derivation.handout.inverse_outline import write_inverse
from robokin_gui.formats.export.derivation.handout.writer import MOST_COLUMNS, Writer
from robokin_gui.formats.export.derivation.request import Request
from robokin_gui.formats.export.derivation.user_text import one_line
from robokin_gui.formulas.expression import Expression, Name, Product
from robokin_gui.formulas.jacobian import derive_determinant, derive_matrix
from robokin_gui.formulas.on_demand import derive_forward, derive_screws
from robokin_gui.formulas.program import ANGLE, LENGTH, Kind
from robokin_gui.formulas.time_limit import TooCostly
from robokin_gui.kinematics.dh_derivation import rounding_of
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import IDENTITY

if TYPE_CHECKING:
    from robokin_gui.formulas.forward import ForwardFormulas

_MOST_NAMED_TERMS = 12  # in a running product. Beyond that it only repeats most of T.
_MOST_EXPONENTIALS = 6


def outline(request: Request) -> list[Block]:
    """The first block is the title. A section that takes too long to derive says so, and the others stay."""
    writer = Writer(request.robot)
    _write_introduction(writer, request)
    sections: dict[str, Callable[[Writer, Request], None]] = {
        "The arm": _write_joints,
        "Forward kinematics": _write_forward,
        "The product of exponentials": _write_screws,
        "Inverse kinematics": write_inverse,
        "The Jacobian": _write_jacobian,
        "The determinant and the singularities": _write_determinant,
    }
    for number, (title, write) in enumerate(sections.items(), start=1):
        writer.heading(f"{number}. {title}", 2)
        try:
            write(writer, request)
        except TooCostly as error:
            writer.say(str(error))
    return writer.blocks


def _write_introduction(writer: Writer, request: Request) -> None:
    robot = request.robot
    writer.heading(f"Kinematics of {robot.name}", 1)
    writer.say(one_line(robot.description))
    writer.say(
        f"Derived by RoboKin {__version__}. The numbers beside the formulas are those of one example, in metres and "
        "degrees. A long formula is shortened by named terms u₁, u₂, …, which belong to that formula alone."
    )


def _write_joints(writer: Writer, request: Request) -> None:
    robot = request.robot
    rows: list[tuple[Cell, ...]] = []
    for joint, (name, limits) in enumerate(zip(robot.joint_names, robot.limits, strict=True)):
        kind = writer.joint_kind(joint)
        ends = [writer.constant(kind, end) if np.isfinite(end) else "none" for end in limits]
        joint_type = "prismatic" if robot.chain.prismatic[joint] else "revolute"
        example = writer.quantity(kind, request.q[joint])
        rows.append((Name(f"q_{joint + 1}"), one_line(name), joint_type, *ends, example))
    head = ("Joint", "Name", "Type", "Lower limit", "Upper limit", "Example")
    writer.blocks.append(Table(head, tuple(rows), word_column=1))


def _write_forward(writer: Writer, request: Request) -> None:
    formulas = request.derive(derive_forward)
    _write_table(writer, request.robot, formulas)
    _write_mapping(writer, request, formulas)
    chain = request.robot.chain
    writer.say("The frames in the example's posture, with the table's lengths between them:")
    writer.blocks.append(dh_figure(formulas.table.moved(chain.coupling @ request.q), chain.size))

    writer.heading("Each row as a matrix")
    writer.say(
        "cᵢ is cos θᵢ and sᵢ is sin θᵢ. c₂₃ is cos(θ₂ + θ₃), and a minus in the subscript subtracts that angle. "
        "With α in the subscript, they are the cosine and sine of a twist."
        if len(formulas.links) <= 9
        else "cᵢ is cos θᵢ and sᵢ is sin θᵢ. c₂₊₃ is cos(θ₂ + θ₃). With α in the subscript, they are those of a twist."
    )
    factors = [f"A_{row + 1}" for row in range(len(formulas.links))]
    for symbol, link in zip(factors, formulas.links, strict=True):
        writer.pose(symbol, link, request.q)
    has_base = not np.array_equal(formulas.table.base, IDENTITY)
    has_tool = not np.array_equal(formulas.table.tool, IDENTITY)
    if has_base:
        writer.say("Frame 0 stands in the base frame at")
        writer.pose("T_base", formulas.base, request.q)
    if has_tool:
        writer.say(f"The tool stands in frame {len(factors)} at")
        writer.pose("T_tool", formulas.tool, request.q)

    # The first product is A₁ again if there is no base, and the last is T if there is no tool.
    frames = range(1 if has_base else 2, len(factors) + has_tool)
    shown = [frame for frame in frames if len(formulas.products[frame - 1].abbreviations) <= _MOST_NAMED_TERMS]
    if shown:
        writer.heading("The running products")
        writer.say("Tᵢ is the pose of frame i in the base frame: the product of all matrices up to Aᵢ.")
    for frame in shown:
        writer.pose(f"T_{frame}", formulas.products[frame - 1], request.q)
    if len(shown) < len(frames):
        writer.say("The longest running products are left out.")

    writer.heading("The tool's pose")
    product = tuple(map(Name, ["T_base"] * has_base + factors + ["T_tool"] * has_tool))
    if len(product) <= 2 * MOST_COLUMNS:
        writer.blocks.append(Formula((Name("T"), Product(product))))
    else:
        writer.say("T is the product of all these matrices, from the base to the tool.")
    writer.pose("T", formulas.pose, request.q)


def _write_table(writer: Writer, robot: Robot, formulas: "ForwardFormulas") -> None:
    table = formulas.table
    if table.modified:
        writer.heading("The DH table, in the modified convention")
        writer.say("Row i carries frame i − 1 to frame i by Aᵢ = Rx(αᵢ₋₁) Dx(aᵢ₋₁) Rz(θᵢ) Dz(dᵢ).")
    else:
        writer.heading("The DH table, in the standard convention")
        writer.say("Row i carries frame i − 1 to frame i by Aᵢ = Rz(θᵢ) Dz(dᵢ) Dx(aᵢ) Rx(αᵢ).")
    writer.say("R rotates about an axis, and D translates along it. The joints move the entries that are symbols.")
    link = "i-1" if table.modified else "i"
    columns: dict[str, tuple[str, Kind, list[float]]] = {
        "θ": ("θ_i", ANGLE, table.theta.tolist()),
        "d": ("d_i", LENGTH, table.d.tolist()),
        "a": (f"a_{link}", LENGTH, table.a.tolist()),
        "α": (f"α_{link}", ANGLE, table.alpha.tolist()),
    }

    def cell(parameter: str, row: int) -> Cell:
        _, kind, values = columns[parameter]
        if parameter == ("d" if table.prismatic[row] else "θ"):
            return formulas.rows[row][parameter]
        return writer.constant(kind, values[row]) if values[row] else "0"

    order = "αaθd" if table.modified else "θdaα"
    head = (Name("i"), *(Name(columns[parameter][0]) for parameter in order))
    rows = tuple((str(row + 1), *(cell(parameter, row) for parameter in order)) for row in range(len(table)))
    writer.blocks.append(Table(head, rows))
    if robot.dh is None:
        writer.say("The arm came without a DH table, so this one is derived from its axes.")
    if rounding := rounding_of(robot):
        writer.say(
            "The arm's description rounds its angles or lengths, and this table makes them exact. "
            f"That moves the tool by up to about {writer.constant(LENGTH, float(f'{rounding.distance:.1g}'))}."
        )


def _write_mapping(writer: Writer, request: Request, formulas: "ForwardFormulas") -> None:
    rows = enumerate(formulas.variables, start=1)
    if all(variable.expression == Name(f"q_{number}") for number, variable in rows):
        writer.say("The symbol in row i is simply the joint qᵢ.")
        return
    writer.heading("From the joints to the table")
    program = formulas.pose.program.needed_for(variable.name for variable in formulas.variables)
    values = program.evaluate(request.q)
    writer.define(formulas.variables, values)
    offsets = {offset.name: writer.constant(offset.kind, values[offset.name]) for offset in program.constants}
    writer.list_values("Here", offsets)


def _write_screws(writer: Writer, request: Request) -> None:
    formulas = request.derive(derive_screws)
    chain = request.robot.chain
    is_coupled = not np.array_equal(chain.coupling, np.eye(chain.axis_count))
    writer.say(
        "M is the tool's pose with every joint at zero. In that posture each axis has a screw (ω, v), "
        "which is written as a row here. For a revolute "
        "axis, ω is its direction, and v = −ω × r for any point r on it. For a prismatic one, ω is zero, and v is "
        "its direction."
    )
    writer.pose("M", formulas.M, ())
    if is_coupled:
        writer.say("The joints move the axes by:")
        writer.define(formulas.motions.definitions, formulas.motions.evaluate(request.q))
    kinds = (
        ("Space screws, in the base frame", "S", formulas.space),
        ("Body screws, in the tool's frame", "B", formulas.body),
    )
    for title, letter, screws in kinds:
        writer.heading(title)
        variable = "φ" if is_coupled else "q"
        factors = [(f"{letter}_{axis}", f"{variable}_{axis}") for axis in range(1, len(screws) + 1)]
        shown = (*factors[:2], None, factors[-1]) if len(factors) > _MOST_EXPONENTIALS else tuple(factors)
        writer.blocks.append(Exponentials(shown, is_body=screws is formulas.body))
        rows: list[tuple[Cell, ...]] = []
        for (name, _), screw in zip(factors, screws, strict=True):
            entries = screw.entries[0] + screw.entries[1]
            values = screw.program.evaluate(())
            rows.append((Name(name), *(writer.entry_number(entry, values) for entry in entries)))
            if len(screw.abbreviations) <= _MOST_NAMED_TERMS:
                writer.matrix(name, (entries,), None)
                writer.named_terms(screw.abbreviations, values)
        head: list[Expression] = [Name(f"{part}_{axis}") for part in "ωv" for axis in "xyz"]
        writer.blocks.append(Table(("", *head), tuple(rows)))


def _write_jacobian(writer: Writer, request: Request) -> None:
    formula = request.derive(derive_matrix)
    values = formula.program.evaluate(request.q)
    count = len(request.q)
    writer.say(
        "J takes the joints' rates to the tool's velocity in the base frame. Its first three rows are the velocity "
        "of the tool's origin, and the others its angular velocity. A revolute joint's rate counts in radians. "
        "A revolute axis of direction z gives the column (z × r, z), where r leads from the axis to the tool. "
        "A prismatic one gives (z, 0)."
    )
    for first in range(0, count, MOST_COLUMNS):
        last = min(first + MOST_COLUMNS, count)
        if count > MOST_COLUMNS:
            writer.say(f"Columns {first + 1} to {last}:" if last > first + 1 else f"Column {last}:")
        symbol = "J" if count <= MOST_COLUMNS else f"J_{first + 1}:{last}"
        writer.matrix(symbol, tuple(row[first:last] for row in formula.entries), values)
    writer.named_terms(formula.abbreviations, values)


def _write_determinant(writer: Writer, request: Request) -> None:
    formula = request.derive(derive_determinant)
    writer.say(one_line(" ".join(formula.block.sentences(request.robot.joint_names))))
    if formula.product is None:
        writer.say(formula.refusal)
        return
    values = formula.program.evaluate(request.q)
    writer.define([formula.product], values)
    for factor in formula.factors:
        if not factor.vanishes:
            writer.say(f"{factor.title}: this factor is never zero.")
        elif factor.is_singularity:
            writer.say(f"{factor.title}: the arm is singular where this factor is zero.")
        else:
            writer.say(f"{factor.title}: where this factor is zero, these rows and columns lose rank, but J does not.")
        writer.define([factor.definition], values)
    writer.named_terms(formula.abbreviations, values)
