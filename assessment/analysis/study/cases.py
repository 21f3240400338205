"""Whether the conclusion survives other assumptions.

Building a case takes a tenth of a second on a large stock. So only a job builds them, and it leaves plain values
under keys that can be made without the cases' stocks.
"""

import math
import time
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from assessment.analysis.case_table import CaseTable, sweep_steps, unfitted_table
from assessment.analysis.cases import BASE, base_already_has, case_stock, cases_of
from assessment.analysis.scenarios import Scenario, scenarios_of
from assessment.analysis.sensitivity import (
    CasePath,
    Outcome,
    Spread,
    aic_differences,
    attempt,
    fits_of,
    path_of,
    spread_of,
)
from assessment.analysis.study.core import Study
from assessment.analysis.study.definition import Cached, Definition, Need
from assessment.analysis.study.fitting import DRAWS, FIT
from assessment.compiled import Progress, checkpoint, part_of, step_of
from assessment.errors import InputError
from assessment.hashing import digest
from assessment.models import Flag

_SECONDS_BETWEEN_DRAFTS = 0.5


def case_inputs(study: Study) -> list[Any]:
    """All that a case's fit and draws can depend on. The key of the base's fit stands for the data."""
    stock = study.stock
    sections = stock.model_dump(mode="json", include={"biology", "fleets", "indices", "model"})
    return [study.key(FIT), sections, stock.risk.seed, stock.risk.bootstraps]


@dataclass(frozen=True)
class SpreadDefinition(Cached[Spread]):
    """The CVs of one case. Its draws are not kept, since those of sixty cases would flood any cache."""

    name = "spread"
    label = "CVs"
    kind = Spread

    def inputs(self, study: Study) -> Any:
        return study.key(DRAWS)

    def compute(self, study: Study, progress: Progress | None) -> Spread:
        return spread_of(study.get(FIT), study.known(DRAWS) or DRAWS.compute(study, progress))


SPREAD = SpreadDefinition()


@dataclass(frozen=True)
class CaseStudiesDefinition(Definition[dict[str, Study | InputError]]):
    """The study of the base and of each sensitivity case, or what is wrong with the case."""

    def compute(self, study: Study, progress: Progress | None) -> dict[str, Study | InputError]:
        _ = study.model  # a base that cannot be fitted is an error, not a failed case
        studies: dict[str, Study | InputError] = {BASE: study}
        for name, changes in cases_of(study.stock).items():
            checkpoint()
            try:
                studies[name] = study.of(case_stock(study.stock, changes))
            except InputError as error:
                studies[name] = error
        return studies


CASE_STUDIES = CaseStudiesDefinition()


def outcomes_of(study: Study, table: CaseTable) -> dict[str, Outcome]:
    """The fit behind each row of a finished table."""
    studies, outcomes = study.get(CASE_STUDIES), {}
    for name, row in table.rows.items():
        case = studies[name]
        if isinstance(case, Study) and not row.failure:
            outcomes[name] = Outcome(case.get(FIT), case.known(SPREAD) if row.cv else None)
        else:
            outcomes[name] = Outcome(failure=row.failure, problems=row.problems)
    return outcomes


@dataclass(frozen=True)
class CaseTableDefinition(Cached[CaseTable]):
    """What the table of estimates and the one with CVs have in common. Each is worked out row by row."""

    kind = CaseTable

    def inputs(self, study: Study) -> Any:
        return [case_inputs(study), cases_of(study.stock)]

    @abstractmethod
    def drafts(self, study: Study, progress: Progress | None) -> Iterator[CaseTable]:
        """The table as it fills in. The last is the whole."""

    def compute(self, study: Study, progress: Progress | None) -> CaseTable:
        written = -math.inf
        for table in self.drafts(study, progress):
            if time.monotonic() - written > _SECONDS_BETWEEN_DRAFTS:
                study.cache.write(self._draft_key(study), self.encode(table))
                written = time.monotonic()
        return table

    def _draft_key(self, study: Study) -> str:
        return digest([study.key(self), "draft"])

    def so_far(self, study: Study) -> CaseTable | None:
        """The table or, while its job runs, the rows that are done."""
        if table := study.find(self):
            return table
        arrays = study.cache.read(self._draft_key(study))
        return None if arrays is None else self.decode(study, arrays)

    def flags(self, study: Study, value: CaseTable) -> Iterable[Flag]:
        return [
            Flag("case", f"{name}: {text}", severe=False)
            for name, row in value.rows.items()
            for text in (row.trouble, *row.cautions)
            if text
        ]


