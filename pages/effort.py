"""What Status and Sensitivity show for a family that fits a curve of catch on effort, and has no biomass."""

from typing import Any

from dash import Output, callback, html
from dash.exceptions import PreventUpdate

from assessment.analysis.study import CURVE, CURVE_VARIANTS, FIT
from assessment.errors import MissingDataError
from assessment.figures import effort as figures
from assessment.models import FAMILIES, family_of
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.stock.model_types import default_model_type

from .parts import controls, forms, state, tray, widgets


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
        analyses.link_to(analysis.changed({"model.type": dynamic.name})),
    )
    return widgets.instead(
        f"{family.label} has no biomass to check or to project", [family.description, link]
    )


@callback(Output("effort-finding", "children"), Output("effort-results", "children"), *state.REDRAW)
def draw(analysis_id: str, _: str | None) -> tuple[list[Any], list[Any]]:
    study = state.study(analyses.load(analysis_id).stock)
    if not study.family.curve_method:  # the model has just been changed, and the page is being rebuilt
        raise PreventUpdate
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
    return lead, [
        widgets.columns(
            widgets.chart("Equilibrium yield", figures.equilibrium(fit, others, dynamic, of_yield=True), 340),
            widgets.chart("Catch rate", figures.equilibrium(fit, others, dynamic, of_yield=False), 340),
        ),
        widgets.table_card("Other values of k and m", figures.fits(others), id="effort-table"),
    ]
