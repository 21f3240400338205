"""Selectivity curves moved to another age, and derived from age compositions."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from assessment.errors import InputError, Problem
from assessment.stock.selectivity import logistic, normal


class _Logistic(NamedTuple):
    a50: float
    width: float


def _as_logistic(ages: np.ndarray, curve: np.ndarray) -> _Logistic | None:
    """The curve's parameters, if it is a logistic."""
    if (inner := (curve > 1e-6) & (curve < 1 - 1e-6)).sum() < 2:
        return None
    slope, intercept = np.polyfit(ages[inner], np.log(curve[inner] / (1 - curve[inner])), 1)
    if slope < 1e-6 or not np.allclose(logistic(ages, -intercept / slope, 1 / slope), curve, atol=1e-7):
        return None
    return _Logistic(a50=-intercept / slope, width=1 / slope)


def age_at_half(ages: np.ndarray, curve: np.ndarray) -> float:
    """The age at which the curve first reaches half of its height."""
    if exact := _as_logistic(ages, curve):
        return exact.a50
    above = int(np.argmax(curve >= curve.max() / 2))
    around = slice(max(above - 1, 0), above + 1)
    return float(np.interp(curve.max() / 2, curve[around], ages[around]))


def with_age_at_half(ages: np.ndarray, curve: np.ndarray, age: Any) -> np.ndarray:
    """The curve moved along the ages to reach half its height at `age`. A column of ages gives a row for each."""
    if exact := _as_logistic(ages, curve):
        return logistic(ages, age, exact.width)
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
        """The share of the points' variance that the curve explains."""
        squares = np.nansum((self.points - self.curve) ** 2)
        variance = max(np.nanvar(self.points), 1e-300)
        return float(1 - squares / variance / np.isfinite(self.points).sum())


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
    sampled = np.isfinite(points)
    sampled_ages, values = ages[sampled], points[sampled]
    if form == "normal":
        mean = np.average(sampled_ages, weights=values)
        fitted = {"mean": mean, "sd": np.sqrt(np.average((sampled_ages - mean) ** 2, weights=values))}
    else:
        a50, width = least_squares(
            lambda trial: logistic(sampled_ages, *trial) - values,
            _Logistic(a50=age_at_half(sampled_ages, values), width=1.0),
            bounds=(_Logistic(a50=-100, width=0.01), _Logistic(a50=1000, width=100)),
        ).x
        fitted = {"a50": a50, "width": width}
    rounded = {name: float(f"{value:.5g}") for name, value in fitted.items()}
    curve = normal(ages, **rounded) if form == "normal" else logistic(ages, **rounded)
    return Derived(points=points, parameters={"form": form, **rounded}, curve=curve)
