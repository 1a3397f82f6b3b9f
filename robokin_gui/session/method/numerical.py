"""Damped least squares from the start that the user chose."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from robokin_gui.kinematics.method.numerical import Descent, descend
from robokin_gui.session.method.branch_rows import branch_rows_of
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.session.method.target import worked_problem
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row
from robokin_gui.session.state import State


@dataclass(frozen=True, eq=False)
class NumericalWork:
    descent: Descent
    branch_row: Row | None  # the branch that it found

    def steps_shown(self, settings: MethodSettings) -> int:
        steps = self.descent.step_count
        return steps if settings.iterate is None else min(settings.iterate, steps)


def numerical_work(snapshot: Snapshot) -> NumericalWork:
    settings = snapshot.display.method
    return _descend(snapshot.state, settings.start, settings.damping)


@lru_cache(maxsize=1)
def _descend(state: State, start: tuple[float, ...], damping: float) -> NumericalWork:
    q = np.array(start) if len(start) == len(state.q) else state.robot.home
    chain, pose = worked_problem(state, "numerical")
    descent = descend(chain, pose[:3, 3] if state.takes_position else pose, q, damping)
    return NumericalWork(descent, branch_rows_of(state, descent.solutions)[0] if descent.converged else None)
