"""The formulas as a Python module that needs only the standard library."""

import re
from collections.abc import Iterable, Sequence

from robokin_gui.formats.export.derivation.code import wording
from robokin_gui.formats.export.derivation.code.routines import (
    Inverse,
    MatrixRoutine,
    Paragraph,
    Routines,
    SolverRoutine,
    constant_remark,
    routines_for,
)
from robokin_gui.formats.export.derivation.code.wording import WIDTH, broken, indented, wrapped
from robokin_gui.formats.export.derivation.request import Request
from robokin_gui.formulas.inverse.record import Condition, Failure, Statement
from robokin_gui.formulas.names import code_name
from robokin_gui.formulas.printing import FUNCTIONS, python
from robokin_gui.formulas.program import Definition

_FROM_MATH = sorted({*FUNCTIONS, "remainder"} - {"abs", "max", "min"})

_POSTURES = '''\
def postures(solve, fork_count, T, present, columns):
    """The different solutions on all paths, which must give these columns of T."""
    present = [0.0] * JOINTS if present is None else list(present)
    if len(present) != JOINTS:
        raise ValueError(f"the present posture needs {JOINTS} joint values")
    if not all(abs(entry) < 1e30 for row in T for entry in row):
        return []
    T = nearest_pose(T)
    found = []
    for signs in itertools.product((1, -1), repeat=fork_count):
        q = solve(T, present, *signs)
        if q is None:
            continue
CORRECTION\
        is_new = all(max(map(abs, difference(q, other))) > SAME for other in found)
        if is_new and miss(q, T, columns) <= TOLERANCE:
            found.append([now + change for now, change in zip(present, difference(q, present))])
    return found


def miss(q, T, columns):
    """How far the tool is from T in these columns, with lengths in arm sizes."""
    reached = fk(q)
    scales = (1, 1, 1, SIZE)
    return sqrt(sum(((reached[i][j] - T[i][j]) / scales[j]) ** 2 for i in range(3) for j in columns))


def difference(q, other):
    """q - other, without whole turns."""
    changes = [value - start for value, start in zip(q, other)]
    return [remainder(x, TURN) if IS_REVOLUTE[joint] else x for joint, x in enumerate(changes)]


def nearest_pose(T):
    """T with its rotation made orthonormal, since a typed one has only a few digits."""
    pose = [[float(entry) for entry in row] for row in T[:3]] + [[0.0, 0.0, 0.0, 1.0]]
    if max(abs(pose[i][j]) for i in range(3) for j in range(3)) > 2:
        return pose  # it is no rotation, and no posture will give it
    for _ in range(3):
        columns = list(zip(*pose))[:3]
        gram = [[dot(first, second) for first in columns] for second in columns]
        for row in pose[:3]:
            row[:3] = [1.5 * row[j] - 0.5 * dot(row[:3], gram[j]) for j in range(3)]
    return pose


def dot(first, second):
    return sum(x * y for x, y in zip(first, second))'''

_CORRECTION = "        q = corrected(q, lambda aim: solve(aim, present, *signs), T, columns)\n"
_CORRECTED = '''\
def corrected(q, solve, T, columns):
    """Aim the ideal arm beside T, by as much as the true arm misses it, for as long as that helps."""
    aim = T
    for _ in range(CORRECTIONS):
        reached = fk(q)
        aim = [[aim[i][j] + T[i][j] - reached[i][j] for j in range(4)] for i in range(4)]
        better = solve(aim)
        if better is None or not miss(better, T, columns) < miss(q, T, columns):
            break
        q = better
    return q'''

_PRODUCT = """\
def product(first, second):
    return [[dot(row, column) for column in zip(*second)] for row in first]"""


def python_file(request: Request) -> str:
    routines = routines_for(request)
    inverse = routines.inverse
    functions = [
        _matrix_function(routines, "fk", wording.FK, routines.fk, last_row="[0, 0, 0, 1]"),
        _matrix_function(routines, "jacobian", wording.JACOBIAN, routines.jacobian),
    ]
    constants = [f"JOINTS = {routines.robot.chain.joint_count}", "", *map(_constant, routines.constants)]
    imports = []
    if isinstance(inverse, Inverse):
        imports.append("import itertools")
        constants += ["", *_inverse_constants(routines, inverse)]
        functions += _inverse_functions(routines, inverse)
    body = "\n\n\n".join("\n".join(lines).rstrip() for lines in (constants, *functions))
    if used := [name for name in _FROM_MATH if re.search(rf"^[^#]*\b{name}\(", body, re.MULTILINE)]:
        imports.append(f"from math import {', '.join(used)}")
    # The user's text comes after line 2, since a comment up to there could name an encoding.
    head = [*_docstring([wording.SUMMARY]), "", *_comments(wording.introduction(routines)), "", *imports]
    return "\n".join(head).rstrip() + f"\n\n{body}\n"


def _matrix_function(
    routines: Routines, name: str, purpose: str, routine: MatrixRoutine, last_row: str = ""
) -> list[str]:
    rows = [f"[{', '.join(map(python, row))}]" for row in routine.entries]
    body = [
        *_docstring([purpose]),
        *_assignment(_joint_list(routines), "q"),
        *_body(routines, routine),
        "return [",
        *indented([line for row in filter(None, [*rows, last_row]) for line in broken(f"{row},", WIDTH - 8)]),
        "]",
    ]
    return [f"def {name}(q):", *indented(body)]


