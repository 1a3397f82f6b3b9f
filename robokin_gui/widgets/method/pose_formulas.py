"""What the two forward views share: a pose in symbols or in numbers, and the definitions that go with it."""

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from robokin_gui.formulas.expression import Call, Sum, names_in
from robokin_gui.formulas.names import is_trigonometric
from robokin_gui.formulas.program import Definition
from robokin_gui.kinematics.arrays import Array
from robokin_gui.session.units import PLAIN, Units
from robokin_gui.widgets.method.equations import Values, write_definitions
from robokin_gui.widgets.method.matrices import write_matrix, write_number_matrix
from robokin_gui.widgets.method.number_text import quantity
from robokin_gui.widgets.method.page import Writer

if TYPE_CHECKING:
    from robokin_gui.formulas.forward import MatrixFormula

LAST_ROW = ("0", "0", "0", "1")


def write_pose_numbers(page: Writer, symbol: str, pose: Array, units: Units) -> None:
    rows = [[*map(PLAIN.number, row[:3]), units.length.number(row[3])] for row in pose[:3].tolist()]
    write_number_matrix(page, symbol, [*rows, LAST_ROW])


def write_pose_formula(
    page: Writer, symbol: str, formula: "MatrixFormula", inputs: Sequence[float], units: Units
) -> None:
    values = formula.program.evaluate(inputs)
    write_matrix(page, symbol, formula.entries, values, units, LAST_ROW)
    write_glossary(page, formula, values, units)


def write_glossary(page: Writer, formula: "MatrixFormula", values: Values, units: Units) -> None:
    """Whatever a formula uses that the DH table does not explain."""
    terms, constants = _unexplained(formula)
    if terms or constants:
        page.note("where")
    write_definitions(page, terms, values, units)
    if constants:
        page.values([(entry.name, quantity(units, entry.kind, values[entry.name])) for entry in constants])


@lru_cache(maxsize=16)
def _unexplained(formula: "MatrixFormula") -> tuple[list[Definition], list[Definition]]:
    """The named terms, outermost first, with the cosines and sines of sums; and the constants outside the table."""
    entries = [entry for row in formula.entries for entry in row]
    used = {name for entry in (*entries, *formula.abbreviations) for name in names_in(entry.expression)}
    program = formula.program
    sums = [entry for entry in program.definitions if is_trigonometric(entry.name) and _is_of_a_sum(entry)]
    constants = [entry for entry in program.constants if entry.name in used and entry.name[0] not in "θdaα"]
    return [*reversed(formula.abbreviations), *sorted(sums, key=lambda entry: entry.name[1:])], constants


def _is_of_a_sum(definition: Definition) -> bool:
    return isinstance(definition.expression, Call) and isinstance(definition.expression.arguments[0], Sum)
