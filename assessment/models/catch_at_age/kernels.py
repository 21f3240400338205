"""The model's dynamics and its likelihood, one set of parameters at a time.

The symbols are those of Hillary & Mosqueira (2006): numbers N, selectivity s, weight w in kg, natural mortality M
per year, and the harvest rate h, the share of an age that is caught. Numbers are scaled so that numbers × kg, and
so every catch and biomass, is in the stock's unit.
"""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel
from assessment.equilibrium.harvest import HIGHEST_HARVEST, harvest_by_age
from assessment.equilibrium.recruitment import relative_recruits
from assessment.models.catch_at_age.curves import Curves, fill_curves
from assessment.models.catch_at_age.samples import ADDED_SHARE
from assessment.models.interface import Outcome
from assessment.models.likelihood import SHORTFALL_WEIGHT

LOG_B0 = 0
"""The position of ln B0 among the parameters. The rest belong to the selectivity curves."""


class Life(NamedTuple):
    """The life history. Its arrays are by age."""

    survival: np.ndarray
    half_survival: np.ndarray
    weight: np.ndarray
    """In the catch, times survival to mid-year."""
    spawning_weight: np.ndarray
    unfished: np.ndarray
    """Numbers for each unit of B0."""
    plus_group: bool
    steepness: float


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


class Design(NamedTuple):
    """The history and its data. Gears are the fleets, then the surveys."""

    catch: np.ndarray
    """Shape (years, fleets)."""
    curve_of: np.ndarray
    """The row of `Curves` in use, shape (years, gears)."""
    index_weight: np.ndarray
    """By age: the kg that a fish at the start of the year adds to the biomass of an index."""
    points: IndexPoints
    log_index: np.ndarray
    """By point."""
    precision: np.ndarray
    """By point: one over the variance of `log_index`."""
    samples: SampleLayout
    shares: np.ndarray
    """The observed shares at age, sample after sample."""
    sizes: np.ndarray
    """By sample: its effective number of fish."""


class Work(NamedTuple):
    """What one run fills."""

    selectivity: np.ndarray  # (curves, ages)
    gear: np.ndarray  # (fleets, ages): the selectivity in the year being run
    by_age: np.ndarray  # (ages,): the harvest rate in the year being run
    numbers: np.ndarray  # (years + 1, ages)
    rates: np.ndarray  # (years, fleets)
    harvest: np.ndarray  # (years,): of the most heavily fished age
    log_residuals: np.ndarray  # ln(observed / predicted) of each index point
    shares: np.ndarray  # predicted, in the cells of `Design.shares`


class FishedYear(NamedTuple):
    harvest: float
    """The harvest rate of the most heavily fished age."""
    supplied: float
    """The share of the catch that the stock could supply."""
    spawning_biomass: float
    """At the start of the next year."""


class Histories(NamedTuple):
    """The fitted years, for each row of parameters."""

    spawning_biomass: np.ndarray
    """At the start of each year, and of the year after the last. Shape (rows, years + 1)."""
    recruits: np.ndarray
    """Shape (rows, years)."""
    harvest: np.ndarray
    """Of the most heavily fished age, shape (rows, years)."""
    rates: np.ndarray
    """Each fleet's harvest rate, shape (rows, years, fleets)."""
    numbers: np.ndarray
    """After the last year, shape (rows, ages)."""
    gear: np.ndarray
    """The last year's selectivity, shape (rows, fleets, ages)."""
    shortfall: np.ndarray
    """The sum of ln(recorded catch / catch supplied)."""


def new_work(curves: Curves, design: Design) -> Work:
    years, fleets = design.catch.shape
    ages = len(curves.ages)
    return Work(
        selectivity=np.zeros(curves.given.shape),
        gear=np.zeros((fleets, ages)),
        by_age=np.zeros(ages),
        numbers=np.zeros((years + 1, ages)),
        rates=np.zeros((years, fleets)),
        harvest=np.zeros(years),
        log_residuals=np.zeros(len(design.log_index)),
        shares=np.zeros(len(design.shares)),
    )


@kernel
def one_year(
    life: Life,
    b0: float,
    numbers: np.ndarray,
    gear: np.ndarray,
    catches: np.ndarray,
    rates: np.ndarray,
    by_age: np.ndarray,
    after: np.ndarray,
) -> FishedYear:
    """Take a year's `catches`, and write the next year's numbers into `after`, which may be `numbers`.

        N'_a+1 = N_a exp(-M_a) (1 - h_a); a plus group also keeps its own survivors
        N'_0   = R0 × relative_recruits(SSB' / B0), by Beverton-Holt

    The first is eq. 7 of Hillary & Mosqueira (2006), with h from `harvest_by_age`. If any h would exceed
    `HIGHEST_HARVEST`, every fleet's catch is cut by the same factor. Fills `rates` with the fleets' harvest
    rates; `by_age` is scratch.
    """
    wanted = harvest_by_age(numbers, gear, life.weight, catches, rates, by_age)
    supplied = HIGHEST_HARVEST / wanted if wanted > HIGHEST_HARVEST else 1.0
    for fleet in range(len(rates)):
        rates[fleet] *= supplied
    last = len(numbers) - 1
    spawning = 0.0
    staying = (
        numbers[last] * life.survival[last] * (1.0 - supplied * by_age[last]) if life.plus_group else 0.0
    )
    for age in range(last, 0, -1):
        after[age] = numbers[age - 1] * life.survival[age - 1] * (1.0 - supplied * by_age[age - 1]) + staying
        spawning += after[age] * life.spawning_weight[age]
        staying = 0.0
    after[0] = b0 * life.unfished[0] * relative_recruits(spawning / b0, life.steepness, False)
    return FishedYear(harvest=wanted * supplied, supplied=supplied, spawning_biomass=spawning)


