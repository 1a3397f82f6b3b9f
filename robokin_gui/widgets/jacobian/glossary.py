"""What the symbols in the Jacobian's formulas stand for."""

from functools import lru_cache

from robokin_gui.formulas.expression import Name, names_in
from robokin_gui.formulas.program import Definition, Program
from robokin_gui.session.units import Units
from robokin_gui.widgets.method.equations import Values, write_definitions
from robokin_gui.widgets.method.number_text import quantity
from robokin_gui.widgets.method.page import Writer


def write_symbols(page: Writer, program: Program, values: Values, units: Units) -> None:
    """The constants, and each θ or d that is not simply its joint's value."""
    constants, mapped = _symbols(program)
    page.heading("The symbols")
    page.note("They are those of the DH table. c₁ is cos θ₁, and s₁₂ is sin(θ₁ + θ₂).")
    if constants:
        page.values([(constant.name, quantity(units, constant.kind, values[constant.name])) for constant in constants])
    if mapped:
        page.note("J is by the joints q, which differ from these variables of the table.")
        write_definitions(page, mapped, values, units)


@lru_cache(maxsize=4)
def _symbols(program: Program) -> tuple[list[Definition], list[Definition]]:
    mapped = [
        definition
        for definition in program.definitions
        if not isinstance(definition.expression, Name) and program.inputs.keys() & set(names_in(definition.expression))
    ]
    used = {name for definition in program.definitions for name in names_in(definition.expression)}
    constants = [constant for constant in program.constants if constant.name in used]  # not an entry of J that is 1
    return sorted(constants, key=_order), sorted(mapped, key=_order)


def _order(definition: Definition) -> tuple[str, str]:
    stem, _, subscript = definition.name.partition("_")
    return stem, subscript.zfill(2)
