"""Each scenario's risk under weighted sensitivity cases."""

from typing import Any

from dash import Output, html

from assessment.analysis.cases import BASE, cases_of
from assessment.analysis.robustness import COMPARED
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.study import ROBUSTNESS
from assessment.analysis.trajectories import projection_years
from assessment.figures import advice as figures
from assessment.figures.words import INDICES
from assessment.service.edits import trajectory_edits
from assessment.service.storage.analyses import Analysis
from assessment.stock import dotted

from ..parts import controls, state, widgets
from ..parts.wiring import view
from . import shared

LEAD = "robustness-finding"


def layout(analysis: Analysis) -> list[Any]:
    stock = analysis.stock
    cases = dict.fromkeys([BASE, *cases_of(stock), *stock.robustness])
    weights = [
        controls.field(analysis, dotted("robustness", name), size="xs", w=150) for name in stock.robustness
    ]
    names = {name: name for name in scenarios_of(stock)}
    chooser = controls.compact(analysis, "view.trajectory", "Trajectory", names)
    ticks = controls.ticks(
        analysis, "robustness", cases, "Tick the cases of the Sensitivity page that you find plausible"
    )
    return [
        widgets.card("The weighted set", ticks, controls.row(*weights), action=chooser),
        html.Div(id="by-case", className="stack"),
    ]


@view(finding=Output(LEAD, "children"), results=Output("by-case", "children"))
def draw(analysis: Analysis) -> dict[str, Any]:
    stock = analysis.stock
    robustness, notices, notes = shared.advice(state.study(stock), ROBUSTNESS)
    if not robustness:
        return {"finding": notices}
    year = projection_years(stock)[-1]
    cards = [
        widgets.table_card(
            f"{INDICES[index].label} {'by' if index == 'risk' else 'in'} {year}",
            figures.robustness(stock, robustness, index),
            id=f"by-case-{index}",
        )
        for index in COMPARED
    ]
    lead = widgets.finding(
        *figures.robustness_finding(stock, robustness, trajectory_edits.highlighted(analysis))
    )
    return {"finding": [lead, *notices], "results": [*cards, notes]}
