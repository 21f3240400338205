"""Isopleths of yield per recruit and SPR, and their tables."""

from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

import numpy as np

from assessment.analysis.per_recruit import ReferencePoints
from assessment.equilibrium.fishery import Fishery, Yields
from assessment.equilibrium.gear import age_at_half
from assessment.equilibrium.isopleths import Plane, Point
from assessment.figures import theme
from assessment.figures.tables import Sheet, label
from assessment.figures.theme import DANGER, INK, Figure
from assessment.stock import Stock
from assessment.words import Term, amount

Choice = tuple[Fishery, np.ndarray]
"""The fleets' selectivities, and their apical F."""

YIELD = Term("Y/R", "Yield per recruit: what one young fish adds to the catch over its life.", "kg")
SPR = Term(
    "SPR",
    "Spawning potential ratio: a recruit's spawning as a share of that with no fishing.",
    show="{:.1%}".format,
)


def choice_at(plane: Plane, point: Point) -> Choice:
    rates = plane.fishery.current.copy()
    rates[plane.x_fleet] = point.x
    if plane.y_fleet is not None:
        rates[plane.y_fleet] = point.y
    return plane.with_capture_at(point.y if plane.y_fleet is None else None), rates


def point_of(plane: Plane, choice: Choice) -> Point:
    return Plane(choice[0], plane.x_fleet, plane.y_fleet, plane.highest).point_of(choice[1])


def best_points(stock: Stock, plane: Plane, grid: Yields) -> dict[str, Choice]:
    target = stock.per_recruit.spr_target
    found = {
        f"Best with SPR ≥ {100 * target:g}%": plane.best(grid, target),
        "Highest Y/R": plane.best(grid, 0.0),
    }
    return {name: choice_at(plane, point) for name, point in found.items() if point}


def finding(stock: Stock, fishery: Fishery, best: Mapping[str, Choice]) -> tuple[str, str]:
    """A headline, and the sentences that support it."""
    now, settings = fishery.at(fishery.current), stock.per_recruit
    state = (
        "below the limit"
        if now.spr < settings.spr_limit
        else "below the target"
        if now.spr < settings.spr_target
        else "above the target"
    )
    level = settings.spr_limit if now.spr < settings.spr_limit else settings.spr_target
    headline = (
        f"A recruit now yields {amount(float(now.total))} kg, and SPR is {now.spr:.0%}, {state} of "
        f"{100 * level:g}%"
    )
    if len(best) < 2:
        return headline, "No point on the chart keeps SPR above the target."
    safe, top = (own.at(rates) for own, rates in best.values())
    return headline, (
        f"The most that keeps SPR at the target or above is {amount(float(safe.total))} kg. The highest on the chart "
        f"is {amount(float(top.total))} kg, at an SPR of {top.spr:.1%}."
    )


def meaning(now: Choice, chosen: Choice) -> str:
    """What moving to the chosen point does to each fleet."""
    before, after = now[0].at(now[1]), chosen[0].at(chosen[1])
    changes = [
        f"{name} gets {amount(float(new))} kg" + (f" ({new / old - 1:+.0%})" if old > 0 else "")
        for name, old, new in list(zip(now[0].fleets, before.by_fleet, after.by_fleet, strict=True))[:6]
    ]
    return (
        f"At the chosen point {', '.join(changes)} from each recruit, and SPR goes from {before.spr:.1%} to "
        f"{after.spr:.1%}."
    )


def points(choices: Mapping[str, Choice]) -> Sheet:
    """Each fleet's F and yield, with a column for each point."""
    fishery = next(iter(choices.values()))[0]
    results = [own.at(rates) for own, rates in choices.values()]
    several = len(fishery.fleets) > 1
    rows: list[list[Any]] = [
        [YIELD, *(float(found.total) for found in results)],
        [SPR, *(SPR.show(float(found.spr)) for found in results)],
    ]
    for at, name in enumerate(fishery.fleets):
        rows += [[f"Y/R of {name} (kg)", *(float(found.by_fleet[at]) for found in results)]] * several
    for at, name in enumerate(fishery.fleets):
        rows.append(
            [f"F of {name} (per year)", *(round(float(rates[at]), 5) for _, rates in choices.values())]
        )
    if not several:
        rows.append(
            [
                "Age at 50% selection",
                *(age_at_half(own.ages, own.selectivity[0]) for own, _ in choices.values()),
            ]
        )
    return Sheet([label("Quantity"), *(Term(name, "") for name in choices)], rows, "")


