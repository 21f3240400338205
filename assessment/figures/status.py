"""The state of the stock, in figures and in words."""

import re

import numpy as np

from assessment.analysis.uncertainty import (
    LOWER_90,
    UPPER_90,
    intervals,
    kobe_shares,
    quantiles,
    series_fan,
    share_below,
    share_error,
)
from assessment.figures import theme
from assessment.figures.theme import DANGER, INK, MUTED, SEA, Figure
from assessment.models import Draws, Fit
from assessment.models.interface import relative_series
from assessment.stock import Stock
from assessment.words import amount, chance, points

_FAIRLY_SURE = 0.75
_STATES = {
    "red": "the stock is overfished, and overfishing continues",
    "yellow": "the stock is overfished, but fishing is light enough for it to rebuild",
    "orange": "the stock is not yet overfished, but it is being fished too hard",
    "green": "the stock is not overfished, and fishing is sustainable",
}
_DRAWS_SHOWN = 1000
_REFERENCES = {"biomass": "b_msy", "f": "f_msy"}


def _chance(share: float, draws: Draws) -> str:
    return chance(share, share_error(share, draws))


def _zone(fit: Fit) -> str:
    overfishing = fit.quantities["f_over_fmsy"] > 1
    if fit.quantities["b_over_bmsy"] < 1:
        return "red" if overfishing else "yellow"
    return "orange" if overfishing else "green"


def short_name(stock: Stock) -> str:
    """The stock's name, without a closing span of years."""
    return re.sub(r"[,\s]+\(?\d{4}\s?[-–]\s?\d{4}\)?$", "", stock.name)


def finding(fit: Fit, draws: Draws | None) -> tuple[str, str]:
    """A headline, and the sentences that support it."""
    quantities = fit.quantities
    unit = fit.stock.unit
    measure = fit.family.status_biomass.format(year=fit.years[-1])
    sentences = [
        f"The {fit.family.estimate_name.lower()} puts {measure} at {quantities['depletion']:.0%} "
        "of the unfished level, and "
        f"{quantities['b_over_bmsy']:.0%} of the level that gives the largest sustainable catch, "
        f"{amount(quantities['msy'])} {unit} a year.",
        f"The catch was {amount(fit.model.observations.total_catch[-1])} {unit}.",
    ]
    if draws:
        limit = fit.stock.risk.limit
        zones = kobe_shares(draws)
        overfished = _chance(zones["red"] + zones["yellow"], draws)
        below_limit = _chance(share_below(draws, limit), draws)
        sentences.append(
            f"The chance that the stock is overfished is {overfished}, and that it is "
            f"below the limit ({100 * limit:g}% of unfished), {below_limit}."
        )
    is_sound = not any(flag.severe for flag in fit.flags)
    state = _STATES[_zone(fit)] if is_sound else "this fit cannot tell the state of the stock"
    if draws and is_sound and kobe_shares(draws)[_zone(fit)] < _FAIRLY_SURE:
        state = f"{state}, though this is far from sure"
    kinds = {flag.kind for flag in fit.flags}
    if "catch_only" in kinds and is_sound:
        state = f"if the priors are right, {state}"
        sentences.insert(0, "There is no index to confirm them.")
    return f"{short_name(fit.stock)} in {fit.years[-1]}: {state}", " ".join(sentences)


def error_note(draws: Draws) -> str:
    """The Monte Carlo error of a chance is largest at 50%."""
    return f"The largest Monte Carlo error of these chances is {points(share_error(0.5, draws))}."


def relative(fit: Fit, draws: Draws | None, name: str) -> Figure:
    """`b_over_bmsy` or `f_over_fmsy` by year. Each draw is measured against its own reference point."""
    traces = [theme.line(fit.years, relative_series(fit.point)[name][0], fit.family.estimate_name, SEA)]
    if draws:
        fan = quantiles(relative_series(draws)[name].T)
        traces.insert(0, theme.band(fit.years, fan[LOWER_90], fan[UPPER_90], "90% interval", SEA, 0.15))
    levels = [theme.Level(1.0, "Overfishing above this", INK, "dash")]
    if name == "b_over_bmsy":
        limit = fit.stock.risk.limit * fit.quantities["k"] / fit.quantities["b_msy"]
        levels = [
            theme.Level(1.0, "Overfished below this", INK, "dash"),
            theme.Level(limit, "Limit", DANGER, "dot"),
        ]
    return theme.figure(
        traces, "Year", fit.family.terms[name].label, showlegend=True, **theme.levels(*levels)
    )


