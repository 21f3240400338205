"""Sustainable yield for other sizes at 50% selection."""

from typing import Any

from dash import Output, callback, html

from assessment.analysis.minimum_size import by_mortality, size_curves
from assessment.errors import InputError
from assessment.figures import gear as figures
from assessment.service.results.answers import Answers
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, state, tray, widgets

FINDING = "minimum-size-finding"


def layout(analysis: Analysis) -> list[Any]:
    unit = "cm" if analysis.stock.biology and analysis.stock.biology.growth else "years"
    return [
        controls.row(
            controls.text(
                analysis,
                "per_recruit.sizes",
                f"Sizes at 50% selection ({unit})",
                placeholder="Around the present one",
                w=240,
            ),
            controls.text(
                analysis,
                "per_recruit.mortality_factors",
                "Multiples of M",
                placeholder="0.67, 1, 1.33",
                w=160,
            ),
        ),
        html.Div(id="sizes", className="stack"),
    ]


@callback(
    Output(FINDING, "children"),
    Output("sizes", "children"),
    *state.REDRAW,
)
def draw(analysis_id: str, _: str | None) -> tuple[Any, Any]:
    found = {}
    try:
        for name, stock in by_mortality(analyses.load(analysis_id).stock).items():
            answers = Answers(stock, state.visitor())
            if not (fit := answers.fit()):
                return tray.follow(answers, "Each value of M needs its own fit."), None
            found[name] = size_curves(fit)
    except InputError as error:
        example = analyses.default()
        link = widgets.link(
            f"Open {example.stock.name}",
            "/per-recruit",
            analyses.link_to(example.viewed(per_recruit="size")),
        )
        return widgets.instead("The minimum size cannot be shown", [str(error), link]), None
    top = max(max(one.msy.values()) for one in found.values())
    lead = [
        widgets.finding(*figures.size_finding(found)),
        widgets.warnings(flag for one in found.values() for flag in one.fit.flags),
    ]
    charts = [widgets.chart(name, figures.size_curves(one, top), 320) for name, one in found.items()]
    return lead, [
        widgets.thirds(*charts),
        widgets.table_card("MSY by size", figures.sizes_sheet(found), id="sizes-table"),
    ]
