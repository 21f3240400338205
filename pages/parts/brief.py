"""The buttons that download the report and its tables. The worker writes them, and the download follows."""

import secrets
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update, set_props

from assessment.errors import InputError, Problem
from assessment.reporting import Report
from assessment.service.edits import trajectory_edits
from assessment.service.storage import analyses

from . import state, tray, widgets


def buttons() -> html.Div:
    return html.Div(
        [
            dmc.Button("Download brief", id={"report": "html"}, size="xs"),
            dmc.Button("All tables (xlsx)", id={"report": "xlsx"}, size="xs", variant="default"),
        ],
        className="report-buttons",
    )


def layout() -> list[Any]:
    """What the shell holds, so that a report still arrives after a change of page."""
    return [dcc.Store(id="report-wanted"), dcc.Download(id="report")]


@callback(Input({"report": ALL}, "n_clicks"), State("url", "href"), state.CURRENT, prevent_initial_call=True)
def ask(_: list[int | None], href: str, analysis_id: str) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        link = f"{href.partition('?')[0][:500]}?a={analysis_id}"
        wanted = {
            "form": ctx.triggered_id["report"],
            "id": analysis_id,
            "link": link,
            "asked": secrets.token_hex(4),
        }
        set_props("report-wanted", {"data": wanted})


@callback(
    Output("report", "data"),
    Input("report-wanted", "data"),
    Input("jobs-ended", "data"),
    prevent_initial_call=True,
)
def deliver(wanted: dict[str, str] | None, _: str | None) -> Any:
    """The analysis is kept for good, since the report links to it."""
    if not wanted:
        return no_update
    analysis = analyses.load(wanted["id"])
    form = "xlsx" if wanted["form"] == "xlsx" else "html"
    study = state.study(analysis.stock)
    content = study.find(
        Report(form, wanted["link"], analysis.trajectory_colours(), trajectory_edits.highlighted(analysis))
    )
    stopped = [job for job in study.waiting.values() if job.stopped]
    if stopped and "report-wanted.data" in ctx.triggered_prop_ids:
        tray.run_again(stopped[0].id)
    elif stopped:
        set_props("report-wanted", {"data": None})
        if stopped[0].message:
            raise InputError(Problem("The report", stopped[0].message))
    elif content is None:
        tray.follow(study, "")
    else:
        analyses.keep_link(wanted["id"])
        set_props("report-wanted", {"data": None})
        return widgets.download(
            content, f"{analysis.stock.name[:60]} {'brief' if form == 'html' else 'tables'}", f".{form}"
        )
    return no_update
