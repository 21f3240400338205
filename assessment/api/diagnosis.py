"""Whether a fit can be trusted."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from assessment.analysis.diagnostics.assumptions import AssumptionProfile
from assessment.analysis.diagnostics.checklist import verdict
from assessment.analysis.diagnostics.priors import PriorInfluence
from assessment.analysis.diagnostics.profiles import Likelihood, likelihood_flags
from assessment.analysis.diagnostics.refits import Refits
from assessment.analysis.diagnostics.residuals import residuals_of
from assessment.analysis.study import ASSUMPTIONS, CHECKS, FIT, LIKELIHOOD, PRIOR_INFLUENCE, REFITS
from assessment.api.results import Result, checks_as_dict, frame
from assessment.api.stocks import StockLike, study_of
from assessment.compiled import Progress
from assessment.models import Check, Flag

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class DiagnosisResult(Result):
    """The checklist, and the statistics behind it. One that cannot be computed is `None`."""

    definition = CHECKS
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
        return self.study.get(LIKELIHOOD)

    @property
    def assumptions(self) -> dict[str, AssumptionProfile]:
        """The profiles over `natural_mortality` and `steepness`, for a model that is fitted to age samples."""
        return self.study.get(ASSUMPTIONS)

    @property
    def flags(self) -> tuple[Flag, ...]:
        return (*super().flags, *likelihood_flags(self.likelihood))

    @property
    def priors(self) -> PriorInfluence | None:
        """How much of the status comes from each prior; `None` for a model without any."""
        return self.study.get(PRIOR_INFLUENCE) if self.study.family.priors else None

    @property
    def table(self) -> "pd.DataFrame":
        """The outcome and reason of each check."""
        columns = {name: [getattr(check, name) for check in self.checks] for name in ("outcome", "reason")}
        return frame(columns, check=[check.key for check in self.checks])

    def as_dict(self) -> dict[str, Any]:
        """What `germon diagnose --json` prints."""
        return {
            **checks_as_dict(self.checks),
            "mohn_rho": self.mohn_rho,
            "runs_p": self.runs_p,
            "mase": self.mase,
            "peels": [asdict(peel) for peel in self.refits.peels],
            "profiles": {
                name: asdict(profile)
                for name, profile in (self.likelihood.profiles | self.assumptions).items()
            },
            "priors": asdict(self.priors) if self.priors else None,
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
    study = study_of(stock, bootstraps=bootstraps, seed=seed)
    checks = study.get(CHECKS, progress)
    return DiagnosisResult(study.get(FIT), study.get(REFITS), checks, _study=study)
