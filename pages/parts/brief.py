"""The buttons that download the report and its tables. The worker writes them, and the download follows."""

import dash_mantine_components as dmc
from dash import ALL, Input, get_relative_path, html

from assessment.errors import InputError, Problem
from assessment.reporting import Report
from assessment.reporting.stock_tables import STOCK_TABLES
from assessment.service import jobs
from assessment.service.edits import origins, trajectory_edits
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from . import screen, state, widgets
from .screen import WantedReport
from .wiring import Control, action


def buttons() -> html.Div:
    return html.Div(
        [
            dmc.Button("Download brief", id={"report": "html"}, size="xs"),
            dmc.Button("All tables (xlsx)", id={"report": "xlsx"}, size="xs", variant="default"),
        ],
        className="report-buttons",
    )


@action(Input({"report": ALL}, "n_clicks"))
def ask(_analysis: Analysis, button: Control) -> None:
    shown = screen.current()
    link = f"{shown.site}{get_relative_path(shown.path)}?a={shown.analysis_id}"
    shown.memory.report = WantedReport(form=button.id["report"], analysis_id=shown.analysis_id, link=link)


def _report(analysis: Analysis, wanted: WantedReport) -> Report:
    edits = origins.edits_of(analysis)
    return Report(
        form=wanted.form,
        link=wanted.link,
        colours=analysis.trajectory_colours(),
        selected=trajectory_edits.highlighted(analysis),
        edits=[f"Edited from {edits.since}.", *edits.sentences()] if edits else [],
    )


def deliver() -> None:
    """Hand over the report once it is written, on whichever page. Its analysis is kept, since it links to that."""
    memory = screen.current().memory
    wanted, memory.report = memory.report, None
    if not wanted:
        return
    analysis = analyses.load(wanted.analysis_id)
    study = state.study(analysis.stock)
    if (
        content := study.find(STOCK_TABLES if wanted.form == "stock" else _report(analysis, wanted))
    ) is not None:
        if wanted.form == "stock":
            download = widgets.download(content, analysis.stock.name, ".xlsx")
        else:
            analyses.keep_link(wanted.analysis_id)
            name = f"{analysis.stock.name[:60]} {'brief' if wanted.form == 'html' else 'tables'}"
            download = widgets.download(content, name, f".{wanted.form}")
        screen.update("download", data=download)
        return
    for job in study.waiting.values():
        if job.stopped and wanted.is_new and job.status != "refused":
            jobs.retry(job.id, state.visitor())
        elif job.stopped and job.message:
            raise InputError(Problem("The report", job.message))
        elif job.stopped:
            return
    memory.report = wanted.model_copy(update={"is_new": False})
