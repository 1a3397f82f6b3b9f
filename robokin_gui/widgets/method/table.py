"""How each method is shown, in the chooser's order.

The keys are the forward methods and those of `kinematics.method.table`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from robokin_gui.kinematics.method import why_not
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.method.bisection import TrialFigure
from robokin_gui.scene.method.closed_form import StepFigure
from robokin_gui.scene.method.forward import RowFigure
from robokin_gui.scene.method.layer import Figure
from robokin_gui.scene.method.numerical import IteratesFigure
from robokin_gui.scene.method.screws import ScrewsFigure
from robokin_gui.session.method.bisection import bisection_work
from robokin_gui.session.method.closed_form import closed_form_work
from robokin_gui.session.method.forward import forward_work
from robokin_gui.session.method.numerical import numerical_work
from robokin_gui.session.method.screws import screws_work
from robokin_gui.session.method.settings import FORWARD_METHODS
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.method.bisection import BisectionView
from robokin_gui.widgets.method.closed_form import ClosedFormView
from robokin_gui.widgets.method.forward import ForwardView
from robokin_gui.widgets.method.numerical import NumericalView
from robokin_gui.widgets.method.screws import ScrewsView
from robokin_gui.widgets.method.view import MethodView

Work = TypeVar("Work")


@dataclass(frozen=True)
class ShownMethod(Generic[Work]):
    title: str  # in the chooser
    work: Callable[[Snapshot], Work]  # runs the method on an arm that it applies to
    view: type[MethodView[Work]]  # writes that work in the tab
    figure: type[Figure[Work]]  # draws it on the arm
    # From so many joints on, its work is too much for each frame of a drag, so its figure skips some.
    costly_from: float = math.inf


SHOWN_METHODS: dict[str, ShownMethod[Any]] = {
    "forward": ShownMethod("Forward: the DH table, link by link", forward_work, ForwardView, RowFigure),
    "screws": ShownMethod("Forward: the product of exponentials", screws_work, ScrewsView, ScrewsFigure),
    "algebraic": ShownMethod(
        "Inverse, algebraic: step by step", closed_form_work, ClosedFormView, StepFigure, costly_from=5
    ),
    "geometric": ShownMethod(
        "Inverse, geometric: the triangle", closed_form_work, ClosedFormView, StepFigure, costly_from=5
    ),
    "bisection": ShownMethod("Inverse, by bisection on θ₄", bisection_work, BisectionView, TrialFigure, costly_from=1),
    "numerical": ShownMethod(
        "Inverse, numerical: damped least squares", numerical_work, NumericalView, IteratesFigure, costly_from=1
    ),
}


def refusal(method: str, robot: Robot) -> str | None:
    """Why a method does not apply to this arm, or None if it does. Forward kinematics applies to all."""
    return None if method in FORWARD_METHODS else why_not(method, robot)


def figure_for(snapshot: Snapshot) -> Figure[Any] | None:
    """The chosen method's figure, if the method applies."""
    method = snapshot.display.method.method
    if refusal(method, snapshot.robot):
        return None
    shown = SHOWN_METHODS[method]
    return shown.figure(shown.work(snapshot))


def has_costly_figure(snapshot: Snapshot) -> bool:
    return snapshot.robot.chain.joint_count >= SHOWN_METHODS[snapshot.display.method.method].costly_from
