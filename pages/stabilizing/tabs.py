"""Each tab's controls, which stay in place, and its results, which are drawn after every change."""

from collections.abc import Callable
from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import Input, State, callback, dcc, html

from assessment.analysis.per_recruit import age_structured
from assessment.analysis.stabilizing import Stabilized
from assessment.equilibrium.stabilizing.cohort import TABLE
from assessment.equilibrium.stabilizing.methods import Steady
from assessment.figures import stabilizing as figures
from assessment.service.edits import stabilizing_edits
from assessment.service.storage import analyses, uploads
from assessment.service.storage.analyses import Analysis
from assessment.stock import dotted

from ..parts import controls, state, table_editor, widgets


class Tab(NamedTuple):
    title: str
    controls: Callable[[Analysis, Stabilized], list[Any]]
    results: Callable[[Stabilized], list[Any]]


def _catches(found: Stabilized) -> list[Any]:
    return [
        widgets.columns(
            widgets.table_card("Stabilizing catch by strategy", figures.overview(found), id="strategies"),
            widgets.chart("The catch by age", figures.age_structure(found, of_catch=True), 360),
        ),
        widgets.chart("The stock by age", figures.age_structure(found, of_catch=False), 280),
        widgets.folded("The numbers by age", widgets.table_card("Age structure", figures.age_sheet(found))),
    ]


def _efforts(analysis: Analysis, found: Stabilized) -> list[Any]:
    names, rows = found.cohort.components, []
    for at, name in enumerate(names):
        top = max(3.0, float(found.efforts[at]), float(found.bounds[1, at]))
        slider = controls.slider(analysis, dotted("stabilizing", "efforts", name), f"Effort of {name}", top)
        bounds = controls.text(
            analysis,
            dotted("stabilizing", "bounds", name),
            "Lowest, highest",
            placeholder="0, 2",
            size="xs",
            w=110,
        )
        rows.append(
            controls.row(
                slider
                if at != found.solved
                else html.Div(f"The effort of {name} is solved for", className="slider"),
                bounds,
            )
        )
    solved = controls.choice(
        analysis, "stabilizing.solve_for", "Solve for", dict(zip(names, names, strict=True)), w=220
    )
    return [widgets.card("Efforts, and their bounds for the best allocation", solved, widgets.columns(*rows))]


def _allocation(found: Stabilized) -> list[Any]:
    def card(title: str, one: Steady | None, name: str) -> Any:
        if one is None:
            return None
        why = (
            widgets.notice("warning", "No catch stabilizes", [figures.nearest(one, found.stock.unit)])
            if one.reason
            else None
        )
        return widgets.table_card(
            title + " (nearest)" * bool(one.reason), figures.components(found, one), why, id=name
        )

    if not found.cohort.components:
        return []
    return [
        widgets.columns(
            card("With these efforts", found.method_3, "method-3"),
            card("The best within the bounds", found.best_allocation, "best-allocation"),
        ),
        widgets.table_card("Other allocations", figures.allocation_table(found)),
    ]


def _changes(analysis: Analysis, _: Stabilized) -> list[Any]:
    boxes = [
        controls.text(analysis, f"stabilizing.changes.{key}", label, placeholder="0", w=155)
        for key, label in figures.INPUTS.items()
    ]
    return [widgets.card("Change several inputs together (%)", controls.row(*boxes))]


def _sensitivity(found: Stabilized) -> list[Any]:
    rows: list[Any] = [widgets.table_card("With those changes", figures.together(found), id="together")]
    for method, title in figures.METHODS.items():
        if (sheet := figures.sensitivity_sheet(found, method)).rows:
            table = widgets.table_card(f"{title}: change in the catch, one input at a time", sheet)
            rows.append(
                widgets.columns(table, widgets.chart(title, figures.sensitivity_chart(found, method), 330))
            )
    return rows


def _inputs(analysis: Analysis, found: Stabilized) -> list[Any]:
    sources = controls.row(
        dcc.Upload(dmc.Button("Upload a table", variant="default"), id="classes-upload"),
        dmc.Button(
            "Take the inputs from the fitted model",
            id="from-fit",
            variant="default",
            disabled=not age_structured(analysis.stock),
        ),
        html.Small(
            "Weights are in kg. Method I uses catch_share; each q_ column is a component's catchability."
        ),
    )
    return [
        widgets.card(
            "Inputs by age class", sources, *table_editor.layout(analysis, TABLE, found.settings.age_classes)
        )
    ]


@callback(
    Input("classes-upload", "contents"),
    State("classes-upload", "filename"),
    state.CURRENT,
    prevent_initial_call=True,
)
def upload(url: str | None, name: str, analysis_id: str) -> None:
    if url:
        state.move_to(
            stabilizing_edits.with_table(analyses.load(analysis_id), uploads.decoded(url, name), name),
            rebuild=True,
        )


@callback(Input("from-fit", "n_clicks"), state.CURRENT, prevent_initial_call=True)
def from_fit(clicks: int | None, analysis_id: str) -> None:
    if clicks:
        state.move_to(stabilizing_edits.from_fit(analyses.load(analysis_id)), rebuild=True)


TABS = {
    "catches": Tab("Catches", lambda *_: [], _catches),
    "allocation": Tab("Allocation", _efforts, _allocation),
    "sensitivity": Tab("Sensitivity", _changes, _sensitivity),
    "inputs": Tab(
        "Inputs",
        _inputs,
        lambda found: [
            widgets.table_card("Stabilizing catch by strategy", figures.overview(found), id="strategies")
        ],
    ),
}
