"""Each tab's controls, which stay in place, and its results, which are drawn after every change."""

from collections.abc import Callable
from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import Input, State, dcc, html

from assessment.analysis.per_recruit import age_structured
from assessment.analysis.stabilizing import Stabilized
from assessment.equilibrium.stabilizing.cohort import TABLE
from assessment.equilibrium.stabilizing.methods import Steady
from assessment.figures import stabilizing as figures
from assessment.service.edits import stabilizing_edits
from assessment.service.storage import uploads
from assessment.service.storage.analyses import Analysis
from assessment.stock import dotted
from assessment.stock.equilibria import STABILIZING_INPUTS

from ..parts import controls, screen, table_editor, widgets
from ..parts.wiring import Control, action


class Tab(NamedTuple):
    title: str
    controls: Callable[[Analysis, Stabilized], list[Any]]
    results: Callable[[Stabilized], list[Any]]


def _catches(stabilized: Stabilized) -> list[Any]:
    return [
        widgets.columns(
            widgets.table_card(
                "Stabilizing catch by strategy", figures.overview(stabilized), id="strategies"
            ),
            widgets.chart("The catch by age", figures.age_structure(stabilized, of_catch=True), 360),
        ),
        widgets.chart("The stock by age", figures.age_structure(stabilized, of_catch=False), 280),
        widgets.folded(
            "The numbers by age", widgets.table_card("Age structure", figures.age_sheet(stabilized))
        ),
    ]


def _efforts(analysis: Analysis, stabilized: Stabilized) -> list[Any]:
    names, rows = stabilized.cohort.components, []
    for at, name in enumerate(names):
        effort = float(stabilized.efforts[at])
        top = max(3.0, effort, float(stabilized.bounds[1, at]))
        slider = controls.slider(analysis, dotted("stabilizing", "efforts", name), effort, top)
        bounds = controls.field(analysis, dotted("stabilizing", "bounds", name), size="xs")
        rows.append(
            controls.row(
                slider
                if at != stabilized.solved
                else html.Div(f"The effort of {name} is solved for", className="slider"),
                bounds,
            )
        )
    solved = controls.field(analysis, "stabilizing.solve_for", {name: name for name in names})
    return [widgets.card("Efforts, and their bounds for the best allocation", solved, widgets.columns(*rows))]


def _allocation(stabilized: Stabilized) -> list[Any]:
    def card(title: str, steady: Steady | None, name: str) -> Any:
        if steady is None:
            return None
        why = (
            widgets.notice("warning", "No catch stabilizes", [figures.nearest(steady, stabilized.stock.unit)])
            if steady.reason
            else None
        )
        return widgets.table_card(
            f"{title} (nearest)" if steady.reason else title,
            figures.components(stabilized, steady),
            why,
            id=name,
        )

    if not stabilized.cohort.components:
        return []
    return [
        widgets.columns(
            card("With these efforts", stabilized.method_3, "method-3"),
            card("The best within the bounds", stabilized.best_allocation, "best-allocation"),
        ),
        widgets.table_card("Other allocations", figures.allocation_table(stabilized)),
    ]


def _changes(analysis: Analysis, _: Stabilized) -> list[Any]:
    boxes = controls.fields(analysis, "stabilizing.changes", *STABILIZING_INPUTS, w=155)
    return [widgets.card("Change several inputs together (%)", controls.row(*boxes))]


def _sensitivity(stabilized: Stabilized) -> list[Any]:
    rows: list[Any] = [widgets.table_card("With those changes", figures.together(stabilized), id="together")]
    for method, title in figures.METHODS.items():
        if (sheet := figures.sensitivity_sheet(stabilized, method)).rows:
            table = widgets.table_card(f"{title}: change in the catch, one input at a time", sheet)
            rows.append(
                widgets.columns(
                    table, widgets.chart(title, figures.sensitivity_chart(stabilized, method), 330)
                )
            )
    return rows


def _inputs(analysis: Analysis, stabilized: Stabilized) -> list[Any]:
    sources = controls.row(
        dcc.Upload(dmc.Button("Upload a table", variant="default"), id="classes-upload"),
        dmc.Button(
            "Take the inputs from the fitted model",
            id="from-fit",
            variant="default",
            disabled=not age_structured(analysis.stock),
        ),
        controls.field(analysis, "stabilizing.spawning_time"),
        html.Small(
            "Method I uses the share of the catch; methods II and III use the catchabilities. "
            "Save CSV gives the headings for an upload."
        ),
    )
    return [widgets.card("Inputs by age class", sources, *_age_class_editor(analysis, stabilized))]


def _age_class_editor(analysis: Analysis, stabilized: Stabilized) -> list[Any]:
    """The grid's headings are in words. The saved file keeps the keys, which an upload needs."""
    table = stabilized.settings.age_classes
    parts = table_editor.layout(analysis, TABLE, table)
    for part in parts:
        for column in getattr(part, "columnDefs", ()):
            if column.get("headerName") in table.columns:
                heading = figures.input_heading(column["headerName"])
                column.update(
                    headerName=heading, headerTooltip=heading, minWidth=min(8 * len(heading) + 16, 260)
                )
    return parts


@action(Input("classes-upload", "contents"), State("classes-upload", "filename"))
def upload(analysis: Analysis, upload: Control, name: str) -> Analysis:
    screen.rebuild()
    return stabilizing_edits.with_table(
        stabilizing_edits.with_inputs(analysis), uploads.decoded(upload.value, name), name
    )


@action(Input("from-fit", "n_clicks"))
def from_fit(analysis: Analysis, _button: Control) -> Analysis:
    screen.rebuild()
    return stabilizing_edits.from_fit(analysis)


TABS = {
    "catches": Tab("Catches", lambda *_: [], _catches),
    "allocation": Tab("Allocation", _efforts, _allocation),
    "sensitivity": Tab("Sensitivity", _changes, _sensitivity),
    "inputs": Tab(
        "Inputs",
        _inputs,
        lambda stabilized: [
            widgets.table_card("Stabilizing catch by strategy", figures.overview(stabilized), id="strategies")
        ],
    ),
}
