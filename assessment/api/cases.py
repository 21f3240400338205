"""Whether the conclusion survives other assumptions."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from assessment.analysis.case_table import CaseTable, Sweep
from assessment.analysis.cases import BASE
from assessment.analysis.sensitivity import QUANTITIES, Outcome, fits_of
from assessment.analysis.study import CASE_FITS, CASES, CURVE, CURVE_VARIANTS, Study
from assessment.analysis.study.cases import outcomes_of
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
    summary: CaseTable = field(default_factory=lambda: CaseTable({}))

    @property
    def title(self) -> str:
        return f"{self.stock.name}: sensitivity"

    @property
    def failures(self) -> dict[str, str]:
        return {name: outcome.failure for name, outcome in self.outcomes.items() if outcome.failure}

    @property
    def changes(self) -> dict[str, str]:
        """What each case changes, in words."""
        return {name: row.changes for name, row in self.summary.rows.items()}

    @property
    def sweeps(self) -> list[Sweep]:
        return self.summary.sweeps

    @property
    def unchanged(self) -> list[str]:
        """The cases that were not fitted, because they would give the base's fit."""
        return [*self.summary.same_as_base, *self.summary.ignored]

    @property
    def warnings(self) -> list[str]:
        study = Study(self.stock)
        if study.family.curve_method:
            return self.cases[BASE].warnings
        return [flag.text for flag in CASES.flags(study, self.summary)]

    @property
    def table(self) -> "pd.DataFrame":
        """The six quantities and their CVs, F/F_MSY, the year of the status and any swept value, by case."""
        cases = self.as_dict()["cases"]
        columns = {name: [case.get(name) for case in cases.values()] for name in (*QUANTITIES, "delta_aic")}
        columns |= {
            f"cv_{name}": [case.get("cv", {}).get(name) for case in cases.values()] for name in QUANTITIES
        }
        for name in ("f_over_fmsy", "status_year"):
            columns[name] = [case.get(name) for case in cases.values()]
        swept = {name: value for sweep in self.sweeps for name, value in sweep.values.items()}
        columns["swept_value"] = [swept.get(name) for name in cases]
        return frame(columns, case=list(cases)).astype(float)

    def as_dict(self) -> dict[str, Any]:
        """What `germon sensitivity --json` prints."""
        cases = {name: result.as_dict() for name, result in self.cases.items()}
        for name, row in self.summary.rows.items():
            if row.failure:
                cases[name] = {"converged": False, "failed": True, "warnings": [row.failure]}
            else:
                cases[name] |= {"cv": row.cv, "delta_aic": row.delta_aic, "status_year": row.last_year}
            warnings = list(dict.fromkeys([*cases[name]["warnings"], *row.cautions]))
            cases[name] |= {"warnings": warnings, "changes": row.changes, "printed": row.printed}
        return {
            "cases": {name: cases[name] for name in self.outcomes or cases},
            "sweeps": [asdict(sweep) for sweep in self.sweeps],
            "unchanged": self.unchanged,
            "seed": self.stock.risk.seed,
            "warnings": self.warnings,
        }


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
    table = study.get(CASE_FITS if bootstraps == 0 else CASES, progress)
    outcomes = outcomes_of(study, table)
    return SensitivityResult(
        study.stock, {name: FitResult(fit) for name, fit in fits_of(outcomes).items()}, outcomes, table
    )
