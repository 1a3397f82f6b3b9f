"""What a snapshot holds while a question is open.

The panels and layers show only what the snapshot offers. So the answer is taken out here, once: there are no branches,
no panels, and no layer but the few that say nothing.
"""

from dataclasses import replace
from functools import lru_cache

from robokin_gui.session.display import Display
from robokin_gui.session.exercise.attempt import Attempt
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import UNSOLVED


def concealed(snapshot: Snapshot) -> Snapshot:
    """The snapshot itself, if no question is open."""
    attempt = snapshot.state.open_attempt
    if attempt is None:
        return snapshot
    problem = attempt.problem
    q = snapshot.state.q if problem.is_driven else problem.start
    state = replace(snapshot.state, robot=problem.robot, q=q, target=problem.target, solution=UNSOLVED)
    display = _bare_display(snapshot.display, _layers(attempt))
    # The arm does not swing here, since it might come from a solution.
    return Snapshot(state, display, q, dragging=snapshot.dragging, moving=snapshot.moving)


def _layers(attempt: Attempt) -> frozenset[str]:
    if attempt.problem.is_driven:
        return frozenset({"limits"})
    return frozenset({"schematic"} if attempt.problem.question.ask == "table" else ())


@lru_cache(maxsize=1)  # the window knows a mere move by the display's identity
def _bare_display(display: Display, layers: frozenset[str]) -> Display:
    return replace(display, layers=layers, panels=frozenset(), step_panels=frozenset(), hovered_slot=None)
