"""What the trajectories risk, in figures and in words."""

from collections.abc import Mapping

import numpy as np

from assessment.analysis.risk import COLLAPSE_NOTED, Projection
from assessment.analysis.uncertainty import quantiles, relative_series
from assessment.figures import theme
from assessment.figures.theme import DANGER, INK, Figure
from assessment.models import Draws, Fit
from assessment.stock import Stock
from assessment.words import amount, chance

_HISTORY_SHOWN = 15


def finding(stock: Stock, name: str, projection: Projection, year: int, certain: bool) -> tuple[str, str]:
    """A headline about one trajectory, and a sentence more. With no chance in it, no probability is claimed."""
    end = {key: values[-1] for key, values in projection.indices.items()}

    def odds_of(index: str) -> str:
        return chance(end[index], projection.errors[index][-1])

    catch = f"The catch averages {amount(end['mean_catch'])} {stock.unit} a year."
    if end["p_shortfall"] >= COLLAPSE_NOTED:
        odds = "The" if certain else f"With a chance of {odds_of('p_shortfall')}, the"
        catch = f"{odds} stock collapses and cannot supply the TAC. {catch}"
    limit = f"The limit is {100 * stock.risk.limit:g}% of the unfished biomass."
    if certain:
        return (
            f"Under “{name}” the best fit {'falls below' if end['risk'] else 'stays above'} the limit by {year}",
            f"{catch} Biomass ends at {end['mean_depletion']:.0%} of unfished, with no uncertainty counted. {limit}",
        )
    return (
        f"Under “{name}” the risk of falling below the limit by {year} is {odds_of('risk')}",
        f"{catch} The chance of being in the green zone in {year} is {odds_of('p_green')}. {limit}",
    )


def fan_chart(
    fit: Fit,
    draws: Draws | None,
    projections: Mapping[str, Projection],
    colours: Mapping[str, int],
    selected: str,
    scale: str,
) -> Figure:
    """The recent history running on into every trajectory's median, with the fan of the selected one."""
    years = fit.years[-max(_HISTORY_SHOWN, len(projections[selected].tac)) :]
    past = quantiles(relative_series(draws or fit.point)[scale][:, -len(years) :].T)
    ahead = years[-1] + np.arange(len(projections[selected].tac) + 1)
    fans = {name: np.hstack([past[:, -1:], p.fans[scale]]) for name, p in projections.items()}
    traces = []
    for span, fan, shade in ((years, past, INK), (ahead, fans[selected], theme.colour(colours[selected]))):
        traces.append(theme.band(span, fan[0], fan[4], "90%", shade, 0.12))
        traces.append(theme.band(span, fan[1], fan[3], "50%", shade, 0.18))
    traces.append(theme.line(years, past[2], "History", INK))

    now, limit = fit.quantities, fit.stock.risk.limit
    in_scale = now["k"] if scale == "depletion" else now["b_msy"]
    marks = (
        (now["b_msy"] / in_scale, "B_MSY", INK, "dash"),
        (limit * now["k"] / in_scale, "Limit", DANGER, "dot"),
    )
    top = 1.05 * max(
        past.max(), fans[selected].max(), *(f[2].max() for f in fans.values()), marks[0][0], marks[1][0]
    )
    layout = theme.levels(*marks)
    ends = {}
    for name, fan in fans.items():
        shade, chosen = theme.colour(colours[name]), name == selected
        traces.append(theme.line(ahead, fan[2], theme.plain(name), shade, width=3.5 if chosen else 1.5))
        ends[name] = fan[2, -1], shade
    traces.append(labels := theme.end_labels(ahead[-1], ends, selected, top * min(0.062, 0.65 / len(fans))))
    return theme.figure(
        traces,
        "Year",
        fit.family.terms[scale].label,
        x={"range": [int(years[0]), int(ahead[-1])], "automargin": False, "tickangle": 0},
        y={"range": [0, float(max(top, 1.04 * max(labels["y"])))], "automargin": False},
        margin={"l": 56, "r": 26 + 8 * min(max(map(len, fans)), 12), "t": 12, "b": 44},
        showlegend=False,
        **layout,
    )


def trade_off(
    projections: Mapping[str, Projection], colours: Mapping[str, int], selected: str, unit: str
) -> Figure:
    """Mean catch against risk at the end of the projection."""
    catch, risk = (
        np.array([p.indices[key][-1] for p in projections.values()]) for key in ("mean_catch", "risk")
    )
    across = (catch - catch.min()) / (np.ptp(catch) or 1)
    labels = theme.point_labels(list(projections), across, risk, [selected, *projections], 14)
    marker = {
        "color": [theme.colour(colours[name]) for name in projections],
        "opacity": 1,
        "size": [17 if name == selected else 10 for name in projections],
    }
    points = theme.dots(catch, risk, "", INK) | {
        "mode": "markers+text",
        "marker": marker,
        **labels,
        "hovertemplate": f"%{{hovertext}}: %{{x:,.3~r}} {unit}, risk %{{y:.0%}}<extra></extra>",
    }
    y = {"range": [-0.12, 1.12], "tickformat": ".0%"}
    return theme.figure([points], f"Mean catch ({unit} a year)", "Risk", y=y, showlegend=False)
