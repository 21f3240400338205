"""What the model predicts of the indices and the age samples, and how well. The symbols are those of `arrays`."""

import math

import numpy as np

from assessment.compiled import kernel
from assessment.models.catch_at_age.arrays import Design, Life, Work
from assessment.models.catch_at_age.curves import Curves
from assessment.models.catch_at_age.dynamics import run_history
from assessment.models.catch_at_age.samples import ADDED_SHARE
from assessment.models.likelihood import SHORTFALL_WEIGHT


@kernel
def predict(life: Life, design: Design, work: Work) -> None:
    """After `run_history`, fill `work` with the indices' log residuals and the samples' predicted shares.

        residual = ln I - ln q - ln EB, where EB = Σ over ages of N_a s_a × index weight
        ln q     = the mean of ln I - ln EB over the index's years, weighted by precision
        share_a  ∝ N_a s_a × survival until the sample, with ages past the sample's last pooled

    For an index of biomass at mid-year, EB is eq. 4 of Hillary & Mosqueira (2006). After mid-year, N_a is less the
    catch. The shares are padded with `ADDED_SHARE`, as the observed ones are. Residuals and shares have no unit.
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
            series = points.series[end]
            caught = 1.0 if design.by_index.after_catch[series] else 0.0
            exploitable = 1e-200
            for age in range(ages):
                alive = numbers[year, age] * (1.0 - caught * work.by_age[year, age])
                exploitable += alive * design.by_index.weight[series, age] * work.selectivity[curve, age]
            work.seen[end] = exploitable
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
        gear = samples.gear[sample]
        curve = design.curve_of[year, gear]
        caught = 1.0 if design.by_gear.after_catch[gear] else 0.0
        total = 1e-300
        work.shares[start + bins - 1] = 0.0
        for age in range(youngest, ages):
            alive = numbers[year, age] * (1.0 - caught * work.by_age[year, age])
            fish = alive * design.by_gear.weight[gear, age] * work.selectivity[curve, age]
            total += fish
            if age - youngest < bins - 1:
                work.shares[start + age - youngest] = fish
            else:
                work.shares[start + bins - 1] += fish
        work.sampled[sample] = total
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
