"""Arithmetic on constants and arrays, with the few functions of numpy, math and MATLAB that tables use.

Whatever is not listed here gives `Unknown`. None of the libraries is called.
"""

import ast
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from robokin_gui.formats.tables.code.bounds import MAX_ELEMENTS, Budget
from robokin_gui.formats.tables.code.values import (
    Array,
    Record,
    Term,
    Text,
    Unknown,
    Value,
    copied,
    elements_of,
    integer_of,
    is_vector,
    number_of,
    numbers,
    rows_of,
)

CONSTANTS = {"pi": math.pi, "inf": math.inf, "true": 1.0, "false": 0.0}

_LARGEST = 1e30
_TO_METRES = (0.001, 0.01, 0.0254)
_OPERATORS: dict[type[ast.operator], Callable[[float, float], float]] = {
    ast.Pow: math.pow,
    ast.FloorDiv: lambda x, y: x // y,
    ast.Mod: lambda x, y: x % y,
}
_REAL_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{"sqrt": math.sqrt, "hypot": math.hypot, "abs": abs, "fabs": abs, "int": int, "Rational": lambda x, y: x / y},
    **{"sin": math.sin, "cos": math.cos, "tan": math.tan},
    "sind": lambda degrees: math.sin(math.radians(degrees)),
    "cosd": lambda degrees: math.cos(math.radians(degrees)),
    "atand": lambda ratio: math.degrees(math.atan(ratio)),
    "atan2d": lambda y, x: math.degrees(math.atan2(y, x)),
}
_ANGLE_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{"atan": math.atan, "atan2": math.atan2, "asin": math.asin, "acos": math.acos},
    **{"arctan": math.atan, "arctan2": math.atan2, "arcsin": math.asin, "arccos": math.acos},
}
_TO_RADIANS = ("deg2rad", "radians", "degtorad", "deg_to_rad", "d2r", "rad")
_TO_DEGREES = ("rad2deg", "degrees", "radtodeg")
_SAME_VALUE = (
    *("float", "double", "single", "float32", "float64", "sym", "vpa", "S", "simplify", "trigsimp"),
    *("deepcopy", "copy", "astype", "to"),
)
_ARRAYS = ("array", "asarray", "matrix", "mat", "Matrix", "tensor", "Tensor", "FloatTensor")
_LISTS = ("list", "tuple", "tolist")


def operate(operator: ast.operator, left: Value, right: Value, budget: Budget, depth: int = 0) -> Value:
    """`left operator right`, with arrays broadcast as numpy does."""
    budget.spend(left.line, depth)
    if isinstance(left, Term) and isinstance(right, Term):
        return _scalar_operation(operator, left, right)
    arrays = [value for value in (left, right) if isinstance(value, Array)]
    if not arrays or isinstance(operator, ast.MatMult):
        return Unknown(left.line)
    doubt = max(array.doubt for array in arrays)
    if not any(array.elementwise for array in arrays):
        items = _list_operation(operator, left, right)
        return Unknown(left.line) if items is None else Array(left.line, items, elementwise=False, doubt=doubt)
    spread = [array for array in arrays if rows_of(array)] or arrays  # a vector goes with each row of a matrix
    count = len(spread[0].items)
    if any(len(array.items) != count for array in spread) or len({array.is_column for array in arrays}) > 1:
        return Unknown(left.line)
    lefts = left.items if isinstance(left, Array) and left in spread else [left] * count
    rights = right.items if isinstance(right, Array) and right in spread else [right] * count
    items = [operate(operator, x, y, budget, depth + 1) for x, y in zip(lefts, rights, strict=True)]
    return replace(spread[0], items=items, elementwise=True, doubt=doubt)


def _list_operation(operator: ast.operator, left: Value, right: Value) -> list[Value] | None:
    if isinstance(operator, ast.Add) and isinstance(left, Array) and isinstance(right, Array):
        return left.items + right.items if len(left.items) + len(right.items) <= MAX_ELEMENTS else None
    for array, count in ((left, integer_of(right)), (right, integer_of(left))):
        if isinstance(operator, ast.Mult) and isinstance(array, Array) and count is not None:
            return array.items * count if 0 <= max(len(array.items), 1) * count <= MAX_ELEMENTS else None
    return None


