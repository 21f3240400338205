"""The selectivity curves of every gear and period, and the parameters of those that are estimated."""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel
from assessment.errors import MissingDataError, Problem
from assessment.models.interface import Parameter
from assessment.stock import dotted
from assessment.stock.selectivity import PARAMETERS, Selectivity

_FORMS = tuple(PARAMETERS)
_LOGISTIC, _NORMAL, _DOUBLE_NORMAL, AT_AGE = range(4)
FIXED = -1

_BOUNDS = {"right": (0.05, 500.0)}
_USUAL_BOUNDS = (0.05, 50.0)
_RATIOS = (1e-6, 1e4)
"""Of a value by age to the pinned one."""


class Curves(NamedTuple):
    """A row for each curve."""

    given: np.ndarray
    """The selectivity at each age, if the curve is fixed."""
    form: np.ndarray
    first: np.ndarray
    """Where its parameters start in the whole vector."""
    size: np.ndarray
    """For an at-age curve: the number of values, of which the last holds for older ages."""
    pinned: np.ndarray
    """For an at-age curve: which value is held at one, since such a curve has no scale of its own."""
    ages: np.ndarray


class _Curve(NamedTuple):
    """One row of `Curves`."""

    given: np.ndarray
    form: int = FIXED
    first: int = 0
    size: int = 0
    pinned: int = 0


@kernel
def fill_curves(parameters: np.ndarray, curves: Curves, out: np.ndarray) -> None:
    """Fill `out`, (curves, ages), with each curve's selectivity, from 0 to 1.

        logistic:       1 / (1 + exp(-(a - a50) / width))
        normal:         exp(-(a - mean)² / (2 sd²))
        double-normal:  2^-((a - peak) / s)², where s is `left` below the peak and `right` above it
        at-age:         a value for each age, scaled to a peak of one

    `parameters` holds logarithms, of years for the first three forms. The forms are those of `stock.selectivity`.
    The logistic is eq. 4 of Punt et al. (1994). Hillary & Mosqueira (2006) estimate the last two (section 2.3).
    """
    ages = curves.ages
    for row in range(len(curves.form)):
        form = curves.form[row]
        first = curves.first[row]
        if form == FIXED:
            for age in range(len(ages)):
                out[row, age] = curves.given[row, age]
        elif form == AT_AGE:
            pinned = curves.pinned[row]
            peak = 0.0
            for age in range(len(ages)):
                if age >= curves.size[row]:
                    out[row, age] = out[row, age - 1]
                elif age == pinned:
                    out[row, age] = 1.0
                else:
                    position = age if age < pinned else age - 1  # the pinned age has no parameter
                    out[row, age] = math.exp(parameters[first + position])
                peak = max(peak, out[row, age])
            for age in range(len(ages)):
                out[row, age] /= peak
        else:
            middle = math.exp(parameters[first])
            width_below = math.exp(parameters[first + 1])
            width_above = math.exp(parameters[first + 2]) if form == _DOUBLE_NORMAL else width_below
            for age in range(len(ages)):
                distance = (ages[age] - middle) / (width_below if ages[age] < middle else width_above)
                if form == _LOGISTIC:
                    out[row, age] = 1.0 / (1.0 + math.exp(min(-distance, 400.0)))
                else:
                    exponent = distance * distance * (0.5 if form == _NORMAL else math.log(2.0))
                    out[row, age] = math.exp(-min(exponent, 400.0))


@kernel
def add_curve_slopes(
    parameters: np.ndarray, curves: Curves, values: np.ndarray, slopes: np.ndarray, gradient: np.ndarray
) -> None:
    """Reverses `fill_curves`: from a function's `slopes` in the curves' `values`, add its slope in each parameter.

    With z the distance in widths, ds/dz is s (1 - s) for the logistic, and -2 k z s where s = exp(-k z²).
    A value by age moves its own ages, and all the others the opposite way if it is the peak.
    """
    ages = curves.ages
    for row in range(len(curves.form)):
        form = curves.form[row]
        first = curves.first[row]
        if form == AT_AGE:
            pinned = curves.pinned[row]
            top, total = 0, 0.0
            for age in range(len(ages)):
                given = min(age, curves.size[row] - 1)
                log_slope = slopes[row, age] * values[row, age]
                total += log_slope
                if given != pinned:
                    gradient[first + (given if given < pinned else given - 1)] += log_slope
                if values[row, age] > values[row, top]:
                    top = age
            if top != pinned:
                gradient[first + (top if top < pinned else top - 1)] -= total
        elif form != FIXED:
            middle = math.exp(parameters[first])
            width_below = math.exp(parameters[first + 1])
            width_above = math.exp(parameters[first + 2]) if form == _DOUBLE_NORMAL else width_below
            for age in range(len(ages)):
                is_below = ages[age] < middle
                width = width_below if is_below else width_above
                distance = (ages[age] - middle) / width
                if form == _LOGISTIC:
                    rise = 1.0 - values[row, age]
                else:
                    rise = -2.0 * distance * (0.5 if form == _NORMAL else math.log(2.0))
                by_distance = slopes[row, age] * values[row, age] * rise
                gradient[first] -= by_distance * middle / width
                gradient[first + (2 if form == _DOUBLE_NORMAL and not is_below else 1)] -= (
                    by_distance * distance
                )


