"""The state of the stock, in figures and in words."""

import numpy as np

from assessment.analysis.uncertainty import (
    LOWER_90,
    UPPER_90,
    kobe_shares,
    series_fan,
    share_below,
    share_error,
)
from assessment.figures import theme
from assessment.figures.theme import DANGER, INK, MUTED, SEA, Figure
from assessment.models import Draws, Fit
from assessment.models.interface import relative_series
from assessment.words import amount, chance

_DRAWS_SHOWN = 1000


def _chance(share: float, draws: Draws) -> str:
    return chance(share, share_error(share, draws))


def _headline(fit: Fit) -> str:
    if any(flag.severe for flag in fit.flags):
        return "This fit cannot tell the state of the stock"
    overfished = fit.quantities["b_over_bmsy"] < 1
    overfishing = fit.quantities["f_over_fmsy"] > 1
    if overfished and overfishing:
        return "The stock is overfished, and overfishing continues"
    if overfished:
        return "The stock is overfished, but fishing is light enough for it to rebuild"
    if overfishing:
        return "The stock is not yet overfished, but it is being fished too hard"
    return "The stock is not overfished, and fishing is sustainable"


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
    headline = _headline(fit)
    if headline.startswith("The stock") and any(flag.kind == "catch_only" for flag in fit.flags):
        headline = f"If the priors are right, t{headline[1:]}"
        sentences.insert(0, "There is no index to confirm them.")
    return headline, " ".join(sentences)


def series(fit: Fit, draws: Draws | None, name: str) -> Figure:
    """A series by year with its interval; biomass also has B_MSY and the limit."""
    traces = [theme.line(fit.years, fit.series[name], fit.family.estimate_name, SEA)]
    if draws:
        fan = series_fan(draws, name)
        traces.insert(0, theme.band(fit.years, fan[LOWER_90], fan[UPPER_90], "90% interval", SEA, 0.15))
    quantities = fit.quantities
    limit = fit.stock.risk.limit
    terms = fit.family.terms
    levels = {}
    if name == "biomass":
        levels = theme.levels(
            theme.Level(quantities["b_msy"], "B_MSY", INK, "dash"),
            theme.Level(limit * quantities["k"], f"Limit ({100 * limit:g}% of unfished)", DANGER, "dot"),
        )
    elif name == "f":
        levels = theme.levels(theme.Level(quantities["f_msy"], terms["f_msy"].label, INK, "dash"))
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
        name = f"{fit.family.draws.name.capitalize()}, {years[-1]}"
        traces.append(theme.dots(cloud_b, cloud_f, name, theme.faded(MUTED, 0.35), size=4))
    hover = theme.marked("%{text}<br>B/B_MSY %{x:.2f}<br>F/F_MSY %{y:.2f}<extra></extra>")
    last_marker = {"color": "white", "size": 13, "line": {"color": INK, "width": 3}}
    traces += [
        theme.line(b, f, f"From {years[0]}", INK, width=1.2, mode="lines+markers", marker={"size": 4})
        | {"text": years, "hovertemplate": hover},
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
        "orange": (right, top, "Overfishing"),
        "yellow": (0, 0, "Overfished"),
        "green": (right, 0, "Green zone"),
    }
    shapes = [
        {"type": "rect", "x0": 1, "y0": 1, "x1": x, "y1": y, "layer": "below", "line": {"width": 0}}
        | {"fillcolor": theme.faded(theme.ZONES[zone], 0.28)}
        for zone, (x, y, _) in corners.items()
    ]
    labels = [
        {"x": x, "y": y or 1, "showarrow": False, "font": {"size": 12}, "align": "right" if x else "left"}
        | {"xanchor": "right" if x else "left", "yanchor": "top"}
        | {"text": text + (f"<br><b>{theme.plain(shares[zone])}</b>" if shares else "")}
        for zone, (x, y, text) in corners.items()
    ]
    x, y = ({"range": [0, float(end)], "showgrid": False} for end in (right, top))
    return theme.figure(
        traces, "Biomass, B/B_MSY", f"Fishing, {rate}", x=x, y=y, shapes=shapes, annotations=labels
    )
