"""Whether the conclusion survives other assumptions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from assessment.analysis.cases import BASE
from assessment.analysis.sensitivity import QUANTITIES, Outcome, aic_differences, fits_of
from assessment.analysis.study import CASE_FITS, CASES, CURVE, CURVE_VARIANTS, Study
from assessment.api.effort import EffortResult
from assessment.api.fitting import FitResult
from assessment.api.results import frame
from assessment.api.stocks import StockLike, study_of
from assessment.compiled import Progress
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
        study = Study(self.stock)
        if study.family.curve_method:
            return self.cases[BASE].warnings
        return [flag.text for flag in CASES.flags(study, self.outcomes)]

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
    study = study_of(
        stock, {"sensitivity": dict(cases)} if cases else {}, bootstraps=bootstraps or None, seed=seed
    )
    if study.family.curve_method:
        curves = {BASE: study.get(CURVE)} | {curve.name: curve for curve in study.get(CURVE_VARIANTS)}
        return SensitivityResult(
            study.stock, {name: EffortResult(curve) for name, curve in curves.items()}, {}
        )
    outcomes = study.get(CASE_FITS if bootstraps == 0 else CASES, progress)
    return SensitivityResult(
        study.stock, {name: FitResult(fit) for name, fit in fits_of(outcomes).items()}, outcomes
    )
