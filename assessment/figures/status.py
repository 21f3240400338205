"""The state of the stock, in figures and in words."""

import numpy as np

from assessment.analysis.uncertainty import kobe_shares, relative_series, series_fan, share_below, share_error
from assessment.figures import theme
from assessment.figures.theme import DANGER, INK, MUTED, SEA, Figure
from assessment.models import Draws, Fit
from assessment.words import amount, chance

_CLOUD = 1000


def _chance(share: float, draws: Draws) -> str:
    return chance(share, share_error(share, draws))


def finding(fit: Fit, draws: Draws | None) -> tuple[str, str]:
    """A headline, and the sentences that support it."""
    now, year, unit, limit = fit.quantities, fit.years[-1], fit.stock.unit, fit.stock.risk.limit
    headline = {
        (True, True): "The stock is overfished, and overfishing continues",
        (True, False): "The stock is overfished, but fishing is light enough for it to rebuild",
        (False, True): "The stock is not yet overfished, but it is being fished too hard",
        (False, False): "The stock is not overfished, and fishing is sustainable",
    }[now["b_over_bmsy"] < 1, now["f_over_fmsy"] > 1]
    if any(flag.severe for flag in fit.flags):
        headline = "This fit cannot tell the state of the stock"
    measure = fit.family.status_biomass.format(year=year)
    detail = (
        f"The best fit puts {measure} at {now['depletion']:.0%} of the unfished level, and "
        f"{now['b_over_bmsy']:.0%} of the level that gives the largest sustainable catch, {amount(now['msy'])} {unit} "
        f"a year. The catch was {amount(fit.model.observations.total_catch[-1])} {unit}."
    )
    if draws:
        zones = kobe_shares(draws)
        overfished, below = (
            _chance(p, draws) for p in (zones["red"] + zones["yellow"], share_below(draws, limit))
        )
        detail += (
            f" The chance that the stock is overfished is {overfished}, and that it is "
            f"below the limit ({100 * limit:g}% of unfished), {below}."
        )
    return headline, detail


def series(fit: Fit, draws: Draws | None, name: str) -> Figure:
    """A series by year with its interval; biomass also has B_MSY and the limit."""
    traces = [theme.line(fit.years, fit.series[name], "Best fit", SEA)]
    if draws:
        fan = series_fan(draws, name)
        traces.insert(0, theme.band(fit.years, fan[0], fan[-1], "90% interval", SEA, 0.15))
    now, limit, terms = fit.quantities, fit.stock.risk.limit, fit.family.terms
    marks = {
        "biomass": [
            (now["b_msy"], "B_MSY", INK, "dash"),
            (limit * now["k"], f"Limit ({100 * limit:g}% of unfished)", DANGER, "dot"),
        ],
        "f": [(now["f_msy"], terms["f_msy"].label, INK, "dash")],
    }
    levels = theme.levels(*marks[name]) if name in marks else {}
    return theme.figure(traces, "Year", terms[name].heading(fit.stock.unit), showlegend=True, **levels)


def kobe(fit: Fit, draws: Draws | None) -> Figure:
    """The path of B/B_MSY and F/F_MSY, with the draws of the last year as a cloud."""
    path = relative_series(fit.point)
    b, f, years = path["b_over_bmsy"][0], path["f_over_fmsy"][0], fit.years.tolist()
    right, top = max(2.0, 1.08 * b.max()), max(2.0, 1.15 * f.max())
    traces, shares = [], {zone: _chance(p, draws) for zone, p in kobe_shares(draws).items()} if draws else {}
    if draws:
        cloud_b, cloud_f = (draws.quantities[name][:_CLOUD] for name in ("b_over_bmsy", "f_over_fmsy"))
        right, top = max(right, 1.1 * np.quantile(cloud_b, 0.95)), max(top, 1.1 * np.quantile(cloud_f, 0.95))
        name = f"{fit.family.draws.name.capitalize()}, {years[-1]}"
        traces.append(theme.dots(cloud_b, cloud_f, name, theme.faded(MUTED, 0.35), size=4))
    hover = theme.marked("%{text}<br>B/B_MSY %{x:.2f}<br>F/F_MSY %{y:.2f}<extra></extra>")
    last = {"color": "white", "size": 13, "line": {"color": INK, "width": 3}}
    traces += [
        theme.line(b, f, f"From {years[0]}", INK, width=1.2, mode="lines+markers", marker={"size": 4})
        | {"text": years, "hovertemplate": hover},
        theme.dots(b[-1:], f[-1:], str(years[-1]), INK, marker=last, text=years[-1:], hovertemplate=hover),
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
