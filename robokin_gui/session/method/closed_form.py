"""A closed form, worked for the window's target so that its leaves are the rows of the branch table.

One evaluation is enough for an ordinary target. But the table may list postures that have another pose: a desk arm
takes a pitch in one pose facing the target and in another with its back to it, and each best fit of a rounded target
is a pose of its own. And of a continuum, the table lists one member. The form is worked again for each of those.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache, partial

import numpy as np

from robokin_gui.formulas.inverse import ClosedForm, closed_form, known_closed_form, work
from robokin_gui.formulas.inverse.evaluation import Path
from robokin_gui.formulas.inverse.record import definitions_in
from robokin_gui.formulas.program import Kind
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.configuration import configurations
from robokin_gui.kinematics.desk_arm import desk_arm
from robokin_gui.kinematics.ik.tolerances import DISTINCT
from robokin_gui.kinematics.ik.turns import nearest_variant
from robokin_gui.kinematics.method import model_for
from robokin_gui.kinematics.method.model import Model
from robokin_gui.kinematics.method.verification import posture_gap
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import TURN, wrap
from robokin_gui.session.method.branch_rows import matching_gap
from robokin_gui.session.method.target import worked_problem
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row
from robokin_gui.session.state import State
from robokin_gui.session.target.freedoms import Freedoms

_VISIBLE = 1e-3  # radians or arm sizes: about the last digit that a page shows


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


@dataclass(frozen=True, eq=False)
class ClosedFormWork:
    """Every fork doubles the *paths*, so each path of a step leads to the same number of leaves."""

    form: ClosedForm
    model: Model
    leaves: tuple[Leaf, ...]
    active: int  # the leaf of the branch that the arm is on, or else the nearest of those that get furthest
    has_two_poses: bool  # whether the two sides of the waist's fork are worked for different poses

    @cached_property
    def path_counts(self) -> list[int]:
        """For each step."""
        return [2 ** int(forks) for forks in np.cumsum([step.fork is not None for step in self.form.steps])]

    def column_count(self, step_index: int) -> int:
        """Its count of paths; or more, if leaves of one path were worked apart and differ at this step."""
        count = self.path_counts[step_index]
        if all(leaf.pose is self.leaves[0].pose for leaf in self.leaves):
            return count
        definitions = list(definitions_in(self.form.steps[step_index]))
        values = np.array([[leaf.path.value(each.name) for each in definitions] for leaf in self.leaves])
        scales = [self.model.chain.size**each.kind.length_power for each in definitions]
        is_angle = [each.kind.is_angle for each in definitions]
        while count < len(self.leaves):
            by_path = values.reshape(count, len(self.leaves) // count, len(definitions))
            gaps = by_path[:, :, None] - by_path[:, None]
            if not (np.abs(np.where(is_angle, wrap(gaps), gaps / scales)) > _VISIBLE).any():
                break
            count *= 2
        return count

    def groups(self, path_count: int) -> list[range]:
        """The leaves that each of this many paths leads to."""
        each = len(self.leaves) // path_count
        return [range(first, first + each) for first in range(0, len(self.leaves), each)]

    def paths(self, path_count: int) -> list[Leaf]:
        """For each of this many paths, the leaf whose numbers stand for it."""
        return [
            self.leaves[self.active if self.active in group else max(group, key=lambda at: self.leaves[at].progress)]
            for group in self.groups(path_count)
        ]

    def across_the_elbow(self) -> Leaf | None:
        """The leaf that differs from the active one only in the side of its elbow."""
        parts = [fork.part for fork in reversed(self.form.forks)]
        return self.leaves[self.active ^ 2 ** parts.index("elbow")] if "elbow" in parts else None


@cache
def deriving(method: str) -> Callable[[Robot], ClosedForm]:
    """For a background job: the function that derives this method's closed form, the same one each time."""
    return partial(_derive, method)


def closed_form_work(snapshot: Snapshot) -> ClosedFormWork | None:
    """None until the form has been derived."""
    method = snapshot.display.method.method
    model = model_for(method, snapshot.robot)
    form = known_closed_form(model, method, _takes_pose(model))
    return None if form is None else _work(snapshot.state, method, form)


def needs_orientation(state: State) -> bool:
    """Whether the target is a position alone, which leaves this arm with more joints than equations.

    A closed form or the bisection then solves for the tool's present orientation as well.
    """
    chain = state.robot.chain
    return state.takes_position and chain.joint_count > chain.position_dof


def _takes_pose(model: Model) -> bool:
    return model.chain.joint_count > model.chain.position_dof


def _derive(method: str, robot: Robot) -> ClosedForm:
    model = model_for(method, robot)
    return closed_form(model, method, _takes_pose(model))


@lru_cache(maxsize=1)
def _work(state: State, method: str, form: ClosedForm) -> ClosedFormWork:
    model = model_for(method, state.robot)
    _, pose = worked_problem(state, method)
    leaves = _leaves(state, form, model, pose, state.q)
    if (other_pose := _other_pose(state, pose)) is not None:
        others = _leaves(state, form, model, other_pose, state.q)
        leaves = [max(pair, key=lambda leaf: leaf.progress) for pair in zip(leaves, others, strict=True)]
    # With the orientation added, the table's other rows answer another question than the form does.
    for row in filter(None, [state.solution.active]) if needs_orientation(state) else state.solution.rows:
        if not any(leaf.row is row for leaf in leaves):
            own = _leaves(state, form, model, model.chain.frames(row.branch.q)[-1], row.branch.q)
            leaves = _with_leaves_of(row, own, leaves)
    leaves = [_with_family(state, leaf) for leaf in leaves]
    return ClosedFormWork(form, model, tuple(leaves), _active_leaf(state, leaves), other_pose is not None)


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


def _other_pose(state: State, pose: Array) -> Array | None:
    """The pose of a desk arm's pitch with the waist the other way, if that is another."""
    arm = desk_arm(state.robot.chain) if state.freedoms is Freedoms.PITCH else None
    if arm is None:
        return None
    pitched, facing = arm.read(pose, state.facing)
    other = arm.pose(pitched, facing.reversed())
    return None if np.abs(other - pose).max() < DISTINCT else other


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
    if leaf.row or not (leaf.is_solution and families) or needs_orientation(state):
        return leaf
    (own,) = configurations(state.robot.chain, leaf.q[None], state.takes_position)
    alike = [row for row in families if row.branch.configuration == own]
    if not alike and leaf.path.is_free:  # along a continuum the elbow may change sides
        alike = [row for row in families if row.branch.configuration.shoulder == own.shoulder]
    return replace(leaf, row=alike[0]) if len(alike) == 1 else leaf


def _active_leaf(state: State, leaves: list[Leaf]) -> int:
    own = [leaf for leaf in leaves if leaf.row and leaf.row is state.solution.active]
    furthest = max(leaf.progress for leaf in leaves)
    options = own or [leaf for leaf in leaves if leaf.progress == furthest]
    if len(options) > 1 and options[0].is_solution:
        gaps = posture_gap(state.robot.chain, np.array([leaf.q for leaf in options]), state.q)
        return leaves.index(options[gaps.argmin()])
    return leaves.index(options[0])
