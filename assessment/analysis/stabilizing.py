"""A stock's stabilizing catches, and their inputs from a fitted model."""

import math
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
_FROM_A_FIT = "The inputs were taken from the fitted"
"""How the `origin` of such inputs starts. Stored analyses hold these words, so they must stay."""


def inputs_from(fit: Fit) -> dict[str, Any]:
    """The `stabilizing` section for the start of the year after the fit. An effort of 1 is its last year's fishing.

    Age a is class a + 1, and a plus group is spread over as many classes as its fish would reach. The parental
    biomass is the fit's at the next spawning, with the last year's fishing until then.
    """
    model = age_model(fit)
    biology = fit.stock.biology
    kilograms = KILOGRAMS[fit.stock.unit]
    assert biology is not None
    fishery = model.fishery(fit)
    numbers = model.numbers(fit)
    life = fishery.life
    age_count = len(fishery.ages)
    extra_classes = (
        min(int(-np.log(_FEW_LEFT) / life.mortality[-1]), limits.AGES.value - age_count)
        if life.plus_group
        else 0
    )
    f_by_fleet = fishery.current[:, None] * fishery.selectivity
    total_f = f_by_fleet.sum(axis=0)
    catchability = f_by_fleet * np.divide(
        -np.expm1(-total_f), total_f, out=np.ones(age_count), where=total_f > 0
    )
    caught = numbers * np.exp(-life.mortality / 2) * catchability.sum(axis=0)
    age_of_class = np.minimum(np.arange(age_count + extra_classes), age_count - 1)
    survival = np.exp(-(life.mortality[-1] + total_f[-1]) * np.arange(extra_classes + 1))
    shares = np.concatenate([caught[:-1], caught[-1] * survival / survival.sum()])
    if biology.fecundity is None:
        maturity, spawning_weight = biology.maturity_at_age(), biology.weight_at_age()
    else:
        maturity, spawning_weight = np.ones(age_count), biology.spawning_output_at_age()
    if (
        fit.family.has_year_classes
    ):  # B is then these spawners, and its median is not the sum of the ages' medians
        parents = fit.quantities["biomass"]
    else:
        parents = numbers * np.exp(-life.spawning_time * (life.mortality + total_f)) @ life.spawning_weight
    columns = {
        "natural_mortality": life.mortality[age_of_class],
        "maturity": np.where(life.spawning_weight > 0, maturity, 0)[age_of_class],
        "spawning_weight": spawning_weight[age_of_class],
        "catch_weight": life.catch_weight[age_of_class],
        "catch_share": shares / max(shares.sum(), 1e-300),
        **{
            f"q_{name[:190]}": values[age_of_class]
            for name, values in zip(fishery.fleets, catchability, strict=True)
        },
    }
    table = {
        "key": "age_class",
        "rows": (fishery.ages[0] + 1 + np.arange(age_count + extra_classes)).tolist(),
        "columns": {name: [rounded(value, 6) for value in values] for name, values in columns.items()},
    }
    origin = f"{_FROM_A_FIT} {fit.family.title.lower()}, at the start of {fit.years[-1] + 1}."
    if biology.fecundity is not None:
        origin += (
            " The parental biomass is spawning output, and each spawning weight is the stock's fecundity."
        )
    doubts = [flag.text for flag in fit.flags if flag.severe]
    return {
        "age_classes": table,
        "recruits": rounded(numbers[0] * kilograms, 6),
        "parental_biomass": rounded(parents, 6),
        "spawning_time": life.spawning_time,
        "origin": " ".join([origin, *doubts]),
    }


def came_from_a_fit(stock: Stock) -> bool:
    return stock.stabilizing is not None and stock.stabilizing.origin.startswith(_FROM_A_FIT)


def came_from(settings: Stabilizing, fit: Fit) -> bool:
    """Whether this fit gave the inputs. Some may have been edited since, whereas another fit changes them all."""
    fitted = Stabilizing.model_validate(inputs_from(fit))
    return (
        settings.age_classes == fitted.age_classes
        or math.isclose(settings.recruits, fitted.recruits, rel_tol=1e-5)
        or math.isclose(settings.parental_biomass, fitted.parental_biomass, rel_tol=1e-5)
    )


@dataclass(frozen=True)
class Stabilized:
    """A stock's stabilizing catches by each of Majkowski & Hampton's methods.

    Each result is computed on first use. One whose inputs the table lacks is `None` or empty.
    """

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
        """Each component's effort. One that is not set is method II's, so that method III starts from its answer."""
        method_2_efforts = self.method_2.efforts if self.method_2 else None
        default = rounded(method_2_efforts[0], 2) if method_2_efforts is not None else 1.0
        return np.array([self.settings.efforts.get(name, default) for name in self.cohort.components])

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
    cohort = cohort_of(stock)
    settings = stock.stabilizing
    assert settings is not None
    names_by_setting: dict[str, Any] = {
        "efforts": settings.efforts,
        "bounds": settings.bounds,
        "solve_for": filter(None, [settings.solve_for]),
    }
    unknown = [
        (key, name)
        for key, names in names_by_setting.items()
        for name in names
        if name not in cohort.components
    ]
    if unknown:
        raise InputError(
            Problem(
                dotted("stabilizing", key), f"'{name}' is not a component.", suggest(name, cohort.components)
            )
            for key, name in unknown
        )
    return Stabilized(stock=stock, settings=settings, cohort=cohort)
