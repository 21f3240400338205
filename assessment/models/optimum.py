"""The searches that can find a better optimum: scattered starts, and profiles.

The diagnostics show these searches, and the fit runs the very same ones, so that it can adopt what they find.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

import numpy as np

from assessment.models.interface import Optima, Parameter, random_stream

SAME_OPTIMUM = 0.01
"""Searches that end this close in log-likelihood have found the same optimum."""
HIGHEST_RISE = 8.0
"""A profile follows the likelihood until it is this far below its best."""
MOST_ROUNDS = 12
"""A fit that has moved to a better optimum this often has not converged."""
MOST_CELLS_TO_PROFILE = 30_000
"""The profiles cost some ten fits, so a larger model leaves them out. No estimate of time may decide a result."""

_MOST_CELLS_FOR_ALL_STARTS = 10_000_000
_STARTS = 20
_STARTS_IF_COSTLY = 6
_SEED = 1
"""Fixed, since the best estimate must not depend on the seed of the draws."""


class Searchable(Protocol):
    """A likelihood that can be searched."""

    @property
    def parameters(self) -> tuple[Parameter, ...]: ...

    def optimise(self, starts: np.ndarray, held: Sequence[int] = ()) -> Optima: ...


Likelihood = TypeVar("Likelihood", bound=Searchable)


def has_few_parameters(model: Searchable) -> bool:
    """With more than four, there are fewer scattered starts, and fewer and coarser profiles."""
    return len(model.parameters) <= 4


def best_of(optima: Optima) -> Optima:
    """The best row. Of the searches that reach the best optimum, one that knows it has is preferred."""
    row = int(np.argmin(optima.objective - 1e-6 * optima.converged))
    return Optima(*(array[[row]] for array in optima))


def needs_profiles(ends: Optima, cells: int) -> bool:
    """Whether a fit whose own starts led to `ends` should run the profiles too.

    Starts that all converge to one optimum are a sign that there is no other.
    """
    starts_agree = ends.converged.all() and np.ptp(ends.objective) <= SAME_OPTIMUM
    return not starts_agree and cells <= MOST_CELLS_TO_PROFILE


def unbeaten(
    model: Likelihood,
    best: Optima,
    *,
    with_profiles: bool,
    reweight: Callable[[Likelihood, Optima], tuple[Likelihood, Optima]] | None = None,
) -> tuple[Likelihood, Optima]:
    """Move from `best`, which has one row, to any better optimum that a search finds, until none does.

    `reweight` is for a model whose weights follow its estimates, and gives the likelihood to go on with.
    """
    may_profile = True
    for _ in range(MOST_ROUNDS):
        rivals = map(best_of, _searches(model, best, with_profiles and may_profile))
        to_beat = best.objective[0] - SAME_OPTIMUM
        if (better := next((rival for rival in rivals if rival.objective[0] < to_beat), None)) is None:
            return model, best
        best = model.optimise(better.parameters)  # a profile has held one parameter
        if reweight:
            model, best = reweight(model, best)
        # Along a ridge on which no search converges, the profiles would creep on for seconds.
        may_profile = bool(best.converged[0])
    return model, unconverged(best)


def unconverged(best: Optima) -> Optima:
    return best._replace(converged=np.array([False]))


def _searches(model: Searchable, best: Optima, with_profiles: bool) -> Iterator[Optima]:
    yield scattered_optima(model, best.parameters[0])
    if with_profiles and np.isfinite(best.objective[0]):
        for position in profiled_positions(model):
            yield profile_optima(model, best.parameters[0], best.objective[0], position)


def scattered_starts(model: Searchable) -> int:
    is_huge = getattr(model, "cells", 0) > _MOST_CELLS_FOR_ALL_STARTS
    return _STARTS if has_few_parameters(model) and not is_huge else _STARTS_IF_COSTLY


def scattered_optima(model: Searchable, best: np.ndarray) -> Optima:
    """Search from random starts: scales within a factor of about five of `best`, the rest anywhere in their bounds."""
    count = scattered_starts(model)
    rng = random_stream(_SEED, "starts", 0)
    lower, upper = np.array(
        [parameter.to_search([parameter.lower, parameter.upper]) for parameter in model.parameters]
    ).T
    reach = np.array([parameter.reach if parameter.logarithmic else np.inf for parameter in model.parameters])
    starts = rng.uniform(np.maximum(lower, best - reach), np.minimum(upper, best + reach), (count, len(best)))
    return model.optimise(starts)


def profiled_positions(model: Searchable) -> range:
    return range(len(model.parameters) if has_few_parameters(model) else 2)


def profile_optima(model: Searchable, best: np.ndarray, objective: float, position: int) -> Optima:
    """The best fits as one parameter rises through `best`, whose negative log-likelihood is `objective`.

    A wide, coarse pass finds where the likelihood is high; a second fills that in.
    """
    count = 41 if has_few_parameters(model) else 13
    parameter = model.parameters[position]
    lower, upper = parameter.to_search([parameter.lower, parameter.upper])
    steps = np.geomspace(0.01, 1, max(count // 5, 4)) * (3.0 if parameter.logarithmic else upper - lower)
    coarse = np.unique(np.clip(best[position] + np.concatenate([-steps, [0], steps]), lower, upper))
    optima = _optimise_holding(model, position, coarse, np.tile(best, (len(coarse), 1)))
    likely = np.flatnonzero(optima.objective < objective + HIGHEST_RISE)
    span = coarse[max(likely[0] - 1, 0)], coarse[min(likely[-1] + 1, len(coarse) - 1)]
    values = np.unique([*np.linspace(*span, count), *coarse[likely]])
    starts = np.column_stack([np.interp(values, coarse, column) for column in optima.parameters.T])
    optima = _optimise_holding(model, position, values, starts)
    likely = np.flatnonzero(optima.objective < objective + HIGHEST_RISE)
    return Optima(*(array[max(likely[0] - 1, 0) : likely[-1] + 2] for array in optima))


def _optimise_holding(model: Searchable, position: int, values: np.ndarray, starts: np.ndarray) -> Optima:
    """The best fit with the parameter at `position` held at each of the `values`.

    Each value is also tried from a larger or more productive stock, which is sure to supply the catch.
    """
    starts[:, position] = values
    start_sets = [starts]
    if len(model.parameters) > 1 and has_few_parameters(model):
        first_free = 1 if position == 0 else 0
        raised = starts.copy()
        raised[:, first_free] += 0.7
        start_sets.append(raised)
    optima = model.optimise(np.vstack(start_sets), held=[position])
    rows = optima.objective.reshape(len(start_sets), -1).argmin(axis=0) * len(values) + np.arange(len(values))
    return Optima(*(array[rows] for array in optima))
