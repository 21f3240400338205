"""The advice that can be given over a weighted set of cases: the TAC, the strategy matrix and robustness."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from assessment.analysis.advice import Finding, Matrix, find_tac, matrix_tacs, strategy_matrix, target_year
from assessment.analysis.cases import BASE
from assessment.analysis.risk import chance_flags, rule_flags
from assessment.analysis.robustness import (
    Member,
    Robustness,
    WeightedCase,
    lead_catches,
    robustness_of,
    weighted_stocks,
)
from assessment.analysis.study.advising import (
    FAILED_CHECKS,
    PROJECTIONS,
    projection_inputs,
    starting_draws,
    starting_points,
)
from assessment.analysis.study.checking import CHECKS
from assessment.analysis.study.core import Study
from assessment.analysis.study.definition import Cached, Definition, Need
from assessment.analysis.study.fitting import FIT
from assessment.analysis.trajectories import projection_years
from assessment.compiled import Progress, part_of, step_of
from assessment.models import Flag, family_of

Advice = TypeVar("Advice", bound=Finding | Matrix | Robustness)


@dataclass(frozen=True)
class WeightedSet(Definition[dict[str, WeightedCase]]):
    """The cases that have a weight or, if not `weighted`, the base alone."""

    weighted: bool

    def compute(self, study: Study, progress: Progress | None) -> dict[str, WeightedCase]:
        return weighted_stocks(study.stock, self.weighted)


@dataclass(frozen=True)
class Members(Definition[list[Member]]):
    """The same cases, each with its fit and the draws that its projections start from."""

    weighted: bool

    def compute(self, study: Study, progress: Progress | None) -> list[Member]:
        cases, members = study.get(WeightedSet(self.weighted)), []
        for number, (name, (weight, stock)) in enumerate(cases.items()):
            case = study.of(stock)
            draws = starting_draws(case, step_of(progress, number, len(cases)))
            members.append(Member(name, weight, case.get(FIT), draws, lead_catches(stock, study.stock) or ()))
        return members


@dataclass(frozen=True)
class FailedCaseChecksDefinition(Cached[list[Flag]]):
    """The checks that the weighted cases fail, beside the base."""

    name = "case checks"
    label = "Checking the weighted cases"
    kind = list[Flag]

    def _cases(self, study: Study) -> dict[str, Study]:
        return {
            name: study.of(case.stock) for name, case in study.get(WeightedSet(True)).items() if name != BASE
        }

    def inputs(self, study: Study) -> Any:
        return {name: case.key(CHECKS) for name, case in self._cases(study).items()}

    def compute(self, study: Study, progress: Progress | None) -> list[Flag]:
        cases = self._cases(study)
        return [
            replace(flag, text=f"{name}: {flag.text}")
            for number, (name, case) in enumerate(cases.items())
            for flag in case.get(FAILED_CHECKS, step_of(progress, number, len(cases)))
        ]

    def flags(self, study: Study, value: list[Flag]) -> Iterable[Flag]:
        return value


FAILED_CASE_CHECKS = FailedCaseChecksDefinition()


class OverASet(Cached[Advice]):
    """What the three have in common."""

    def is_weighted(self, study: Study) -> bool:
        return study.stock.advice.weighted

    def cases(self, study: Study) -> dict[str, WeightedCase]:
        return study.get(WeightedSet(self.is_weighted(study)))

    def members(self, study: Study, progress: Progress | None = None) -> list[Member]:
        return study.get(Members(self.is_weighted(study)), progress)

    def set_inputs(self, study: Study) -> list[Any]:
        cases = [
            (name, weight, projection_inputs(study.of(stock)))
            for name, (weight, stock) in self.cases(study).items()
        ]
        return [study.key(FIT), cases]

    def needs(self, study: Study) -> Iterable[Need]:
        """The other cases are fitted within its own job."""
        return [Need(study, result) for result in starting_points(study)] if BASE in self.cases(study) else []

    def flags(self, study: Study, value: Advice) -> Iterable[Flag]:
        of_cases = [Flag("case", doubt) for doubt in value.doubts if not doubt.startswith(f"{BASE}: ")]
        families = [family_of(case.stock) for case in self.cases(study).values()]
        return [*of_cases, *(flag for family in families for flag in chance_flags(family))]

    def warned_by(self, study: Study) -> list[Definition[Any]]:
        cases = self.cases(study)
        sources: list[Definition[Any]] = [need.result for need in self.needs(study)]
        if BASE in cases or not study.checks:
            sources.append(FAILED_CHECKS)
        if set(cases) != {BASE} and study.checks:
            sources.append(FAILED_CASE_CHECKS)
        return [*sources, self]


@dataclass(frozen=True)
class FindingDefinition(OverASet[Finding]):
    """The largest TAC that meets the target."""

    name = "finding"
    label = "Searching for the TAC"
    kind = Finding

    def inputs(self, study: Study) -> Any:
        question = study.stock.advice.model_dump(exclude={"lowest", "highest", "step", "year"})
        return [target_year(study.stock), question, self.set_inputs(study)]

    def compute(self, study: Study, progress: Progress | None) -> Finding:
        return find_tac(
            study.stock, self.members(study, part_of(progress, 0, 0.5)), part_of(progress, 0.5, 1)
        )


@dataclass(frozen=True)
class MatrixDefinition(OverASet[Matrix]):
    """The Kobe II strategy matrix."""

    name = "matrix"
    label = "The strategy matrix"
    kind = Matrix

    def inputs(self, study: Study) -> Any:
        stock = study.stock
        rows = stock.advice.model_dump(include={"highest", "step", "fixed"})
        return [self.set_inputs(study), matrix_tacs(stock), rows, len(projection_years(stock))]

    def compute(self, study: Study, progress: Progress | None) -> Matrix:
        return strategy_matrix(
            study.stock, self.members(study, part_of(progress, 0, 0.5)), part_of(progress, 0.5, 1)
        )


@dataclass(frozen=True)
class RobustnessDefinition(OverASet[Robustness]):
    """Each scenario's risk under each weighted case."""

    name = "robustness"
    label = "Projecting the cases"
    kind = Robustness

    def is_weighted(self, study: Study) -> bool:
        return True

    def inputs(self, study: Study) -> Any:
        return [self.set_inputs(study), study.key(PROJECTIONS)]

    def compute(self, study: Study, progress: Progress | None) -> Robustness:
        return robustness_of(
            study.stock, self.members(study, part_of(progress, 0, 0.5)), part_of(progress, 0.5, 1)
        )

    def flags(self, study: Study, value: Robustness) -> Iterable[Flag]:
        return [*super().flags(study, value), *rule_flags(study.stock)]


FINDING = FindingDefinition()
MATRIX = MatrixDefinition()
ROBUSTNESS = RobustnessDefinition()
