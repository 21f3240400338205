"""Fit diagnostics: can I trust this fit?"""

from typing import Any

from dash import Input, Output, State, callback, dcc, html, no_update, set_props

from assessment.analysis.study import CHECKS, DRAWS, FIT, REFITS
from assessment.figures import checks
from assessment.models import Check, family_of
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, forms, priors, state, tray, verdict, widgets
from . import details, offered

_WITH_CHOOSERS = ("ages", "chains")


def layout(analysis: Analysis) -> list[Any]:
    settings = controls.row(
        controls.indices_in_use(analysis), *forms.model_settings(analysis), *controls.sampling(analysis)
    )
    titles = {key: title for key, (title, _) in details.tabs_of(analysis).items()}
    choosers = offered.choosers(analysis)
    return [
        html.Div(id="fit-finding", className="stack"),
        widgets.folded("Settings", settings),
        controls.row(
            controls.tabs(analysis, "view.detail", titles),
            *(html.Div(choosers.get(tab), id=f"{tab}-chooser", hidden=True) for tab in _WITH_CHOOSERS),
        ),
        html.Div(id="prior-form"),
        dcc.Store(id="prior-form-shown", data=False),
        html.Div(id="fit-details", className="stack"),
        widgets.method(
            *family_of(analysis.stock).method,
            "The retrospective drops the last one to five years and fits again; Mohn's rho is the mean of (peel − "
            "full) / full in each peel's last year. The hindcast withholds the index, but not the catch, and "
            "predicts its next value. The runs test is one-sided, against too few runs. A test by index fails "
            "if half of the indices do.",
        ),
    ]


def _checklist(checklist: list[Check]) -> html.Section:
    lines = [
        html.Li(
            [
                verdict.badge(check.outcome),
                html.Strong(check.title),
                html.Span(widgets.subscripted(check.reason)),
            ],
            id=f"check-{check.key}",
        )
        for check in checklist
    ]
    save = widgets.csv_link("Checklist", checks.sheet(checklist))
    return widgets.card("Checklist", html.Ul(lines, className="checks"), action=save)


@callback(Output("fit-finding", "children"), Output("fit-details", "children"), *state.REDRAW)
def draw(analysis_id: str, _: str | None) -> tuple[list[Any], list[Any]]:
    analysis = analyses.load(analysis_id)
    study = state.study(analysis.stock)
    if not (fit := study.find(FIT)):
        return tray.follow(study, "The results appear when the fit ends."), []
    checklist = CHECKS.so_far(study)
    tabs = details.tabs_of(analysis)
    _, tab = tabs.get(chosen := controls.value_of(analysis, "view.detail"), tabs["fit"])
    for other in _WITH_CHOOSERS:
        set_props(f"{other}-chooser", {"hidden": other != chosen})
    shown = tab(details.Results(analysis, study, fit, study.find(DRAWS), study.find(REFITS)))
    lead = [
        widgets.finding(*checks.finding(checklist)) if checklist else None,
        widgets.warnings(study.flags(DRAWS)),
        *tray.follow(study, "Some results are not there yet."),
        _checklist(checklist) if checklist else None,
    ]
    return lead, shown


@callback(
    Output("prior-form", "children"),
    Output("prior-form-shown", "data"),
    Input("analysis", "data"),
    State("prior-form-shown", "data"),
)
def show_prior_form(analysis_id: str, shown: bool) -> tuple[Any, bool]:
    """It stays in place while the results under it are redrawn, so that typing is not interrupted."""
    analysis = analyses.load(analysis_id)
    wanted = bool(family_of(analysis.stock).priors) and controls.value_of(analysis, "view.detail") == "priors"
    if wanted == shown:
        return no_update, shown
    return widgets.card("The priors", *priors.layout(analysis)) if wanted else None, wanted
