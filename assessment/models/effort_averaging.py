"""Liu's equilibrium production model on averaged effort, after Fox's (1975) PRODFIT.

U = (a + b f)^(1/(m-1)) is written as U0 (1 - (m-1) c f)^(1/(m-1)), which also has a limit at m = 1.
"""

from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Any, NoReturn

import numpy as np

from assessment.errors import MissingDataError, Problem
from assessment.models.checks import Flag
from assessment.models.family import FAMILIES, CurveMethod, Family
from assessment.models.observations import observe_with_index
from assessment.stock import Stock, Table

_BIAS = (
    "Effort averaging takes the stock to be near equilibrium. While CPUE declines, part of the catch comes from "
    "fishing the stock down, so the method overstates MSY (Punt, Butterworth & Penney 1994). It is shown for "
    "comparison, and drives no projection."
)

_FEWEST_YEARS = 4
_MOST_SERIES = 8


@dataclass(frozen=True)
class EffortFit:
    """The equilibrium curve through the years that have both catch and effort."""

    stock: Stock
    series: str
    years: np.ndarray
    catch: np.ndarray
    effort: np.ndarray
    mean_effort: np.ndarray
    unfished_rate: float
    """U0: the catch for each unit of effort as effort nears zero."""
    decline: float
    """c: the share of U0 that the first unit of effort removes."""
    sigma: float
    at_bound: bool

    @property
    def name(self) -> str:
        """A label that sets this fit apart from its `variants`."""
        return f"{self.series}, k {self.stock.model.year_classes}, m {self.stock.model.m:g}"

    def catch_rate(self, effort: Any) -> np.ndarray:
        return self.unfished_rate * np.exp(_log_share(self.decline * np.asarray(effort), self.stock.model.m))

    @property
    def effort_msy(self) -> float | None:
        """`None` for m = 0, whose yield rises towards MSY without a peak."""
        return 1 / (m * self.decline) if (m := self.stock.model.m) > 1e-6 else None

    @property
    def msy(self) -> float:
        best = self.effort_msy
        return self.unfished_rate / self.decline if best is None else float(best * self.catch_rate(best))

    @property
    def flags(self) -> tuple[Flag, ...]:
        text = (
            "The curve has no usable peak: CPUE hardly falls with effort, or falls faster than this m allows."
        )
        bias = Flag("equilibrium", _BIAS, severe=False)
        return (Flag("at_bound", text), bias) if self.at_bound else (bias,)


def _log_share(load: np.ndarray, m: float) -> np.ndarray:
    """ln(U / U0) at c f = `load`."""
    return -load if m == 1 else np.log1p(np.maximum((1 - m) * load, -1 + 1e-15)) / (m - 1)


def mean_effort(effort: np.ndarray, year_classes: int) -> np.ndarray:
    """Weights k, k - 1, ..., 1 on this year and those before it, over the years that have a value."""
    weights = np.arange(year_classes, 0, -1.0)
    known = np.isfinite(effort)
    total = np.convolve(np.where(known, effort, 0), weights)[: len(effort)]
    weight = np.convolve(known, weights)[: len(effort)]
    return total / np.where(weight > 0, weight, np.nan)


def effort_series(stock: Stock) -> list[str]:
    """The effort columns or, for a stock with none, the indices in use: effort is catch over index."""
    return list(stock.data.effort.columns if stock.data.effort else stock.index_names)


