"""The paths of two analyses overlaid, and the bridge between them."""

import textwrap
from typing import NamedTuple

from assessment.analysis.comparing.comparison import Comparison, Span
from assessment.analysis.comparing.standing import Standing
from assessment.figures import theme
from assessment.figures.comparing.terms import move_in_words, terms_of, value_or_reason
from assessment.figures.theme import DANGER, INK, MUTED, SEA, Figure
from assessment.words import Term

_LONGEST_TITLE = 18
_SHADES = {"Old": theme.colour(1), "New": SEA}
_FAINT = "#aab6bd"


def paths(comparison: Comparison, name: str) -> Figure:
    """The old analysis is dashed. One that is unfit for advice says so in its name."""
    traces = []
    for end, (_, standing) in comparison.ends.items():
        if standing.years:
            title = f"{end}, to {standing.last_year}"
            if standing.doubts:
                title = f"{title} (unfit for advice)"
            dash = "dash" if end == "Old" else "solid"
            traces.append(theme.line(standing.years, standing.paths[name], title, _SHADES[end], dash=dash))
    layout = {}
    if name in ("b_over_bmsy", "f_over_fmsy"):
        layout = theme.levels(theme.Level(1.0, "At MSY", MUTED, "dot"))
    heading = terms_of(comparison)[name].heading(comparison.unit)
    return theme.figure(traces, "Year", heading, showlegend=True, **layout)


class _Row(NamedTuple):
    title: str
    start: float | None
    end: float | None
    text: str
    shade: str


def _end_row(title: str, standing: Standing, name: str, term: Term) -> _Row:
    value = value_or_reason(standing, name)
    if isinstance(value, str):
        return _Row(title, None, None, value, MUTED)
    if standing.doubts:
        return _Row(title, None, value, f"{term.show(value)} (unfit)", DANGER)
    return _Row(title, None, value, term.show(value), INK)


def _step_row(number: int, span: Span, name: str, term: Term) -> _Row:
    title, move = f"{number}. {span.step.title}", span.moves[name]
    if move.change is None:
        return _end_row(title, span.step.standing, name, term)
    if move.doubtful:
        shade = DANGER
    elif move.effect == "moved":
        shade = SEA if move.change > 0 else theme.colour(1)
    else:
        shade = _FAINT
    text = move_in_words(move, term)
    return _Row(title, span.before.values[name], span.step.standing.values[name], text, shade)


def bridge(comparison: Comparison, name: str) -> Figure:
    """A waterfall, read downwards. The axis does not start at zero, so the ends are points and not bars."""
    term = terms_of(comparison)[name]
    rows = [
        _end_row("Old", comparison.old, name, term),
        *(_step_row(number, span, name, term) for number, span in enumerate(comparison.spans, start=1)),
        _end_row("New", comparison.new, name, term),
    ]
    steps = [
        (place, row.start, row.end, row.shade) for place, row in enumerate(rows) if row.start is not None
    ]
    bars = theme.bars(
        [(end or 0.0) - start for _, start, end, _ in steps], [step[0] for step in steps], "", SEA
    ) | {
        "orientation": "h",
        "base": [start for _, start, _, _ in steps],
        "width": 0.55,
        "zorder": 1,
        "marker": {
            "color": [shade for *_, shade in steps],
            "pattern": {"shape": ["/" if shade == DANGER else "" for *_, shade in steps]},
        },
    }
    reached = {place: row for place, row in enumerate(rows) if row.end is not None}
    values = [row.end or 0.0 for row in reached.values()]
    marker = {
        "color": [row.shade for row in reached.values()],
        "size": [12 if row.start is None else 6 for row in reached.values()],
        "symbol": ["x" if row.shade == DANGER else "circle" for row in reached.values()],
        "opacity": 1,
    }
    trail = theme.line(values, list(reached), "", _FAINT, mode="lines+markers", marker=marker)
    trail["line"] |= {"shape": "vh", "width": 1}
    # Wide enough that noise looks small.
    margin = max(0.1 * (max(values, default=1) - min(values, default=0)), 0.03 * max(values, default=1), 1e-9)
    places = list(range(len(rows)))
    axis = {"tickvals": places, "range": [len(rows) - 0.5, -0.5], "showgrid": False, "zeroline": False}
    texts = [
        {"xref": "paper", "x": 1, "xanchor": "left", "y": place, "text": row.text, "showarrow": False}
        for place, row in enumerate(rows)
    ]
    quiet = {"hoverinfo": "skip", "hovertemplate": ""}
    return theme.figure(
        [bars | quiet, trail | quiet],
        term.heading(comparison.unit),
        "",
        x={"range": [max(min(values, default=0) - margin, 0), max(values, default=1) + margin]},
        y=axis | {"ticktext": [_wrapped(row.title) for row in rows]},
        annotations=texts,
        margin={"l": 56, "r": 14 + 7 * max(len(row.text) for row in rows), "t": 12, "b": 44},
        showlegend=False,
    )


def _wrapped(title: str) -> str:
    """On two short lines, which leaves a phone room for the bars."""
    lines = textwrap.wrap(title, _LONGEST_TITLE, max_lines=2, placeholder="…")
    return "<br>".join(theme.plain(line) for line in lines)
