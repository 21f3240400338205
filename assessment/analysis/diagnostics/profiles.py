"""The likelihood along each parameter, and over the first two."""

from dataclasses import dataclass

import numpy as np

from assessment.compiled import Progress, in_threads, part_of
from assessment.models import Fit
from assessment.models.interface import WITHIN_95, Optima
from assessment.models.offers import searched_model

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
        """The 95% interval, which ends where the negative log-likelihood has risen by 1.92.

        An end is `None` if the profile does not rise enough on that side.
        """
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
    """The profile of each parameter, and the surface over the first two."""

    profiles: dict[str, Profile]
    surface: Surface | None


def explore(fit: Fit, progress: Progress | None = None) -> Likelihood:
    """Profile the likelihood of a fit, and map its surface if it has two parameters or more."""
    parameters = fit.model.parameters
    few_parameters = len(parameters) <= _FEW
    positions = range(len(parameters) if few_parameters else 2)
    points = 41 if few_parameters else 13
    profiles = in_threads(
        lambda position: _profile(fit, position, points), positions, part_of(progress, 0, 0.8)
    )
    return Likelihood(
        profiles={parameters[position].name: profiles[position] for position in positions},
        surface=_surface(fit, profiles[:2], few_parameters) if len(profiles) > 1 else None,
    )


def _profile(fit: Fit, position: int, count: int) -> Profile:
    """The profile of one parameter. A wide, coarse pass finds where the likelihood is high; a second fills that in."""
    parameter = fit.model.parameters[position]
    best = np.array(fit.solution.parameters)
    lower, upper = parameter.to_search([parameter.lower, parameter.upper])
    steps = np.geomspace(0.01, 1, max(count // 5, 4)) * (3.0 if parameter.logarithmic else upper - lower)
    coarse = np.unique(np.clip(best[position] + np.concatenate([-steps, [0], steps]), lower, upper))
    optima = _optimise_holding(fit, position, coarse, np.tile(best, (len(coarse), 1)))
    likely = np.flatnonzero(optima.objective < fit.solution.objective + HIGHEST_RISE)
    span = coarse[max(likely[0] - 1, 0)], coarse[min(likely[-1] + 1, len(coarse) - 1)]
    values = np.unique([*np.linspace(*span, count), *coarse[likely]])
    starts = np.column_stack([np.interp(values, coarse, column) for column in optima.parameters.T])
    optima = _optimise_holding(fit, position, values, starts)
    likely = np.flatnonzero(optima.objective < fit.solution.objective + HIGHEST_RISE)
    shown = slice(max(likely[0] - 1, 0), likely[-1] + 2)
    values = values[shown]
    optima = Optima(*(array[shown] for array in optima))
    parts = {
        name: (part - part.min()).tolist()
        for name, part in searched_model(fit).components(optima.parameters).items()
    }
    rise = np.minimum(optima.objective - min(fit.solution.objective, optima.objective.min()), 1e6)
    return Profile(values=parameter.from_search(values).tolist(), total=rise.tolist(), parts=parts)


def _optimise_holding(fit: Fit, position: int, values: np.ndarray, starts: np.ndarray) -> Optima:
    """The best fit with the parameter at `position` held at each of the `values`.

    Each value is also tried from a larger or more productive stock, which is sure to supply the catch.
    """
    starts[:, position] = values
    parameter_count = starts.shape[1]
    start_sets = [starts]
    if 1 < parameter_count <= _FEW:
        first_free = 1 if position == 0 else 0
        raised = starts.copy()
        raised[:, first_free] += 0.7
        start_sets.append(raised)
    optima = searched_model(fit).optimise(np.vstack(start_sets), held=[position])
    rows = optima.objective.reshape(len(start_sets), -1).argmin(axis=0) * len(values) + np.arange(len(values))
    return Optima(*(array[rows] for array in optima))


def _surface(fit: Fit, profiles: list[Profile], few_parameters: bool) -> Surface:
    """The likelihood over the ranges of two profiles. With many parameters, the others stay at their estimates."""
    x_parameter, y_parameter = fit.model.parameters[:2]
    x_profile, y_profile = profiles
    best = np.array(fit.solution.parameters)
    count = 81 if len(best) == 2 else 31
    x_span = x_parameter.to_search(x_profile.values)
    y_span = y_parameter.to_search(y_profile.values)
    x = np.linspace(x_span[0], x_span[-1], count)
    y = np.linspace(y_span[0], y_span[-1], count)
    grid = np.tile(best, (count * count, 1))
    grid[:, :2] = np.column_stack([np.tile(x, count), np.repeat(y, count)])
    held = range(2 if few_parameters else len(best))
    rise = searched_model(fit).optimise(grid, held=held).objective - fit.solution.objective
    return Surface(
        names=[x_parameter.name, y_parameter.name],
        x=x_parameter.from_search(x).tolist(),
        y=y_parameter.from_search(y).tolist(),
        rise=np.clip(rise, 0, 1e3).reshape(count, count).round(3).tolist(),
        profiled=few_parameters,
    )
