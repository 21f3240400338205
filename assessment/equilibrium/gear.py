"""Selectivity curves moved to another age, and derived from age compositions."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from assessment.errors import InputError, Problem
from assessment.stock.selectivity import logistic, normal


def _as_logistic(ages: np.ndarray, curve: np.ndarray) -> tuple[float, float] | None:
    """The age at 50% and the width, if the curve is a logistic."""
    if (inner := (curve > 1e-6) & (curve < 1 - 1e-6)).sum() < 2:
        return None
    slope, intercept = np.polyfit(ages[inner], np.log(curve[inner] / (1 - curve[inner])), 1)
    if slope < 1e-6 or not np.allclose(logistic(ages, -intercept / slope, 1 / slope), curve, atol=1e-7):
        return None
    return -intercept / slope, 1 / slope


def age_at_half(ages: np.ndarray, curve: np.ndarray) -> float:
    """The age at which the curve first reaches half of its height."""
    if exact := _as_logistic(ages, curve):
        return exact[0]
    above = int(np.argmax(curve >= curve.max() / 2))
    around = slice(max(above - 1, 0), above + 1)
    return float(np.interp(curve.max() / 2, curve[around], ages[around]))


def with_age_at_half(ages: np.ndarray, curve: np.ndarray, age: Any) -> np.ndarray:
    """The same shape, moved along the ages; a row for each in a column of ages."""
    if exact := _as_logistic(ages, curve):
        return logistic(ages, age, exact[1])
    return np.interp(ages - (age - age_at_half(ages, curve)), [ages[0] - 1, *ages], [0, *curve])


@dataclass(frozen=True)
class Derived:
    """A fleet's selectivity at each age, NaN where the first fleet caught none, and a curve through it."""

    points: np.ndarray
    parameters: dict[str, Any]
    """As the stock file gives a selectivity."""
    curve: np.ndarray

    @property
    def r_squared(self) -> float:
        return float(
            1
            - np.nansum((self.points - self.curve) ** 2)
            / max(np.nanvar(self.points), 1e-300)
            / np.isfinite(self.points).sum()
        )


def derive_selectivity(
    ages: np.ndarray, known: np.ndarray, first: np.ndarray, second: np.ndarray, form: str
) -> Derived:
    """The second fleet's curve from the first's and both age compositions (Sun et al. 2002, eqs. 6 to 11).

    A normal curve takes the points' mean and spread, and a logistic is fitted by least squares.
    """
    from scipy.optimize import least_squares

    if form not in ("normal", "logistic"):
        raise InputError(Problem("Curve", f"'{form}' is not allowed.", "Choose from: normal, logistic."))
    if (
        first.shape != ages.shape
        or second.shape != ages.shape
        or not (np.isfinite([first, second]).all() and min(*first, *second) >= 0)
    ):
        what = f"Each needs {len(ages)} numbers, zero or more, for ages {ages[0]} to {ages[-1]}."
        raise InputError(Problem("Age compositions", what, "Give counts or shares."))
    points = known * np.divide(second, first, out=np.full(len(ages), np.nan), where=first > 0)
    if np.count_nonzero(np.nan_to_num(points)) < 2:
        raise InputError(
            Problem("Age compositions", "The fleets share fewer than two ages.", "Give more ages.")
        )
    points /= np.nanmax(points)
    seen = np.isfinite(points)
    at, values = ages[seen], points[seen]
    if form == "normal":
        mean = np.average(at, weights=values)
        found = {"mean": mean, "sd": np.sqrt(np.average((at - mean) ** 2, weights=values))}
    else:
        start, bounds = [age_at_half(at, values), 1.0], ([-100, 0.01], [1000, 100])
        ends = least_squares(lambda p: logistic(at, p[0], p[1]) - values, start, bounds=bounds).x
        found = {"a50": ends[0], "width": ends[1]}
    found = {name: float(f"{value:.5g}") for name, value in found.items()}
    return Derived(
        points, {"form": form, **found}, (normal if form == "normal" else logistic)(ages, *found.values())
    )
