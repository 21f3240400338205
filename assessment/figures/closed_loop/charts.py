"""The figures of a closed loop."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from assessment.analysis.closed_loop.performance import Performance, SingleRun
from assessment.analysis.trajectories import projection_years
from assessment.analysis.uncertainty import LOWER_50, LOWER_90, MEDIAN, UPPER_50, UPPER_90
from assessment.figures import theme
from assessment.figures.theme import DANGER, INK, MUTED, Figure
from assessment.stock import Stock
from assessment.stock.management import Rule

_RUNS_DRAWN = 3
_ZONE_WORDS = {"green": "Green", "yellow": "Overfished only", "orange": "Overfishing only", "red": "Both"}
_ZONE_PATTERNS = {"green": "", "yellow": ".", "orange": "/", "red": "x"}
_TRADED = {
    "pgk": "Years in the green zone",
    "p_limit": "Chance below the limit",
    "tac_change": "Mean TAC change",
}


def _years(stock: Stock) -> np.ndarray:
    return projection_years(stock)[0] + np.arange(stock.evaluation.years)


def _levels(stock: Stock) -> dict[str, Any]:
    return theme.levels(
        theme.Level(1.0, "B_MSY", INK, "dash"), theme.Level(stock.evaluation.limit, "Limit", DANGER, "dot")
    )


def trade_off(
    stock: Stock, performances: Mapping[str, Performance], colours: Mapping[str, int], selected: str, key: str
) -> Figure:
    """Mean catch against one statistic, with its objective. A fixed trajectory is an open circle."""
    catch, values = (
        np.array([performance.overall.values[name] for performance in performances.values()])
        for name in ("mean_catch", key)
    )
    objective = getattr(stock.evaluation.objectives, key)
    top = 1.15 * max(values.max(), objective or 0.0, 0.1)
    margin = 0.35 * (np.ptp(catch) or catch.max() or 1.0)
    left, right = float(catch.min() - margin), float(catch.max() + margin)
    wanted = [selected, *performances]
    labels = theme.point_labels(
        list(performances), (catch - left) / (right - left), values / top, wanted, longest=16
    )
    marker = {
        "color": [theme.colour(colours[name]) for name in performances],
        "symbol": ["diamond" if name in stock.rules else "circle-open" for name in performances],
        "size": [18 if name == selected else 13 if name in stock.rules else 9 for name in performances],
        "opacity": 1,
    }
    hover = f"%{{hovertext}}: %{{x:,.3~r}} {stock.unit}, %{{y:.0%}}<extra></extra>"
    points = theme.dots(catch, values, "", INK) | {
        "mode": "markers+text",
        "marker": marker,
        "hovertemplate": hover,
    }
    return theme.figure(
        [points | labels],
        f"Mean catch ({stock.unit} a year)",
        _TRADED[key],
        x={"range": [left, right]},
        y={"range": [-0.1 * top, top], "tickformat": ".0%"},
        showlegend=False,
        **({} if objective is None else theme.levels(theme.Level(objective, "Objective", MUTED, "dash"))),
    )


def fan(stock: Stock, performance: Performance, name: str, shade: str) -> Figure:
    """`b_over_bmsy` or `tac`, with a few single runs: they vary far more than the median does."""
    years, levels = _years(stock), performance.fans[name]
    traces = [
        theme.band(years, levels[LOWER_90], levels[UPPER_90], "90%", shade, 0.12),
        theme.band(years, levels[LOWER_50], levels[UPPER_50], "50%", shade, 0.2),
    ]
    for number, run in enumerate(performance.single_runs[:_RUNS_DRAWN]):
        single = theme.line(years, getattr(run, name), "Single runs", MUTED, width=1, showlegend=number == 0)
        traces.append(single)
    traces.append(theme.line(years, levels[MEDIAN], "Median", shade, width=3))
    if name == "tac":
        return theme.figure(traces, "Year", f"TAC ({stock.unit})")
    return theme.figure(traces, "Year", "Biomass, B/B_MSY", **_levels(stock))


def zones(stock: Stock, performance: Performance) -> Figure:
    """The share of the simulations in each zone of the Kobe plot, year by year."""
    traces = []
    for zone, words in _ZONE_WORDS.items():
        pattern = {"shape": _ZONE_PATTERNS[zone], "fillmode": "overlay", "fgopacity": 0.25, "size": 5}
        marker = {"color": theme.ZONES[zone], "pattern": pattern}
        hover = "%{x}: %{y:.0%}<extra>%{fullData.name}</extra>"
        traces.append(
            theme.bars(_years(stock), performance.zones[zone], words, "", marker=marker, hovertemplate=hover)
        )
    y = {"range": [0, 1], "tickformat": ".0%"}
    return theme.figure(traces, "Year", "Share of simulations", y=y, barmode="stack", bargap=0.05)


def belief(stock: Stock, rule: Rule, cycles: list[int], run: SingleRun, shade: str) -> Figure:
    """The true status in one run, and what the rule saw of it. Each belief stands at the last year of its data."""
    years = _years(stock)
    seen_in = years[cycles] - 1 - rule.lag
    beliefs = np.array(run.beliefs)
    name = "The rule believed" if rule.kind == "hockey-stick" else "Its index suggested"
    traces = [
        theme.line(years, run.b_over_bmsy, "True", INK),
        theme.dots(seen_in, beliefs, name, shade, shape="diamond", size=10),
    ]
    if rule.refits and np.isnan(beliefs).any():
        failed = seen_in[np.isnan(beliefs)]
        traces.append(
            theme.dots(failed, np.zeros(len(failed)), "Failed refit", DANGER, shape="x", cliponaxis=False)
        )
    return theme.figure(traces, "Year", "Biomass, B/B_MSY", **_levels(stock))


def catches(stock: Stock, run: SingleRun, shade: str) -> Figure:
    """The TACs of one run, and the catches taken."""
    tacs = theme.line(_years(stock), run.tac, "TAC", shade)
    tacs["line"]["shape"] = "hvh"
    return theme.figure(
        [theme.bars(_years(stock), run.catch, "Catch", theme.PAST), tacs], "Year", f"Catch ({stock.unit})"
    )
