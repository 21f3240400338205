"""Whether a fit can be trusted."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from assessment.analysis.diagnostics.checklist import Check, checklist, verdict
from assessment.analysis.diagnostics.profiles import Likelihood, explore
from assessment.analysis.diagnostics.refits import Refits, refit
from assessment.analysis.diagnostics.residuals import residuals_of
from assessment.api.fitting import uncertainty
from assessment.api.results import Result, frame
from assessment.api.stocks import StockLike
from assessment.compiled import Progress, part_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class DiagnosisResult(Result):
    """The checklist, and the statistics behind it. One that cannot be computed is `None`."""

    refits: Refits
    checks: list[Check]

    @property
    def verdict(self) -> str:
        """`pass`, `warn` or `fail`: the worst of the checks."""
        return verdict(self.checks)

    @property
    def mohn_rho(self) -> dict[str, float | None]:
        return self.refits.mohn_rho

    @property
    def runs_p(self) -> dict[str, float | None]:
        return {name: residuals.runs_p for name, residuals in residuals_of(self.fit).items()}

    @property
    def mase(self) -> dict[str, float | None]:
        return self.refits.mase

    @cached_property
    def likelihood(self) -> Likelihood:
        """The profiles and the surface, computed on first use."""
        return explore(self.fit)

    @property
    def table(self) -> "pd.DataFrame":
        """The outcome and reason of each check."""
        columns = {name: [getattr(check, name) for check in self.checks] for name in ("outcome", "reason")}
        return frame(columns, check=[check.key for check in self.checks])

    def as_dict(self) -> dict[str, Any]:
        """What `germon diagnose --json` prints."""
        return {
            "verdict": self.verdict,
            "checks": {
                check.key: {"outcome": check.outcome, "reason": check.reason} for check in self.checks
            },
            "mohn_rho": self.mohn_rho,
            "runs_p": self.runs_p,
            "mase": self.mase,
            "peels": [asdict(peel) for peel in self.refits.peels],
            "profiles": {name: asdict(profile) for name, profile in self.likelihood.profiles.items()},
            "seed": self.stock.risk.seed,
            "warnings": self.warnings,
        }


def diagnose(
    stock: StockLike,
    *,
    bootstraps: int | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
) -> DiagnosisResult:
    """Run every check. A failed check is a result, not an error."""
    spread = uncertainty(stock, bootstraps=bootstraps, seed=seed, progress=part_of(progress, 0.0, 0.5))
    refits = refit(spread.fit, part_of(progress, 0.5, 1.0))
    return DiagnosisResult(spread.fit, refits, checklist(spread.fit, refits, spread.draws))
