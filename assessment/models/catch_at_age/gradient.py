"""The gradient of the misfit, by running the history backwards (reverse-mode differentiation).

It costs about two runs of the model, however many parameters there are. A name that ends in `_bar` is the slope of
the misfit in that quantity. Each kernel here reverses one of `dynamics` or `likelihood`, and needs its `Work`.
"""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel
from assessment.equilibrium.harvest import HIGHEST_HARVEST
from assessment.models.catch_at_age.arrays import ABSENT, LOG_B0, Design, Life, Work
from assessment.models.catch_at_age.curves import Curves, add_curve_slopes
from assessment.models.catch_at_age.dynamics import deviation_sd, first_depletion
from assessment.models.catch_at_age.likelihood import misfit
from assessment.models.catch_at_age.samples import ADDED_SHARE
from assessment.models.likelihood import SHORTFALL_WEIGHT


class Slopes(NamedTuple):
    """Of the misfit, in the arrays of `Work` that have these names."""

    selectivity: np.ndarray
    numbers: np.ndarray
    by_age: np.ndarray
    spawning: np.ndarray
    log_strength: np.ndarray
    steady: np.ndarray
    """Scratch, by age."""


def new_slopes(work: Work) -> Slopes:
    shaped_like = (work.selectivity, work.numbers, work.by_age, work.spawning, work.strength, work.first_gear)
    return Slopes(*map(np.zeros_like, shaped_like))


@kernel
def _observations_back(design: Design, work: Work, bar: Slopes) -> None:
    """Reverses `predict`. An index's q is at its best value, so that a change in it has no effect.

    d misfit / d EB  = -precision × residual / EB
    d misfit / d x_b = -(n / T) (u_b - Σ u_c x_c / T), for the fish x_b of a bin, their total T, and u the
                       observed over the padded predicted share, divided by the padding's total
    """
    numbers, points, samples = work.numbers, design.points, design.samples
    ages = numbers.shape[1]
    for point in range(len(work.seen)):
        year, series = points.year[point], points.series[point]
        curve = design.curve_of[year, points.gear[point]]
        caught = 1.0 if design.by_index.after_catch[series] else 0.0
        seen_bar = -design.precision[point] * work.log_residuals[point] / work.seen[point]
        for age in range(ages):
            weighted = seen_bar * design.by_index.weight[series, age]
            left = 1.0 - caught * work.by_age[year, age]
            bar.numbers[year, age] += weighted * left * work.selectivity[curve, age]
            bar.selectivity[curve, age] += weighted * left * numbers[year, age]
            bar.by_age[year, age] -= weighted * caught * numbers[year, age] * work.selectivity[curve, age]
    ratios = bar.steady
    for sample in range(len(design.sizes)):
        year, gear = samples.year[sample], samples.gear[sample]
        youngest, bins, start = samples.youngest[sample], samples.bins[sample], samples.start[sample]
        curve = design.curve_of[year, gear]
        caught = 1.0 if design.by_gear.after_catch[gear] else 0.0
        padding = 1.0 + ADDED_SHARE * bins
        mean_ratio = 0.0
        for place in range(bins):
            padded = work.shares[start + place] * padding
            ratios[place] = design.shares[start + place] / padded
            mean_ratio += ratios[place] * (padded - ADDED_SHARE)
        per_fish = design.sizes[sample] / work.sampled[sample]
        for age in range(youngest, ages):
            fish_bar = per_fish * (mean_ratio - ratios[min(age - youngest, bins - 1)])
            weighted = fish_bar * design.by_gear.weight[gear, age]
            left = 1.0 - caught * work.by_age[year, age]
            bar.numbers[year, age] += weighted * left * work.selectivity[curve, age]
            bar.selectivity[curve, age] += weighted * left * numbers[year, age]
            bar.by_age[year, age] -= weighted * caught * numbers[year, age] * work.selectivity[curve, age]


