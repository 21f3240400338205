"""The catch that holds the parental biomass where it is."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from assessment.analysis.per_recruit import age_structured, under_an_age_model
from assessment.analysis.stabilizing import Stabilized, inputs_from
from assessment.analysis.study import FIT, STABILIZED
from assessment.api.results import FromStudy, frame
from assessment.api.stocks import StockLike, load, study_of
from assessment.equilibrium.stabilizing import methods, sensitivity
from assessment.equilibrium.stabilizing.methods import Steady
from assessment.stock import Changes

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class StabilizeResult(FromStudy, Stabilized):
    """`method_1`, `maximum`, `method_2`, `method_3` and `best_allocation` are steady states."""

    definition = STABILIZED

    @property
    def title(self) -> str:
        return f"{self.stock.name}: stabilizing catch"

    @property
    def age_structure(self) -> "pd.DataFrame":
        """The fish in the stock and in the catch under each method, by age class."""
        states = {name: state for name, state in self.states.items() if state}
        columns = {
            (name, part): getattr(state, part)
            for name, state in states.items()
            for part in ("numbers", "catch_numbers")
        }
        return frame(
            {f"{name} {part}": values for (name, part), values in columns.items()},
            age_class=self.cohort.classes,
        )

    def _plain(self, state: Steady | None) -> dict[str, Any]:
        """The catch is null where none stabilizes; `nearest` then has the state that can be had."""
        if state is None:
            return {"catch": None, "effort": None, "reason": "The table lacks this method's columns."}
        plain: dict[str, Any] = {"catch": state.catch, "parental_biomass": state.parental_biomass}
        if state.efforts is not None and state.component_catches is not None:
            names = self.cohort.components
            plain["efforts"] = dict(zip(names, state.efforts.tolist(), strict=True))
            plain["catches"] = dict(zip(names, state.component_catches.tolist(), strict=True))
            if len(levels := set(state.efforts.tolist()) - {0}) <= 1:
                plain["effort"] = max(levels, default=0.0)
        plain |= {"numbers": state.numbers.tolist(), "catch_numbers": state.catch_numbers.tolist()}
        return (
            {"catch": None, "effort": None, "reason": state.reason, "nearest": plain}
            if state.reason
            else plain
        )

    def as_dict(self) -> dict[str, Any]:
        """What `germon stabilize --json` prints."""
        cohort = self.cohort
        return {
            **{name: self._plain(state) for name, state in self.states.items()},
            "strategies": {name: self._plain(state) for name, state in methods.strategies(cohort).items()},
            "allocations": list(map(self._plain, methods.allocations(cohort, self.solved)))
            if cohort.components
            else [],
            "sensitivity": {"percents": sensitivity.PERCENTS}
            | {m: sensitivity.ordinary(cohort, m) for m in sensitivity.METHODS},
            "with_changes": {name: self._plain(state) for name, state in self.with_changes().items()},
            "age_classes": cohort.classes.tolist(),
            "unit": self.stock.unit,
            "warnings": self.warnings,
        }


def stabilize(
    stock: StockLike, changes: Changes | None = None, *, from_fit: bool = False, checks: bool = True
) -> StabilizeResult:
    """From the stock's `stabilizing` section or, with `from_fit` or none, from its fitted age-structured model.

    The warnings then have that fit's failed checks, unless `checks` is false.
    """
    inputs = {key: value for key, value in (changes or {}).items() if key.startswith("stabilizing.")}
    others = {key: value for key, value in (changes or {}).items() if key not in inputs}
    study = study_of(stock, others, checks=checks)
    stock = study.stock
    if from_fit or (not stock.stabilizing and age_structured(stock)):
        stock = load(stock, {"stabilizing": inputs_from(study.of(under_an_age_model(stock)).get(FIT))})
    study = study.of(load(stock, inputs))
    stabilized = study.get(STABILIZED)
    return StabilizeResult(stabilized.stock, stabilized.settings, stabilized.cohort, _study=study)
