"""Projections of the state-space model."""

import numpy as np

from assessment.models.interface import Draws, Noise, Outcome, reference_of
from assessment.models.production.kernels import MOST_TAKEN
from assessment.models.state_space.kernels import FLOOR


def surplus(biomass: np.ndarray, r: np.ndarray, k: np.ndarray, p: np.ndarray) -> np.ndarray:
    """g(B) = (r/p) B (1 - (B/K)^p), in the stock's unit a year; at p = 0, Fox's r B ln(K/B)."""
    log_share = np.log(np.maximum(biomass / k, 1e-100))
    shape = np.where(p == 0, 1e-12, p)
    return -r * biomass * np.expm1(shape * log_share) / shape


class StateSpaceFuture:
    """Each year's closing biomass is multiplied by exp(e), where e has the draw's own process SD s.

    With an autocorrelation a, e(t) = a e(t-1) + sqrt(1 - a²) s z(t), going on from the fit's last deviation.
    """

    def __init__(self, draws: Draws, noise: Noise, mid_year: bool) -> None:
        self.own = reference_of(draws)
        self._quantities = draws.quantities
        self._deviation = draws.state["deviation"]
        self._noise = noise
        self._mid_year = mid_year

    def start(self) -> np.ndarray:
        return self._quantities["biomass_end"].copy()

    def chance(self, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        """The factor on the closing biomass, and the year's growth rate r."""
        if not self._noise.process:
            return np.ones(len(self._deviation)), self._quantities["r"]
        kept = self._noise.autocorrelation
        new = self._quantities["process_sd"] * rng.standard_normal(len(self._deviation))
        self._deviation = kept * self._deviation + np.sqrt(1 - kept**2) * new
        return np.exp(self._deviation), self._quantities["r"]

    def shifted(self, chance: tuple[np.ndarray, ...], factor: float) -> tuple[np.ndarray, ...]:
        luck, r = chance
        return luck, factor * r

    def _available(self, opening: np.ndarray, r: np.ndarray) -> np.ndarray:
        return np.maximum(opening + surplus(opening, r, self._quantities["k"], self._quantities["p"]), 0.0)

    def catch_at(self, state: np.ndarray, f: np.ndarray, chance: tuple[np.ndarray, ...]) -> np.ndarray:
        """C = F B. In mid-year B is (opening + (available - C) exp(e)) / 2, which is solved for C."""
        luck, r = chance
        available = self._available(state, r)
        catch = f * (state + available * luck) / (2 + f * luck) if self._mid_year else f * state
        return np.minimum(catch, MOST_TAKEN * available)

    def advance(self, state: np.ndarray, tac: np.ndarray, chance: tuple[np.ndarray, ...]) -> Outcome:
        luck, r = chance
        opening = state.copy()
        available = self._available(state, r)
        catch = np.minimum(tac, MOST_TAKEN * available)
        state[:] = np.maximum(available - catch, FLOOR * self._quantities["k"]) * luck
        biomass = (opening + state) / 2 if self._mid_year else opening
        return Outcome(biomass, catch / biomass, catch)
