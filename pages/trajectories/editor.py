"""The tools that change trajectories: the grid, the constant-catch slider and the phased cut."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, html, no_update, set_props

from assessment.analysis.trajectories import (
    catch_paths,
    projection_years,
    recent_catch,
    rounded,
    slider_scale,
)
from assessment.errors import InputError, Problem
from assessment.figures import tables, theme
from assessment.service.edits import trajectory_edits
from assessment.service.edits.pasting.block import Edited
from assessment.service.edits.pasting.tacs import tac_rows, with_tacs
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, grid_edits, state, widgets
from ..parts.grid import NAME_COLUMN, editable_grid
from ..parts.grid_edits import GridEdit


def _shown(analysis: Analysis) -> dict[str, dict[str, Any]]:
    """The properties of each tool that follow from the analysis."""
    stock, name = analysis.stock, trajectory_edits.selected(analysis)
    paths, years, colours = catch_paths(stock), projection_years(stock), analysis.trajectory_colours()
    labels = [str(year) for year in years]
    rows = [
        {"id": f"{place}-{colours[path_name]}", "key": place}
        | {"name": path_name, "colour": theme.colour(colours[path_name])}
        | dict(zip(labels, path, strict=True))
        for place, (path_name, path) in enumerate(paths.items())
    ]
    width = max(44, 14 + 8 * max(len(f"{tac:.10g}") for path in paths.values() for tac in path))
    columns = [NAME_COLUMN, *({"field": label, "minWidth": width, "flex": 1} for label in labels)]
    top, step = slider_scale(stock)
    marks = [{"value": value, "label": f"{value:,g}"} for value in (0, top / 2, top)]
    return {
        "tacs": {"rowData": rows, "columnDefs": columns},
        "tacs-csv": {"href": widgets.csv_href(tables.tacs(paths, years, stock.unit))},
        "chosen": {"data": list(paths), "value": name},
        "from-year": {"data": labels},
        "constant": {"value": paths[name][-1], "max": top, "step": step, "marks": marks},
    }


def layout(analysis: Analysis) -> html.Section:
    shown, unit, recent = _shown(analysis), analysis.stock.unit, recent_catch(analysis.stock)
    years = shown["from-year"]["data"]
    buttons = [
        dmc.Button(text, id=text.lower(), variant="default", px="xs") for text in ("Add", "Copy", "Remove")
    ]
    slider = dmc.Slider(id="constant", min=0, thumbLabel="Constant catch", **shown["constant"])
    phased = controls.row(
        dmc.NumberInput(id="phase-from", label=f"From ({unit})", value=rounded(recent), min=0, w=100),
        dmc.NumberInput(id="phase-to", label=f"To ({unit})", value=rounded(recent / 2, 2), min=0, w=100),
        dmc.NumberInput(
            id="phase-years", label="Over years", value=min(3, len(years)), min=1, allowDecimal=False, w=100
        ),
        dmc.Button("Apply phased cut", id="phase", variant="light"),
    )
    return widgets.card(
        f"TAC by year ({unit})",
        controls.row(
            dmc.Select(id="chosen", label="Trajectory", allowDeselect=False, w=150, **shown["chosen"]),
            dmc.Select(
                id="from-year", label="From year", value=years[0], allowDeselect=False, w=90, data=years
            ),
            html.Div([html.Span(f"Constant catch ({unit})"), slider], className="slider"),
        ),
        editable_grid("tacs", "trajectories", {"headerHeight": 30}, **shown["tacs"]),
        controls.row(*buttons, html.Small("Click a TAC or a name to change it, or to paste a block.")),
        phased,
        widgets.memory("editor-shows"),
        action=widgets.csv_link("TAC trajectories", id="tacs-csv"),
    )


def _refresh(analysis: Analysis, analysis_id: str, shown: dict[str, dict[str, Any]] | None = None) -> None:
    """Bring the tools up to date, apart from those that are known to be `shown` rightly already."""
    for tool, props in _shown(analysis).items():
        if changed := {key: value for key, value in props.items() if not shown or shown[tool][key] != value}:
            set_props(tool, changed)
    set_props("editor-shows", {"data": analysis_id})


@callback(
    Output("from-year", "value"),
    Input("analysis", "data"),
    State("editor-shows", "data"),
    State("from-year", "value"),
)
def follow_settings(analysis_id: str, shows: str | None, year: str) -> Any:
    """A change made elsewhere, such as a new horizon."""
    if analysis_id == shows:
        return no_update
    analysis = analyses.load(analysis_id)
    _refresh(analysis, analysis_id)
    years = projection_years(analysis.stock)
    return no_update if int(year) in years else str(years[0])


@grid_edits.editor_of("trajectories")
def edit_in_grid(analysis: Analysis, edit: GridEdit) -> Edited:
    rows = tac_rows(analysis)
    if edit.row not in range(len(rows)) or edit.field not in rows[0]:
        raise InputError(Problem("", "The trajectories changed during this edit.", "Make it again."))
    if edit.pasted:
        years = [field for field in rows[0] if field != "name"]
        return with_tacs(analysis, edit.paste(years.index(edit.field) if edit.field in years else None))
    rows[edit.row][edit.field] = edit.text
    return Edited(trajectory_edits.from_rows(analysis, rows, edit.row), [])


@grid_edits.view_of("trajectories")
def show_in_grid(analysis: Analysis, _key: str, before: Analysis) -> list[dict[str, Any]]:
    rows = _shown(analysis)["tacs"]["rowData"]
    if analysis != before:
        shown = _shown(before)
        shown["tacs"]["rowData"] = rows
        _refresh(analysis, analyses.link_to(analysis), shown)
    return rows


@callback(
    inputs={
        "clicked": Input("indices", "cellClicked"),
        "chosen": Input("chosen", "value"),
        "constant": Input("constant", "value"),
        "buttons": [Input(button, "n_clicks") for button in ("add", "copy", "remove", "phase")],
    },
    state={
        "year": State("from-year", "value"),
        "phase": [State(f"phase-{name}", "value") for name in ("from", "to", "years")],
        "analysis_id": state.CURRENT,
    },
    prevent_initial_call=True,
)
def edit(analysis_id: str, **tools: Any) -> None:
    before = analyses.load(analysis_id)
    try:
        after = _edited(before, tools)
    except InputError:
        _refresh(before, analysis_id)
        raise
    if after != before:
        _refresh(after, state.move_to(after), _shown(before))


def _edited(analysis: Analysis, tools: dict[str, Any]) -> Analysis:
    """A tool that `_refresh` has just set also calls here, and must change nothing."""
    names, name = list(paths := catch_paths(analysis.stock)), trajectory_edits.selected(analysis)
    touched = {
        trigger["prop_id"].partition(".")[0] for trigger in ctx.triggered if trigger["value"] is not None
    }
    if "indices" in touched:
        return analysis.viewed(trajectory=[*names, *analysis.stock.rules][tools["clicked"]["rowIndex"]])
    if "phase" in touched:
        return trajectory_edits.phase(analysis, int(tools["year"]), *tools["phase"])
    for button, action in (
        ("add", trajectory_edits.add),
        ("copy", trajectory_edits.copy),
        ("remove", trajectory_edits.remove),
    ):
        if button in touched:
            return action(analysis)
    if "chosen" in touched and tools["chosen"] != name:
        return analysis.viewed(trajectory=tools["chosen"])
    if touched == {"constant"} and tools["constant"] != paths[name][-1]:
        return trajectory_edits.hold_constant(analysis, int(tools["year"]), tools["constant"])
    return analysis
