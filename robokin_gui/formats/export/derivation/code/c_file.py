"""The formulas as one C99 file that uses no heap, and nothing but math.h."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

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
from robokin_gui.formulas.expression import Number
from robokin_gui.formulas.inverse.record import (
    ANGLE_TOLERANCE,
    LENGTH_TOLERANCE,
    Alternatives,
    Condition,
    Failure,
    Statement,
)
from robokin_gui.formulas.names import code_name
from robokin_gui.formulas.printing import c99
from robokin_gui.formulas.program import Definition

_FK = "void fk(const double q[JOINTS], double T[4][4])"
_JACOBIAN = "void jacobian(const double q[JOINTS], double J[6][JOINTS])"
_SOLUTIONS = "const double *present, double solutions[MAX_SOLUTIONS][JOINTS]"
_IK = f"int ik(double T[4][4], {_SOLUTIONS})"
_IK_POSITION = f"int ik_position(const double p[3], {_SOLUTIONS})"
_SOLVER_PARAMETERS = "double T[4][4], const double present[JOINTS], int path, double q[JOINTS]"
_CALLING = "It fills the first rows of `solutions`, and returns their count. `present` may be NULL, for zeros."

_FINE_OR_COARSE = """\
/* Where a double has only 32 bits, as on AVR, a tolerance must be at least `coarse`. */
#define FINE_OR_COARSE(fine, coarse) (sizeof(double) < 8 && (fine) < (coarse) ? (coarse) : (fine))"""
_COARSE = 1e-4  # in arm sizes and radians
_COARSE_SAME = 3e-3

_PRODUCT = """\
static void product(double first[4][4], double second[4][4], double result[4][4])
{
    for (int i = 0; i < 4; i++) {
        for (int j = 0; j < 4; j++) {
            result[i][j] = 0.0;
            for (int k = 0; k < 4; k++) {
                result[i][j] += first[i][k] * second[k][j];
            }
        }
    }
}"""

_CHECKS = f"""\
typedef int Solver({_SOLVER_PARAMETERS});

/* T with its rotation made orthonormal, since a typed one has only a few digits. */
static void nearest_pose(double T[4][4], double pose[4][4])
{{
    for (int i = 0; i < 4; i++) {{
        for (int j = 0; j < 4; j++) {{
            pose[i][j] = i < 3 ? T[i][j] : j == 3;
        }}
    }}
    for (int pass = 0; pass < 3; pass++) {{
        double gram[3][3];
        for (int i = 0; i < 3; i++) {{
            for (int j = 0; j < 3; j++) {{
                gram[i][j] = pose[0][i] * pose[0][j] + pose[1][i] * pose[1][j] + pose[2][i] * pose[2][j];
            }}
        }}
        for (int i = 0; i < 3; i++) {{
            const double row[3] = {{pose[i][0], pose[i][1], pose[i][2]}};
            for (int j = 0; j < 3; j++) {{
                const double bent = row[0] * gram[0][j] + row[1] * gram[1][j] + row[2] * gram[2][j];
                pose[i][j] = 1.5 * row[j] - 0.5 * bent;
            }}
        }}
    }}
}}

/* How far the tool is from T in the columns from `first_column` on, with lengths in arm sizes. */
static double miss(const double q[JOINTS], double T[4][4], int first_column)
{{
    double reached[4][4];
    double squares = 0.0;
    fk(q, reached);
    for (int i = 0; i < 3; i++) {{
        for (int j = first_column; j < 4; j++) {{
            squares += pow((reached[i][j] - T[i][j]) / (j == 3 ? SIZE : 1.0), 2);
        }}
    }}
    return sqrt(squares);
}}

/* One joint's q - other, without whole turns. */
static double difference(const double q[JOINTS], const double other[JOINTS], int joint)
{{
    const double change = q[joint] - other[joint];
    return IS_REVOLUTE[joint] ? change - TURN * round(change / TURN) : change;
}}

static int is_same(const double q[JOINTS], const double other[JOINTS])
{{
    for (int joint = 0; joint < JOINTS; joint++) {{
        if (fabs(difference(q, other, joint)) > SAME) {{
            return 0;
        }}
    }}
    return 1;
}}"""

_CORRECT = """\
/* Aim the ideal arm beside T, by as much as the true arm misses it, for as long as that helps. */
static void correct(double q[JOINTS], Solver *solve, int path, double T[4][4], int first_column,
                    const double present[JOINTS])
{
    double aim[4][4];
    for (int pass = 0; pass < CORRECTIONS; pass++) {
        double reached[4][4];
        double better[JOINTS];
        fk(q, reached);
        for (int i = 0; i < 4; i++) {
            for (int j = 0; j < 4; j++) {
                aim[i][j] = (pass ? aim[i][j] : T[i][j]) + T[i][j] - reached[i][j];
            }
        }
        if (!solve(aim, present, path, better)) {
            return;
        }
        if (!(miss(better, T, first_column) < miss(q, T, first_column))) {
            return;
        }
        for (int joint = 0; joint < JOINTS; joint++) {
            q[joint] = better[joint];
        }
    }
}"""

