"""Projections of the age-structured production model."""

import numpy as np

from assessment.equilibrium.per_recruit import Schedule
from assessment.models.aspm.baranov import LANES, new_block
from assessment.models.aspm.kernels import project_year
from assessment.models.interface import Draws, Noise, Outcome, deviations


def _in_blocks(by_age: np.ndarray) -> np.ndarray:
    """(simulations, ages) as (blocks, ages, lanes), the last block padded."""
    padded = np.pad(by_age, ((0, -len(by_age) % LANES), (0, 0)))
    return np.ascontiguousarray(padded.reshape(-1, LANES, by_age.shape[1]).transpose(0, 2, 1))


class AspmFuture:
    """The fleets keep the last year's mix of F, so they fish as one.

    The first projected year starts from the fitted numbers at age; chance acts on later recruits.
    """

    def __init__(self, life: Schedule, ricker: bool, draws: Draws, noise: Noise) -> None:
        self._life, self._ricker, self._noise = life, ricker, noise
        self._count = len(draws)
        self._numbers = _in_blocks(draws.state["numbers"])
        self._selectivity = _in_blocks(draws.state["selectivity"])
        self._recruitment = np.ascontiguousarray(draws.state["recruitment"].T)
        self._block = new_block(1, len(life.mortality))

    def start(self) -> np.ndarray:
        return self._numbers.copy()

    def chance(self, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        strength = deviations(rng, self._noise.recruitment, (self._count,))
        return self._selectivity * deviations(rng, self._noise.selectivity, self._selectivity.shape), strength

    def advance(self, state: np.ndarray, tac: np.ndarray, chance: tuple[np.ndarray, ...]) -> Outcome:
        model = (self._block, self._life, self._recruitment, self._ricker)
        return Outcome(*project_year(*model, state, tac, self._selectivity, *chance))