def series(fit: Fit, draws: Draws | None, name: str) -> Figure:
    """A series by year with its interval. Biomass and F have their reference levels, which are uncertain too."""
    traces = [theme.line(fit.years, fit.series[name], fit.family.estimate_name, SEA)]
    if draws:
        fan = series_fan(draws, name)
        traces.insert(0, theme.band(fit.years, fan[LOWER_90], fan[UPPER_90], "90% interval", SEA, 0.15))
    quantities = fit.quantities
    limit = fit.stock.risk.limit
    terms = fit.family.terms
    levels = {}
    if reference := _REFERENCES.get(name):
        lines = [theme.Level(quantities[reference], terms[reference].label, INK, "dash")]
        if name == "biomass":
            lines.append(
                theme.Level(limit * quantities["k"], f"Limit ({100 * limit:g}% of unfished)", DANGER, "dot")
            )
        levels = theme.levels(*lines)
        if draws:
            ends = intervals(fit, draws)[reference]
            label = theme.marked(f"That of {terms[reference].label}")
            traces.insert(
                1, theme.band(fit.years[[0, -1]], [ends.lower] * 2, [ends.upper] * 2, label, INK, 0.1)
            )
    return theme.figure(traces, "Year", terms[name].heading(fit.stock.unit), showlegend=True, **levels)


def kobe(fit: Fit, draws: Draws | None) -> Figure:
    """The path of B/B_MSY and F/F_MSY, with the draws of the last year as a cloud."""
    path = relative_series(fit.point)
    b = path["b_over_bmsy"][0]
    f = path["f_over_fmsy"][0]
    years = fit.years.tolist()
    right = max(2.0, 1.08 * b.max())
    top = max(2.0, 1.15 * f.max())
    traces = []
    shares = {}
    if draws:
        shares = {zone: _chance(share, draws) for zone, share in kobe_shares(draws).items()}
        cloud_b, cloud_f = (draws.quantities[name][:_DRAWS_SHOWN] for name in ("b_over_bmsy", "f_over_fmsy"))
        right = max(right, 1.1 * np.quantile(cloud_b, 0.95))
        top = max(top, 1.1 * np.quantile(cloud_f, 0.95))
        name = "Where it may be"
        traces.append(theme.dots(cloud_b, cloud_f, name, theme.faded(MUTED, 0.35), size=4))
    hover = theme.marked("%{text}<br>B/B_MSY %{x:.2f}<br>F/F_MSY %{y:.2f}<extra></extra>")
    last_marker = {"color": "white", "size": 13, "line": {"color": INK, "width": 3}}
    traces += [
        theme.line(b, f, f"From {years[0]}", INK, width=1.2, mode="lines+markers", marker={"size": 4})
        | {"text": years, "hovertemplate": hover, "showlegend": False},
        theme.dots(
            b[-1:], f[-1:], str(years[-1]), INK, marker=last_marker, text=years[-1:], hovertemplate=hover
        ),
    ]
    return kobe_frame(traces, right, top, shares, fit.family.terms["f_over_fmsy"].label)


def kobe_frame(
    traces: list[theme.Trace], right: float, top: float, shares: dict[str, str], rate: str = "F/F_MSY"
) -> Figure:
    """The four zones behind `traces`, each with its share if `shares` has any."""
    corners = {
        "red": (0, top, "Overfished,<br>overfishing"),
        "orange": (right, top, "Overfishing only"),
        "yellow": (0, 0, "Overfished only"),
        "green": (right, 0, "Green zone"),
    }
    shapes = [
        {"type": "rect", "x0": 1, "y0": 1, "x1": x, "y1": y, "layer": "below", "line": {"width": 0}}
        | {"fillcolor": theme.faded(theme.ZONES[zone], 0.28)}
        for zone, (x, y, _) in corners.items()
    ]
    labels = [
        {"x": x, "y": y or 1, "showarrow": False, "font": {"size": 12}, "align": "right" if x else "left"}
        | {"xanchor": "right" if x else "left", "yanchor": "top", "bgcolor": "rgba(255,255,255,0.55)"}
        | {"text": text + (f"<br><b>{theme.plain(shares[zone])}</b>" if shares else "")}
        for zone, (x, y, text) in corners.items()
    ]
    x, y = ({"range": [0, float(end)], "showgrid": False} for end in (right, top))
    return theme.figure(
        traces, "Biomass, B/B_MSY", f"Fishing, {rate}", x=x, y=y, shapes=shapes, annotations=labels
    )
