"""The isopleths, the point chosen on them, and the quota calculator that moves it."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, html

from assessment.analysis import per_recruit
from assessment.analysis.study.equilibria import FISHERY_CHECKS
from assessment.analysis.trajectories import rounded
from assessment.equilibrium.isopleths import Plane, Point
from assessment.errors import InputError, Problem
from assessment.figures import per_recruit as figures
from assessment.figures.per_recruit import SPR, YIELD, Choice
from assessment.service.edits.settings import typed_number, without_thousands
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock

from ..parts import controls, state, verdict, widgets
from ..parts.wiring import Control, action, view
from . import fishery as shared

LEAD = "isopleths-finding"


def layout(analysis: Analysis) -> list[Any]:
    fleets = per_recruit.fishery_of(analysis.stock, None).fleets
    axes = controls.fields(
        analysis, "per_recruit", "x_fleet", "y_fleet", choices={name: name for name in fleets}
    )
    levels = controls.row(
        *controls.fields(analysis, "per_recruit", "spr_limit", "spr_target", "highest_f"),
        *(axes if len(fleets) > 2 else ()),
    )
    title = ["Total ", widgets.explained(YIELD, ""), ". Click a point to choose it"]
    return [
        widgets.columns(
            widgets.card(title, widgets.graph("Yield per recruit", height=420, id="isopleths"), levels),
            html.Div(
                [html.Div(id="chosen-point"), widgets.card("Try a quota or an F", html.Div(id="calculator"))],
                className="stack",
            ),
        ),
        html.Div(id="more-isopleths", className="stack"),
    ]


def _chosen(analysis: Analysis, plane: Plane) -> Choice:
    """The view holds F by fleet, and with one fleet its age at first capture."""
    age = analysis.view.get("capture") if plane.y_fleet is None else None
    return plane.with_capture_at(age), per_recruit.rates_with(plane.fishery, analysis.view.get("rates", {}))


def _shown(stock: Stock, plane: Plane, chosen: Choice) -> dict[tuple[int, str], str]:
    """Each fleet's chosen F in its three forms. A fleet with no current catch has no quota."""
    texts = {}
    for at, (name, f) in enumerate(zip(plane.fishery.fleets, chosen[1], strict=True)):
        quota = per_recruit.quota_for_f(stock, plane.fishery, name, f)
        texts[at, "quota"] = "" if quota is None else f"{rounded(quota, 5):.12g}"
        texts[at, "apical"], texts[at, "effective"] = f"{f:.4g}", f"{chosen[0].effective_f(at, f):.4g}"
    return texts


def _calculator(stock: Stock, plane: Plane, chosen: Choice) -> list[Any]:
    texts, rows = _shown(stock, plane, chosen), []
    labels = {"quota": f"Quota ({stock.unit})", "apical": "Apical F", "effective": "Effective F"}
    for at, name in enumerate(plane.fishery.fleets):
        boxes = [
            dmc.TextInput(
                id={"rate": kind, "fleet": at},
                label=label,
                value=texts[at, kind],
                debounce=True,
                size="xs",
                w=100,
                disabled=not texts[at, kind],
                **widgets.named(f"{label} of {name}"),
            )
            for kind, label in labels.items()
        ]
        rows.append(controls.row(html.Strong(name, className="row-name"), *boxes))
    hint = "Enter applies a change."
    if "" in texts.values():
        hint = "Enter applies a change. A quota needs the fleet's current catch and F, below."
    return [*rows, html.Small(hint)]


@view(
    finding=Output(LEAD, "children"),
    isopleths=Output("isopleths", "figure"),
    points=Output("chosen-point", "children"),
    calculator=Output("calculator", "children"),
    more=Output("more-isopleths", "children"),
)
def draw(analysis: Analysis) -> dict[str, Any]:
    stock = analysis.stock
    fishery, notes = shared.current(stock)
    if fishery is None:
        return {"finding": notes}
    plane = per_recruit.plane_of(stock, fishery)
    grid = plane.over(*plane.axes())
    now, chosen = (fishery, fishery.current), _chosen(analysis, plane)
    best = figures.best_points(stock, plane, grid)
    moved = chosen[0] is not fishery or (chosen[1] != now[1]).any()
    near: dict[str, Choice] = {"Now": now} | ({"Chosen": chosen} if moved else {})
    headline, detail = figures.finding(stock, fishery, best)
    on_axes = [] if plane.y_fleet is None else [plane.x_fleet, plane.y_fleet]
    charts = [
        widgets.chart(
            f"Y/R of {fishery.fleets[at]} (kg)",
            figures.isopleths(stock, plane, grid.by_fleet[..., at], YIELD, near, None),
            300,
        )
        for at in on_axes
    ]
    charts.append(
        widgets.card(
            widgets.explained(SPR, ""),
            widgets.graph("SPR", figures.isopleths(stock, plane, grid.spr, SPR, near, None), 300),
        )
    )
    references = figures.reference_points(stock, per_recruit.reference_points(stock, fishery))
    references_card = widgets.table_card(
        "Reference points (apical F, per year)", references, id="reference-points"
    )
    meaning = html.P(figures.meaning(now, chosen), id="meaning") if moved else None
    return {
        "finding": [
            widgets.finding(headline, " ".join([detail, *notes])),
            *verdict.of_the_source(state.study(stock), FISHERY_CHECKS, analysis),
        ],
        "isopleths": figures.isopleths(stock, plane, grid.total, YIELD, near | best, grid.spr),
        "points": widgets.table_card("The points", figures.points(near | best), meaning),
        "calculator": _calculator(stock, plane, chosen),
        "more": [widgets.thirds(*charts), references_card]
        if on_axes
        else widgets.columns(*charts, references_card),
    }


def _plane(analysis: Analysis) -> Plane | None:
    fishery, _ = shared.current(analysis.stock)
    return per_recruit.plane_of(analysis.stock, fishery) if fishery else None


@action(Input("isopleths", "clickData"))
def click(analysis: Analysis, chart: Control) -> Analysis | None:
    if not (plane := _plane(analysis)):
        return None
    point = plane.nearest(Point(*(float(chart.value["points"][0][axis]) for axis in "xy")))
    rates = dict(zip(plane.fishery.fleets, figures.choice_at(plane, point)[1].tolist(), strict=True))
    return analysis.viewed(rates=rates, capture=point.y if plane.y_fleet is None else None)


@action(Input({"rate": ALL, "fleet": ALL}, "value"))
def type_rate(analysis: Analysis, box: Control) -> Analysis:
    if not (plane := _plane(analysis)):
        raise InputError(
            Problem("", "The fit that gives the current F has not ended.", "Try again when it has.")
        )
    kind, text = box.id["rate"], str(box.value)
    name = plane.fishery.fleets[box.id["fleet"]]
    number = typed_number(without_thousands(text, analysis.stock) if kind == "quota" else text, name)
    if kind == "quota":
        number = per_recruit.f_for_quota(analysis.stock, plane.fishery, name, number)
    elif kind == "effective":
        number = per_recruit.f_for_effective(_chosen(analysis, plane)[0], name, number)
    return analysis.viewed(
        rates={**analysis.view.get("rates", {}), name: per_recruit.checked_f(number, name)}
    )
