"""What went in: catch, indices and biology."""

from collections.abc import Iterable

import numpy as np

from assessment.figures import theme
from assessment.figures.tables import Sheet, label
from assessment.figures.theme import SEA, Figure
from assessment.io.importing import Choice
from assessment.models import describe, family_of
from assessment.stock import Stock, Table, dotted
from assessment.stock.revisions import Revision, spans
from assessment.words import amount


def finding(stock: Stock) -> tuple[str, str]:
    """A headline about the stock's data, and the sentences that support it."""
    table = stock.data.catch
    if not table:
        return _headline_without_catch(stock), stock.source
    total = np.nansum(table.values(table.columns, table.rows), axis=1)
    index_count = len(stock.data.index.columns) if stock.data.index else 0
    effort_count = len(stock.data.effort.columns) if stock.data.effort else 0
    if index_count > 1:
        headline = "{years} years of catch, {first} to {last}, and {indices} indices of abundance"
    elif index_count == 1:
        headline = "{years} years of catch, {first} to {last}, and 1 index of abundance"
    elif stock.data.effort:
        headline = "{years} years of catch, {first} to {last}, and {efforts} series of effort"
    else:
        headline = "{years} years of catch, {first} to {last}, and no index of abundance"
    sentences = [
        f"The catch peaked at {amount(total.max())} {stock.unit} in {table.rows[total.argmax()]} and was "
        f"{amount(total[-1])} {stock.unit} in {table.rows[-1]}."
    ]
    if not index_count and family_of(stock).priors and not stock.model.priors.depletion:
        sentences.append(
            "Catch alone can be fitted once there is a belief about B/K: give one under Priors, below."
        )
    if index_count > 1:
        sentences.append(f"The model uses {len(stock.index_names)} of the indices.")
    return (
        headline.format(
            years=len(table.rows),
            first=table.rows[0],
            last=table.rows[-1],
            indices=index_count,
            efforts=effort_count,
        ),
        " ".join([*sentences, stock.source]),
    )


def _headline_without_catch(stock: Stock) -> str:
    if stock.biology and stock.stabilizing:
        return "This stock has biology and the inputs of a stabilizing catch, but no catch table"
    if stock.biology:
        return "This stock has biology, but no catch table"
    if stock.stabilizing:
        return "This stock has the inputs of a stabilizing catch, but no catch table"
    return "This stock has no catch table"


def place_of(table: Table | None, name: str) -> int:
    """A fleet's or an index's place in the palette: its column in the table, whether or not it is in use."""
    names = list(table.columns) if table else []
    return names.index(name) if name in names else len(names)


def understood(choices: Iterable[Choice]) -> Sheet:
    """What an import took each series to be."""
    rows = [
        [choice.table, choice.name, choice.options[choice.value], choice.extent]
        for choice in choices
        if choice.name
    ]
    return Sheet([label(name) for name in ("Table", "Series", "Role", "Years")], rows, "")


def revised(stock: Stock, revisions: Iterable[Revision]) -> Sheet:
    """What an update adds, revises and removes in each series."""
    rows = []
    for one in revisions:
        key = dotted("data", *one.table.split(".", 2)[1:])
        largest = ""
        if one.revised:
            year = max(one.revised, key=lambda y: abs(np.subtract(*one.revised[y])) / max(one.revised[y]))
            largest = "{}: {:,.6g} to {:,.6g}".format(year, *one.revised[year])
        latest = f"{one.added[max(one.added)]:,.6g}" if one.added else ""
        changes = [spans(one.added), latest, spans(one.revised), largest, spans(one.removed)]
        rows.append([describe(stock, key).label, one.series, *changes])
    headings = ("Table", "Series", "Added", "Latest value", "Revised", "Largest revision", "Removed")
    return Sheet([label(name) for name in headings], rows, "")


def catch(table: Table, unit: str) -> Figure:
    bars = [
        {
            "type": "bar",
            "x": table.rows,
            "y": values,
            "name": theme.plain(name),
            "marker": {"color": theme.colour(place)},
        }
        for place, (name, values) in enumerate(table.columns.items())
    ]
    return theme.figure(bars, "Year", f"Catch ({unit})", barmode="stack", showlegend=True)


def indices(table: Table, in_use: tuple[str, ...]) -> Figure:
    """Each index over its own mean, since their units differ."""
    observed_years = np.array(table.rows)[np.isfinite(table.values(table.columns, table.rows)).any(axis=1)]
    years = range(min(observed_years, default=0), max(observed_years, default=0) + 1)
    traces = []
    for place, (name, values) in enumerate(
        zip(table.columns, table.values(table.columns, years).T, strict=True)
    ):
        if np.isfinite(values).any() and np.nanmean(values) > 0:
            legend = theme.plain(name) if name in in_use else f"{theme.plain(name)} (not used)"
            dash = "solid" if name in in_use else "dot"
            line = theme.line(
                years, values / np.nanmean(values), legend, theme.colour(place), width=1.8, dash=dash
            )
            traces.append(line | {"mode": "lines+markers", "marker": {"symbol": theme.symbol(place)}})
    return theme.figure(traces, "Year", "Index over its mean", showlegend=True)


def weight(stock: Stock) -> Figure:
    assert stock.biology is not None
    ages = stock.biology.age_classes
    traces = [
        theme.line(ages, stock.biology.weight_at_age(), "Start of the year", SEA),
        theme.line(ages, stock.biology.catch_weight_at_age(), "In the catch", SEA, dash="dash", width=1.5),
    ]
    return theme.figure(traces, "Age (years)", "Weight (kg)")


def length(stock: Stock) -> Figure:
    assert stock.biology is not None and stock.biology.growth is not None
    ages = np.linspace(*stock.biology.ages, 100)
    curve = theme.line(ages, stock.biology.growth.length(ages), "Length", SEA)
    return theme.figure([curve], "Age (years)", "Length (cm)")


def maturity_and_selectivity(stock: Stock) -> Figure:
    """Maturity and each fleet's selectivity by age. One that changes is drawn for the first and the last year."""
    assert stock.biology is not None
    ages = stock.biology.age_classes
    years = stock.data.catch.rows if stock.data.catch else (0,)
    traces = [theme.line(ages, stock.biology.maturity_at_age(), "Mature", theme.INK, dash="dash")]
    for name, curves in stock.selectivities().items():
        shade = theme.colour(place_of(stock.data.catch, name))
        legend = f"Selected: {theme.plain(name)}"
        if (curves != curves[-1]).any():
            traces.append(theme.line(ages, curves[0], f"{legend}, {years[0]}", shade, dash="dot"))
            legend += f", {years[-1]}"
        traces.append(theme.line(ages, curves[-1], legend, shade))
    return theme.figure(traces, "Age (years)", "Share of the age class", y={"tickformat": ".0%"})
