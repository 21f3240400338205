"""The tools that change trajectories: the grid, the constant-catch slider and the phased cut."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html

from assessment.analysis.trajectories import (
    catch_paths,
    projection_years,
    recent_catch,
    rounded,
    slider_scale,
)
from assessment.errors import InputError
from assessment.figures import tables, theme
from assessment.service.edits import trajectory_edits
from assessment.service.edits.pasting.block import Edited
from assessment.service.edits.pasting.tacs import tac_rows, with_tacs
from assessment.service.storage.analyses import Analysis

from ..parts import controls, grid_edits, screen, widgets
from ..parts.grid import NAME_COLUMN, editable_grid
from ..parts.grid_edits import GridEdit
from ..parts.wiring import Control, action, view

_BUTTONS = {"add": trajectory_edits.add, "copy": trajectory_edits.copy, "remove": trajectory_edits.remove}


def _shown(analysis: Analysis) -> dict[str, dict[str, Any]]:
    """The properties of each tool that follow from the analysis."""
    stock, name = analysis.stock, trajectory_edits.selected(analysis)
    paths, years, colours = catch_paths(stock), projection_years(stock), analysis.trajectory_colours()
    labels = [str(year) for year in years]
    listed = paths if controls.value_of(analysis, "view.tac_rows") == "all" else {name: paths[name]}
    rows = [
        {"id": f"{place}-{colours[path_name]}", "key": colours[path_name]}
        | {"name": path_name, "colour": theme.colour(colours[path_name])}
        | dict(zip(labels, path, strict=True))
        for place, (path_name, path) in enumerate(listed.items())
    ]
    digits = max(len(f"{tac:.7g}") for path in listed.values() for tac in path)
    width = max(48, 8 + 7.8 * digits)
    name_column = NAME_COLUMN | dict.fromkeys(("width", "minWidth"), 104)
    columns = [name_column, *({"field": label, "minWidth": width, "flex": 1} for label in labels)]
    top, step = slider_scale(stock)
    marks = [{"value": value, "label": f"{value:,g}"} for value in (0, top / 2, top)]
    return {
        "tacs": {"rowData": rows, "columnDefs": columns},
        "tacs-csv": {"href": widgets.csv_href(tables.tacs(paths, years, stock.unit))},
        "chosen": {"data": list(paths), "value": name},
        "from-year": {"data": labels, "value": str(trajectory_edits.from_year(analysis))},
        "constant": {"value": paths[name][-1], "max": top, "step": step, "marks": marks},
    }


def layout(analysis: Analysis) -> html.Section:
    shown, unit = _shown(analysis), analysis.stock.unit
    buttons = [
        dmc.Button(text, id=text.lower(), variant="default", size="compact-xs")
        for text in ("Add", "Copy", "Remove")
    ]
    listing = controls.switch(analysis, "view.tac_rows", {"one": "One row", "all": "All rows"})
    slider = dmc.Slider(id="constant", min=0, size="lg", thumbLabel="Constant catch", **shown["constant"])
    choice: dict[str, Any] = {"allowDeselect": False, "size": "xs"}
    return widgets.card(
        "Try a TAC",
        controls.row(
            dmc.Select(id="chosen", label="Trajectory", w=130, **choice, **shown["chosen"]),
            dmc.Select(id="from-year", label="From year", w=78, **choice, **shown["from-year"]),
            html.Div([html.Span(id="slider-hint"), slider], className="slider"),
        ),
        editable_grid("tacs", "trajectories", {"headerHeight": 24}, **shown["tacs"]),
        action=html.Div(
            [*buttons, listing, widgets.csv_link(f"TACs in {unit}", id="tacs-csv")], className="actions"
        ),
        id="meeting-tools",
    )


def _tac_before(analysis: Analysis) -> float:
    """Where a phased cut would start from: the selected TAC of the year before, or else the recent catch."""
    position = trajectory_edits.from_year(analysis) - projection_years(analysis.stock)[0]
    if position == 0:
        return rounded(recent_catch(analysis.stock))
    return catch_paths(analysis.stock)[trajectory_edits.selected(analysis)][position - 1]


def phased_cut(analysis: Analysis) -> html.Section:
    unit, recent = analysis.stock.unit, recent_catch(analysis.stock)
    over = min(3, len(projection_years(analysis.stock)))
    boxes = controls.row(
        dmc.NumberInput(id="phase-from", label=f"From ({unit})", value=_tac_before(analysis), min=0, w=100),
        dmc.NumberInput(id="phase-to", label=f"To ({unit})", value=rounded(recent / 2, 2), min=0, w=100),
        dmc.NumberInput(id="phase-years", label="Over years", value=over, min=1, allowDecimal=False, w=100),
        dmc.Button("Apply phased cut", id="phase", variant="light"),
    )
    return widgets.card(html.Span(id="phase-title"), boxes)


@view(hint=Output("slider-hint", "children"), phase_title=Output("phase-title", "children"))
def refresh(analysis: Analysis) -> dict[str, Any]:
    """Bring the tools up to date in place, so that a cell which is being typed in stays open."""
    if (before := screen.current().drawn_for) is not None:
        if _tac_before(before) != _tac_before(analysis):
            screen.update("phase-from", value=_tac_before(analysis))
        for tool, props in _shown(analysis).items():
            screen.update(tool, **props)
    name = trajectory_edits.selected(analysis)
    hint = f"TAC ({analysis.stock.unit}): slide it, drag a dot, or type below"
    if trajectory_edits.highlighted(analysis) != name:
        hint = "These tools change the trajectory, not the rule"
    return {
        "hint": hint,
        "phase_title": f"Phase a cut into “{name}” from {trajectory_edits.from_year(analysis)}",
    }


@grid_edits.editor_of("trajectories")
def edit_in_grid(analysis: Analysis, edit: GridEdit) -> Edited:
    """A row's key is its colour, which a trajectory keeps when it is renamed or when others go."""
    rows, colours = tac_rows(analysis), analysis.trajectory_colours()
    place = next((at for at, row in enumerate(rows) if colours[row["name"]] == edit.row), None)
    if place is None or edit.field not in rows[0]:
        raise InputError(grid_edits.OVERTAKEN)
    if edit.pasted:
        years = [field for field in rows[0] if field != "name"]
        if "\n" in edit.text.strip():  # so that every row which it changes is seen
            analysis = analysis.viewed(tac_rows="all")
        return with_tacs(
            analysis, edit.paste(place, years.index(edit.field) if edit.field in years else None)
        )
    rows[place][edit.field] = edit.text
    return Edited(trajectory_edits.from_rows(analysis, rows, place), [])


