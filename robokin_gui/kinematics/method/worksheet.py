"""The written record of a closed-form solution: its steps, its ± forks and the numbers on every path through them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.ik.turns import nearest_variant
from robokin_gui.kinematics.method.constructions import PlaneCoordinates, Triangle
from robokin_gui.kinematics.method.textbook_arm import TextbookArm
from robokin_gui.kinematics.method.tolerances import ALIGNED
from robokin_gui.kinematics.method.verification import posture_gap, verified
from robokin_gui.kinematics.transforms import IDENTITY

Kind = Literal["link", "length", "number", "angle", "error"]  # a link is a constant length of the arm
BySymbol = Mapping[str, ArrayLike]


@dataclass(frozen=True, eq=False)
class Quantity:
    symbol: str  # for display only, like "θ_2": what follows an underscore is a subscript
    kind: Kind
    values: Array  # (paths,) in metres or radians; NaN on a path that ended earlier


@dataclass(frozen=True, eq=False)
class DerivationStep:
    title: str
    formulas: tuple[str, ...]  # LaTeX
    quantities: tuple[Quantity, ...]
    reached: Mask  # (paths,) the paths that get as far as this step
    failed: Mask  # (paths,) those that end at it
    fork: tuple[str, str] | None = None  # the names of the two choices, if each path splits here
    remark: str = ""  # why paths end here, or what is special about this target
    notation: str = ""  # what the symbols mean


class Worksheet:
    """A closed form computes with numpy, and writes each step here.

    A *path* is one choice of sign at each fork so far. All paths are computed at once: `fork` returns its ± along an
    array axis of its own, so whatever is computed from it broadcasts to a value for each path. Steps list the paths in
    the order + +, + −, − +, − −, and so on for more forks.

    Attributes:
        arm: The arm, with the table that the formulas assume.
        target: A pose (4, 4) or a position (3,) in the base frame, in metres.
        near: (n,) the joint values that a free joint keeps.
        steps: What has been written.
        solutions: (paths, n) the joint values, once finished; a row of NaN for a path that ended.
        coordinates: For the 3D view, if the method sets it.
        triangle: Likewise.

    >>> from robokin_gui import Robot
    >>> from robokin_gui.kinematics.method.textbook_arm import fit
    >>> chain = Robot.from_dh(a=[1], d=[0], alpha=[0]).chain
    >>> arm = fit(chain, "R", twists_in_degrees=(), to_tool_point=True)
    >>> sheet = Worksheet(arm, target=np.array([0.5, 0.75**0.5, 0]), near=np.zeros(1))
    >>> theta = sheet.fork("+", "−") * np.arccos(0.5)
    >>> sheet.write("Two angles have this cosine", "θ = ± arccos(x)", angle={"θ": theta})
    >>> np.degrees(sheet.finish([theta]).solutions).round(6).tolist()
    [[60.0], [nan]]
    """

    def __init__(self, arm: TextbookArm, target: Array, near: Array) -> None:
        self.arm = arm
        self.target = target
        self.near = near
        self.steps: list[DerivationStep] = []
        self.solutions: Array = np.empty((0, len(near)))
        self.coordinates: PlaneCoordinates | None = None
        self.triangle: Triangle | None = None
        # An axis for each fork. The latest is first, so that earlier values still broadcast against it.
        self._alive: Mask = np.array(True)
        self._unwritten_fork: tuple[str, str] | None = None

    @property
    def failure(self) -> str:
        """Why the last path to end ended."""
        return next((step.remark for step in reversed(self.steps) if step.failed.any()), "")

    def per_path(self, values: ArrayLike) -> Array:
        """(paths,) a computed value on each path so far, in the steps' order; NaN on a path that has ended."""
        return np.where(self._alive, values, np.nan).ravel(order="F")

    def fork(self, plus: str, minus: str) -> Array:
        """Split every path in two at the step that is written next.

        Args:
            plus: The heading of the columns that take the + sign.
            minus: The heading of the others.

        Returns:
            The signs 1 and −1, to compute with.
        """
        self._require_fork_written()
        signs = np.array([1.0, -1.0]).reshape(2, *[1] * self._alive.ndim)
        self._alive = np.stack([self._alive, self._alive])
        self._unwritten_fork = (plus, minus)
        return signs

    def given(
        self,
        notation: str = "",
        *,
        link: BySymbol | None = None,
        number: BySymbol | None = None,
        length: BySymbol | None = None,
        angle: BySymbol | None = None,
    ) -> None:
        """Add the first step, with sentences on the notation and the known values, which are as in `write`."""
        self.write("Given", link=link, number=number, length=length, angle=angle)
        if np.abs(self.arm.table.base - IDENTITY).max() > ALIGNED:
            notation += " The target is measured in the frame of axis 1."
        self.steps[-1] = replace(self.steps[-1], notation=notation.strip())

    def write(
        self,
        title: str,
        *formulas: str,
        link: BySymbol | None = None,
        number: BySymbol | None = None,
        length: BySymbol | None = None,
        angle: BySymbol | None = None,
    ) -> None:
        """Add a step. Its values are given by symbol, and their keyword decides the unit in which they are shown.

        Args:
            title: What the step does.
            formulas: LaTeX, one for each line.
            link: Constant lengths of the arm, in metres.
            number: Values without a unit.
            length: Other lengths, in metres.
            angle: Angles, in radians.
        """
        groups: dict[Kind, BySymbol | None] = {"link": link, "number": number, "length": length, "angle": angle}
        quantities = [
            Quantity(symbol, kind, self.per_path(values))
            for kind, group in groups.items()
            for symbol, values in (group or {}).items()
        ]
        self._add_step(title, formulas, quantities)

    def remark(self, where: ArrayLike, text: str) -> None:
        """Add a sentence to the last step, if `where` is true on a path that has not ended."""
        self._require_fork_written()
        if (self._alive & np.asarray(where)).any():
            self.steps[-1] = replace(self.steps[-1], remark=text)

    def end(self, where: ArrayLike, why: str) -> None:
        """End the paths on which `where` is true at the last step, with a sentence on why they have no solution."""
        self._require_fork_written()
        ending = self._alive & np.asarray(where)
        if ending.any():
            failed = self.steps[-1].failed | ending.ravel(order="F")
            self.steps[-1] = replace(self.steps[-1], failed=failed, remark=why)
            self._alive = self._alive & ~ending

    def finish(self, variables: Sequence[ArrayLike], offsets: ArrayLike = 0.0) -> Self:
        """Add the last step, which converts to joint values, checks them by forward kinematics and sets `solutions`.

        Args:
            variables: For each row of the table, θ in radians if its joint is revolute, or else d in metres.
            offsets: (n,) what to add to them, if the formulas measure them from other zeros than the table does.
        """
        self._require_fork_written()
        chain = self.arm.chain
        alive = self._alive.ravel(order="F")
        written = np.stack([self.per_path(variable) for variable in variables], axis=1)
        q = self.arm.joint_values(written + np.asarray(offsets, dtype=float))
        self.solutions = np.full_like(q, np.nan)
        residuals = np.full(len(q), np.nan)
        shown = np.full_like(q, np.nan)
        if alive.any():
            self.solutions[alive], residuals[alive] = verified(chain, q[alive], self.target)
            shown[alive] = nearest_variant(chain, q[alive], self.near)

        joints = [
            Quantity(f"q_{joint + 1}", "length" if is_prismatic else "angle", shown[:, joint])
            for joint, is_prismatic in enumerate(chain.prismatic)
        ]
        self._add_step("Check the joint values forwards", (), [*joints, Quantity("error", "error", residuals)])
        if (posture_gap(chain, q, written) > ALIGNED).any():
            notation = "The joints q differ from the variables above by this arm's offsets and directions."
            self.steps[-1] = replace(self.steps[-1], notation=notation)
        misses = np.isnan(self.solutions[:, 0]).reshape(self._alive.shape, order="F")
        self.end(misses, self._why_missed())
        return self

    def _add_step(self, title: str, formulas: tuple[str, ...], quantities: list[Quantity]) -> None:
        reached = self._alive.ravel(order="F")
        failed = np.zeros_like(reached)
        self.steps.append(DerivationStep(title, formulas, tuple(quantities), reached, failed, self._unwritten_fork))
        self._unwritten_fork = None

    def _require_fork_written(self) -> None:
        if self._unwritten_fork:
            raise RuntimeError(f"the fork {self._unwritten_fork} needs a step of its own: call write next")

    def _why_missed(self) -> str:
        chain = self.arm.chain
        if self.target.ndim == 1:
            return "The tool misses the position."
        if chain.joint_count == chain.position_dof:
            return "Here the tool misses the pose: the position alone uses up every joint."
        return "The tool misses the pose."
