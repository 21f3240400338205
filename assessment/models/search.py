"""Many small fits at once, by Levenberg-Marquardt within bounds.

SciPy's optimisers solve one problem a call and hold the GIL. Here every problem takes a step in one
compiled call, and the model runs all their trial points side by side.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from assessment.compiled import checkpoint, kernel
from assessment.models.likelihood import SHORTFALL_WEIGHT, Points, objective, weighted_residuals

Predict = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]
"""(parameters, the problem of each row) -> (biomass at each point, shortfall in catch), a row for each."""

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
    log_index: np.ndarray,
    points: Points,
    starts: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
) -> Search:
    """Fit each row of `log_index` from the same row of `starts`. Equal bounds hold a parameter fixed."""
    lower, upper = (np.array(np.broadcast_to(bound, starts.shape), order="C") for bound in (lower, upper))
    log_index = np.array(np.broadcast_to(log_index, (len(starts), len(points.year))), order="C")
    search = _descend(predict, log_index, points, starts, lower, upper)
    # A stock that was once fished very low lies in a valley too narrow for one-sided differences.
    if len(stalled := np.flatnonzero(~search.converged & np.isfinite(search.objective))):
        again = (log_index[stalled], points, search.parameters[stalled], lower[stalled], upper[stalled])
        for whole, part in zip(search, _descend(_centred(predict, stalled), *again), strict=True):
            whole[stalled] = part
    return search


def _centred(predict: Predict, problems: np.ndarray) -> Predict:
    """Gives each nudged row the biomass that a central difference implies."""

    def centred(trials: np.ndarray, own: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        first = np.arange(len(trials)) // (trials.shape[1] + 1) * (trials.shape[1] + 1)
        biomass, shortfall = predict(
            np.vstack([trials, 2 * trials[first] - trials]), np.tile(problems[own], 2)
        )
        ahead, behind = np.split(np.maximum(biomass, 1e-150), 2)
        return ahead[first] * np.sqrt(ahead / behind), shortfall[: len(trials)]

    return centred


def _descend(
    predict: Predict,
    log_index: np.ndarray,
    points: Points,
    starts: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
) -> Search:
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
        biomass, shortfall = predict(trials[:rows], problems[:rows])
        rows = _step(search, trials, problems, biomass, shortfall, log_index, points)
        if not rows:
            break
    return search


@kernel
def _step(
    search: Search,
    trials: np.ndarray,
    problems: np.ndarray,
    biomass: np.ndarray,
    shortfall: np.ndarray,
    log_index: np.ndarray,
    points: Points,
) -> int:
    """Judge the trials, and write the next ones over them. Returns the rows still in use."""
    size, count = trials.shape[1], biomass.shape[1]
    residuals, precision = np.empty((size + 1, count + 1)), np.ones(count + 1)
    system, move, held = np.empty((size, size)), np.empty(size), np.empty(size, dtype=np.bool_)
    rows = 0
    for first in range(0, len(biomass), size + 1):
        p = problems[first]
        weighted_residuals(log_index[p], biomass[first], points, residuals[0, :count])
        value = objective(residuals[0, :count], shortfall[first], points, precision)
        gain = search.objective[p] - value
        if gain > 0.0:
            for i in range(size + 1):
                if i:
                    weighted_residuals(log_index[p], biomass[first + i], points, residuals[i, :count])
                residuals[i, count] = SHORTFALL_WEIGHT * shortfall[first + i]
            _linearise(residuals, precision, search.gradient[p], search.curvature[p])
            if math.isfinite(
                gain
            ):  # Nielsen's rule: the better the promise was kept, the bolder the next step
                kept = min(gain / search.promised[p], 1.0)
                search.damping[p] *= max(0.2, 1.0 - (2.0 * kept - 1.0) ** 3)
            search.objective[p] = value
            for i in range(size):
                search.parameters[p, i] = trials[first, i]
        else:
            search.damping[p] = max(6.0 * search.damping[p], 1e-4)

        within_reach = _propose(search, p, 1e-9, system, move, held)
        if not within_reach > _CLOSE_ENOUGH or search.damping[p] > 1e8:
            search.converged[p] = math.isfinite(search.objective[p]) and within_reach < _STALLED_BUT_CLOSE
            continue
        _propose(search, p, search.damping[p], system, move, held)
        search.promised[p] = _shorten(search, p, move)
        for row in range(size + 1):
            problems[rows] = p
            for i in range(size):
                trials[rows, i] = search.parameters[p, i] + move[i] + (_DIFFERENCE if row == i + 1 else 0.0)
            rows += 1
    return rows


@kernel
def _linearise(
    residuals: np.ndarray, precision: np.ndarray, gradient: np.ndarray, curvature: np.ndarray
) -> None:
    """The gradient and the Gauss-Newton curvature, from the residuals at a point (row 0) and its nudges."""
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


@kernel
def _propose(
    search: Search, p: int, damping: float, system: np.ndarray, move: np.ndarray, held: np.ndarray
) -> float:
    """Fill `move` with the damped step, holding parameters that press on a bound. Returns its promise."""
    size = len(move)
    for i in range(size):
        held[i] = _pushes_out(search, p, i, -search.gradient[p, i])
    for _ in range(size + 1):
        for i in range(size):
            move[i] = 0.0 if held[i] else -search.gradient[p, i]
            for j in range(size):
                system[i, j] = 0.0 if held[i] or held[j] else search.curvature[p, i, j]
            system[i, i] += damping * (search.curvature[p, i, i] + 1e-3)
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
            if not held[i] and _pushes_out(search, p, i, move[i]):
                held[i], settled = True, False
        if settled:
            break
    promise = 0.0
    for i in range(size):
        promise -= 0.5 * search.gradient[p, i] * move[i]
    return promise


@kernel
def _pushes_out(search: Search, p: int, i: int, direction: float) -> bool:
    value = search.parameters[p, i]
    if direction > 0.0:
        return value >= search.upper[p, i] - 1e-10
    return value <= search.lower[p, i] + 1e-10


@kernel
def _shorten(search: Search, p: int, move: np.ndarray) -> float:
    """Scale `move` to stay within the bounds and the longest step. Returns the fall that it promises."""
    scale = 1.0
    for i in range(len(move)):
        if move[i] != 0.0:
            bound = search.upper[p, i] if move[i] > 0.0 else search.lower[p, i]
            scale = min(scale, min(abs(bound - search.parameters[p, i]), _LONGEST_STEP) / abs(move[i]))
    for i in range(len(move)):
        move[i] *= scale
    fall = 0.0
    for i in range(len(move)):
        fall -= search.gradient[p, i] * move[i]
        for j in range(len(move)):
            fall -= 0.5 * move[i] * search.curvature[p, i, j] * move[j]
    return max(fall, 1e-300)