@action(Input("chosen", "value"))
def choose(analysis: Analysis, chooser: Control) -> Analysis:
    return trajectory_edits.choose(analysis, chooser.value)


@action(Input("from-year", "value"))
def choose_year(analysis: Analysis, chooser: Control) -> Analysis:
    return analysis.viewed(from_year=int(chooser.value))


@action(Input("indices", "cellClicked"))
def choose_by_row(analysis: Analysis, cell: Control) -> Analysis | None:
    colours = analysis.trajectory_colours()
    names = [name for name, colour in colours.items() if str(colour) == cell.value["rowId"].partition("-")[0]]
    return trajectory_edits.choose(analysis, names[0]) if names else None


@action(Input("constant", "value"), State("from-year", "value"))
def hold_constant(analysis: Analysis, slider: Control, year: str) -> Analysis:
    return trajectory_edits.hold_constant(analysis, int(year), slider.value)


@action(
    Input("phase", "n_clicks"),
    State("from-year", "value"),
    *(State(f"phase-{box}", "value") for box in ("from", "to", "years")),
)
def phase(analysis: Analysis, _button: Control, year: str, first: Any, last: Any, years: Any) -> Analysis:
    return trajectory_edits.phase(analysis, int(year), first, last, years)


@action(*(Input(button, "n_clicks") for button in _BUTTONS))
def add_copy_or_remove(analysis: Analysis, button: Control) -> Analysis:
    return _BUTTONS[button.id](analysis)
