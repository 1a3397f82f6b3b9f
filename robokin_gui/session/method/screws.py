"""Forward kinematics as a product of exponentials, one axis at a time."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.screws import exponentials, screws, zero_frames
from robokin_gui.session.snapshot import Snapshot


@dataclass(frozen=True, eq=False)
class ScrewsWork:
    chain: Chain
    is_body: bool  # whether the screws are given in the tool's frame
    M: Array
    screws: Array  # (6, m)
    moved: Array  # (m,) how far each axis is from its zero
    axis: int  # the selected one, counted from 0

    @property
    def letter(self) -> str:
        """The screws' symbol."""
        return "B" if self.is_body else "S"

    @property
    def zero_frames(self) -> Array:
        """The chain's frames with every joint at zero, where the screws are measured."""
        return zero_frames(self.chain)

    @cached_property
    def exponentials(self) -> Array:
        return exponentials(self.screws, self.moved)

    @property
    def pose(self) -> Array:
        """The product itself."""
        factors = [self.M, *self.exponentials] if self.is_body else [*self.exponentials, self.M]
        return np.asarray(np.linalg.multi_dot(factors))


@lru_cache(maxsize=1)
def screws_work(snapshot: Snapshot) -> ScrewsWork:
    settings = snapshot.display.method
    chain = snapshot.robot.chain
    is_body = settings.screw_frame == "body"
    M, S = screws(chain, in_tool_frame=is_body)
    return ScrewsWork(chain, is_body, M, S, chain.coupling @ snapshot.q, min(settings.row, chain.axis_count) - 1)