@kernel
def _years_back(life: Life, b0: float, design: Design, work: Work, bar: Slopes) -> tuple[float, float]:
    """Reverses `one_year`, from the last year to the first.

    Returns the slopes in ln B0 through the recruits' curve, and in the log of the spawning biomass of the years
    before the history. By Beverton-Holt, d ln R / d ln(parents) = (1 - h) / (1 - h + (5h - 1) parents / B0).
    In an anchored year the curve also moves the deviation, so the slopes include that part of its prior.
    """
    numbers, by_age, steepness = work.numbers, work.by_age, life.steepness
    last = numbers.shape[1] - 1
    shortfall = 0.0
    for supplied in work.supplied:
        if supplied < 1.0:
            shortfall -= math.log(max(supplied, 1e-100))
    log_b0_bar, log_earlier_bar = 0.0, 0.0
    for year in range(len(design.catch) - 1, -1, -1):
        log_recruits_bar = bar.numbers[year + 1, 0] * numbers[year + 1, 0]
        bar.log_strength[year + 1] = log_recruits_bar
        parents = work.parents[year] + 1e-200
        elasticity = (1.0 - steepness) / (1.0 - steepness + (5.0 * steepness - 1.0) * parents / b0)
        log_curve_bar = (1.0 - design.anchors.weight[year + 1]) * log_recruits_bar - work.pull[year + 1]
        log_b0_bar += log_recruits_bar - log_curve_bar * elasticity
        parents_bar = log_curve_bar * elasticity / parents
        next_spawning_bar = 0.0
        if not life.lag:
            next_spawning_bar = parents_bar
        elif year + 1 >= life.lag:
            bar.spawning[year + 1 - life.lag] += parents_bar
        else:
            log_earlier_bar += parents_bar * parents

        for age in range(last + 1):
            spawners = life.spawning_weight[age] * work.to_spawning[year, age]
            bar.numbers[year + 1, age] += next_spawning_bar * spawners
            bar.numbers[year, age] += bar.spawning[year] * spawners
            if life.spawning_time:
                both = next_spawning_bar * numbers[year + 1, age] + bar.spawning[year] * numbers[year, age]
                bar.by_age[year, age] -= both * spawners * life.spawning_time / (1.0 - by_age[year, age])
        for age in range(last + 1 if life.plus_group else last):
            survivor_bar = bar.numbers[year + 1, min(age + 1, last)] * life.survival[age]
            bar.numbers[year, age] += survivor_bar * (1.0 - by_age[year, age])
            bar.by_age[year, age] -= survivor_bar * numbers[year, age]

        if work.supplied[year] < 1.0:  # every h was cut by one factor, which put the highest at its cap
            log_cut_bar = -(SHORTFALL_WEIGHT**2) * shortfall
            top = 0
            for age in range(last + 1):
                log_cut_bar += bar.by_age[year, age] * by_age[year, age]
                if by_age[year, age] > by_age[year, top]:
                    top = age
            bar.by_age[year, top] -= log_cut_bar / HIGHEST_HARVEST

        for fleet in range(design.catch.shape[1]):
            rate, curve = work.rates[year, fleet], design.curve_of[year, fleet]
            if rate > 0.0:
                rate_bar = 0.0
                for age in range(last + 1):
                    rate_bar += bar.by_age[year, age] * work.selectivity[curve, age]
                exploitable_bar = -rate_bar * rate * rate / (work.supplied[year] * design.catch[year, fleet])
                for age in range(last + 1):
                    weighted = exploitable_bar * life.weight[age]
                    bar.numbers[year, age] += weighted * work.selectivity[curve, age]
                    bar.selectivity[curve, age] += (
                        weighted * numbers[year, age] + bar.by_age[year, age] * rate
                    )
    return log_b0_bar, log_earlier_bar


