"""Fit diagnostics: can I trust this fit?"""

from typing import Any

from dash import Output, html, no_update

from assessment.analysis.study import CHECKS, DRAWS, FIT, REFITS
from assessment.figures import checks
from assessment.models import Check, family_of
from assessment.service.storage.analyses import Analysis

from ..parts import controls, forms, priors, screen, state, tray, verdict, widgets
from ..parts.wiring import view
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
                html.Span([*widgets.subscripted(check.reason), verdict.remedy(check)]),
            ],
            id=f"check-{check.key}",
        )
        for check in checklist
    ]
    save = widgets.csv_link("Checklist", checks.sheet(checklist))
    return widgets.card("Checklist", html.Ul(lines, className="checks"), action=save)


@view(finding=Output("fit-finding", "children"), details=Output("fit-details", "children"))
def draw(analysis: Analysis) -> dict[str, Any]:
    study = state.study(analysis.stock)
    if not (fit := study.find(FIT)):
        return {"finding": tray.follow(study, "The results appear when the fit ends.")}
    checklist = CHECKS.so_far(study)
    tabs = details.tabs_of(analysis)
    _, tab = tabs.get(chosen := controls.value_of(analysis, "view.detail"), tabs["fit"])
    for other in _WITH_CHOOSERS:
        screen.update(f"{other}-chooser", hidden=other != chosen)
    shown = tab(details.Results(analysis, study, fit, study.find(DRAWS), study.find(REFITS)))
    lead = [
        widgets.finding(*checks.finding(checklist)) if checklist else None,
        widgets.warnings(study.flags(DRAWS)),
        *tray.follow(study, "Some results are not there yet."),
        _checklist(checklist) if checklist else None,
    ]
    return {"finding": lead, "details": shown}


def _shows_priors(analysis: Analysis) -> bool:
    return bool(family_of(analysis.stock).priors) and controls.value_of(analysis, "view.detail") == "priors"


@view(form=Output("prior-form", "children"))
def show_prior_form(analysis: Analysis) -> dict[str, Any]:
    """It stays in place while the results under it are redrawn, so that typing is not interrupted."""
    if not _shows_priors(analysis):
        return {}
    before = screen.current().drawn_for
    if before is not None and _shows_priors(before):
        return {"form": no_update}
    return {"form": widgets.card("The priors", *priors.layout(analysis))}
