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
    """By age: the curve itself if it is fixed."""
    form: np.ndarray
    first: np.ndarray
    """Where its parameters start in the whole vector."""
    size: np.ndarray
    """By age: the number of values, of which the last holds for older ages."""
    pinned: np.ndarray
    """By age: the value that is held at one, since such a curve has no scale of its own."""
    ages: np.ndarray


@kernel
def fill_curves(parameters: np.ndarray, curves: Curves, out: np.ndarray) -> None:
    """`parameters` are logarithms. The forms are those of `stock.selectivity`."""
    for row in range(len(curves.form)):
        form, first, ages = curves.form[row], curves.first[row], curves.ages
        if form == FIXED:
            for age in range(len(ages)):
                out[row, age] = curves.given[row, age]
        elif form == AT_AGE:
            pinned, peak = curves.pinned[row], 0.0
            for age in range(len(ages)):
                if age >= curves.size[row]:
                    out[row, age] = out[row, age - 1]
                else:
                    out[row, age] = (
                        1.0 if age == pinned else math.exp(parameters[first + age - (age > pinned)])
                    )
                peak = max(peak, out[row, age])
            for age in range(len(ages)):
                out[row, age] /= peak
        else:
            middle, below = math.exp(parameters[first]), math.exp(parameters[first + 1])
            above = math.exp(parameters[first + 2]) if form == _DOUBLE_NORMAL else below
            for age in range(len(ages)):
                gap = (ages[age] - middle) / (below if ages[age] < middle else above)
                if form == _LOGISTIC:
                    out[row, age] = 1.0 / (1.0 + math.exp(min(-gap, 400.0)))
                else:
                    out[row, age] = math.exp(
                        -min(gap * gap * (0.5 if form == _NORMAL else math.log(2.0)), 400.0)
                    )


class CurveBuilder:
    """Gathers the curves gear by gear. The first parameter of the model is B0, so these start at the second."""

    def __init__(self, ages: np.ndarray, years: np.ndarray) -> None:
        self._ages, self._years = ages, years
        self._rows: list[tuple[np.ndarray, int, int, int, int]] = []
        self.parameters: list[Parameter] = []
        self.labels: list[tuple[str, int]] = []
        """Each curve's gear and first year."""

    def fixed(self, name: str, by_year: np.ndarray) -> np.ndarray:
        """Add a gear's known curves. Returns the curve of each year."""
        changes = np.r_[True, (np.diff(by_year, axis=0) != 0).any(axis=1)]
        for at in np.flatnonzero(changes).tolist():
            self._add(name, at, (by_year[at], FIXED, 0, 0, 0))
        return len(self._rows) - changes.sum() + np.cumsum(changes) - 1

    def estimated(
        self, name: str, spec: Selectivity, by_year: np.ndarray, hints: dict[int, np.ndarray]
    ) -> np.ndarray:
        """As `fixed`. `hints` has a rough curve from each year's age sample; a period with none stays fixed."""
        if spec.drift:
            what = "A curve that drifts cannot be estimated."
            raise MissingDataError(
                Problem(
                    dotted("fleets", name, "selectivity"), what, "Start new curves in given years, or fix it."
                )
            )
        period_of, rows = (
            np.searchsorted(spec.breaks, self._years, side="right"),
            np.zeros(len(self._years), dtype=int),
        )
        for period in np.unique(period_of):
            at, own = (
                int(np.argmax(period_of == period)),
                [h for year, h in hints.items() if period_of[year] == period],
            )
            rows[period_of == period] = len(self._rows)
            prefix = f"{name} from {self._years[at]}" if spec.breaks else name
            if not own:
                self._add(name, at, (by_year[at], FIXED, 0, 0, 0))
            elif spec.form == "at-age":
                self._add(name, at, self._by_age(prefix, spec, period, np.mean(own, axis=0)))
            else:
                self._add(name, at, self._parametric(prefix, spec, period))
        return rows

    def _add(self, name: str, at: int, row: tuple[np.ndarray, int, int, int, int]) -> None:
        self._rows.append(row)
        self.labels.append((name, int(self._years[at])))

    def _parametric(
        self, prefix: str, spec: Selectivity, period: int
    ) -> tuple[np.ndarray, int, int, int, int]:
        first = len(self.parameters) + 1
        for key in PARAMETERS[spec.form]:
            lower, upper = spec.bounds.get(key) or _BOUNDS.get(key, _USUAL_BOUNDS)
            upper = upper if key in spec.bounds else max(upper, float(self._ages[-1]))
            values = getattr(spec, key)
            start = float(np.clip(values[min(period, len(values) - 1)], lower, upper))
            self.parameters.append(
                Parameter(f"{prefix}: {key}", lower, upper, (start,), logarithmic=True, reach=0.4)
            )
        return np.zeros(len(self._ages)), _FORMS.index(spec.form), first, 0, 0

    def _by_age(
        self, prefix: str, spec: Selectivity, period: int, hint: np.ndarray
    ) -> tuple[np.ndarray, int, int, int, int]:
        assert spec.values is not None
        given = np.array(spec.values[min(period, len(spec.values) - 1)][: len(self._ages)])
        first, pinned = len(self.parameters) + 1, int(hint[: len(given)].argmax())
        for at, age in enumerate(self._ages[: len(given)]):
            if at != pinned:
                starts = [
                    float(np.clip((c[at] + 1e-4) / (c[pinned] + 1e-4), 1e-3, 1e2)) for c in (given, hint)
                ]
                name = f"{prefix}: age {age}{'+' * (at == len(given) - 1)} over age {self._ages[pinned]}"
                self.parameters.append(Parameter(name, *_RATIOS, tuple(starts), logarithmic=True, reach=1.0))
        return np.zeros(len(self._ages)), AT_AGE, first, len(given), pinned

    def build(self) -> Curves:
        given, *numbers = zip(*self._rows, strict=True)
        form, first, size, pinned = (np.array(values, dtype=np.int64) for values in numbers)
        return Curves(np.array(given), form, first, size, pinned, self._ages.astype(float))


def is_ratio(parameter: Parameter) -> bool:
    """Whether it is a value by age, over the pinned one."""
    return (parameter.lower, parameter.upper) == _RATIOS
