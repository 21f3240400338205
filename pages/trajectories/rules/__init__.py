"""Harvest rules, tested in a closed loop."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, html

from assessment.analysis.closed_loop.performance import MISJUDGED, RUNS_KEPT, Performance
from assessment.analysis.study import EVALUATION, FIT
from assessment.analysis.study.evaluating import Evaluated
from assessment.analysis.trajectories import projection_years
from assessment.errors import InputError
from assessment.figures import rules, theme
from assessment.figures.closed_loop import charts, summary
from assessment.figures.messages import in_words
from assessment.service.edits import scenario_edits
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock

from ...parts import controls, screen, state, tray, verdict, widgets
from ...parts.wiring import Control, action, view
from . import form, tuning

LEAD = "rules-finding"

_WORST = " The worst test is the one that leaves the fewest green years. Another may carry more risk."
_METHOD = (
    "The fitted model plays the true stock. Each year it yields a catch and new index values, with errors like the "
    "fit's residuals. Each cycle the rule sets a TAC from those data alone, unless it is set to see the true biomass.",
    "Every rule and trajectory meets the same draws of the fit, the same good and bad years, and the same index "
    "errors. A simulation whose refit fails, or whose stock collapses, stays in every statistic.",
)


def layout(analysis: Analysis) -> list[Any]:
    are_examples = not analysis.stock.rules
    analysis = scenario_edits.with_examples(analysis)
    stock = analysis.stock
    objectives = controls.fields(
        analysis, "evaluation.objectives", "pgk", "p_limit", "median_tac", "tac_change", size="xs"
    )
    periods = html.Div(id="rule-periods", className="pushed")
    runs = {str(number): f"Run {number}" for number in range(1, RUNS_KEPT + 1)}
    save = dmc.Button("Save all its simulations (CSV)", id={"report": "runs"}, variant="default", size="xs")
    conditions = controls.row(
        *controls.fields(
            analysis, "evaluation", "years", "periods", "limit", "index_sd", "index_autocorrelation"
        ),
        *controls.fields(analysis, "evaluation", "creep", "hyperstability"),
        *controls.fields(analysis, "evaluation.recruitment_shift", "factor", "years"),
        controls.field(analysis, "evaluation.unreported"),
        controls.field(analysis, "advice.weighted", label="The true stock")
        if any(stock.robustness.values())
        else None,
    )
    return [
        widgets.card(
            "The objectives, and how each rule does",
            controls.row(*objectives, periods),
            html.Div(id="rule-table"),
            html.Small("Deeper shading is better. Click a rule to see and change it below."),
            action=widgets.csv_link("Harvest rules", id="rule-table-csv"),
        ),
        widgets.columns(form.layout(analysis, are_examples), html.Div(id="rule-fans", className="stack")),
        html.Div(id="rule-trade-offs"),
        widgets.card(
            html.Span(id="run-title"),
            html.Div(id="single-run"),
            action=html.Div([controls.compact(analysis, "view.run", "Run", runs), save], className="actions"),
        ),
        widgets.card(
            "Stress tests",
            controls.ticks(analysis, "evaluation.stress", label="Run each rule again with"),
            html.Div(id="stress-tests"),
        ),
        html.Div(id="rule-notes"),
        widgets.folded("The simulated fishery", conditions, *map(html.P, _METHOD)),
    ]


def _periods(stock: Stock) -> dict[str, str]:
    before = int(projection_years(stock)[0]) - 1
    spans = {
        str(at): f"{before + first}–{before + last}"
        for at, (first, last) in enumerate(stock.evaluation.spans)
    }
    return {"all": "All years", **spans}


def _table(analysis: Analysis, evaluated: Evaluated, name: str) -> dict[str, Any]:
    stock = analysis.stock
    periods = _periods(stock)
    chosen = controls.value_of(analysis, "view.period")
    sheet = summary.sheet(
        stock, evaluated.performances, int(chosen) if chosen in periods and chosen != "all" else None
    )
    rows = [
        {"id": {"rule-row": rule}, "className": "clickable chosen" if rule == name else "clickable"}
        if rule in stock.rules
        else {}
        for rule in evaluated.performances
    ]
    return {
        "periods": controls.switch(analysis, "view.period", periods),
        "table": widgets.table(sheet, rows),
        "csv": widgets.csv_href(sheet),
    }


def _of_one_rule(analysis: Analysis, name: str, performance: Performance) -> dict[str, Any]:
    stock = analysis.stock
    shade = theme.colour(analysis.trajectory_colours()[name])
    number = min(int(controls.value_of(analysis, "view.run")), len(performance.single_runs))
    run = performance.single_runs[number - 1]
    case = f" ({run.case})" if len(performance.weights) > 1 else ""
    return {
        "fans": [
            widgets.chart(
                f"Biomass under “{name}”", charts.fan(stock, performance, "b_over_bmsy", shade), 250
            ),
            widgets.chart("Its TAC", charts.fan(stock, performance, "tac", shade), 220),
            widgets.chart("Its Kobe zones through time", charts.zones(stock, performance), 220),
        ],
        "run_title": f"One run of “{name}”{case}: what it believed, and what was true",
        "run": widgets.columns(
            widgets.graph(
                "Belief and truth",
                charts.belief(stock, stock.rules[name], performance.cycles, run, shade),
                250,
            ),
            widgets.graph("One run's catch", charts.catches(stock, run, shade), 250),
        ),
    }


@view(
    finding=Output(LEAD, "children"),
    periods=Output("rule-periods", "children"),
    table=Output("rule-table", "children"),
    csv=Output("rule-table-csv", "href"),
    shape=Output("rule-shape", "children"),
    words=Output("rule-words", "children"),
    tune=Output("tune", "children"),
    fans=Output("rule-fans", "children"),
    trade_offs=Output("rule-trade-offs", "children"),
    run_title=Output("run-title", "children"),
    run=Output("single-run", "children"),
    stress=Output("stress-tests", "children"),
    notes=Output("rule-notes", "children"),
)
def draw(analysis: Analysis) -> dict[str, Any]:
    analysis = scenario_edits.with_examples(analysis)
    stock, name = analysis.stock, scenario_edits.chosen_rule(analysis) or ""
    study = state.study(stock)
    try:
        finished, flags = study.find(EVALUATION), study.flags(EVALUATION)
        tuning.follow(study)
    except InputError as error:
        refusal = widgets.instead("The rules cannot be tested", in_words(error.problems, stock))
        return {"finding": refusal, "tune": "Tune", "run_title": "One run"}
    drawn: dict[str, Any] = {"tune": tuning.button_text(study), "run_title": "One run"}
    evaluated = finished or EVALUATION.so_far(study)
    has_every_rule = bool(evaluated.performances) and stock.rules.keys() <= evaluated.performances.keys()
    drawn["finding"] = [
        widgets.finding(
            *summary.finding(stock, evaluated if finished else Evaluated(evaluated.performances, {}))
        )
        if has_every_rule
        else widgets.finding("The rules are being tested", "Each appears in the table as it ends."),
        widgets.warnings(flags),
        verdict.notice(study),
        widgets.notes(flag for flag in flags if flag.kind == MISJUDGED),
        *tray.follow(study, "What is not ready is left out.", fills_in=finished is None),
    ]
    drawn["notes"] = widgets.notes(flag for flag in flags if flag.kind != MISJUDGED)
    colours = analysis.trajectory_colours()
    if name:
        drawn["words"] = rules.in_full(stock.rules[name], stock)
    if name and stock.rules[name].kind == "hockey-stick" and (fit := study.known(FIT)):
        drawn["shape"] = widgets.graph(
            name, rules.hockey_stick(stock.rules[name], fit, theme.colour(colours[name])), 240
        )
    if evaluated.performances:
        drawn |= _table(analysis, evaluated, name)
    if name in evaluated.performances:
        drawn |= _of_one_rule(analysis, name, evaluated.performances[name])
    if has_every_rule:
        titles = {
            "pgk": "Catch against the green zone",
            "p_limit": "Catch against safety",
            "tac_change": "Catch against stability",
        }
        drawn["trade_offs"] = widgets.thirds(
            *(
                widgets.chart(title, charts.trade_off(stock, evaluated.performances, colours, name, key), 300)
                for key, title in titles.items()
            )
        )
    if finished and finished.stress_tests:
        sheet = summary.stress_sheet(stock, finished)
        worst = html.P([html.Strong(summary.stress_finding(stock, finished, name)), _WORST])
        drawn["stress"] = [worst, widgets.table(sheet), widgets.csv_link("Stress tests", sheet)]
    return drawn


@action(Input({"rule-row": ALL}, "n_clicks"))
def choose_by_row(analysis: Analysis, row: Control) -> Analysis:
    screen.rebuild()
    return analysis.viewed(trajectory=row.id["rule-row"])