_CORRECTION = "        correct(q, solve, path, pose, first_column, present);\n"
_POSTURES = f"""\
/* The different solutions on all paths, which must give the columns of T from `first_column` on. */
static int postures(Solver *solve, int path_count, double T[4][4], int first_column,
                    {_SOLUTIONS})
{{
    static const double zeros[JOINTS] = {{0.0}};
    double pose[4][4];
    int count = 0;
    present = present ? present : zeros;
    nearest_pose(T, pose);
    for (int path = 0; path < path_count; path++) {{
        double q[JOINTS];
        if (!solve(pose, present, path, q)) {{
            continue;
        }}
CORRECTION\
        int is_kept = miss(q, pose, first_column) <= TOLERANCE;
        for (int other = 0; other < count; other++) {{
            is_kept = is_kept && !is_same(q, solutions[other]);
        }}
        if (is_kept) {{
            for (int joint = 0; joint < JOINTS; joint++) {{
                solutions[count][joint] = present[joint] + difference(q, present, joint);
            }}
            count++;
        }}
    }}
    return count;
}}"""


def c_file(request: Request) -> str:
    routines = routines_for(request)
    inverse = routines.inverse
    sizes = [f"#define JOINTS {routines.robot.chain.joint_count}"]
    prototypes = [*_comment([wording.FK]), f"{_FK};", "", *_comment([wording.JACOBIAN]), f"{_JACOBIAN};"]
    last_row = ["T[3][0] = T[3][1] = T[3][2] = 0.0;", "T[3][3] = 1.0;"]
    parts = [
        [_constant(constant, routines.robot.chain.size) for constant in routines.constants],
        _function(_FK, [*_matrix_body(routines, routines.fk, "T"), *last_row]),
        _function(_JACOBIAN, _matrix_body(routines, routines.jacobian, "J")),
    ]
    if isinstance(inverse, Inverse):
        sizes.append(f"#define MAX_SOLUTIONS {max(2 ** len(solver.signs) for solver in inverse.solvers)}")
        sizes += ["", _FINE_OR_COARSE]
        prototypes += ["", *_comment(_spaced([*wording.ik_paragraphs(routines, inverse), _CALLING])), f"{_IK};"]
        if inverse.for_position:
            prototypes += ["", *_comment([wording.IK_POSITION]), f"{_IK_POSITION};"]
        parts += _inverse_parts(routines, inverse)
    summary = f"{wording.SUMMARY} It is C99, and uses no heap. Link it with the math library (-lm)."
    head = _comment([summary, "", *wording.introduction(routines)])
    return (
        "\n\n".join("\n".join(part) for part in (head, ["#include <math.h>"], sizes, prototypes, *parts) if part) + "\n"
    )


def _matrix_body(routines: Routines, routine: MatrixRoutine, matrix: str) -> list[str]:
    joints = [f"const double {code_name(name)} = q[{place}];" for name, place in routine.joints.items()]
    lines = [*(joints or ["(void)q;"]), *_body(routines, routine, ()), ""]
    for i, row in enumerate(routine.entries):
        lines += [f"{matrix}[{i}][{j}] = {c99(entry)};" for j, entry in enumerate(row)]
    return lines


def _inverse_parts(routines: Routines, inverse: Inverse) -> Iterator[list[str]]:
    chain = routines.robot.chain
    yield [
        f"static const int IS_REVOLUTE[JOINTS] = {_array((~chain.prismatic).astype(int).tolist())};",
        f"static const double SIZE = {chain.size:.4g}; /* the length of the stretched arm */",
        f"{_tolerance('TOLERANCE', inverse.tolerance, 10 * _COARSE)} /* a miss, in arm sizes and radians */",
        f"{_tolerance('SAME', inverse.same, _COARSE_SAME)} /* postures that differ by less are one */",
        f"static const double TURN = {wording.TURN!r};",
        *([f"static const int CORRECTIONS = {wording.CORRECTIONS};"] if inverse.is_rounded else []),
    ]
    for name, matrix in inverse.matrices.items():
        yield [
            f"static double {name}[4][4] = {{",
            *indented([f"{_array(row)}," for row in (matrix + 0.0).tolist()]),
            "};",
        ]
    if inverse.matrices:
        yield [_PRODUCT]
    yield _solver(routines, "solve_pose", wording.SOLVE_POSE, inverse.for_pose)
    if inverse.for_position:
        yield _solver(routines, "solve_position", wording.SOLVE_POSITION, inverse.for_position)
    yield [_CHECKS]
    if inverse.is_rounded:
        yield [_CORRECT]
    yield [_POSTURES.replace("CORRECTION", _CORRECTION if inverse.is_rounded else "")]
    yield _function(
        _IK, [f"return postures(solve_pose, {2 ** len(inverse.for_pose.signs)}, T, 0, present, solutions);"]
    )
    if inverse.for_position:
        pose = "double T[4][4] = {{1, 0, 0, p[0]}, {0, 1, 0, p[1]}, {0, 0, 1, p[2]}, {0, 0, 0, 1}};"
        paths = 2 ** len(inverse.for_position.signs)
        yield _function(_IK_POSITION, [pose, f"return postures(solve_position, {paths}, T, 3, present, solutions);"])


