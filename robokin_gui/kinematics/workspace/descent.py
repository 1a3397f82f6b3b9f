"""Damped least squares that never leaves the joint limits, for thousands of goals at once.

Joint values are (n, N), a column for each goal.
"""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.forward import cos_sin
from robokin_gui.kinematics.workspace.goals import TURN_WEIGHT, Goals, cross, pick
from robokin_gui.kinematics.workspace.ranges import sampling_range, turns_freely
from robokin_gui.kinematics.workspace.steps import Steps

_MAX_ITERATIONS = 60
_STALLED = 0.97  # a step that leaves this much of the error has made no headway
_PATIENCE = 2


class BoundedDescent:
    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self.lower, self.upper = np.where(turns_freely(chain)[:, None], [-np.inf, np.inf], chain.limits).T[..., None]
        # Steps are measured in these units, in which every joint moves the tool comparably far.
        self.units: Array = np.where(chain.prismatic, chain.size / 2, 1.0)[:, None]
        self.units[np.ptp(sampling_range(chain), axis=1) == 0] = 0
        self._gearing = chain.coupling.T * self.units

    def motion(self, q: Array) -> tuple[Array, Array, Array]:
        """The tool frame (4, 3, N), and its velocity and spin (3, n, N) for a unit step of each joint."""
        chain, count = self.chain, q.shape[1]
        values = chain.coupling @ q
        cosines, sines = cos_sin(values)
        axes, origins = np.empty((2, 3, chain.axis_count, count))
        frame = np.repeat(chain.links[0, :3].T[:, :, None], count, axis=2)
        for axis, (link, cos, sin) in enumerate(zip(chain.links[1:], cosines, sines, strict=True)):
            x, y, z, origin = frame
            axes[:, axis], origins[:, axis] = z, origin
            if chain.axis_prismatic[axis]:
                origin += values[axis] * z
            else:
                frame[0], frame[1] = cos * x + sin * y, cos * y - sin * x
            frame = (link.T @ frame.reshape(4, -1)).reshape(frame.shape)
        velocity = cross(axes, frame[3][:, None] - origins)
        velocity[:, chain.axis_prismatic], axes[:, chain.axis_prismatic] = axes[:, chain.axis_prismatic], 0
        return frame, self._gearing @ velocity, self._gearing @ axes

    def run(self, q: Array, goals: Goals, tolerance: float, pull: float = 1.0) -> Steps[tuple[Array, Array]]:
        """From q to the nearest local best: its joint values (n, N) and its error (N,) as a share of the arm's size.

        `pull` weighs the position against the orientation.
        """
        best_q, best = q.copy(), np.full(len(goals), np.inf)
        active = np.arange(len(goals))
        stalls, damping_gain = np.zeros(len(goals)), np.full(len(goals), 0.3)
        for iteration in range(_MAX_ITERATIONS):
            error, jacobian = self._linearised(q, goals, pull)
            norm, before = np.sqrt(np.einsum("rN,rN->N", error, error)), best[active]
            better = norm < before
            best[active[better]], best_q[:, active[better]] = norm[better], q[:, better]
            stalls = np.where(norm < _STALLED * before, 0, stalls + np.where(better, 1, 0.5))
            damping_gain = np.where(better, damping_gain / 2, np.maximum(damping_gain * 6, 0.5))
            going = (norm > tolerance) & (stalls < _PATIENCE)
            if not going.any():
                break
            if not going.all():
                active, goals = active[going], goals[going]
                q, error, jacobian, norm, stalls, damping_gain = (
                    pick(each, going) for each in (q, error, jacobian, norm, stalls, damping_gain)
                )
            q = self._step(q, error, jacobian, norm * (damping_gain * 0.3 + norm) + 1e-14)
            yield iteration / _MAX_ITERATIONS
        return best_q, best

    def _linearised(self, q: Array, goals: Goals, pull: float) -> tuple[Array, Array]:
        tool, velocity, spin = self.motion(q)
        scale = pull / self.chain.size
        error, jacobian = (goals.vectors[0] - tool[3]) * scale, velocity * scale
        if not goals.turns:
            return error, jacobian
        turn, rates = goals.turn_error(tool, spin)
        return np.concatenate([error, TURN_WEIGHT * turn]), np.concatenate([jacobian, TURN_WEIGHT * rates])

    def _step(self, q: Array, error: Array, jacobian: Array, damping: Array) -> Array:
        """A joint that is pressed against its limit stays there, and the others do its work."""
        at_lower, at_upper = q <= self.lower, q >= self.upper
        if at_lower.any() or at_upper.any():
            downhill = np.einsum("rnN,rN->nN", jacobian, error)
            jacobian = jacobian * ~(at_lower & (downhill < 0) | at_upper & (downhill > 0))
        return np.asarray(np.clip(q + self.units * damped_solve(jacobian, error, damping), self.lower, self.upper))


def damped_solve(jacobian: Array, error: Array, damping: Array | float) -> Array:
    """(n, N) the step `Jᵀ (J Jᵀ + damping)⁻¹ error`, for J (r, n, N) and error (r, N)."""
    rows = len(jacobian)
    system = np.empty((rows, rows + 1, error.shape[1]))
    system[:, rows] = error
    # The matrix is symmetric and positive definite: elimination needs no pivots, and only its upper half.
    for row in range(rows):
        np.einsum("nN,rnN->rN", jacobian[row], jacobian[row:], out=system[row, row:rows])
        system[row, row] += damping
        for above in range(row):
            system[row, row:] -= system[above, row] / system[above, above] * system[above, row:]
    solution = system[:, rows]
    for row in reversed(range(rows)):
        solution[row] /= system[row, row]
        solution[:row] -= system[:row, row] * solution[row]
    return np.asarray(np.einsum("rnN,rN->nN", jacobian, solution))
