"""The leaves of a closed form's forks, worked so that they end in the rows of the branch table.

One evaluation is enough for an ordinary target. But the table may list postures that have another pose: a desk arm
takes a pitch in one pose facing the target and in another with its back to it, and each best fit of a rounded target
is a pose of its own. And of a continuum, the table lists one member. The form is worked again for each of those.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from robokin_gui.formulas.inverse import ClosedForm, work
from robokin_gui.formulas.inverse.evaluation import Path
from robokin_gui.formulas.program import Kind
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.configuration import configurations
from robokin_gui.kinematics.ik.tolerances import DISTINCT
from robokin_gui.kinematics.ik.turns import nearest_variant
from robokin_gui.kinematics.method.model import Model
from robokin_gui.kinematics.method.verification import posture_gap
from robokin_gui.kinematics.transforms import TURN, wrap
from robokin_gui.session.method.branch_rows import matching_gap
from robokin_gui.session.solution import Row
from robokin_gui.session.state import State


@dataclass(frozen=True, eq=False)
class Leaf:
    """One way through all the forks, and so one candidate solution."""

    model: Model
    pose: Array  # (4, 4) the target for which it was worked
    path: Path
    q: Array  # (n,) NaN if it is no solution
    residual: float
    row: Row | None = None  # the branch that it ends in

    @property
    def is_solution(self) -> bool:
        return self.path.failed_step is None

    @property
    def progress(self) -> tuple[bool, float]:
        """Of two leaves, the one that gets further has more."""
        return self.row is not None, math.inf if self.path.failed_step is None else self.path.failed_step

    def value(self, name: str, kind: Kind) -> float:
        """NaN if the path ends before it. An angle has the whole turns that its joint takes, or else none."""
        value = self._joint_values.get(name, self.path.value(name))
        return math.remainder(value, TURN) if kind.is_angle and name not in self._joint_values else value

    @cached_property
    def _joint_values(self) -> dict[str, float]:
        """The joints and the table's variables, as the branch table and the Forward page have them."""
        if not self.is_solution:
            return {}
        model = self.model
        table = model.table
        taken = model.variables(self.row.branch.q if self.row else nearest_variant(model.chain, self.q, self.q))
        variables = model.variables(self.q)
        variables = np.where(table.prismatic, variables, taken + wrap(variables - taken))
        names = [f"{'d' if is_prismatic else 'θ'}_{row + 1}" for row, is_prismatic in enumerate(table.prismatic)]
        names += [f"q_{joint + 1}" for joint in range(len(self.q))]
        return dict(zip(names, [*variables.tolist(), *model.joint_values(variables).tolist()], strict=True))


def worked_leaves(state: State, form: ClosedForm, model: Model, poses: list[Array]) -> list[Leaf]:
    """Each leaf is worked for that of the poses (4, 4) with which it gets furthest, or else for its row's own."""
    by_pose = [_leaves(state, form, model, pose, state.q) for pose in poses]
    leaves = [max(options, key=lambda leaf: leaf.progress) for options in zip(*by_pose, strict=True)]
    if state.takes_position and form.takes_pose:
        return leaves  # the form keeps the tool's orientation, so the table's other rows answer another question
    for row in state.solution.rows:
        if not any(leaf.row is row for leaf in leaves):
            own = _leaves(state, form, model, model.chain.frames(row.branch.q)[-1], row.branch.q)
            leaves = _with_leaves_of(row, own, leaves)
    return [_with_family(state, leaf) for leaf in leaves]


def active_leaf(state: State, leaves: list[Leaf]) -> int:
    """That of the branch that the arm is on, or else the nearest of those that get furthest."""
    own = [leaf for leaf in leaves if leaf.row and leaf.row is state.solution.active]
    furthest = max(leaf.progress for leaf in leaves)
    options = own or [leaf for leaf in leaves if leaf.progress == furthest]
    if len(options) > 1 and options[0].is_solution:
        gaps = posture_gap(state.robot.chain, np.array([leaf.q for leaf in options]), state.q)
        return leaves.index(options[gaps.argmin()])
    return leaves.index(options[0])


def _leaves(state: State, form: ClosedForm, model: Model, pose: Array, near: Array) -> list[Leaf]:
    working = work(form, model, pose if form.takes_pose else pose[:3, 3], near)
    rows = _rows_of(state, working.solutions)
    columns = zip(working.paths, working.solutions, working.residuals.tolist(), rows, strict=True)
    return [Leaf(model, pose, *leaf) for leaf in columns]


def _rows_of(state: State, solutions: Array) -> list[Row | None]:
    """The row of each solution. Two share one only if no other row is in reach, as where two paths meet."""
    rows = state.solution.rows
    if not rows:
        return [None] * len(solutions)
    gaps = posture_gap(state.robot.chain, solutions[:, None], np.array([row.branch.q for row in rows]))
    widest = matching_gap(state)
    in_reach = np.argwhere(gaps < [DISTINCT if row.branch.family else widest for row in rows]).tolist()
    in_reach.sort(key=lambda pair: gaps[pair[0], pair[1]])
    matched: dict[int, int] = {}
    for may_share in (False, True):
        for solution, row in in_reach:
            if solution not in matched and (may_share or row not in matched.values()):
                matched[solution] = row
    return [rows[matched[solution]] if solution in matched else None for solution in range(len(solutions))]


def _with_leaves_of(row: Row, own: list[Leaf], leaves: list[Leaf]) -> list[Leaf]:
    """The leaves, with those of `own` that end in the row, wherever that leaves no other row without one."""
    merged = list(leaves)
    for index, leaf in enumerate(own):
        taken = merged[index].row
        if leaf.row is row and (taken is None or sum(other.row is taken for other in merged) > 1):
            merged[index] = leaf
    return merged


def _with_family(state: State, leaf: Leaf) -> Leaf:
    """A solution that is no row may be another member of a continuum that is one. Its configuration tells which."""
    families = [row for row in state.solution.rows if row.branch.family]
    if leaf.row or not (leaf.is_solution and families):
        return leaf
    (own,) = configurations(state.robot.chain, leaf.q[None], state.takes_position)
    alike = [row for row in families if row.branch.configuration == own]
    if not alike and leaf.path.is_free:  # along a continuum the elbow may change sides
        alike = [row for row in families if row.branch.configuration.shoulder == own.shoulder]
    return replace(leaf, row=alike[0]) if len(alike) == 1 else leaf