class CurveBuilder:
    """Gathers the curves gear by gear. The first parameter of the model is B0, so these start at the second."""

    def __init__(self, ages: np.ndarray, years: np.ndarray) -> None:
        self._ages = ages
        self._years = years
        self._rows: list[_Curve] = []
        self.parameters: list[Parameter] = []
        self.labels: list[tuple[str, int]] = []
        """Each curve's gear and first year."""

    def fixed(self, name: str, by_year: np.ndarray) -> np.ndarray:
        """Add a gear's known curves. Returns the curve of each year."""
        changes = np.r_[True, (np.diff(by_year, axis=0) != 0).any(axis=1)]
        for first_year in np.flatnonzero(changes).tolist():
            self._add(name, first_year, _Curve(given=by_year[first_year]))
        return len(self._rows) - changes.sum() + np.cumsum(changes) - 1

    def estimated(
        self, name: str, spec: Selectivity, by_year: np.ndarray, hints: dict[int, np.ndarray]
    ) -> np.ndarray:
        """Add a gear's curves to be estimated, one for each period. Returns the curve of each year.

        `hints` has a rough curve from each year's age sample. A period with no sample stays fixed.
        """
        if spec.drift:
            what = "A curve that drifts cannot be estimated."
            raise MissingDataError(
                Problem(
                    dotted("fleets", name, "selectivity"), what, "Start new curves in given years, or fix it."
                )
            )
        period_of = np.searchsorted(spec.breaks, self._years, side="right")
        rows = np.zeros(len(self._years), dtype=int)
        for period in np.unique(period_of):
            first_year = int(np.argmax(period_of == period))
            period_hints = [hint for year, hint in hints.items() if period_of[year] == period]
            rows[period_of == period] = len(self._rows)
            prefix = f"{name} from {self._years[first_year]}" if spec.breaks else name
            if not period_hints:
                curve = _Curve(given=by_year[first_year])
            elif spec.form == "at-age":
                curve = self._by_age(prefix, spec, period, np.mean(period_hints, axis=0))
            else:
                curve = self._parametric(prefix, spec, period)
            self._add(name, first_year, curve)
        return rows

    def _add(self, name: str, first_year: int, curve: _Curve) -> None:
        """`first_year` is a position in the model's years."""
        self._rows.append(curve)
        self.labels.append((name, int(self._years[first_year])))

    def _parametric(self, prefix: str, spec: Selectivity, period: int) -> _Curve:
        first = len(self.parameters) + 1
        for key in PARAMETERS[spec.form]:
            lower, upper = spec.bounds.get(key) or _BOUNDS.get(key, _USUAL_BOUNDS)
            upper = upper if key in spec.bounds else max(upper, float(self._ages[-1]))
            values = getattr(spec, key)
            start = float(np.clip(values[min(period, len(values) - 1)], lower, upper))
            self.parameters.append(
                Parameter(f"{prefix}: {key}", lower, upper, (start,), logarithmic=True, reach=0.4)
            )
        return _Curve(given=np.zeros(len(self._ages)), form=_FORMS.index(spec.form), first=first)

    def _by_age(self, prefix: str, spec: Selectivity, period: int, hint: np.ndarray) -> _Curve:
        assert spec.values is not None
        given = np.array(spec.values[min(period, len(spec.values) - 1)][: len(self._ages)])
        first = len(self.parameters) + 1
        pinned = int(hint[: len(given)].argmax())
        for position, age in enumerate(self._ages[: len(given)]):
            if position == pinned:
                continue
            starts = tuple(
                float(np.clip((curve[position] + 1e-4) / (curve[pinned] + 1e-4), 1e-3, 1e2))
                for curve in (given, hint)
            )
            age_label = f"{age}+" if position == len(given) - 1 else f"{age}"
            name = f"{prefix}: age {age_label} over age {self._ages[pinned]}"
            self.parameters.append(Parameter(name, *_RATIOS, starts, logarithmic=True, reach=1.0))
        return _Curve(
            given=np.zeros(len(self._ages)), form=AT_AGE, first=first, size=len(given), pinned=pinned
        )

    def build(self) -> Curves:
        return Curves(
            given=np.array([curve.given for curve in self._rows]),
            form=np.array([curve.form for curve in self._rows], dtype=np.int64),
            first=np.array([curve.first for curve in self._rows], dtype=np.int64),
            size=np.array([curve.size for curve in self._rows], dtype=np.int64),
            pinned=np.array([curve.pinned for curve in self._rows], dtype=np.int64),
            ages=self._ages.astype(float),
        )


def is_ratio(parameter: Parameter) -> bool:
    """Whether it is a value by age, over the pinned one."""
    return (parameter.lower, parameter.upper) == _RATIOS
