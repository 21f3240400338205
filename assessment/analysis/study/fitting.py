"""The fit and its draws, on which every other result rests."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, cast

from assessment.analysis.study.core import Arrays, Study
from assessment.analysis.study.definition import SLOW, Cached, Need
from assessment.analysis.uncertainty import draw_flags
from assessment.compiled import Progress
from assessment.models import Draws, Fit, Flag
from assessment.models.interface import Solution
from assessment.models.offers import SampledModel
from assessment.models.papers import paper_flags
from assessment.models.posterior import Chains
from assessment.stock import Stock

_SECONDS_AN_UNKNOWN = 2e-7
_NOTES_IN_BRIEF = 3
_SOLUTION_PARTS = ("parameters", "converged", "objective", "weights")


def import_flags(stock: Stock) -> list[Flag]:
    """What the import left out or assumed. The brief's first page has room for the first few."""
    notes = stock.import_notes or ()
    flags = [Flag("import", note, False, place < _NOTES_IN_BRIEF) for place, note in enumerate(notes)]
    if len(notes) > _NOTES_IN_BRIEF:
        flags.append(
            Flag(
                "import",
                f"The import left {len(notes)} notes in all; the Data page and the annex list them.",
                False,
                True,
            )
        )
    return flags


def _sampled(study: Study) -> SampledModel:
    return cast(SampledModel, study.model)


@dataclass(frozen=True)
class ChainsDefinition(Cached[Chains]):
    """For a family that reports medians: the one run of the sampler behind its fit, its draws and its priors' check."""

    name = "chains"
    label = "Sampling the posterior (MCMC)"

    def inputs(self, study: Study) -> Any:
        return study.key(FIT)

    def compute(self, study: Study, progress: Progress | None) -> Chains:
        return _sampled(study).run_chains(progress)

    def encode(self, value: Chains) -> Mapping[str, Any]:
        return value._asdict()

    def decode(self, study: Study, arrays: Arrays) -> Chains:
        return Chains(**arrays)


CHAINS = ChainsDefinition()


@dataclass(frozen=True)
class FitDefinition(Cached[Fit]):
    """Only the solution is cached; the model rebuilds the rest."""

    name = "fit"
    label = "Fitting the model"

    def inputs(self, study: Study) -> Any:
        return study.family.fit_inputs(study.stock)

    def seconds(self, study: Study) -> float:
        return max(study.model.fit_seconds, SLOW) if study.family.reports_medians else study.model.fit_seconds

    def compute(self, study: Study, progress: Progress | None) -> Fit:
        if study.family.reports_medians:
            return _sampled(study).summarise(study.get(CHAINS, progress))
        return study.model.fit()

    def encode(self, value: Fit) -> Mapping[str, Any]:
        parts = vars(value.solution)
        return {name: parts[name] for name in _SOLUTION_PARTS} | value.solution.summary

    def decode(self, study: Study, arrays: Arrays) -> Fit:
        summary = {name: values for name, values in arrays.items() if name not in _SOLUTION_PARTS}
        return study.model.restore(
            Solution(**{name: arrays[name].tolist() for name in _SOLUTION_PARTS}, summary=summary)
        )

    def flags(self, study: Study, value: Fit) -> Iterable[Flag]:
        return (*value.flags, *paper_flags(study.stock), *import_flags(study.stock))


FIT = FitDefinition()


@dataclass(frozen=True)
class DrawsDefinition(Cached[Draws]):
    """The bootstrap, or draws from the posterior."""

    name = "draws"
    selectivity_noise: bool = False

    def task(self, study: Study) -> str:
        task = study.family.draws.task.format(count=study.stock.risk.bootstraps)
        return f"{task} with selectivity noise" if self.selectivity_noise else task

    def _arguments(self, study: Study) -> tuple[int, int, float]:
        settings = study.stock.risk
        return settings.bootstraps, settings.seed, settings.selectivity_sd if self.selectivity_noise else 0.0

    def inputs(self, study: Study) -> Any:
        return [study.key(FIT), self._arguments(study)]

    def needs(self, study: Study) -> Iterable[Need]:
        return [Need(study, FIT)]

    def seconds(self, study: Study) -> float:
        """Once the chains have run, their draws only have to be worked through."""
        if study.family.reports_medians and (chains := study.known(CHAINS)):
            return chains.positions.size * _SECONDS_AN_UNKNOWN
        return SLOW

    def compute(self, study: Study, progress: Progress | None) -> Draws:
        if study.family.reports_medians:
            return _sampled(study).draws_from(study.get(CHAINS, progress), study.stock.risk.bootstraps)
        fit = study.get(FIT)
        return fit.model.draws(fit, *self._arguments(study), progress)

    def encode(self, value: Draws) -> Mapping[str, Any]:
        return value.arrays()

    def decode(self, study: Study, arrays: Arrays) -> Draws:
        return Draws.from_arrays(arrays)

    def flags(self, study: Study, value: Draws) -> Iterable[Flag]:
        return (*draw_flags(study.get(FIT), value), *study.family.caveats)


DRAWS = DrawsDefinition()
NOISY_DRAWS = DrawsDefinition(selectivity_noise=True)
