"""The diagnostics that fit the model again: from scattered starts, with fewer years, with less of the index."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, cast

import numpy as np

from assessment.compiled import Progress, in_threads
from assessment.errors import InputError
from assessment.models import Fit, build_model, family_of
from assessment.models.interface import WITHIN_95, relative_series
from assessment.models.offers import SampledModel, SearchedModel, searched_model
from assessment.models.optimum import SAME_OPTIMUM, scattered_optima
from assessment.models.posterior import REFIT_DRAWS
from assessment.stock import Stock

PEELS = 5
PEELED = ("biomass", "f", "b_over_bmsy", "f_over_fmsy")
"""The series that the retrospective compares."""


@dataclass(frozen=True)
class Scatter:
    """What searches from random starts found."""

    starts: int
    same: int
    """How many of them reached the optimum of the fit."""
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
    """The results of the scattered starts, the retrospective and the hindcast."""

    scatter: Scatter | None
    """`None` for posterior medians, whose chains have their own test."""
    peels: list[Peel]
    mohn_rho: dict[str, float | None]
    """Of each of `PEELED`; `None` if every peel failed."""
    forecasts: dict[str, list[Forecast]]

    @property
    def mase(self) -> dict[str, float | None]:
        """Each index's mean absolute scaled error. Below 1, the model beats "same as the last observation".

        MASE = Σ |ln(observed / predicted)| / Σ |ln(observed / previous)|, over the forecasts.
        """
        by_index = {}
        for name, forecasts in self.forecasts.items():
            model_error = sum(abs(np.log(forecast.observed / forecast.predicted)) for forecast in forecasts)
            naive_error = sum(abs(np.log(forecast.observed / forecast.previous)) for forecast in forecasts)
            by_index[name] = float(model_error / naive_error) if naive_error > 0 else None
        return by_index


def refit(fit: Fit, progress: Progress | None = None) -> Refits:
    """Run the scattered starts, the retrospective peels and the hindcasts, side by side."""
    last_year = int(fit.years[-1])
    last_index_year = min(last_year, fit.stock.model.last_index_year or last_year)
    end_years = [year for year in range(last_year - 1, last_year - PEELS - 1, -1) if year > fit.years[0]]
    hindcast_years = end_years if fit.model.observations.indices else []
    tasks: list[Callable[[], Any]] = [
        partial(_scatter, fit),
        *(partial(_shortened, fit, {"last_year": year}) for year in end_years),
        *(
            partial(_shortened, fit, {"last_index_year": min(year, last_index_year)})
            for year in hindcast_years
        ),
    ]
    scatter, *fits = in_threads(lambda task: task(), tasks, progress)
    peel_fits = fits[: len(end_years)]
    hindcast_fits = fits[len(end_years) :]

    peels = [_peel(year, peel_fit) for year, peel_fit in zip(end_years, peel_fits, strict=True)]
    forecasts: dict[str, list[Forecast]] = {name: [] for name in fit.model.observations.indices}
    for year, hindcast_fit in zip(hindcast_years, hindcast_fits, strict=True):
        if isinstance(hindcast_fit, Fit) and not _failure(hindcast_fit):
            for name, forecast in _forecasts(fit, hindcast_fit, year + 1).items():
                forecasts[name].insert(0, forecast)
    mohn_rho = {name: _mohn_rho(fit, peels, name) for name in PEELED}
    return Refits(scatter=scatter, peels=peels, mohn_rho=mohn_rho, forecasts=forecasts)


def _scatter(fit: Fit) -> Scatter | None:
    """The searches from random starts, which the fit has been through already, and where they end."""
    if fit.family.reports_medians:
        return None
    model = searched_model(fit)
    optima = scattered_optima(model, np.array(fit.solution.parameters))
    rise = optima.objective - fit.solution.objective
    rivals = optima.converged & (np.abs(rise) > SAME_OPTIMUM) & (rise < WITHIN_95)
    status = (
        model.states(optima.parameters[rivals]).quantities["b_over_bmsy"] if rivals.any() else np.empty(0)
    )
    different = (float(value) for value in status if abs(value / fit.quantities["b_over_bmsy"] - 1) > 0.1)
    return Scatter(
        starts=len(rise),
        same=int((np.abs(rise) <= SAME_OPTIMUM).sum()),
        gain=float(max(-rise.min(), 0)),
        rival=next(different, None),
    )


def quick_fit(stock: Stock) -> Fit:
    """One of many refits, for which a model can do with fewer draws or fewer searches."""
    model = build_model(stock)
    if not family_of(stock).reports_medians:
        return cast(SearchedModel, model).fit(quick=True)
    sampled = cast(SampledModel, model)
    return sampled.summarise(sampled.run_chains(draws=REFIT_DRAWS))


def _shortened(fit: Fit, settings: dict[str, Any]) -> Fit | str:
    """The fit to less data, or why there is none."""
    stock = fit.stock.model_copy(update={"model": fit.stock.model.model_copy(update=settings)})
    try:
        return quick_fit(stock)
    except InputError:
        return "too little data"


def _failure(fit: Fit) -> str:
    """Why a refit does not count; empty if it does."""
    if not fit.solution.converged:
        return "did not converge"
    if not fit.point.catch_taken[0]:
        return "catch not supplied"
    return ""


def series_of(fit: Fit) -> dict[str, np.ndarray]:
    return {name: values[0] for name, values in relative_series(fit.point).items()}


def _peel(year: int, fit: Fit | str) -> Peel:
    if isinstance(fit, str):
        return Peel(last_year=year, series={}, failure=fit)
    return Peel(
        last_year=year,
        series={name: series_of(fit)[name].tolist() for name in PEELED},
        failure=_failure(fit),
        at_bound=any(flag.kind == "at_bound" for flag in fit.flags),
    )


def _mohn_rho(fit: Fit, peels: list[Peel], name: str) -> float | None:
    """Mohn's rho: the mean of (peel − full) / full in each peel's last year. Failed peels are left out."""
    last_values = [
        (peel.series[name][-1], series_of(fit)[name][peel.last_year - fit.years[0]])
        for peel in peels
        if not peel.failure
    ]
    errors = [peeled / full - 1 for peeled, full in last_values if full > 0]
    return float(np.mean(errors)) if errors else None


def _forecasts(fit: Fit, hindcast_fit: Fit, year: int) -> dict[str, Forecast]:
    """What a fit that has not seen the indices of `year` predicts for each one that was observed then."""
    observations = fit.model.observations
    row = year - fit.years[0]
    forecasts = {}
    for name, predicted in zip(
        hindcast_fit.model.observations.indices, hindcast_fit.predicted[row], strict=True
    ):
        values = observations.index[:, observations.indices.index(name)]
        if np.isfinite(values[row]):
            earlier = values[:row]
            previous = earlier[np.isfinite(earlier)][-1]
            forecasts[name] = Forecast(
                year=year, observed=float(values[row]), predicted=float(predicted), previous=float(previous)
            )
    return forecasts
