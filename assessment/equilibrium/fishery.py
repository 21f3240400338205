"""Yield and spawning biomass per recruit for several fleets (Sun, Ehrhardt, Porch & Yeh 2002)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from assessment.compiled import kernel
from assessment.equilibrium.per_recruit import Schedule, mean_survival, per_recruit
from assessment.equilibrium.reference_points import HIGHEST_F


class Yields(NamedTuple):
    """Per recruit, in kg. `by_fleet` has the fleets as its last axis."""

    total: np.ndarray
    by_fleet: np.ndarray
    spr: np.ndarray


class _FleetsPerRecruit(NamedTuple):
    """In kg per recruit, a row for each set of F."""

    catch: np.ndarray
    """Shape (rows, fleets)."""
    spawning: np.ndarray


@kernel
def _by_fleet(rates: np.ndarray, selectivity: np.ndarray, life: Schedule) -> _FleetsPerRecruit:
    """Each fleet's yield per recruit, and the spawning biomass, for each row of the fleets' apical F per year.

        Z_a   = M_a + Σ over fleets of F_f s_f,a
        Y_f/R = Σ over ages of N_a w_a F_f s_f,a (1 - exp(-Z_a)) / Z_a

    N and the spawning biomass are those of `per_recruit`. These are eqs. 12 to 15 and 17 of Sun et al. (2002).
    """
    fleets, ages = selectivity.shape
    caught = np.zeros(rates.shape)
    spawning = np.empty(len(rates))
    fishing = np.empty(ages)
    numbers = np.empty(ages)
    for row in range(len(rates)):
        for age in range(ages):
            fishing[age] = 0.0
            for fleet in range(fleets):
                fishing[age] += rates[row, fleet] * selectivity[fleet, age]
        spawning[row] = per_recruit(1.0, fishing, life, numbers).spawning
        for age in range(ages):
            mean_biomass = (
                numbers[age] * life.catch_weight[age] * mean_survival(life.mortality[age] + fishing[age])
            )
            for fleet in range(fleets):
                caught[row, fleet] += mean_biomass * rates[row, fleet] * selectivity[fleet, age]
    return _FleetsPerRecruit(catch=caught, spawning=spawning)


@dataclass(frozen=True)
class Fishery:
    """A life history, and the fleets that fish it."""

    ages: np.ndarray
    life: Schedule
    fleets: tuple[str, ...]
    selectivity: np.ndarray
    """Shape (fleets, ages)."""
    current: np.ndarray
    """Each fleet's apical F."""

    def at(self, rates: Any) -> Yields:
        """Yield per recruit and SPR, for any array of apical F whose last axis is the fleets."""
        rates = np.asarray(rates, dtype=float)
        # The last row has no fishing, and gives the denominator of SPR (eq. 16).
        rows = np.vstack([rates.reshape(-1, len(self.fleets)), np.zeros(len(self.fleets))])
        by_row = _by_fleet(rows, np.array(self.selectivity, order="C"), self.life)
        by_fleet = by_row.catch[:-1].reshape(rates.shape)
        spr = (by_row.spawning[:-1] / by_row.spawning[-1]).reshape(rates.shape[:-1])
        return Yields(total=by_fleet.sum(axis=-1), by_fleet=by_fleet, spr=spr)

    def mean_numbers(self, rates: np.ndarray) -> np.ndarray:
        """The fish alive at each age on average over its year, per recruit."""
        fishing = rates @ self.selectivity
        numbers = np.empty(len(self.ages))
        per_recruit(1.0, fishing, self.life, numbers)
        return numbers * list(map(mean_survival, self.life.mortality + fishing))

    def alone(self, fleet: int) -> np.ndarray:
        """An apical F of one for this fleet, and none for the others."""
        return np.eye(len(self.fleets))[fleet]

    def effective_f(self, fleet: int, apical: float) -> float:
        """Catch over mean numbers in the equilibrium under this fleet alone (eq. 20)."""
        return apical * float(
            np.average(self.selectivity[fleet], weights=self.mean_numbers(apical * self.alone(fleet)))
        )

    def apical_f(self, fleet: int, effective: float) -> float | None:
        """The inverse of `effective_f`; `None` if the highest F falls short of it."""
        return _root(lambda f: self.effective_f(fleet, f) - effective)

    def f_at_spr(self, mix: np.ndarray, spr: float) -> float | None:
        """The multiple of `mix` that leaves this SPR; `None` if the highest F leaves more."""
        return _root(lambda f: spr - float(self.at(f * mix).spr))

    def f_tenth(self, mix: np.ndarray) -> float | None:
        """F0.1: where the slope of yield is a tenth of that with no fishing."""

        def slope(f: float) -> float:
            below, above = self.at(np.outer([max(f - 1e-6, 0), max(f, 1e-6) + 1e-6], mix)).total
            return float(above - below)

        at_origin = slope(0.0)
        return _root(lambda f: 0.1 * at_origin - slope(f))

    def f_max(self, mix: np.ndarray) -> float | None:
        """Where yield peaks; `None` if it is still rising at the highest F."""
        from scipy.optimize import minimize_scalar

        best = int(self.at(np.outer(_SCAN, mix)).total.argmax())
        if best in (0, len(_SCAN) - 1):
            return None
        bounds = _SCAN[best - 1], _SCAN[best + 1]
        return float(
            minimize_scalar(lambda f: -self.at(f * mix).total, bounds=bounds, options={"xatol": 1e-9}).x
        )


_SCAN = np.concatenate([[0.0], np.geomspace(1e-3, HIGHEST_F, 60)])


def _root(rising: Callable[[float], float]) -> float | None:
    """The lowest F at which a function reaches zero from below."""
    from scipy.optimize import brentq

    if rising(0.0) >= 0:
        return 0.0
    above = next((step for step, f in enumerate(_SCAN) if rising(f) >= 0), None)
    return None if above is None else float(brentq(rising, _SCAN[above - 1], _SCAN[above], xtol=1e-12))
