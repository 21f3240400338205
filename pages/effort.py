"""What Status and Sensitivity show for a family that fits a curve of catch on effort, and has no biomass."""

from typing import Any

from dash import Output, html

from assessment.analysis.study import CURVE, CURVE_VARIANTS, FIT
from assessment.errors import MissingDataError
from assessment.figures import effort as figures
from assessment.models import FAMILIES, family_of
from assessment.service.storage.analyses import Analysis
from assessment.stock.model_types import default_model_type

from .parts import controls, forms, screen, state, tray, widgets
from .parts.wiring import view


def layout(analysis: Analysis) -> list[Any]:
    state.study(analysis.stock).get(CURVE)
    indices = None if analysis.stock.data.effort else controls.indices_in_use(analysis)
    return [
        html.Div(id="effort-finding", className="stack"),
        controls.row(indices, *forms.model_settings(analysis)),
        html.Div(id="effort-results", className="stack"),
        widgets.method(*family_of(analysis.stock).method),
    ]


def way_on(analysis: Analysis, path: str) -> html.Div:
    """For the pages that need a biomass."""
    family = family_of(analysis.stock)
    dynamic = FAMILIES[default_model_type(has_biology=False)]
    link = widgets.link(
        f"Use the {dynamic.label} model on these data",
        path,
        screen.id_of_variant(analysis.changed({"model.type": dynamic.name})),
    )
    return widgets.instead(
        f"{family.label} has no biomass to check or to project", [family.description, link]
    )


@view(finding=Output("effort-finding", "children"), results=Output("effort-results", "children"))
def draw(analysis: Analysis) -> dict[str, Any]:
    study = state.study(analysis.stock)
    assert study.family.curve_method is not None
    fit, others = study.get(CURVE), study.get(CURVE_VARIANTS)
    try:
        dynamic = study.of(study.family.curve_method.dynamic_twin(fit)).find(FIT)
    except MissingDataError:
        dynamic = None
    flags = study.flags(CURVE)
    lead = [
        widgets.finding(*figures.finding(fit, dynamic)),
        widgets.warnings(flags),
        widgets.notice(
            "warning", "This method tends to overstate MSY", [flag.text for flag in flags if not flag.severe]
        ),
        *tray.follow(study, "The dynamic fit is not there yet."),
    ]
    results = [
        widgets.columns(
            widgets.chart("Equilibrium yield", figures.equilibrium(fit, others, dynamic, of_yield=True), 340),
            widgets.chart("Catch rate", figures.equilibrium(fit, others, dynamic, of_yield=False), 340),
        ),
        widgets.table_card("Other values of k and m", figures.fits(others), id="effort-table"),
    ]
    return {"finding": lead, "results": results}
