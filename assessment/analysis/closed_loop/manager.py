"""Sets a scenario's TAC year after year, in every simulation."""

import numpy as np

from assessment.analysis.closed_loop.monitoring import Monitor, Sampling
from assessment.analysis.closed_loop.procedures import (
    Decision,
    IndexRule,
    Procedure,
    RefittingRule,
    index_read,
    rate_at,
)
from assessment.analysis.scenarios import Scenario, years_of_the_rate
from assessment.models import Draws, Fit, Model
from assessment.models.interface import Future, Outcome
from assessment.stock.management import Rule


class Manager:
    """Follows a fixed path. A subclass decides the years that a rule sets."""

    def __init__(self, scenario: Scenario, last_catch: float, simulations: int) -> None:
        self._scenario = scenario
        self._last_tac = np.full(simulations, last_catch)
        self.beliefs: dict[int, np.ndarray] = {}
        """By the year of each decision: the B/B_MSY that the rule saw, or that its index suggested."""
        self.failures: dict[int, np.ndarray] = {}

    def tac(
        self, year: int, state: np.ndarray, chance: tuple[np.ndarray, ...], error: np.ndarray
    ) -> np.ndarray:
        """This year's TAC in each simulation. `error` is a standard normal number for each, the same for every rule."""
        fixed, rule = self._scenario.tacs, self._scenario.rule
        if year < len(fixed):
            self._last_tac = np.full(len(self._last_tac), fixed[year])
        elif rule and year in self._scenario.cycles:
            decision = self._decide(rule, state, chance, error)
            self._last_tac = np.where(
                decision.failed, self._last_tac, _capped(rule, decision, self._last_tac)
            )
            self.beliefs[year] = self._as_status(decision.seen)
            self.failures[year] = decision.failed
        return self._last_tac

    def _decide(
        self, rule: Rule, state: np.ndarray, chance: tuple[np.ndarray, ...], error: np.ndarray
    ) -> Decision:
        raise NotImplementedError

    def _as_status(self, seen: np.ndarray) -> np.ndarray:
        return seen

    def end_year(self, opening: np.ndarray, outcome: Outcome) -> None:
        """Learn what there is to learn of a year that has passed."""


def _capped(rule: Rule, decision: Decision, last_tac: np.ndarray) -> np.ndarray:
    tac = decision.tac
    if rule.most_increase:  # a closed fishery must be able to open again
        tac = np.where(last_tac > 0, np.minimum(tac, last_tac * (1 + rule.most_increase)), tac)
    if rule.most_decrease:
        tac = np.maximum(tac, last_tac * (1 - rule.most_decrease))
    if rule.kind == "hockey-stick" and rule.trigger and not rule.caps_below_trigger:
        tac = np.where(decision.seen < rule.trigger, decision.tac, tac)
    return np.minimum(tac, rule.ceiling or np.inf)


class TruthManager(Manager):
    """A hockey stick that knows B_MSY and F_MSY, and sees the biomass as B[year − 1 − lag] × exp(σ z − σ²/2).

    It sets the catch that its rate would take from that biomass. `later` has the biomass of any years that were
    projected before the scenario starts.
    """

    def __init__(
        self,
        scenario: Scenario,
        last_catch: float,
        model: Model,
        draws: Draws,
        future: Future,
        later: list[np.ndarray],
    ) -> None:
        super().__init__(scenario, last_catch, len(draws))
        rule = scenario.rule
        assert rule is not None
        self._future = future
        self._biomass = [*draws.series["biomass"][:, -rule.lag - 1 : -1].T, future.own["biomass"], *later]
        self._highest_rate = rule.f * future.own["f_msy"]
        if rule.of != "msy":
            past_rates = np.take_along_axis(draws.series["f"], years_of_the_rate(rule, model, draws), axis=1)
            self._highest_rate = rule.f * past_rates.mean(axis=1)

    def _decide(
        self, rule: Rule, state: np.ndarray, chance: tuple[np.ndarray, ...], error: np.ndarray
    ) -> Decision:
        lagged = self._biomass[max(len(self._biomass) - 1 - rule.lag, 0)]
        estimate = lagged * np.exp(rule.error * error - rule.error**2 / 2)
        status = estimate / self._future.own["b_msy"]
        rate = rate_at(rule, status, self._highest_rate, self._future.own["f_msy"])
        tac = self._future.catch_at(state, rate, chance) * estimate / np.maximum(self._biomass[-1], 1e-200)
        return Decision(tac, status, failed=np.zeros(len(tac), dtype=bool))

    def end_year(self, opening: np.ndarray, outcome: Outcome) -> None:
        self._biomass.append(outcome.biomass)


class DataManager(Manager):
    """Hands a procedure the record, and nothing else.

    `first_fit` is that of a refitting rule's model to the real data. `last_status` is the true B/B_MSY in their last
    year, and serves only to draw an index beside the truth.
    """

    def __init__(
        self,
        scenario: Scenario,
        last_catch: float,
        sampling: Sampling,
        first_fit: Fit | None,
        last_status: np.ndarray,
    ) -> None:
        super().__init__(scenario, last_catch, len(last_status))
        rule = scenario.rule
        assert rule is not None
        self._procedure: Procedure
        self._status_per_unit: np.ndarray | float = 1.0
        read = None
        if first_fit:
            self._procedure = RefittingRule(rule, first_fit, len(last_status))
        else:
            read = index_read(rule, sampling.real)
            self._procedure = IndexRule(rule, sampling.real)
            self._status_per_unit = last_status / sampling.last_level[:, read]
        self._monitor = Monitor(sampling, scenario.years, read)

    def _decide(
        self, rule: Rule, state: np.ndarray, chance: tuple[np.ndarray, ...], error: np.ndarray
    ) -> Decision:
        return self._procedure.decide(self._monitor.record(rule.lag), self._last_tac)

    def _as_status(self, seen: np.ndarray) -> np.ndarray:
        return seen * self._status_per_unit

    def end_year(self, opening: np.ndarray, outcome: Outcome) -> None:
        self._monitor.add_year(opening, outcome, self._last_tac)
