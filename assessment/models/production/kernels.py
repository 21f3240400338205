"""Production dynamics: B' = B + g(B) - C (Punt et al. 1994, eq. 6)."""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel
from assessment.equilibrium.reference_points import HIGHEST_F

MOST_TAKEN = -math.expm1(-HIGHEST_F)
"""The share of a year's biomass and surplus that the highest F takes."""

_TINY = 1e-100


class Growth(NamedTuple):
    """The parameters of `surplus`, a value for each row."""

    r: np.ndarray
    k: np.ndarray
    p: np.ndarray


class Years(NamedTuple):
    """A run of years, in the stock's unit."""

    opening: np.ndarray
    """The biomass at the start of each year, and of the year after the last. Shape (rows, years + 1)."""
    taken: np.ndarray
    """The catch that the stock supplied, shape (rows, years)."""


class NextYear(NamedTuple):
    """A value for each row, in the stock's unit."""

    catch: np.ndarray
    surplus: np.ndarray


@kernel
def surplus(biomass: float, r: float, k: float, p: float) -> float:
    """A year's surplus production, g(B) = (r/p) B (1 - (B/K)^p), in the unit of B and K. r is per year.

    This is the Pella-Tomlinson form under eq. 6 of Punt et al. (1994). It is Schaefer's at p = 1, and its limit
    at p = 0 is Fox's, r B ln(K/B).
    """
    if p == 1.0:
        return r * biomass * (1.0 - biomass / k)
    log_share = math.log(max(biomass / k, _TINY))
    return -r * biomass * (log_share if p == 0.0 else math.expm1(p * log_share) / p)


@kernel
def run_years(start: np.ndarray, growth: Growth, catch: np.ndarray) -> Years:
    """B' = B + g(B) - C for each year, from the biomass `start` (Punt et al. 1994, eq. 6).

    `catch` is (rows, years), in the unit of B. The catch taken is at most `MOST_TAKEN` of B + g(B).
    """
    rows, years = catch.shape
    r, k, p = growth.r, growth.k, growth.p
    opening = np.empty((rows, years + 1))
    taken = np.empty((rows, years))
    for row in range(rows):
        biomass = opening[row, 0] = start[row]
        for year in range(years):
            available = max(biomass + surplus(biomass, r[row], k[row], p[row]), _TINY * k[row])
            taken[row, year] = min(catch[row, year], MOST_TAKEN * available)
            biomass = opening[row, year + 1] = available - taken[row, year]
    return Years(opening=opening, taken=taken)


@kernel
def next_year(opening: np.ndarray, growth: Growth, f: np.ndarray) -> NextYear:
    """The catch at a fishing rate `f` per year, C = F (2B + g(B)) / (2 + F), and the surplus g(B).

    It solves C = F (B + B') / 2, with B' from eq. 6 of Punt et al. (1994) and B the `opening` biomass.
    """
    r, k, p = growth.r, growth.k, growth.p
    catch = np.empty(len(opening))
    produced = np.empty(len(opening))
    for row, biomass in enumerate(opening):
        produced[row] = max(surplus(biomass, r[row], k[row], p[row]), -biomass)
        wanted = f[row] * (2 * biomass + produced[row]) / (2 + f[row])
        catch[row] = min(wanted, MOST_TAKEN * (biomass + produced[row]))
    return NextYear(catch=catch, surplus=produced)
