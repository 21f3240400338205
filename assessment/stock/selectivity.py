"""The share of each age that a fleet's gear takes, and how that changes over the years."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, PlainSerializer, model_validator

from assessment.stock.biology import by_age
from assessment.stock.fields import (
    Bounds,
    Flag,
    Inconsistent,
    NonNegative,
    Numbers,
    Positives,
    Section,
    Setting,
    Year,
    setting_on,
)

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


_FORMS = {"logistic": "Logistic", "normal": "Normal", "double-normal": "Double normal", "at-age": "By age"}


def _parameter_labels(_stock: object) -> dict[str, str]:
    return {name: setting_on(Selectivity, name).label for names in PARAMETERS.values() for name in names}


class Selectivity(Section):
    """A selectivity curve.

    A parameter is one number, or a list: with `breaks`, one value for each period; with `drift`, its
    values in the first and the last catch year, between which it moves in a straight line.
    """

    form: Annotated[
        Form,
        Setting(
            "Selectivity",
            "The shape of the curve of how much of each age the gear takes.",
            choices=_FORMS,
            blank="Choose",
        ),
    ]
    a50: Annotated[
        Numbers | None,
        Setting("Age at 50%", "The age at which half of the fish are selected.", example="3.5", short="a50"),
    ] = None
    width: Annotated[
        Positives | None,
        Setting(
            "Width", "How slowly selection rises: from 50% to 73% takes this long.", "years", example="0.5"
        ),
    ] = None
    mean: Annotated[Numbers | None, Setting("Mean age", "The age at the top of the bell.")] = None
    sd: Annotated[Positives | None, Setting("SD", "The standard deviation of the bell.", "years")] = None
    peak: Annotated[Numbers | None, Setting("Peak age", "The age that is fully selected.")] = None
    left: Annotated[
        Positives | None, Setting("Left width", "Selection is a half this far below the peak.", "years")
    ] = None
    right: Annotated[
        Positives | None, Setting("Right width", "Selection is a half this far above the peak.", "years")
    ] = None
    values: Annotated[
        ListsByAge | None,
        Setting("Values by age", "From the first age on. They are scaled to a peak of one."),
    ] = None
    estimate: Annotated[
        Flag,
        Setting(
            "Estimate it", "Whether the age samples set the curve. The given one is then only the start."
        ),
    ] = False
    breaks: Annotated[
        tuple[Year, ...],
        Setting("New curves from", "The years in which a new curve starts.", blank="No year"),
    ] = ()
    drift: Annotated[
        Flag,
        Setting("Drift", "Whether each parameter moves in a straight line from the first year to the last."),
    ] = False
    bounds: Annotated[
        dict[str, Bounds],
        Setting(
            "Bounds",
            "The lowest and highest value of the uniform prior.",
            choices=_parameter_labels,
            blank="Default",
            entry="Bounds: {name}",
        ),
    ] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _fits_its_form(self) -> Self:
        parameters = PARAMETERS[self.form]
        gap = {name: "{" + name + "}" for names in PARAMETERS.values() for name in names}
        takes = f"The {self.form} form takes {', '.join(gap[name] for name in parameters)}."
        for name in gap:
            if name in parameters and getattr(self, name) is None:
                raise Inconsistent(f"{gap[name]} is missing. {takes}")
            if name not in parameters and getattr(self, name) is not None:
                raise Inconsistent(f"{gap[name]} belongs to another form. {takes}")
        if strays := [name for name in self.bounds if name not in parameters or name == "values"]:
            raise ValueError(
                f"'bounds' cannot be set for '{strays[0]}'. The {self.form} form takes {', '.join(parameters)}."
            )
        if self.drift and self.breaks:
            raise Inconsistent("A curve cannot have both {drift} and {breaks}. Remove one.")
        if list(self.breaks) != sorted(set(self.breaks)):
            raise Inconsistent("{breaks} must rise. Give each year once, in order.")
        periods = 2 if self.drift else len(self.breaks) + 1
        for name in parameters:
            if (count := len(getattr(self, name))) not in (1, periods):
                raise Inconsistent(
                    f"{gap[name]} has {count} values. Give one; or one for each period, with {{breaks}}; "
                    "or a first and a last, with {drift}."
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
