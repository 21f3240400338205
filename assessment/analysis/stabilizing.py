"""A stock's stabilizing catches, and their inputs from a fitted model."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from assessment import limits
from assessment.analysis.trajectories import rounded
from assessment.equilibrium.stabilizing import methods, sensitivity
from assessment.equilibrium.stabilizing.cohort import Cohort, cohort_of
from assessment.equilibrium.stabilizing.methods import Steady
from assessment.errors import InputError, Problem, suggest
from assessment.models import Fit
from assessment.models.offers import age_model
from assessment.stock import Stock, dotted
from assessment.stock.equilibria import Stabilizing
from assessment.stock.stock import KILOGRAMS

_FEW_LEFT = 1e-4
_USUAL_BOUNDS = (0.0, 2.0)


def inputs_from(fit: Fit) -> dict[str, Any]:
    """The `stabilizing` section for the start of the year after the fit. An effort of 1 is its last year's fishing.

    Age a is class a + 1, and a plus group is spread over as many classes as its fish would reach.
    """
    model, biology, unit = age_model(fit), fit.stock.biology, KILOGRAMS[fit.stock.unit]
    assert biology is not None
    fishery, numbers = model.fishery(fit), model.numbers(fit)
    life, size = fishery.life, len(fishery.ages)
    more = (
        min(int(-np.log(_FEW_LEFT) / life.mortality[-1]), limits.AGES.value - size) if life.plus_group else 0
    )
    rates = fishery.current[:, None] * fishery.selectivity
    total = rates.sum(axis=0)
    catchability = rates * np.divide(-np.expm1(-total), total, out=np.ones(size), where=total > 0)
    caught = numbers * np.exp(-life.mortality / 2) * catchability.sum(axis=0)
    own = np.minimum(np.arange(size + more), size - 1)
    spread = np.exp(-(life.mortality[-1] + total[-1]) * np.arange(more + 1))
    shares = np.concatenate([caught[:-1], caught[-1] * spread / spread.sum()])
    columns = {
        "natural_mortality": life.mortality[own],
        "maturity": np.where(life.spawning_weight > 0, biology.maturity_at_age(), 0)[own],
        "spawning_weight": biology.weight_at_age()[own],
        "catch_weight": life.catch_weight[own],
        "catch_share": shares / max(shares.sum(), 1e-300),
        **{f"q_{name[:190]}": values[own] for name, values in zip(fishery.fleets, catchability, strict=True)},
    }
    table = {
        "key": "age_class",
        "rows": (fishery.ages[0] + 1 + np.arange(size + more)).tolist(),
        "columns": {name: [rounded(value, 6) for value in values] for name, values in columns.items()},
    }
    doubts = "".join(f" {flag.text}" for flag in fit.flags if flag.severe)
    return {
        "age_classes": table,
        "recruits": rounded(numbers[0] * unit, 6),
        "parental_biomass": rounded(numbers @ life.spawning_weight, 6),
        "origin": (
            f"The inputs were taken from the fitted {fit.family.title.lower()}, at the start of "
            f"{fit.years[-1] + 1}.{doubts}"
        ),
    }


@dataclass(frozen=True)
class Stabilized:
    """Each result is computed on first use. One whose inputs the table lacks is `None` or empty."""

    stock: Stock
    settings: Stabilizing
    cohort: Cohort

    @cached_property
    def method_1(self) -> Steady | None:
        return methods.method_1(self.cohort)

    @cached_property
    def maximum(self) -> Steady:
        return methods.maximum(self.cohort)

    @cached_property
    def method_2(self) -> Steady | None:
        return methods.method_2(self.cohort)

    @property
    def solved(self) -> int:
        """The component whose effort method III finds: the chosen one, or the last."""
        names = self.cohort.components
        return names.index(self.settings.solve_for) if self.settings.solve_for in names else len(names) - 1

    @cached_property
    def efforts(self) -> np.ndarray:
        """Those that are not set are method II's, so that method III starts from its answer."""
        together = self.method_2.efforts if self.method_2 else None
        usual = rounded(together[0], 2) if together is not None else 1.0
        return np.array([self.settings.efforts.get(name, usual) for name in self.cohort.components])

    @property
    def bounds(self) -> np.ndarray:
        """Rows of the lowest and the highest efforts."""
        return np.array([self.settings.bounds.get(name, _USUAL_BOUNDS) for name in self.cohort.components]).T

    @cached_property
    def method_3(self) -> Steady | None:
        return methods.method_3(self.cohort, self.efforts, self.solved) if self.cohort.components else None

    @cached_property
    def best_allocation(self) -> Steady | None:
        return methods.best_allocation(self.cohort, *self.bounds) if self.cohort.components else None

    @property
    def states(self) -> dict[str, Steady | None]:
        names = ("method_1", "maximum", "method_2", "method_3", "best_allocation")
        return {name: getattr(self, name) for name in names}

    def with_changes(self) -> dict[str, Steady | None]:
        """Methods I and II with all the `changes` made together."""
        cohort = sensitivity.changed(self.cohort, self.settings.changes)
        return {name: method(cohort) for name, method in sensitivity.METHODS.items()}


def stabilized(stock: Stock) -> Stabilized:
    """Raises `InputError` if the inputs are missing or wrong."""
    cohort, settings = cohort_of(stock), stock.stabilizing
    assert settings is not None
    named: dict[str, Any] = {
        "efforts": settings.efforts,
        "bounds": settings.bounds,
        "solve_for": filter(None, [settings.solve_for]),
    }
    unknown = [(key, name) for key, names in named.items() for name in names if name not in cohort.components]
    if unknown:
        raise InputError(
            Problem(
                dotted("stabilizing", key), f"'{name}' is not a component.", suggest(name, cohort.components)
            )
            for key, name in unknown
        )
    return Stabilized(stock, settings, cohort)
