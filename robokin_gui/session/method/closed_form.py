"""A closed form, worked for the window's target."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial

import numpy as np

from robokin_gui.formulas.inverse import ClosedForm, closed_form, known_closed_form
from robokin_gui.formulas.inverse.record import definitions_in
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.desk_arm import desk_arm
from robokin_gui.kinematics.ik.tolerances import DISTINCT
from robokin_gui.kinematics.method import model_for
from robokin_gui.kinematics.method.model import Model
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import wrap
from robokin_gui.session.method.leaves import Leaf, active_leaf, worked_leaves
from robokin_gui.session.method.target import worked_problem
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State
from robokin_gui.session.target.freedoms import Freedoms

_VISIBLE = 1e-3  # radians or arm sizes: about the last digit that a page shows


@dataclass(frozen=True, eq=False)
class ClosedFormWork:
    """Every fork doubles the *paths*, so each path of a step leads to the same number of leaves."""

    form: ClosedForm
    model: Model
    leaves: tuple[Leaf, ...]
    active: int  # the leaf that is drawn on the arm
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
    poses = _poses_for(state, pose)
    leaves = worked_leaves(state, form, model, poses)
    return ClosedFormWork(form, model, tuple(leaves), active_leaf(state, leaves), has_two_poses=len(poses) == 2)


def _poses_for(state: State, pose: Array) -> list[Array]:
    """This pose; and for a desk arm's pitch the one with the waist the other way, if that is another."""
    arm = desk_arm(state.robot.chain) if state.freedoms is Freedoms.PITCH else None
    if arm is None:
        return [pose]
    pitched, facing = arm.read(pose, state.facing)
    other = arm.pose(pitched, facing.reversed())
    return [pose] if np.abs(other - pose).max() < DISTINCT else [pose, other]
