"""What went in: catch, indices and biology."""

from collections.abc import Iterable

import numpy as np

from assessment.figures import theme
from assessment.figures.tables import Sheet, label
from assessment.figures.theme import SEA, Figure
from assessment.io.importing import Choice
from assessment.stock import Stock, Table
from assessment.words import amount


def finding(stock: Stock) -> tuple[str, str]:
    """A headline, and the sentences that support it."""
    if not (table := stock.data.catch):
        held = ["biology"] * bool(stock.biology) + ["the inputs of a stabilizing catch"] * bool(
            stock.stabilizing
        )
        return f"This stock has {' and '.join(held) + ', but ' * bool(held)}no catch table", stock.source
    total = np.nansum(table.values(table.columns, table.rows), axis=1)
    used, given = len(stock.index_names), len(stock.data.index.columns) if stock.data.index else 0
    beside = f"{given or 'no'} {'indices' if given > 1 else 'index'} of abundance"
    if not given and stock.data.effort:
        beside = f"{len(stock.data.effort.columns)} series of effort"
    in_use = f" The model uses {used} of the indices." * (given > 1)
    return (
        f"{len(table.rows)} years of catch, {table.rows[0]} to {table.rows[-1]}, and {beside}",
        f"The catch peaked at {amount(total.max())} {stock.unit} in {table.rows[total.argmax()]} and was "
        f"{amount(total[-1])} {stock.unit} in {table.rows[-1]}.{in_use} {stock.source}",
    )


def place_of(table: Table | None, name: str) -> int:
    """A fleet's or an index's place in the palette: its column in the table, whether or not it is in use."""
    names = list(table.columns) if table else []
    return names.index(name) if name in names else len(names)


def understood(choices: Iterable[Choice]) -> Sheet:
    """What an import took each series to be."""
    rows = [[c.table, c.name, c.options[c.value], c.extent] for c in choices if c.name]
    return Sheet([label(name) for name in ("Table", "Series", "Role", "Years")], rows, "")


def catch(table: Table, unit: str) -> Figure:
    bars = [
        {
            "type": "bar",
            "x": table.rows,
            "y": values,
            "name": theme.plain(name),
            "marker": {"color": theme.colour(i)},
        }
        for i, (name, values) in enumerate(table.columns.items())
    ]
    return theme.figure(bars, "Year", f"Catch ({unit})", barmode="stack", showlegend=True)


def indices(table: Table, in_use: tuple[str, ...]) -> Figure:
    """Each index over its own mean, since their units differ."""
    seen = np.array(table.rows)[np.isfinite(table.values(table.columns, table.rows)).any(axis=1)]
    years, traces = range(min(seen, default=0), max(seen, default=0) + 1), []
    for place, (name, values) in enumerate(
        zip(table.columns, table.values(table.columns, years).T, strict=True)
    ):
        if np.isfinite(values).any() and np.nanmean(values) > 0:
            legend, dash = (
                (theme.plain(name), "solid") if name in in_use else (f"{theme.plain(name)} (not used)", "dot")
            )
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
    """A selectivity that changes is drawn for the first and the last year."""
    assert stock.biology is not None
    ages, years = stock.biology.age_classes, stock.data.catch.rows if stock.data.catch else (0,)
    traces = [theme.line(ages, stock.biology.maturity_at_age(), "Mature", theme.INK, dash="dash")]
    for name, curves in stock.selectivities().items():
        shade, legend = theme.colour(place_of(stock.data.catch, name)), f"Selected: {theme.plain(name)}"
        if (curves != curves[-1]).any():
            traces.append(theme.line(ages, curves[0], f"{legend}, {years[0]}", shade, dash="dot"))
            legend += f", {years[-1]}"
        traces.append(theme.line(ages, curves[-1], legend, shade))
    return theme.figure(traces, "Age (years)", "Share of the age class", y={"tickformat": ".0%"})
