"""A pose on a page, in symbols or in numbers, and what the reader must be told of its symbols."""

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from robokin_gui.formulas.expression import Call, Name, Sum, names_in
from robokin_gui.formulas.names import is_trigonometric
from robokin_gui.formulas.program import Definition, MatrixFormula
from robokin_gui.kinematics.arrays import Array
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import PLAIN, Units
from robokin_gui.widgets.method.equations import Values, write_definitions
from robokin_gui.widgets.method.matrices import write_matrix, write_number_matrix
from robokin_gui.widgets.method.number_text import quantity
from robokin_gui.widgets.method.page import Writer

if TYPE_CHECKING:
    from robokin_gui.formulas.forward import ForwardFormulas

LAST_ROW = ("0", "0", "0", "1")


def write_pose_numbers(page: Writer, symbol: str, pose: Array, units: Units) -> None:
    rows = [[*map(PLAIN.number, row[:3]), units.length.number(row[3])] for row in pose[:3].tolist()]
    write_number_matrix(page, symbol, [*rows, LAST_ROW])


def write_pose_formula(
    page: Writer, symbol: str, formula: MatrixFormula, inputs: Sequence[float], units: Units
) -> None:
    values = formula.program.evaluate(inputs)
    write_matrix(page, symbol, formula.entries, values, units, LAST_ROW)
    write_glossary(page, formula, values, units)


def write_mapping(page: Writer, snapshot: Snapshot, formulas: "ForwardFormulas", q: Array) -> None:
    """The rows whose θ or d is not simply the joint of the same number, with their values at `q`."""
    rows = enumerate(formulas.variables, start=1)
    differing = [variable for number, variable in rows if variable.expression != Name(f"q_{number}")]
    if not differing:
        return
    units = snapshot.units
    program = formulas.pose.program.needed_for(variable.name for variable in differing)
    values = formulas.pose.program.evaluate(q)
    page.heading("Where the table differs from the joints")
    write_definitions(page, differing, values, units)
    offsets = [(offset.name, quantity(units, offset.kind, values[offset.name])) for offset in program.constants]
    if offsets:
        page.values(offsets)
    names = snapshot.joint_names
    if names == tuple(f"J{number + 1}" for number in range(len(names))):
        page.note("qᵢ is the value of joint i.")
    else:
        page.note(f"q₁, q₂, … are the values of the joints, in this order: {', '.join(names)}.")


def write_glossary(page: Writer, formula: MatrixFormula, values: Values, units: Units) -> None:
    """Whatever a formula uses that the DH table does not explain."""
    terms, constants = _unexplained(formula)
    if terms or constants:
        page.note("where")
    write_definitions(page, terms, values, units)
    if constants:
        page.values([(entry.name, quantity(units, entry.kind, values[entry.name])) for entry in constants])


@lru_cache(maxsize=16)
def _unexplained(formula: MatrixFormula) -> tuple[list[Definition], list[Definition]]:
    """The named terms, outermost first, with the cosines and sines of sums; and the constants outside the table."""
    entries = [entry for row in formula.entries for entry in row]
    used = {name for entry in (*entries, *formula.abbreviations) for name in names_in(entry.expression)}
    program = formula.program
    sums = [entry for entry in program.definitions if is_trigonometric(entry.name) and _is_of_a_sum(entry)]
    constants = [entry for entry in program.constants if entry.name in used and entry.name[0] not in "θdaα"]
    return [*reversed(formula.abbreviations), *sorted(sums, key=lambda entry: entry.name[1:])], constants


def _is_of_a_sum(definition: Definition) -> bool:
    return isinstance(definition.expression, Call) and isinstance(definition.expression.arguments[0], Sum)
