"""Whether the fit can be trusted, and whether its conclusion survives other assumptions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from assessment.analysis.cases import case_stocks
from assessment.analysis.diagnostics.checklist import checklist
from assessment.analysis.diagnostics.priors import PriorInfluence, prior_influence
from assessment.analysis.diagnostics.profiles import Likelihood, explore
from assessment.analysis.diagnostics.refits import Refits, quick_fit, refit
from assessment.analysis.sensitivity import Outcome, Spread, attempt, spread_of
from assessment.analysis.study import costs
from assessment.analysis.study.core import Arrays, Study
from assessment.analysis.study.definition import QUICK, Cached, Definition, Need, as_json, from_json
from assessment.analysis.study.fitting import CHAINS, DRAWS, FIT
from assessment.compiled import Progress, on_threads, part_of, step_of
from assessment.errors import InputError
from assessment.models import Check, Flag
from assessment.models.offers import prior_model
from assessment.models.posterior import REFIT_DRAWS, draws_to_keep
from assessment.stock import change_stock

_FITS_IN_THE_REFITS = 12
_FITS_UNDER_OTHER_PRIORS = 2


@dataclass(frozen=True)
class RefitsDefinition(Cached[Refits]):
    """Scattered starts, the retrospective and the hindcast."""

    name = "refits"
    label = "Checking the fit"
    kind = Refits

    def inputs(self, study: Study) -> Any:
        return [study.key(FIT), study.stock.risk.seed]

    def needs(self, study: Study) -> Iterable[Need]:
        return [Need(study, FIT)]

    def work(self, study: Study) -> float:
        seconds = _FITS_IN_THE_REFITS * FIT.work(study)
        if study.family.reports_medians:  # each has fewer draws, and its chains already fill the threads
            return seconds * REFIT_DRAWS / draws_to_keep(study.stock)
        return on_threads(seconds, _FITS_IN_THE_REFITS)

    def seconds(self, study: Study) -> float:
        """A page cannot count on idle threads, nor on refits as easy as the fit."""
        return 2 * _FITS_IN_THE_REFITS * FIT.seconds(study)

    def compute(self, study: Study, progress: Progress | None) -> Refits:
        return refit(study.get(FIT), progress)


REFITS = RefitsDefinition()


@dataclass(frozen=True)
class PriorInfluenceDefinition(Cached[PriorInfluence]):
    """How much of the status comes from the priors, for a family that has them."""

    name = "priors"
    label = "Checking the priors"
    kind = PriorInfluence

    def inputs(self, study: Study) -> Any:
        return study.key(FIT)

    def needs(self, study: Study) -> Iterable[Need]:
        return [Need(study, FIT)]

    def work(self, study: Study) -> float:
        return _FITS_UNDER_OTHER_PRIORS * FIT.work(study)

    def compute(self, study: Study, progress: Progress | None) -> PriorInfluence:
        def status_under(changes: dict[str, Any]) -> float | None:
            outcome = attempt(lambda: quick_fit(change_stock(study.stock, changes)))
            return (
                outcome.fit.quantities["b_over_bmsy"]
                if outcome.fit and outcome.fit.solution.converged
                else None
            )

        trials = prior_model(study.get(FIT)).prior_trials(study.get(CHAINS))
        return prior_influence(trials, status_under, progress)


PRIOR_INFLUENCE = PriorInfluenceDefinition()


@dataclass(frozen=True)
class ChecksDefinition(Cached[list[Check]]):
    """The whole checklist."""

    name = "checks"
    label = "Checking the fit"
    kind = list[Check]

    def inputs(self, study: Study) -> Any:
        return [study.key(DRAWS), study.key(REFITS)]

    def needs(self, study: Study) -> Iterable[Need]:
        needs = [Need(study, result) for result in (FIT, DRAWS, REFITS)]
        return [*needs, Need(study, PRIOR_INFLUENCE)] if study.family.priors else needs

    def seconds(self, study: Study) -> float:
        return 0.0

    def compute(self, study: Study, progress: Progress | None) -> list[Check]:
        draws = study.get(DRAWS, part_of(progress, 0.0, 0.3))
        refits = study.get(REFITS, part_of(progress, 0.3, 0.8 if study.family.priors else 1.0))
        priors = study.get(PRIOR_INFLUENCE, part_of(progress, 0.8, 1.0)) if study.family.priors else None
        return checklist(study.get(FIT), refits, draws, priors)

    def so_far(self, study: Study) -> list[Check] | None:
        """While the draws or the check of the priors are awaited, every check that does without them."""
        if checks := study.find(self):
            return checks
        refits = study.find(REFITS)
        return checklist(study.get(FIT), refits, study.find(DRAWS), None) if refits else None


CHECKS = ChecksDefinition()


@dataclass(frozen=True)
class LikelihoodDefinition(Cached[Likelihood]):
    """The profiles and the surface."""

    name = "likelihood"
    label = "Profiling the likelihood"
    kind = Likelihood

    def inputs(self, study: Study) -> Any:
        return study.key(FIT)

    def needs(self, study: Study) -> Iterable[Need]:
        return [Need(study, FIT)]

    def work(self, study: Study) -> float:
        return study.model.profile_seconds

    def compute(self, study: Study, progress: Progress | None) -> Likelihood:
        if study.family.reports_medians:  # its priors and posterior take their place
            return Likelihood({}, None)
        return explore(study.get(FIT), progress)


LIKELIHOOD = LikelihoodDefinition()


@dataclass(frozen=True)
class SpreadDefinition(Cached[Spread]):
    """The CVs of one case. Its draws are not kept, since those of sixty cases would flood any cache."""

    name = "spread"
    label = "CVs"
    kind = Spread

    def inputs(self, study: Study) -> Any:
        return study.key(DRAWS)

    def work(self, study: Study) -> float:
        return DRAWS.work(study)

    def compute(self, study: Study, progress: Progress | None) -> Spread:
        return spread_of(study.get(FIT), study.known(DRAWS) or DRAWS.compute(study, progress))


SPREAD = SpreadDefinition()


@dataclass(frozen=True)
class CaseStudiesDefinition(Definition[dict[str, Study | InputError]]):
    """The study of the base and of each sensitivity case, or what is wrong with the case."""

    def compute(self, study: Study, progress: Progress | None) -> dict[str, Study | InputError]:
        _ = study.model  # a base that cannot be fitted is an error, not a failed case
        return {
            name: case if isinstance(case, InputError) else study.of(case)
            for name, case in case_stocks(study.stock).items()
        }


CASE_STUDIES = CaseStudiesDefinition()


@dataclass(frozen=True)
class CasesDefinition(Cached[dict[str, Outcome]]):
    """Every sensitivity case. Each fit and spread has its own key, so only the failures are kept here."""

    name = "cases"
    remedy = costs.FEWER_CASES
    kind = dict[str, str]
    with_cvs: bool = True

    def _valid(self, study: Study) -> dict[str, Study]:
        return {name: case for name, case in study.get(CASE_STUDIES).items() if isinstance(case, Study)}

    def task(self, study: Study) -> str:
        return f"{len(self._valid(study))} sensitivity cases"

    def inputs(self, study: Study) -> Any:
        return {name: case.key(SPREAD if self.with_cvs else FIT) for name, case in self._valid(study).items()}

    def work(self, study: Study) -> float:
        return costs.over_cases(study, len(self._valid(study)) - 1, [FIT, SPREAD] if self.with_cvs else [FIT])

    def compute(self, study: Study, progress: Progress | None) -> dict[str, Outcome]:
        """All the fits come first, so that a page can show the estimates before their CVs."""
        cases = self._valid(study)
        fitting = part_of(progress, 0.0, 0.1 if self.with_cvs else 1.0)
        failures = {}
        for number, (name, case) in enumerate(cases.items(), start=1):
            if failure := attempt(partial(case.get, FIT)).failure:
                failures[name] = failure
            if fitting:
                fitting(number / len(cases))
        fitted = [case for name, case in cases.items() if name not in failures and self.with_cvs]
        for number, case in enumerate(fitted):
            case.get(SPREAD, step_of(part_of(progress, 0.1, 1.0), number, len(fitted)))
        return self._outcomes(study, failures)

    def _outcomes(
        self, study: Study, failures: Mapping[str, str], fit_now: bool = False
    ) -> dict[str, Outcome]:
        outcomes = {}
        for name, case in study.get(CASE_STUDIES).items():
            if isinstance(case, InputError):
                outcomes[name] = Outcome.refused(case)
            elif name in failures:
                outcomes[name] = Outcome(failure=failures[name])
            else:
                outcome = attempt(partial(case.get if fit_now else case.known, FIT))
                outcomes[name] = replace(outcome, spread=case.known(SPREAD) if self.with_cvs else None)
        return outcomes

    def so_far(self, study: Study) -> dict[str, Outcome]:
        """Each case as far as it has come. If the fits are quick, only the CVs are waited for."""
        if outcomes := study.find(self):
            return outcomes
        return self._outcomes(study, {}, sum(map(FIT.seconds, self._valid(study).values())) <= QUICK)

    def encode(self, value: dict[str, Outcome]) -> Mapping[str, Any]:
        return as_json(
            {name: outcome.failure for name, outcome in value.items() if outcome.failure}, self.kind
        )

    def decode(self, study: Study, arrays: Arrays) -> dict[str, Outcome] | None:
        """`None` if the cache has lost a part."""
        outcomes = self._outcomes(study, from_json(arrays, self.kind))
        whole = all(
            outcome.failure or (outcome.fit and (outcome.spread or not self.with_cvs))
            for outcome in outcomes.values()
        )
        return outcomes if whole else None

    def flags(self, study: Study, value: dict[str, Outcome]) -> Iterable[Flag]:
        return [
            Flag("case", f"{name}: {outcome.trouble}", severe=False)
            for name, outcome in value.items()
            if outcome.trouble
        ]


CASES = CasesDefinition()
CASE_FITS = CasesDefinition(with_cvs=False)
