"""The checklist's verdict, for the pages that show a fit's numbers."""

from dash import html

from assessment.analysis.diagnostics.checklist import Check, verdict
from assessment.analysis.diagnostics.refits import Refits
from assessment.figures import checks as words

from . import widgets


def badge(outcome: str) -> html.Span:
    return html.Span(words.MARKS[outcome], className=f"outcome {outcome}")


def notice(checked: tuple[list[Check], Refits] | None, analysis_id: str) -> html.Div | None:
    if checked is None:
        return None
    headline, meaning = words.finding(checked[0])
    link = widgets.link("See the checks", "/diagnostics", analysis_id)
    return html.Div(
        [badge(verdict(checked[0])), html.Strong(f"{headline}. "), meaning, " ", link], className="verdict"
    )
