"""The sensitivity cases in charts. A sweep has a chart of its own, and is one bar among the cases."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from assessment.analysis.case_table import CaseTable, Sweep
from assessment.analysis.cases import BASE
from assessment.analysis.sensitivity import CasePath
from assessment.figures import theme
from assessment.figures.sensitivity import names_in, other_year
from assessment.figures.status import kobe_frame
from assessment.figures.theme import DANGER, INK, SEA, Figure
from assessment.models import FAMILIES
from assessment.words import Term

_LONGEST_NAME = 30


def _terms(table: CaseTable) -> dict[str, Term]:
    """The terms of the base's model, which the controls beside the charts also use."""
    return FAMILIES[table.rows[BASE].family].terms


def _shortened(name: str, longest: int) -> str:
    """Cut in the middle, since the end of a name often holds its value."""
    if len(name) <= longest:
        return name
    tail = longest // 2
    return f"{name[: longest - tail - 1]}…{name[-tail:]}"


def _label(table: CaseTable, name: str) -> str:
    """A case's name, with what must be known to read its numbers."""
    row = table.rows[name]
    if row.misnamed:
        mark = " (misnamed)"
    elif row.printed:
        mark = " (≠ paper)"
    elif year := other_year(table, name):
        mark = f" ({year})"
    else:
        mark = ""
    return _shortened(name, _LONGEST_NAME - len(mark)) + mark


def _drawn(table: CaseTable, chosen: str) -> list[str]:
    """The fitted cases. Of a sweep, only a step that is chosen."""
    unswept = names_in(table)
    return [name for name in table.fitted if name in unswept or name == chosen]


def _shades(table: CaseTable) -> dict[str, str]:
    return {name: INK if name == BASE else theme.colour(place - 1) for place, name in enumerate(table.rows)}


def _overlaid(
    table: CaseTable,
    lines: Mapping[str, tuple[int, list[float]]],
    chosen: str,
    title: str,
    **layout: Any,
) -> Figure:
    """A line for each case from its first year, named at its end. That of an unreliable fit is dotted."""
    shades = _shades(table)
    sound = [name for name in lines if table.rows[name].sound]
    paths = {
        name: (first + np.arange(len(values)), np.array(values)) for name, (first, values) in lines.items()
    }
    traces = []
    for name, (years, values) in paths.items():
        width = 3.5 if name in (BASE, chosen) else 1.3
        if name not in sound:
            dash = "dot"
        elif list(table.rows).index(name) > len(theme.PALETTE):  # its colour is also an earlier case's
            dash = "dash"
        else:
            dash = "solid"
        traces.append(
            theme.line(years, values, theme.plain(_label(table, name)), shades[name], width=width, dash=dash)
        )
    top = 1.05 * max(values.max() for name, (_, values) in paths.items() if name in sound or not sound)
    first_year = min(int(years[0]) for years, _ in paths.values())
    last_year = max(int(years[-1]) for years, _ in paths.values())
    ends = {_label(table, name): (min(values[-1], top), shades[name]) for name, (_, values) in paths.items()}
    labels = theme.end_labels(
        last_year,
        ends,
        bold=_label(table, chosen),
        gap=top * min(0.045, 0.9 / len(ends)),
        longest=_LONGEST_NAME,
    )
    return theme.figure(
        [*traces, labels],
        "Year",
        title,
        x={"range": [first_year, last_year], "automargin": False},
        y={"range": [0, float(max(top, 1.03 * max(labels["y"])))]},
        margin={"l": 56, "r": 30 + 7 * min(max(map(len, ends)), _LONGEST_NAME), "t": 12, "b": 44},
        showlegend=False,
        **layout,
    )


def biomass(table: CaseTable, paths: Mapping[str, CasePath], chosen: str, scale: str, unit: str) -> Figure:
    lines = {name: (paths[name].first_year, paths[name].history[scale]) for name in _drawn(table, chosen)}
    return _overlaid(table, lines, chosen, _terms(table)[scale].heading(unit))


def projected(table: CaseTable, paths: Mapping[str, CasePath], chosen: str, limit: float) -> Figure:
    """One catch path under every case (Punt et al. 1994, Figure 5)."""
    lines = {name: (paths[name].future_from, paths[name].future) for name in _drawn(table, chosen)}
    level = theme.levels(theme.Level(limit, "Limit", DANGER, "dot"))
    return _overlaid(table, lines, chosen, _terms(table)["depletion"].label, **level)


