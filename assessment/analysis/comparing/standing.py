"""The numbers by which analyses are compared, and whether a move in one is more than noise."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np

from assessment.analysis.advice import Finding
from assessment.analysis.comparing.units import converted
from assessment.errors import Problem
from assessment.models import Draws, Fit, describe
from assessment.models.interface import relative_series
from assessment.stock import Stock
from assessment.stock.describing import look_up

STATUS = ("b_over_bmsy", "f_over_fmsy", "depletion")
QUANTITIES = ("tac", "msy", *STATUS)
PATHS = (*STATUS, "biomass")

Effect = Literal["moved", "noise", "none", "unknown"]

_WEIGHTS = ("tac", "msy", "biomass")
_STANDARD_ERRORS = 2.0
_RESOLUTION = 1e-3
"""A share of the value. The TAC is found to four digits, and a search stops about as near its optimum."""
_UNMEASURED_ERROR = 0.025
"""Stands in, as a share of the TAC, for a simulation error that the finder could not measure."""
_MEDIAN_ERROR = math.sqrt(math.pi / 2)
"""The standard error of a normal sample's median over that of its mean."""


@dataclass(frozen=True)
class Standing:
    """What one stock gives, as far as it can be assessed."""

    values: dict[str, float] = field(default_factory=dict)
    """Those of `QUANTITIES` that it has. There is no `tac` unless the target limits the catch."""
    errors: dict[str, float] = field(default_factory=dict)
    """The Monte Carlo standard errors of those that have one."""
    years: list[int] = field(default_factory=list)
    paths: dict[str, list[float]] = field(default_factory=dict)
    finding: Finding | None = None
    doubts: list[str] = field(default_factory=list)
    """Why its numbers are unfit for advice."""
    failure: str = ""
    """Why it lacks some numbers, or all."""

    @property
    def last_year(self) -> int | None:
        return self.years[-1] if self.years else None

    @property
    def state(self) -> Literal["sound", "unfit", "failed"]:
        if not self.values:
            return "failed"
        return "unfit" if self.doubts else "sound"

    def status_in(self, year: int) -> dict[str, float]:
        return {name: self.paths[name][self.years.index(year)] for name in STATUS}

    def times(self, factor: float) -> Self:
        """With its catches and biomasses in another unit."""

        def scaled(numbers: dict[str, float]) -> dict[str, float]:
            return {name: converted(n, factor) if name in _WEIGHTS else n for name, n in numbers.items()}

        paths = {
            name: [converted(value, factor) for value in path] if name in _WEIGHTS else path
            for name, path in self.paths.items()
        }
        finding = self.finding and replace(
            self.finding,
            tac=self.finding.tac and converted(self.finding.tac, factor),
            tac_error=self.finding.tac_error and converted(self.finding.tac_error, factor),
            path=[converted(tac, factor) for tac in self.finding.path],
            msy=converted(self.finding.msy, factor),
        )
        return replace(
            self, values=scaled(self.values), errors=scaled(self.errors), paths=paths, finding=finding
        )


def standing_of(fit: Fit, posterior: Draws | None, finding: Finding | None) -> Standing:
    """`posterior` is for a fit whose estimates are medians, and so have a Monte Carlo error of their own."""
    values = {name: fit.quantities[name] for name in ("msy", *STATUS)}
    errors = {name: _error_of_a_median(posterior, name) for name in values} if posterior else {}
    if finding and finding.tac is not None and not finding.unlimited:
        values["tac"] = finding.tac
        if fit.stock.risk.method != "a":
            errors["tac"] = finding.tac_error or _UNMEASURED_ERROR * finding.tac
        elif posterior:
            errors["tac"] = finding.tac * max(errors[name] / values[name] for name in ("msy", "b_over_bmsy"))
    series = relative_series(fit.point)
    return Standing(
        values=values,
        errors=errors,
        years=fit.years.tolist(),
        paths={name: series[name][0].tolist() for name in PATHS},
        finding=finding,
    )


def _error_of_a_median(draws: Draws, name: str) -> float:
    """sqrt(π/2) sd / sqrt(n), with the sd from the quartiles and n the least effective sample size."""
    lower, upper = np.quantile(draws.all_quantities[name], [0.25, 0.75])
    count = np.min(draws.chains["ess"]) if draws.chains else len(draws)
    return float(_MEDIAN_ERROR * (upper - lower) / 1.349 / math.sqrt(max(1.0, count)))


def reason_of(problems: Iterable[Problem], stock: Stock) -> str:
    """Problems as one text, with labels in place of keys."""
    return " ".join(
        str(
            replace(problem, where=describe(stock, problem.where).full_label)
            if look_up(problem.where)
            else problem
        )
        for problem in problems
    )


@dataclass(frozen=True)
class Move:
    """How one quantity changed between two standings."""

    change: float | None
    """`None` if either has no such number."""
    noise: float | None
    """The largest change that simulation error and rounding could make."""
    effect: Effect
    doubtful: bool
    """Whether either standing is unfit for advice."""


def move(before: Standing, after: Standing, name: str, by_chance: bool = False) -> Move:
    """The errors add as if independent, which overstates the noise of two runs that share a seed.

    With `by_chance`, only the random numbers differ, so no change is a finding.
    """
    doubtful = bool(before.doubts or after.doubts)
    if name not in before.values or name not in after.values:
        return Move(None, None, "unknown", doubtful)
    change = after.values[name] - before.values[name]
    error = math.hypot(before.errors.get(name, 0.0), after.errors.get(name, 0.0))
    size = max(abs(before.values[name]), abs(after.values[name]))
    noise = _STANDARD_ERRORS * error + _RESOLUTION * size
    if abs(change) <= 1e-9 * size:
        return Move(0.0, noise, "none", doubtful)
    return Move(change, noise, "noise" if by_chance or abs(change) <= noise else "moved", doubtful)
