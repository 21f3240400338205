"""The finder's answer, the strategy matrix, the weighted set and the harvest rules."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from assessment.analysis.advice import Finding, Matrix
from assessment.analysis.risk import Projection
from assessment.analysis.robustness import Robustness
from assessment.analysis.scenarios import share_of_rate
from assessment.analysis.trajectories import projection_years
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

_GOALS = {"green": "being in the green zone", "limit": "being above the limit"}
_YEARS_SHOWN = 15


def _error(stock: Stock, error: float) -> float | None:
    return None if stock.risk.method == "a" else error


def finding(stock: Stock, found: Finding) -> tuple[str, str]:
    """A headline, and the sentences that support it."""
    advice, unit, odds = stock.advice, stock.unit, chance(found.probability, _error(stock, found.error))
    target = f"at least a {100 * advice.probability:g}% chance of {_GOALS[advice.goal]} in {found.year}"
    opens = int(projection_years(stock)[0]) + len(advice.fixed)
    terms = " That is over the weighted set of cases." * (advice.weighted and any(stock.robustness.values()))
    terms += " This is the best fit alone, with no uncertainty." * (stock.risk.method == "a")
    if found.tac is None:
        lowest = "the fastest cuts allowed" if advice.most_change else "no catch"
        when = (
            f"The earliest year that can meet it is {found.earliest_year}."
            if found.earliest_year
            else "No later year meets it either."
        )
        return f"No catch gives {target}", f"With {lowest} from {opens}, the chance is {odds}. {when}{terms}"
    if found.unlimited:
        return (
            f"Every catch that was tried gives {target}",
            f"The target does not limit the catch, so choose a stricter one.{terms}",
        )
    held = f"It is held from {opens}"
    if advice.most_change:
        held = f"From {opens} the TAC moves towards it by at most {100 * advice.most_change:g}% a year"
    spread = (
        f" Simulation error could move the TAC by about {as_given(found.tac_error)} {unit}."
        if found.tac_error
        else ""
    )
    if found.tac > found.msy:
        spread += f" It is above the MSY of {amount(found.msy)} {unit}, so the stock cannot bear it for ever."
    return (
        f"{as_given(found.tac)} {unit} is the largest TAC with {target}",
        f"{held}, and the chance is {odds}.{spread}{terms}",
    )


def catches(fit: Fit, tacs: Any, fan: np.ndarray | None = None, shade: str = SEA) -> Figure:
    """The recent catches, then the TACs, with the spread of the catch where a rule sets it."""
    ahead = fit.years[-1] + 1 + np.arange(len(tacs))
    traces = [
        theme.bars(
            fit.years[-_YEARS_SHOWN:], fit.model.observations.total_catch[-_YEARS_SHOWN:], "Catch", "#9aa8b1"
        )
    ]
    if fan is None:
        traces.append(theme.bars(ahead, tacs, "TAC", shade))
    else:
        traces += [
            theme.band(ahead, fan[0], fan[4], "90% range", shade, 0.2),
            theme.line(ahead, fan[2], "Median catch", shade),
        ]
    return theme.figure(traces, "Year", f"Catch ({fit.stock.unit})", barmode="overlay")


def matrix_titles(stock: Stock) -> dict[str, str]:
    return {name: family_of(stock).symbols.fill(title) for name, title in MATRIX_TITLES.items()}


def matrix_finding(stock: Stock, found: Matrix) -> tuple[str, str]:
    wanted, year = stock.advice.probability, found.years[-1]
    meeting = [
        tac for tac, row in zip(found.tacs, found.chances["p_green"], strict=True) if row[-1] >= wanted
    ]
    target = f"{100 * wanted:g}% chance of the green zone in {year}"
    headline = (
        f"Of these TACs, those up to {as_given(max(meeting))} {stock.unit} have at least a {target}"
        if meeting
        else f"None of these TACs has a {target}"
    )
    if len(meeting) == len(found.tacs):
        headline = f"All of these TACs have at least a {target}; higher ones may too"
    opens = found.years[0] + len(stock.advice.fixed)
    over = " over the weighted set of cases" * (stock.advice.weighted and any(stock.robustness.values()))
    return (
        headline,
        f"Each row holds one TAC from {opens}. Cells are percentages{over}, shaded in ten-point bands from "
        "50% before rounding.",
    )


def matrix(stock: Stock, found: Matrix, name: str) -> Sheet:
    columns = [
        Term("TAC", "", "{unit}", as_given),
        *(Term(str(year), "", show=_bare) for year in found.years),
    ]
    rows = [
        [tac, *(Chance(p, _error(stock, e)) for p, e in zip(chances, errors, strict=True))]
        for tac, chances, errors in zip(found.tacs, found.chances[name], found.errors[name], strict=True)
    ]
    return Sheet(columns, rows, stock.unit, banded=True)


def _bare(share: float, error: float | None = None) -> str:
    return chance(share, error).replace("%", "")


def robustness_finding(stock: Stock, found: Robustness, name: str) -> tuple[str, str]:
    year, worst = projection_years(stock)[-1], found.worst("risk", name)
    overall, at_worst = (
        chance(p, _error(stock, e))
        for p, e in (found.weighted("risk", name), found.chances["risk"][name][worst])
    )
    if len(found.weights) == 1:
        return (
            f"Under “{name}” the risk by {year} is {overall} in {worst}",
            "Tick more cases to see whether that holds if its assumptions are wrong.",
        )
    return (
        f"Over {len(found.weights)} cases, the risk under “{name}” by {year} is {overall}",
        f"The worst case is {worst}, with a risk of {at_worst}.",
    )


def robustness(stock: Stock, found: Robustness, index: str) -> Sheet:
    """A row for each scenario."""
    titles = ["Weighted set", *(f"{case} ({weight:.0%})" for case, weight in found.weights.items())]
    rows = []
    for name, by_case in found.chances[index].items():
        weighted, *cases = (
            Chance(p, _error(stock, e)) for p, e in (found.weighted(index, name), *by_case.values())
        )
        rows.append([name, found.worst(index, name), weighted, *cases])
    columns = [
        label("Trajectory"),
        label("Worst case"),
        *(INDICES[index]._replace(label=title, meaning="") for title in titles),
    ]
    return Sheet(columns, rows, stock.unit)


def rate_name(rule: Rule, fit: Fit) -> str:
    """What the rule's rate is a multiple of."""
    symbol = fit.family.symbols.F
    years = " to ".join(map(str, dict.fromkeys(rule.years or fit.years[-1:].tolist())))
    return {"msy": f"{symbol}_MSY", "years": f"the {symbol} of {years}", "highest": f"the highest {symbol}"}[
        rule.of
    ]


