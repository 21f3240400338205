"""Germon from Python: functions that take a stock and return plain results."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any
from warnings import warn

import numpy as np

from assessment.analysis import risk as projecting
from assessment.analysis.trajectories import catch_paths, projection_years
from assessment.analysis.uncertainty import Interval, draw_counts, draw_flags, intervals, relative_series
from assessment.compiled import Progress, part_of
from assessment.io import load_stock, save_stock
from assessment.io.importing import Options, read_paths
from assessment.io.numbers import DecimalMark
from assessment.models import Draws, Fit, Flag, build_model
from assessment.stock import Changes, Stock, change_stock
from assessment.stock.settings import RiskMethod

if TYPE_CHECKING:
    import pandas as pd

StockLike = Stock | str | Path
"""A stock, or a `stock.toml`, its folder, a zip or a bundled name."""


def _frame(columns: Mapping[str, Any], **index: Any) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and the commands do without it

    ((name, labels),) = index.items()
    return pd.DataFrame(dict(columns), index=pd.Index(labels, name=name))


@dataclass(frozen=True)
class _Result:
    fit: Fit

    @property
    def stock(self) -> Stock:
        return self.fit.stock

    @property
    def title(self) -> str:
        return f"{self.stock.name}: {self.fit.model.title}"

    @property
    def flags(self) -> tuple[Flag, ...]:
        return self.fit.flags

    @property
    def warnings(self) -> list[str]:
        """Why the numbers need care; empty for a sound result."""
        return [flag.text for flag in self.flags]


@dataclass(frozen=True)
class FitResult(_Result):
    """The best estimate. A quantity is `result.quantities["msy"]`, or just `result["msy"]`."""

    def __getitem__(self, name: str) -> float:
        return self.quantities[name]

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
    def series(self) -> "pd.DataFrame":
        """Catch, biomass, spawning biomass, recruits, F and their ratios, by year."""
        return _frame(self._series(), year=self.fit.years)

    @property
    def predicted(self) -> "pd.DataFrame":
        """The fitted value of each index, by year."""
        return _frame(dict(zip(self.sigma, self.fit.predicted.T, strict=True)), year=self.fit.years)

    def _series(self) -> dict[str, np.ndarray]:
        series = {name: values[0] for name, values in relative_series(self.fit.point).items()}
        return {"catch": self.fit.model.observations.total_catch, **series}

    def as_dict(self) -> dict[str, Any]:
        """What `germon fit --json` prints."""
        return {
            "converged": self.converged,
            "warnings": self.warnings,
            **self.quantities,
            "sigma": self.sigma,
            "q": self.fit.catchability,
            "model": self.stock.model_type,
            "unit": self.stock.unit,
            "years": self.fit.years.tolist(),
            "series": {name: values.tolist() for name, values in self._series().items()},
        }


@dataclass(frozen=True)
class UncertaintyResult(_Result):
    """The bootstrap of a fit."""

    draws: Draws

    @property
    def flags(self) -> tuple[Flag, ...]:
        return self.fit.flags + draw_flags(self.draws)

    @property
    def intervals(self) -> dict[str, Interval]:
        return intervals(self.fit, self.draws)

    @property
    def table(self) -> "pd.DataFrame":
        """Estimate, CV (a fraction) and 90% interval, with a row for each quantity."""
        columns = ("estimate", "cv", "lower", "upper")
        return _frame({q: asdict(i) for q, i in self.intervals.items()}, statistic=columns).T

    @property
    def replicates(self) -> "pd.DataFrame":
        """Each quantity in each bootstrap replicate."""
        return _frame(self.draws.quantities, replicate=range(len(self.draws)))

    def as_dict(self) -> dict[str, Any]:
        """What `germon uncertainty --json` prints."""
        return {
            **{name: asdict(interval) for name, interval in self.intervals.items()},
            **draw_counts(self.draws),
            "seed": self.stock.risk.seed,
            "warnings": self.warnings,
        }


@dataclass(frozen=True)
class RiskResult(_Result):
    """The projections of every trajectory."""

    draws: Draws | None
    projections: dict[str, projecting.Projection]

    @property
    def years(self) -> np.ndarray:
        return projection_years(self.stock)

    @property
    def flags(self) -> tuple[Flag, ...]:
        of_draws = draw_flags(self.draws) if self.draws else ()
        of_paths = projecting.projection_flags(self.projections, self.years)
        return self.fit.flags + of_draws + of_paths + projecting.model_flags(self.fit.model)

    @property
    def table(self) -> "pd.DataFrame":
        """The TAC and every index, with a row for each trajectory and year."""
        import pandas as pd

        years = self.years
        frames = {
            name: _frame({"tac": p.tac, **p.indices}, year=years) for name, p in self.projections.items()
        }
        return pd.concat(frames, names=["trajectory"])

    def as_dict(self) -> dict[str, Any]:
        """What `germon risk --json` prints."""
        settings = self.stock.risk
        return {
            "years": self.years.tolist(),
            "trajectories": {
                name: {key: values.tolist() for key, values in {"tac": p.tac, **p.indices}.items()}
                for name, p in self.projections.items()
            },
            "method": settings.method,
            "simulations": projecting.simulation_count(self.fit.model, settings),
            "limit": settings.limit,
            "seed": settings.seed,
            "warnings": self.warnings,
        }


def load(stock: StockLike, changes: Changes | None = None) -> Stock:
    """A checked stock, with `changes` such as `{"model.steepness": 0.7}` made. Raises `InputError`.

    Whatever the reader left out of a file, or had to interpret, is told as a `UserWarning`.
    """
    if isinstance(stock, Stock):
        return change_stock(stock, changes or {})
    notes: list[str] = []
    loaded = load_stock(stock, changes, notes)
    for note in notes:
        warn(note, stacklevel=2)
    return loaded


def import_files(
    *files: str | Path,
    roles: Mapping[str, str] | None = None,
    decimal: DecimalMark | None = None,
    zero_as_missing: bool = False,
    changes: Changes | None = None,
) -> Stock:
    """A stock from tables or another tool's files. `roles` corrects a series, as in `{"LL": "catch"}`.

    What was guessed or left out is told as a `UserWarning`. Raises `InputError` with every problem.
    """
    draft = read_paths(files, Options(roles or {}, decimal, zero_as_missing, changes or {}))
    for note in draft.notes:
        warn(note, stacklevel=2)
    return draft.accepted()


def save(stock: StockLike, path: str | Path) -> None:
    """Write a stock as a folder, as a `.zip` of one, or its tables alone as an `.xlsx` workbook."""
    save_stock(load(stock), Path(path))


def _with_risk(stock: StockLike, **settings: Any) -> Stock:
    return load(stock, {f"risk.{key}": value for key, value in settings.items() if value is not None})


def fit(stock: StockLike, changes: Changes | None = None) -> FitResult:
    """Fit the stock's model. A poor fit is a result with `warnings`, not an error."""
    return FitResult(build_model(load(stock, changes)).fit())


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
    stock = _with_risk(stock, bootstraps=bootstraps, seed=seed)
    best, settings = build_model(stock).fit(), stock.risk
    sd = settings.selectivity_sd if selectivity_noise else 0.0
    return UncertaintyResult(best, best.model.draws(best, settings.bootstraps, settings.seed, sd, progress))


def risk(
    stock: StockLike,
    trajectories: Mapping[str, Sequence[float]] | None = None,
    *,
    method: RiskMethod | None = None,
    bootstraps: int | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
) -> RiskResult:
    """Project catch paths, by default the stock's own. What is not given comes from its `risk` section."""
    stock = _with_risk(stock, method=method, bootstraps=bootstraps, seed=seed)
    if trajectories is not None:
        stock = load(stock, {"trajectories": {n: np.asarray(t).tolist() for n, t in trajectories.items()}})
    model, settings, draws = build_model(stock), stock.risk, None
    projecting.check_request(model)
    best = model.fit()
    if projecting.METHODS[settings.method].bootstrap:
        draws = model.draws(best, settings.bootstraps, settings.seed, progress=part_of(progress, 0.0, 0.5))
        progress = part_of(progress, 0.5, 1.0)
    return RiskResult(best, draws, projecting.project(best, draws, catch_paths(stock), settings, progress))
