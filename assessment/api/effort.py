"""The result of effort averaging, which has an equilibrium curve but no biomass."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from assessment.api.results import frame
from assessment.models import EffortFit, family_of
from assessment.stock import Stock

if TYPE_CHECKING:
    import pandas as pd

_OF_BIOMASS = (
    "k", "b_msy", "f_msy", "biomass", "depletion", "b_over_bmsy", "f_over_fmsy", "replacement_yield", "tac_status_quo"
)  # fmt: skip


@dataclass(frozen=True)
class EffortResult:
    """`result["msy"]` and `result["effort_msy"]`; the second is `None` for m = 0."""

    fit: EffortFit

    def __getitem__(self, name: str) -> float | None:
        return self.quantities[name]

    @property
    def stock(self) -> Stock:
        return self.fit.stock

    @property
    def title(self) -> str:
        return f"{self.stock.name}: {family_of(self.stock).title}"

    @property
    def converged(self) -> bool:
        return not self.fit.at_bound

    @property
    def warnings(self) -> list[str]:
        return [flag.text for flag in self.fit.flags]

    @property
    def quantities(self) -> dict[str, float | None]:
        return {"msy": self.fit.msy, "effort_msy": self.fit.effort_msy}

    @property
    def sigma(self) -> dict[str, float]:
        return {self.fit.series: self.fit.sigma}

    @property
    def series(self) -> "pd.DataFrame":
        """Catch, effort and averaged effort, by year."""
        fit = self.fit
        return frame(
            {"catch": fit.catch, "effort": fit.effort, "mean_effort": fit.mean_effort}, year=fit.years
        )

    def as_dict(self) -> dict[str, Any]:
        """What `germon fit --json` prints. Quantities that need a biomass are null."""
        settings = self.stock.model
        return {
            "converged": self.converged,
            "warnings": self.warnings,
            **dict.fromkeys(_OF_BIOMASS),
            **self.quantities,
            "sigma": self.sigma,
            "m": settings.m,
            "year_classes": settings.year_classes,
            "model": self.stock.model_type,
            "unit": self.stock.unit,
        }
