"""Production dynamics: B' = B + g(B) - C (Punt et al. 1994, eq. 6)."""

import math

import numpy as np

from assessment.compiled import kernel
from assessment.equilibrium.reference_points import HIGHEST_F

MOST_TAKEN = -math.expm1(-HIGHEST_F)
"""The share of a year's biomass and surplus that the highest F takes."""

_TINY = 1e-100


@kernel
def surplus(biomass: float, r: float, k: float, p: float) -> float:
    """g(B) = (r/p) B (1 - (B/K)^p): Schaefer's at p = 1, and Fox's r B ln(K/B) at p = 0."""
    if p == 1.0:
        return r * biomass * (1.0 - biomass / k)
    log_share = math.log(max(biomass / k, _TINY))
    return -r * biomass * (log_share if p == 0.0 else math.expm1(p * log_share) / p)


@kernel
def run_years(
    start: np.ndarray, r: np.ndarray, k: np.ndarray, p: np.ndarray, catch: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Try to take `catch` (rows, years). Returns the opening biomass (rows, years + 1) and the catch taken."""
    rows, years = catch.shape
    opening, taken = np.empty((rows, years + 1)), np.empty((rows, years))
    for row in range(rows):
        biomass = opening[row, 0] = start[row]
        for year in range(years):
            available = max(biomass + surplus(biomass, r[row], k[row], p[row]), _TINY * k[row])
            taken[row, year] = min(catch[row, year], MOST_TAKEN * available)
            biomass = opening[row, year + 1] = available - taken[row, year]
    return opening, taken


@kernel
def next_year(
    opening: np.ndarray, r: np.ndarray, k: np.ndarray, p: np.ndarray, f: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The catch that solves C = F (B + B') / 2, and the year's growth."""
    catch, growth = np.empty(len(opening)), np.empty(len(opening))
    for row, biomass in enumerate(opening):
        growth[row] = max(surplus(biomass, r[row], k[row], p[row]), -biomass)
        catch[row] = min(
            f[row] * (2 * biomass + growth[row]) / (2 + f[row]), MOST_TAKEN * (biomass + growth[row])
        )
    return catch, growth
