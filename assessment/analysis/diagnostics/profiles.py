"""The likelihood along each parameter, and over the first two."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from assessment.compiled import Progress, in_threads, part_of
from assessment.models import Fit
from assessment.models.interface import WITHIN_95, Optima

HIGHEST_RISE = 8.0
"""A profile follows the likelihood until it is this far below its best."""

_FEW = 4
"""With more parameters than this, only the scale is profiled, and the surface is a slice through the best fit."""


@dataclass(frozen=True)
class Profile:
    """The rise in negative log-likelihood as one parameter is held and the others are fitted."""

    values: list[float]
    total: list[float]
    parts: dict[str, list[float]]
    """For each source of data, above its own lowest value along the profile."""

    def interval(self) -> tuple[float | None, float | None]:
        """The 95% interval. An end is `None` if the profile does not rise enough on that side."""
        inside = np.flatnonzero(np.array(self.total) < WITHIN_95)

        def end(last: int, beyond: int) -> float | None:
            if beyond not in range(len(self.values)):
                return None
            rises = np.sqrt(np.maximum([self.total[last], self.total[beyond]], 0))
            return float(np.interp(np.sqrt(WITHIN_95), rises, [self.values[last], self.values[beyond]]))

        return end(inside[0], inside[0] - 1), end(inside[-1], inside[-1] + 1)


@dataclass(frozen=True)
class Surface:
    """The same rise over a grid of two parameters, with a row for each value of the second."""

    names: list[str]
    x: list[float]
    y: list[float]
    rise: list[list[float]]
    profiled: bool


@dataclass(frozen=True)
class Likelihood:
    """Plain values, so that they can be cached."""

    profiles: dict[str, Profile]
    surface: Surface | None


def explore(fit: Fit, progress: Progress | None = None) -> Likelihood:
    parameters = fit.model.parameters
    few = len(parameters) <= _FEW
    positions = range(len(parameters) if few else min(len(parameters), 2))
    found = in_threads(lambda at: _profile(fit, at, 41 if few else 13), positions, part_of(progress, 0, 0.8))
    profiles = {parameters[at].name: profile for at, profile in zip(positions, found, strict=True)}
    return Likelihood(profiles, _surface(fit, found[:2], few) if len(found) > 1 else None)


def _profile(fit: Fit, at: int, count: int) -> Profile:
    """A wide, coarse pass finds where the likelihood is high, and a second fills that in."""
    parameter, best = fit.model.parameters[at], np.array(fit.solution.parameters)
    lower, upper = parameter.to_search([parameter.lower, parameter.upper])
    steps = np.geomspace(0.01, 1, max(count // 5, 4)) * (3.0 if parameter.logarithmic else upper - lower)
    coarse = np.unique(np.clip(best[at] + np.concatenate([-steps, [0], steps]), lower, upper))
    ends = _held(fit, at, coarse, np.tile(best, (len(coarse), 1)))
    high = np.flatnonzero(ends.objective < fit.solution.objective + HIGHEST_RISE)
    span = coarse[max(high[0] - 1, 0)], coarse[min(high[-1] + 1, len(coarse) - 1)]
    values = np.unique([*np.linspace(*span, count), *coarse[high]])
    starts = np.column_stack([np.interp(values, coarse, column) for column in ends.parameters.T])
    ends = _held(fit, at, values, starts)
    high = np.flatnonzero(ends.objective < fit.solution.objective + HIGHEST_RISE)
    shown = slice(max(high[0] - 1, 0), high[-1] + 2)
    values, ends = values[shown], Optima(*(array[shown] for array in ends))
    parts = {
        name: (part - part.min()).tolist() for name, part in fit.model.components(ends.parameters).items()
    }
    rise = np.minimum(ends.objective - min(fit.solution.objective, ends.objective.min()), 1e6)
    return Profile(parameter.from_search(values).tolist(), rise.tolist(), parts)


def _held(fit: Fit, at: int, values: np.ndarray, starts: np.ndarray) -> Optima:
    """Each value is also tried from a larger or more productive stock, which is sure to supply the catch."""
    starts[:, at] = values
    size = starts.shape[1]
    tries = [starts, starts + 0.7 * np.eye(1, size, int(at == 0))] if 1 < size <= _FEW else [starts]
    ends = fit.model.optimise(np.vstack(tries), held=[at])
    rows = ends.objective.reshape(len(tries), -1).argmin(axis=0) * len(values) + np.arange(len(values))
    return Optima(*(array[rows] for array in ends))


def _surface(fit: Fit, profiles: list[Profile], few: bool) -> Surface:
    parameters, best = fit.model.parameters, np.array(fit.solution.parameters)
    count = 81 if len(best) == 2 else 31
    spans = [p.to_search(one.values) for p, one in zip(parameters, profiles, strict=False)]
    x, y = (np.linspace(span[0], span[-1], count) for span in spans)
    grid = np.tile(best, (count * count, 1))
    grid[:, 1::-1] = list(product(y, x))
    rise = fit.model.optimise(grid, held=range(2 if few else len(best))).objective - fit.solution.objective
    return Surface(
        [p.name for p in parameters[:2]],
        parameters[0].from_search(x).tolist(),
        parameters[1].from_search(y).tolist(),
        np.clip(rise, 0, 1e3).reshape(count, count).round(3).tolist(),
        few,
    )
