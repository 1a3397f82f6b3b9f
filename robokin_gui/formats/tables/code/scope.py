"""The names of one module, class or function, and their values."""

from dataclasses import replace

from robokin_gui.formats.tables.code.bounds import Budget
from robokin_gui.formats.tables.code.names import element_name, is_joint_vector, variable_name
from robokin_gui.formats.tables.code.values import Array, Record, Term, Unknown, Value, copied, symbol_term

SCOPE = "<scope>"  # the maker of the record of a scope's variables

_MOST_EARLIER_STATES = 20


class Scope:
    def __init__(self, name: str, line: int, outer: "Scope | None", budget: Budget) -> None:
        self.name = name
        self.variables = Record(line, maker=SCOPE)
        self.earlier: list[Record] = []  # the variables as they were before an array was overwritten
        self._outer = outer
        self._budget = budget

    def get(self, name: str) -> Value | None:
        """A function gets its own copy of an outer array, since nothing shows whether the function is ever called."""
        if name in self.variables.fields:
            return self.variables.fields[name]
        value = self._outer.get(name) if self._outer else None
        if isinstance(value, Array | Record):
            value = self.variables.fields[name] = copied(value, self._budget)
        return value

    def set(self, name: str, value: Value) -> None:
        self.variables.fields[name] = named(name, value)

    def publish(self, attributes: Record) -> None:
        """Makes a class's constants known under the name of the class."""
        if self._outer:
            self._outer.set(self.name.rpartition(" ")[2], attributes)

    def keep_state(self, name: str) -> None:
        """Keeps the variables if `name` is about to lose an array, which may be another arm's table."""
        old = self.variables.fields.get(name)
        is_kept = self.earlier and self.earlier[-1].fields.get(name) is old
        if isinstance(old, Array | Record) and not is_kept and len(self.earlier) < _MOST_EARLIER_STATES:
            self.earlier.append(replace(self.variables, fields=dict(self.variables.fields)))


def named(name: str, value: Value) -> Value:
    """A value as it is kept under a name. Unknown values and possible joint variables become symbols."""
    if isinstance(value, Unknown):
        return symbol_term(value.line, variable_name(name) or name, assigned=True)
    if isinstance(value, Term) and not value.symbols and (variable := variable_name(name)):
        if variable[0] == "q" and name[0] not in "qQ":  # `joint1 = 0.1` may be a length, which θ1 can stand for too
            variable = f"theta{variable[1:]}"
        return symbol_term(value.line, variable, value)
    if isinstance(value, Array) and is_joint_vector(name):
        value.items[:] = [
            named(element_name(name, index), item) if isinstance(item, Term | Unknown) else item
            for index, item in enumerate(value.items, 1)
        ]
    return value
