"""What the numbers of a column show, alone or beside others. Each is an array by year, with NaN for a blank."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from assessment.compiled import checkpoint

FEWEST_YEARS = 5
"""With fewer, a pattern is as likely to be chance."""
_MOST_TO_COMBINE = 11


class Sum(NamedTuple):
    """The columns that add up to another, and the share of their common years in which they do."""

    parts: list[int]
    agreement: float


def given(values: np.ndarray) -> np.ndarray:
    checkpoint()  # every pair of columns comes through here
    return values[np.isfinite(values)]


def total(columns: Sequence[np.ndarray]) -> np.ndarray:
    """Blank where all are."""
    stacked = np.array(columns)
    return np.where(np.isfinite(stacked).any(axis=0), np.nansum(stacked, axis=0), np.nan)


def last_digit(values: np.ndarray) -> float:
    """The largest power of ten of which every value is a multiple."""
    numbers = given(values)
    for power in range(4, -7, -1):
        scaled = numbers / 10.0**power
        if np.all(np.abs(scaled - np.round(scaled)) < 1e-7):
            return 10.0**power
    return 0.0


def _rounding(values: np.ndarray) -> float:
    return min(last_digit(values), 1.0) / 2


def runs_like_years(values: np.ndarray, years: np.ndarray) -> bool:
    """A row number, another year, or the decade."""
    numbers, when = given(values), years[np.isfinite(values)]
    if len(numbers) < FEWEST_YEARS:
        return False
    near = (np.abs(numbers - when) <= 10).all() and when.min() > 1000
    return bool(np.ptp(numbers - when) < 1e-9 or (near and (np.diff(numbers) >= 0).all()))


def looks_like_a_code(values: np.ndarray, years: np.ndarray) -> bool:
    """The same few values over and over, or a straight line through the years."""
    numbers, when = given(values), years[np.isfinite(values)]
    distinct = set(numbers)
    if len(numbers) < FEWEST_YEARS or distinct == {0} or (0 in distinct and distinct != {0, 1}):
        return False
    return bool(len(distinct) <= max(len(numbers) / 4, 1) or np.ptp(np.diff(numbers) / np.diff(when)) < 1e-9)


def repeats(values: np.ndarray) -> float:
    """The share of the values above zero that are the same as the one before."""
    numbers = values[values > 0]
    return float(np.mean(np.diff(numbers) == 0)) if len(numbers) >= FEWEST_YEARS else 0.0


def only_rises(values: np.ndarray) -> bool:
    numbers = given(values)
    return len(numbers) >= 3 * FEWEST_YEARS and bool((np.diff(numbers) > 0).all())


def agreement(values: np.ndarray, expected: np.ndarray, rounding: float = 0.0) -> float:
    """The share of their common years in which the two are the same, to rounding."""
    both = np.isfinite(values) & np.isfinite(expected) & ((values > 0) | (expected > 0))
    slack = np.minimum(_rounding(values) + rounding, 0.05 * values[both]) + 0.001 * values[both]
    return float(np.mean(np.abs(values[both] - expected[both]) <= slack)) if both.sum() >= 3 else 0.0


def is_multiple(values: np.ndarray, other: np.ndarray, factor: float) -> bool:
    return agreement(values, factor * other, factor * _rounding(other)) == 1


def find_sum(values: np.ndarray, others: Sequence[np.ndarray]) -> Sum | None:
    """The two or more of `others` whose sum comes nearest to `values`."""
    with np.errstate(invalid="ignore"):
        small = [
            at
            for at, other in enumerate(others)
            if (other[np.isfinite(values)] > 0).any()
            and np.sum(other > 1.05 * values + 1) <= len(given(values)) / 5
        ]
    if len(small) < 2:
        return None
    columns = np.nan_to_num(np.array([others[at] for at in small]))
    used = np.isfinite(values) & columns.any(axis=0)
    sets = _sets_to_try(columns[:, used], values[used])
    errors = np.abs(sets @ columns[:, used] - values[used]) / np.maximum(values[used], 1e-9)
    best = sets[np.argmin(np.minimum(errors, 0.05).sum(axis=1))]
    parts = [at for at, taken in zip(small, best, strict=True) if taken]
    added = total([others[at] for at in parts])
    rounding = sum(_rounding(others[at]) for at in parts)
    return Sum(parts, agreement(values, np.where(added > 0, added, np.nan), rounding))


def _sets_to_try(columns: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Every set of a few columns. Of many: all of them, neighbours, and what least squares suggests."""
    count = len(columns)
    if count <= _MOST_TO_COMBINE:
        sets = np.array(list(product((0.0, 1.0), repeat=count)))
    else:
        places = np.arange(count)
        runs = [(places >= start) & (places < start + size) for start in places for size in range(2, 13)]
        fitted = np.linalg.lstsq(columns.T, values, rcond=None)[0] > 0.5
        sets = np.array([places >= 0, fitted, *runs], dtype=float)
    return sets[sets.sum(axis=1) >= 2]


def ratios(values: np.ndarray, other: np.ndarray) -> np.ndarray:
    """In the years in which both are above zero; none if those are few."""
    both = (values > 0) & (other > 0)
    return values[both] / other[both] if both.sum() >= FEWEST_YEARS else np.empty(0)


def scatter(values: np.ndarray, other: np.ndarray) -> float:
    """The SD of their log ratio: zero if one is a multiple of the other."""
    quotients = ratios(values, other)
    return float(np.log(quotients).std()) if len(quotients) else np.inf


def correlation(values: np.ndarray, other: np.ndarray, of_changes: bool = False) -> float:
    """Of their logs, or of the changes in those from each value to the next."""
    both = (values > 0) & (other > 0)
    logs = np.log([values[both], other[both]])
    logs = np.diff(logs) if of_changes else logs
    if logs.shape[1] < FEWEST_YEARS or logs.std(axis=1).min() < 1e-12:
        return 0.0
    return float(np.corrcoef(logs)[0, 1])


def persistence(values: np.ndarray) -> float:
    """The correlation of each value with the next."""
    numbers = given(values)
    return correlation(numbers[1:], numbers[:-1])


def lies_beside(values: np.ndarray, other: np.ndarray, side: int) -> bool:
    """Whether the values keep below (-1) or above (1) the other's, and near enough to be their limit."""
    both = np.isfinite(values) & np.isfinite(other)
    if not both.any() or both.sum() < 0.9 * len(given(values)):
        return False
    gaps = side * (values[both] - other[both])
    return bool(np.mean(gaps >= 0) >= 0.9 and 0 < np.median(gaps) < 4 * np.median(other[both]))


def is_centred(lower: np.ndarray, middle: np.ndarray, upper: np.ndarray) -> bool:
    """Whether the middle one is the mean of the others, plain or geometric, as between confidence limits."""
    full = np.isfinite(lower) & (middle > 0) & (upper > 0)
    low, mid, high = lower[full], middle[full], upper[full]
    slack = 0.02 * (high - low) + 2 * _rounding(middle)
    centres = ((low + high) / 2, np.sqrt(np.maximum(low, 0) * high))
    return full.sum() >= FEWEST_YEARS and any((np.abs(mid - centre) <= slack).all() for centre in centres)
