"""The table of performance indices. It is a grid because a grid redraws only the cells that changed."""

from collections.abc import Mapping
from typing import Any

import dash_ag_grid as dag

from assessment.analysis.trajectories import slider_scale
from assessment.figures import theme
from assessment.figures.tables import Sheet
from assessment.figures.words import indices_in
from assessment.models import family_of
from assessment.stock import Stock
from assessment.words import amount

from ..parts.grid import NAME_COLUMN, grid

KEYS = (
    "risk",
    "mean_catch",
    "p_green",
    "p_above_bmsy",
    "mean_depletion",
    "catch_variability",
    "years_to_rebuild",
)


def layout(stock: Stock) -> dag.AgGrid:
    """A column is as wide as its longest word or number, since a number cut short would mislead."""
    widths = {"mean_catch": max(50, 10 + 8 * len(amount(slider_scale(stock)[0]))), "mean_depletion": 46}
    widths |= {"catch_variability": 56, "years_to_rebuild": 56}
    columns = [
        {
            "field": key,
            "headerName": term.heading(stock.unit).replace("_MSY", "msy"),
            "headerTooltip": term.meaning,
        }
        | dict.fromkeys(("minWidth", "flex"), widths.get(key, 66))
        for key, term in zip(KEYS, map(indices_in(family_of(stock).symbols).__getitem__, KEYS), strict=True)
    ]
    return grid(
        "indices",
        {"wrapHeaderText": True},
        {"headerHeight": 54},
        columnDefs=[NAME_COLUMN, *columns],
        rowData=[],
    )


def rows(sheet: Sheet, colours: Mapping[str, int], chosen: str) -> list[dict[str, Any]]:
    """A row's id starts with its place in the palette, by which a click names it."""
    return [
        {
            "id": f"{colours[name]}-{place}",
            "name": name,
            "colour": theme.colour(colours[name]),
            "chosen": name == chosen,
        }
        | dict(zip(KEYS, cells, strict=True))
        for place, (name, *cells) in enumerate(sheet.text())
    ]
