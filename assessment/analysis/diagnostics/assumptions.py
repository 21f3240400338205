"""The likelihood along natural mortality and steepness, which a model of age samples takes as known."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from assessment.compiled import Progress, in_threads
from assessment.models import Fit, build_model
from assessment.models.offers import AgeSampleModel, Mode
from assessment.stock import change_stock
from assessment.stock.relative import MORTALITY

NATURAL_MORTALITY, STEEPNESS = "natural_mortality", "steepness"

_MORTALITY_FACTORS = (0.5, 0.65, 0.8, 0.9, 1.0, 1.1, 1.25, 1.5, 2.0)
_STEEPNESSES = (0.3, 0.45, 0.6, 0.7, 0.8, 0.9, 0.99)
_HIGHEST_MORTALITY, _LOWEST_MORTALITY = 10.0, 0.001


@dataclass(frozen=True)
class AssumptionProfile:
    """The best fit at each value of one assumption. With recruitment deviations, their prior counts as data."""

    assumed: float
    values: list[float]
    """For M by age, the mean over the ages: every age is scaled alike."""
    total: list[float]
    """The rise in negative log-likelihood above its lowest."""
    parts: dict[str, list[float]]
    """For each source of data, above its own lowest."""
    b_over_bmsy: list[float]
    msy: list[float]
    converged: list[bool]

    @property
    def best(self) -> float:
        return self.values[int(np.argmin(self.total))]

    @property
    def rise_at_the_assumed(self) -> float:
        return float(np.interp(self.assumed, self.values, self.total))


def profile_assumptions(fit: Fit, progress: Progress | None = None) -> dict[str, AssumptionProfile]:
    """Each is held at a range of values while every parameter is fitted again, under the fit's weights."""
    stock = fit.stock
    assert stock.biology is not None
    by_age = stock.biology.mortality_at_age()
    factors = [
        factor
        for factor in _MORTALITY_FACTORS
        if factor * by_age.max() <= _HIGHEST_MORTALITY and factor * by_age.min() >= _LOWEST_MORTALITY
    ]
    steepness = fit.quantities[STEEPNESS]
    steepnesses = sorted({steepness, *(value for value in _STEEPNESSES if abs(value - steepness) > 0.02)})
    changes: list[dict[str, object]] = [{MORTALITY: {"times": factor}} for factor in factors]
    changes += [{"model.steepness": value} for value in steepnesses]

    def mode_under(change: dict[str, object]) -> Mode:
        return cast(AgeSampleModel, build_model(change_stock(stock, change))).mode_near(fit)

    modes = in_threads(mode_under, changes, progress)
    mean = float(by_age.mean())
    return {
        NATURAL_MORTALITY: _profile(mean, [factor * mean for factor in factors], modes[: len(factors)]),
        STEEPNESS: _profile(steepness, steepnesses, modes[len(factors) :]),
    }


def _profile(assumed: float, values: list[float], modes: list[Mode]) -> AssumptionProfile:
    sources = dict.fromkeys(source for mode in modes for source in mode.components)
    parts = {source: np.array([mode.components.get(source, 0.0) for mode in modes]) for source in sources}
    total = np.sum(list(parts.values()), axis=0)
    return AssumptionProfile(
        assumed=assumed,
        values=values,
        total=(total - total.min()).tolist(),
        parts={source: (part - part.min()).tolist() for source, part in parts.items()},
        b_over_bmsy=[mode.b_over_bmsy for mode in modes],
        msy=[mode.msy for mode in modes],
        converged=[mode.converged for mode in modes],
    )
