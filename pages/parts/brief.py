"""The buttons that download the report and its tables. The worker writes them, and the download follows."""

from typing import NamedTuple

import dash_mantine_components as dmc
from dash import ALL, Input, get_relative_path, html

from assessment.errors import InputError, Problem
from assessment.reporting import Report
from assessment.reporting.files import CachedFile
from assessment.reporting.simulations import SimulationsCsv
from assessment.reporting.stock_tables import STOCK_TABLES
from assessment.service import jobs
from assessment.service.edits import origins, scenario_edits, trajectory_edits
from assessment.service.results.queued import QueuedStudy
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
def ask(analysis: Analysis, button: Control) -> None:
    shown = screen.current()
    link = f"{shown.site}{get_relative_path(shown.path)}?a={shown.analysis_id}"
    form = button.id["report"]
    rule = scenario_edits.chosen_rule(scenario_edits.with_examples(analysis)) if form == "runs" else ""
    shown.memory.report = WantedReport(form=form, analysis_id=shown.analysis_id, link=link, rule=rule or "")


def _report(analysis: Analysis, wanted: WantedReport) -> Report:
    edits = origins.edits_of(analysis)
    return Report(
        form=wanted.form,
        link=wanted.link,
        colours=analysis.trajectory_colours(),
        selected=trajectory_edits.highlighted(analysis),
        edits=[f"Edited from {edits.since}.", *edits.sentences()] if edits else [],
    )


class _File(NamedTuple):
    study: QueuedStudy
    result: CachedFile
    name: str
    ending: str


def _file(analysis: Analysis, wanted: WantedReport) -> _File:
    name = analysis.stock.name[:60]
    if wanted.form == "runs":
        study = state.study(scenario_edits.with_examples(analysis).stock)
        return _File(study, SimulationsCsv(wanted.rule), f"{wanted.rule[:60]} simulations", ".csv")
    study = state.study(analysis.stock)
    if wanted.form == "stock":
        return _File(study, STOCK_TABLES, analysis.stock.name, ".xlsx")
    kind = "brief" if wanted.form == "html" else "tables"
    return _File(study, _report(analysis, wanted), f"{name} {kind}", f".{wanted.form}")


def deliver() -> None:
    """Hand over the report once it is written, on whichever page. Its analysis is kept, since it links to that."""
    memory = screen.current().memory
    wanted, memory.report = memory.report, None
    if not wanted:
        return
    analysis = analyses.load(wanted.analysis_id)
    study, result, name, ending = _file(analysis, wanted)
    if (content := study.find(result)) is not None:
        if isinstance(result, Report):
            analyses.keep_link(wanted.analysis_id)
        screen.update("download", data=widgets.download(content, name, ending))
        return
    for job in study.waiting.values():
        if job.stopped and wanted.is_new and job.status != "refused":
            jobs.retry(job.id, state.visitor())
        elif job.stopped and job.message:
            raise InputError(Problem("The report", job.message))
        elif job.stopped:
            return
    memory.report = wanted.model_copy(update={"is_new": False})