def _scalar_operation(operator: ast.operator, left: Term, right: Term) -> Value:
    if isinstance(operator, ast.Add | ast.Sub):
        return _sum(left, right if isinstance(operator, ast.Add) else _scaled(right, -1.0, 0))
    if isinstance(operator, ast.Mult) and (number_of(right) is None or not left.symbols):
        left, right = right, left
    factor = number_of(right)
    if factor is not None and isinstance(operator, ast.Mult):
        left = replace(left, origin=left.origin or right.origin)
        return _checked(_scaled(left, factor, right.folded().pi_power))
    if factor and isinstance(operator, ast.Div):
        return _checked(_scaled(left, 1 / factor, -right.folded().pi_power))
    function = _OPERATORS.get(type(operator))
    return _applied(function, [left, right], 0) if function else Unknown(left.line)


def _sum(left: Term, right: Term) -> Value:
    symbols = {**left.symbols, **right.symbols}
    factors = {symbol: left.symbols.get(symbol, 0.0) + right.symbols.get(symbol, 0.0) for symbol in symbols}
    kept = {symbol: factor for symbol, factor in factors.items() if factor}
    return _checked(
        Term(
            left.line,
            left.constant + right.constant,
            kept,
            left.pi_power or right.pi_power,
            left.in_metres or right.in_metres,
            origin=left.origin or right.origin,
        )
    )


def _scaled(term: Term, factor: float, pi_power: int) -> Term:
    symbols = {symbol: multiple * factor for symbol, multiple in term.symbols.items() if factor}
    in_metres = term.in_metres or (abs(factor) != 1 and not {factor, term.constant}.isdisjoint(_TO_METRES))
    return Term(term.line, term.constant * factor, symbols, term.pi_power + pi_power, in_metres, origin=term.origin)


def _checked(term: Term) -> Value:
    """Infinity is a valid limit, but nothing else that is not finite is a value."""
    usable = not math.isnan(term.constant) and all(abs(factor) < _LARGEST for factor in term.symbols.values())
    return term if usable and len(term.symbols) <= 8 else Unknown(term.line)


def _applied(function: Callable[..., float], arguments: Sequence[Value], pi_power: int) -> Value:
    line = arguments[0].line
    try:
        return _checked(Term(line, float(function(*map(number_of, arguments))), pi_power=pi_power))
    except (ArithmeticError, ValueError, TypeError):  # TypeError: an argument is missing, or has no value
        return Unknown(line)


def transposed(value: Value) -> Value:
    if not isinstance(value, Array):
        return value
    rows = rows_of(value)
    if not rows:
        return replace(value, items=list(value.items), is_column=not value.is_column)
    if len({len(row.items) for row in rows}) > 1:
        return Unknown(value.line)
    columns = zip(*(row.items for row in rows), strict=True)
    return Array(value.line, [Array(value.line, list(column)) for column in columns], doubt=value.doubt)


def counted(line: int, start: Value, stop: Value, step: Value) -> Value:
    """Whole numbers from `start` up to, but without, `stop`."""
    first = integer_of(start)
    end = integer_of(stop)
    stride = integer_of(step)
    if first is None or end is None or not stride or abs(end - first) > MAX_ELEMENTS:
        return Unknown(line)
    return numbers(line, range(first, end, stride))


def filled(line: int, constant: float, shape: Sequence[Value]) -> Value:
    """A vector or a matrix, as `zeros` makes."""
    sizes = [integer_of(size) or 0 for size in shape]
    if not (1 <= len(sizes) <= 2 and min(sizes) > 0 and math.prod(sizes) <= MAX_ELEMENTS):
        return Unknown(line)
    if len(sizes) == 1 or 1 in sizes:
        return replace(numbers(line, [constant] * math.prod(sizes)), is_column=sizes[1:] == [1])
    return Array(line, [numbers(line, [constant] * sizes[1]) for _ in range(sizes[0])])


