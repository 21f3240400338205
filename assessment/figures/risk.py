"""What the trajectories risk, in figures and in words."""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from assessment.analysis.risk import SHORTFALL_NOTED, Projection
from assessment.analysis.trajectories import last_step, rounded
from assessment.analysis.uncertainty import LOWER_50, LOWER_90, MEDIAN, UPPER_50, UPPER_90, quantiles
from assessment.figures import rules, theme
from assessment.figures.tables import as_given
from assessment.figures.theme import DANGER, INK, Figure
from assessment.models import Draws, Fit
from assessment.models.interface import relative_series
from assessment.words import catch_amount, chance

MEANINGS = (
    "The risk is that of ever falling below the limit, {limit}. In the green zone, the stock is neither overfished "
    "nor being overfished in {year}."
)

_HISTORY_SHOWN = 12
_SCALE_TITLES = {"depletion": "Share of unfished, {label}", "b_over_bmsy": "Biomass, {label}"}


def tac_text(tac: float) -> str:
    return as_given(rounded(tac, 5))


def path_in_words(tacs: Sequence[str], first_year: int, unit: str = "") -> str:
    """As `28 kt, then 20 from 1994`, from each year's TAC as text."""
    levels = [(tac, len(list(years))) for tac, years in groupby(tacs)]
    first = f"{tacs[0]} {unit}".strip()
    last = f"{tacs[-1]} from {first_year + last_step(tacs)}"
    if len(levels) == 1:
        return f"{first} a year"
    if len(levels) == 2:
        return f"{first}, then {last}"
    if len(levels) > 3:
        return f"{first}, then {len(levels) - 1} steps to {last}"
    (_, years_at_first), (between, years_between), _ = levels
    return (
        f"{first}; {between} {'in' if years_between == 1 else 'from'} {first_year + years_at_first}; {last}"
    )


def under(name: str, tacs: Sequence[str], first_year: int, unit: str) -> str:
    """The opening of a headline. It has room for a path of one or two levels."""
    if len(list(groupby(tacs))) > 2:
        return f"Under “{name}”"
    return f"Under “{name}” ({path_in_words(tacs, first_year, unit)})"


def described(fit: Fit, name: str, projection: Projection) -> str:
    """A trajectory or a rule in a few words."""
    if rule := fit.stock.rules.get(name):
        return rules.described(rule, fit)
    return path_in_words([tac_text(tac) for tac in projection.tac], int(fit.years[-1]) + 1)


def finding(fit: Fit, name: str, projection: Projection, certain: bool) -> tuple[str, str]:
    """A headline about one scenario, and a sentence more. With no chance in it, no probability is claimed."""
    stock = fit.stock
    year = int(fit.years[-1]) + len(projection.tac)
    final = {index: values[-1] for index, values in projection.indices.items()}

    def odds_of(index: str) -> str:
        return chance(final[index], projection.errors[index][-1])

    opening = f"Under “{name}”"
    if name not in stock.rules:
        opening = under(name, [tac_text(tac) for tac in projection.tac], int(fit.years[-1]) + 1, stock.unit)
    if not certain:
        risk, green = odds_of("risk"), odds_of("p_green")
        headline = f"{opening} the risk by {year} is {risk}, and the chance of the green zone {green}"
    elif final["risk"]:
        headline = f"{opening} the best fit falls below the limit by {year}"
    else:
        headline = f"{opening} the best fit stays above the limit by {year}"

    limit = f"{100 * stock.risk.limit:g}% of the unfished biomass"
    sentences = [f"The limit is {limit}." if certain else MEANINGS.format(limit=limit, year=year)]
    if final["p_shortfall"] >= SHORTFALL_NOTED:
        wanted = "the whole TAC with its overshoot" if stock.risk.overshoot > 0 else "the whole TAC"
        if certain:
            sentences.append(f"In at least one year there are too few fish to catch {wanted}.")
        else:
            sentences.append(
                f"The chance of a year with too few fish to catch {wanted} is {odds_of('p_shortfall')}."
            )
    sentences.append(f"The catch averages {catch_amount(final['mean_catch'])} {stock.unit} a year.")
    if certain:
        sentences.append(
            f"Biomass ends at {final['mean_depletion']:.0%} of unfished, with no uncertainty counted."
        )
    return headline, " ".join(sentences)


def _years_shown(fit: Fit, horizon: int) -> tuple[np.ndarray, np.ndarray]:
    """The recent years, and the projected ones."""
    return fit.years[-max(_HISTORY_SHOWN, horizon) :], fit.years[-1] + 1 + np.arange(horizon)


def _round_above(height: float) -> float:
    """So that an axis stays as it is through small edits."""
    step = 0.1 if height < 1.2 else 0.5
    return round(step * math.ceil(height / step), 1)


def _on_shared_years(
    traces: Sequence[theme.Trace],
    y_title: str,
    top: float,
    fit: Fit,
    projections: Mapping[str, Projection],
    **layout: Any,
) -> Figure:
    """With fixed margins, so that one year is at the same place in the catch chart and in the fan chart."""
    past, future = _years_shown(fit, len(next(iter(projections.values())).tac))
    return theme.figure(
        traces,
        "Year",
        y_title,
        x={"range": [int(past[0]) - 0.5, int(future[-1]) + 0.5], "automargin": False, "tickangle": 0},
        y={"range": [0, top], "automargin": False},
        margin={
            "l": 56,
            "r": 26 + 7 * min(max(map(len, projections)), theme.LONGEST_END_LABEL),
            "t": 8,
            "b": 40,
        },
        showlegend=False,
        **layout,
    )


