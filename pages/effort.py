"""What Status and Sensitivity show for effort averaging, which has a curve but no biomass."""

from typing import Any

from dash import Output, callback, html

from assessment.errors import MissingDataError
from assessment.figures import effort as figures
from assessment.models import build_model
from assessment.models.effort_averaging import BIAS, dynamic_twin, fit_effort, variants
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from .parts import controls, forms, state, widgets


def layout(analysis: Analysis) -> list[Any]:
    fit_effort(analysis.stock)
    indices = None if analysis.stock.data.effort else controls.indices_in_use(analysis)
    return [
        html.Div(id="effort-finding", className="stack"),
        controls.row(indices, *forms.model_settings(analysis)),
        html.Div(id="effort-results", className="stack"),
        widgets.method(
            "At equilibrium the catch rate is U = (a + b f)^(1/(m − 1)). As in Liu's use of Fox's (1975) PRODFIT, "
            "f is the effort of this year and those before it, with weights k, k − 1, …, 1. The fit is least squares "
            "on ln U. A stock with no effort table uses its catch over its first index in use.",
            "The dynamic fit is the production model of the same shape, fitted to the same catches and catch rates.",
        ),
    ]


def way_on(analysis: Analysis, path: str) -> html.Div:
    """For the pages that need a biomass."""
    dynamic = analyses.link_to(analysis.changed({"model.type": "schaefer"}))
    link = widgets.link("Use the Schaefer model on these data", path, dynamic)
    return widgets.instead("Effort averaging has no biomass to check or to project", [BIAS, link])


@callback(Output("effort-finding", "children"), Output("effort-results", "children"), *state.REDRAW)
def draw(analysis_id: str, _: str | None) -> tuple[list[Any], list[Any]]:
    stock = analyses.load(analysis_id).stock
    fit, others = fit_effort(stock), variants(stock)
    try:
        dynamic = build_model(dynamic_twin(fit)).fit()
    except MissingDataError:
        dynamic = None
    lead = [
        widgets.finding(*figures.finding(fit, dynamic)),
        widgets.warnings(fit.flags),
        widgets.notice("warning", "This method tends to overstate MSY", [BIAS]),
    ]
    return lead, [
        widgets.columns(
            widgets.chart("Equilibrium yield", figures.equilibrium(fit, others, dynamic, of_yield=True), 340),
            widgets.chart("Catch rate", figures.equilibrium(fit, others, dynamic, of_yield=False), 340),
        ),
        widgets.table_card("Other values of k and m", figures.fits(others), id="effort-table"),
    ]
