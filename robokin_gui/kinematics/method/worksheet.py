"""The written record of a closed-form solve: its steps, the forks between them and the numbers on every path."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.ik.turns import nearest_variant
from robokin_gui.kinematics.method.exact import verified
from robokin_gui.kinematics.method.textbook_arm import TextbookArm
from robokin_gui.kinematics.transforms import IDENTITY, wrap

_SAME = 1e-9

Kind = Literal["link", "length", "number", "angle", "error"]  # a link is a length that belongs to the arm


@dataclass(frozen=True, eq=False)
class Quantity:
    symbol: str  # "θ_2": what follows the underscore is a subscript
    kind: Kind
    values: Array  # (paths,) in metres or radians; NaN on a path that ended earlier


@dataclass(frozen=True, eq=False)
class DerivationStep:
    title: str
    formulas: tuple[str, ...]  # LaTeX
    quantities: tuple[Quantity, ...]
    reached: Mask  # (paths,) the paths that get as far as this step
    failed: Mask  # (paths,) those that end at it
    fork: tuple[str, str] | None = None  # the two choices, if each path splits here
    remark: str = ""  # why paths end here, or what is special about this target
    notation: str = ""


@dataclass(frozen=True, eq=False)
class Legs:
    """The two distances, at right angles, that the pair of links has to cover."""

    symbols: tuple[str, str]
    corners: Array  # (paths, 3, 3) the shoulder, the right angle and the far end, in the arm's frame 0


class Worksheet:
    """A solver computes all paths at once, as arrays that broadcast to (first fork, second fork), and writes here."""

    def __init__(self, arm: TextbookArm, target: Array, near: Array) -> None:
        self.arm, self.target, self.near = arm, target, near
        self.steps: list[DerivationStep] = []
        self.solutions: Array = np.empty((0, len(near)))  # (paths, n) once finished; NaN on a path that ended
        self.legs: Legs | None = None
        self._alive: Mask = np.ones((1, 1), dtype=bool)
        self._fork: tuple[str, str] | None = None

    @property
    def failure(self) -> str:
        """Why the last path to end ended."""
        return next((step.remark for step in reversed(self.steps) if step.failed.any()), "")

    def value(self, symbol: str) -> Array:
        """(paths,) a quantity as its first step has it."""
        return next(each.values for step in self.steps for each in step.quantities if each.symbol == symbol)

    def fork(self, plus: str, minus: str) -> Array:
        """Split every path at the next step. Returns the ± of that step."""
        signs = np.array([1.0, -1.0]).reshape((2, 1) if self._alive.size == 1 else (1, 2))
        self._alive, self._fork = self._alive & (signs != 0), (plus, minus)
        return signs

    def write(self, title: str, *formulas: str, **groups: Mapping[str, ArrayLike]) -> None:
        """Add a step. Each keyword is a `Kind`, and holds the values of that kind by symbol."""
        quantities = tuple(
            Quantity(symbol, cast(Kind, kind), np.where(self._alive, values, np.nan).ravel())
            for kind, group in groups.items()
            for symbol, values in group.items()
        )
        reached = self._alive.ravel()
        self.steps.append(DerivationStep(title, formulas, quantities, reached, np.zeros_like(reached), self._fork))
        self._fork = None

    def given(self, notation: str, **groups: Mapping[str, ArrayLike]) -> None:
        self.write("Given", **groups)
        if np.abs(self.arm.table.base - IDENTITY).max() > _SAME:
            notation += " The target is measured in the frame of axis 1."
        self.steps[-1] = replace(self.steps[-1], notation=notation.strip())

    def remark(self, where: ArrayLike, text: str) -> None:
        """Say something at the last step, if it holds on a path that is alive."""
        if (self._alive & np.asarray(where)).any():
            self.steps[-1] = replace(self.steps[-1], remark=text)

    def end(self, where: ArrayLike, why: str) -> None:
        """End these paths at the last step."""
        ending = self._alive & np.asarray(where)
        if ending.any():
            self.steps[-1] = replace(self.steps[-1], failed=self.steps[-1].failed | ending.ravel(), remark=why)
            self._alive = self._alive & ~ending

    def finish(self, angles: Sequence[ArrayLike], offsets: ArrayLike = 0.0) -> "Worksheet":
        """Turn the angles into joint values, and check those forwards. With `offsets` added they are the table's."""
        chain, shape, alive = self.arm.chain, self._alive.shape, self._alive.ravel()
        theta = np.stack([np.where(self._alive, angle, 0.0).ravel() for angle in angles], axis=1)
        q, residuals = self.arm.joints(theta + offsets), np.zeros(len(theta))
        self.solutions = np.full_like(q, np.nan)
        if alive.any():
            self.solutions[alive], residuals[alive] = verified(chain, q[alive], self.target)
        shown = nearest_variant(chain, q, self.near).T
        self.write(
            "Check the joint values forwards",
            angle={f"q_{joint + 1}": values.reshape(shape) for joint, values in enumerate(shown)},
            error={"error": residuals.reshape(shape)},
        )
        if not (np.abs(wrap(q - theta))[alive] < _SAME).all():
            notation = "The joints q differ from the angles θ by this arm's offsets and directions."
            self.steps[-1] = replace(self.steps[-1], notation=notation)
        why = "Here the tool misses the pose: the position alone uses up every joint."
        self.end(np.isnan(self.solutions[:, 0]).reshape(shape), why if len(angles) < 5 else "The tool misses the pose.")
        return self
