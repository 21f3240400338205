"""Projections of the catch-at-age model."""

import numpy as np

from assessment.equilibrium.harvest import HIGHEST_HARVEST
from assessment.models.catch_at_age.kernels import Life, project_year
from assessment.models.chance import deviations
from assessment.models.interface import Outcome


class CatchAtAgeFuture:
    """Each fleet takes its share of the catch. `gear` is (simulations, fleets, ages)."""

    def __init__(
        self,
        life: Life,
        numbers: np.ndarray,
        gear: np.ndarray,
        shares: np.ndarray,
        reference: dict[str, np.ndarray],
        recruitment_sd: float,
    ) -> None:
        self.own = reference
        self._life = life
        self._numbers = numbers
        self._gear = np.array(gear, order="C")
        self._shares = shares
        self._recruitment_sd = recruitment_sd

    def start(self) -> np.ndarray:
        return self._numbers.copy()

    def chance(self, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        """The only chance event is the strength of each simulation's year class."""
        return (deviations(rng, self._recruitment_sd, (len(self._numbers),)),)

    def catch_at(self, state: np.ndarray, f: np.ndarray, chance: tuple[np.ndarray, ...]) -> np.ndarray:
        """The catch that takes the share `f` of the most heavily fished age, by eqs. 4 to 6 of Hillary & Mosqueira."""
        exploitable = np.einsum("da,dfa->df", state * self._life.weight, self._gear) + 1e-200
        harvest_per_unit_catch = np.einsum("df,dfa->da", self._shares / exploitable, self._gear)
        return np.minimum(f, HIGHEST_HARVEST) / harvest_per_unit_catch.max(axis=1)

    def advance(self, state: np.ndarray, tac: np.ndarray, chance: tuple[np.ndarray, ...]) -> Outcome:
        (year_class_strength,) = chance
        return project_year(
            self._life, self.own["k"], state, self._gear, self._shares, tac, year_class_strength
        )

    def replacement_yield(self) -> np.ndarray:
        """Next year's catch that leaves the spawning biomass as it is.

        That biomass falls in a straight line with the catch, so the answer lies between no catch and the largest.
        """
        count = len(self._numbers)
        average_year = (np.ones(count),)
        largest = self.catch_at(self._numbers, np.full(count, HIGHEST_HARVEST), average_year)
        unfished = self.advance(self.start(), np.zeros(count), average_year).biomass
        fished = self.advance(self.start(), largest, average_year).biomass
        share = (unfished - self.own["biomass"]) / np.maximum(unfished - fished, 1e-300)
        return largest * np.clip(share, 0, 1)
