"""What a map shows at each point. Slices and clouds are made from any `Measure` alike."""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.workspace.cloud import even_points
from robokin_gui.kinematics.workspace.ranges import mapped_chain, with_finite_strokes, without_limits
from robokin_gui.kinematics.workspace.search import search_for
from robokin_gui.kinematics.workspace.shares import MAP, PREVIEW, orientation_shares
from robokin_gui.kinematics.workspace.steps import Steps

_DEXTERITY_EDGE = 0.25  # a difference in share between two neighbouring nodes


class Measure:
    """A number for each reachable point. A subclass must define `values`.

    With `limits` false, the revolute joints may turn all the way round.
    """

    is_slow = False  # if so, a `preview` is shown first, and a slice measures fewer of its nodes
    first_batch = 300  # the points of a cloud's first picture: as many as are measured in a moment

    def __init__(self, chain: Chain, limits: bool) -> None:
        chain = self.model(chain)
        self.chain = with_finite_strokes(chain if limits else without_limits(chain))

    @staticmethod
    def model(chain: Chain) -> Chain:
        """The arm itself, or its ideal."""
        return mapped_chain(chain)

    def values(self, points: Array) -> Steps[Array]:
        """(N,) for points (N, 3) that are in reach."""
        raise NotImplementedError

    def preview(self, points: Array) -> Steps[Array]:
        """A quick estimate of `values`."""
        return self.values(points)

    def reaches(self, points: Array) -> Steps[Mask]:
        """(N,) which of the points (N, 3) the map covers."""
        return search_for(self.chain).reaches(points)

    def is_edge(self, values: Array, neighbours: Array) -> Mask:
        """Where two neighbouring values differ too much for a slice to interpolate between them."""
        return np.asarray(values != neighbours)

    def cloud_points(self, count: int) -> Steps[tuple[Array, bool]]:
        """At most `count` points for a cloud, and whether they fill the workspace evenly."""
        points = yield from even_points(self.chain, count)
        return points, True


class Reach(Measure):
    """1 where the tool can go within the joint limits, and 0 where it can only past them."""

    first_batch = 3000

    def __init__(self, chain: Chain, limits: bool) -> None:
        super().__init__(chain, limits)
        self.limited = with_finite_strokes(self.model(chain))

    @staticmethod
    def model(chain: Chain) -> Chain:
        """The true arm, whose points can all be clicked, unless rounding alone gives its workspace a thickness."""
        return chain if chain.position_dof == 3 else chain.ideal

    def values(self, points: Array) -> Steps[Array]:
        if self.chain is self.limited:
            return np.ones(len(points))
        within_limits = yield from search_for(self.limited).reaches(points)
        return within_limits.astype(float)


class Dexterity(Measure):
    """The share of the arm's `OrientationSet` in which a point is reached."""

    is_slow = True

    def values(self, points: Array) -> Steps[Array]:
        return orientation_shares(self.chain, points, MAP)

    def preview(self, points: Array) -> Steps[Array]:
        return orientation_shares(self.chain, points, PREVIEW)

    def is_edge(self, values: Array, neighbours: Array) -> Mask:
        leaves_dextrous = (values == 1) != (neighbours == 1)
        return np.asarray(leaves_dextrous | (np.abs(values - neighbours) > _DEXTERITY_EDGE))