def _solver(routines: Routines, name: str, purpose: str, routine: SolverRoutine) -> list[str]:
    lines = _comment([routine.given])
    for frame, (first, second) in routine.frames.items():
        lines += [f"double {frame}[4][4];", f"product({first}, {second}, {frame});"]
    lines += [f"const double {code_name(symbol)} = {source};" for symbol, source in routine.inputs.items()]
    if not any("present" in source for source in routine.inputs.values()):
        lines.append("(void)present;")
    bits = {sign: 2**place for place, sign in enumerate(reversed(routine.signs))}
    signs = [sign for sign in routine.signs if sign in routine.reads]
    lines += [f"const double {code_name(sign)} = path & {bits[sign]} ? -1.0 : 1.0;" for sign in signs] or [
        "(void)path;"
    ]
    variables = _variables(routine)
    if variables:
        lines += _statement(f"double {', '.join(map(code_name, variables))};")
    lines += _body(routines, routine, variables)
    lines += [f"q[{joint}] = q{joint + 1};" for joint in range(routines.robot.chain.joint_count)]
    comment = _comment([f"{purpose} Each bit of `path` is a fork's sign. It returns 0 if the path ends."])
    return [*comment, *_function(f"static int {name}({_SOLVER_PARAMETERS})", [*lines, "return 1;"])]


def _variables(routine: SolverRoutine) -> list[str]:
    """The names that are set in more than one place, or in a block, and so are declared beforehand."""
    counts: Counter[str] = Counter()
    for _, statements in routine.paragraphs:
        for statement in statements:
            if isinstance(statement, Definition):
                counts[statement.name] += 1
            elif isinstance(statement, Alternatives):
                blocks = [*(case.definitions for case in statement.cases), statement.usual]
                counts.update(2 * [definition.name for block in blocks for definition in block])
    return [name for name, count in counts.items() if count > 1]


def _body(routines: Routines, routine: MatrixRoutine | SolverRoutine, variables: Collection[str]) -> list[str]:
    own = routines.own_constants(routine)
    lines = []
    for comments, statements in ([Paragraph((wording.OWN_CONSTANTS,), own)] if own else []) + list(routine.paragraphs):
        lines += ["", *_comment(comments), *_statements(statements, variables)]
    return lines


def _statements(statements: Iterable[Statement], variables: Collection[str]) -> list[str]:
    lines = []
    for statement in statements:
        if isinstance(statement, Definition):
            assignment = f"{code_name(statement.name)} = {c99(statement.expression)};"
            lines += _statement(assignment if statement.name in variables else statement.c99())
        elif isinstance(statement, Failure):
            lines += [*_test("if", statement.condition), *indented([*_comment([statement.reason]), "return 0;"]), "}"]
        elif statement.cases:
            for index, case in enumerate(statement.cases):
                lines += _test("} else if" if index else "if", case.condition)
                lines += indented([*_comment([case.remark]), *_statements(case.definitions, variables)])
            lines += ["} else {", *indented(_statements(statement.usual, variables)), "}"]
        else:
            lines += _statements(statement.usual, variables)
    return lines


def _test(keyword: str, condition: Condition) -> list[str]:
    return _statement(f"{keyword} ({c99(condition.smaller)} < {c99(condition.larger)}) {{")


def _statement(code: str) -> list[str]:
    first, *rest = broken(code, WIDTH - 12)
    return [first, *indented(rest)]


def _function(signature: str, body: list[str]) -> list[str]:
    return [signature, "{", *indented(body), "}"]


def _tolerance(name: str, fine: float, coarse: float) -> str:
    return f"static const double {name} = FINE_OR_COARSE({fine:g}, {coarse:.1g});"


def _constant(constant: Definition, arm_size: float) -> str:
    coarse = {LENGTH_TOLERANCE: _COARSE * arm_size, ANGLE_TOLERANCE: 10 * _COARSE}.get(constant.name)
    if coarse and isinstance(constant.expression, Number):
        return _tolerance(code_name(constant.name), constant.expression.value, coarse)
    remark = constant_remark(constant)
    return f"static {constant.c99()} /* {remark} */" if remark else f"static {constant.c99()}"


def _array(values: Sequence[float]) -> str:
    return f"{{{', '.join(map(repr, values))}}}"


def _spaced(paragraphs: Sequence[str]) -> list[str]:
    return [text for paragraph in paragraphs for text in ("", paragraph)][1:]


def _comment(paragraphs: Sequence[str]) -> list[str]:
    """A space parts the pairs that would end the comment, open another or begin a trigraph."""
    lines = [re.sub(r"\*(?=/)|/(?=\*)|\?(?=\?)", r"\g<0> ", line) for line in wrapped(paragraphs, WIDTH - 14)]
    if len(lines) == 1:
        return [f"/* {lines[0]} */"]
    return ["/*", *(f" * {line}".rstrip() for line in lines), " */"]