def reference_points(stock: Stock, found: Mapping[str, ReferencePoints]) -> Sheet:
    settings = stock.per_recruit
    columns = [
        Term("F0.1", "Where more fishing adds a tenth as much yield as the first fishing did."),
        Term("Fmax", "Where yield per recruit peaks. None: it is still rising at F = 10."),
        *(
            Term(f"F at SPR {100 * spr:g}%", "None: even F = 10 leaves more.")
            for spr in (settings.spr_limit, settings.spr_target)
        ),
    ]
    rows = [[name, *("none" if f is None else f for f in astuple(one))] for name, one in found.items()]
    return Sheet([label("Fishing by"), *columns], rows, "")


def _significant(values: np.ndarray) -> list[list[float]]:
    digits = 3 - int(np.floor(np.log10(max(float(values.max()), 1e-30))))
    return values.round(digits).tolist()


def isopleths(
    stock: Stock,
    plane: Plane,
    values: np.ndarray,
    term: Term,
    marks: Mapping[str, Choice],
    spr: np.ndarray | None,
) -> Figure:
    """Contours of `values`, the points in `marks`, and with `spr` the limit and the target as lines."""
    x, y = plane.axes()
    frame = {"type": "contour", "x": theme.numbers(x), "y": theme.numbers(y), "showscale": False}
    form = ".0%" if term is SPR else ".3~r"
    traces = [
        frame
        | {
            "z": _significant(values),
            "colorscale": [[0, "#ffffff"], [1, "#5aa2cb"]],
            "ncontours": 14,
            "contours": {"showlabels": True, "labelfont": {"color": INK, "size": 11}, "labelformat": form},
            "line": {"color": theme.SEA, "width": 0.5},
            "hovertemplate": f"%{{x:.2f}}, %{{y:.2f}}: %{{z:{form}}} {term.unit}<extra></extra>",
        }
    ]
    settings = stock.per_recruit
    for level, shade, dash in (
        ((settings.spr_limit, DANGER, "dot"), (settings.spr_target, INK, "dash")) if spr is not None else ()
    ):
        traces.append(
            frame
            | {
                "z": _significant(np.asarray(spr)),
                "name": f"SPR {100 * level:g}%",
                "showlegend": True,
                "hoverinfo": "skip",
            }
            | {
                "contours": {"start": level, "end": level, "size": 1, "coloring": "none"},
                "line": {"color": shade, "dash": dash, "width": 2.5},
            }
        )
    styles = {
        "Now": ("circle", INK),
        "Chosen": ("x", theme.colour(1)),
        "Highest Y/R": ("triangle-up", theme.colour(6)),
    }
    for name, choice in marks.items():
        (shape, shade), at = styles.get(name, ("star", theme.colour(2))), point_of(plane, choice)
        traces.append(
            theme.dots([at.x], [at.y], name, shade, shape=shape, size=13, cliponaxis=False)
            | {"hoverinfo": "skip", "hovertemplate": ""}
        )
    names = [theme.plain(name, 24) for name in plane.fishery.fleets]
    y_axis: dict[str, Any] = {"range": [plane.lowest.y, plane.highest.y]}
    y_title = "Age at 50% selection" if plane.y_fleet is None else f"F of {names[plane.y_fleet]} (per year)"
    if plane.y_fleet is None and stock.biology and (growth := stock.biology.growth):
        ages = np.unique(np.linspace(np.ceil(y[0]), np.floor(y[-1]), 7).round())
        y_axis |= {
            "tickvals": ages.tolist(),
            "ticktext": [f"{age:g} ({amount(float(growth.length(age)), 2)} cm)" for age in ages],
        }
    x_axis = {"range": [0, plane.highest.x]}
    return theme.figure(
        traces,
        f"F of {names[plane.x_fleet]} (per year)",
        y_title,
        x=x_axis,
        y=y_axis,
        showlegend=spr is not None,
    )