def kobe(table: CaseTable, chosen: str) -> Figure:
    """Each case's last year on the Kobe plot.

    Only the base, the chosen case and the outermost ones are named; the rest are on hover.
    """
    names = _drawn(table, chosen)
    shades = _shades(table)
    sound = [name for name in names if table.rows[name].sound]
    b, f = (
        np.array([table.rows[name].quantities[key] for name in names])
        for key in ("b_over_bmsy", "f_over_fmsy")
    )
    outermost = (names[pick(values)] for values in (b, f) for pick in (np.argmin, np.argmax))
    named = [_label(table, name) for name in (chosen, BASE, *outermost)]
    right = max(2.0, 1.3 * b.max())
    top = max(2.0, 1.2 * min(f.max(), 20))
    marker = {
        "color": [shades[name] for name in names],
        "symbol": [
            theme.symbol(place) if name in sound else f"{theme.symbol(place)}-open"
            for place, name in enumerate(names)
        ],
        "size": [15 if name in (BASE, chosen) else 9 for name in names],
        "opacity": 1,
    }
    points = theme.dots(b, f, "", INK, mode="markers+text", marker=marker, showlegend=False) | {
        **theme.point_labels(
            [_label(table, name) for name in names], b / right, f / top, named, _LONGEST_NAME
        ),
        "textfont": {"size": 12},
        "hovertemplate": "%{hovertext}: %{x:.2f}, %{y:.2f}<extra></extra>",
    }
    return kobe_frame([points], right, top, shares={}, rate=_terms(table)["f_over_fmsy"].label)


class _Bar(NamedTuple):
    label: str
    start: float
    end: float
    text: str
    shade: str


def _case_bars(table: CaseTable, quantity: str, term: Term) -> Iterator[_Bar]:
    base = table.rows[BASE].quantities[quantity]
    for name in names_in(table):
        row = table.rows[name]
        if name != BASE and row.sound:
            value = row.quantities[quantity]
            label = _label(table, name)
            if quantity in row.printed:
                label = f"{_shortened(name, _LONGEST_NAME // 2)} (paper: {term.show(row.printed[quantity])})"
            yield _Bar(label, base, value, term.show(value), SEA if value > base else theme.colour(1))


def _sweep_bars(table: CaseTable, quantity: str, term: Term) -> Iterator[_Bar]:
    for sweep in table.sweeps:
        if values := [
            table.rows[name].quantities[quantity] for name in sweep.values if table.rows[name].sound
        ]:
            text = f"{term.show(min(values))} to {term.show(max(values))}"
            first, *_ = sweep.values
            label = _shortened(f"{first} to {max(sweep.values.values()):g}", _LONGEST_NAME)
            yield _Bar(label, min(values), max(values), text, theme.MUTED)


def swept(table: CaseTable, sweep: Sweep, quantity: str, unit: str) -> Figure:
    """One quantity against the value of the swept setting. An unreliable fit is an open point."""
    term = _terms(table)[quantity]
    rows = {value: table.rows[name] for name, value in sweep.values.items()}
    heights = [row.quantities.get(quantity, np.nan) for row in rows.values()]
    symbols = ["circle" if row.sound else "circle-open" for row in rows.values()]
    marker = {"size": 9, "color": SEA, "symbol": symbols}
    line = theme.line(list(rows), heights, "", SEA, mode="lines+markers", marker=marker)
    levels = [theme.Level(table.rows[BASE].quantities[quantity], BASE, INK, "dash")]
    if quantity == "b_over_bmsy":
        levels.append(theme.Level(1.0, "B_MSY", DANGER, "dot"))
    top = 1.1 * np.nanmax([*heights, *(level.height for level in levels)])
    return theme.figure(
        [line],
        theme.plain(sweep.label, 60),
        term.heading(unit),
        y={"range": [0, float(top)]},
        showlegend=False,
        **theme.levels(*levels),
    )


def tornado(table: CaseTable, quantity: str, unit: str) -> Figure:
    """Each case's distance from the base and each sweep's range, the largest on top. Unreliable fits are left out."""
    base = table.rows[BASE].quantities[quantity]
    term = _terms(table)[quantity]
    items = [*_case_bars(table, quantity, term), *_sweep_bars(table, quantity, term)]
    items.sort(key=lambda bar: max(abs(bar.start - base), abs(bar.end - base)))
    lengths = [bar.end - bar.start for bar in items]
    bars = theme.bars(lengths, range(len(items)), "", SEA, orientation="h") | {
        "base": [bar.start for bar in items],
        "marker": {"color": [bar.shade for bar in items]},
        "text": [bar.text for bar in items],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
        "hovertemplate": "",
    }
    ends = [base, *(end for bar in items for end in (bar.start, bar.end))]
    margin = 0.35 * max(np.ptp(ends), 1e-3 * base, 1e-12)
    base_line = {
        "type": "line",
        "x0": base,
        "x1": base,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": INK},
    }
    return theme.figure(
        [bars],
        f"{term.heading(unit)}; the base is {term.show(base)}",
        "",
        x={"range": [min(ends) - margin, max(ends) + margin]},
        y={
            "tickvals": list(range(len(items))),
            "ticktext": [theme.plain(bar.label) for bar in items],
            "showgrid": False,
            "zeroline": False,
        },
        shapes=[base_line],
        showlegend=False,
    )
