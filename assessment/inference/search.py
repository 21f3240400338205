"""Many small fits at once, by Levenberg-Marquardt within bounds.

SciPy's optimisers solve one problem a call and hold the GIL. Here every problem takes a step in one
compiled call, and the model runs all their trial points side by side. The objective is that of
`lognormal`, and its derivatives are finite differences.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from assessment.compiled import checkpoint, kernel, kernel_part
from assessment.inference.lognormal import Grouping, Predictions, objective, weighted_residuals

Predict = Callable[[np.ndarray, np.ndarray], Predictions]
"""A model. It takes rows of parameters, and the number of the problem that each row belongs to."""

MOST_STEPS = 300
_DIFFERENCE = 1e-6
_LONGEST_STEP = 0.7
_CLOSE_ENOUGH = 1e-8
"""A search ends when a full step promises less than this, in log-likelihood."""
_STALLED_BUT_CLOSE = 1e-3


class Search(NamedTuple):
    """The state of every problem, a row for each."""

    parameters: np.ndarray
    objective: np.ndarray
    converged: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    gradient: np.ndarray
    curvature: np.ndarray
    damping: np.ndarray
    promised: np.ndarray
    """The fall in the objective that the step on trial should bring."""


def minimise(
    predict: Predict,
    log_observed: np.ndarray,
    grouping: Grouping,
    starts: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
) -> Search:
    """Fit each row of `log_observed` from the same row of `starts`. Equal bounds hold a parameter fixed."""
    lower, upper = (np.array(np.broadcast_to(bound, starts.shape), order="C") for bound in (lower, upper))
    log_observed = np.array(np.broadcast_to(log_observed, (len(starts), len(grouping.series))), order="C")
    search = _descend(predict, log_observed, grouping, starts, lower, upper)
    # An optimum can lie in a valley too narrow for one-sided differences.
    stalled = np.flatnonzero(~search.converged & np.isfinite(search.objective))
    if len(stalled):
        resumed = _descend(
            _with_central_differences(predict, stalled),
            log_observed[stalled],
            grouping,
            search.parameters[stalled],
            lower[stalled],
            upper[stalled],
        )
        for field, resumed_field in zip(search, resumed, strict=True):
            field[stalled] = resumed_field
    return search


def _with_central_differences(predict: Predict, stalled: np.ndarray) -> Predict:
    """A model of the `stalled` problems whose one-sided differences are the central differences of `predict`.

    At x + d it predicts m(x) sqrt(m(x + d) / m(x - d)).
    """

    def centred(trials: np.ndarray, problems: np.ndarray) -> Predictions:
        rows_per_problem = trials.shape[1] + 1
        centre = np.arange(len(trials)) // rows_per_problem * rows_per_problem
        mirrored = 2 * trials[centre] - trials
        predictions = predict(np.vstack([trials, mirrored]), np.tile(stalled[problems], 2))
        ahead, behind = np.split(np.maximum(predictions.values, 1e-150), 2)
        return Predictions(ahead[centre] * np.sqrt(ahead / behind), predictions.penalty[: len(trials)])

    return centred


def _descend(
    predict: Predict,
    log_observed: np.ndarray,
    grouping: Grouping,
    starts: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
) -> Search:
    """Step every problem from its start until it ends, or for `MOST_STEPS`."""
    count, size = starts.shape
    search = Search(
        parameters=np.ascontiguousarray(np.clip(starts, lower, upper)),
        objective=np.full(count, np.inf),
        converged=np.zeros(count, dtype=bool),
        lower=lower,
        upper=upper,
        gradient=np.zeros((count, size)),
        curvature=np.zeros((count, size, size)),
        damping=np.full(count, 1e-4),
        promised=np.zeros(count),
    )
    # Each problem has size + 1 rows: its trial point, then that point nudged along each parameter.
    problems = np.repeat(np.arange(count), size + 1)
    trials = search.parameters[problems] + np.tile(_DIFFERENCE * np.eye(size + 1, size, -1), (count, 1))
    rows = len(trials)
    for _ in range(MOST_STEPS):
        checkpoint()
        predictions = predict(trials[:rows], problems[:rows])
        rows = _step(search, trials, problems, predictions, log_observed, grouping)
        if not rows:
            break
    return search


@kernel
def _step(
    search: Search,
    trials: np.ndarray,
    problems: np.ndarray,
    predictions: Predictions,
    log_observed: np.ndarray,
    grouping: Grouping,
) -> int:
    """One Levenberg-Marquardt iteration of every problem that has not ended. Returns the rows still in use.

    A trial that lowers the objective is accepted, and the damping is multiplied by max(0.2, 1 - (2 rho - 1)³),
    where rho is the fall over the fall that was promised (Nielsen's rule). Otherwise the damping grows sixfold.
    The next trials are written over `trials` and `problems`. Parameters are on the caller's scale.
    """
    predicted, penalty = predictions.values, predictions.penalty
    size = trials.shape[1]
    count = predicted.shape[1]
    # The penalty is one more residual, after those of the observations.
    residuals = np.empty((size + 1, count + 1))
    precision = np.ones(count + 1)
    system = np.empty((size, size))
    move = np.empty(size)
    held = np.empty(size, dtype=np.bool_)
    rows = 0
    for first in range(0, len(predicted), size + 1):
        problem = problems[first]
        weighted_residuals(log_observed[problem], predicted[first], grouping, residuals[0, :count])
        value = objective(residuals[0, :count], penalty[first], grouping, precision)
        gain = search.objective[problem] - value
        if gain > 0.0:
            for i in range(size + 1):
                if i:
                    weighted_residuals(
                        log_observed[problem], predicted[first + i], grouping, residuals[i, :count]
                    )
                residuals[i, count] = penalty[first + i]
            _linearise(residuals, precision, search.gradient[problem], search.curvature[problem])
            if math.isfinite(gain):
                kept = min(gain / search.promised[problem], 1.0)
                search.damping[problem] *= max(0.2, 1.0 - (2.0 * kept - 1.0) ** 3)
            search.objective[problem] = value
            for i in range(size):
                search.parameters[problem, i] = trials[first, i]
        else:
            search.damping[problem] = max(6.0 * search.damping[problem], 1e-4)

        within_reach = _propose(search, problem, 1e-9, system, move, held)
        if not within_reach > _CLOSE_ENOUGH or search.damping[problem] > 1e8:
            search.converged[problem] = (
                math.isfinite(search.objective[problem]) and within_reach < _STALLED_BUT_CLOSE
            )
            continue
        _propose(search, problem, search.damping[problem], system, move, held)
        search.promised[problem] = _shorten(search, problem, move)
        for row in range(size + 1):
            problems[rows] = problem
            for i in range(size):
                trials[rows, i] = (
                    search.parameters[problem, i] + move[i] + (_DIFFERENCE if row == i + 1 else 0.0)
                )
            rows += 1
    return rows


@kernel_part
def _linearise(
    residuals: np.ndarray, precision: np.ndarray, gradient: np.ndarray, curvature: np.ndarray
) -> None:
    """Fill the gradient g = J' P r and the Gauss-Newton curvature H = J' P J.

    Row 0 of `residuals` is r, and row i + 1 is r with parameter i nudged, from which J is a forward difference.
    P has `precision` on its diagonal.
    """
    for i in range(len(gradient)):
        gradient[i] = 0.0
        for j in range(len(gradient)):
            curvature[i, j] = 0.0
        for point in range(len(precision)):
            base = residuals[0, point]
            slope = precision[point] * (residuals[i + 1, point] - base) / _DIFFERENCE
            gradient[i] += slope * base
            for j in range(len(gradient)):
                curvature[i, j] += slope * (residuals[j + 1, point] - base) / _DIFFERENCE


@kernel_part
def _propose(
    search: Search, problem: int, damping: float, system: np.ndarray, move: np.ndarray, held: np.ndarray
) -> float:
    """Fill `move` with the Levenberg-Marquardt step d, which solves (H + damping diag(H + 0.001)) d = -g.

    Parameters that press on a bound are held. Returns -g'd / 2, which with no damping is the fall in the
    objective that the step promises. `system` and `held` are scratch.
    """
    size = len(move)
    for i in range(size):
        held[i] = _pushes_out(search, problem, i, -search.gradient[problem, i])
    for _ in range(size + 1):
        for i in range(size):
            move[i] = 0.0 if held[i] else -search.gradient[problem, i]
            for j in range(size):
                system[i, j] = 0.0 if held[i] or held[j] else search.curvature[problem, i, j]
            system[i, i] += damping * (search.curvature[problem, i, i] + 1e-3)
        for i in range(size):  # Gauss-Jordan; the system is positive definite
            for j in range(size):
                if j != i:
                    factor = system[j, i] / system[i, i]
                    move[j] -= factor * move[i]
                    for k in range(size):
                        system[j, k] -= factor * system[i, k]
        settled = True
        for i in range(size):
            move[i] /= system[i, i]
            if not held[i] and _pushes_out(search, problem, i, move[i]):
                held[i] = True
                settled = False
        if settled:
            break
    promise = 0.0
    for i in range(size):
        promise -= 0.5 * search.gradient[problem, i] * move[i]
    return promise


@kernel_part
def _pushes_out(search: Search, problem: int, i: int, direction: float) -> bool:
    """Whether parameter `i` is on a bound that a move in `direction` would cross."""
    value = search.parameters[problem, i]
    if direction > 0.0:
        return value >= search.upper[problem, i] - 1e-10
    return value <= search.lower[problem, i] + 1e-10


@kernel_part
def _shorten(search: Search, problem: int, move: np.ndarray) -> float:
    """Scale the step d in `move` to stay within the bounds and the longest step.

    Returns the fall in the objective that the quadratic model promises for it, -g'd - d'Hd / 2.
    """
    scale = 1.0
    for i in range(len(move)):
        if move[i] != 0.0:
            bound = search.upper[problem, i] if move[i] > 0.0 else search.lower[problem, i]
            scale = min(scale, min(abs(bound - search.parameters[problem, i]), _LONGEST_STEP) / abs(move[i]))
    for i in range(len(move)):
        move[i] *= scale
    fall = 0.0
    for i in range(len(move)):
        fall -= search.gradient[problem, i] * move[i]
        for j in range(len(move)):
            fall -= 0.5 * move[i] * search.curvature[problem, i, j] * move[j]
    return max(fall, 1e-300)
