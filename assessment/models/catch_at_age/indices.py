"""What each index sees of a history, in every year and not only those with a value."""

from typing import NamedTuple

import numpy as np

from assessment.models.catch_at_age.arrays import Design, Work


class Predictions(NamedTuple):
    values: np.ndarray
    """Shape (years, indices)."""
    q: np.ndarray


def _first_points(design: Design) -> np.ndarray:
    return np.unique(design.points.series, return_index=True)[1]


def age_weights(design: Design, work: Work) -> np.ndarray:
    """What a fish of each age counts for in each index, shape (years, indices, ages)."""
    gears = design.points.gear[_first_points(design)]
    return work.selectivity[design.curve_of[:, gears]] * design.by_index.weight


def seen(design: Design, work: Work) -> np.ndarray:
    """Each index over its q, shape (years, indices)."""
    left = 1 - work.by_age[:, None] * design.by_index.after_catch[:, None]
    return np.einsum("ya,yia->yi", work.numbers[:-1], age_weights(design, work) * left) + 1e-200


def predictions(design: Design, work: Work) -> Predictions:
    """Any point of an index gives its q, as the prediction over what it sees. This takes the first."""
    firsts = _first_points(design)
    q = np.exp((design.log_index - work.log_residuals)[firsts]) / work.seen[firsts]
    return Predictions(seen(design, work) * q, q)
