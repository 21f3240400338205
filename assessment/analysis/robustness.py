"""The weighted set of sensitivity cases, and each scenario's risk under it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from assessment.analysis.case_names import is_misnamed
from assessment.analysis.case_words import MISNAMED, changes_in_words
from assessment.analysis.cases import BASE, base_already_has, case_stock, cases_of, has_base_fit
from assessment.analysis.risk import check_method, check_request, project
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.simulation import Setup, methods_of
from assessment.analysis.uncertainty import draw_flags
from assessment.compiled import Progress, checkpoint, part_of
from assessment.errors import InputError, Problem, suggest
from assessment.models import Draws, Fit, build_model, family_of
from assessment.models.observations import observe
from assessment.models.papers import mismatch_of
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


class WeightedSet(NamedTuple):
    """The cases in use, with weights that add up to one, and what to know of how the weights were read."""

    cases: dict[str, WeightedCase]
    notes: list[str]


def given_weights(stock: Stock) -> dict[str, float]:
    """Those above zero. With none, the base has all the weight."""
    return {name: weight for name, weight in stock.robustness.items() if weight} or {BASE: 1.0}


def weighted_set(stock: Stock, weights: Mapping[str, float]) -> WeightedSet:
    """A weight is not in use while its case is missing, or changes only what the model ignores."""
    changes_by_name = cases_of(stock) if set(weights) != {BASE} else {}
    stocks, ignored, notes = {}, [], []
    for name in weights:
        checkpoint()
        if name == BASE:
            build_model(stock)  # which refuses data that cannot support it
            check_method(stock)
            stocks[name] = stock
        elif name not in changes_by_name:
            notes.append(f"The weight of '{name}' is not in use, because there is no such case now.")
        else:
            changes = changes_by_name[name]
            case = _projectable(name, changes, stock)
            if not has_base_fit(case, stock):
                stocks[name] = case
                notes += _cautions(name, changes, case, stock)
            elif base_already_has(stock, changes):
                stocks[name] = case
                notes.append(f"'{name}' is now the same as the base case, so its weight counts for the base.")
            else:
                ignored.append(name)
    if ignored:
        notes.append(
            f"These weights are not in use, because the {family_of(stock).title} ignores what their cases "
            f"change: {', '.join(ignored)}."
        )
    if not stocks:
        alone = weighted_set(stock, {BASE: 1.0})
        return WeightedSet(
            alone.cases, [*notes, "No weight is in use, so these numbers are the base case's alone."]
        )
    total = sum(weights[name] for name in stocks)
    return WeightedSet(
        {name: WeightedCase(weights[name] / total, case) for name, case in stocks.items()}, notes
    )


def _cautions(name: str, changes: Mapping[str, Any], case: Stock, base: Stock) -> Iterator[str]:
    if is_misnamed(base, name, changes):
        yield f"{name}: {MISNAMED.format(changes=changes_in_words(base, changes))}"
    if mismatch := mismatch_of(case):
        yield f"{name}: {mismatch.text}"
    if case.risk.method != base.risk.method:
        yield f"{name}: its model lacks risk method ({base.risk.method}), so it is projected under (d)."


def _projectable(name: str, changes: Mapping[str, Any], base: Stock) -> Stock:
    """The case's stock, under risk method (d) if its model lacks the base's method."""
    where = dotted("robustness", name)
    fix = "Give it no weight."
    try:
        case = case_stock(base, changes)
        if case.risk.method not in methods_of(family_of(case)):
            case = change_stock(case, {"risk.method": "d"})
        build_model(case)
    except InputError as error:
        raise InputError([Problem(where, "The case cannot be projected.", fix), *error.problems]) from None
    if lead_catches(case, base) is None:
        raise InputError(Problem(where, "The case cannot be projected. It ends after the base does.", fix))
    check_method(case)
    return case


def check_in_use(stock: Stock, names: Iterable[str]) -> None:
    """Refuse a weight that would not be used, for a caller who has just asked for it."""
    weights = dict.fromkeys(names, 1.0)
    in_use = weighted_set(stock, weights).cases
    for name in weights:
        if name not in in_use:
            others = [other for other in (BASE, *cases_of(stock)) if other != name]
            what = "There is no such case for this model."
            raise InputError(Problem(dotted("robustness", name), what, suggest(name, others)))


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
        check_request(member.fit.model, stock)
    scenarios = scenarios_of(stock)
    chances: dict[str, dict[str, dict[str, list[float]]]] = {
        index: {name: {} for name in scenarios} for index in COMPARED
    }
    for number, member in enumerate(members):
        case_progress = part_of(progress, number / len(members), (number + 1) / len(members))
        projections = project(
            member.fit,
            member.draws,
            scenarios,
            member.fit.stock.risk,
            case_progress,
            Setup(stock, member.lead),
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