@kernel
def _depleted_start_back(
    life: Life, depletion: float, scale_bar: float, design: Design, work: Work, bar: Slopes
) -> float:
    """Reverses the fished equilibrium. Returns the slope in ln(depletion) through its harvest rate.

    The rate follows from ln(spawning per recruit) = ln SPR + a constant, by the implicit function theorem.
    `scale_bar` is the slope in a factor on all the first year's numbers.
    """
    numbers, gear, rate = work.numbers[0], work.first_gear, work.first_rate[0]
    last = len(numbers) - 1
    spawning_slope = bar.steady  # of the spawning biomass in each h_a, at the same recruits
    direct = bar.by_age[0]  # of the misfit; the history has done with this row
    older_bar, older_spawning = 0.0, 0.0
    for age in range(last, -1, -1):
        left = 1.0 - rate * gear[age]
        alive = numbers[age] / work.strength[0] if age == 0 else numbers[age]
        spawning = alive * life.spawning_weight[age] * left**life.spawning_time
        age_bar = bar.numbers[0, age] * numbers[age]
        own_loss = (
            life.survival[age] / (1.0 - life.survival[age] * left) if age == last and life.plus_group else 0.0
        )
        direct[age] = -older_bar / left - age_bar * own_loss
        spawning_slope[age] = -older_spawning / left - spawning * (own_loss + life.spawning_time / left)
        older_bar += age_bar
        older_spawning += spawning
    rate_bar, spawning_by_rate = 0.0, 0.0
    for age in range(last + 1):
        spawning_slope[age] /= older_spawning
        direct[age] -= scale_bar * spawning_slope[age]
        rate_bar += direct[age] * gear[age]
        spawning_by_rate += spawning_slope[age] * gear[age]
    log_spr_bar = rate_bar / spawning_by_rate if rate < HIGHEST_HARVEST else 0.0
    for age in range(last + 1):
        gear_bar = rate * (direct[age] - log_spr_bar * spawning_slope[age])
        for fleet, share in enumerate(design.first_shares):
            bar.selectivity[design.curve_of[0, fleet], age] += share * gear_bar
    rising = depletion * (5.0 * life.steepness - 1.0)
    return log_spr_bar * rising / (rising + 1.0 - life.steepness)


@kernel
def misfit_and_gradient(
    parameters: np.ndarray,
    life: Life,
    curves: Curves,
    design: Design,
    work: Work,
    bar: Slopes,
    gradient: np.ndarray,
) -> float:
    """Returns `misfit`, and fills `gradient` with its slope in each parameter."""
    value = misfit(parameters, life, curves, design, work)
    bar.selectivity.fill(0.0)
    bar.numbers.fill(0.0)
    bar.by_age.fill(0.0)
    bar.spawning.fill(0.0)
    gradient.fill(0.0)
    unknowns = design.unknowns
    _observations_back(design, work, bar)
    log_b0_bar, log_earlier_bar = _years_back(life, math.exp(parameters[LOG_B0]), design, work, bar)

    bar.log_strength[0] = bar.numbers[0, 0] * work.numbers[0, 0]
    scale_bar = 0.0
    for age in range(len(life.unfished)):
        scale_bar += bar.numbers[0, age] * work.numbers[0, age]
    gradient[LOG_B0] = log_b0_bar + scale_bar + log_earlier_bar
    log_depletion_bar = scale_bar + log_earlier_bar
    if work.first_rate[0] > 0.0:
        depletion = first_depletion(parameters, unknowns)
        log_depletion_bar += _depleted_start_back(life, depletion, scale_bar, design, work, bar)
    if unknowns.log_depletion != ABSENT:
        gradient[unknowns.log_depletion] = log_depletion_bar

    variance = deviation_sd(parameters, unknowns) ** 2
    for place in range(unknowns.years):
        slope = bar.log_strength[unknowns.first_year + place]
        gradient[unknowns.deviations + place] = slope
        if unknowns.log_sd != ABSENT:
            gradient[unknowns.log_sd] -= slope * variance
    add_curve_slopes(parameters, curves, work.selectivity, bar.selectivity, gradient)
    return value
