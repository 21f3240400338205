"""The checklist's verdict, for the pages that show a fit's numbers."""

from dash import html

from assessment.analysis.diagnostics.checklist import verdict
from assessment.analysis.study import CHECKS, Study
from assessment.figures import checks as words

from . import widgets


def badge(outcome: str) -> html.Span:
    return html.Span(words.MARKS[outcome], className=f"outcome {outcome}")


def notice(study: Study, analysis_id: str, whose: str = "") -> html.Div | None:
    """`whose` names the analysis, on a page that shows two."""
    if not (checks := CHECKS.so_far(study)):
        return None
    headline, meaning = words.finding(checks)
    if whose:
        headline = f"{whose}: {headline}"
    link = widgets.link("See the checks", "/diagnostics", analysis_id)
    return html.Div(
        [badge(verdict(checks)), html.Strong(f"{headline}. "), meaning, " ", link], className="verdict"
    )
