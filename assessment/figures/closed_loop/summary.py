"""How the rules do in a closed loop, in sentences and tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from assessment.analysis.closed_loop.performance import COLLAPSED, Performance, Statistics, missed
from assessment.analysis.robustness import advice_is_weighted
from assessment.analysis.study.evaluating import Evaluated
from assessment.analysis.trajectories import projection_years
from assessment.figures.tables import Chance, Sheet, label
from assessment.stock import Stock
from assessment.stock.evaluation import STRESS_WORDS
from assessment.words import Term, amount, chance, listed

STATISTICS = {
    "pgk": Term(
        "Green zone", "PGK: the share of years with B at least B_MSY and no overfishing.", show=chance
    ),
    "p_no_overfishing": Term(
        "No overfishing", "The share of years with fishing at most at the MSY rate.", show=chance
    ),
    "p_limit": Term(
        "Below the limit", "The share of simulations that fall below the limit in any year.", show=chance
    ),
    "p_collapse": Term(
        "Collapsed",
        f"The share of simulations that fall below {COLLAPSED:g} B_MSY. They stay in every statistic.",
        show=chance,
    ),
    "first_tac": Term("First TAC", "The median of the first TAC that the rule sets.", "{unit}"),
    "median_tac": Term("Median TAC", "Over all simulations and years.", "{unit}"),
    "mean_catch": Term(
        "Mean catch", "The catch taken. It falls short of a TAC that the stock cannot supply.", "{unit}"
    ),
    "tac_change": Term("TAC change", "The mean change from one TAC to the next.", show="{:.0%}".format),
    "failed_fits": Term(
        "Failed refits", "The share of refits that failed. Each keeps the last TAC.", show=chance
    ),
}

_HIGHER_IS_BETTER = {
    "pgk": True,
    "p_no_overfishing": True,
    "p_limit": False,
    "p_collapse": False,
    "median_tac": True,
    "mean_catch": True,
    "tac_change": False,
}
_MISSED = {"pgk": "green", "p_limit": "safety", "median_tac": "catch", "tac_change": "stability"}
_UNDER_STRESS = ("pgk", "p_limit", "p_collapse", "median_tac", "failed_fits")
_OBJECTIVES = label("Objectives")


def span_of(stock: Stock, statistics: Statistics) -> str:
    """As `1992 to 2021`."""
    before = int(projection_years(stock)[0]) - 1
    return f"{before + statistics.first} to {before + statistics.last}"


def objectives_in_words(stock: Stock) -> str:
    objectives = stock.evaluation.objectives
    parts = [
        f"at least {100 * objectives.pgk:g}% of years in the green zone",
        f"at most a {100 * objectives.p_limit:g}% chance of ever falling below {stock.evaluation.limit:g} B_MSY",
    ]
    if objectives.median_tac is not None:
        parts.append(f"a median TAC of at least {objectives.median_tac:,.10g} {stock.unit}")
    if objectives.tac_change is not None:
        parts.append(f"TAC changes of at most {100 * objectives.tac_change:g}% on average")
    return listed(parts)


def _share(statistics: Statistics, key: str) -> str:
    return chance(statistics.values[key], statistics.errors.get(key))


def finding(stock: Stock, evaluated: Evaluated) -> tuple[str, str]:
    """Which rules meet the objectives, and which of those catches most."""
    overall = {name: evaluated.performances[name].overall for name in stock.rules or evaluated.performances}
    meeting = [name for name in overall if not missed(overall[name].values, stock.evaluation.objectives)]
    if meeting:
        best = max(meeting, key=lambda name: overall[name].values["mean_catch"])
        catch = f"{amount(overall[best].values['mean_catch'])} {stock.unit} a year"
        if len(overall) == 1:
            headline = f"“{best}” meets the objectives, with a mean catch of {catch}"
        elif len(meeting) == 1:
            headline = (
                f"Of {len(overall)} rules only “{best}” meets the objectives, with a mean catch of {catch}"
            )
        else:
            headline = (
                f"{len(meeting)} of {len(overall)} rules meet the objectives; “{best}” catches most, {catch}"
            )
    else:
        best = max(overall, key=lambda name: overall[name].values["pgk"])
        results = (
            f"{_share(overall[best], 'pgk')} of years in the green zone, "
            f"and a {_share(overall[best], 'p_limit')} chance of falling below the limit"
        )
        if len(overall) == 1:
            headline = f"“{best}” misses the objectives: it has {results}"
        else:
            headline = f"No rule meets the objectives; “{best}” has {results}"
    sentences = [f"From {span_of(stock, overall[best])}, the objectives are {objectives_in_words(stock)}."]
    if advice_is_weighted(stock):
        sentences.append("The weighted set of cases plays the true stock.")
    if stock.risk.method == "a":
        sentences.append("This is one run of the best fit, with no uncertainty.")
    if collapses := [
        f"{_share(statistics, 'p_collapse')} of simulations under “{name}”"
        for name, statistics in overall.items()
        if statistics.values["p_collapse"] >= 0.05
    ]:
        sentences.append(f"The stock collapses in {listed(collapses)}.")
    if worst := stress_finding(stock, evaluated, best):
        sentences.append(worst)
    return headline, " ".join(sentences)


def stress_finding(stock: Stock, evaluated: Evaluated, name: str) -> str:
    """The worst of the stress tests for one rule; nothing if there are none."""
    if not (stress := evaluated.worst_stress(name)):
        return ""
    statistics = evaluated.stress_tests[stress][name].overall
    opening = "The worst stress test" if len(evaluated.stress_tests) > 1 else "The one stress test"
    return (
        f"{opening} for “{name}” is “{STRESS_WORDS[stress]}”: {_share(statistics, 'pgk')} of years in the "
        f"green zone, and a {_share(statistics, 'p_limit')} chance of falling below the limit."
    )


def _verdict(stock: Stock, statistics: Statistics) -> str:
    """A share that would round to its objective is given with a decimal."""
    objectives = stock.evaluation.objectives
    misses = []
    for key in missed(statistics.values, objectives):
        value = statistics.values[key]
        is_close = key != "median_tac" and abs(value - getattr(objectives, key)) < 0.005
        misses.append(f"{_MISSED[key]} ({value:.1%})" if is_close else _MISSED[key])
    return f"✕ Misses {listed(misses)}" if misses else "✓ Meets all"


def _cells(statistics: Statistics, keys: Sequence[str], refits: bool) -> Iterator[Any]:
    for key in keys:
        value = statistics.values[key]
        if key == "failed_fits" and not (refits and value):
            yield 0.0 if refits else None  # a count of none is exact
        elif STATISTICS[key].show is chance:
            yield Chance(value, statistics.errors.get(key))
        else:
            yield value


def _shades(key: str, rows: Sequence[Statistics]) -> list[str]:
    """Deeper for the better values of a column."""
    values = np.array([row.values[key] for row in rows])
    if key not in _HIGHER_IS_BETTER or np.ptp(values) < 0.005 * max(values.max(), 1e-9):
        return [""] * len(rows)
    scaled = (values - values.min()) / np.ptp(values)
    merit = scaled if _HIGHER_IS_BETTER[key] else 1 - scaled
    return [f"merit-{step}" if step else "" for step in np.rint(4 * merit).astype(int)]


def _refits(stock: Stock, name: str) -> bool:
    return name in stock.rules and stock.rules[name].refits


def sheet(stock: Stock, performances: Mapping[str, Performance], period: int | None = None) -> Sheet:
    """A row for each scenario, over all years or over one period. The objectives are judged over all years."""
    shown = {
        name: each.overall if period is None else each.periods[period] for name, each in performances.items()
    }
    keys = [key for key in STATISTICS if key != "failed_fits" or any(_refits(stock, name) for name in shown)]
    shades = {key: _shades(key, list(shown.values())) for key in keys}
    rows = [
        [name, _verdict(stock, performances[name].overall), *_cells(statistics, keys, _refits(stock, name))]
        for name, statistics in shown.items()
    ]
    marks = [["", "", *(shades[key][row] for key in keys)] for row in range(len(rows))]
    objectives = _OBJECTIVES if period is None else label("Objectives, over all years")
    columns = [label("Rule or trajectory"), objectives, *(STATISTICS[key] for key in keys)]
    return Sheet(columns, rows, stock.unit, marks=marks)


def stress_sheet(stock: Stock, evaluated: Evaluated) -> Sheet:
    """Each rule with no stress, and then under each test."""
    rows = []
    for name in stock.rules:
        tests = {"None": evaluated.performances.get(name)}
        for stress, by_rule in evaluated.stress_tests.items():
            is_worst = stress == evaluated.worst_stress(name) and len(evaluated.stress_tests) > 1
            tests[f"{STRESS_WORDS[stress]} (worst)" if is_worst else STRESS_WORDS[stress]] = by_rule.get(name)
        rows += [
            [
                name,
                title,
                _verdict(stock, tested.overall),
                *_cells(tested.overall, _UNDER_STRESS, _refits(stock, name)),
            ]
            for title, tested in tests.items()
            if tested
        ]
    columns = [label("Rule"), label("Stress test"), _OBJECTIVES, *(STATISTICS[key] for key in _UNDER_STRESS)]
    return Sheet(columns, rows, stock.unit)


def sheets(stock: Stock, evaluated: Evaluated) -> dict[str, Sheet]:
    """Every table, by title, for the command and the report."""
    first = next(iter(evaluated.performances.values()))
    tables = {f"Rules, {span_of(stock, first.overall)}": sheet(stock, evaluated.performances)}
    for number, period in enumerate(first.periods):
        tables.setdefault(f"Rules, {span_of(stock, period)}", sheet(stock, evaluated.performances, number))
    if evaluated.stress_tests:
        tables["Stress tests"] = stress_sheet(stock, evaluated)
    return tables
