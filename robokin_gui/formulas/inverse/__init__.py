"""The inverse kinematics of a textbook arm in closed form, derived once in symbols and then evaluated for each target.

`kinematics.method.layout` says which joints do what. `derivation` takes them in the order in which a lecturer would:
the wrist centre, the waist, the two-link problem in the arm's plane, and the hand. Each equation that it meets is one
of a few `subproblems`. The result is a `record.ClosedForm`, which is typeset, drawn, evaluated and exported.

Importing this package does not import sympy. The first call of `closed_form` does.
"""

from collections import deque
from weakref import WeakValueDictionary

from robokin_gui.formulas.inverse.evaluation import Working, work
from robokin_gui.formulas.inverse.record import ClosedForm
from robokin_gui.kinematics.method.model import Model

__all__ = ["ClosedForm", "Working", "closed_form", "known_closed_form", "work"]

_derived: WeakValueDictionary[tuple[bytes, str, bool], ClosedForm] = WeakValueDictionary()
_latest: deque[ClosedForm] = deque(maxlen=16)  # these stay known even if nobody else holds them


def closed_form(model: Model, method: str, takes_pose: bool) -> ClosedForm:
    """Derive it, unless that has been done.

    Args:
        model: The arm.
        method: A key of `derivation.DERIVATIONS`.
        takes_pose: Whether the targets are poses, or only positions.

    Raises:
        Misfit: The method does not apply to this arm, or the arm has too many joints for a position.

    >>> import numpy as np
    >>> from robokin_gui import Robot
    >>> robot = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0])
    >>> model = Model(robot.chain, robot.dh)
    >>> form = closed_form(model, "algebraic", takes_pose=False)
    >>> form.steps[1].statements[0].plain
    'c₂ = (px² + py² − a₁² − a₂²) / (2 a₁ a₂)'
    >>> np.degrees(work(form, model, np.array([0.5, 0, 0]), np.zeros(2)).solutions).round(1).tolist()
    [[-36.9, 90.0], [36.9, -90.0]]
    """
    form = known_closed_form(model, method, takes_pose)
    if form is None:
        from robokin_gui.formulas.inverse.derivation import DERIVATIONS

        form = _derived.setdefault((model.numbers, method, takes_pose), DERIVATIONS[method](model, takes_pose))
        _latest.append(form)
    return form


def known_closed_form(model: Model, method: str, takes_pose: bool) -> ClosedForm | None:
    """The same, but None if it is still to be derived. This is safe on the GUI thread."""
    return _derived.get((model.numbers, method, takes_pose))
