"""The age samples and index points that the model is fitted to, and their starting weights."""

from collections.abc import Sequence

import numpy as np

from assessment.errors import MissingDataError, Problem
from assessment.models.age_samples import AgeSamples
from assessment.models.observations import Observations
from assessment.stock import Stock, dotted
from assessment.stock.ages import age_counts
from assessment.stock.biology import by_age

ADDED_SHARE = 1e-4
"""Added to every observed and predicted share, so that no logarithm is of zero."""

ASSUMED_SAMPLE_SIZE = 20.0
_LOESS_SPAN = 0.75
_LEAST_CV = 0.05


def padded(shares: np.ndarray) -> np.ndarray:
    """The shares with `ADDED_SHARE` added to each, scaled to add up to one again."""
    return (shares + ADDED_SHARE) / (1 + ADDED_SHARE * shares.shape[-1])


def age_samples(stock: Stock, observations: Observations) -> list[AgeSamples]:
    """The samples of the fleets in use and of surveys. Ages below the model's are left out, and older ones pooled."""
    assert stock.biology is not None and stock.data.catch is not None
    youngest, oldest = stock.biology.ages
    samples = []
    for gear, table in stock.data.ages.items():
        if gear in stock.data.catch.columns and gear not in observations.fleets:
            continue
        ages, counts = age_counts(table, gear)
        kept = np.arange(max(ages[0], youngest), min(ages[-1], oldest) + 1)
        if len(kept) < 2:
            what = f"It has fewer than two of the stock's ages, {youngest} to {oldest}."
            raise MissingDataError(
                Problem(
                    dotted("data", "ages", gear),
                    what,
                    "Check its headings, and the stock's first and last age.",
                )
            )
        counts = np.add.reduceat(counts, kept - ages[0], axis=1)
        by_year = sizes_by_year(stock, gear, table.rows)
        used = np.isin(table.rows, observations.years) & (counts.sum(axis=1) > 0) & (by_year != 0)
        if used.any():
            shares = counts[used] / counts[used].sum(axis=1, keepdims=True)
            otherwise = _starting_sizes(stock, gear, shares, kept[0] - ages[0])
            sizes = np.where(np.isnan(by_year[used]), otherwise, by_year[used])
            samples.append(
                AgeSamples(
                    gear, kept, np.array(table.rows)[used] - observations.years[0], padded(shares), sizes
                )
            )
    return samples


def sizes_by_year(stock: Stock, gear: str, years: Sequence[int]) -> np.ndarray:
    """What the table of sample sizes gives; NaN where it is silent. A size of zero leaves the sample out."""
    table = stock.data.sample_size
    return table.values([gear], years)[:, 0] if table else np.full(len(years), np.nan)


def _starting_sizes(stock: Stock, gear: str, shares: np.ndarray, skipped: int) -> np.ndarray:
    fleet = stock.fleets.get(gear)
    if fleet and fleet.age_cv and not fleet.sample_size:
        return sizes_from_cvs(shares, by_age(fleet.age_cv, skipped + shares.shape[1])[skipped:])
    if fleet and fleet.sample_size:
        return np.full(len(shares), fleet.sample_size)
    return np.full(len(shares), ASSUMED_SAMPLE_SIZE)


def sizes_from_cvs(shares: np.ndarray, cvs: np.ndarray) -> np.ndarray:
    """Each year's sample size, from the CV of the share p at each age.

    Eq. 2 of Hillary & Mosqueira (2006) gives N = (1 - p) / (p cv²) at each age that has fish. The geometric mean
    of those fits the log CVs best.
    """
    usable = (shares > 0) & (shares < 1)
    inner = np.where(usable, shares, 0.5)
    logs = np.log((1 - inner) / (inner * cvs**2))
    return np.minimum(np.exp((logs * usable).sum(axis=1) / np.maximum(usable.sum(axis=1), 1)), 1e6)


def loess(x: np.ndarray) -> np.ndarray:
    """The hat matrix of a local quadratic fit with tricube weights and a span of 0.75, as R's defaults."""
    rows = []
    for centre in x:
        distance = np.abs(x - centre)
        reach = np.sort(distance)[min(max(int(_LOESS_SPAN * len(x)), 4), len(x)) - 1]
        root = np.sqrt(np.maximum(1 - (distance / reach) ** 3, 0) ** 3)
        rows.append(np.linalg.pinv(root[:, None] * np.vander((x - centre) / reach, 3))[-1] * root)
    return np.array(rows)


def detrended_cv(by_year: np.ndarray) -> float:
    """The CV of an index about its loess trend, allowing for the degrees of freedom that the trend takes."""
    years = np.flatnonzero(np.isfinite(by_year))
    logs = np.log(by_year[years])
    to_residuals = np.eye(len(years)) - loess(years.astype(float))
    if (freedom := float(np.sum(to_residuals**2))) < 1:  # too short to detrend
        to_residuals = np.eye(len(years)) - 1 / len(years)
        freedom = len(years) - 1
    return max(float(np.sqrt(np.expm1(np.sum((to_residuals @ logs) ** 2) / freedom))), _LEAST_CV)


def index_cvs(observations: Observations) -> np.ndarray:
    """CVs by year and index. A blank takes the mean of its index's other CVs, or else the CV about the trend."""
    cvs = observations.cv.copy()
    for by_year, values in zip(cvs.T, observations.index.T, strict=True):
        if (blank := np.isnan(by_year) & np.isfinite(values)).any():
            by_year[blank] = (
                np.sqrt(np.nanmean(by_year**2)) if np.isfinite(by_year).any() else detrended_cv(values)
            )
    return cvs
