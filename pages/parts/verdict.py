"""The checklist's verdict, for the pages that show a fit's numbers."""

from dataclasses import replace
from typing import Any

from dash import html

from assessment.analysis.diagnostics.checklist import verdict
from assessment.analysis.study import CHECKS, Study
from assessment.analysis.study.equilibria import SourceChecks
from assessment.figures import checks as words
from assessment.service.results.queued import QueuedStudy
from assessment.service.storage.analyses import Analysis

from . import screen, tray, widgets


def badge(outcome: str) -> html.Span:
    return html.Span(words.MARKS[outcome], className=f"outcome {outcome}")


def notice(study: Study, analysis_id: str = "", whose: str = "") -> html.Div | None:
    """`analysis_id` and `whose` are for another analysis than the open one."""
    if not (checks := CHECKS.so_far(study)):
        return None
    headline, meaning = words.finding(checks)
    if whose:
        headline = f"{whose}: {headline}"
    link = widgets.link("See the checks", "/diagnostics", analysis_id or screen.current().analysis_id)
    return html.Div(
        [badge(verdict(checks)), html.Strong(f"{headline}. "), meaning, " ", link], className="verdict"
    )


def of_the_source(study: QueuedStudy, checks: SourceChecks, analysis: Analysis) -> list[Any]:
    """For a steady state: the verdict on the fit that gave its inputs, with a link to that fit's checks."""
    if not (source := checks.source(study)):
        return [widgets.notes(checks.without_source(study))]
    link = screen.id_of_variant(replace(analysis, stock=source.stock))
    unchecked = "The fit behind these numbers has not been fully checked."
    return [notice(source, link), *tray.follow(study, unchecked, if_stopped=unchecked)]
