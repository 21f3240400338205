"""The chances that matter, for each scenario. It is a grid because a grid redraws only the cells that changed."""

from collections.abc import Mapping
from typing import Any

import dash_ag_grid as dag

from assessment.analysis.trajectories import slider_scale
from assessment.figures import risk, theme
from assessment.figures.tables import Chance, Sheet
from assessment.figures.words import indices_in
from assessment.models import family_of
from assessment.stock import Stock
from assessment.words import amount

from ..parts.grid import NAME_COLUMN, grid
from .shared import Projected

KEYS = ("risk", "p_green", "mean_catch")

_HEADINGS = {"risk": "Risk", "p_green": "Green zone", "mean_catch": "Mean catch"}
_ROW_HEIGHT = 24


def layout(stock: Stock) -> dag.AgGrid:
    """A column of numbers is as wide as its longest, since a number cut short would mislead."""
    terms = indices_in(family_of(stock).symbols)
    widths = {"risk": 56, "p_green": 82, "mean_catch": max(84, 20 + 8 * len(amount(slider_scale(stock)[0])))}
    path = {"field": "path", "headerName": f"TAC ({stock.unit})", "type": [], "flex": 1, "minWidth": 200}
    path |= {
        "tooltipField": "path",
        "cellStyle": {"paddingLeft": "20px"},
        "headerStyle": {"paddingLeft": "20px"},
    }
    numbers = [
        {
            "field": key,
            "headerName": _HEADINGS[key],
            "headerTooltip": terms[key].meaning.replace("_MSY", "msy"),
            "tooltipField": f"{key}_tip",
            "width": widths[key],
        }
        for key in KEYS
    ]
    return grid(
        "indices",
        {"valueFormatter": {"function": "previewedInGrid(params)"}},
        {"headerHeight": 26, "rowHeight": _ROW_HEIGHT, "domLayout": "normal"},
        columnDefs=[NAME_COLUMN, *numbers[:2], path, *numbers[2:]],
        rowData=[],
        eventListeners={"rowDataUpdated": ["showTheChosenOption(params)"]},
    )


def rows(projected: Projected, sheet: Sheet, colours: Mapping[str, int], chosen: str) -> list[dict[str, Any]]:
    """A row's id starts with its place in the palette, by which a click names it."""
    listed = []
    for place, ((name, *texts), (_, *cells)) in enumerate(zip(sheet.text(), sheet.rows, strict=True)):
        row = {
            "id": f"{colours[name]}-{place}",
            "name": name,
            "path": risk.described(projected.fit, name, projected.projections[name]),
            "colour": theme.colour(colours[name]),
            "chosen": name == chosen,
        }
        for key, text, cell in zip(KEYS, texts, cells, strict=True):
            row |= {key: text, f"{key}_tip": cell.tip if isinstance(cell, Chance) else None}
        listed.append(row)
    return listed
