"""A stock's scenarios, fixed catch paths and harvest rules alike, and how a rule sets each year's TAC."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from assessment.analysis.trajectories import catch_paths, projection_years
from assessment.errors import InputError, Problem
from assessment.models import Draws, Model
from assessment.models.interface import Fishing, Future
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

    def sharing(self) -> object:
        """A key that is equal for scenarios whose fleets fish alike, so that they can be simulated together."""
        if self.shares:
            return self.shares
        if self.rule and self.rule.of != "msy":
            return self.rule.of, self.rule.years
        return None


def scenarios_of(stock: Stock) -> dict[str, Scenario]:
    """The trajectories, then the rules, over the projection years."""
    years = len(projection_years(stock))
    scenarios = {name: Scenario.of_path(path) for name, path in catch_paths(stock).items()}
    scenarios |= {
        name: Scenario(years=years, tacs=rule.fixed[:years], rule=rule) for name, rule in stock.rules.items()
    }
    return {
        name: replace(scenario, shares=tuple(stock.allocations.get(name, {}).items()))
        for name, scenario in scenarios.items()
    }


def check_scenarios(model: Model) -> None:
    """Refuse a rule or an allocation that names years or fleets which the model does not have."""
    years = model.observations.years
    problems = []
    for name, rule in model.stock.rules.items():
        if rule.of == "years" and not set(rule.years) <= set(years.tolist()):
            fix = f"Give years from {years[0]} to {years[-1]}."
            problems.append(
                Problem(dotted("rules", name, "years"), "The model has no rate for these years.", fix)
            )
    for name, shares in model.stock.allocations.items():
        if not any(shares.get(fleet) for fleet in model.observations.fleets):
            problems.append(
                Problem(dotted("allocations", name), "No fleet in use has a share.", "Give one above zero.")
            )
    if problems:
        raise InputError(problems)


def _reference_years(rule: Rule, model: Model, draws: Draws) -> np.ndarray:
    """Positions of the years whose mean rate the rule multiplies, a row for each draw."""
    if rule.of == "highest":
        return draws.series["f"].argmax(axis=1)[:, None]
    years = model.observations.years
    first, last = (rule.years[0], rule.years[-1]) if rule.years else (years[-1], years[-1])
    return np.tile(np.arange(first, last + 1) - years[0], (len(draws), 1))


def fishing_of(scenario: Scenario, model: Model, draws: Draws) -> Fishing:
    """A past rate keeps its fleets' mix, unless the catch is allocated. With one fleet there is nothing to share."""
    fleets = model.observations.fleets
    if len(fleets) > 1 and scenario.shares:
        shares = np.array([dict(scenario.shares).get(fleet, 0.0) for fleet in fleets])
        return Fishing(shares=shares / shares.sum())
    if len(fleets) > 1 and scenario.rule and scenario.rule.of != "msy":
        return Fishing(years=_reference_years(scenario.rule, model, draws))
    return Fishing()


def share_of_rate(rule: Rule, status: np.ndarray) -> np.ndarray:
    """The hockey stick: the share of its highest rate that the rule allows at each B/B_MSY."""
    return np.interp(status, [rule.limit, rule.trigger], [0.0, 1.0]) if rule.trigger else np.ones_like(status)


class Manager:
    """Sets a scenario's TAC year after year, in every simulation. It never refits the assessment."""

    def __init__(self, scenario: Scenario, model: Model, draws: Draws, future: Future) -> None:
        self._scenario = scenario
        self._future = future
        self._last_tac = np.full(len(draws), model.observations.total_catch[-1])
        if rule := scenario.rule:
            history = draws.series["biomass"][:, -rule.lag - 1 : -1].T
            self._biomass = [*history, future.own["biomass"]]
            self._highest_rate = rule.f * future.own["f_msy"]
            if rule.of != "msy":
                past_rates = np.take_along_axis(
                    draws.series["f"], _reference_years(rule, model, draws), axis=1
                )
                self._highest_rate = rule.f * past_rates.mean(axis=1)

    def record_year(self, biomass: np.ndarray, catch: np.ndarray | None = None) -> None:
        """Note the biomass of a year that has passed. `catch` is given for one that came before the scenario."""
        if self._scenario.rule:
            self._biomass.append(biomass)
        if catch is not None:
            self._last_tac = catch

    def tac(
        self, year: int, state: np.ndarray, chance: tuple[np.ndarray, ...], error: np.ndarray
    ) -> np.ndarray:
        """This year's TAC in each simulation.

        A rule estimates the biomass as B[year − lag] × exp(σ z − σ²/2), where σ is the rule's error. It sets the catch
        that its rate would take from that biomass, within its caps. `error` is z: a standard normal number for each
        simulation, the same for every rule.
        """
        fixed = self._scenario.tacs
        rule = self._scenario.rule
        if year < len(fixed):
            self._last_tac = np.full(len(self._last_tac), fixed[year])
        elif rule and (year - len(fixed)) % rule.interval == 0:
            lagged = self._biomass[max(len(self._biomass) - 1 - rule.lag, 0)]
            estimate = lagged * np.exp(rule.error * error - rule.error**2 / 2)
            rate = self._highest_rate * share_of_rate(rule, estimate / self._future.own["b_msy"])
            catch_at_rate = self._future.catch_at(state, rate, chance)
            tac = catch_at_rate * estimate / np.maximum(self._biomass[-1], 1e-200)
            if rule.most_increase:  # a closed fishery must be able to open again
                tac = np.where(
                    self._last_tac > 0, np.minimum(tac, self._last_tac * (1 + rule.most_increase)), tac
                )
            if rule.most_decrease:
                tac = np.maximum(tac, self._last_tac * (1 - rule.most_decrease))
            self._last_tac = np.minimum(tac, rule.ceiling or np.inf)
        return self._last_tac
