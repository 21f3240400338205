"""The diagnostics that fit the model again: from scattered starts, with fewer years, with less of the index."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from assessment.compiled import Progress, in_threads
from assessment.errors import InputError
from assessment.models import Fit, build_model
from assessment.models.interface import WITHIN_95, random_stream

PEELS = 5
SAME_OPTIMUM = 0.01
"""In log-likelihood."""

_STARTS = 20
_STARTS_IF_COSTLY = 6


@dataclass(frozen=True)
class Scatter:
    """What searches from random starts found."""

    starts: int
    same: int
    gain: float
    """By how much the best of them beats the fit, in log-likelihood."""
    rival: float | None
    """B/B_MSY at another optimum that fits about as well, if it differs by more than a tenth."""


@dataclass(frozen=True)
class Peel:
    """A fit without the last years. One that could not be made has no series."""

    last_year: int
    series: dict[str, list[float]]
    failure: str = ""
    at_bound: bool = False


@dataclass(frozen=True)
class Forecast:
    """An index's next value, predicted from a fit that has not seen it."""

    year: int
    observed: float
    predicted: float
    previous: float
    """The last observation before it."""


@dataclass(frozen=True)
class Refits:
    """Plain values, so that they can be cached."""

    scatter: Scatter
    peels: list[Peel]
    mohn_rho: dict[str, float | None]
    """Of `biomass` and `f`; `None` if every peel failed."""
    forecasts: dict[str, list[Forecast]]

    @property
    def mase(self) -> dict[str, float | None]:
        """The mean absolute log error of the forecasts over that of "same as the last observation"."""
        found = {}
        for name, forecasts in self.forecasts.items():
            model = sum(abs(np.log(one.observed / one.predicted)) for one in forecasts)
            naive = sum(abs(np.log(one.observed / one.previous)) for one in forecasts)
            found[name] = float(model / naive) if naive > 0 else None
        return found


def refit(fit: Fit, progress: Progress | None = None) -> Refits:
    last = int(fit.years[-1])
    ends = [year for year in range(last - 1, last - PEELS - 1, -1) if year > fit.years[0]]
    withheld = min(last, fit.stock.model.last_index_year or last)
    settings = [{"last_year": year} for year in ends] + [{"last_index_year": min(y, withheld)} for y in ends]
    scatter, *fits = in_threads(
        lambda one: _shortened(fit, one) if one else _scatter(fit), [{}, *settings], progress
    )
    assert isinstance(scatter, Scatter)
    peels = [_peel(year, one) for year, one in zip(ends, fits, strict=False)]
    forecasts: dict[str, list[Forecast]] = {name: [] for name in fit.model.observations.indices}
    for year, blind in zip(ends, fits[len(ends) :], strict=True):
        if isinstance(blind, Fit) and not _failure(blind):
            for name, forecast in _forecasts(fit, blind, year + 1).items():
                forecasts[name].insert(0, forecast)
    return Refits(scatter, peels, {name: _mohn_rho(fit, peels, name) for name in ("biomass", "f")}, forecasts)


def _scatter(fit: Fit) -> Scatter:
    """Scales start within a factor of about five of the estimate, and the rest anywhere within their bounds."""
    model, best = fit.model, np.array(fit.solution.parameters)
    count = _STARTS if len(best) <= 4 else _STARTS_IF_COSTLY
    rng = random_stream(fit.stock.risk.seed, "starts", 0)
    lower, upper = np.array([p.to_search([p.lower, p.upper]) for p in model.parameters]).T
    reach = np.array([p.reach if p.logarithmic else np.inf for p in model.parameters])
    starts = rng.uniform(np.maximum(lower, best - reach), np.minimum(upper, best + reach), (count, len(best)))
    ends = model.optimise(starts)
    rise = ends.objective - fit.solution.objective
    rivals = ends.converged & (np.abs(rise) > SAME_OPTIMUM) & (rise < WITHIN_95)
    status = model.states(ends.parameters[rivals]).quantities["b_over_bmsy"] if rivals.any() else np.empty(0)
    different = (float(value) for value in status if abs(value / fit.quantities["b_over_bmsy"] - 1) > 0.1)
    return Scatter(
        count, int((np.abs(rise) <= SAME_OPTIMUM).sum()), float(max(-rise.min(), 0)), next(different, None)
    )


def _shortened(fit: Fit, settings: dict[str, Any]) -> Fit | str:
    """The fit to less data, or why there is none."""
    stock = fit.stock.model_copy(update={"model": fit.stock.model.model_copy(update=settings)})
    try:
        return build_model(stock).fit()
    except InputError:
        return "too little data"


def _failure(fit: Fit) -> str:
    return "did not converge" * (not fit.solution.converged) or "catch not supplied" * (
        not fit.point.catch_taken[0]
    )


def _peel(year: int, fit: Any) -> Peel:
    if not isinstance(fit, Fit):
        return Peel(year, {}, fit)
    series = {name: fit.series[name].tolist() for name in ("biomass", "f")}
    return Peel(year, series, _failure(fit), any(flag.kind == "at_bound" for flag in fit.flags))


def _mohn_rho(fit: Fit, peels: list[Peel], name: str) -> float | None:
    """The mean of (peel - full) / full in each peel's last year."""
    ends = [
        (peel.series[name][-1], fit.series[name][peel.last_year - fit.years[0]])
        for peel in peels
        if not peel.failure
    ]
    errors = [peeled / full - 1 for peeled, full in ends if full > 0]
    return float(np.mean(errors)) if errors else None


def _forecasts(fit: Fit, blind: Fit, year: int) -> dict[str, Forecast]:
    seen, at, found = fit.model.observations, year - fit.years[0], {}
    for name, predicted in zip(blind.model.observations.indices, blind.predicted[at], strict=True):
        values = seen.index[:, seen.indices.index(name)]
        if np.isfinite(values[at]):
            previous = values[:at][np.isfinite(values[:at])][-1]
            found[name] = Forecast(year, float(values[at]), float(predicted), float(previous))
    return found
