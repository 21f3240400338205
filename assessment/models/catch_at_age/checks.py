"""What the catch-at-age model adds to the checklist: the weight of the age samples, and their cohorts."""

from collections.abc import Sequence

import numpy as np

from assessment.models.age_samples import AgeFit
from assessment.models.catch_at_age.setup import deviation_years
from assessment.models.catch_at_age.year_classes import LEFT_OF_THE_PRIOR
from assessment.models.checks import Check, Grade, Remedy, named_values
from assessment.models.interface import Fit
from assessment.stock.settings import USUAL_DEVIATION_SD

ADD_DEVIATIONS = {"model.recruitment_deviations": {"sd": USUAL_DEVIATION_SD}}
SUGGESTIVE, CLEAR = 2.0, 3.0
"""Scores of `cohort_score`, which is standard normal with no cohorts."""

_TITLE = "Year classes"
_FEWEST_PAIRS = 20
_LEAST_EXPECTED_SHARE = 0.01
_INFORMED = 0.85
"""A deviation whose posterior is narrower than this share of its prior has been informed by the data."""


def age_weights(age_fits: Sequence[AgeFit]) -> Check:
    """Whether the age samples earn their weight, by method TA1.8 of Francis (2011)."""
    factors = {ages.samples.gear: ages.francis for ages in age_fits}
    outcome: Grade = "pass"
    reason = "By Francis's method, no fleet's samples have twice the weight that they earn."
    if heavy := {gear: factor for gear, factor in factors.items() if factor is not None and factor < 0.5}:
        outcome = "warn"
        gears = named_values(heavy, "factor {:.2f}")
        reason = f"By Francis's method, the samples of {gears} earn under half of their weight."
    return Check(
        "ages", "Age weights", outcome, reason, "the age samples are given more weight than they earn"
    )


def cohort_score(age_fits: Sequence[AgeFit]) -> float | None:
    """How far the age residuals follow cohorts, in standard errors. `None` if there are too few to tell.

        x = r[y, a] r[y + k, a + k] - r[y, a + k] r[y + k, a]

    r is a Pearson residual less its age's mean, over the gear's spread, and y + k is the next sampled year. The
    first product follows a cohort and the second crosses it. A wrong selectivity, a year effect or ageing error
    acts on both alike, so that only cohorts give x a mean. The score is that mean over its standard error.
    The plus group and rare ages are left out. The test is Germon's own.
    """
    contrasts = []
    for ages in age_fits:
        residuals = np.where(ages.predicted > _LEAST_EXPECTED_SHARE, ages.pearson, np.nan)[:, :-1]
        known = np.isfinite(residuals)
        if not known.any():
            continue
        residuals -= np.nansum(residuals, axis=0) / np.maximum(known.sum(axis=0), 1)
        residuals /= np.nanstd(residuals) + 1e-9
        for earlier, later, gap in zip(residuals, residuals[1:], np.diff(ages.samples.years), strict=False):
            contrasts += (earlier[:-gap] * later[gap:] - earlier[gap:] * later[:-gap]).tolist()
    usable = np.array(contrasts)[np.isfinite(contrasts)]
    if len(usable) < _FEWEST_PAIRS:
        return None
    return float(usable.mean() / (usable.std(ddof=1) + 1e-12) * np.sqrt(len(usable)))


def missed_cohorts(age_fits: Sequence[AgeFit]) -> Check:
    """For a fit with no deviations."""
    consequence = (
        "the ages show strong and weak year classes that the model lacks, so its intervals are too narrow"
    )
    remedy = Remedy("Add recruitment deviations", ADD_DEVIATIONS)
    if (score := cohort_score(age_fits)) is None:
        reason = "There are too few age samples in a row to show whether year classes vary."
        return Check("cohorts", _TITLE, "pass", reason)
    if score < SUGGESTIVE:
        reason = f"The age residuals do not follow cohorts (score {score:.1f}; under {SUGGESTIVE:g} passes)."
        return Check("cohorts", _TITLE, "pass", reason)
    reason = (
        f"The age residuals follow cohorts (score {score:.1f}; under {SUGGESTIVE:g} passes), but the model takes "
        "every year class as average. Recruitment deviations would let it follow them."
    )
    return Check("cohorts", _TITLE, "fail" if score >= CLEAR else "warn", reason, consequence, remedy)


def fitted_cohorts(fit: Fit, age_fits: Sequence[AgeFit]) -> Check:
    """For a fit with deviations: whether the data inform them, and whether cohorts are still left over."""
    years = deviation_years(fit.stock, fit.model.observations)
    informed = years[fit.solution.summary[LEFT_OF_THE_PRIOR] < _INFORMED]
    if not len(informed):
        reason = "The recruitment deviations are all prior: the data narrow none, so they only widen the intervals."
        return Check("cohorts", _TITLE, "warn", reason, "the data say nothing of the year classes")
    reason = (
        f"The data inform {len(informed)} of the {len(years)} recruitment deviations, "
        f"between {informed[0]} and {informed[-1]}."
    )
    if (score := cohort_score(age_fits)) is None or score < CLEAR:
        return Check("cohorts", _TITLE, "pass", reason)
    reason += (
        f" The age residuals still follow cohorts (score {score:.1f}): "
        "give more years a deviation, or a larger SD."
    )
    return Check(
        "cohorts", _TITLE, "warn", reason, "the ages show year classes that the deviations do not follow"
    )
