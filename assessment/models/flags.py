"""The reasons to distrust a fit that can be read from the fit itself."""

from collections.abc import Iterator

import numpy as np

from assessment.equilibrium.reference_points import HIGHEST_F
from assessment.models.checks import Flag
from assessment.models.interface import Draws, Parameter
from assessment.models.observations import Observations
from assessment.stock.checks import FEWEST_IN_AN_INDEX

NO_SIGNAL = "no_signal"

_NAMES = {
    "r": "The growth rate r",
    "p": "The shape p",
    "k": "The unfished biomass K",
    "initial_depletion": "The first year's depletion",
}

_LEAST_GAIN = (1.92, 3.00, 3.91, 4.74)
"""What a fit of 1, 2, 3 or more parameters must gain over a flat line: half the 95% point of chi-squared."""

_WORSE_THAN_A_TREND = 4.0
"""Squared residuals this many times those about straight lines: a fit with twice their scatter."""


def fit_flags(
    observations: Observations,
    parameters: tuple[Parameter, ...],
    point: Draws,
    predicted: np.ndarray,
    sigma: dict[str, float],
) -> tuple[Flag, ...]:
    """Every flag that applies, the gravest first."""
    flags = [
        *search_flags(parameters, point),
        *index_flags(observations, predicted, sigma, len(parameters)),
    ]
    if point.quantities["f_msy"][0] > 0.99 * HIGHEST_F:
        text = f"Yield still rises at the highest F allowed ({HIGHEST_F:g}), so B_MSY and F_MSY mean little."
        flags.append(Flag("no_peak", text))
    return tuple(sorted(flags, key=lambda flag: not flag.severe))


def search_flags(parameters: tuple[Parameter, ...], point: Draws) -> Iterator[Flag]:
    """Warnings about where the search ended."""
    if not point.converged[0]:
        yield Flag("not_converged", "The search did not converge, so these may not be the best estimates.")
    if not point.catch_taken[0]:
        yield Flag("catch_shortfall", "The fitted stock is too small to supply every recorded catch.")
    for parameter, value, at_bound in zip(parameters, point.parameters[0], point.at_bound[0], strict=True):
        if at_bound:
            middle = np.mean(parameter.to_search([parameter.lower, parameter.upper]))
            side = "upper" if value > middle else "lower"
            name = _NAMES.get(parameter.name, parameter.name.capitalize())
            yield Flag("at_bound", f"{name} ended on its {side} bound: the data do not determine it.")


def index_flags(
    observations: Observations, predicted: np.ndarray, sigma: dict[str, float], estimated: int
) -> Iterator[Flag]:
    """Warnings about how a model with `estimated` parameters fits the indices."""
    log_index = np.log(observations.index)
    fitted_variance = np.nanvar(log_index - np.log(predicted), axis=0)
    flat_variance = np.nanvar(log_index, axis=0)
    counts = np.isfinite(log_index).sum(axis=0)
    gain = np.sum(0.5 * counts * np.log((flat_variance + 1e-12) / (fitted_variance + 1e-12)))
    if gain < _LEAST_GAIN[min(estimated, len(_LEAST_GAIN)) - 1]:
        text = "The model fits the indices no better than a flat line, so they carry no signal of stock size."
        yield Flag(NO_SIGNAL, text)
    elif (
        counts @ fitted_variance > _WORSE_THAN_A_TREND * sum(map(_squares_about_a_trend, log_index.T)) + 1e-6
    ):
        text = "A straight line fits the indices far better than the model: the catches do not explain their trend."
        yield Flag("missed_trend", text)
    closest = min(sigma, key=lambda name: sigma[name])
    if sigma[closest] < 0.02 and sigma[closest] < 0.1 * max(sigma.values()):
        yield Flag(
            "dominant_index", f"Index '{closest}' is fitted almost exactly, and drowns out the others."
        )
    yield from short_index_flags(observations)


def short_index_flags(observations: Observations) -> Iterator[Flag]:
    for name in observations.too_short:
        text = f"Index '{name}' has fewer than {FEWEST_IN_AN_INDEX} points and was left out."
        yield Flag("short_index", text, severe=False)


def _squares_about_a_trend(by_year: np.ndarray) -> float:
    years = np.flatnonzero(np.isfinite(by_year))
    return float(np.sum((by_year[years] - np.polyval(np.polyfit(years, by_year[years], 1), years)) ** 2))
