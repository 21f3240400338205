"""The share of each age that a fleet's gear takes, and how that changes over the years."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, PlainSerializer, model_validator

from assessment.stock.biology import by_age
from assessment.stock.fields import Bounds, Flag, NonNegative, Numbers, Positives, Section, Year

Form = Literal["logistic", "normal", "double-normal", "at-age"]

PARAMETERS: dict[Form, tuple[str, ...]] = {
    "logistic": ("a50", "width"),
    "normal": ("mean", "sd"),
    "double-normal": ("peak", "left", "right"),
    "at-age": ("values",),
}


def logistic(ages: np.ndarray, a50: float, width: float) -> np.ndarray:
    """1 / (1 + exp(-(a - a50) / width)) (Punt et al. 1994, eq. 4)."""
    return np.exp(-np.logaddexp(0.0, -(ages - a50) / width))


def normal(ages: np.ndarray, mean: float, sd: float) -> np.ndarray:
    """exp(-(a - mean)² / (2 sd²)): a bell with a peak of one."""
    return np.exp(-0.5 * ((ages - mean) / sd) ** 2)


def double_normal(ages: np.ndarray, peak: float, left: float, right: float) -> np.ndarray:
    """2^-((a - peak) / s)², where s is `left` below the peak and `right` above it."""
    return 2.0 ** -(((ages - peak) / np.where(ages < peak, left, right)) ** 2)


def at_age(ages: np.ndarray, values: np.ndarray) -> np.ndarray:
    """A list by age. It has no scale of its own, so it is given a peak of one."""
    curve = by_age(list(values), len(ages))
    return curve / curve.max() if curve.any() else curve


_CURVES: dict[Form, Any] = {
    "logistic": logistic,
    "normal": normal,
    "double-normal": double_normal,
    "at-age": at_age,
}


def _as_periods(value: Any) -> Any:
    if not isinstance(value, list | tuple):
        return [[value]]
    return value if value and isinstance(value[0], list | tuple) else [value]


ListsByAge = Annotated[
    tuple[Annotated[tuple[NonNegative, ...], Field(min_length=1)], ...],
    BeforeValidator(_as_periods),
    PlainSerializer(lambda lists: list(lists[0]) if len(lists) == 1 else [list(one) for one in lists]),
]


class Selectivity(Section):
    """A selectivity curve.

    A parameter is one number, or a list: with `breaks`, one value for each period; with `drift`, its
    values in the first and the last catch year, between which it moves in a straight line.
    """

    form: Form
    a50: Numbers | None = None
    width: Positives | None = None
    mean: Numbers | None = None
    sd: Positives | None = None
    peak: Numbers | None = None
    left: Positives | None = None
    right: Positives | None = None
    values: ListsByAge | None = None
    estimate: Flag = False
    breaks: tuple[Year, ...] = ()
    """The years in which a new curve starts."""
    drift: Flag = False
    bounds: dict[str, Bounds] = Field(default_factory=dict)
    """Of the uniform prior on a parameter that is estimated."""

    @model_validator(mode="after")
    def _fits_its_form(self) -> Self:
        own = PARAMETERS[self.form]
        takes = f"The {self.form} form takes {', '.join(own)}."
        for name in (name for names in PARAMETERS.values() for name in names):
            if name in own and getattr(self, name) is None:
                raise ValueError(f"'{name}' is missing. {takes}")
            if name not in own and getattr(self, name) is not None:
                raise ValueError(f"'{name}' belongs to another form. {takes}")
        if strays := [name for name in self.bounds if name not in own or name == "values"]:
            raise ValueError(f"'bounds' cannot be set for '{strays[0]}'. {takes}")
        if self.drift and self.breaks:
            raise ValueError("A curve cannot have both 'drift' and 'breaks'. Remove one.")
        if list(self.breaks) != sorted(set(self.breaks)):
            raise ValueError("'breaks' must rise. Give each year once, in order.")
        periods = 2 if self.drift else len(self.breaks) + 1
        for name in own:
            if (count := len(getattr(self, name))) not in (1, periods):
                raise ValueError(
                    f"'{name}' has {count} values. Give one; or one for each period, with 'breaks'; "
                    "or a first and a last, with 'drift = true'."
                )
        return self

    def by_year(self, ages: np.ndarray, years: np.ndarray) -> np.ndarray:
        """The curve in each year, shape (years, ages). `years` are all the years of the catch table."""
        settings = [self.setting(name, len(ages)) for name in PARAMETERS[self.form]]
        curve = _CURVES[self.form]
        with np.errstate(over="ignore"):  # a knife edge divides by a tiny width
            if self.drift:
                along = np.linspace(0.0, 1.0, len(years))
                return np.array([curve(ages, *(s[0] + t * (s[-1] - s[0]) for s in settings)) for t in along])
            periods = range(len(self.breaks) + 1)
            curves = np.array([curve(ages, *(s[min(p, len(s) - 1)] for s in settings)) for p in periods])
        return curves[np.searchsorted(self.breaks, years, side="right")]

    def setting(self, name: str, ages: int) -> np.ndarray:
        """A parameter's values, with a row for each period that it lists."""
        periods = getattr(self, name)
        return np.array([by_age(one, ages) for one in periods] if name == "values" else periods)


def alike_curve(form: str, ages: np.ndarray, curve: np.ndarray) -> dict[str, Any]:
    """A selectivity of the given form that rises and peaks about where `curve` does."""
    top = int(np.argmax(curve >= 0.95 * curve.max()))
    rising = np.maximum.accumulate(curve[: top + 1]) / curve.max()
    quarter, half, three_quarters = np.interp([0.25, 0.5, 0.75], rising, ages[: top + 1])
    peak, left = float(ages[top]), max(float(ages[top] - half), 0.5)
    right = max(float(ages[curve >= curve.max() / 2][-1]) - peak, 0.5)
    settings: dict[str, Any] = {
        "logistic": {"a50": half, "width": max((three_quarters - quarter) / 2.2, 0.1)},
        "normal": {"mean": peak, "sd": (left + right) / 2.355},
        "double-normal": {"peak": peak, "left": left, "right": right},
        "at-age": {"values": curve},
    }
    return {"form": form} | {
        key: np.round(value, 2).tolist() for key, value in settings.get(form, {}).items()
    }
