"""Which catch meets a target, and whether it still does under other assumptions."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from assessment.analysis.advice import Finding, Matrix
from assessment.analysis.robustness import COMPARED, Member, Robustness, check_in_use, given_weights
from assessment.analysis.study import FINDING, MATRIX, ROBUSTNESS
from assessment.api.results import FromStudy, advice_notes, frame
from assessment.api.stocks import StockLike, study_of
from assessment.compiled import Progress
from assessment.stock import Stock
from assessment.stock.settings import RiskMethod

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class AdviceResult(FromStudy):
    """`tac` is `None` if no catch meets the target; `finding.earliest_year` then says when one could."""

    definition = FINDING
    stock: Stock
    members: list[Member]
    finding: Finding

    @property
    def title(self) -> str:
        return f"{self.stock.name}: advice"

    @property
    def tac(self) -> float | None:
        return self.finding.tac

    @cached_property
    def matrix(self) -> Matrix:
        """The Kobe II strategy matrix, computed on first use."""
        return self.study.get(MATRIX)

    def table(self, index: str = "p_green") -> "pd.DataFrame":
        """One matrix, with a row for each TAC: `p_green`, `p_above_bmsy` or `p_no_overfishing`."""
        by_year = zip(*self.matrix.chances[index], strict=True)
        return frame(dict(zip(self.matrix.years, by_year, strict=True)), tac=self.matrix.tacs)

    def as_dict(self) -> dict[str, Any]:
        """What `germon advise --json` prints."""
        finding = {key: value for key, value in asdict(self.finding).items() if key != "doubts"}
        return finding | {
            "target": self.stock.advice.model_dump(include={"goal", "probability"}),
            "weights": {member.name: member.weight for member in self.members},
            "method": self.stock.risk.method,
            **advice_notes(self),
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
    checks: bool = True,
) -> AdviceResult:
    """The largest catch that meets the target in `year`. What is not given comes from the `advice` section."""
    asked = {"advice.probability": probability, "advice.year": year}
    changes = {key: value for key, value in asked.items() if value is not None}
    study = study_of(stock, changes, checks=checks, method=method, bootstraps=bootstraps, seed=seed)
    finding = study.get(FINDING, progress)
    return AdviceResult(study.stock, FINDING.members(study), finding, _study=study)


@dataclass(frozen=True)
class RobustnessResult(FromStudy):
    """Each scenario's risk and P(green) in the last projection year, under each case and under the set."""

    definition = ROBUSTNESS
    stock: Stock
    found: Robustness

    @property
    def title(self) -> str:
        return f"{self.stock.name}: robustness"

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
        return {"weights": found.weights, **indices, **advice_notes(self)}


def robustness(
    stock: StockLike,
    weights: dict[str, float] | None = None,
    *,
    bootstraps: int | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
    checks: bool = True,
) -> RobustnessResult:
    """Project the scenarios under weighted sensitivity cases; by default those of the `robustness` section."""
    changes = {"robustness": weights} if weights else {}
    study = study_of(stock, changes, checks=checks, bootstraps=bootstraps, seed=seed)
    if weights:
        check_in_use(study.stock, given_weights(study.stock))
    return RobustnessResult(study.stock, study.get(ROBUSTNESS, progress), _study=study)
