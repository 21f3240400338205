"""The open analysis against another: what differs, and which of the changes moved the advice."""

from typing import Any

from dash import Output, html

from assessment.analysis.comparing.comparison import Comparison
from assessment.analysis.comparing.differences import Differences
from assessment.analysis.comparing.route import MOST_STEPS
from assessment.analysis.comparing.standing import PATHS, QUANTITIES
from assessment.analysis.study import ComparisonDefinition
from assessment.analysis.study.comparing import STANDING
from assessment.errors import InputError
from assessment.figures.comparing import charts, sentences, sheets
from assessment.figures.comparing.terms import TAC
from assessment.figures.messages import in_words
from assessment.models import family_of
from assessment.service.edits import comparison_edits
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, screen, state, tray, verdict, widgets
from ..parts.wiring import view
from . import chooser

_ROW_HEIGHT = 40


def layout(analysis: Analysis) -> list[Any]:
    terms = family_of(analysis.stock).terms | {"tac": TAC}
    labels = {name: term.label.replace("_MSY", "msy") for name, term in terms.items()}
    bridged = controls.compact(
        analysis, "view.bridge", "Quantity", {name: labels[name] for name in QUANTITIES}
    )
    overlaid = controls.compact(analysis, "view.overlay", "Path", {name: labels[name] for name in PATHS})
    return [
        html.Div(id="comparison-finding", className="stack"),
        chooser.layout(),
        html.Div(
            widgets.columns(
                widgets.card("The bridge", html.Div(id="comparison-bridge"), action=bridged),
                widgets.card("The paths", html.Div(id="comparison-paths"), action=overlaid),
            ),
            id="comparison-charts",
            hidden=True,
        ),
        html.Div(id="comparison-tables", className="stack"),
        widgets.folded("Settings of the new analysis", controls.row(*controls.sampling(analysis))),
        widgets.method(
            "The bridge starts at the old analysis and makes one change at a time: the data first, then the model and "
            "its assumptions, then the projections and the target. After each it fits again and finds the TAC. A "
            f"change that cannot stand alone is made with those that it needs. There are at most {MOST_STEPS} steps, "
            "and the last takes the rest together.",
            "All steps use one seed. If the two analyses have different seeds, that is a step of its own, ahead of "
            "the others. A move is within noise if it is no more than two Monte Carlo standard errors of the "
            "difference, plus 0.1% for rounding. That says nothing of errors in the data or the model.",
        ),
    ]


@view(
    finding=Output("comparison-finding", "children"),
    no_charts=Output("comparison-charts", "hidden"),
    bridge=Output("comparison-bridge", "children"),
    paths=Output("comparison-paths", "children"),
    tables=Output("comparison-tables", "children"),
)
def draw(analysis: Analysis) -> dict[str, Any]:
    """What differs is shown at once, then the two ends, then the bridge."""
    study = state.study(analysis.stock)
    try:
        old = comparison_edits.old_analysis(analysis)
        definition = ComparisonDefinition.against(old.stock)
        differences = definition.differences(study)
    except InputError as error:
        lines = in_words(error.problems, analysis.stock)
        return {"finding": widgets.instead("Choose another analysis to compare against", lines)}
    if not (comparison := definition.so_far(study)):
        meantime = [
            widgets.finding("Assessing the two analyses", "What differs between them is listed below."),
            *tray.follow(study, "The status and the TAC of each appear here."),
        ]
        return {"finding": meantime, "tables": _what_differs(differences, None)}
    flags = list(definition.flags(study, comparison))
    meanwhile = (
        "The bridge is still to come." if comparison.steps is None else "The checks are not all there yet."
    )
    headline, detail = sentences.finding(comparison)
    if comparison_edits.choice_of(analysis) == comparison_edits.YEAR_BEFORE:
        detail = f"The old analysis is this one without its last year. {detail}"
    ids = {"Old": analyses.link_to(old), "New": screen.current().analysis_id}
    verdicts = [
        verdict.notice(end, ids[name], name)
        for name, end in definition.ends(study).items()
        if end.get(STANDING).years
    ]
    lead = [
        widgets.finding(headline, detail),
        widgets.warnings(flags),
        *verdicts,
        widgets.notes(flag for flag in flags if flag.in_brief),
        *tray.follow(study, meanwhile),
    ]
    tables = [
        _steps(comparison),
        widgets.columns(_side_by_side(comparison), *_what_differs(differences, comparison)),
        widgets.notes(flag for flag in flags if not flag.in_brief),
    ]
    return {
        "finding": lead,
        "no_charts": not (comparison.old.values or comparison.new.values),
        "bridge": _bridge(comparison, controls.value_of(analysis, "view.bridge")),
        "paths": _paths(comparison, controls.value_of(analysis, "view.overlay")),
        "tables": tables,
    }


def _side_by_side(comparison: Comparison) -> html.Section:
    title = "Side by side"
    saving = widgets.csv_link(title, sheets.side_by_side(comparison, for_a_file=True))
    return widgets.card(title, widgets.table(sheets.side_by_side(comparison)), action=saving)


def _what_differs(differences: Differences, comparison: Comparison | None) -> list[html.Section]:
    if not differences.all:
        return []
    return [widgets.table_card("What differs", sheets.what_differs(differences, comparison))]


def _bridge(comparison: Comparison, name: str) -> Any:
    if comparison.steps is None:
        return html.P("It appears here when its steps have been assessed.")
    if not comparison.can_bridge:
        return html.P("There is no bridge, since an analysis cannot be fitted.")
    if not comparison.steps:
        return html.P("There is no change to bridge.")
    height = max(320, 60 + _ROW_HEIGHT * (len(comparison.steps) + 2))
    return widgets.graph("The bridge", charts.bridge(comparison, name), height)


def _paths(comparison: Comparison, name: str) -> Any:
    if not comparison.old.years and not comparison.new.years:
        return html.P("Neither model follows the stock through the years.")
    return [
        widgets.graph("The paths", charts.paths(comparison, name)),
        widgets.csv_link("The paths", sheets.by_year(comparison, PATHS)),
    ]


def _steps(comparison: Comparison) -> html.Section | None:
    if not comparison.steps:
        return None
    sheet = sheets.bridge(comparison)
    standings = [comparison.old, *(step.standing for step in comparison.steps)]
    styles = [{"className": "" if standing.state == "sound" else "doubted"} for standing in standings]
    return widgets.card(
        "Step by step",
        widgets.table(sheet, styles),
        html.Ul([html.Li(note) for note in sheets.bridge_notes(comparison)], className="notes"),
        action=widgets.csv_link("The bridge", sheet),
        id="comparison-steps",
    )
