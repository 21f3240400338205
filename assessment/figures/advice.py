"""The finder's answer, the strategy matrix, the weighted set and the harvest rules."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

import numpy as np

from assessment.analysis.advice import Finding, Matrix
from assessment.analysis.risk import Projection
from assessment.analysis.robustness import Robustness, advice_is_weighted
from assessment.analysis.scenarios import share_of_rate
from assessment.analysis.trajectories import projection_years
from assessment.analysis.uncertainty import LOWER_90, MEDIAN, UPPER_90
from assessment.figures import theme
from assessment.figures.tables import Chance, Sheet, as_given, label
from assessment.figures.theme import INK, MUTED, SEA, Figure
from assessment.figures.words import INDICES
from assessment.models import Fit, family_of
from assessment.stock import Stock
from assessment.stock.management import Rule
from assessment.words import Term, amount, chance

MATRIX_TITLES = {
    "p_green": "P(green): B ≥ B_MSY and {F} ≤ {F}_MSY",
    "p_no_overfishing": "P({F} ≤ {F}_MSY)",
    "p_above_bmsy": "P(B ≥ B_MSY)",
}

_HEADLINES = {
    "green": {
        "none": "No catch gives at least a {percent:g}% chance of being in the green zone in {year}",
        "all": "Every catch that was tried gives at least a {percent:g}% chance of being in the green zone in {year}",
        "largest": (
            "{tac} {unit} is the largest TAC with at least a {percent:g}% chance of being in the green zone in {year}"
        ),
    },
    "limit": {
        "none": "No catch gives at least a {percent:g}% chance of being above the limit in {year}",
        "all": "Every catch that was tried gives at least a {percent:g}% chance of being above the limit in {year}",
        "largest": (
            "{tac} {unit} is the largest TAC with at least a {percent:g}% chance of being above the limit in {year}"
        ),
    },
}
"""The finder's headline, by goal and by which catches meet it."""

_YEARS_SHOWN = 15


def _error(stock: Stock, error: float) -> float | None:
    """The Monte Carlo error to show. Method (a) is a single run, and has none."""
    return None if stock.risk.method == "a" else error


def finding(stock: Stock, answer: Finding) -> tuple[str, str]:
    """The TAC finder's answer as a headline, and the sentences that support it."""
    headlines = _HEADLINES[stock.advice.goal]
    target = {"percent": 100 * stock.advice.probability, "year": answer.year}
    first_open_year = int(projection_years(stock)[0]) + len(stock.advice.fixed)
    if answer.tac is None:
        headline = headlines["none"].format(**target)
        sentences = _sentences_without_tac(stock, answer, first_open_year)
    elif answer.unlimited:
        headline = headlines["all"].format(**target)
        sentences = ["The target does not limit the catch, so choose a stricter one."]
    else:
        headline = headlines["largest"].format(tac=as_given(answer.tac), unit=stock.unit, **target)
        sentences = _sentences_with_tac(stock, answer, first_open_year)
    if advice_is_weighted(stock):
        sentences.insert(0, "This answer is for the weighted set of cases.")
    if stock.risk.method == "a":
        sentences.append("This is the best fit alone, with no uncertainty.")
    return headline, " ".join(sentences)


def _sentences_without_tac(stock: Stock, answer: Finding, first_open_year: int) -> list[str]:
    odds = chance(answer.probability, _error(stock, answer.error))
    if stock.advice.most_change:
        lowest_path = f"With the fastest cuts allowed from {first_open_year}, the chance is {odds}."
    else:
        lowest_path = f"With no catch from {first_open_year}, the chance is {odds}."
    if answer.earliest_year:
        return [lowest_path, f"The earliest year that can meet it is {answer.earliest_year}."]
    return [lowest_path, "No later year meets it either."]


def _sentences_with_tac(stock: Stock, answer: Finding, first_open_year: int) -> list[str]:
    assert answer.tac is not None
    odds = chance(answer.probability, _error(stock, answer.error))
    if cap := stock.advice.most_change:
        sentences = [
            f"From {first_open_year} the TAC moves towards it by at most {100 * cap:g}% a year, "
            f"and the chance is {odds}."
        ]
    else:
        sentences = [f"The TAC is held from {first_open_year}, and the chance is {odds}."]
    if answer.tac_error:
        sentences.append(
            f"Simulation error could move the TAC by about {as_given(answer.tac_error)} {stock.unit}."
        )
    if answer.tac > answer.msy:
        sentences.append(
            f"It is above the MSY of {amount(answer.msy)} {stock.unit}, so the stock cannot bear it for ever."
        )
    return sentences


