"""Lets the closed form of an ideal arm serve the true arm, whose description rounds its angles or lengths."""

from dataclasses import replace

import numpy as np

from robokin_gui.formulas.expression import Number
from robokin_gui.formulas.inverse.record import (
    ANGLE_TOLERANCE,
    LENGTH_TOLERANCE,
    Alternatives,
    Case,
    ClosedForm,
    Condition,
    Statement,
)
from robokin_gui.kinematics.method.tolerances import NEGLIGIBLE

_INVISIBLE = 2e-8  # in arm sizes and radians: a rounding that leaves an arm the singularities of its ideal


def widened(form: ClosedForm, rounding: float, size: float) -> ClosedForm:
    """The form with tolerances that cover a `rounding`, in arm sizes and radians, of an arm of `size` metres.

    The true arm reaches poses that its ideal misses, and those must not end a path. A step can magnify the rounding,
    so that margin is wide. The check by forward kinematics drops whatever it lets through.
    """
    margin = max(np.sqrt(rounding), 1e-4)
    tolerances = {LENGTH_TOLERANCE: _one_digit(margin * size), ANGLE_TOLERANCE: _one_digit(margin)}
    constants = (replace(each, expression=tolerances.get(each.name, each.expression)) for each in form.constants)
    form = replace(form, constants=tuple(constants))
    if not NEGLIGIBLE < rounding < _INVISIBLE:
        return form
    steps = (
        replace(step, statements=tuple(_with_wider_cases(each, rounding / NEGLIGIBLE) for each in step.statements))
        for step in form.steps
    )
    return replace(form, steps=tuple(steps))


def _with_wider_cases(statement: Statement, factor: float) -> Statement:
    """A joint counts as free within `NEGLIGIBLE` of a singularity, which a rounded arm's pose would never come."""

    def wider(case: Case) -> Case:
        distance, threshold = case.condition
        if not (case.is_free and isinstance(threshold, Number)):
            return case
        return replace(case, condition=Condition(distance, _one_digit(factor * threshold.value)))

    if isinstance(statement, Alternatives):
        return replace(statement, cases=tuple(map(wider, statement.cases)))
    return statement


def _one_digit(value: float) -> Number:
    return Number(float(f"{value:.0e}"))
