"""The No-U-Turn sampler (Hoffman & Gelman 2014), with multinomial draws along each path (Betancourt 2017).

It is compiled, and calls a compiled log density through a pointer, so one copy serves any model with a gradient.
It moves in whitened coordinates z, where position = start + L z and L L' is the metric. There the momentum p is
standard normal, and the energy is H = -ln density + p'p / 2.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from assessment.compiled import kernel, kernel_part, summing_part

LogDensity = Callable[[Any, np.ndarray, np.ndarray], float]
"""A kernel of (data, position, gradient). It returns the log density, up to a constant, and fills the gradient."""

DEEPEST = 10
"""The most times that a path is doubled."""
_DIVERGENT = 1000.0
"""A rise in energy that shows that the steps have left the path."""


class Metric(NamedTuple):
    """The lower Cholesky factor L of the covariance that the sampler expects, and its transpose."""

    lower: np.ndarray
    upper: np.ndarray


class Tuning(NamedTuple):
    acceptance: float
    """The mean acceptance probability that the step size is adapted towards; 0 leaves it as it is."""
    depth: int
    """The most doublings."""


class StepSize(NamedTuple):
    """The state of dual averaging. Each is an array of one value, so that a kernel can change it."""

    log_step: np.ndarray
    log_first: np.ndarray
    log_mean: np.ndarray
    """The running mean of `log_step`, which is the step to keep."""
    shortfall: np.ndarray
    """The running mean of the acceptance wanted less that found."""


class Record(NamedTuple):
    """What one chain writes, with a row for each draw."""

    positions: np.ndarray
    gradients: np.ndarray
    """With respect to z."""
    diverged: np.ndarray
    steps: np.ndarray


class Path(NamedTuple):
    """The points of one draw's path. The start is row 0, and points before it wrap round to the last rows."""

    position: np.ndarray
    whitened: np.ndarray
    momentum: np.ndarray
    gradient: np.ndarray
    log_density: np.ndarray
    raw_gradient: np.ndarray
    move: np.ndarray


class Transition(NamedTuple):
    row: int
    """Of the point that was drawn."""
    acceptance: float
    steps: int
    diverged: bool


def new_path(size: int) -> Path:
    position, whitened, momentum, gradient = np.empty((4, 2**DEEPEST, size))
    return Path(position, whitened, momentum, gradient, np.empty(2**DEEPEST), np.empty(size), np.empty(size))


@summing_part
def _times(matrix: np.ndarray, vector: np.ndarray, out: np.ndarray, is_lower: bool) -> None:
    """out = matrix × vector, for a triangular matrix. Four rows share each reading of the vector."""
    size = len(vector)
    for row in range(0, size - 3, 4):
        first, end = (0, row + 4) if is_lower else (row, size)
        a = b = c = d = 0.0
        for column in range(np.uint64(first), np.uint64(end)):  # unsigned, or the loop is not vectorised
            a += matrix[row, column] * vector[column]
            b += matrix[row + 1, column] * vector[column]
            c += matrix[row + 2, column] * vector[column]
            d += matrix[row + 3, column] * vector[column]
        out[row], out[row + 1], out[row + 2], out[row + 3] = a, b, c, d
    for row in range(size - size % 4, size):
        a = 0.0
        for other in range(size):
            a += matrix[row, other] * vector[other]
        out[row] = a


@summing_part
def _kinetic_energy(momentum: np.ndarray, row: int) -> float:
    """p'p / 2."""
    total = 0.0
    for i in range(momentum.shape[1]):
        total += momentum[row, i] * momentum[row, i]
    return 0.5 * total


@summing_part
def _turned(whitened: np.ndarray, momentum: np.ndarray, one: int, other: int) -> bool:
    """Whether going on at either end would bring two points closer: (z+ - z-)'p < 0 (Hoffman & Gelman 2014)."""
    early, late = min(one, other), max(one, other)
    at_early = at_late = 0.0
    for i in range(whitened.shape[1]):
        gap = whitened[late, i] - whitened[early, i]
        at_early += gap * momentum[early, i]
        at_late += gap * momentum[late, i]
    return at_early < 0.0 or at_late < 0.0


@kernel_part
def _halves_turned(whitened: np.ndarray, momentum: np.ndarray, first: int, last: int) -> bool:
    """The test on a whole stretch, and on each half with one point of the other, which finds a full circle."""
    if _turned(whitened, momentum, first, last):
        return True
    if abs(last - first) == 1:
        return False
    middle = (first + last) // 2
    return _turned(whitened, momentum, min(first, last), middle + 1) or _turned(
        whitened, momentum, middle, max(first, last)
    )


