"""The weighted set of sensitivity cases, and each scenario's risk under it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from assessment.analysis.cases import BASE, case_stocks
from assessment.analysis.risk import check_request, project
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
    """One case of a set."""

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
    """`None` if the case ends after the base, and so cannot follow its trajectories."""
    seen, own = observe(base), len(observe(case).years)
    return tuple(seen.total_catch[own:].tolist()) if own <= len(seen.years) else None


class WeightedCase(NamedTuple):
    weight: float
    stock: Stock


def weighted_stocks(stock: Stock, weighted: bool = True) -> dict[str, WeightedCase]:
    """The cases that have a weight, with weights that add up to one. With no weights, the base alone."""
    weights = {name: weight for name, weight in stock.robustness.items() if weight}
    if not weighted or set(weights) <= {BASE}:
        check_request(build_model(stock))
        return {BASE: WeightedCase(1.0, stock)}
    cases = case_stocks(stock)
    return {
        name: WeightedCase(weight / sum(weights.values()), _projectable(name, cases, stock))
        for name, weight in weights.items()
    }


def _projectable(name: str, cases: Mapping[str, Stock | InputError], base: Stock) -> Stock:
    """The case's stock, under risk method (d) if its model lacks the base's method."""
    where, fix = dotted("robustness", name), "Give it no weight."
    if name not in cases:
        raise InputError(Problem(where, "There is no such case for this model.", suggest(name, cases)))
    case = cases[name]
    if isinstance(case, InputError):
        raise InputError([Problem(where, "The case cannot be projected.", fix), *case.problems])
    if lead_catches(case, base) is None:
        raise InputError(Problem(where, "The case cannot be projected. It ends after the base does.", fix))
    if name != BASE and case.risk.method not in methods_of(family_of(case)):
        case = change_stock(case, {"risk.method": "d"})
    check_request(build_model(case))
    return case


@dataclass(frozen=True)
class Robustness:
    """Plain values for the last projection year: by index, scenario and case, each [probability, error]."""

    weights: dict[str, float]
    chances: dict[str, dict[str, dict[str, list[float]]]]
    doubts: list[str]

    def weighted(self, index: str, scenario: str) -> list[float]:
        """The errors add in full, since the cases share their random numbers."""
        by_case = self.chances[index][scenario]
        return np.average(
            list(by_case.values()), axis=0, weights=[self.weights[case] for case in by_case]
        ).tolist()

    def worst(self, index: str, scenario: str) -> str:
        by_case: Mapping[str, list[float]] = self.chances[index][scenario]
        return (max if index == "risk" else min)(by_case, key=lambda case: by_case[case][0])


def robustness_of(stock: Stock, members: list[Member], progress: Progress | None = None) -> Robustness:
    scenarios = scenarios_of(stock)
    chances: dict[str, dict[str, dict[str, list[float]]]] = {
        index: {name: {} for name in scenarios} for index in COMPARED
    }
    for at, member in enumerate(members):
        told = part_of(progress, at / len(members), (at + 1) / len(members))
        for name, found in project(
            member.fit, member.draws, scenarios, member.fit.stock.risk, told, member.lead
        ).items():
            for index in COMPARED:
                error = found.errors[index][-1] if found.errors else 0.0
                chances[index][name][member.name] = [float(found.indices[index][-1]), float(error)]
    return Robustness(
        {m.name: m.weight for m in members}, chances, [doubt for m in members for doubt in m.doubts]
    )
