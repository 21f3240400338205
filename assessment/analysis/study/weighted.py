"""The advice that can be given over a weighted set of cases: the TAC, the strategy matrix and robustness."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from assessment.analysis.advice import Finding, Matrix, find_tac, matrix_tacs, strategy_matrix, target_year
from assessment.analysis.cases import BASE, cases_of
from assessment.analysis.risk import chance_flags, check_method, rule_flags
from assessment.analysis.robustness import (
    Member,
    Robustness,
    WeightedSet,
    given_weights,
    lead_catches,
    robustness_of,
    weighted_set,
)
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.study import costs
from assessment.analysis.study.advising import (
    FAILED_CHECKS,
    PROJECTIONS,
    projection_inputs,
    starting_draws,
    starting_points,
)
from assessment.analysis.study.cases import case_inputs
from assessment.analysis.study.checking import REFITS
from assessment.analysis.study.core import Study
from assessment.analysis.study.definition import Cached, Definition, Need
from assessment.analysis.study.fitting import FIT
from assessment.analysis.trajectories import projection_years
from assessment.compiled import Progress, part_of, step_of
from assessment.models import Flag, family_of

Advice = TypeVar("Advice", bound=Finding | Matrix | Robustness)

_SECONDS_A_CASE = 0.01
_SECONDS_A_CELL = 8e-6
"""To build and check one case, for each cell of the catch and index tables."""


def _weights(study: Study, weighted: bool) -> dict[str, float]:
    return given_weights(study.stock) if weighted else {BASE: 1.0}


def _set_inputs(study: Study) -> list[Any]:
    """All that the weighted cases depend on, without building any."""
    weights = given_weights(study.stock)
    cases = cases_of(study.stock)
    return [
        case_inputs(study),
        projection_inputs(study),
        [(name, weights[name], cases.get(name)) for name in weights],
    ]


@dataclass(frozen=True)
class WeightedCases(Definition[WeightedSet]):
    """The cases that have a weight or, if not `weighted`, the base alone. It builds each, so it is for jobs."""

    weighted: bool

    def compute(self, study: Study, progress: Progress | None) -> WeightedSet:
        return weighted_set(study.stock, _weights(study, self.weighted))


@dataclass(frozen=True)
class WeightNotesDefinition(Cached[list[Flag]]):
    """Which weights are not in use, and what else to know of the cases. It refuses a set that cannot be projected."""

    name = "weights"
    label = "Checking the weights"
    kind = list[Flag]

    def inputs(self, study: Study) -> Any:
        scenarios = study.stock.model_dump(mode="json", include={"rules", "allocations"})
        return [
            _set_inputs(study),
            scenarios,
            len(scenarios_of(study.stock)),
            len(projection_years(study.stock)),
        ]

    def seconds(self, study: Study) -> float:
        tables = study.stock.data.by_year().values()
        cells = sum(len(table.rows) * len(table.columns) for table in tables)
        return len(given_weights(study.stock)) * (_SECONDS_A_CASE + _SECONDS_A_CELL * cells)

    def compute(self, study: Study, progress: Progress | None) -> list[Flag]:
        cases, notes = study.get(WeightedCases(True))
        families = dict.fromkeys(family_of(case.stock) for case in cases.values())
        return [
            *(Flag("weights", note, severe=False, in_brief=True) for note in notes),
            *(flag for family in families for flag in chance_flags(family)),
        ]

    def flags(self, study: Study, value: list[Flag]) -> Iterable[Flag]:
        return value


WEIGHT_NOTES = WeightNotesDefinition()


@dataclass(frozen=True)
class Members(Definition[list[Member]]):
    """The same cases, each with its fit and the draws that its projections start from."""

    weighted: bool

    def compute(self, study: Study, progress: Progress | None) -> list[Member]:
        cases, members = study.get(WeightedCases(self.weighted)).cases, []
        for number, (name, (weight, stock)) in enumerate(cases.items()):
            case = study.of(stock)
            draws = starting_draws(case, step_of(progress, number, len(cases)))
            members.append(Member(name, weight, case.get(FIT), draws, lead_catches(stock, study.stock) or ()))
        return members


@dataclass(frozen=True)
class FailedCaseChecksDefinition(Cached[list[Flag]]):
    """The checks that the weighted cases fail, beside those of a base that has a weight."""

    name = "case checks"
    label = "Checking the weighted cases"
    kind = list[Flag]
    remedy = "Ask for fewer draws, or give fewer cases a weight."

    def work(self, study: Study) -> float:
        return costs.over_cases(study, len(given_weights(study.stock).keys() - {BASE}), [REFITS])

    def inputs(self, study: Study) -> Any:
        return _set_inputs(study)

    def needs(self, study: Study) -> Iterable[Need]:
        return [Need(study, WEIGHT_NOTES)]

    def compute(self, study: Study, progress: Progress | None) -> list[Flag]:
        cases = {
            name: study.of(case.stock)
            for name, case in study.get(WeightedCases(True)).cases.items()
            if name != BASE or BASE not in given_weights(study.stock)
        }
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

    remedy = "Ask for fewer draws or years ahead, or give fewer cases a weight."

    def is_weighted(self, study: Study) -> bool:
        return study.stock.advice.weighted

    def has_base(self, study: Study) -> bool:
        return BASE in _weights(study, self.is_weighted(study))

    def has_cases(self, study: Study) -> bool:
        return set(_weights(study, self.is_weighted(study))) != {BASE}

    def members(self, study: Study, progress: Progress | None = None) -> list[Member]:
        return study.get(Members(self.is_weighted(study)), progress)

    @abstractmethod
    def work_for_a_case(self, study: Study) -> float:
        """The seconds that its projections take, once a case has its draws."""

    def work(self, study: Study) -> float:
        each = self.work_for_a_case(study)
        others = len(_weights(study, self.is_weighted(study)).keys() - {BASE})
        of_the_others = costs.over_cases(study, others, starting_points(study), each)
        return each + of_the_others if self.has_base(study) else of_the_others

    def set_inputs(self, study: Study) -> list[Any]:
        if self.has_base(study):
            check_method(study.stock)
        return _set_inputs(study) if self.has_cases(study) else projection_inputs(study)

    def needs(self, study: Study) -> Iterable[Need]:
        """The other cases are fitted within its own job."""
        results: list[Definition[Any]] = [WEIGHT_NOTES] if self.has_cases(study) else []
        if self.has_base(study):
            results += starting_points(study)
        return [Need(study, result) for result in results]

    def flags(self, study: Study, value: Advice) -> Iterable[Flag]:
        if not self.has_cases(study):
            return chance_flags(study.family)
        already_said = (f"{BASE}: ",) if self.has_base(study) else ()
        return [Flag("case", doubt) for doubt in value.doubts if not doubt.startswith(already_said)]

    def warned_by(self, study: Study) -> list[Definition[Any]]:
        sources: list[Definition[Any]] = [need.result for need in self.needs(study)]
        if self.has_base(study) or not study.checks:
            sources.append(FAILED_CHECKS)
        if self.has_cases(study) and study.checks:
            sources.append(FAILED_CASE_CHECKS)
        return [*sources, self]


@dataclass(frozen=True)
class FindingDefinition(OverASet[Finding]):
    """The largest TAC that meets the target."""

    name = "finding"
    label = "Searching for the TAC"
    kind = Finding

    def work_for_a_case(self, study: Study) -> float:
        return costs.of_the_finder(study)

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

    def work_for_a_case(self, study: Study) -> float:
        return costs.of_the_matrix(study)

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

    def work_for_a_case(self, study: Study) -> float:
        return costs.of_the_scenarios(study)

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