@dataclass(frozen=True)
class CaseFitsDefinition(CaseTableDefinition):
    """The estimates of every case. One that fails does not stop the others."""

    name = "case fits"
    label = "Fitting the sensitivity cases"

    def drafts(self, study: Study, progress: Progress | None) -> Iterator[CaseTable]:
        studies = study.get(CASE_STUDIES)
        table = _empty_table(study)
        yield table
        outcomes = {}
        for number, name in enumerate(table.rows):
            case = studies[name]
            if isinstance(case, InputError):
                outcomes[name] = Outcome.refused(case)
            else:
                outcomes[name] = attempt(partial(case.get, FIT, step_of(progress, number, len(table.rows))))
            table.rows[name] = table.rows[name].after(outcomes[name])
            if progress:
                progress((number + 1) / len(table.rows))
            yield table
        for name, difference in aic_differences(fits_of(outcomes)).items():
            table.rows[name] = replace(table.rows[name], delta_aic=difference)
        yield table


def _empty_table(study: Study) -> CaseTable:
    """A case with the base's fit gets no row, unless it is a step of a sweep whose other steps differ."""
    cases = cases_of(study.stock)
    unchanged = {
        name
        for name, case in study.get(CASE_STUDIES).items()
        if name != BASE and isinstance(case, Study) and case.key(FIT) == study.key(FIT)
    }
    for steps in sweep_steps(cases):
        if not steps.keys() <= unchanged:
            unchanged -= steps.keys()
    table = unfitted_table(study.stock, frozenset(unchanged))
    for name in filter(unchanged.__contains__, cases):
        (table.same_as_base if base_already_has(study.stock, cases[name]) else table.ignored).append(name)
    return table


CASE_FITS = CaseFitsDefinition()


@dataclass(frozen=True)
class CasesDefinition(CaseTableDefinition):
    """The estimates with their CVs."""

    name = "cases"
    label = "CVs of the sensitivity cases"

    def needs(self, study: Study) -> Iterable[Need]:
        return [Need(study, CASE_FITS)]

    def warned_by(self, study: Study) -> list[Definition[Any]]:
        return [self]

    def drafts(self, study: Study, progress: Progress | None) -> Iterator[CaseTable]:
        estimates = study.get(CASE_FITS, part_of(progress, 0.0, 0.1))
        table = replace(estimates, rows=dict(estimates.rows))
        names = list(table.fitted)
        for number, name in enumerate(names):
            case = study.get(CASE_STUDIES)[name]
            assert isinstance(case, Study)
            spread = case.get(SPREAD, step_of(part_of(progress, 0.1, 1.0), number, len(names)))
            table.rows[name] = table.rows[name].after(Outcome(case.get(FIT), spread))
            yield table
        yield table


CASES = CasesDefinition()


@dataclass(frozen=True)
class CasePaths(Cached[dict[str, CasePath]]):
    """Each fitted case's biomass through the years, and then under one scenario; by default the first."""

    name = "case paths"
    label = "Projecting the sensitivity cases"
    kind = dict[str, CasePath]
    scenario: str = ""

    def _scenario(self, study: Study) -> Scenario:
        scenarios = scenarios_of(study.stock)
        return scenarios.get(self.scenario) or next(iter(scenarios.values()))

    def inputs(self, study: Study) -> Any:
        return [study.key(CASE_FITS), repr(self._scenario(study)), study.stock.risk.overshoot]

    def needs(self, study: Study) -> Iterable[Need]:
        return [Need(study, CASE_FITS)]

    def compute(self, study: Study, progress: Progress | None) -> dict[str, CasePath]:
        fits, scenario = fits_of(outcomes_of(study, study.get(CASE_FITS))), self._scenario(study)
        paths = {}
        for number, (name, fit) in enumerate(fits.items() if BASE in fits else (), start=1):
            paths[name] = path_of(fit, fits[BASE], scenario)
            if progress:
                progress(number / len(fits))
        return paths