def call_function(name: str, arguments: Sequence[Value], budget: Budget) -> Value | None:
    """The result of a mathematical or array function; None if `name` is none of them."""
    if not arguments:
        return None
    first = arguments[0]
    line = first.line
    if name in _REAL_FUNCTIONS:
        return _applied(_REAL_FUNCTIONS[name], arguments, 0)
    if name in _ANGLE_FUNCTIONS:
        return _applied(_ANGLE_FUNCTIONS[name], arguments, 1)
    if name in _TO_RADIANS + _TO_DEGREES:
        operator = ast.Mult() if name in _TO_RADIANS else ast.Div()
        return operate(operator, _as_array(first, budget), Term(line, math.pi / 180, pi_power=1), budget)
    if name in _SAME_VALUE + _ARRAYS + _LISTS and isinstance(first, Text):
        return Term(line, float(first.text)) if first.text in ("inf", "-inf") else None
    if name in _SAME_VALUE:
        return copied(first, budget)
    if name in _ARRAYS:
        array = _as_array(first, budget)
        return replace(array, has_views=name != "Matrix") if isinstance(array, Array) else array
    if name == "tolist" and isinstance(first, Array):
        return _as_lists(copied(first, budget))
    if name in _LISTS and isinstance(first, Array):
        return replace(first, items=list(first.items), elementwise=False)
    if name == "transpose":
        return transposed(first)
    if name == "column_stack":
        return transposed(_as_array(first, budget))
    if name == "vstack":
        return _as_array(_stacked(first), budget)
    if name == "reshape":
        return reshaped(first, arguments[1:])
    if name == "len" and isinstance(first, Array | Record) and not first.doubt:
        return Term(line, float(len(first.items if isinstance(first, Array) else first.fields)))
    return _sequence(name, arguments)


def _as_array(value: Value, budget: Budget) -> Value:
    array = copied(value, budget, records=False)
    for part in (array, *rows_of(array)):
        if isinstance(part, Array):
            part.elementwise = True
    return array


def _as_lists(value: Value) -> Value:
    if not isinstance(value, Array):
        return value
    return replace(value, items=list(map(_as_lists, value.items)), elementwise=False)


def _stacked(blocks: Value) -> Value:
    """Matrices and rows below each other."""
    parts = rows_of(blocks)
    rows: list[Value] = [row for part in parts for row in rows_of(part) or [part]]
    if not 0 < len(rows) <= MAX_ELEMENTS:
        return Unknown(blocks.line)
    return Array(blocks.line, rows, doubt=max(part.doubt for part in parts))


def reshaped(array: Value, shape: Sequence[Value]) -> Value:
    """The elements as a vector or as rows, in numpy's order."""
    sizes = [integer_of(size) or 0 for size in (shape[0].items if shape and isinstance(shape[0], Array) else shape)]
    items = elements_of(array)
    if not (isinstance(array, Array) and is_vector(Array(array.line, items))):
        return Unknown(array.line)
    doubt = max(part.doubt for part in (array, *rows_of(array)))
    match sizes:
        case [length] if length in (-1, len(items)):
            return Array(array.line, items, doubt=doubt)
        case [height, width] if width > 0 and len(items) % width == 0 and height in (-1, len(items) // width):
            starts = range(0, len(items), width)
            return Array(array.line, [Array(items[i].line, items[i : i + width]) for i in starts], doubt=doubt)
    return Unknown(array.line)


def _sequence(name: str, arguments: Sequence[Value]) -> Value | None:
    first = arguments[0]
    line = first.line
    if name in ("zeros", "ones"):
        return filled(line, float(name == "ones"), first.items if isinstance(first, Array) else arguments)
    if name in ("eye", "identity") and (size := integer_of(first)) in (3, 4) and len(arguments) == 1:
        return Array(line, [numbers(line, (row == column for column in range(size))) for row in range(size)])
    if name in ("range", "arange"):
        bounds = [Term(line), *arguments] if len(arguments) == 1 else arguments
        return counted(line, bounds[0], bounds[1], bounds[2] if len(bounds) > 2 else Term(line, 1.0))
    if name == "enumerate" and isinstance(first, Array) and len(arguments) == 1:
        return _sequence("zip", [numbers(line, range(len(first.items))), first])
    lists = [argument for argument in arguments if isinstance(argument, Array) and not argument.doubt]
    if name == "zip" and len(lists) == len(arguments):
        return Array(line, [Array(line, list(row)) for row in zip(*(array.items for array in lists), strict=False)])
    return None
