"""TAC trajectories: what does each catch path risk, and which catch meets my target?"""

from typing import Any

from dash import html

from assessment.models import family_of
from assessment.service.storage.analyses import Analysis

from ..parts import brief, controls, widgets
from . import compare, details, finder, fleets, matrix, robustness, rules

_TABS: dict[str, tuple[str, Any]] = {
    "compare": ("Compare", compare),
    "finder": ("Find a TAC", finder),
    "matrix": ("Strategy matrix", matrix),
    "rules": ("Harvest rules", rules),
    "fleets": ("By fleet", fleets),
    "robustness": ("Robustness", robustness),
    "details": ("Full table", details),
}


def layout(analysis: Analysis) -> list[Any]:
    _, tab = _TABS.get(controls.value_of(analysis, "view.tac"), _TABS["compare"])
    family = family_of(analysis.stock)
    more = [
        *controls.sampling(analysis),
        *controls.fields(analysis, "risk", *family.risk_settings, "overshoot"),
    ]
    if tab is rules:  # which has a horizon and a limit of its own
        more = [controls.risk_method(analysis), *more]
    elif tab is not compare:  # which shows these itself
        more = [*controls.fields(analysis, "risk", "horizon", "limit"), controls.risk_method(analysis), *more]
    lead = html.Div(id=tab.LEAD, className="stack leading")
    tabs = controls.row(
        controls.tabs(analysis, "view.tac", {key: title for key, (title, _) in _TABS.items()}),
        brief.buttons(),
    )
    first, *rest = tab.layout(analysis)
    opening = [lead, tabs, first]
    if tab is compare:
        opening = [html.Div([html.Div(id="preview"), *opening], className="meeting")]
    return [
        *opening,
        *rest,
        widgets.folded("More settings", controls.row(*more)),
        widgets.method(
            "The risk methods are those of Punt, Butterworth & Penney (1994). Method (a) projects the best "
            "fit. Where the model has them, (b) adds log-normal recruitment and (c) log-normal selectivity, "
            f"1,000 times. Method (d) adds all of those to each of the {family.draws.name}. All scenarios meet "
            "the same chance events.",
            "Each simulation is measured against its own reference points; the lines across a chart are "
            "those of the best fit. A stock that cannot supply the TAC gives what the highest fishing rate "
            "takes, and stays in every statistic.",
            "The Monte Carlo error of a chance is how far another run of the simulation would move it. "
            "Simulations that share a draw of the fit count as one. It shrinks with more draws, and says nothing "
            "of errors in the data or the model.",
            "While a TAC is being moved, the results are interpolated between catches that were projected ahead.",
        ),
    ]
