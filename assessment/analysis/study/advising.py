"""The projections, and the failed checks that go with all advice."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from assessment.analysis.diagnostics.checklist import failure_flags
from assessment.analysis.risk import (
    Projection,
    chance_flags,
    check_request,
    project,
    projection_flags,
    refit_flags,
    rule_flags,
)
from assessment.analysis.scenarios import Scenario, scenarios_of
from assessment.analysis.simulation import METHODS
from assessment.analysis.study import costs
from assessment.analysis.study.checking import CHECKS
from assessment.analysis.study.core import Arrays, Study
from assessment.analysis.study.definition import QUICK, Cached, Definition, Need
from assessment.analysis.study.fitting import DRAWS, FIT
from assessment.analysis.trajectories import projection_years
from assessment.compiled import Progress, part_of, thread_count
from assessment.hashing import digest
from assessment.models import Draws, Flag
from assessment.stock import Stock

SKIPPED_CHECKS = Flag(
    "skipped_checks",
    "The checks of the fit were skipped, so it is not known whether it passes them.",
    severe=False,
    in_brief=True,
)


def starts_from_draws(study: Study) -> bool:
    """Whether the stock's risk method carries the uncertainty of the fit."""
    return METHODS[study.stock.risk.method].bootstrap


def starting_draws(study: Study, progress: Progress | None = None) -> Draws | None:
    return study.get(DRAWS, progress) if starts_from_draws(study) else None


def starting_points(study: Study) -> list[Cached[Any]]:
    return [FIT, DRAWS] if starts_from_draws(study) else [FIT]


def projection_inputs(study: Study) -> list[Any]:
    """What every projection depends on, beside its scenario."""
    return [
        study.key(starting_points(study)[-1]),
        study.stock.risk.model_dump(exclude={"horizon", "bootstraps"}),
    ]


def scenario_inputs(stock: Stock, scenario: Scenario) -> list[Any]:
    """A rule that reads data also depends on how those arise, and on the settings of the model that it refits."""
    inputs = [scenario.years, scenario.tacs, scenario.rule and scenario.rule.model_dump(), scenario.shares]
    if scenario.reads_data:
        conditions = {"index_sd", "index_autocorrelation", "creep", "hyperstability", "unreported"}
        inputs += [stock.evaluation.model_dump(include=conditions), stock.model.model_dump(mode="json")]
    return inputs


@dataclass(frozen=True)
class FailedChecksDefinition(Definition[list[Flag]]):
    """The checks that the fit fails, as warnings; or the warning that none were run."""

    def needs(self, study: Study) -> Iterable[Need]:
        return [Need(study, CHECKS)] if study.checks else []

    def compute(self, study: Study, progress: Progress | None) -> list[Flag]:
        return failure_flags(study.get(CHECKS, progress)) if study.checks else [SKIPPED_CHECKS]

    def flags(self, study: Study, value: list[Flag]) -> Iterable[Flag]:
        return value


FAILED_CHECKS = FailedChecksDefinition()


@dataclass(frozen=True)
class ProjectionsDefinition(Cached[dict[str, Projection]]):
    """Every trajectory and rule. Each has its own key, so an edit projects only the one that changed."""

    name = "projections"
    remedy = costs.FEWER_PROJECTIONS
    label = "Projecting the trajectories"

    def inputs(self, study: Study) -> Any:
        return study.get(_PROJECTION_PARTS).keys

    def needs(self, study: Study) -> Iterable[Need]:
        return [Need(study, result) for result in starting_points(study)]

    def work(self, study: Study) -> float:
        known = study.get(_PROJECTION_PARTS).known
        missing = [scenario for name, scenario in scenarios_of(study.stock).items() if name not in known]
        return costs.projecting(study, missing)

    def seconds(self, study: Study) -> float:
        """A page cannot count on idle threads."""
        return self.work(study) * thread_count()

    def compute(self, study: Study, progress: Progress | None) -> dict[str, Projection]:
        scenarios, known = scenarios_of(study.stock), study.get(_PROJECTION_PARTS).known
        drawing = 0.5 if starts_from_draws(study) and not study.known(DRAWS) else 0.0
        draws = starting_draws(study, part_of(progress, 0.0, drawing))
        missing = {name: scenario for name, scenario in scenarios.items() if name not in known}
        projections = known | project(
            study.get(FIT), draws, missing, study.stock.risk, part_of(progress, drawing, 1.0)
        )
        return {name: projections[name] for name in scenarios}

    def load(self, study: Study) -> dict[str, Projection] | None:
        parts = study.get(_PROJECTION_PARTS)
        return parts.known if len(parts.known) == len(parts.keys) else None

    def save(self, study: Study, value: dict[str, Projection]) -> None:
        parts = study.get(_PROJECTION_PARTS)
        for name, projection in value.items():
            if name not in parts.known:
                study.cache.write(parts.keys[name], _encoded(projection))

    def flags(self, study: Study, value: dict[str, Projection]) -> Iterable[Flag]:
        shortfalls = projection_flags(value, projection_years(study.stock))
        failures = refit_flags({name: projection.failed_fits for name, projection in value.items()})
        return [*shortfalls, *failures, *chance_flags(study.family), *rule_flags(study.stock)]

    def warned_by(self, study: Study) -> list[Definition[Any]]:
        return [*starting_points(study), FAILED_CHECKS, self]

    def of_the_best_fit(self, study: Study) -> dict[str, Projection]:
        """Method (a), to show while the rest is awaited: of the first scenarios, if all would keep a page waiting."""
        scenarios: dict[str, Scenario] = {}
        seconds = 0.0
        for name, scenario in scenarios_of(study.stock).items():
            seconds += costs.projecting(study, [scenario], simulations=1)
            if seconds > QUICK and scenarios:
                break
            scenarios[name] = scenario
        settings = study.stock.risk.model_copy(update={"method": "a"})
        return project(study.get(FIT), None, scenarios, settings)


PROJECTIONS = ProjectionsDefinition()


@dataclass(frozen=True)
class ProjectionParts:
    """Each scenario's cache key, and the projections that the cache has."""

    keys: dict[str, str]
    known: dict[str, Projection]


@dataclass(frozen=True)
class _ProjectionPartsDefinition(Definition[ProjectionParts]):
    def compute(self, study: Study, progress: Progress | None) -> ProjectionParts:
        check_request(study.model)
        shared, keys, known = projection_inputs(study), {}, {}
        for name, scenario in scenarios_of(study.stock).items():
            keys[name] = digest([shared, scenario_inputs(study.stock, scenario)])
            if arrays := study.cache.read(keys[name]):
                known[name] = _decoded(arrays)
        return ProjectionParts(keys, known)


_PROJECTION_PARTS = _ProjectionPartsDefinition()


def _encoded(projection: Projection) -> Mapping[str, Any]:
    """Few arrays, since each one costs time to unpack."""
    arrays: dict[str, Any] = {
        "tac": projection.tac,
        "shares": [projection.above_at_start, projection.failed_fits],
    }
    for part in ("indices", "errors", "fans"):
        by_name = getattr(projection, part)
        arrays |= {f"{part}.names": list(by_name), part: list(by_name.values())}
    return arrays


def _decoded(arrays: Arrays) -> Projection:
    parts = {
        part: dict(zip(arrays[f"{part}.names"].tolist(), arrays[part], strict=True))
        for part in ("indices", "errors", "fans")
    }
    above_at_start, failed_fits = arrays["shares"].tolist()
    return Projection(tac=arrays["tac"], above_at_start=above_at_start, failed_fits=failed_fits, **parts)
