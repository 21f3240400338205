"""Which catch meets a target, and whether it still does under other assumptions."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from assessment.analysis.advice import Finding, Matrix, find_tac, strategy_matrix, target_year
from assessment.analysis.risk import model_flags
from assessment.analysis.robustness import COMPARED, Member, Robustness, computed, members_of, robustness_of
from assessment.api.results import frame
from assessment.api.stocks import StockLike, load, with_risk
from assessment.compiled import Progress, part_of
from assessment.stock import Stock
from assessment.stock.settings import RiskMethod

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class AdviceResult:
    """`tac` is `None` if no catch meets the target; `finding.earliest_year` then says when one could."""

    stock: Stock
    members: list[Member]
    finding: Finding

    @property
    def title(self) -> str:
        return f"{self.stock.name}: advice"

    @property
    def tac(self) -> float | None:
        return self.finding.tac

    @property
    def warnings(self) -> list[str]:
        notes = (
            flag.text
            for member in self.members
            for flag in model_flags(member.fit.model)
            if flag.kind == "no_chance"
        )
        return [*self.finding.doubts, *dict.fromkeys(notes)]

    @cached_property
    def matrix(self) -> Matrix:
        """The Kobe II strategy matrix, computed on first use."""
        return strategy_matrix(self.stock, self.members)

    def table(self, index: str = "p_green") -> "pd.DataFrame":
        """One matrix, with a row for each TAC: `p_green`, `p_above_bmsy` or `p_no_overfishing`."""
        by_year = zip(*self.matrix.chances[index], strict=True)
        return frame(dict(zip(self.matrix.years, by_year, strict=True)), tac=self.matrix.tacs)

    def as_dict(self) -> dict[str, Any]:
        """What `germon advise --json` prints."""
        found, settings = asdict(self.finding), self.stock.risk
        del found["doubts"]
        return found | {
            "target": self.stock.advice.model_dump(include={"goal", "probability"}),
            "weights": {member.name: member.weight for member in self.members},
            "method": settings.method,
            "seed": settings.seed,
            "warnings": self.warnings,
        }


def advise(
    stock: StockLike,
    probability: float | None = None,
    year: int | None = None,
    *,
    method: RiskMethod | None = None,
    bootstraps: int | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
) -> AdviceResult:
    """The largest catch that meets the target in `year`. What is not given comes from the `advice` section."""
    asked = {
        f"advice.{key}": value
        for key, value in (("probability", probability), ("year", year))
        if value is not None
    }
    stock = load(with_risk(stock, method=method, bootstraps=bootstraps, seed=seed), asked)
    target_year(stock)
    members = members_of(stock, stock.advice.weighted, computed, part_of(progress, 0, 0.5))
    return AdviceResult(stock, members, find_tac(stock, members, part_of(progress, 0.5, 1)))


@dataclass(frozen=True)
class RobustnessResult:
    """Each scenario's risk and P(green) in the last projection year, under each case and under the set."""

    stock: Stock
    found: Robustness

    @property
    def title(self) -> str:
        return f"{self.stock.name}: robustness"

    @property
    def warnings(self) -> list[str]:
        return self.found.doubts

    def table(self, index: str = "risk") -> "pd.DataFrame":
        """A row for each scenario, and a column for each case and for the set."""
        rows = self.found.chances[index]
        columns = {case: [by_case[case][0] for by_case in rows.values()] for case in self.found.weights}
        return frame(
            columns | {"weighted": [self.found.weighted(index, name)[0] for name in rows]},
            trajectory=list(rows),
        )

    def as_dict(self) -> dict[str, Any]:
        """What `germon robustness --json` prints. A probability is [value, Monte Carlo error]."""
        found = self.found
        indices = {
            index: {
                name: {
                    "cases": cases,
                    "weighted": found.weighted(index, name),
                    "worst": found.worst(index, name),
                }
                for name, cases in found.chances[index].items()
            }
            for index in COMPARED
        }
        return {"weights": found.weights, **indices, "seed": self.stock.risk.seed, "warnings": self.warnings}


def robustness(
    stock: StockLike,
    weights: dict[str, float] | None = None,
    *,
    bootstraps: int | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
) -> RobustnessResult:
    """Project the scenarios under weighted sensitivity cases; by default those of the `robustness` section."""
    stock = load(
        with_risk(stock, bootstraps=bootstraps, seed=seed), {"robustness": weights} if weights else {}
    )
    members = members_of(stock, True, computed, part_of(progress, 0, 0.6))
    return RobustnessResult(stock, robustness_of(stock, members, part_of(progress, 0.6, 1)))
