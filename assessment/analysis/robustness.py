"""The weighted set of sensitivity cases, and each scenario's risk under it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from assessment.analysis.cases import BASE, case_stocks
from assessment.analysis.risk import check_method, check_request, project
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.simulation import methods_of
from assessment.analysis.uncertainty import draw_flags
from assessment.compiled import Progress, part_of
from assessment.errors import InputError, Problem, suggest
from assessment.models import Draws, Fit, build_model, family_of
from assessment.models.observations import observe
from assessment.stock import Stock, change_stock, dotted

COMPARED = ("risk", "p_green")


class Member(NamedTuple):
    """One case of the weighted set, ready to be projected."""

    name: str
    weight: float
    fit: Fit
    draws: Draws | None
    lead: tuple[float, ...]
    """The recorded catches of the years that the base has and this case dropped."""

    @property
    def doubts(self) -> list[str]:
        flags = self.fit.flags + (draw_flags(self.fit, self.draws) if self.draws else ())
        return [f"{self.name}: {flag.text}" for flag in flags if flag.severe]


def lead_catches(case: Stock, base: Stock) -> tuple[float, ...] | None:
    """The base's recorded catches in the years that the case dropped.

    `None` if the case ends after the base, and so cannot follow its trajectories.
    """
    base_catch = observe(base).total_catch
    case_years = len(observe(case).years)
    return tuple(base_catch[case_years:].tolist()) if case_years <= len(base_catch) else None


def advice_is_weighted(stock: Stock) -> bool:
    """Whether the TAC finder and the strategy matrix rest on any case but the base."""
    return stock.advice.weighted and any(weight for name, weight in stock.robustness.items() if name != BASE)


class WeightedCase(NamedTuple):
    weight: float
    stock: Stock


def weighted_stocks(stock: Stock, weighted: bool = True) -> dict[str, WeightedCase]:
    """The cases that have a weight, with weights that add up to one. With no weights, the base alone."""
    weights = {name: weight for name, weight in stock.robustness.items() if weight}
    if not weighted or set(weights) <= {BASE}:
        build_model(stock)  # which refuses data that cannot support it
        check_method(stock)
        return {BASE: WeightedCase(1.0, stock)}
    cases = case_stocks(stock)
    return {
        name: WeightedCase(weight / sum(weights.values()), _projectable(name, cases, stock))
        for name, weight in weights.items()
    }


def _projectable(name: str, cases: Mapping[str, Stock | InputError], base: Stock) -> Stock:
    """The case's stock, under risk method (d) if its model lacks the base's method."""
    where = dotted("robustness", name)
    fix = "Give it no weight."
    if name not in cases:
        raise InputError(Problem(where, "There is no such case for this model.", suggest(name, cases)))
    case = cases[name]
    if isinstance(case, InputError):
        raise InputError([Problem(where, "The case cannot be projected.", fix), *case.problems])
    if lead_catches(case, base) is None:
        raise InputError(Problem(where, "The case cannot be projected. It ends after the base does.", fix))
    if name != BASE and case.risk.method not in methods_of(family_of(case)):
        case = change_stock(case, {"risk.method": "d"})
    build_model(case)  # which refuses data that cannot support it
    check_method(case)
    return case


@dataclass(frozen=True)
class Robustness:
    """The chances in the last projection year: by index, scenario and case, each [probability, error]."""

    weights: dict[str, float]
    chances: dict[str, dict[str, dict[str, list[float]]]]
    doubts: list[str]

    def weighted(self, index: str, scenario: str) -> list[float]:
        """[probability, error] over the set: Σ weight × value, for each.

        The errors add in full, since the cases share their random numbers.
        """
        by_case = self.chances[index][scenario]
        return np.average(
            list(by_case.values()), axis=0, weights=[self.weights[case] for case in by_case]
        ).tolist()

    def worst(self, index: str, scenario: str) -> str:
        """The case with the highest risk or, for any other index, the lowest probability."""
        probabilities = {
            case: probability for case, (probability, _) in self.chances[index][scenario].items()
        }
        pick = max if index == "risk" else min
        return pick(probabilities, key=lambda case: probabilities[case])


def robustness_of(stock: Stock, members: list[Member], progress: Progress | None = None) -> Robustness:
    """Project every scenario of the stock under each weighted case."""
    for member in members:
        check_request(member.fit.model)
    scenarios = scenarios_of(stock)
    chances: dict[str, dict[str, dict[str, list[float]]]] = {
        index: {name: {} for name in scenarios} for index in COMPARED
    }
    for number, member in enumerate(members):
        case_progress = part_of(progress, number / len(members), (number + 1) / len(members))
        projections = project(
            member.fit, member.draws, scenarios, member.fit.stock.risk, case_progress, member.lead
        )
        for name, projection in projections.items():
            for index in COMPARED:
                error = projection.errors[index][-1] if projection.errors else 0.0
                chances[index][name][member.name] = [float(projection.indices[index][-1]), float(error)]
    return Robustness(
        weights={member.name: member.weight for member in members},
        chances=chances,
        doubts=[doubt for member in members for doubt in member.doubts],
    )
