"""Fit diagnostics: can I trust this fit?"""

from typing import Any

from dash import Output, callback, html

from assessment.analysis.diagnostics.checklist import Check
from assessment.figures import checks
from assessment.service import analyses
from assessment.service.analyses import Analysis
from assessment.service.answers import Answers

from .. import controls, state, tray, verdict, widgets
from . import details


def layout(analysis: Analysis) -> list[Any]:
    settings = controls.row(
        controls.indices_in_use(analysis), *controls.model_settings(analysis), *controls.sampling(analysis)
    )
    titles = {key: title for key, (title, _) in details.TABS.items()}
    return [
        html.Div(id="fit-finding", className="stack"),
        widgets.folded("Settings", settings),
        controls.tabs(analysis, "view.detail", titles),
        html.Div(id="fit-details", className="stack"),
        widgets.method(
            "Each index is taken as proportional to the biomass that its fleet can take, with log-normal "
            "error. Catchability q and the spread sigma have closed forms, so the search minimises the sum "
            "over indices of n ln(sigma), from several starts that the catches suggest.",
            "The retrospective drops the last one to five years and fits again; Mohn's rho is the mean of (peel − "
            "full) / full in each peel's last year. The hindcast withholds the index, but not the catch, and "
            "predicts its next value. The runs test is one-sided, against too few runs. A test by index fails "
            "if half of the indices do.",
            "The bootstrap adds new noise to the fitted indices and fits again (Punt, Butterworth & Penney "
            "1994, Appendix B). With selectivity noise, each refit's selectivity also varies by year and "
            "age (their eq. 5).",
        ),
    ]


def _checklist(found: list[Check]) -> html.Section:
    lines = [
        html.Li(
            [verdict.badge(c.outcome), html.Strong(c.title), html.Span(widgets.subscripted(c.reason))],
            id=f"check-{c.key}",
        )
        for c in found
    ]
    save = widgets.csv_link("Checklist", checks.sheet(found))
    return widgets.card("Checklist", html.Ul(lines, className="checks"), action=save)


@callback(Output("fit-finding", "children"), Output("fit-details", "children"), *state.REDRAW)
def draw(analysis_id: str, _: str | None) -> tuple[list[Any], list[Any]]:
    analysis = analyses.load(analysis_id)
    answers = Answers(analysis.stock, state.visitor())
    if not (fit := answers.fit()):
        return tray.follow(answers, "The results appear when the fit ends."), []
    draws = answers.draws()
    found, refits = answers.checks(fit, draws) or (None, None)
    _, tab = details.TABS.get(controls.value_of(analysis, "view.detail"), details.TABS["fit"])
    shown = tab(details.Known(answers, fit, draws, refits))
    lead = [
        widgets.finding(*checks.finding(found)) if found else None,
        widgets.warnings(fit.flags),
        *tray.follow(answers, "Some results are not there yet."),
        _checklist(found) if found else None,
    ]
    return lead, shown
