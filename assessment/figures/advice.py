"""The finder's answer, the strategy matrix, and the weighted set."""

from typing import Any

import numpy as np

from assessment.analysis.advice import Finding, Matrix
from assessment.analysis.robustness import Robustness, advice_is_weighted
from assessment.analysis.trajectories import projection_years, rounded
from assessment.analysis.uncertainty import LOWER_90, MEDIAN, UPPER_90
from assessment.figures import theme
from assessment.figures.tables import Chance, Sheet, as_given, label
from assessment.figures.theme import INK, SEA, Figure
from assessment.figures.words import INDICES
from assessment.models import Fit, family_of
from assessment.stock import Stock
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

_CHANCE_TITLES = {"green": "Chance of the green zone in {year}", "limit": "Chance above the limit in {year}"}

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
    if answer.next_step and stock.risk.method != "a":
        step, probability = answer.next_step
        sentences.append(f"With another {as_given(step)} {stock.unit} it is {chance(probability, 0.0)}.")
    if answer.tac_error:
        sentences.append(
            f"Monte Carlo error could move the TAC by about {as_given(answer.tac_error)} {stock.unit}."
        )
    if answer.tac > answer.msy:
        sentences.append(
            f"It is above the MSY of {amount(answer.msy)} {stock.unit}, so the stock cannot bear it for ever."
        )
    return sentences


def chance_against_tac(stock: Stock, answer: Finding) -> Figure:
    """The chance of meeting the goal at each TAC, with the target and the answer on it."""
    tacs, probabilities = zip(*answer.curve, strict=True)
    hover = {"hovertemplate": f"%{{x:,.4~r}} {stock.unit}: %{{y:.0%}}<extra></extra>"}
    traces = [theme.line(tacs, probabilities, "", SEA, width=3) | hover]
    if answer.tac is not None:
        marked = {answer.tac: answer.probability}
        if answer.next_step:
            step, probability = answer.next_step
            marked[rounded(answer.tac + step, 4)] = probability
        texts = [
            theme.plain(f"{as_given(tac)} {stock.unit}: {chance(probability, _error(stock, 0.0))}")
            for tac, probability in marked.items()
        ]
        traces.append(
            theme.dots(list(marked), list(marked.values()), "", INK, text=texts, cliponaxis=False)
            | {"mode": "markers+text", "textposition": ["top right", "bottom left"], **hover}
            | {
                "marker": {
                    "color": [INK, "white"],
                    "size": [13, 9],
                    "opacity": 1,
                    "line": {"color": INK, "width": 2},
                }
            }
        )
    target = stock.advice.probability
    return theme.figure(
        traces,
        f"TAC ({stock.unit})",
        _CHANCE_TITLES[stock.advice.goal].format(year=answer.year),
        x={"tickformat": ",~r"},
        y={"range": [-0.03, 1.05], "tickformat": ".0%"},
        showlegend=False,
        **theme.levels(theme.Level(target, f"Target: {100 * target:g}%", INK, "dash")),
    )


def catches(fit: Fit, tacs: Any, fan: np.ndarray | None = None, shade: str = SEA) -> Figure:
    """The recent catches, then the TACs, with the spread of the catch where a rule sets it."""
    future_years = fit.years[-1] + 1 + np.arange(len(tacs))
    traces = [
        theme.bars(
            fit.years[-_YEARS_SHOWN:], fit.model.observations.total_catch[-_YEARS_SHOWN:], "Catch", theme.PAST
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
        if row[-1] >= target - 1e-12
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
    sentences = [
        f"Each row holds one TAC from {strategies.years[0] + len(stock.advice.fixed)}.",
        f"Outlined cells reach {percent} before rounding, and shading deepens from 50%.",
    ]
    if advice_is_weighted(stock):
        sentences.insert(0, "These chances are for the weighted set of cases.")
    return headline, " ".join(sentences)


def matrix(stock: Stock, strategies: Matrix, name: str) -> Sheet:
    """One of the strategy matrices, with a row for each TAC and a column for each year."""
    columns = [
        Term("TAC", "", "{unit}", as_given),
        *(Term(str(year), "", show=chance) for year in strategies.years),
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
    return Sheet(columns, rows, stock.unit, banded=True, target=stock.advice.probability)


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