def catch_chart(
    fit: Fit,
    projections: Mapping[str, Projection],
    colours: Mapping[str, int],
    selected: str,
    highest: float = 0.0,
) -> Figure:
    """The recent catches running on into every scenario's TACs, with a dot on each year of the selected one.

    A rule's line is dashed, and is its mean TAC. The axis reaches at least `highest`.
    """
    past, future = _years_shown(fit, len(projections[selected].tac))
    catch = fit.model.observations.total_catch[-len(past) :]
    traces = [theme.bars(past, catch, "Catch", theme.PAST)]
    for name in sorted(projections, key=lambda name: name == selected):
        shade = theme.colour(colours[name])
        dash = "dash" if name in fit.stock.rules else "solid"
        trace = theme.line(future, projections[name].tac, theme.plain(name), shade, width=1.5, dash=dash)
        if name == selected:
            trace["line"]["width"] = 3.5
        if name == selected and name not in fit.stock.rules:
            trace |= {"mode": "lines+markers", "uid": "path", "cliponaxis": False}
            trace["marker"] = {"size": 11, "color": "white", "line": {"color": shade, "width": 3}}
        traces.append(trace)
    top = 1.05 * max(highest, catch.max(), *(projection.tac.max() for projection in projections.values()))
    return _on_shared_years(traces, f"Catch ({fit.stock.unit})", float(top), fit, projections)


def fan_chart(
    fit: Fit,
    draws: Draws | None,
    projections: Mapping[str, Projection],
    colours: Mapping[str, int],
    selected: str,
    scale: str,
) -> Figure:
    """The recent history running on into every trajectory's median, with the fan of the selected one."""
    years, projected_years = _years_shown(fit, len(projections[selected].tac))
    past = quantiles(relative_series(draws or fit.point)[scale][:, -len(years) :].T)
    future_years = np.array([years[-1], *projected_years])
    fans = {
        name: np.hstack([past[:, -1:], projection.fans[scale]]) for name, projection in projections.items()
    }
    fan, shade = fans[selected], theme.colour(colours[selected])
    traces = [
        theme.band(years, past[LOWER_90], past[UPPER_90], "90%", INK, 0.12),
        theme.band(years, past[LOWER_50], past[UPPER_50], "50%", INK, 0.18),
        theme.band(future_years, fan[LOWER_90], fan[UPPER_90], "90%", shade, 0.12, uid="outer"),
        theme.band(future_years, fan[LOWER_50], fan[UPPER_50], "50%", shade, 0.18, uid="inner"),
        theme.line(years, past[MEDIAN], "History", INK),
    ]

    quantities = fit.quantities
    scale_biomass = quantities["k"] if scale == "depletion" else quantities["b_msy"]
    b_msy = theme.Level(quantities["b_msy"] / scale_biomass, "B_MSY", INK, "dash")
    limit = theme.Level(fit.stock.risk.limit * quantities["k"] / scale_biomass, "Limit", DANGER, "dot")
    highest_median = max(fan[MEDIAN].max() for fan in fans.values())
    top = 1.05 * max(past.max(), fans[selected].max(), highest_median, b_msy.height, limit.height)
    ends = {}
    for name in sorted(fans, key=lambda name: name == selected):
        shade = theme.colour(colours[name])
        median = theme.line(future_years, fans[name][MEDIAN], theme.plain(name), shade, width=1.5)
        if name == selected:
            median["line"]["width"] = 3.5
            median["uid"] = "median"
        traces.append(median)
        ends[name] = fans[name][MEDIAN, -1], shade
    labels = theme.end_labels(future_years[-1], ends, bold=selected, gap=top * min(0.062, 0.65 / len(fans)))
    return _on_shared_years(
        [*traces, labels | {"uid": "names"}],
        _SCALE_TITLES[scale].format(label=fit.family.terms[scale].label),
        _round_above(max(top, 1.04 * max(labels["y"]))),
        fit,
        projections,
        **theme.levels(b_msy, limit),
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


def by_year(
    projections: Mapping[str, Projection], colours: Mapping[str, int], years: np.ndarray, index: str
) -> Figure:
    """A probability year by year. `p_below_bmsy` is the complement of `p_above_bmsy`."""
    traces = []
    for name, projection in projections.items():
        values = (
            1 - projection.indices["p_above_bmsy"] if index == "p_below_bmsy" else projection.indices[index]
        )
        trace = theme.line(years, values, theme.plain(name, 20), theme.colour(colours[name]), width=1.8)
        hover = "%{x}: %{y:.0%}<extra>%{fullData.name}</extra>"
        traces.append(
            trace
            | {
                "mode": "lines+markers",
                "marker": {"symbol": theme.symbol(colours[name])},
                "hovertemplate": hover,
            }
        )
    return theme.figure(
        traces,
        "Year",
        "Probability",
        y={"range": [-0.02, 1.02], "tickformat": ".0%"},
        showlegend=True,
        legend={"font": {"size": 12}},
    )
