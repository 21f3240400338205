"""A stock's scenarios, fixed catch paths and harvest rules alike."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from assessment.analysis.closed_loop.procedures import data_problems, needs_reference_years, reference_years
from assessment.analysis.trajectories import named_paths, projection_years, stretched
from assessment.errors import InputError, Problem
from assessment.models import Draws, Model
from assessment.models.interface import Fishing
from assessment.models.observations import observe
from assessment.stock import Stock, dotted
from assessment.stock.management import Rule


@dataclass(frozen=True)
class Scenario:
    """`tacs` come first, and a rule sets the rest of the years."""

    years: int
    tacs: tuple[float, ...]
    rule: Rule | None = None
    shares: tuple[tuple[str, float], ...] = ()
    """Of the catch, by fleet."""

    @classmethod
    def of_path(cls, path: Sequence[float]) -> "Scenario":
        return cls(len(path), tuple(map(float, path)))

    @property
    def cycles(self) -> range:
        """The years in which a TAC is set: by the rule, or for a fixed path every year."""
        return range(len(self.tacs), self.years, self.rule.interval) if self.rule else range(self.years)

    @property
    def reads_data(self) -> bool:
        return bool(self.rule and self.rule.reads_data)

    @property
    def keeps_a_past_mix(self) -> bool:
        """A rule that sees the true rate of past years keeps their mix of fleets."""
        return bool(self.rule and self.rule.of != "msy" and not self.reads_data)

    def sharing(self) -> object:
        """A key that is equal for scenarios whose fleets fish alike, so that they can be simulated together."""
        if self.shares:
            return self.shares
        if self.rule and self.keeps_a_past_mix:
            return self.rule.of, self.rule.years
        return None


def scenarios_of(stock: Stock, years: int | None = None) -> dict[str, Scenario]:
    """The trajectories, then the rules, by default over the projection years."""
    years = years or len(projection_years(stock))
    scenarios = {name: Scenario.of_path(stretched(path, years)) for name, path in named_paths(stock).items()}
    scenarios |= {
        name: Scenario(years=years, tacs=rule.fixed[:years], rule=rule) for name, rule in stock.rules.items()
    }
    return {
        name: replace(scenario, shares=tuple(stock.allocations.get(name, {}).items()))
        for name, scenario in scenarios.items()
    }


def check_scenarios(model: Model, base: Stock | None = None) -> None:
    """Refuse a rule or an allocation that names years, indices or fleets which are not there.

    A rule that reads data gets those of `base`, if the model is of a weighted case.
    """
    base = base or model.stock
    problems = []
    for name, rule in model.stock.rules.items():
        years = observe(base).years if rule.reads_data else model.observations.years
        if needs_reference_years(rule) and not set(rule.years) <= set(years.tolist()):
            fix = f"Give years from {years[0]} to {years[-1]}."
            problems.append(
                Problem(dotted("rules", name, "years"), "The model has no rate for these years.", fix)
            )
        elif rule.reads_data:
            problems += data_problems(name, rule, base)
    for name, shares in model.stock.allocations.items():
        if not any(shares.get(fleet) for fleet in model.observations.fleets):
            problems.append(
                Problem(dotted("allocations", name), "No fleet in use has a share.", "Give one above zero.")
            )
    if problems:
        raise InputError(problems)


def years_of_the_rate(rule: Rule, model: Model, draws: Draws) -> np.ndarray:
    """Positions of the years whose mean rate the rule multiplies, a row for each draw."""
    if rule.of == "highest":
        return draws.series["f"].argmax(axis=1)[:, None]
    return np.tile(reference_years(rule, model.observations.years), (len(draws), 1))


def fishing_of(scenario: Scenario, model: Model, draws: Draws) -> Fishing:
    """A past rate keeps its fleets' mix, unless the catch is allocated. With one fleet there is nothing to share."""
    fleets = model.observations.fleets
    if len(fleets) > 1 and scenario.shares:
        shares = np.array([dict(scenario.shares).get(fleet, 0.0) for fleet in fleets])
        return Fishing(shares=shares / shares.sum())
    if len(fleets) > 1 and scenario.rule and scenario.keeps_a_past_mix:
        return Fishing(years=years_of_the_rate(scenario.rule, model, draws))
    return Fishing()
