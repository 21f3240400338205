"""Stabilizing catch: which catch holds the spawning stock where it is?"""

from typing import Any

from dash import Output, html

from assessment.analysis.study import FIT, STABILIZED
from assessment.analysis.study.equilibria import STABILIZING_CHECKS
from assessment.equilibrium.stabilizing.cohort import TABLE
from assessment.figures import stabilizing as figures
from assessment.service.edits import stabilizing_edits
from assessment.service.storage.analyses import Analysis

from ..parts import controls, screen, state, table_editor, tray, verdict, widgets
from ..parts.wiring import view
from .tabs import TABS

_LATE_CONTROLS = "stabilizing-late-controls"


def _tab(analysis: Analysis) -> Any:
    return TABS.get(controls.value_of(analysis, "view.stabilizing"), TABS["catches"])


def _controls(analysis: Analysis) -> list[Any]:
    analysis = stabilizing_edits.with_inputs(analysis)
    stabilized = state.study(analysis.stock).get(STABILIZED)
    titles = {
        key: tab.title for key, tab in TABS.items() if key != "allocation" or stabilized.cohort.components
    }
    return [
        controls.row(
            controls.tabs(analysis, "view.stabilizing", titles),
            *controls.fields(analysis, "stabilizing", "recruits", "parental_biomass", miw=130),
        ),
        *_tab(analysis).controls(analysis, stabilized),
    ]


def layout(analysis: Analysis) -> list[Any]:
    if stabilizing_edits.stock_awaited(analysis):
        inputs = [html.Div(id=_LATE_CONTROLS, className="stack")]
    else:
        inputs = _controls(analysis)
    return [
        html.Div(id="stabilizing-finding", className="stack"),
        *inputs,
        html.Div(id="stabilizing-results", className="stack"),
        widgets.method(
            "Majkowski & Hampton follow one cohort through a steady state, with constant recruits and each "
            "year's catch taken at mid-year. Method I takes a given age composition of the catch; its "
            "maximum is the composition with the heaviest catch. Method II takes catchabilities by age and "
            "finds the effort. Method III sets the effort of all components of the fishery but one, and "
            "finds that one.",
            "Age class i holds the fish from i − 1 to i years old. The parental biomass is summed over every "
            "row of the table, at the spawning time, with that share of the year's total mortality. "
            "A stock whose ages differ from the steady state's takes a fish's lifetime to "
            "settle, and its parental biomass may dip or rise meanwhile.",
        ),
    ]


@view(late_controls=Output(_LATE_CONTROLS, "children"))
def draw_late_controls(analysis: Analysis) -> dict[str, Any]:
    """The controls depend on the fit. They are drawn once, when its job ends, and then stay in place."""
    if notices := _while_fitting(analysis):
        return {"late_controls": notices}
    screen.current().memory.views.remove(_LATE_CONTROLS)
    return {"late_controls": _controls(analysis)}


def _while_fitting(analysis: Analysis) -> list[Any]:
    """Starts the fit that the inputs wait for, and says so. Empty if they wait for none."""
    if not (aged := stabilizing_edits.stock_awaited(analysis)):
        return []
    study = state.study(aged)
    study.find(FIT)
    return tray.follow(study, "The inputs come from the fit.")


@view(finding=Output("stabilizing-finding", "children"), results=Output("stabilizing-results", "children"))
def draw(analysis: Analysis) -> dict[str, Any]:
    if _LATE_CONTROLS in screen.current().memory.views:
        return {}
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
