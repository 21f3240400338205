"""What the trajectories risk, in figures and in words."""

from collections.abc import Mapping

import numpy as np

from assessment.analysis.risk import SHORTFALL_NOTED, Projection
from assessment.analysis.uncertainty import LOWER_50, LOWER_90, MEDIAN, UPPER_50, UPPER_90, quantiles
from assessment.figures import theme
from assessment.figures.theme import DANGER, INK, Figure
from assessment.models import Draws, Fit
from assessment.models.interface import relative_series
from assessment.stock import Stock
from assessment.words import amount, chance

_HISTORY_SHOWN = 15


def finding(stock: Stock, name: str, projection: Projection, year: int, certain: bool) -> tuple[str, str]:
    """A headline about one trajectory, and a sentence more. With no chance in it, no probability is claimed."""
    final = {index: values[-1] for index, values in projection.indices.items()}

    def odds_of(index: str) -> str:
        return chance(final[index], projection.errors[index][-1])

    if not certain:
        headline = f"Under “{name}” the risk of falling below the limit by {year} is {odds_of('risk')}"
    elif final["risk"]:
        headline = f"Under “{name}” the best fit falls below the limit by {year}"
    else:
        headline = f"Under “{name}” the best fit stays above the limit by {year}"

    sentences = []
    if final["p_shortfall"] >= SHORTFALL_NOTED:
        wanted = "the whole TAC with its overshoot" if stock.risk.overshoot > 0 else "the whole TAC"
        if certain:
            sentences.append(f"In at least one year there are too few fish to catch {wanted}.")
        else:
            sentences.append(
                f"The chance that, in at least one year, there are too few fish to catch {wanted} "
                f"is {odds_of('p_shortfall')}."
            )
    sentences.append(f"The catch averages {amount(final['mean_catch'])} {stock.unit} a year.")
    if certain:
        sentences.append(
            f"Biomass ends at {final['mean_depletion']:.0%} of unfished, with no uncertainty counted."
        )
    else:
        sentences.append(f"The chance of being in the green zone in {year} is {odds_of('p_green')}.")
    sentences.append(f"The limit is {100 * stock.risk.limit:g}% of the unfished biomass.")
    return headline, " ".join(sentences)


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
    future_years = years[-1] + np.arange(len(projections[selected].tac) + 1)
    fans = {
        name: np.hstack([past[:, -1:], projection.fans[scale]]) for name, projection in projections.items()
    }
    traces = []
    for span, fan, shade in (
        (years, past, INK),
        (future_years, fans[selected], theme.colour(colours[selected])),
    ):
        traces.append(theme.band(span, fan[LOWER_90], fan[UPPER_90], "90%", shade, 0.12))
        traces.append(theme.band(span, fan[LOWER_50], fan[UPPER_50], "50%", shade, 0.18))
    traces.append(theme.line(years, past[MEDIAN], "History", INK))

    quantities = fit.quantities
    scale_biomass = quantities["k"] if scale == "depletion" else quantities["b_msy"]
    b_msy = theme.Level(quantities["b_msy"] / scale_biomass, "B_MSY", INK, "dash")
    limit = theme.Level(fit.stock.risk.limit * quantities["k"] / scale_biomass, "Limit", DANGER, "dot")
    highest_median = max(fan[MEDIAN].max() for fan in fans.values())
    top = 1.05 * max(past.max(), fans[selected].max(), highest_median, b_msy.height, limit.height)
    layout = theme.levels(b_msy, limit)
    ends = {}
    for name, fan in fans.items():
        shade = theme.colour(colours[name])
        is_selected = name == selected
        traces.append(
            theme.line(future_years, fan[MEDIAN], theme.plain(name), shade, width=3.5 if is_selected else 1.5)
        )
        ends[name] = fan[MEDIAN, -1], shade
    labels = theme.end_labels(future_years[-1], ends, bold=selected, gap=top * min(0.062, 0.65 / len(fans)))
    traces.append(labels)
    return theme.figure(
        traces,
        "Year",
        fit.family.terms[scale].label,
        x={"range": [int(years[0]), int(future_years[-1])], "automargin": False, "tickangle": 0},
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
        np.array([projection.indices[key][-1] for projection in projections.values()])
        for key in ("mean_catch", "risk")
    )
    scaled_catch = (catch - catch.min()) / (np.ptp(catch) or 1)
    labels = theme.point_labels(
        list(projections), scaled_catch, risk, wanted=[selected, *projections], longest=14
    )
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
