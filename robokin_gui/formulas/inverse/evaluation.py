"""The numbers of a closed form for one target. Its statements are compiled to Python, and run once for each path."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np

from robokin_gui.formulas.inverse.marks import Numbers
from robokin_gui.formulas.inverse.record import (
    Alternatives,
    Case,
    ClosedForm,
    Condition,
    Failure,
    Statement,
    Step,
    is_shorthand,
)
from robokin_gui.formulas.names import POSITION_NAMES, ROTATION_NAMES, code_name
from robokin_gui.formulas.printing import python
from robokin_gui.formulas.program import SCALAR_FUNCTIONS, Definition
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method.model import Model
from robokin_gui.kinematics.method.verification import verified
from robokin_gui.kinematics.transforms import transform_points


@dataclass(frozen=True, eq=False)
class Path:
    """One choice of sign at each fork, followed as far as it gets.

    Attributes:
        values: What has been defined, by its name in code, in metres and radians.
        cases: The singular cases that held.
        failed_step: The index of the step at which it ends, if it has no solution.
        failure: Why, in a sentence.
    """

    values: dict[str, float]
    cases: list[Case]
    failed_step: int | None = None
    failure: str = ""

    @property
    def is_free(self) -> bool:
        """Whether a joint took one of a continuum of values."""
        return any(case.is_free for case in self.cases)

    def value(self, name: str) -> float:
        """NaN if the path ended before it was defined."""
        return self.values.get(code_name(name), math.nan)

    def reaches(self, step_index: int) -> bool:
        return self.failed_step is None or step_index <= self.failed_step

    def case_of(self, alternatives: Alternatives) -> Case | None:
        return next((case for case in alternatives.cases if case in self.cases), None)

    def definitions(self, step: Step) -> list[Definition]:
        """Those of a step that apply on this path, without the shorthand for cosines and sines."""
        applied: list[Definition] = []
        for statement in step.statements:
            if isinstance(statement, Alternatives):
                case = self.case_of(statement)
                applied += case.definitions if case else statement.usual
            elif isinstance(statement, Definition):
                applied.append(statement)
        return [definition for definition in applied if not is_shorthand(definition)]


@dataclass(frozen=True, eq=False)
class Working:
    """A closed form, worked for one target.

    Attributes:
        paths: In the order + +, + −, − +, − −, and so on for more forks.
        solutions: (paths, n) the joint values, with a row of NaN for a path that has none.
        residuals: (paths,) by how much forward kinematics misses the target, in arm sizes and radians.
    """

    paths: tuple[Path, ...]
    solutions: Array
    residuals: Array

    @property
    def failure(self) -> str:
        """Why the path that got furthest has no solution."""
        return max(self.paths, key=lambda path: path.failed_step or 0).failure


def work(form: ClosedForm, model: Model, target: Array, near: Array) -> Working:
    """Follow every path, and check by forward kinematics those that get through.

    Args:
        form: The closed form of `model`.
        model: The arm.
        target: A pose (4, 4) in the base frame, or a position (3,) if the form takes one, in metres.
        near: (n,) the joint values that a free joint keeps.
    """
    follow = _compiled(form)
    inputs = _inputs(form, model, target, near)
    paths = [follow(*inputs, *signs) for signs in product((1.0, -1.0), repeat=len(form.forks))]
    joints = [f"q_{joint + 1}" for joint in range(len(near))]
    solutions = np.full((len(paths), len(near)), np.nan)
    residuals = np.full(len(paths), np.nan)
    if through := [index for index, path in enumerate(paths) if path.failed_step is None]:
        candidates = np.array([[paths[index].value(joint) for joint in joints] for index in through])
        solutions[through], residuals[through] = verified(model.chain, candidates, target)
    for index in through:
        if math.isnan(solutions[index, 0]):
            paths[index] = Path(paths[index].values, paths[index].cases, len(form.steps) - 1, _why_missed(form))
    return Working(tuple(paths), solutions, residuals)


def evaluated(numbers: Numbers, values: Mapping[str, float]) -> list[float] | None:
    """None if one of them needs a value that is not there. `values` are by their names in code."""
    try:
        result: list[float] = eval(numbers.code, SCALAR_FUNCTIONS, values)
    except NameError:
        return None
    return result


def _inputs(form: ClosedForm, model: Model, target: Array, near: Array) -> list[float]:
    given: dict[str, float] = {}
    if target.ndim == 1:
        position = transform_points(model.inverse_base, target)
    else:
        last_frame = model.local(target)
        given.update(zip(ROTATION_NAMES, last_frame[:3, :3].ravel().tolist(), strict=True))
        position = (model.inverse_base @ target if form.places_tool_point else last_frame)[:3, 3]
    given.update(zip(POSITION_NAMES, position.tolist(), strict=True))
    variables = model.variables(near).tolist()
    return [*(given[name] for name in form.target), *(variables[row] for row in form.present.values())]


def _why_missed(form: ClosedForm) -> str:
    if not form.takes_pose:
        return "The tool misses the position."
    if form.places_tool_point:
        return "Here the tool misses the pose: the position alone uses up every joint."
    return "The tool misses the pose."


@lru_cache(maxsize=16)
def _compiled(form: ClosedForm) -> Callable[..., Path]:
    """A function from the inputs and the signs to a path. Nothing from a user's file gets into it but numbers."""
    events: list[Case | Failure] = []
    parameters = [*form.target, *form.present, *(fork.sign for fork in form.forks)]
    lines = [f"def follow({', '.join(map(code_name, parameters))}):", "_cases = []"]
    lines += [constant.python() for constant in form.constants]
    for index, step in enumerate(form.steps):
        for statement in step.statements:
            lines += _lines(statement, index, events)
    lines.append("return _Path(locals(), _cases)")
    namespace: dict[str, Any] = {**SCALAR_FUNCTIONS, "_Path": Path, "_events": events}
    exec(compile("\n    ".join(lines), "<formulas>", "exec"), namespace)
    follow: Callable[..., Path] = namespace["follow"]
    return follow


def _lines(statement: Statement, step_index: int, events: list[Case | Failure]) -> Iterator[str]:
    """A statement in Python. Its failure or its cases are added to `events`, where the code finds them by index."""
    match statement:
        case Definition():
            yield statement.python()
        case Failure(condition):
            yield f"if {_test(condition)}: return _Path(locals(), _cases, {step_index}, _events[{len(events)}].reason)"
            events.append(statement)
        case Alternatives(cases, usual):
            for case in cases:
                body = [f"_cases.append(_events[{len(events)}])", *(each.python() for each in case.definitions)]
                yield f"{'if' if case is cases[0] else 'elif'} {_test(case.condition)}: {'; '.join(body)}"
                events.append(case)
            yield f"else: {'; '.join(each.python() for each in usual)}"


def _test(condition: Condition) -> str:
    return f"{python(condition.smaller)} < {python(condition.larger)}"
