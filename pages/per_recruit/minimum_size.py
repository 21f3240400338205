"""Sustainable yield for other sizes at 50% selection."""

from typing import Any

from dash import Output, html

from assessment.analysis.study import SIZE_CURVES
from assessment.analysis.study.equilibria import SIZE_CHECKS
from assessment.errors import InputError
from assessment.figures import gear as figures
from assessment.figures.messages import in_words
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, state, tray, verdict, widgets
from ..parts.wiring import view

LEAD = "minimum-size-finding"


def layout(analysis: Analysis) -> list[Any]:
    return [
        controls.row(*controls.fields(analysis, "per_recruit", "sizes", "mortality_factors")),
        html.Div(id="sizes", className="stack"),
    ]


@view(finding=Output(LEAD, "children"), results=Output("sizes", "children"))
def draw(analysis: Analysis) -> dict[str, Any]:
    study = state.study(analysis.stock)
    try:
        by_mortality = study.find(SIZE_CURVES)
    except InputError as error:
        example = analyses.default()
        link = widgets.link(
            f"Open {example.stock.name}",
            "/per-recruit",
            analyses.link_to(example.viewed(per_recruit="size")),
        )
        lines = [*in_words(error.problems, study.stock), link]
        return {"finding": widgets.instead("The minimum size cannot be shown", lines)}
    if by_mortality is None:
        return {"finding": tray.follow(study, "Each value of M needs its own fit.")}
    top = max(max(curves.msy.values()) for curves in by_mortality.values())
    lead = [
        widgets.finding(*figures.size_finding(by_mortality)),
        widgets.warnings(study.flags(SIZE_CURVES)),
        *verdict.of_the_source(study, SIZE_CHECKS, analysis),
    ]
    charts = [
        widgets.chart(name, figures.size_curves(curves, top), 320) for name, curves in by_mortality.items()
    ]
    table = widgets.table_card("MSY by size", figures.sizes_sheet(by_mortality), id="sizes-table")
    return {"finding": lead, "results": [widgets.thirds(*charts), table]}
