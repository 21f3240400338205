"""The outcome of each sensitivity case, and what compares them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from assessment.analysis.cases import BASE
from assessment.analysis.robustness import lead_catches
from assessment.analysis.scenarios import Scenario
from assessment.analysis.simulation import Setup, simulate
from assessment.analysis.uncertainty import draw_flags, intervals
from assessment.errors import InputError, Problem
from assessment.models import Draws, Fit
from assessment.models.interface import relative_series
from assessment.models.offers import searched_model

QUANTITIES = ("msy", "tac_status_quo", "replacement_yield", "biomass", "depletion", "b_over_bmsy")
"""Those of Punt et al. (1994), Table 3."""

_BROKE_DOWN = "The model gives no finite result under these settings."


@dataclass(frozen=True)
class Spread:
    """The CV of each quantity under one case."""

    cv: dict[str, float]
    doubts: list[str] = field(default_factory=list)
    """Grave reasons to distrust its draws."""


@dataclass(frozen=True)
class Outcome:
    """A case with its fit, or with the reason why it has none."""

    fit: Fit | None = None
    spread: Spread | None = None
    failure: str = ""
    problems: tuple[Problem, ...] = ()
    """Behind the failure, if the case's settings are at fault."""

    @classmethod
    def refused(cls, error: InputError) -> "Outcome":
        return cls(failure=" ".join(map(str, error.problems)), problems=error.problems)

    @property
    def sound(self) -> bool:
        """Whether its estimates mean something, however wide their intervals."""
        return self.fit is not None and not any(flag.severe for flag in self.fit.flags)

    @property
    def trouble(self) -> str:
        """Why it failed, or why its estimates or their CVs cannot be trusted."""
        reasons = [flag.text for flag in self.fit.flags if flag.severe] if self.fit else [self.failure]
        return " ".join(reasons + (self.spread.doubts if self.spread else []))


def spread_of(fit: Fit, draws: Draws) -> Spread:
    cvs = {name: interval.cv for name, interval in intervals(fit, draws).items()}
    return Spread(cvs, [flag.text for flag in draw_flags(fit, draws) if flag.severe])


def fits_of(outcomes: Mapping[str, Outcome]) -> dict[str, Fit]:
    return {name: outcome.fit for name, outcome in outcomes.items() if outcome.fit}


def aic_differences(fits: Mapping[str, Fit]) -> dict[str, float | None]:
    """Each fit's AIC less the base's; `None` where they were not fitted to the same data, or have no optimum."""
    scores = {
        name: searched_model(fit).aic(fit) for name, fit in fits.items() if not fit.family.reports_medians
    }
    base_aic, base_data = scores.get(BASE, (0.0, None))
    return dict.fromkeys(fits) | {
        name: aic - base_aic for name, (aic, data) in scores.items() if data == base_data
    }


def depletion_under(fit: Fit, base: Fit, scenario: Scenario) -> tuple[np.ndarray, np.ndarray]:
    """Years and B/K, from the base's last year on, with no chance events (Punt et al. 1994, Figure 5).

    A fit that ends before the base first takes the recorded catches. One that ends later, or before the years
    of a rule's rate, has only its last year.
    """
    lead = lead_catches(fit.stock, base.stock)
    settings = base.stock.risk.model_copy(update={"method": "a"})
    if lead is None or (scenario.rule and max(scenario.rule.years, default=0) > fit.years[-1]):
        return fit.years[-1:], fit.point.quantities["depletion"]
    (runs,) = simulate(fit, None, [scenario], settings, setup=Setup(lead=lead))
    years = base.years[-1] + np.arange(scenario.years + 1)
    biomass = np.append(runs.reference["biomass"], runs.biomass)
    return years, biomass / runs.reference["k"]


@dataclass(frozen=True)
class CasePath:
    """A case's best fit through the years, and on under one scenario."""

    first_year: int
    history: dict[str, list[float]]
    """`biomass` and `depletion`."""
    future_from: int
    future: list[float]
    """B/K."""


def path_of(fit: Fit, base: Fit, scenario: Scenario) -> CasePath:
    series = relative_series(fit.point)
    years, depletion = depletion_under(fit, base, scenario)
    history = {name: series[name][0].tolist() for name in ("biomass", "depletion")}
    return CasePath(int(fit.years[0]), history, int(years[0]), depletion.tolist())


def attempt(fitting: Callable[[], Fit | None]) -> Outcome:
    """Fit one case and report a failure as its outcome, so that it does not stop the others."""
    try:
        fit = fitting()
    except InputError as error:
        return Outcome.refused(error)
    except (ArithmeticError, ValueError):
        return Outcome(failure=_BROKE_DOWN)
    if fit and not np.isfinite(list(fit.quantities.values())).all():
        return Outcome(failure=_BROKE_DOWN)
    return Outcome(fit)
