"""The results about steady states: per recruit, minimum size, stabilizing catch and effort averaging."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from assessment.analysis.minimum_size import SizeCurves, by_mortality, size_curves
from assessment.analysis.per_recruit import caveats, fishery_of, stock_to_fit
from assessment.analysis.stabilizing import Stabilized, stabilized
from assessment.analysis.study.core import Study
from assessment.analysis.study.definition import Definition, Need
from assessment.analysis.study.fitting import FIT
from assessment.compiled import Progress
from assessment.equilibrium.fishery import Fishery
from assessment.models import EffortFit, Fit, Flag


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
        return [
            Flag("current_f", text, severe=False) for text in caveats(study.stock, value.fishery, value.fit)
        ]

    def warned_by(self, study: Study) -> list[Definition]:
        return [self]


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
        return [self]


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
