"""Whether the fit can be trusted."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, cast

from assessment.analysis.diagnostics.assumptions import AssumptionProfile, profile_assumptions
from assessment.analysis.diagnostics.checklist import checklist
from assessment.analysis.diagnostics.priors import PriorInfluence, prior_influence
from assessment.analysis.diagnostics.profiles import Likelihood, explore
from assessment.analysis.diagnostics.refits import Refits, quick_fit, refit
from assessment.analysis.sensitivity import attempt
from assessment.analysis.study.core import Study
from assessment.analysis.study.definition import Cached, Need
from assessment.analysis.study.fitting import CHAINS, DRAWS, FIT
from assessment.compiled import Progress, on_threads, part_of
from assessment.models import Check
from assessment.models.offers import AgeSampleModel, prior_model
from assessment.models.posterior import REFIT_DRAWS, draws_to_keep
from assessment.stock import change_stock

_REFITS = 11
_MODES_IN_THE_PROFILES = 8
_FITS_IN_THE_REFITS = 5
"""Of a searched model, whose refits leave out the scattered starts."""
_FITS_UNDER_OTHER_PRIORS = 2


@dataclass(frozen=True)
class RefitsDefinition(Cached[Refits]):
    """Scattered starts, the retrospective and the hindcast."""

    name = "refits"
    label = "Checking the fit"
    kind = Refits

    def inputs(self, study: Study) -> Any:
        return study.key(FIT)

    def needs(self, study: Study) -> Iterable[Need]:
        return [Need(study, FIT)]

    def work(self, study: Study) -> float:
        if study.family.reports_medians:  # each has fewer draws, and its chains already fill the threads
            return _REFITS * FIT.work(study) * REFIT_DRAWS / draws_to_keep(study.stock)
        return on_threads(_FITS_IN_THE_REFITS * FIT.work(study), _REFITS)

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
            return Likelihood({}, None, 0.0)
        return explore(study.get(FIT), progress)


LIKELIHOOD = LikelihoodDefinition()


@dataclass(frozen=True)
class AssumptionsDefinition(Cached[dict[str, AssumptionProfile]]):
    """The profiles over natural mortality and steepness; none for a model that is not fitted to age samples."""

    name = "assumptions"
    label = "Profiling M and steepness"
    kind = dict[str, AssumptionProfile]

    def inputs(self, study: Study) -> Any:
        return study.key(FIT)

    def needs(self, study: Study) -> Iterable[Need]:
        return [Need(study, FIT)]

    def work(self, study: Study) -> float:
        return (
            _MODES_IN_THE_PROFILES * cast(AgeSampleModel, study.model).mode_seconds
            if study.family.fits_age_samples
            else 0.0
        )

    def compute(self, study: Study, progress: Progress | None) -> dict[str, AssumptionProfile]:
        return profile_assumptions(study.get(FIT), progress) if study.family.fits_age_samples else {}


ASSUMPTIONS = AssumptionsDefinition()
