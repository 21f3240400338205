"""The likelihood along each parameter, and over the first two."""

from dataclasses import dataclass

import numpy as np

from assessment.compiled import Progress, in_threads, part_of
from assessment.models import Fit, Flag
from assessment.models.interface import WITHIN_95, Optima
from assessment.models.offers import searched_model
from assessment.models.optimum import SAME_OPTIMUM, has_few_parameters, profile_optima, profiled_positions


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
    gain: float
    """By how much their best point beats the fit, in log-likelihood."""


def explore(fit: Fit, progress: Progress | None = None) -> Likelihood:
    """Profile the likelihood of a fit, and map its surface if it has two parameters or more."""
    model = searched_model(fit)
    best, objective = np.array(fit.solution.parameters), fit.solution.objective
    searches = in_threads(
        lambda position: profile_optima(model, best, objective, position),
        profiled_positions(model),
        part_of(progress, 0, 0.8),
    )
    profiles = [_profile(fit, position, optima) for position, optima in enumerate(searches)]
    lowest = min(float(optima.objective.min()) for optima in searches)
    surface = None
    if len(profiles) > 1:
        surface, lowest_of_surface = _surface(fit, profiles[:2], has_few_parameters(model))
        lowest = min(lowest, lowest_of_surface)
    return Likelihood(
        profiles={
            parameter.name: profile for parameter, profile in zip(model.parameters, profiles, strict=False)
        },
        surface=surface,
        gain=max(objective - lowest, 0.0),
    )


def likelihood_flags(likelihood: Likelihood) -> list[Flag]:
    """A fit may be beaten by the surface, or by profiles that it did not run itself."""
    if likelihood.gain <= SAME_OPTIMUM:
        return []
    text = (
        f"Profiling found a better fit, by {likelihood.gain:.2f} in log-likelihood, "
        "so these may not be the best estimates."
    )
    return [Flag("better_optimum", text)]


def _profile(fit: Fit, position: int, optima: Optima) -> Profile:
    parts = {
        name: (part - part.min()).tolist()
        for name, part in searched_model(fit).components(optima.parameters).items()
    }
    rise = np.minimum(optima.objective - min(fit.solution.objective, optima.objective.min()), 1e6)
    values = fit.model.parameters[position].from_search(optima.parameters[:, position])
    return Profile(values=values.tolist(), total=rise.tolist(), parts=parts)


def _surface(fit: Fit, profiles: list[Profile], few_parameters: bool) -> tuple[Surface, float]:
    """The likelihood over the ranges of two profiles, and its lowest negative logarithm.

    With many parameters, the others stay at their estimates.
    """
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
    objectives = searched_model(fit).optimise(grid, held=held).objective
    rise = objectives - fit.solution.objective
    surface = Surface(
        names=[x_parameter.name, y_parameter.name],
        x=x_parameter.from_search(x).tolist(),
        y=y_parameter.from_search(y).tolist(),
        rise=np.clip(rise, 0, 1e3).reshape(count, count).round(3).tolist(),
        profiled=few_parameters,
    )
    return surface, float(objectives.min())