@kernel
def run_history(
    parameters: np.ndarray, life: Life, curves: Curves, design: Design, strengths: np.ndarray, work: Work
) -> float:
    """Fill `work` with the history: `one_year` for each recorded catch, from the unfished equilibrium at B0.

    Unless `strengths` is empty, it multiplies the recruits that follow each year (Hillary & Mosqueira 2006,
    section 2.2). Returns the shortfall, Σ ln(recorded catch / catch supplied).
    """
    b0 = math.exp(parameters[LOG_B0])
    numbers = work.numbers
    shortfall = 0.0
    fill_curves(parameters, curves, work.selectivity)
    for age in range(len(life.unfished)):
        numbers[0, age] = b0 * life.unfished[age]
    for year in range(len(design.catch)):
        for fleet in range(len(work.gear)):
            if year == 0 or design.curve_of[year, fleet] != design.curve_of[year - 1, fleet]:
                for age in range(len(life.unfished)):
                    work.gear[fleet, age] = work.selectivity[design.curve_of[year, fleet], age]
        fished = one_year(
            life,
            b0,
            numbers[year],
            work.gear,
            design.catch[year],
            work.rates[year],
            work.by_age,
            numbers[year + 1],
        )
        work.harvest[year] = fished.harvest
        if fished.supplied < 1.0:
            shortfall -= math.log(max(fished.supplied, 1e-100))
        if len(strengths):
            numbers[year + 1, 0] *= strengths[year]
    return shortfall


@kernel
def predict(life: Life, design: Design, work: Work) -> None:
    """After `run_history`, fill `work` with the indices' log residuals and the samples' predicted shares.

        residual = ln I - ln q - ln EB, where EB = Σ over ages of N_a s_a × index weight
        ln q     = the mean of ln I - ln EB over the index's years, weighted by precision
        share_a  ∝ N_a exp(-M_a / 2) s_a, with ages past the sample's last pooled

    For an index taken at mid-year, EB is eq. 4 of Hillary & Mosqueira (2006). The shares are padded with
    `ADDED_SHARE`, as the observed ones are. Residuals and shares have no unit.
    """
    numbers, log_residuals = work.numbers, work.log_residuals
    points, samples = design.points, design.samples
    ages = len(life.unfished)
    count = len(log_residuals)
    first = 0
    while first < count:
        end = first
        weighted_sum, total_precision = 0.0, 0.0
        while end < count and points.series[end] == points.series[first]:
            year = points.year[end]
            curve = design.curve_of[year, points.gear[end]]
            exploitable = 1e-200
            for age in range(ages):
                exploitable += numbers[year, age] * design.index_weight[age] * work.selectivity[curve, age]
            log_residuals[end] = design.log_index[end] - math.log(exploitable)
            weighted_sum += design.precision[end] * log_residuals[end]
            total_precision += design.precision[end]
            end += 1
        log_q = weighted_sum / total_precision
        for point in range(first, end):
            log_residuals[point] -= log_q
        first = end
    for sample in range(len(design.sizes)):
        year = samples.year[sample]
        youngest = samples.youngest[sample]
        bins = samples.bins[sample]
        start = samples.start[sample]
        curve = design.curve_of[year, samples.gear[sample]]
        total = 1e-300
        work.shares[start + bins - 1] = 0.0
        for age in range(youngest, ages):
            fish = numbers[year, age] * life.half_survival[age] * work.selectivity[curve, age]
            total += fish
            if age - youngest < bins - 1:
                work.shares[start + age - youngest] = fish
            else:
                work.shares[start + bins - 1] += fish
        for cell in range(start, start + bins):
            work.shares[cell] = (work.shares[cell] / total + ADDED_SHARE) / (1.0 + ADDED_SHARE * bins)


