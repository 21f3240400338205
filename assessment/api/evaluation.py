"""Harvest rules tested in a closed loop."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from assessment.analysis.closed_loop.performance import Performance, Statistics, missed
from assessment.analysis.closed_loop.presets import with_example_rules
from assessment.analysis.closed_loop.tidy import csv_of, tidy
from assessment.analysis.closed_loop.trials import Tuning
from assessment.analysis.robustness import check_in_use, given_weights
from assessment.analysis.study import EVALUATION, TuningDefinition
from assessment.analysis.study.evaluating import Evaluated, Trial
from assessment.analysis.trajectories import projection_years
from assessment.api.results import FromStudy, advice_notes, frame
from assessment.api.stocks import StockLike, study_of
from assessment.compiled import Progress, part_of
from assessment.errors import InputError, Problem, suggest
from assessment.io.writing import write_file
from assessment.models import Flag
from assessment.stock import Stock, change_stock, dotted
from assessment.stock.settings import RiskMethod

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class EvaluationResult(FromStudy):
    """Every rule and trajectory. After tuning, `stock` and every number are those of the tuned rule."""

    definition = EVALUATION
    stock: Stock
    evaluated: Evaluated
    tuned: Tuning | None = None

    @property
    def title(self) -> str:
        return f"{self.stock.name}: harvest rules in a closed loop"

    @property
    def years(self) -> np.ndarray:
        return projection_years(self.stock)[0] + np.arange(self.stock.evaluation.years)

    @property
    def rules(self) -> dict[str, dict[str, float]]:
        """Each scenario's statistics over all years."""
        return {name: performance.overall.values for name, performance in self.evaluated.performances.items()}

    @property
    def table(self) -> "pd.DataFrame":
        """The same, with a row for each scenario."""
        rows = list(self.rules.values())
        return frame({key: [row[key] for row in rows] for key in rows[0]}, rule=list(self.rules))

    @property
    def flags(self) -> tuple[Flag, ...]:
        if self.tuned and (self.tuned.value is None or self.tuned.unlimited):
            return (*super().flags, Flag("not_tuned", self.tuned.outcome, severe=False))
        return super().flags

    def simulations(self, name: str) -> "pd.DataFrame":
        """One scenario's simulations, with a row for each and each year."""
        if name not in self.rules:
            raise InputError(Problem(name, "There is no such rule or trajectory.", suggest(name, self.rules)))
        return tidy(name, EVALUATION.simulations(self.study, Trial(name)), int(self.years[0]))

    def write_csv(self, path: str | Path) -> None:
        """Every scenario's simulations in one tidy file."""

        def parts() -> Iterator[bytes]:
            for number, name in enumerate(self.rules):
                yield csv_of(self.simulations(name), with_header=number == 0)

        write_file(Path(path), parts())

    def as_dict(self) -> dict[str, Any]:
        """What `germon evaluate --json` prints."""
        evaluated, settings = self.evaluated, self.stock.evaluation
        performances = evaluated.performances
        first = next(iter(performances.values()))
        return {
            "years": self.years.tolist(),
            "rules": {name: self._entry(performance) for name, performance in performances.items()},
            "periods": [
                self._span(period)
                | {"rules": {name: each.periods[at].values for name, each in performances.items()}}
                for at, period in enumerate(first.periods)
            ],
            "stress": {
                stress: {name: performance.overall.values for name, performance in by_rule.items()}
                for stress, by_rule in evaluated.stress_tests.items()
            },
            "worst_stress": {name: evaluated.worst_stress(name) for name in self.stock.rules},
            "tuned": self.tuned and asdict(self.tuned),
            "objectives": settings.objectives.model_dump(),
            "limit": settings.limit,
            "weights": first.weights,
            "simulations": first.simulations,
            "method": self.stock.risk.method,
            **advice_notes(self),
        }

    def _span(self, period: Statistics) -> dict[str, Any]:
        years = self.years[[period.first - 1, period.last - 1]].tolist()
        return {"first": period.first, "last": period.last, "years": years}

    def _entry(self, performance: Performance) -> dict[str, Any]:
        return {
            **performance.overall.values,
            "missed": missed(performance.overall.values, self.stock.evaluation.objectives),
            "monte_carlo_error": performance.overall.errors,
            "periods": [self._span(period) | period.values for period in performance.periods],
        }


def evaluate(
    stock: StockLike,
    rules: Mapping[str, Mapping[str, Any]] | None = None,
    *,
    tune: str | None = None,
    probability: float | None = None,
    weights: dict[str, float] | None = None,
    method: RiskMethod | None = None,
    bootstraps: int | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
    checks: bool = True,
) -> EvaluationResult:
    """Test rules in a closed loop: by default the stock's own or, if it has none, a few examples.

    `tune` names a rule whose `f` or `gain` is first set so that its share of green years just reaches `probability`.
    With `weights`, those sensitivity cases play the true stock.
    """
    changes: dict[str, Any] = {}
    if rules is not None:
        changes |= {"allocations": None, "rules": {name: dict(rule) for name, rule in rules.items()}}
    if probability is not None:
        changes["evaluation.objectives.pgk"] = probability
    if weights:
        changes |= {"robustness": weights, "advice.weighted": True}
    study = study_of(stock, changes, checks=checks, method=method, bootstraps=bootstraps, seed=seed)
    study.model  # noqa: B018  # which refuses a stock that cannot be projected
    study = study.of(with_example_rules(study.stock))
    if weights:
        check_in_use(study.stock, given_weights(study.stock))
    tuned = None
    if tune is not None:
        tuned = study.get(TuningDefinition(tune), part_of(progress, 0, 0.8))
        if tuned.value is not None and not tuned.unlimited:
            study = study.of(change_stock(study.stock, {dotted("rules", tune, tuned.key): tuned.value}))
    evaluated = study.get(EVALUATION, part_of(progress, 0.8 if tuned else 0, 1))
    return EvaluationResult(study.stock, evaluated, tuned, _study=study)
