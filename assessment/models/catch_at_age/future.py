"""Projections of the catch-at-age model."""

import numpy as np

from assessment.equilibrium.harvest import HIGHEST_HARVEST
from assessment.models.catch_at_age.arrays import Life
from assessment.models.catch_at_age.dynamics import project_year
from assessment.models.chance import deviations
from assessment.models.interface import Outcome

_STEPS_TO_A_REPLACEMENT = 5


class CatchAtAgeFuture:
    """Each fleet takes its share of the catch. `gear` is (simulations, fleets, ages).

    `waiting` is the spawning biomass of the years whose young have not all recruited, (simulations, lag).
    `recruitment_sd` is one value, or one for each simulation.
    """

    def __init__(
        self,
        life: Life,
        numbers: np.ndarray,
        waiting: np.ndarray,
        gear: np.ndarray,
        shares: np.ndarray,
        reference: dict[str, np.ndarray],
        recruitment_sd: float | np.ndarray,
    ) -> None:
        self.own = reference
        self._life = life
        self._state = np.hstack([numbers, waiting])
        self._gear = np.array(gear, order="C")
        self._shares = shares
        self._recruitment_sd = recruitment_sd

    def start(self) -> np.ndarray:
        return np.array(self._state, order="C")

    def chance(self, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        """The only chance event is the strength of each simulation's year class."""
        return (deviations(rng, self._recruitment_sd, (len(self._state),)),)

    def catch_at(self, state: np.ndarray, f: np.ndarray, chance: tuple[np.ndarray, ...]) -> np.ndarray:
        """The catch that takes the share `f` of the most heavily fished age, by eqs. 4 to 6 of Hillary & Mosqueira."""
        biomass = state[:, : len(self._life.weight)] * self._life.weight
        exploitable = np.einsum("da,dfa->df", biomass, self._gear) + 1e-200
        harvest_per_unit_catch = np.einsum("df,dfa->da", self._shares / exploitable, self._gear)
        return np.minimum(f, HIGHEST_HARVEST) / harvest_per_unit_catch.max(axis=1)

    def advance(self, state: np.ndarray, tac: np.ndarray, chance: tuple[np.ndarray, ...]) -> Outcome:
        (year_class_strength,) = chance
        return project_year(
            self._life, self.own["k"], state, self._gear, self._shares, tac, year_class_strength
        )

    def replacement_yield(self) -> np.ndarray:
        """Next year's catch that leaves the spawning biomass as it is, between no catch and the largest.

        With spawning at the start of the year, that biomass falls in a straight line with the catch. Otherwise the
        line bends a little, and the secant method follows it.
        """
        count = len(self._state)
        average_year = (np.ones(count),)

        def growth_under(catch: np.ndarray) -> np.ndarray:
            return self.advance(self.start(), catch, average_year).biomass - self.own["biomass"]

        largest = self.catch_at(self._state, np.full(count, HIGHEST_HARVEST), average_year)
        earlier, latest = largest, np.zeros(count)
        at_earlier = growth_under(earlier)
        for _ in range(_STEPS_TO_A_REPLACEMENT if self._life.spawning_time else 1):
            at_latest = growth_under(latest)
            rise = at_latest - at_earlier
            step = np.divide(at_latest * (earlier - latest), rise, out=np.zeros(count), where=rise != 0)
            earlier, at_earlier = latest, at_latest
            latest = np.clip(latest + step, 0, largest)
        return latest
