"""Isopleths of yield per recruit and SPR, and their tables."""

from collections.abc import Mapping
from dataclasses import replace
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

_MOST_FLEETS_NAMED = 6


def choice_at(plane: Plane, point: Point) -> Choice:
    """The selectivities and rates that a point of the plane stands for."""
    rates = plane.fishery.current.copy()
    rates[plane.x_fleet] = point.x
    if plane.y_fleet is not None:
        rates[plane.y_fleet] = point.y
    return plane.with_capture_at(point.y if plane.y_fleet is None else None), rates


def point_of(plane: Plane, choice: Choice) -> Point:
    """The inverse of `choice_at`."""
    fishery, rates = choice
    return replace(plane, fishery=fishery).point_of(rates)


def best_points(stock: Stock, plane: Plane, grid: Yields) -> dict[str, Choice]:
    """The highest yield that keeps SPR at the target, if there is one, and the highest of all."""
    target = stock.per_recruit.spr_target
    best = {
        f"Best with SPR ≥ {100 * target:g}%": plane.best(grid, target),
        "Highest Y/R": plane.best(grid, 0.0),
    }
    return {name: choice_at(plane, point) for name, point in best.items() if point}


def _yields(choice: Choice) -> Yields:
    fishery, rates = choice
    return fishery.at(rates)


def finding(stock: Stock, fishery: Fishery, best: Mapping[str, Choice]) -> tuple[str, str]:
    """A headline, and the sentences that support it."""
    settings = stock.per_recruit
    now = fishery.at(fishery.current)
    if now.spr < settings.spr_limit:
        sentence = "A recruit now yields {kg} kg, and SPR is {spr:.0%}, below the limit of {limit:g}%"
    elif now.spr < settings.spr_target:
        sentence = "A recruit now yields {kg} kg, and SPR is {spr:.0%}, below the target of {target:g}%"
    else:
        sentence = "A recruit now yields {kg} kg, and SPR is {spr:.0%}, above the target of {target:g}%"
    headline = sentence.format(
        kg=amount(float(now.total)),
        spr=now.spr,
        limit=100 * settings.spr_limit,
        target=100 * settings.spr_target,
    )
    if len(best) < 2:
        return headline, "No point on the chart keeps SPR above the target."
    safe, highest = (_yields(choice) for choice in best.values())
    return headline, (
        f"The most that keeps SPR at the target or above is {amount(float(safe.total))} kg. "
        f"The highest on the chart is {amount(float(highest.total))} kg, at an SPR of {highest.spr:.1%}."
    )


def meaning(now: Choice, chosen: Choice) -> str:
    """What moving to the chosen point does to each fleet."""
    fishery, _ = now
    before = _yields(now)
    after = _yields(chosen)
    changes = []
    for name, old, new in zip(
        fishery.fleets[:_MOST_FLEETS_NAMED], before.by_fleet, after.by_fleet, strict=False
    ):
        if old > 0:
            changes.append(f"{name} gets {amount(float(new))} kg ({new / old - 1:+.0%})")
        else:
            changes.append(f"{name} gets {amount(float(new))} kg")
    return (
        f"At the chosen point {', '.join(changes)} from each recruit, and SPR goes from {before.spr:.1%} to "
        f"{after.spr:.1%}."
    )


def points(choices: Mapping[str, Choice]) -> Sheet:
    """Each fleet's F and yield, with a column for each point."""
    fisheries = [fishery for fishery, _ in choices.values()]
    fleets = fisheries[0].fleets
    results = [_yields(choice) for choice in choices.values()]
    rows: list[list[Any]] = [
        [YIELD, *(float(yields.total) for yields in results)],
        [SPR, *(SPR.show(float(yields.spr)) for yields in results)],
    ]
    if len(fleets) > 1:
        for fleet, name in enumerate(fleets):
            rows.append([f"Y/R of {name} (kg)", *(float(yields.by_fleet[fleet]) for yields in results)])
    for fleet, name in enumerate(fleets):
        rows.append(
            [f"F of {name} (per year)", *(round(float(rates[fleet]), 5) for _, rates in choices.values())]
        )
    if len(fleets) == 1:
        ages = [age_at_half(fishery.ages, fishery.selectivity[0]) for fishery in fisheries]
        rows.append(["Age at 50% selection", *ages])
    return Sheet([label("Quantity"), *(Term(name, "") for name in choices)], rows, "")


def reference_points(stock: Stock, by_mix: Mapping[str, ReferencePoints]) -> Sheet:
    """F0.1, Fmax and F at each SPR line, with a row for each mix of fleets."""
    settings = stock.per_recruit
    columns = [
        Term("F0.1", "Where more fishing adds a tenth as much yield as the first fishing did."),
        Term("Fmax", "Where yield per recruit peaks. None: it is still rising at F = 10."),
        *(
            Term(f"F at SPR {100 * spr:g}%", "None: even F = 10 leaves more.")
            for spr in (settings.spr_limit, settings.spr_target)
        ),
    ]
    rows = []
    for name, reference in by_mix.items():
        rates = (reference.f_0_1, reference.f_max, reference.f_spr_limit, reference.f_spr_target)
        rows.append([name, *("none" if f is None else f for f in rates)])
    return Sheet([label("Fishing by"), *columns], rows, "")


def _significant(values: np.ndarray) -> list[list[float]]:
    """A grid rounded to four digits of its largest value, which keeps the figure small."""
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
    number_format = ".0%" if term is SPR else ".3~r"
    traces = [
        frame
        | {
            "z": _significant(values),
            "colorscale": [[0, "#ffffff"], [1, "#5aa2cb"]],
            "ncontours": 14,
            "contours": {
                "showlabels": True,
                "labelfont": {"color": INK, "size": 11},
                "labelformat": number_format,
            },
            "line": {"color": theme.SEA, "width": 0.5},
            "hovertemplate": f"%{{x:.2f}}, %{{y:.2f}}: %{{z:{number_format}}} {term.unit}<extra></extra>",
        }
    ]
    settings = stock.per_recruit
    if spr is not None:
        for level, shade, dash in ((settings.spr_limit, DANGER, "dot"), (settings.spr_target, INK, "dash")):
            spr_line = {
                "z": _significant(spr),
                "name": f"SPR {100 * level:g}%",
                "showlegend": True,
                "hoverinfo": "skip",
                "contours": {"start": level, "end": level, "size": 1, "coloring": "none"},
                "line": {"color": shade, "dash": dash, "width": 2.5},
            }
            traces.append(frame | spr_line)
    styles = {
        "Now": ("circle", INK),
        "Chosen": ("x", theme.colour(1)),
        "Highest Y/R": ("triangle-up", theme.colour(6)),
    }
    for name, choice in marks.items():
        shape, shade = styles.get(name, ("star", theme.colour(2)))
        point = point_of(plane, choice)
        traces.append(
            theme.dots([point.x], [point.y], name, shade, shape=shape, size=13, cliponaxis=False)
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
