"""The one look of every figure. Figures are plain dicts, which plotly draws and which are quick to build."""

import html
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

Figure = dict[str, Any]
Trace = dict[str, Any]

FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'
INK = "#1c2b36"
MUTED = "#55656f"
GRID = "#e6ebee"
SEA = "#0b5c8a"
DANGER = "#b3261e"
LONGEST_END_LABEL = 14
PAST = "#9aa8b1"

# Okabe & Ito's colour-blind safe palette, less its yellow; then some of Tol's that show on white, and a grey.
PALETTE = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"),
    *("#332288", "#882255", "#999933", "#aa4499", "#117733", "#777777"),
)
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "triangle-down", "x")
ZONES = {"green": "#009e73", "yellow": "#f0e442", "orange": "#e69f00", "red": "#d53e00"}


def colour(place: int) -> str:
    return PALETTE[place % len(PALETTE)]


def symbol(place: int) -> str:
    return _SYMBOLS[place % len(_SYMBOLS)]


def faded(hex_colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def plain(text: str, longest: int = 40) -> str:
    """A user's text for a label, where plotly would read HTML, `%{...}` and `$...$`."""
    short = text if len(text) <= longest else text[: longest - 1] + "…"
    return html.escape(short, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def marked(label: str) -> str:
    """One of our own labels, with its subscripts."""
    return label.replace("_MSY", "<sub>MSY</sub>")


def numbers(values: Any) -> list[float | None]:
    """Six significant digits, and `None` for a gap."""
    return [
        float(f"{value:.6g}") if not math.isnan(value) else None
        for value in np.asarray(values, dtype=float).tolist()
    ]


CONFIG = {"showSendToCloud": False, "displayModeBar": False}
"""No toolbar, and nothing may leave for another host."""


_LEGEND = {"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top", "traceorder": "normal"}
"""Hung from the top edge: one that stands on the plot slips into it when the window is widened."""


def figure(
    traces: Sequence[Trace],
    x_title: str,
    y_title: str,
    *,
    x: dict[str, Any] | None = None,
    y: dict[str, Any] | None = None,
    **layout: Any,
) -> Figure:
    """A figure in the common style. `x` and `y` add to the axes' settings.

    Axes are fixed, so that a finger scrolls the page.
    """
    axis = {
        "gridcolor": GRID,
        "zerolinecolor": GRID,
        "automargin": True,
        "fixedrange": True,
        "ticklabelstandoff": 4,
    }
    year_axis = {"tickformat": "d", "showgrid": False} if x_title == "Year" else {}
    return {
        "data": list(traces),
        "layout": {
            "font": {"family": FONT, "size": 13, "color": INK},
            "margin": {"l": 56, "r": 12, "t": 12, "b": 44},
            "xaxis": axis | {"title": {"text": marked(x_title), "standoff": 8}} | year_axis | (x or {}),
            "yaxis": axis
            | {"title": {"text": marked(y_title), "standoff": 8}, "rangemode": "tozero"}
            | (y or {}),
            "legend": _LEGEND.copy(),
            "dragmode": False,
            **layout,
        },
    }


def without_x_title(upper: Figure) -> Figure:
    """For a figure that stands over another with the same x axis."""
    layout = upper["layout"]
    return upper | {
        "layout": layout
        | {"xaxis": layout["xaxis"] | {"title": {"text": ""}}, "margin": layout["margin"] | {"b": 22}}
    }


def line(
    x: Any, y: Any, name: str, shade: str, *, width: float = 2.5, dash: str = "solid", **more: Any
) -> Trace:
    style = {"color": shade, "width": width, "dash": dash}
    hover = "%{x:.4~r}: %{y:,.3~r}<extra>%{fullData.name}</extra>"
    trace = {"type": "scatter", "mode": "lines", "x": numbers(x), "y": numbers(y), "hovertemplate": hover}
    return trace | {"name": name, "line": style, **more}


def dots(
    x: Any, y: Any, name: str, shade: str, *, shape: str = "circle", size: float = 7, **more: Any
) -> Trace:
    marker = {"color": shade, "symbol": shape, "size": size}
    return line(x, y, name, shade, mode="markers", marker=marker) | more


def bars(x: Any, y: Any, name: str, shade: str, **more: Any) -> Trace:
    trace = {key: value for key, value in line(x, y, name, shade).items() if key not in ("mode", "line")}
    return trace | {"type": "bar", "marker": {"color": shade}} | more


def band(x: Any, lower: Any, upper: Any, name: str, shade: str, opacity: float, **more: Any) -> Trace:
    """A shaded area between `lower` and `upper`."""
    outline = line(np.concatenate([x, x[::-1]]), np.concatenate([upper, lower[::-1]]), name, shade, width=0)
    return (
        outline
        | {"fill": "toself", "fillcolor": faded(shade, opacity), "hoverinfo": "skip", "hovertemplate": ""}
        | more
    )


class Level(NamedTuple):
    """A labelled line across a figure, such as B_MSY."""

    height: float
    label: str
    shade: str
    dash: str


def levels(*lines: Level) -> dict[str, Any]:
    """The layout settings that draw the lines. The lowest of several is labelled below, and the others above."""
    lowest = min(level.height for level in lines) if len(lines) > 1 else None
    shapes = [
        {
            "type": "line",
            "xref": "paper",
            "x0": 0,
            "x1": 1,
            "y0": level.height,
            "y1": level.height,
            "line": {"color": level.shade, "dash": level.dash, "width": 1.5},
        }
        for level in lines
    ]
    annotations = [
        {
            "xref": "paper",
            "x": 0,
            "xanchor": "left",
            "showarrow": False,
            "y": level.height,
            "text": marked(level.label),
            "font": {"color": level.shade},
            "yanchor": "top" if level.height == lowest else "bottom",
        }
        for level in lines
    ]
    return {"shapes": shapes, "annotations": annotations}


def end_labels(
    x: float, ends: Mapping[str, tuple[float, str]], bold: str, gap: float, longest: int = LONGEST_END_LABEL
) -> Trace:
    """Names at the ends of lines, each (height, colour). One trace of text is drawn far faster than annotations."""
    heights = _spread_out({name: height for name, (height, _) in ends.items()}, gap)
    texts = []
    for name, (_, shade) in ends.items():
        text = f"<b>{plain(name, longest)}</b>" if name == bold else plain(name, longest)
        texts.append(f' <span style="color:{shade}">▬</span> {text}')
    style = {
        "textposition": "middle right",
        "textfont": {"size": 12},
        "cliponaxis": False,
        "showlegend": False,
    }
    trace = line([x] * len(ends), [heights[name] for name in ends], "", INK, mode="text", text=texts)
    return trace | style | {"hoverinfo": "skip", "hovertemplate": ""}


def point_labels(names: Sequence[str], x: Any, y: Any, wanted: Sequence[str], longest: int) -> Trace:
    """Names beside points of the unit square: the first one `wanted`, then those that have room.

    Every name shows on hover.
    """
    letter_width, line_height = 0.024, 0.08  # as shares of a small chart
    points = dict(zip(names, zip(x, y, strict=True), strict=True))
    occupied = [(point_x, point_y, letter_width / 2) for point_x, point_y in points.values()]
    sides = {}
    for name in dict.fromkeys(wanted):
        if name not in points:
            continue
        point_x, point_y = points[name]
        half_width = letter_width * min(len(name), longest) / 2
        centres = {
            "top center": (point_x, point_y + line_height),
            "bottom center": (point_x, point_y - line_height),
            "middle right": (point_x + half_width + letter_width, point_y),
        }
        for side, (label_x, label_y) in centres.items():
            has_room = all(
                abs(label_x - other_x) > half_width + other_half_width
                or abs(label_y - other_y) > 0.8 * line_height
                for other_x, other_y, other_half_width in occupied
            )
            if has_room or (name == wanted[0] and side == "middle right"):
                sides[name] = side
                occupied.append((label_x, label_y, half_width))
                break
    return {
        "text": [plain(name, longest) if name in sides else "" for name in names],
        "textposition": [sides.get(name, "top center") for name in names],
        "hovertext": [plain(name) for name in names],
        "cliponaxis": False,
    }


def _spread_out(heights: Mapping[str, float], gap: float) -> dict[str, float]:
    """Move labels apart so that none covers another: midway between pushing them up and pushing them down."""
    names = sorted(heights, key=lambda name: heights[name])
    steps = gap * np.arange(len(names))
    bases = np.array([heights[name] for name in names]) - steps
    middle = (np.maximum.accumulate(bases) + np.minimum.accumulate(bases[::-1])[::-1]) / 2
    return dict(zip(names, (np.maximum(middle, gap / 2) + steps).tolist(), strict=True))
