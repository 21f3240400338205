"""Stabilizing catch: which catch holds the spawning stock where it is?"""

from typing import Any

from dash import Output, html

from assessment.analysis.study import STABILIZED
from assessment.analysis.study.equilibria import STABILIZING_CHECKS
from assessment.equilibrium.stabilizing.cohort import TABLE
from assessment.figures import stabilizing as figures
from assessment.service.edits import stabilizing_edits
from assessment.service.storage.analyses import Analysis

from ..parts import controls, screen, state, table_editor, verdict, widgets
from ..parts.wiring import view
from .tabs import TABS


def _tab(analysis: Analysis) -> Any:
    return TABS.get(controls.value_of(analysis, "view.stabilizing"), TABS["catches"])


def layout(analysis: Analysis) -> list[Any]:
    analysis = stabilizing_edits.with_inputs(analysis)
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


@view(finding=Output("stabilizing-finding", "children"), results=Output("stabilizing-results", "children"))
def draw(analysis: Analysis) -> dict[str, Any]:
    analysis = stabilizing_edits.with_inputs(analysis)
    study = state.study(analysis.stock)
    stabilized = study.get(STABILIZED)
    if _tab(analysis) is TABS["inputs"] and screen.current().drawn_for is not None:
        table_editor.refresh(analysis, TABLE, stabilized.settings.age_classes)
    headline, detail = figures.finding(stabilized)
    lead = [
        widgets.finding(headline, f"{detail} {stabilized.settings.origin}"),
        *verdict.of_the_source(study, STABILIZING_CHECKS, analysis),
    ]
    return {"finding": lead, "results": _tab(analysis).results(stabilized)}
