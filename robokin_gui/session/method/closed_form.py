"""The work of any method that fills a `Worksheet`."""

from dataclasses import dataclass
from functools import lru_cache

from robokin_gui.kinematics.method.table import METHODS
from robokin_gui.kinematics.method.worksheet import Worksheet
from robokin_gui.session.method.branch_rows import BranchRows, active_index, branch_rows_of
from robokin_gui.session.method.target import worked_problem
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State


@dataclass(frozen=True, eq=False)
class ClosedFormWork:
    """Every ± forks the derivation. A *leaf* is one way through all the forks, and so one candidate solution."""

    sheet: Worksheet
    branch_rows: BranchRows  # for each leaf
    active: int  # the leaf of the branch that the arm is on, or else the first

    @property
    def leaf_count(self) -> int:
        return len(self.branch_rows)

    def path_of(self, leaf: int, path_count: int) -> int:
        """Which of the paths of an earlier step leads to a leaf."""
        return leaf * path_count // self.leaf_count


def closed_form_work(snapshot: Snapshot) -> ClosedFormWork:
    return _solve(snapshot.state, snapshot.display.method.method)


def needs_orientation(state: State) -> bool:
    """Whether the target is a position alone, which leaves this arm with more joints than equations.

    A closed form or the bisection then solves for the tool's present orientation as well.
    """
    chain = state.robot.chain
    return state.takes_position and chain.joint_count > chain.position_dof


@lru_cache(maxsize=1)
def _solve(state: State, method: str) -> ClosedFormWork:
    model, pose = worked_problem(state, method)
    by_position = state.takes_position and not needs_orientation(state)
    sheet = METHODS[method].run(model, pose[:3, 3] if by_position else pose, state.q)
    rows = branch_rows_of(state, sheet.solutions)
    return ClosedFormWork(sheet, rows, active_index(state, rows))