def catches(fit: Fit, tacs: Any, fan: np.ndarray | None = None, shade: str = SEA) -> Figure:
    """The recent catches, then the TACs, with the spread of the catch where a rule sets it."""
    future_years = fit.years[-1] + 1 + np.arange(len(tacs))
    traces = [
        theme.bars(
            fit.years[-_YEARS_SHOWN:], fit.model.observations.total_catch[-_YEARS_SHOWN:], "Catch", "#9aa8b1"
        )
    ]
    if fan is None:
        traces.append(theme.bars(future_years, tacs, "TAC", shade))
    else:
        traces += [
            theme.band(future_years, fan[LOWER_90], fan[UPPER_90], "90% range", shade, 0.2),
            theme.line(future_years, fan[MEDIAN], "Median catch", shade),
        ]
    return theme.figure(traces, "Year", f"Catch ({fit.stock.unit})", barmode="overlay")


def matrix_titles(stock: Stock) -> dict[str, str]:
    return {name: family_of(stock).symbols.fill(title) for name, title in MATRIX_TITLES.items()}


def matrix_finding(stock: Stock, strategies: Matrix) -> tuple[str, str]:
    """Which TACs of the strategy matrix meet the target in its last year, and how to read it."""
    target = stock.advice.probability
    percent = f"{100 * target:g}%"
    year = strategies.years[-1]
    passing = [
        tac
        for tac, row in zip(strategies.tacs, strategies.chances["p_green"], strict=True)
        if row[-1] >= target
    ]
    if len(passing) == len(strategies.tacs):
        headline = (
            f"All of these TACs have at least a {percent} chance of the green zone in {year}; "
            "higher ones may too"
        )
    elif passing:
        headline = (
            f"Of these TACs, those up to {as_given(max(passing))} {stock.unit} have at least a {percent} chance "
            f"of the green zone in {year}"
        )
    else:
        headline = f"None of these TACs has a {percent} chance of the green zone in {year}"
    if advice_is_weighted(stock):
        cells = (
            "Cells are percentages over the weighted set of cases, shaded in ten-point bands from 50% "
            "before rounding."
        )
    else:
        cells = "Cells are percentages, shaded in ten-point bands from 50% before rounding."
    first_open_year = strategies.years[0] + len(stock.advice.fixed)
    return headline, f"Each row holds one TAC from {first_open_year}. {cells}"


def matrix(stock: Stock, strategies: Matrix, name: str) -> Sheet:
    """One of the strategy matrices, with a row for each TAC and a column for each year."""
    columns = [
        Term("TAC", "", "{unit}", as_given),
        *(Term(str(year), "", show=_without_percent_sign) for year in strategies.years),
    ]
    rows = [
        [
            tac,
            *(
                Chance(probability, _error(stock, error))
                for probability, error in zip(chances, errors, strict=True)
            ),
        ]
        for tac, chances, errors in zip(
            strategies.tacs, strategies.chances[name], strategies.errors[name], strict=True
        )
    ]
    return Sheet(columns, rows, stock.unit, banded=True)


def _without_percent_sign(share: float, error: float | None = None) -> str:
    return chance(share, error).replace("%", "")


def robustness_finding(stock: Stock, comparison: Robustness, name: str) -> tuple[str, str]:
    """One scenario's risk over the weighted set as a headline, and its worst case."""
    year = projection_years(stock)[-1]
    worst_case = comparison.worst("risk", name)
    weighted_risk, worst_risk = (
        chance(probability, _error(stock, error))
        for probability, error in (
            comparison.weighted("risk", name),
            comparison.chances["risk"][name][worst_case],
        )
    )
    if len(comparison.weights) == 1:
        return (
            f"Under “{name}” the risk by {year} is {weighted_risk} in {worst_case}",
            "Tick more cases to see whether that holds if its assumptions are wrong.",
        )
    return (
        f"Over {len(comparison.weights)} cases, the risk under “{name}” by {year} is {weighted_risk}",
        f"The worst case is {worst_case}, with a risk of {worst_risk}.",
    )


