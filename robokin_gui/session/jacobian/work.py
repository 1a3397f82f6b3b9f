"""What the Jacobian says about the posture on screen. Each part is computed once, for the tab and its layers."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Literal

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.jacobian.block import SquareBlock, square_block, twist_rotation
from robokin_gui.kinematics.jacobian.lost import Loss, lost_motions
from robokin_gui.kinematics.jacobian.rates import JointRates, joint_rates
from robokin_gui.kinematics.manipulability import Ellipsoids, ellipsoids
from robokin_gui.kinematics.transforms import IDENTITY
from robokin_gui.session.jacobian.settings import JacobianSettings
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot

Input = Literal["velocity", "force"]  # a page, and the setting that is typed or dragged on it

_USUAL_FORCE = 20.0  # newtons
_USUAL_SPEED = 0.15  # arm sizes a second


def adjust(session: Session, **changes: Any) -> None:
    """Change fields of the Jacobian tab's settings."""
    session.show(jacobian=replace(session.display.jacobian, **changes))


@dataclass(frozen=True, eq=False)
class JacobianWork:
    """Vectors are in the base frame, except those that are called shown: they are in the frame that the user chose."""

    snapshot: Snapshot

    @property
    def settings(self) -> JacobianSettings:
        return self.snapshot.display.jacobian

    @property
    def locked_joint(self) -> int | None:
        """The one that the user chose to leave out of the determinant."""
        return self.settings.locked_joint - 1 if self.settings.locked_joint else None

    @property
    def block(self) -> SquareBlock:
        return square_block(self.snapshot.robot, self.snapshot.state.position_only, self.locked_joint)

    @cached_property
    def jacobian(self) -> Array:
        return self.snapshot.robot.chain.jacobian_at(self.snapshot.frames)

    @cached_property
    def scaled_jacobian(self) -> Array:
        return self.snapshot.robot.chain.scaled_jacobian(self.snapshot.q)

    @cached_property
    def to_shown(self) -> Array:
        """(6, 6) for a twist, a wrench or the Jacobian."""
        return twist_rotation((self.snapshot.tool if self.settings.frame == "tool" else IDENTITY)[:3, :3])

    @property
    def column(self) -> int | None:
        """The joint that is pointed at, or else the chosen one."""
        pointed = self.snapshot.display.hovered_joint
        joint = self.settings.column - 1 if pointed is None else pointed
        return joint if 0 <= joint < len(self.snapshot.q) else None

    @cached_property
    def loss(self) -> Loss:
        return lost_motions(self.snapshot.robot.chain, self.block, self.snapshot.frames, self.scaled_jacobian)

    @cached_property
    def ellipsoids(self) -> Ellipsoids:
        return ellipsoids(self.snapshot.robot.chain, self.jacobian)

    def shown_input(self, name: Input) -> Array:
        """(6,) the user's own, or else a sideways velocity or a downward force, in the arm's plane if it has one."""
        if (own := getattr(self.settings, name)) is not None:
            return np.array(own)
        chain = self.snapshot.robot.chain
        sideways, up = IDENTITY[:3, [0, 2]].T if chain.plane is None else chain.plane[:3, :2].T
        return np.append(self.usual_amount(name) * (sideways if name == "velocity" else -up), np.zeros(3))

    def usual_amount(self, name: Input) -> float:
        """A round speed that suits the arm, or a force."""
        return float(f"{_USUAL_SPEED * self.snapshot.robot.chain.size:.1g}") if name == "velocity" else _USUAL_FORCE

    def input(self, name: Input) -> Array:
        """(6,) the twist that is asked of the tool, or the wrench that it exerts."""
        return np.asarray(self.shown_input(name) @ self.to_shown)

    @cached_property
    def rates(self) -> JointRates:
        chain = self.snapshot.robot.chain
        return joint_rates(chain, self.scaled_jacobian, self.input("velocity"), self.block.task_rows)

    @property
    def torques(self) -> Array:
        """(n,) τ = Jᵀ F, which is a force for a prismatic joint."""
        return np.asarray(self.input("force") @ self.jacobian)


jacobian_work = lru_cache(maxsize=1)(JacobianWork)
