"""Damped least squares that never leaves the joint limits, for thousands of goals at once.

Joint values are (n, N), with a column for each goal. Errors have no unit: lengths count in units of the arm's size.
"""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.forward import tool_columns
from robokin_gui.kinematics.workspace.goals import ROTATION_WEIGHT, Goals, cross, pick
from robokin_gui.kinematics.workspace.ranges import continuous_joints, sampling_range
from robokin_gui.kinematics.workspace.steps import Steps

_MAX_ITERATIONS = 60
_STALL_SHARE = 0.97  # a step that leaves this much of the error has stalled
_MAX_STALLS = 2  # in a row; a step that overshoots counts half, since more damping may mend that

# The damping is λ² = |e| (gain + |e|). As in Levenberg and Marquardt's method, the gain falls after a step that
# helped and rises after one that did not.
_FIRST_GAIN = 0.09
_GAIN_AFTER_FAILURE = 0.15  # at least
_LEAST_DAMPING = 1e-14


class BoundedDescent:
    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        limits = np.where(continuous_joints(chain)[:, None], [-np.inf, np.inf], chain.limits)
        self.lower: Array = limits[:, :1]
        self.upper: Array = limits[:, 1:]
        # (n, 1) Steps are measured in these units, in which every joint moves the tool comparably far.
        self.units: Array = np.where(chain.prismatic, chain.size / 2, 1.0)[:, None]
        self.units[np.ptp(sampling_range(chain), axis=1) == 0] = 0  # limits that meet lock their joint
        self._axis_rates = chain.coupling.T * self.units

    def tool_and_jacobians(self, q: Array) -> tuple[Array, Array, Array]:
        """The tool frames (4, 3, N), and the linear and the angular Jacobians (3, n, N) for steps in `units`."""
        prismatic = self.chain.axis_prismatic
        axis_lines = np.empty((2, 3, self.chain.axis_count, q.shape[1]))
        tool = tool_columns(self.chain, q, axis_lines)
        directions, origins = axis_lines
        linear = cross(directions, tool[3][:, None] - origins)
        linear[:, prismatic] = directions[:, prismatic]
        angular = directions
        angular[:, prismatic] = 0
        return tool, self._axis_rates @ linear, self._axis_rates @ angular

    def run(
        self, q: Array, goals: Goals, tolerance: float, position_weight: float = 1.0, iterations: int = _MAX_ITERATIONS
    ) -> Steps[tuple[Array, Array]]:
        """Descend from each column of q until its error is within `tolerance` or stalls at a local minimum.

        Returns:
            The best joint values (n, N) that each descent passed, and their errors (N,).
        """
        best_q = q.copy()
        best = np.full(len(goals), np.inf)
        active = np.arange(len(goals))  # the descents that go on; the arrays below hold only those
        stalls = np.zeros(len(goals))
        gain = np.full(len(goals), _FIRST_GAIN)
        for iteration in range(iterations):
            error, jacobian = self._error_and_jacobian(q, goals, position_weight)
            norm = np.sqrt(np.einsum("rN,rN->N", error, error))
            before = best[active]
            better = norm < before
            best[active[better]] = norm[better]
            best_q[:, active[better]] = q[:, better]
            stalls = np.where(norm < _STALL_SHARE * before, 0, stalls + np.where(better, 1, 0.5))
            gain = np.where(better, gain / 2, np.maximum(gain * 6, _GAIN_AFTER_FAILURE))
            going = (norm > tolerance) & (stalls < _MAX_STALLS)
            if not going.any():
                break
            if not going.all():
                active = active[going]
                goals = goals[going]
                q, error, jacobian, norm, stalls, gain = (
                    pick(each, going) for each in (q, error, jacobian, norm, stalls, gain)
                )
            q = self._step(q, error, jacobian, damping=norm * (gain + norm) + _LEAST_DAMPING)
            yield iteration / iterations
        return best_q, best

    def _error_and_jacobian(self, q: Array, goals: Goals, position_weight: float) -> tuple[Array, Array]:
        tool, linear, angular = self.tool_and_jacobians(q)
        scale = position_weight / self.chain.size
        error = (goals.positions - tool[3]) * scale
        jacobian = linear * scale
        if goals.constrains_rotation:
            rotation_error, rotation_jacobian = goals.rotation_error(tool, angular)
            error = np.concatenate([error, ROTATION_WEIGHT * rotation_error])
            jacobian = np.concatenate([jacobian, ROTATION_WEIGHT * rotation_jacobian])
        return error, jacobian

    def _step(self, q: Array, error: Array, jacobian: Array, damping: Array) -> Array:
        """A joint that is pressed against its limit loses its column of J, so that the others make up for it."""
        at_lower = q <= self.lower
        at_upper = q >= self.upper
        if at_lower.any() or at_upper.any():
            downhill = np.einsum("rnN,rN->nN", jacobian, error)
            pressed = (at_lower & (downhill < 0)) | (at_upper & (downhill > 0))
            jacobian = jacobian * ~pressed
        return np.asarray(np.clip(q + self.units * damped_steps(jacobian, error, damping), self.lower, self.upper))


def damped_steps(jacobian: Array, error: Array, damping: Array | float) -> Array:
    """(n, N) the steps `Jᵀ (J Jᵀ + damping I)⁻¹ error`, for J (r, n, N) and error (r, N).

    This is `least_squares.damped_step` again, for speed alone. That calls LAPACK once for each small matrix, while this
    eliminates in all N systems at once. In `benchmarks/batched_forms.py`, dexterity is over twice as slow without it.
    """
    rows = len(jacobian)
    system = np.empty((rows, rows + 1, error.shape[1]))  # the matrix, and then the right-hand side
    system[:, rows] = error
    # The matrix is symmetric and positive definite: elimination needs no pivoting, and only its upper half.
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
