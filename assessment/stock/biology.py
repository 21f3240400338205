"""Growth, maturity and natural mortality by age."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from assessment.stock.fields import (
    ONE_OR_MANY,
    Flag,
    Fraction,
    Fractions,
    Inconsistent,
    NonNegatives,
    Number,
    Positive,
    Section,
    Setting,
    Whole,
)

Age = Annotated[Whole, Field(ge=0, le=1000)]
Mortality = Annotated[Number, Field(ge=0.001, le=10)]


def by_age(values: Sequence[float], count: int) -> np.ndarray:
    """A list by age, stretched to `count` ages: its last value holds for all older ones."""
    return np.array(values, dtype=float)[np.minimum(np.arange(count), len(values) - 1)]


class Growth(Section):
    """Von Bertalanffy growth: L(a) = linf (1 - exp(-k (a - t0))), in cm."""

    linf: Annotated[
        Positive, Field(le=10_000), Setting("L∞", "The length that old fish approach.", "cm", example="120")
    ]
    k: Annotated[
        Positive,
        Field(le=20),
        Setting("Growth k", "How fast length approaches L∞.", "per year", example="0.2"),
    ]
    t0: Annotated[
        Number,
        Field(ge=-100, le=100),
        Setting("t₀", "The age at which the curve has no length.", "years", example="-1"),
    ] = 0.0

    def length(self, ages: np.ndarray) -> np.ndarray:
        """Length in cm; zero before `t0`."""
        return self.linf * -np.expm1(-self.k * np.maximum(ages - self.t0, 0.0))


class LengthWeight(Section):
    """W = a L^b, with W in kg and L in cm."""

    a: Annotated[
        Positive,
        Field(le=1000),
        Setting("Weight a", "Weight is a × length ^ b, with length in cm.", "kg", example="1.4e-5"),
    ]
    b: Annotated[
        Positive,
        Field(le=10),
        Setting("Weight b", "The power of length in the weight; near 3.", example="3.1"),
    ]


class Biology(Section):
    """The life history of the fish."""

    ages: Annotated[
        tuple[Age, Age], Setting("First and last age", "The ages that the model follows.", example="0, 15")
    ]
    plus_group: Annotated[Flag, Setting("Plus group", "Whether the last age gathers all older fish.")] = True
    natural_mortality: Annotated[
        tuple[Mortality, ...],
        *ONE_OR_MANY,
        Setting(
            "Natural mortality M",
            "The rate of death from other causes than fishing: one value, or a list by age.",
            "per year",
            example="0.3",
            short="M",
        ),
    ]
    maturity: Annotated[
        Fractions,
        Setting(
            "Share mature, by age",
            "The share that spawns, from the first age on.",
            example="0, 0, 0.5, 1",
            short="Maturity by age",
        ),
    ]
    growth: Annotated[Growth | None, Setting("Growth", "The von Bertalanffy curve of length at age.")] = None
    length_weight: Annotated[LengthWeight | None, Setting("Length-weight", "Weight is a × length ^ b.")] = (
        None
    )
    weight: Annotated[
        NonNegatives | None,
        Setting("Weight by age", "At the start of the year, in place of a length-weight curve.", "kg"),
    ] = None
    fecundity: Annotated[
        NonNegatives | None,
        Setting(
            "Fecundity by age",
            "The spawning output of a fish, in place of the share mature times its weight.",
            "kg",
            blank="Maturity × weight",
        ),
    ] = None
    spawning_time: Annotated[
        Fraction,
        Setting("Spawning time", "The part of the year that has passed at spawning.", "0 to 1"),
    ] = 0.0
    catch_weight_timing: Annotated[
        Fraction,
        Setting(
            "Catch weighed at", "The part of the year that has passed when the catch is weighed.", "0 to 1"
        ),
    ] = 0.5

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.ages[0] >= self.ages[1]:
            raise Inconsistent("{ages} must rise. Give the first age, then the last, such as [0, 15].")
        if self.weight is not None and self.length_weight is not None:
            raise Inconsistent("{weight} and {length_weight} both give the weight. Remove one.")
        if self.weight is None and (self.growth is None or self.length_weight is None):
            raise Inconsistent(
                "The fish have no weight. Give {growth} and {length_weight}, or {weight} by age."
            )
        return self

    @property
    def age_classes(self) -> np.ndarray:
        return np.arange(self.ages[0], self.ages[1] + 1)

    def mortality_at_age(self) -> np.ndarray:
        """Natural mortality, per year."""
        return by_age(self.natural_mortality, len(self.age_classes))

    def maturity_at_age(self) -> np.ndarray:
        """The share of each age that spawns."""
        return by_age(self.maturity, len(self.age_classes))

    def weight_at_age(self, timing: float = 0.0) -> np.ndarray:
        """Weight in kg once `timing` of the year has passed. A list of weights is interpolated."""
        ages = self.age_classes
        if self.growth is not None and self.length_weight is not None:
            return self.length_weight.a * self.growth.length(ages + timing) ** self.length_weight.b
        return np.interp(ages + timing, ages, by_age(self.weight or (), len(ages)))

    def spawning_output_at_age(self) -> np.ndarray:
        """What one fish adds to the spawning biomass, in kg."""
        if self.fecundity is not None:
            return by_age(self.fecundity, len(self.age_classes))
        return self.maturity_at_age() * self.weight_at_age()

    def fecundity_under(self, maturity: np.ndarray) -> np.ndarray:
        """The spawning output by age if this share of each age were mature, and a mature fish gave what it does now.

        At an age where none is mature now, a fish gives as much for its weight as at the nearest ages where some are.
        """
        output, weight = self.spawning_output_at_age(), self.weight_at_age()
        mature_now = self.maturity_at_age()
        known = mature_now * weight > 0
        if not known.any():
            return output
        ages = self.age_classes
        per_kg = np.interp(ages, ages[known], output[known] / (mature_now * weight)[known])
        return np.where(maturity == mature_now, output, maturity * weight * per_kg)

    def catch_weight_at_age(self) -> np.ndarray:
        """Weight in kg of a fish in the catch."""
        return self.weight_at_age(self.catch_weight_timing)
