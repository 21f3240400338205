"""A fit and its uncertainty."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from assessment.analysis.study import CURVE, DRAWS, FIT, NOISY_DRAWS
from assessment.analysis.uncertainty import (
    LOWER_90,
    MEDIAN,
    UPPER_90,
    Interval,
    draw_counts,
    intervals,
    series_fan,
)
from assessment.api.effort import EffortResult
from assessment.api.results import Result, frame
from assessment.api.stocks import StockLike, study_of
from assessment.compiled import Progress
from assessment.models import Draws, Flag
from assessment.models.interface import relative_series
from assessment.models.offers import age_sample_model
from assessment.stock import Changes

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class FitResult(Result):
    """The best estimate. A quantity is `result.quantities["msy"]`, or just `result["msy"]`."""

    def __getitem__(self, name: str) -> float:
        return self.quantities[name]

    @property
    def flags(self) -> tuple[Flag, ...]:
        return tuple(FIT.flags(self.study, self.fit))

    @property
    def converged(self) -> bool:
        return self.fit.solution.converged

    @property
    def quantities(self) -> dict[str, float]:
        return self.fit.quantities

    @property
    def sigma(self) -> dict[str, float]:
        """The residual standard deviation of each index, on the log scale."""
        return self.fit.sigma

    @property
    def parameters(self) -> dict[str, float]:
        """What was estimated, by name."""
        return self.fit.estimates

    @property
    def series(self) -> "pd.DataFrame":
        """Catch, biomass, spawning biomass, recruits, F and their ratios, by year."""
        return frame(self._series(), year=self.fit.years)

    @property
    def predicted(self) -> "pd.DataFrame":
        """The fitted value of each index, by year."""
        return frame(dict(zip(self.sigma, self.fit.predicted.T, strict=True)), year=self.fit.years)

    @property
    def numbers_at_age(self) -> "pd.DataFrame | None":
        """The fish of each age at the start of each year, for a model that is fitted to age samples."""
        if not (by_age := self._numbers_by_age()):
            return None
        return frame(by_age, year=self.fit.years)

    def _numbers_by_age(self) -> dict[str, np.ndarray]:
        if not self.fit.family.fits_age_samples or not self.stock.biology:
            return {}
        numbers = age_sample_model(self.fit).numbers_by_year(self.fit)
        return dict(zip(map(str, self.stock.biology.age_classes), numbers.T, strict=True))

    def _series(self) -> dict[str, np.ndarray]:
        series = {name: values[0] for name, values in relative_series(self.fit.point).items()}
        return {"catch": self.fit.model.observations.total_catch, **series}

    def as_dict(self) -> dict[str, Any]:
        """What `germon fit --json` prints."""
        by_age = {age: numbers.tolist() for age, numbers in self._numbers_by_age().items()}
        return {
            "converged": self.converged,
            "warnings": self.warnings,
            **self.quantities,
            "sigma": self.sigma,
            "q": self.fit.catchability,
            "parameters": self.parameters,
            "model": self.stock.model_type,
            "unit": self.stock.unit,
            "years": self.fit.years.tolist(),
            "series": {name: values.tolist() for name, values in self._series().items()},
        } | ({"numbers_at_age": by_age} if by_age else {})


@dataclass(frozen=True)
class UncertaintyResult(Result):
    """The bootstrap of a fit, or draws from its posterior."""

    draws: Draws

    @property
    def flags(self) -> tuple[Flag, ...]:
        return (*FIT.flags(self.study, self.fit), *DRAWS.flags(self.study, self.draws))

    @property
    def intervals(self) -> dict[str, Interval]:
        return intervals(self.fit, self.draws)

    @property
    def table(self) -> "pd.DataFrame":
        """Estimate, CV (a fraction) and 90% interval, with a row for each quantity."""
        columns = ("estimate", "cv", "lower", "upper")
        return frame({q: asdict(i) for q, i in self.intervals.items()}, statistic=columns).T

    @property
    def chains(self) -> dict[str, dict[str, float]]:
        """`r_hat`, `ess` and, where it is known, `ess_tail`, by parameter; empty for a bootstrap."""
        chains = self.draws.chains
        names = chains["names"].tolist() if "names" in chains else list(self.fit.estimates)
        statistics = (key for key in ("r_hat", "ess", "ess_tail") if key in chains)
        return {key: dict(zip(names, chains[key].tolist(), strict=True)) for key in statistics}

    @property
    def replicates(self) -> "pd.DataFrame":
        """Each quantity in each bootstrap replicate."""
        return frame(self.draws.quantities, replicate=range(len(self.draws)))

    def series(self, name: str) -> "pd.DataFrame":
        """The 5%, 50% and 95% points of one of the fit's series, such as `recruits`, by year."""
        return frame(self._fan(name), year=self.fit.years)

    def _fan(self, name: str) -> dict[str, np.ndarray]:
        fan = series_fan(self.draws, name)
        return {"lower": fan[LOWER_90], "median": fan[MEDIAN], "upper": fan[UPPER_90]}

    def as_dict(self) -> dict[str, Any]:
        """What `germon uncertainty --json` prints."""
        return {
            **{name: asdict(interval) for name, interval in self.intervals.items()},
            **draw_counts(self.draws),
            **self.chains,
            "years": self.fit.years.tolist(),
            "series": {
                name: {point: values.tolist() for point, values in self._fan(name).items()}
                for name in relative_series(self.fit.point)
            },
            "seed": self.stock.risk.seed,
            "warnings": self.warnings,
        }


def fit(stock: StockLike, changes: Changes | None = None) -> FitResult | EffortResult:
    """Fit the stock's model. A poor fit is a result with `warnings`, not an error."""
    study = study_of(stock, changes)
    if study.family.curve_method:
        return EffortResult(study.get(CURVE))
    return FitResult(study.get(FIT), _study=study)


def uncertainty(
    stock: StockLike,
    *,
    bootstraps: int | None = None,
    seed: int | None = None,
    selectivity_noise: bool = False,
    progress: Progress | None = None,
) -> UncertaintyResult:
    """Bootstrap the fit; with `selectivity_noise`, each replicate's selectivity varies by year and age.

    What is not given comes from the stock's `risk` section.
    """
    study = study_of(stock, bootstraps=bootstraps, seed=seed)
    draws = study.get(NOISY_DRAWS if selectivity_noise else DRAWS, progress)
    return UncertaintyResult(study.get(FIT), draws, _study=study)
