"""Whether the conclusion survives other assumptions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from assessment.analysis.cases import BASE, case_stocks
from assessment.analysis.sensitivity import QUANTITIES, Outcome, aic_differences, attempt, fits_of, spread_of
from assessment.api.effort import EffortResult
from assessment.api.fitting import FitResult
from assessment.api.results import frame
from assessment.api.stocks import StockLike, load, with_risk
from assessment.compiled import Progress, part_of
from assessment.models import build_model
from assessment.models.effort_averaging import fit_effort, variants
from assessment.stock import Changes, Stock

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class SensitivityResult:
    """`cases` has the result of each case that could be fitted, and `failures` the reason for each other."""

    stock: Stock
    cases: dict[str, FitResult | EffortResult]
    outcomes: dict[str, Outcome]

    @property
    def title(self) -> str:
        return f"{self.stock.name}: sensitivity"

    @property
    def failures(self) -> dict[str, str]:
        return {name: outcome.failure for name, outcome in self.outcomes.items() if outcome.failure}

    @property
    def warnings(self) -> list[str]:
        if self.stock.model_type == "effort-averaging":
            return self.cases[BASE].warnings
        return [f"{name}: {one.trouble}" for name, one in self.outcomes.items() if one.trouble]

    @property
    def table(self) -> "pd.DataFrame":
        """The six quantities and their CVs, with a row for each case."""
        cases = self.as_dict()["cases"]
        columns = {name: [case.get(name) for case in cases.values()] for name in (*QUANTITIES, "delta_aic")}
        columns |= {
            f"cv_{name}": [case.get("cv", {}).get(name) for case in cases.values()] for name in QUANTITIES
        }
        return frame(columns, case=list(cases)).astype(float)

    def as_dict(self) -> dict[str, Any]:
        """What `germon sensitivity --json` prints."""
        cases = {name: result.as_dict() for name, result in self.cases.items()}
        differences = aic_differences(fits_of(self.outcomes))
        for name, outcome in self.outcomes.items():
            if outcome.failure:
                cases[name] = {"converged": False, "failed": True, "warnings": [outcome.failure]}
            else:
                cases[name] |= {
                    "cv": outcome.spread.cv if outcome.spread else {},
                    "delta_aic": differences[name],
                }
        ordered = {name: cases[name] for name in self.outcomes or cases}
        return {"cases": ordered, "seed": self.stock.risk.seed, "warnings": self.warnings}


def sensitivity(
    stock: StockLike,
    cases: Mapping[str, Changes] | None = None,
    *,
    bootstraps: int | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
) -> SensitivityResult:
    """Fit the base and each case: those given, the stock's own, or a default set. `bootstraps=0` skips the CVs."""
    stock = with_risk(stock, bootstraps=bootstraps or None, seed=seed)
    if cases:
        stock = load(stock, {"sensitivity": dict(cases)})
    if stock.model_type == "effort-averaging":
        named = {
            f"{f.series}, k {f.stock.model.year_classes}, m {f.stock.model.m:g}": f for f in variants(stock)
        }
        return SensitivityResult(
            stock, {n: EffortResult(f) for n, f in ({BASE: fit_effort(stock)} | named).items()}, {}
        )
    build_model(stock)
    stocks, outcomes, settings = case_stocks(stock), {}, stock.risk
    for number, (name, case) in enumerate(stocks.items()):
        outcome = Outcome(failure=case) if isinstance(case, str) else attempt(build_model(case).fit)
        if (fit := outcome.fit) and bootstraps != 0:
            told = part_of(progress, number / len(stocks), (number + 1) / len(stocks))
            draws = fit.model.draws(fit, settings.bootstraps, settings.seed, progress=told)
            outcome = replace(outcome, spread=spread_of(fit, draws))
        outcomes[name] = outcome
    return SensitivityResult(
        stock, {name: FitResult(fit) for name, fit in fits_of(outcomes).items()}, outcomes
    )
