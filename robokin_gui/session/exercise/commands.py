"""The commands of a question: checking an answer, hints, the solution and new numbers."""

from dataclasses import replace
from typing import Any

import numpy as np

from robokin_gui.formats.native.scene_file import Step
from robokin_gui.kinematics.exercise.problem import Problem, with_new_numbers
from robokin_gui.kinematics.exercise.question import Question
from robokin_gui.kinematics.method import why_not
from robokin_gui.session.exercise.attempt import Answer, Attempt
from robokin_gui.session.exercise.replies import reply_to
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.session.state import State
from robokin_gui.session.units import Units

_WORKED_METHODS = ("geometric", "algebraic", "bisection", "numerical")  # the most telling first


def check_own_table(state: State) -> State:
    """Open "Check my table" for the present arm."""
    return replace(state, attempt=Attempt(Problem(Question("table"), state.robot, state.q, state.target), None))


def close_check(state: State) -> State:
    return replace(state, attempt=None)


def check(state: State, answer: Answer, units: Units) -> State:
    return _changed(state, reply=reply_to(_attempt(state), answer, state.q, units))


def show_hint(state: State) -> State:
    return _changed(state, hints_shown=_attempt(state).hints_shown + 1)


def show_solution(state: State) -> State:
    problem = _attempt(state).problem
    if problem.is_driven and problem.goal is not None:
        state = replace(state, q=problem.goal)
    return _changed(state, shows_solution=True, reply=None)


def draw_new_numbers(state: State, random: np.random.Generator) -> State:
    attempt = _attempt(state)
    problem = with_new_numbers(attempt.problem, random)
    q = problem.start if problem.is_driven else state.q
    return replace(state, q=q, attempt=Attempt(problem, attempt.asked))


def working_view(state: State) -> Step:
    """The open question's answer as a view, with the tab that derives it. A step may name that tab itself."""
    problem = _attempt(state).problem
    step = state.lesson.step
    assert step is not None
    ask = problem.question.ask
    q = problem.branches[0].q if ask == "solutions" else problem.goal if problem.is_driven else problem.q
    assert q is not None
    view = replace(step, question=None, robot=problem.robot, q=q, hold=False, branch="", facing=None, camera=None)
    if ask in ("solutions", "reach"):
        view = replace(view, target=problem.target, rounding=problem.rounding, full_pose=not problem.takes_position)
    else:
        view = replace(view, target=None)
    if step.tab in ("method", "jacobian"):
        return replace(view, panels=None)
    if ask == "singularity":
        return replace(view, tab="jacobian", panels=None)
    if ask in ("table", "pose"):
        settings = MethodSettings("forward", part="table" if ask == "table" else "tool")
    else:
        settings = MethodSettings(next(name for name in _WORKED_METHODS if why_not(name, problem.robot) is None))
    return replace(view, tab="method", panels=None, settings={**step.settings, "method": settings})


def _attempt(state: State) -> Attempt:
    assert state.open_attempt is not None
    return state.open_attempt


def _changed(state: State, **changes: Any) -> State:
    return replace(state, attempt=replace(_attempt(state), **changes))