def fit_effort(stock: Stock) -> EffortFit:
    """Least squares on ln U. U0 has a closed form, so the search is over c alone."""
    from scipy.optimize import minimize_scalar

    observations = observe_with_index(stock)
    settings = stock.model
    series = settings.effort or next(
        iter(effort_series(stock) if stock.data.effort else observations.indices), ""
    )
    effort = np.full(len(observations.years), np.nan)
    if stock.data.effort:
        effort = stock.data.effort.values([series], observations.years).ravel()
    elif observations.indices:
        effort = observations.total_catch / observations.index[:, 0]
    averaged = mean_effort(effort, settings.year_classes)
    used = (effort > 0) & (observations.total_catch > 0)
    if used.sum() < _FEWEST_YEARS:
        what = f"{used.sum()} years have both catch and effort, too few to fit."
        raise MissingDataError(Problem("data.effort", what, f"Give at least {_FEWEST_YEARS}."))
    log_rate = np.log(observations.total_catch[used] / effort[used])
    load = averaged[used] / averaged[used].max()

    def log_unfished_rates(log_decline: float) -> np.ndarray:
        """The ln U0 that each year implies. Their variance is the mean squared residual."""
        return log_rate - _log_share(np.exp(log_decline) * load, settings.m)

    steepest = min(0.9999 / (settings.m - 1), 1e3) if settings.m > 1 else 1e3
    grid = np.linspace(np.log(1e-3), np.log(steepest), 200)
    best = int(np.argmin([log_unfished_rates(value).var() for value in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    log_decline = minimize_scalar(
        lambda value: log_unfished_rates(value).var(), bounds=bounds, options={"xatol": 1e-10}
    ).x
    return EffortFit(
        stock=stock,
        series=series,
        years=observations.years[used],
        catch=observations.total_catch[used],
        effort=effort[used],
        mean_effort=averaged[used],
        unfished_rate=float(np.exp(log_unfished_rates(log_decline).mean())),
        decline=float(np.exp(log_decline) / averaged[used].max()),
        sigma=float(log_unfished_rates(log_decline).std()),
        at_bound=bool(min(log_decline - grid[0], grid[-1] - log_decline) < 1e-5),
    )


def variants(stock: Stock) -> list[EffortFit]:
    """Liu's Tables 3 and 4: each effort series that can be fitted, with k of 3 and 4 and three values of m."""
    fits = []
    for series, k, m in product(effort_series(stock)[:_MOST_SERIES], (3, 4), (0.0, 1.001, 2.0)):
        chosen = {"effort": series} if stock.data.effort else {"indices": (series,)}
        settings = stock.model.model_copy(update={"year_classes": k, "m": m, **chosen})
        with suppress(MissingDataError):
            fits.append(fit_effort(stock.model_copy(update={"model": settings})))
    return fits


def dynamic_twin(fit: EffortFit) -> Stock:
    """The same catch and catch rates, under the dynamic model of the same shape."""
    rates = Table(
        rows=tuple(fit.years.tolist()), columns={fit.series: tuple((fit.catch / fit.effort).tolist())}
    )
    data = fit.stock.data.model_copy(update={"index": rates, "index_cv": None})
    p = min(max(round(fit.stock.model.m - 1, 2), -0.9), 10.0)
    model_type = {0.0: "fox", 1.0: "schaefer"}.get(p, "pella-tomlinson")
    settings = fit.stock.model.model_copy(update={"type": model_type, "p": p, "indices": None})
    return fit.stock.model_copy(update={"data": data, "model": settings, "indices": {}})


class EffortAveraging(Family):
    name = "effort-averaging"
    label = "Effort averaging"
    title = "Effort-averaging production model"
    description = _BIAS
    method = (
        "At equilibrium the catch rate is U = (a + b f)^(1/(m − 1)). As in Liu's use of Fox's (1975) PRODFIT, "
        "f is the effort of this year and those before it, with weights k, k − 1, …, 1. The fit is least squares "
        "on ln U. A stock with no effort table uses its catch over its first index in use.",
        "The dynamic fit is the production model of the same shape, fitted to the same catches and catch rates.",
    )
    settings = ("effort", "year_classes", "m")
    curve_method = CurveMethod(fit_effort, variants, dynamic_twin)
    warm_ups = ()

    def build(self, stock: Stock) -> NoReturn:
        what = "Effort averaging gives only an equilibrium curve: no biomass, uncertainty or projection."
        others = {name: family.label for name, family in FAMILIES.items() if not family.curve_method}
        on_a_page = f"{what} Choose from: {', '.join(others.values())}."
        raise MissingDataError(
            Problem("model.type", what, f"Choose from: {', '.join(others)}.", on_a_page=on_a_page)
        )

    def suits(self, stock: Stock) -> bool:
        return False
