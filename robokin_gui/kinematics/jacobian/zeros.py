"""The postures at which a function of the joints is zero, such as a factor of det J.

They form a surface in joint space. Newton's method drops many starts onto it at once, and the nearest then slide
along it towards the arm's own posture.
"""

from collections.abc import Callable, Sequence

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.jacobian.block import typical_postures

JointFunction = Callable[[Array], Array]  # postures (…, n) to values (…,)

# Steps are in radians, or in arm sizes for a prismatic joint.
_DIFFERENCE_STEP = 1e-6
_LONGEST_STEP = 0.5
_NEWTON_STEPS = 60  # where the function only touches zero, each step merely halves the distance
_SLIDES = 30
_STARTS = 64
_SLIDING = 12  # the nearest zeros
_ZERO = 1e-13  # as a share of the function's largest value


def some_zeros(chain: Chain, function: JointFunction, joints: Sequence[int]) -> Array:
    """(k, n) unrelated postures, within the limits or not, at which it is zero; none if it never is.

    `joints` are those that the function depends on.
    """
    surface = _Surface(chain, function, joints, _no_limits(chain))
    return surface.dropped(typical_postures(chain, _STARTS))


def nearest_zero(chain: Chain, function: JointFunction, joints: Sequence[int], q: Array) -> Array | None:
    """(n,) the zero with the least joint travel from q: within the limits if there is one. None if there is no zero."""
    for limits in chain.limits, _no_limits(chain):
        surface = _Surface(chain, function, joints, limits)
        zeros = surface.dropped(surface.starts_around(q))
        if len(zeros):
            zeros = zeros[np.argsort(chain.distance(zeros, q))[:_SLIDING]]
            zeros = np.vstack([zeros, surface.slid(zeros, q)])
            return np.asarray(zeros[np.argmin(chain.distance(zeros, q))])
    return None


def polished_zero(chain: Chain, function: JointFunction, joints: Sequence[int], q: Array) -> Array | None:
    """(n,) the zero that Newton's method reaches from q. It is within the limits if q is."""
    limits = _no_limits(chain) if chain.excess(q).any() else chain.limits
    return next(iter(_Surface(chain, function, joints, limits).dropped(q[None])), None)


def _no_limits(chain: Chain) -> Array:
    return np.tile((-np.inf, np.inf), (chain.joint_count, 1))


class _Surface:
    """The zeros within `limits` (n, 2)."""

    def __init__(self, chain: Chain, function: JointFunction, joints: Sequence[int], limits: Array) -> None:
        self._chain = chain
        self._function = function
        self._lower, self._upper = limits.T
        # (k, n) a unit step of each joint that the function depends on.
        self._units = np.diag(np.where(chain.prismatic, chain.size, 1.0))[list(joints)]
        self._zero = _ZERO * np.abs(function(typical_postures(chain, _STARTS))).max()

    def starts_around(self, q: Array) -> Array:
        """q, and postures that differ from it by up to half a turn of those joints, or by their whole range."""
        shares = np.random.default_rng(0).uniform(size=(_STARTS, len(q)))
        centre = self._clipped(q)
        low = np.where(self._chain.periodic, np.maximum(centre - np.pi, self._lower), self._chain.span[:, 0])
        high = np.where(self._chain.periodic, np.minimum(centre + np.pi, self._upper), self._chain.span[:, 1])
        return np.vstack([centre, np.where(self._units.any(axis=0), low + shares * (high - low), centre)])

    def dropped(self, q: Array) -> Array:
        """The zeros that Newton's method reaches from the postures (N, n)."""
        zeros = []
        for _ in range(_NEWTON_STEPS):
            moved, values = self._step(q, q)
            is_zero = np.abs(values) <= self._zero
            zeros.append(q[is_zero])
            q = moved[~is_zero & (moved != q).any(axis=1)]
            if not len(q):
                break
        return np.vstack(zeros)

    def slid(self, q: Array, goal: Array) -> Array:
        """The zeros that those (N, n) reach by moving along the surface towards `goal`."""
        for _ in range(_SLIDES):
            q, _ = self._step(q, (q + goal) / 2)
            q, _ = self._step(q, q)
        return self.dropped(q)

    def _step(self, q: Array, wanted: Array) -> tuple[Array, Array]:
        """The postures nearest to `wanted` at which the linearised function is zero, and its values at q."""
        count = len(self._units)
        probes = _DIFFERENCE_STEP * np.vstack([self._units, -self._units, np.zeros(q.shape[1])])
        probed = self._function(q[:, None] + probes)
        values = probed[:, -1]
        slopes = (probed[:, :count] - probed[:, count:-1]) / (2 * _DIFFERENCE_STEP)
        pull = (wanted - q) @ self._units.T / (self._units**2).sum(axis=1)

        # A joint that this step would push past its limit stays there, and the others make up for it.
        moved = _constrained_step(values, slopes, pull) @ self._units
        is_blocked = ((q <= self._lower) & (moved < 0)) | ((q >= self._upper) & (moved > 0))
        is_free = is_blocked @ self._units.T == 0
        return self._clipped(q + _constrained_step(values, slopes * is_free, pull * is_free) @ self._units), values

    def _clipped(self, q: Array) -> Array:
        return np.asarray(np.clip(q, self._lower, self._upper))


def _constrained_step(values: Array, slopes: Array, pull: Array) -> Array:
    """(N, k) the steps nearest to `pull` with values + slopes · step = 0, shortened if they are too long."""
    steepness = (slopes**2).sum(axis=1)
    missing = values + (slopes * pull).sum(axis=1)
    step = pull - slopes * np.divide(missing, steepness, out=np.zeros(len(values)), where=steepness > 0)[:, None]
    return np.asarray(step * _LONGEST_STEP / np.maximum(np.linalg.norm(step, axis=1, keepdims=True), _LONGEST_STEP))
