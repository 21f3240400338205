"""Projections of the catch-at-age model."""

import numpy as np

from assessment.equilibrium.harvest import HIGHEST_HARVEST
from assessment.models.catch_at_age.kernels import Life, project_year
from assessment.models.interface import Outcome, deviations


class CatchAtAgeFuture:
    """Each fleet takes its share of the catch. `gear` is (simulations, fleets, ages)."""

    def __init__(
        self,
        life: Life,
        numbers: np.ndarray,
        gear: np.ndarray,
        shares: np.ndarray,
        own: dict[str, np.ndarray],
        sd: float,
    ) -> None:
        self._life, self._numbers, self._gear, self._shares, self._sd = (
            life,
            numbers,
            np.array(gear, order="C"),
            shares,
            sd,
        )
        self.own = own

    def start(self) -> np.ndarray:
        return self._numbers.copy()

    def chance(self, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        return (deviations(rng, self._sd, (len(self._numbers),)),)

    def catch_at(self, state: np.ndarray, f: np.ndarray, chance: tuple[np.ndarray, ...]) -> np.ndarray:
        """Harvest rates are proportional to the catch."""
        exploitable = np.einsum("da,dfa->df", state * self._life.weight, self._gear) + 1e-200
        return np.minimum(f, HIGHEST_HARVEST) / np.einsum(
            "df,dfa->da", self._shares / exploitable, self._gear
        ).max(axis=1)

    def advance(self, state: np.ndarray, tac: np.ndarray, chance: tuple[np.ndarray, ...]) -> Outcome:
        return Outcome(
            *project_year(self._life, self.own["k"], state, self._gear, self._shares, tac, chance[0])
        )

    def replacement_yield(self) -> np.ndarray:
        """Next year's catch that leaves the spawning biomass as it is, which falls in a straight line with it."""
        calm = (np.ones(len(self._numbers)),)
        most = self.catch_at(self._numbers, calm[0], calm)
        unfished, fished = (self.advance(self.start(), tac, calm).biomass for tac in (0 * most, most))
        return most * np.clip((unfished - self.own["biomass"]) / np.maximum(unfished - fished, 1e-300), 0, 1)
