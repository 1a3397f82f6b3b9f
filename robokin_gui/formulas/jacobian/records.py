"""The Jacobian's formulas as they are shown, evaluated and exported."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.formulas.program import Definition, Program
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.jacobian.block import SquareBlock
from robokin_gui.kinematics.jacobian.factors import FactorKind

Frame = Literal["base", "tool"]

_TITLES: dict[FactorKind, str] = {
    "shoulder": "Shoulder",
    "elbow": "Elbow",
    "wrist": "Wrist",
    "extension": "Extension",
    "other": "Factor {number}",
}


@dataclass(frozen=True, eq=False)
class Factor:
    """A factor of the determinant that depends on the joints. The last three fields are its `FactorMeaning`."""

    number: int  # from 1; its name is f with that subscript
    program: Program  # which ends in its definition
    joints: tuple[int, ...]  # those that it depends on
    power: int
    kind: FactorKind = "other"
    vanishes: bool = True
    is_singularity: bool = True

    @property
    def definition(self) -> Definition:
        return self.program.definitions[-1]

    @property
    def title(self) -> str:
        return _TITLES[self.kind].format(number=self.number)

    def at(self, q: Array) -> Array:
        """(…,) its values at the postures (…, n)."""
        return self.over(np.moveaxis(q, -1, 0))

    def over(self, joint_values: Iterable[ArrayLike]) -> Array:
        """Its values for an array of each joint's. They broadcast together, as far as it depends on them."""
        return np.asarray(self.program.evaluate_arrays(joint_values)[self.definition.name])


@dataclass(frozen=True, eq=False)
class DeterminantFormula:
    block: SquareBlock  # the rows and columns of J that it is the determinant of
    program: Program
    product: Definition | None = None  # "det": a constant times the factors, of which the long ones stand there by name
    factors: tuple[Factor, ...] = ()
    abbreviations: tuple[Definition, ...] = ()  # the named terms in the factors
    refusal: str = ""  # the sentence that says why there is no product