def hockey_stick(rule: Rule, fit: Fit, shade: str) -> Figure:
    now = fit.quantities["b_over_bmsy"]
    status = np.unique([0, rule.limit, rule.trigger or 0, 1.3 * max(now, rule.trigger or 0, 1.5)])
    traces = [
        theme.line(status, rule.f * share_of_rate(rule, status), "The rule", shade, width=3.5),
        theme.dots(
            [now],
            rule.f * share_of_rate(rule, np.array([now])),
            f"The stock in {fit.years[-1]}",
            INK,
            size=11,
        ),
    ]
    line = {
        "type": "line",
        "x0": 1,
        "x1": 1,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": MUTED, "dash": "dot"},
    }
    y = {"range": [0, 1.25 * max(rule.f, 1)]}
    return theme.figure(traces, "Biomass, B/B_MSY", f"Multiple of {rate_name(rule, fit)}", y=y, shapes=[line])


def by_year(
    projections: Mapping[str, Projection], colours: Mapping[str, int], years: np.ndarray, index: str
) -> Figure:
    """A probability year by year. `p_below_bmsy` is the complement of `p_above_bmsy`."""
    traces = []
    for name, found in projections.items():
        values = 1 - found.indices["p_above_bmsy"] if index == "p_below_bmsy" else found.indices[index]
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
        return f"{'Up to ' * bool(rule.trigger)}{rule.f:g} × {rate_name(rule, fit)}".replace("_MSY", "msy")
    steps = [tac for at, tac in enumerate(projection.tac) if at == 0 or tac != projection.tac[at - 1]]
    texts = [as_given(float(amount(tac, 4).replace(",", ""))) for tac in steps]
    return " → ".join(texts if len(texts) <= 4 else [*texts[:2], "…", texts[-1]])
