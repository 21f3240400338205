"""The results about steady states: per recruit, minimum size, stabilizing catch and effort averaging."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from assessment.analysis.minimum_size import SizeCurves, by_mortality, size_curves
from assessment.analysis.per_recruit import (
    age_structured,
    caveats,
    fishery_of,
    spawning_caveats,
    spr_caveats,
    stock_to_fit,
)
from assessment.analysis.stabilizing import Stabilized, came_from, came_from_a_fit, stabilized
from assessment.analysis.study.advising import FAILED_CHECKS
from assessment.analysis.study.core import Study
from assessment.analysis.study.definition import Definition, Need
from assessment.analysis.study.fitting import FIT
from assessment.compiled import Progress
from assessment.equilibrium.fishery import Fishery
from assessment.models import EffortFit, Fit, Flag

OTHER_FIT = Flag(
    "other_fit",
    "These inputs are no longer those of the stock's fit, so it is not known whether theirs passes its checks. "
    "Take them from the fitted model again.",
    severe=False,
)


class SourceChecks(Definition[list[Flag]]):
    """The failed checks of the fit that a steady state takes its inputs from; none if it uses no fit."""

    @abstractmethod
    def source(self, study: Study) -> Study | None:
        """The study of that fit. Its model has ages, and so may not be the stock's own."""

    def without_source(self, study: Study) -> list[Flag]:
        return []

    def needs(self, study: Study) -> Iterable[Need]:
        source = self.source(study)
        return [Need(source, FAILED_CHECKS)] if source else []

    def compute(self, study: Study, progress: Progress | None) -> list[Flag]:
        source = self.source(study)
        return source.get(FAILED_CHECKS, progress) if source else self.without_source(study)

    def flags(self, study: Study, value: list[Flag]) -> Iterable[Flag]:
        return value


@dataclass(frozen=True)
class FisheryChecks(SourceChecks):
    def source(self, study: Study) -> Study | None:
        aged = stock_to_fit(study.stock)
        return study.of(aged) if aged else None


@dataclass(frozen=True)
class SizeChecks(SourceChecks):
    """Those of the fit under the stock's own M."""

    def source(self, study: Study) -> Study | None:
        aged = age_structured(study.stock)
        return study.of(aged) if aged else None


@dataclass(frozen=True)
class StabilizingChecks(SourceChecks):
    """The inputs are a copy, which outlives a change to the model or the data."""

    def source(self, study: Study) -> Study | None:
        settings = study.stock.stabilizing
        if not settings or not came_from_a_fit(study.stock) or not (aged := age_structured(study.stock)):
            return None
        source = study.of(aged)
        fit = source.find(FIT)
        return source if fit is None or came_from(settings, fit) else None

    def without_source(self, study: Study) -> list[Flag]:
        return [OTHER_FIT] if came_from_a_fit(study.stock) else []


FISHERY_CHECKS = FisheryChecks()
SIZE_CHECKS = SizeChecks()
STABILIZING_CHECKS = StabilizingChecks()


class CurrentFishery(NamedTuple):
    fishery: Fishery
    fit: Fit | None
    """The fit that gave what the stock does not."""


@dataclass(frozen=True)
class FisheryDefinition(Definition[CurrentFishery]):
    """The fleets' selectivity and current F."""

    def needs(self, study: Study) -> list[Need]:
        aged = stock_to_fit(study.stock)
        return [Need(study.of(aged), FIT)] if aged else []

    def compute(self, study: Study, progress: Progress | None) -> CurrentFishery:
        fit = next((need.study.get(FIT) for need in self.needs(study)), None)
        return CurrentFishery(fishery_of(study.stock, fit), fit)

    def flags(self, study: Study, value: CurrentFishery) -> Iterable[Flag]:
        for text in caveats(study.stock, value.fishery, value.fit):
            yield Flag("current_f", text, severe=False)
        for text in spr_caveats(study.stock):
            yield Flag("spr_levels", text, severe=False)
        for text in spawning_caveats(study.stock):
            yield Flag("spawning_time", text, severe=False)

    def warned_by(self, study: Study) -> list[Definition]:
        return [self, FISHERY_CHECKS]


@dataclass(frozen=True)
class SizeCurvesDefinition(Definition[dict[str, SizeCurves]]):
    """Yield by size at 50% selection, with a fit for each value of M."""

    def needs(self, study: Study) -> Iterable[Need]:
        return [Need(study.of(stock), FIT) for stock in by_mortality(study.stock).values()]

    def compute(self, study: Study, progress: Progress | None) -> dict[str, SizeCurves]:
        return {
            label: size_curves(study.of(stock).get(FIT)) for label, stock in by_mortality(study.stock).items()
        }

    def flags(self, study: Study, value: dict[str, SizeCurves]) -> Iterable[Flag]:
        return [
            Flag(flag.kind, f"{label}: {flag.text}")
            for label, curves in value.items()
            for flag in curves.fit.flags
            if flag.severe
        ]

    def warned_by(self, study: Study) -> list[Definition]:
        return [self, SIZE_CHECKS]


@dataclass(frozen=True)
class StabilizedDefinition(Definition[Stabilized]):
    """The catches that hold the parental biomass, from the stock's `stabilizing` section."""

    def compute(self, study: Study, progress: Progress | None) -> Stabilized:
        return stabilized(study.stock)

    def flags(self, study: Study, value: Stabilized) -> Iterable[Flag]:
        reasons = [
            f"{name}: {state.reason}" for name, state in value.states.items() if state and state.reason
        ]
        return [Flag("stabilizing", text, severe=False) for text in (value.settings.origin, *reasons) if text]

    def warned_by(self, study: Study) -> list[Definition]:
        return [self, STABILIZING_CHECKS]


@dataclass(frozen=True)
class CurveDefinition(Definition[EffortFit]):
    """The fit of a family that has a `curve_method`."""

    def compute(self, study: Study, progress: Progress | None) -> EffortFit:
        assert study.family.curve_method is not None
        return study.family.curve_method.fit(study.stock)

    def flags(self, study: Study, value: EffortFit) -> Iterable[Flag]:
        return value.flags


@dataclass(frozen=True)
class CurveVariantsDefinition(Definition[list[EffortFit]]):
    """The same under its other usual settings, which are its sensitivity cases."""

    def compute(self, study: Study, progress: Progress | None) -> list[EffortFit]:
        assert study.family.curve_method is not None
        return study.family.curve_method.variants(study.stock)


FISHERY = FisheryDefinition()
SIZE_CURVES = SizeCurvesDefinition()
STABILIZED = StabilizedDefinition()
CURVE = CurveDefinition()
CURVE_VARIANTS = CurveVariantsDefinition()
