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


@kernel
def _by_fleet(rates: np.ndarray, selectivity: np.ndarray, life: Schedule) -> tuple[np.ndarray, np.ndarray]:
    """Each fleet's yield, and the spawning biomass, for each row of apical F (eqs. 12 to 17)."""
    fleets, ages = selectivity.shape
    caught, spawning = np.zeros(rates.shape), np.empty(len(rates))
    fishing, numbers = np.empty(ages), np.empty(ages)
    for row in range(len(rates)):
        for age in range(ages):
            fishing[age] = 0.0
            for fleet in range(fleets):
                fishing[age] += rates[row, fleet] * selectivity[fleet, age]
        spawning[row] = per_recruit(1.0, fishing, life, numbers)[1]
        for age in range(ages):
            at_risk = (
                numbers[age] * life.catch_weight[age] * mean_survival(life.mortality[age] + fishing[age])
            )
            for fleet in range(fleets):
                caught[row, fleet] += at_risk * rates[row, fleet] * selectivity[fleet, age]
    return caught, spawning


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
        """For any array of apical F whose last axis is the fleets."""
        rates = np.asarray(rates, dtype=float)
        rows = np.vstack([rates.reshape(-1, len(self.fleets)), np.zeros(len(self.fleets))])
        caught, spawning = _by_fleet(rows, np.array(self.selectivity, order="C"), self.life)
        by_fleet = caught[:-1].reshape(rates.shape)
        return Yields(
            by_fleet.sum(axis=-1), by_fleet, (spawning[:-1] / spawning[-1]).reshape(rates.shape[:-1])
        )

    def mean_numbers(self, rates: np.ndarray) -> np.ndarray:
        """The fish alive at each age on average over its year, per recruit."""
        fishing, numbers = rates @ self.selectivity, np.empty(len(self.ages))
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
            return float(np.diff(self.at(np.outer([max(f - 1e-6, 0), max(f, 1e-6) + 1e-6], mix)).total)[0])

        first = slope(0.0)
        return _root(lambda f: 0.1 * first - slope(f))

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
    above = next((at for at, f in enumerate(_SCAN) if rising(f) >= 0), None)
    return None if above is None else float(brentq(rising, _SCAN[above - 1], _SCAN[above], xtol=1e-12))