def _joint_list(routines: Routines) -> str:
    return f"[{', '.join(f'q{joint + 1}' for joint in range(routines.robot.chain.joint_count))}]"


def _inverse_constants(routines: Routines, inverse: Inverse) -> list[str]:
    chain = routines.robot.chain
    lines = [
        f"IS_REVOLUTE = {(~chain.prismatic).tolist()}",
        f"SIZE = {chain.size:.4g}  # the length of the stretched arm",
        f"TOLERANCE = {inverse.tolerance:g}  # a solution's miss, in arm sizes and radians",
        f"SAME = {inverse.same:g}  # postures that differ by less are one",
        f"TURN = {wording.TURN!r}",
    ]
    if inverse.is_rounded:
        lines.append(f"CORRECTIONS = {wording.CORRECTIONS}")
    for name, matrix in inverse.matrices.items():
        lines += [f"{name} = [", *indented([f"{row}," for row in (matrix + 0.0).tolist()]), "]"]
    return lines


def _inverse_functions(routines: Routines, inverse: Inverse) -> list[list[str]]:
    ik = [
        *_docstring(wording.ik_paragraphs(routines, inverse)),
        f"return postures(solve_pose, {len(inverse.for_pose.signs)}, T, present, columns=(0, 1, 2, 3))",
    ]
    functions = [
        ["def ik(T, present=None):", *indented(ik)],
        _solver(routines, "solve_pose", wording.SOLVE_POSE, inverse.for_pose),
    ]
    if inverse.for_position:
        ik_position = [
            *_docstring([wording.IK_POSITION]),
            "T = [[1, 0, 0, p[0]], [0, 1, 0, p[1]], [0, 0, 1, p[2]], [0, 0, 0, 1]]",
            f"return postures(solve_position, {len(inverse.for_position.signs)}, T, present, columns=(3,))",
        ]
        functions.append(["def ik_position(p, present=None):", *indented(ik_position)])
        functions.append(_solver(routines, "solve_position", wording.SOLVE_POSITION, inverse.for_position))
    functions.append([_POSTURES.replace("CORRECTION", _CORRECTION if inverse.is_rounded else "")])
    if inverse.is_rounded:
        functions.append([_CORRECTED])
    if inverse.matrices:
        functions.append([_PRODUCT])
    return functions


def _solver(routines: Routines, name: str, purpose: str, routine: SolverRoutine) -> list[str]:
    body = [
        *_docstring([f"{purpose} None if the path ends."]),
        *_comments([routine.given]),
        *(f"{frame} = product({first}, {second})" for frame, (first, second) in routine.frames.items()),
        *(f"{code_name(symbol)} = {source}" for symbol, source in routine.inputs.items()),
        *_body(routines, routine),
        f"return {_joint_list(routines)}",
    ]
    return [f"def {name}({', '.join(['T', 'present', *map(code_name, routine.signs)])}):", *indented(body)]


def _body(routines: Routines, routine: MatrixRoutine | SolverRoutine) -> list[str]:
    own = routines.own_constants(routine)
    lines = []
    for comments, statements in ([Paragraph((wording.OWN_CONSTANTS,), own)] if own else []) + list(routine.paragraphs):
        lines += ["", *_comments(comments), *_statements(statements)]
    return lines


def _statements(statements: Iterable[Statement]) -> list[str]:
    lines = []
    for statement in statements:
        if isinstance(statement, Definition):
            lines += _assignment(code_name(statement.name), python(statement.expression))
        elif isinstance(statement, Failure):
            lines += [
                *_test("if", statement.condition),
                *indented([*_comments([statement.reason]), "return None"]),
            ]
        else:
            for index, case in enumerate(statement.cases):
                lines += _test("elif" if index else "if", case.condition)
                lines += indented([*_comments([case.remark]), *_statements(case.definitions)])
            usual = _statements(statement.usual)
            lines += ["else:", *indented(usual)] if statement.cases else usual
    return lines


def _test(keyword: str, condition: Condition) -> list[str]:
    lines = broken(f"{python(condition.smaller)} < {python(condition.larger)}", WIDTH - 12)
    return [f"{keyword} {lines[0]}:"] if len(lines) == 1 else [f"{keyword} (", *indented(lines), "):"]


def _assignment(name: str, expression: str) -> list[str]:
    if len(name) + len(expression) <= WIDTH - 11 or expression == "q":
        return broken(f"{name} = {expression}", WIDTH - 4)
    return [f"{name} = (", *indented(broken(expression, WIDTH - 12)), ")"]


def _constant(constant: Definition) -> str:
    remark = constant_remark(constant)
    return f"{constant.python()}  # {remark}" if remark else constant.python()


def _comments(paragraphs: Sequence[str]) -> list[str]:
    return [f"# {line}".rstrip() for line in wrapped(paragraphs, WIDTH - 10)]


def _docstring(paragraphs: Sequence[str]) -> list[str]:
    """Only for our own sentences: a user's could end the string."""
    first, *rest = wrapped([text for paragraph in paragraphs for text in ("", paragraph)][1:], WIDTH - 8)
    return [f'"""{first}', *rest, '"""'] if rest else [f'"""{first}"""']
