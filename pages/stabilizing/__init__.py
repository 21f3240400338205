"""Stabilizing catch: which catch holds the spawning stock where it is?"""

from typing import Any

from dash import Output, callback, html

from assessment.analysis.study import STABILIZED
from assessment.analysis.study.equilibria import STABILIZING_CHECKS
from assessment.figures import stabilizing as figures
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, state, verdict, widgets
from .tabs import TABS


def _tab(analysis: Analysis) -> Any:
    return TABS.get(controls.value_of(analysis, "view.stabilizing"), TABS["catches"])


def layout(analysis: Analysis) -> list[Any]:
    stabilized = state.study(analysis.stock).get(STABILIZED)
    titles = {
        key: tab.title for key, tab in TABS.items() if key != "allocation" or stabilized.cohort.components
    }
    return [
        html.Div(id="stabilizing-finding", className="stack"),
        controls.row(
            controls.tabs(analysis, "view.stabilizing", titles),
            *controls.fields(analysis, "stabilizing", "recruits", "parental_biomass", miw=130),
        ),
        *_tab(analysis).controls(analysis, stabilized),
        html.Div(id="stabilizing-results", className="stack"),
        widgets.method(
            "Majkowski & Hampton follow one cohort through a steady state, with constant recruits and each "
            "year's catch taken at mid-year. Method I takes a given age composition of the catch; its "
            "maximum is a linear programme. Method II takes catchabilities by age and finds the effort. "
            "Method III sets the effort of all components of the fishery but one, and finds that one.",
            "Age class i holds the fish from i − 1 to i years old. The parental biomass is summed over every "
            "row of the table. A stock whose ages differ from the steady state's takes a fish's lifetime to "
            "settle, and its parental biomass may dip or rise meanwhile.",
        ),
    ]


@callback(Output("stabilizing-finding", "children"), Output("stabilizing-results", "children"), *state.REDRAW)
def draw(analysis_id: str, _: str | None) -> tuple[Any, list[Any]]:
    analysis = analyses.load(analysis_id)
    study = state.study(analysis.stock)
    stabilized = study.get(STABILIZED)
    headline, detail = figures.finding(stabilized)
    lead = [
        widgets.finding(headline, f"{detail} {stabilized.settings.origin}"),
        *verdict.of_the_source(study, STABILIZING_CHECKS, analysis),
    ]
    return lead, _tab(analysis).results(stabilized)
