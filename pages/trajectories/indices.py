"""The table of performance indices. It is a grid because a grid redraws only the cells that changed."""

from collections.abc import Sequence
from typing import Any

import dash_ag_grid as dag

from assessment.figures.tables import Sheet
from assessment.figures.words import INDICES

from .grid import NAME_COLUMN, grid


def layout(unit: str) -> dag.AgGrid:
    columns = [
        {"field": key, "headerName": term.heading(unit).replace("_MSY", "msy"), "headerTooltip": term.meaning}
        | {"flex": 1.25 if "B/B_MSY" in term.label or key == "p_green" else 1}
        | {"minWidth": 62 if "B/B_MSY" in term.label or key == "p_green" else 48}
        for key, term in INDICES.items()
    ]
    return grid(
        "indices",
        {"wrapHeaderText": True},
        {"headerHeight": 54},
        columnDefs=[NAME_COLUMN, *columns],
        rowData=[],
    )


def rows(sheet: Sheet, colours: Sequence[str], chosen: str) -> list[dict[str, Any]]:
    return [
        {"id": f"{place}{colour}", "name": name, "colour": colour, "chosen": name == chosen}
        | dict(zip(INDICES, cells, strict=True))
        for place, ((name, *cells), colour) in enumerate(zip(sheet.text(), colours, strict=True))
    ]
