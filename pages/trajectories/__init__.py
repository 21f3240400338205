"""TAC trajectories: what does each catch path risk, and which catch meets my target?"""

from typing import Any

from dash import html

from assessment.models import build_model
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
    "details": ("All indices", details),
}


def layout(analysis: Analysis) -> list[Any]:
    _, tab = _TABS.get(controls.value_of(analysis, "view.tac"), _TABS["compare"])
    model = build_model(analysis.stock)
    noise: list[Any] = [
        controls.number(
            analysis, f"risk.{name}_sd", f"{name.capitalize()} SD", min=0, step=0.1, decimalScale=4, w=120
        )
        for name in model.chance_events
    ]
    if analysis.stock.model_type == "catch-at-age":
        spans = {"false": "In the future only", "true": "Through the history too"}
        noise.append(controls.choice(analysis, "risk.random_history", "Random recruitment", spans, w=210))
    usual = (
        []
        if tab is compare
        else [controls.horizon(analysis), controls.limit(analysis), controls.risk_method(analysis)]
    )
    overshoot = controls.percent(analysis, "risk.overshoot", "TAC overshoot (%)", w=140)
    return [
        html.Div(id=tab.FINDING, className="stack"),
        controls.row(
            controls.tabs(analysis, "view.tac", {key: title for key, (title, _) in _TABS.items()}),
            brief.buttons(),
        ),
        *tab.layout(analysis),
        widgets.folded(
            "More settings", controls.row(*usual, *controls.sampling(analysis), *noise, overshoot)
        ),
        widgets.method(
            "The risk methods are those of Punt, Butterworth & Penney (1994). Method (a) projects the best "
            "fit. Where the model has them, (b) adds log-normal recruitment and (c) log-normal selectivity, "
            f"1,000 times. Method (d) adds all of those to each of the {model.draws_name}. All scenarios meet "
            "the same chance events.",
            "Each simulation is measured against its own reference points; the lines across a chart are "
            "those of the best fit. A stock that cannot supply the TAC gives what the highest fishing rate "
            "takes, and stays in every statistic.",
            "The ± after a probability is its Monte Carlo standard error. Simulations that share a draw of "
            "the fit count as one. It shrinks with more draws, and says nothing of errors in the data or the "
            "model.",
        ),
    ]