def weighted_chance(stock: Stock, comparison: Robustness, index: str, scenario: str) -> Chance:
    """One scenario's index over the weighted set, as a cell of a table."""
    probability, error = comparison.weighted(index, scenario)
    return Chance(probability, _error(stock, error))


def robustness(stock: Stock, comparison: Robustness, index: str) -> Sheet:
    """One index under the weighted set and under each case, with a row for each scenario."""
    titles = ["Weighted set", *(f"{case} ({weight:.0%})" for case, weight in comparison.weights.items())]
    rows = []
    for name, by_case in comparison.chances[index].items():
        weighted, *cases = (
            Chance(probability, _error(stock, error))
            for probability, error in (comparison.weighted(index, name), *by_case.values())
        )
        rows.append([name, comparison.worst(index, name), weighted, *cases])
    columns = [
        label("Trajectory"),
        label("Worst case"),
        *(INDICES[index]._replace(label=title, meaning="") for title in titles),
    ]
    return Sheet(columns, rows, stock.unit)


def rate_name(rule: Rule, fit: Fit) -> str:
    """What the rule's rate is a multiple of."""
    symbol = fit.family.symbols.F
    if rule.of == "msy":
        return f"{symbol}_MSY"
    if rule.of == "highest":
        return f"the highest {symbol}"
    years = rule.years or (int(fit.years[-1]),)
    if years[0] == years[-1]:
        return f"the {symbol} of {years[0]}"
    return f"the {symbol} of {years[0]} to {years[-1]}"


def hockey_stick(rule: Rule, fit: Fit, shade: str) -> Figure:
    """A rule's rate against B/B_MSY, with the stock's present place on it."""
    status_now = fit.quantities["b_over_bmsy"]
    status = np.unique([0, rule.limit, rule.trigger or 0, 1.3 * max(status_now, rule.trigger or 0, 1.5)])
    traces = [
        theme.line(status, rule.f * share_of_rate(rule, status), "The rule", shade, width=3.5),
        theme.dots(
            [status_now],
            rule.f * share_of_rate(rule, np.array([status_now])),
            f"The stock in {fit.years[-1]}",
            INK,
            size=11,
        ),
    ]
    bmsy_line = {
        "type": "line",
        "x0": 1,
        "x1": 1,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": MUTED, "dash": "dot"},
    }
    y = {"range": [0, 1.25 * max(rule.f, 1)]}
    return theme.figure(
        traces, "Biomass, B/B_MSY", f"Multiple of {rate_name(rule, fit)}", y=y, shapes=[bmsy_line]
    )


def by_year(
    projections: Mapping[str, Projection], colours: Mapping[str, int], years: np.ndarray, index: str
) -> Figure:
    """A probability year by year. `p_below_bmsy` is the complement of `p_above_bmsy`."""
    traces = []
    for name, projection in projections.items():
        values = (
            1 - projection.indices["p_above_bmsy"] if index == "p_below_bmsy" else projection.indices[index]
        )
        trace = theme.line(years, values, theme.plain(name, 20), theme.colour(colours[name]), width=1.8)
        hover = "%{x}: %{y:.0%}<extra>%{fullData.name}</extra>"
        traces.append(
            trace
            | {
                "mode": "lines+markers",
                "marker": {"symbol": theme.symbol(colours[name])},
                "hovertemplate": hover,
            }
        )
    return theme.figure(
        traces,
        "Year",
        "Probability",
        y={"range": [-0.02, 1.02], "tickformat": ".0%"},
        showlegend=True,
        legend={"font": {"size": 12}},
    )


def described(stock: Stock, name: str, projection: Projection, fit: Fit) -> str:
    """A scenario in a few words."""
    if rule := stock.rules.get(name):
        rate = f"{rule.f:g} × {rate_name(rule, fit)}".replace("_MSY", "msy")
        return f"Up to {rate}" if rule.trigger else rate
    steps = [tac for tac, _ in groupby(projection.tac)]
    texts = [as_given(float(amount(tac, 4).replace(",", ""))) for tac in steps]
    return " → ".join(texts if len(texts) <= 4 else [*texts[:2], "…", texts[-1]])
