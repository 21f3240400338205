"""The arrays that the kernels read and fill.

The symbols are those of Hillary & Mosqueira (2006): numbers N, selectivity s, weight w in kg, natural mortality M
per year, and the harvest rate h, the share of an age that is caught. Numbers are scaled so that numbers × kg, and
so every catch and biomass, is in the stock's unit.
"""

from typing import NamedTuple

import numpy as np

from assessment.models.catch_at_age.curves import Curves

LOG_B0 = 0
"""The position of ln B0 among the parameters. Those of the selectivity curves follow, and then `Unknowns`."""
ABSENT = -1


class Life(NamedTuple):
    """The life history. Its arrays are by age."""

    survival: np.ndarray
    weight: np.ndarray
    """In the catch, times survival to mid-year."""
    spawning_weight: np.ndarray
    """Times the survival of natural mortality to spawning."""
    unfished: np.ndarray
    """Numbers for each unit of B0."""
    plus_group: bool
    steepness: float
    spawning_time: float
    lag: int
    """The years from spawning to recruitment."""


class Unknowns(NamedTuple):
    """Where the other parameters are. One that is `ABSENT` has the fixed value beside it."""

    log_depletion: int
    depletion: float
    """The first year's spawning biomass over B0."""
    log_sd: int
    sd: float
    """Of the recruitment deviations."""
    deviations: int
    """The position of the first. They are the last parameters, one for each year from `first_year` on."""
    first_year: int
    years: int


class IndexPoints(NamedTuple):
    """Where each observed index value belongs, index after index. All are positions, counted from zero."""

    year: np.ndarray
    gear: np.ndarray
    series: np.ndarray
    """Among the model's indices."""


class SampleLayout(NamedTuple):
    """Where each year's age sample belongs, gear after gear. Years, gears and ages are counted from zero."""

    year: np.ndarray
    gear: np.ndarray
    youngest: np.ndarray
    bins: np.ndarray
    """The number of its ages. The last is a plus group."""
    start: np.ndarray
    """Its first cell in `Design.shares`."""


class Sighting(NamedTuple):
    """How an index or a gear's samples see the stock, a row for each."""

    weight: np.ndarray
    """By age: what a fish at the start of the year counts for, allowing for its natural mortality until then."""
    after_catch: np.ndarray
    """Whether it comes later than mid-year, when the catch is taken."""


class Anchors(NamedTuple):
    """By year: how far the sampler looses the recruits from their parents. See `posterior.with_anchors`."""

    weight: np.ndarray
    """From 0, where they follow the stock-recruit curve, to 1."""
    log_curve: np.ndarray
    """The ln R/R0 that takes the curve's place."""


class Design(NamedTuple):
    """The history and its data. Gears are the fleets, then the surveys."""

    catch: np.ndarray
    """Shape (years, fleets)."""
    first_shares: np.ndarray
    """Of the first catch, by fleet: the mix that has fished a stock which starts depleted."""
    curve_of: np.ndarray
    """The row of `Curves` in use, shape (years, gears)."""
    unknowns: Unknowns
    by_index: Sighting
    points: IndexPoints
    log_index: np.ndarray
    """By point."""
    precision: np.ndarray
    """By point: one over the variance of `log_index`."""
    by_gear: Sighting
    samples: SampleLayout
    shares: np.ndarray
    """The observed shares at age, sample after sample."""
    sizes: np.ndarray
    """By sample: its effective number of fish."""
    anchors: Anchors


class Work(NamedTuple):
    """What one run fills."""

    selectivity: np.ndarray  # (curves, ages)
    gear: np.ndarray  # (fleets, ages): the selectivity in the year being run
    first_gear: np.ndarray  # (ages,): that of the mix which has fished the first year's stock
    first_rate: np.ndarray  # (1,): that mix's harvest rate
    waiting: np.ndarray  # (lag,): the spawning biomass of the latest years, oldest first
    strength: np.ndarray  # (years + 1,): the factor on each year's recruits
    shift: np.ndarray  # (years + 1,): what the anchors add to each year's deviation
    pull: np.ndarray  # (years + 1,): the anchor's weight × the deviation / sd²
    numbers: np.ndarray  # (years + 1, ages)
    rates: np.ndarray  # (years, fleets)
    by_age: np.ndarray  # (years, ages): h
    to_spawning: np.ndarray  # (years, ages): the share that fishing leaves until spawning
    harvest: np.ndarray  # (years,): of the most heavily fished age
    supplied: np.ndarray  # (years,): the share of the catch
    spawning: np.ndarray  # (years,)
    next_spawning: np.ndarray  # (years,)
    parents: np.ndarray  # (years,): the spawning biomass behind the next year's recruits
    seen: np.ndarray  # by index point: what the index is in proportion to
    log_residuals: np.ndarray  # ln(observed / predicted) of each index point
    sampled: np.ndarray  # by sample: the fish that it is drawn from
    shares: np.ndarray  # predicted, in the cells of `Design.shares`


def new_work(life: Life, curves: Curves, design: Design) -> Work:
    years, fleets = design.catch.shape
    ages = len(curves.ages)
    return Work(
        selectivity=np.zeros(curves.given.shape),
        gear=np.zeros((fleets, ages)),
        first_gear=np.zeros(ages),
        first_rate=np.zeros(1),
        waiting=np.zeros(life.lag),
        strength=np.ones(years + 1),
        shift=np.zeros(years + 1),
        pull=np.zeros(years + 1),
        numbers=np.zeros((years + 1, ages)),
        rates=np.zeros((years, fleets)),
        by_age=np.zeros((years, ages)),
        to_spawning=np.ones((years, ages)),
        harvest=np.zeros(years),
        supplied=np.zeros(years),
        spawning=np.zeros(years),
        next_spawning=np.zeros(years),
        parents=np.zeros(years),
        seen=np.zeros(len(design.log_index)),
        log_residuals=np.zeros(len(design.log_index)),
        sampled=np.zeros(len(design.sizes)),
        shares=np.zeros(len(design.shares)),
    )
