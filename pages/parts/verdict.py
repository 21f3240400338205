"""The checklist's verdict, for the pages that show a fit's numbers."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, html

from assessment.analysis.diagnostics.checklist import verdict
from assessment.analysis.study import CHECKS, Study
from assessment.analysis.study.equilibria import SourceChecks
from assessment.errors import InputError, Problem
from assessment.figures import checks as words
from assessment.models import Check
from assessment.service.edits import editing
from assessment.service.results.queued import QueuedStudy
from assessment.service.storage.analyses import Analysis

from . import screen, state, tray, widgets
from .wiring import Control, action


def badge(outcome: str) -> html.Span:
    return html.Span(words.MARKS[outcome], className=f"outcome {outcome}")


def remedy(check: Check) -> dmc.Button | None:
    if not check.remedy:
        return None
    return dmc.Button(
        check.remedy.label, id={"remedy": check.key}, variant="light", size="compact-xs", ml="xs"
    )


@action(Input({"remedy": ALL}, "n_clicks"))
def apply_remedy(analysis: Analysis, button: Control) -> Analysis:
    checks = CHECKS.so_far(state.study(analysis.stock)) or []
    offered = [check.remedy for check in checks if check.key == button.id["remedy"] and check.remedy]
    if not offered:
        raise InputError(Problem("", "An earlier edit has changed the fit.", "See its checks first."))
    screen.rebuild()
    return editing.with_settings(analysis, offered[0].changes)


def notice(study: Study, analysis_id: str = "", whose: str = "") -> html.Div | None:
    """`analysis_id` and `whose` are for another analysis than the open one."""
    if not (checks := CHECKS.so_far(study)):
        return None
    headline, meaning = words.finding(checks)
    if whose:
        headline = f"{whose}: {headline}"
    linked = widgets.link if analysis_id else widgets.onward_link
    link = linked("See the checks", "/diagnostics", analysis_id or screen.current().analysis_id)
    remedies = [] if analysis_id else [remedy(check) for check in checks if check.remedy]
    return html.Div(
        [
            badge(verdict(checks)),
            html.Strong(f"{headline}. "),
            *widgets.subscripted(meaning),
            " ",
            link,
            *remedies,
        ],
        className="verdict",
    )


def of_the_source(study: QueuedStudy, checks: SourceChecks, analysis: Analysis) -> list[Any]:
    """For a steady state: the verdict on the fit that gave its inputs, with a link to that fit's checks."""
    if not (source := checks.source(study)):
        return [widgets.notes(checks.without_source(study))]
    link = screen.id_of_variant(replace(analysis, stock=source.stock))
    unchecked = "The fit behind these numbers has not been fully checked."
    return [notice(source, link), *tray.follow(study, unchecked, if_stopped=unchecked)]
