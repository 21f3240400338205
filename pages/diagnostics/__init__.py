"""Fit diagnostics: can I trust this fit?"""

from typing import Any

from dash import Output, callback, html, set_props

from assessment.analysis.diagnostics.checklist import Check
from assessment.analysis.uncertainty import draw_flags
from assessment.figures import checks
from assessment.models import build_model
from assessment.models.catch_at_age.model import CatchAtAge
from assessment.service.results.answers import Answers
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, forms, state, tray, verdict, widgets
from . import details, posterior

_WITH_CHOOSERS = ("ages", "chains")
_OF_THE_BOOTSTRAP = (
    "Each index is taken as proportional to the biomass that its fleet can take, with log-normal "
    "error. Catchability q and the spread sigma have closed forms, so the search minimises the sum "
    "over indices of n ln(sigma), from several starts that the catches suggest.",
    "The bootstrap adds new noise to the fitted indices and fits again (Punt, Butterworth & Penney "
    "1994, Appendix B). With selectivity noise, each refit's selectivity also varies by year and "
    "age (their eq. 5).",
)
_OF_THE_POSTERIOR = (
    "Each index is log-normal about its fleet's exploitable biomass, with a known CV, and each year's ages are "
    "multinomial (Hillary & Mosqueira 2006). The priors are log-uniform on B0 and q, and uniform on selectivity. "
    "Reweighting refits until the sample sizes match the scatter of the residuals.",
    "Adaptive Metropolis chains start around the mode, and run until every R-hat is below 1.05 and B0 has 500 "
    "effective draws, or until their most steps.",
)


def layout(analysis: Analysis) -> list[Any]:
    settings = controls.row(
        controls.indices_in_use(analysis), *forms.model_settings(analysis), *controls.sampling(analysis)
    )
    titles = {key: title for key, (title, _) in details.tabs_of(analysis).items()}
    model = build_model(analysis.stock)
    choosers = posterior.choosers(analysis, model) if isinstance(model, CatchAtAge) else {}
    return [
        html.Div(id="fit-finding", className="stack"),
        widgets.folded("Settings", settings),
        controls.row(
            controls.tabs(analysis, "view.detail", titles),
            *(html.Div(choosers.get(tab), id=f"{tab}-chooser", hidden=True) for tab in _WITH_CHOOSERS),
        ),
        html.Div(id="fit-details", className="stack"),
        widgets.method(
            *(_OF_THE_POSTERIOR if choosers else _OF_THE_BOOTSTRAP),
            "The retrospective drops the last one to five years and fits again; Mohn's rho is the mean of (peel − "
            "full) / full in each peel's last year. The hindcast withholds the index, but not the catch, and "
            "predicts its next value. The runs test is one-sided, against too few runs. A test by index fails "
            "if half of the indices do.",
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
    tabs = details.tabs_of(analysis)
    _, tab = tabs.get(chosen := controls.value_of(analysis, "view.detail"), tabs["fit"])
    for other in _WITH_CHOOSERS:
        set_props(f"{other}-chooser", {"hidden": other != chosen})
    shown = tab(details.Known(analysis, answers, fit, draws, refits))
    lead = [
        widgets.finding(*checks.finding(found)) if found else None,
        widgets.warnings(fit.flags + (draw_flags(draws) if draws else ())),
        *tray.follow(answers, "Some results are not there yet."),
        _checklist(found) if found else None,
    ]
    return lead, shown
