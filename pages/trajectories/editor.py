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
    rows = [
        {"id": f"{place}-{colours[path_name]}", "key": colours[path_name]}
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
        controls.row(*buttons, html.Div(id="tacs-note")),
        phased,
        action=widgets.csv_link("TAC trajectories", id="tacs-csv"),
    )


@view(note=Output("tacs-note", "children"))
def refresh(analysis: Analysis) -> dict[str, Any]:
    """Bring the tools up to date in place, so that a cell which is being typed in stays open."""
    if (before := screen.current().drawn_for) is not None:
        for tool, props in _shown(analysis).items():
            screen.update(tool, **props)
        years = projection_years(analysis.stock)
        if list(years) != list(projection_years(before.stock)):
            screen.update("from-year", value=str(years[0]))
    return {"note": html.Small("Click a TAC or a name to change it, or to paste a block.")}


@grid_edits.editor_of("trajectories")
def edit_in_grid(analysis: Analysis, edit: GridEdit) -> Edited:
    """A row's key is its colour, which a trajectory keeps when it is renamed or when others go."""
    rows, colours = tac_rows(analysis), analysis.trajectory_colours()
    place = next((at for at, row in enumerate(rows) if colours[row["name"]] == edit.row), None)
    if place is None or edit.field not in rows[0]:
        raise InputError(grid_edits.OVERTAKEN)
    if edit.pasted:
        years = [field for field in rows[0] if field != "name"]
        return with_tacs(
            analysis, edit.paste(place, years.index(edit.field) if edit.field in years else None)
        )
    rows[place][edit.field] = edit.text
    return Edited(trajectory_edits.from_rows(analysis, rows, place), [])


@action(Input("chosen", "value"))
def choose(analysis: Analysis, chooser: Control) -> Analysis:
    return analysis.viewed(trajectory=chooser.value)


@action(Input("indices", "cellClicked"))
def choose_by_row(analysis: Analysis, cell: Control) -> Analysis | None:
    colours = analysis.trajectory_colours()
    names = [name for name, colour in colours.items() if str(colour) == cell.value["rowId"].partition("-")[0]]
    return analysis.viewed(trajectory=names[0]) if names else None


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
