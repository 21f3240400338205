"""The weighted set of sensitivity cases, and each scenario's risk under it."""

from collections.abc import Callable, Mapping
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
from assessment.models import Draws, Fit, build_model
from assessment.models.observations import observe
from assessment.stock import Stock, change_stock, dotted

Source = Callable[[Stock, Progress | None], tuple[Fit, Draws | None]]
"""A stock's fit, with its draws if its risk method needs them: computed, or from a cache."""

COMPARED = ("risk", "p_green")


def computed(stock: Stock, progress: Progress | None = None) -> tuple[Fit, Draws | None]:
    """The `Source` that keeps nothing."""
    fit, settings = build_model(stock).fit(), stock.risk
    if settings.method != "d":
        return fit, None
    return fit, fit.model.draws(fit, settings.bootstraps, settings.seed, progress=progress)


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
        flags = self.fit.flags + (draw_flags(self.draws) if self.draws else ())
        return [f"{self.name}: {flag.text}" for flag in flags if flag.severe]


def lead_catches(case: Stock, base: Stock) -> tuple[float, ...] | None:
    """`None` if the case ends after the base, and so cannot follow its trajectories."""
    seen, own = observe(base), len(observe(case).years)
    return tuple(seen.total_catch[own:].tolist()) if own <= len(seen.years) else None


def weighted_stocks(stock: Stock, weighted: bool = True) -> dict[str, tuple[float, Stock]]:
    """The cases that have a weight, with weights that add up to one. With no weights, the base alone."""
    weights = {name: weight for name, weight in stock.robustness.items() if weight and weighted} or {
        BASE: 1.0
    }
    cases, found = case_stocks(stock) if set(weights) != {BASE} else {BASE: stock}, {}
    for name, weight in weights.items():
        where = dotted("robustness", name)
        if name not in cases:
            raise InputError(Problem(where, "There is no such case for this model.", suggest(name, cases)))
        if isinstance(case := cases[name], str) or lead_catches(case, stock) is None:
            why = case if isinstance(case, str) else "It ends after the base does."
            raise InputError(Problem(where, f"The case cannot be projected. {why}", "Give it no weight."))
        if name != BASE and case.risk.method not in methods_of(build_model(case)):
            case = change_stock(case, {"risk.method": "d"})
        check_request(build_model(case))
        found[name] = weight / sum(weights.values()), case
    return found


def members_of(
    stock: Stock, weighted: bool, source: Source, progress: Progress | None = None
) -> list[Member]:
    cases = weighted_stocks(stock, weighted)
    return [
        Member(
            name,
            weight,
            *source(case, part_of(progress, at / len(cases), (at + 1) / len(cases))),
            lead_catches(case, stock) or (),
        )
        for at, (name, (weight, case)) in enumerate(cases.items())
    ]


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
