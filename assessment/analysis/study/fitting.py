"""The fit and its draws, on which every other result rests."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from assessment.analysis.study.core import Arrays, Study
from assessment.analysis.study.definition import Cached, Need
from assessment.analysis.uncertainty import draw_flags
from assessment.compiled import Progress
from assessment.models import Draws, Fit, Flag
from assessment.models.interface import Solution


@dataclass(frozen=True)
class FitDefinition(Cached[Fit]):
    """Only the solution is cached; the model rebuilds the rest."""

    name = "fit"
    label = "Fitting the model"

    def inputs(self, study: Study) -> Any:
        return study.family.fit_inputs(study.stock)

    def seconds(self, study: Study) -> float:
        return study.model.fit_seconds

    def compute(self, study: Study, progress: Progress | None) -> Fit:
        return study.model.fit()

    def encode(self, value: Fit) -> Mapping[str, Any]:
        return asdict(value.solution)

    def decode(self, study: Study, arrays: Arrays) -> Fit:
        return study.model.restore(Solution(**{name: values.tolist() for name, values in arrays.items()}))

    def flags(self, study: Study, value: Fit) -> Iterable[Flag]:
        return value.flags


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

    def compute(self, study: Study, progress: Progress | None) -> Draws:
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