@kernel_part
def _leapfrog(
    density: LogDensity, data: Any, metric: Metric, path: Path, row: int, new: int, step: float
) -> float:
    """p += step g / 2; z += step p; p += step g / 2, from `row` into `new`. Returns the energy there."""
    position, whitened, momentum, gradient, move = (
        path.position,
        path.whitened,
        path.momentum,
        path.gradient,
        path.move,
    )
    for i in range(len(move)):
        momentum[new, i] = momentum[row, i] + 0.5 * step * gradient[row, i]
        whitened[new, i] = whitened[row, i] + step * momentum[new, i]
    _times(metric.lower, momentum[new], move, True)
    for i in range(len(move)):
        position[new, i] = position[row, i] + step * move[i]
    path.log_density[new] = density(data, position[new], path.raw_gradient)
    _times(metric.upper, path.raw_gradient, gradient[new], False)
    for i in range(len(move)):
        momentum[new, i] += 0.5 * step * gradient[new, i]
    return _kinetic_energy(momentum, new) - path.log_density[new]


@kernel_part
def _transition(
    density: LogDensity,
    data: Any,
    metric: Metric,
    path: Path,
    step: float,
    depth: int,
    rng: np.random.Generator,
) -> Transition:
    """Double the path, forwards or backwards, until it turns. Each point's weight is exp(-H).

    A new half replaces the draw with the chance of its weight over that of the old half, which favours far points.
    A half that turns within itself, or diverges, is dropped whole.
    """
    for i in range(len(path.move)):
        path.momentum[0, i], path.whitened[0, i] = rng.standard_normal(), 0.0
    first_energy = _kinetic_energy(path.momentum, 0) - path.log_density[0]
    earliest = latest = drawn = steps = 0
    weight, accepted = 1.0, 0.0
    for doubling in range(depth):
        way = 1 if rng.random() < 0.5 else -1
        row = candidate = latest if way > 0 else earliest
        new_weight = 0.0
        for count in range(1, (1 << doubling) + 1):
            rise = _leapfrog(density, data, metric, path, row, row + way, way * step) - first_energy
            row += way
            steps += 1
            if not rise < _DIVERGENT:
                return Transition(drawn, accepted / steps, steps, True)
            own_weight = math.exp(min(-rise, 600.0))
            accepted += min(own_weight, 1.0)
            new_weight += own_weight
            if rng.random() * new_weight < own_weight:
                candidate = row
            length = 2
            while count % length == 0:  # every stretch of 2, 4, 8... points that ends here
                if _halves_turned(path.whitened, path.momentum, row - way * (length - 1), row):
                    return Transition(drawn, accepted / steps, steps, False)
                length *= 2
        if rng.random() * weight < new_weight:
            drawn = candidate
        weight += new_weight
        earliest, latest = min(earliest, row), max(latest, row)
        if _halves_turned(path.whitened, path.momentum, earliest, latest):
            break
    return Transition(drawn, accepted / steps, steps, False)


@kernel_part
def _adapt(size: StepSize, shortfall: float, count: int) -> None:
    """Dual averaging of the log step (Hoffman & Gelman 2014, eq. 6), with t0 = 10, gamma = 0.1 and kappa = 0.75."""
    size.shortfall[0] += (shortfall - size.shortfall[0]) / (count + 10.0)
    size.log_step[0] = size.log_first[0] - math.sqrt(count) / 0.1 * size.shortfall[0]
    size.log_mean[0] += (size.log_step[0] - size.log_mean[0]) * count**-0.75


@kernel
def advance(
    density: LogDensity,
    data: Any,
    metric: Metric,
    tuning: Tuning,
    size: StepSize,
    position: np.ndarray,
    path: Path,
    rng: np.random.Generator,
    record: Record,
    done: int,
    most_steps: int,
) -> int:
    """Fill `record` from row `done` on, moving `position`. Returns the rows done.

    It pauses after about `most_steps` gradients, so that the work can be stopped. A pause changes no draw.
    """
    for i in range(len(position)):
        path.position[0, i] = position[i]
    path.log_density[0] = density(data, position, path.raw_gradient)
    _times(metric.upper, path.raw_gradient, path.gradient[0], False)
    steps = 0
    while done < len(record.positions) and steps < most_steps:
        move = _transition(density, data, metric, path, math.exp(size.log_step[0]), tuning.depth, rng)
        path.log_density[0] = path.log_density[move.row]
        for i in range(len(position)):
            position[i] = record.positions[done, i] = path.position[0, i] = path.position[move.row, i]
            record.gradients[done, i] = path.gradient[0, i] = path.gradient[move.row, i]
        record.diverged[done], record.steps[done] = move.diverged, move.steps
        steps += move.steps
        done += 1
        if tuning.acceptance:
            _adapt(size, tuning.acceptance - move.acceptance, done)
    return done