@kernel
def misfit(parameters: np.ndarray, life: Life, curves: Curves, design: Design, work: Work) -> float:
    """The negative log-likelihood, up to a constant, with the penalty for a catch that was not supplied.

        indices:  Σ over points of precision × residual² / 2
        ages:     -Σ over samples of n Σ over ages of observed share × ln(predicted share)
        penalty:  (SHORTFALL_WEIGHT × shortfall)² / 2

    The indices are log-normal. The ages are multinomial with sample size n (Hillary & Mosqueira 2006, eq. 1).
    The penalty is a numerical device. Leaves the run in `work`.
    """
    no_strengths = work.harvest[:0]  # empty, without allocating an array on every run
    shortfall = run_history(parameters, life, curves, design, no_strengths, work)
    value = 0.5 * (SHORTFALL_WEIGHT * shortfall) ** 2
    predict(life, design, work)
    for point in range(len(work.log_residuals)):
        value += 0.5 * design.precision[point] * work.log_residuals[point] ** 2
    for sample in range(len(design.sizes)):
        start = design.samples.start[sample]
        log_likelihood_per_fish = 0.0
        for cell in range(start, start + design.samples.bins[sample]):
            log_likelihood_per_fish += design.shares[cell] * math.log(work.shares[cell])
        value -= design.sizes[sample] * log_likelihood_per_fish
    return value


@kernel
def residuals(rows: np.ndarray, life: Life, curves: Curves, design: Design, work: Work) -> np.ndarray:
    """Deviance residuals for each row of parameters. The columns are index points, sample cells, then the penalty.

        index point:  residual × sqrt(precision)
        sample cell:  ± sqrt(2 n p (x - ln(1 + x))), for an observed share p and x = predicted / p - 1
        penalty:      SHORTFALL_WEIGHT × shortfall

    Half their sum of squares is `misfit` up to a constant, so a least-squares solver finds the mode.
    """
    points = len(work.log_residuals)
    no_strengths = work.harvest[:0]
    values = np.empty((len(rows), points + len(design.shares) + 1))
    for row in range(len(rows)):
        values[row, -1] = SHORTFALL_WEIGHT * run_history(rows[row], life, curves, design, no_strengths, work)
        predict(life, design, work)
        for point in range(points):
            values[row, point] = work.log_residuals[point] * math.sqrt(design.precision[point])
        for sample in range(len(design.sizes)):
            start = design.samples.start[sample]
            for cell in range(start, start + design.samples.bins[sample]):
                excess = work.shares[cell] / design.shares[cell] - 1.0
                deviance = (
                    2.0 * design.sizes[sample] * design.shares[cell] * max(excess - math.log1p(excess), 0.0)
                )
                values[row, points + cell] = math.copysign(math.sqrt(deviance), -excess)
    return values


@kernel
def histories(
    rows: np.ndarray, life: Life, curves: Curves, design: Design, strengths: np.ndarray, work: Work
) -> Histories:
    """`run_history` for each row of parameters and of `strengths`, with SSB = Σ N_a × spawning weight."""
    years, fleets = design.catch.shape
    ages = len(life.unfished)
    runs = Histories(
        spawning_biomass=np.zeros((len(rows), years + 1)),
        recruits=np.empty((len(rows), years)),
        harvest=np.empty((len(rows), years)),
        rates=np.empty((len(rows), years, fleets)),
        numbers=np.empty((len(rows), ages)),
        gear=np.empty((len(rows), fleets, ages)),
        shortfall=np.empty(len(rows)),
    )
    for row in range(len(rows)):
        runs.shortfall[row] = run_history(rows[row], life, curves, design, strengths[row], work)
        for year in range(years + 1):
            for age in range(ages):
                runs.spawning_biomass[row, year] += work.numbers[year, age] * life.spawning_weight[age]
        for year in range(years):
            runs.recruits[row, year] = work.numbers[year, 0]
            runs.harvest[row, year] = work.harvest[year]
            for fleet in range(fleets):
                runs.rates[row, year, fleet] = work.rates[year, fleet]
        for age in range(ages):
            runs.numbers[row, age] = work.numbers[years, age]
            for fleet in range(fleets):
                runs.gear[row, fleet, age] = work.gear[fleet, age]
    return runs


@kernel
def project_year(
    life: Life,
    b0: np.ndarray,
    numbers: np.ndarray,
    gear: np.ndarray,
    shares: np.ndarray,
    tac: np.ndarray,
    strength: np.ndarray,
) -> Outcome:
    """Move each row of `numbers` on by `one_year` (Hillary & Mosqueira 2006, eqs. 4 to 7).

    The fleets take their `shares` of the TAC, and `strength` multiplies the recruits. Returns the spawning biomass
    at the start of the next year, the harvest rate of the most heavily fished age, and the catch supplied.
    """
    outcome = Outcome(biomass=np.empty(len(tac)), f=np.empty(len(tac)), catch=np.empty(len(tac)))
    catches = np.empty(len(shares))
    rates = np.empty(len(shares))
    by_age = np.empty(numbers.shape[1])
    for row in range(len(tac)):
        for fleet in range(len(shares)):
            catches[fleet] = shares[fleet] * tac[row]
        fished = one_year(life, b0[row], numbers[row], gear[row], catches, rates, by_age, numbers[row])
        outcome.biomass[row] = fished.spawning_biomass
        outcome.f[row] = fished.harvest
        outcome.catch[row] = fished.supplied * tac[row]
        numbers[row, 0] *= strength[row]
    return outcome
