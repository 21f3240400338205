"""The table of performance indices. It is a grid because a grid redraws only the cells that changed."""

from collections.abc import Sequence
from typing import Any

import dash_ag_grid as dag

from assessment.analysis.trajectories import slider_scale
from assessment.figures.tables import Sheet
from assessment.figures.words import INDICES, amount
from assessment.stock import Stock

from ..grid import NAME_COLUMN, grid


def layout(stock: Stock) -> dag.AgGrid:
    """A column is as wide as its longest word or number, since a number cut short would mislead."""
    widths = {"mean_catch": max(46, 10 + 8 * len(amount(slider_scale(stock)[0]))), "p_green": 60}
    widths |= {"mean_b_over_bmsy": 56, "median_b_over_bmsy": 56, "mean_depletion": 42, "depletion_5pct": 42}
    columns = [
        {
            "field": key,
            "headerName": term.heading(stock.unit).replace("_MSY", "msy"),
            "headerTooltip": term.meaning,
        }
        | dict.fromkeys(("minWidth", "flex"), widths.get(key, 50))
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
