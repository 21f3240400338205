"""The sensitivity cases: does the conclusion survive other assumptions and other models?"""

from dataclasses import replace
from typing import Any

from dash import Output, html, no_update

from assessment.analysis.case_table import CaseRow, CaseTable, Sweep, unfitted_table
from assessment.analysis.cases import BASE
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.study import CASE_FITS, CASES, CasePaths
from assessment.figures import case_charts
from assessment.figures import sensitivity as figures
from assessment.figures.messages import in_words
from assessment.figures.tables import label
from assessment.hashing import digest
from assessment.models import Flag, family_of
from assessment.service.edits import trajectory_edits
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock

from ..parts import controls, screen, state, tray, widgets
from ..parts.wiring import view
from . import editor

_CHARTS = ("case-tornado", "case-kobe", "case-paths", "case-futures")


def layout(analysis: Analysis) -> list[Any]:
    terms = family_of(analysis.stock).terms
    quantities = {key: terms[key].label.replace("_MSY", "msy") for key in figures.SHOWN}
    paths = {name: name for name in scenarios_of(analysis.stock)}
    cards = {
        "Which assumptions matter": controls.compact(analysis, "view.quantity", "Quantity", quantities),
        "Kobe plot of the last year": None,
        "Biomass": controls.switch(
            analysis, "view.paths", {"depletion": terms["depletion"].label, "biomass": analysis.stock.unit}
        ),
        "One TAC trajectory, best fits": controls.compact(analysis, "view.trajectory", "Trajectory", paths),
    }
    charts = [
        widgets.card(title, widgets.graph(title, height=380, id=chart), action=action)
        for chart, (title, action) in zip(_CHARTS, cards.items(), strict=True)
    ]
    return [
        html.Div(id="cases-finding", className="stack"),
        widgets.columns(*charts[:2]),
        html.Div(id="cases", className="stack"),
        editor.layout(analysis),
        widgets.columns(*charts[2:]),
        widgets.folded("Settings", controls.row(*controls.sampling(analysis))),
        widgets.method(
            "Each case changes some assumptions of the base and fits again, as in Tables 3 and 4 of Punt, "
            "Butterworth & Penney (1994). A case such as “Without X” follows the base and the data. The "
            "cases are not equally likely, so a count of them is not a probability. A sweep is not counted.",
            "Each model has its own measure of biomass, so compare ratios between models. AIC is compared only between "
            "fits to the same data, and counts every catchability and spread. A case that drops recent years is "
            "projected through their recorded catches, and then along the trajectory.",
        ),
    ]


def _row_style(name: str, row: CaseRow, chosen: str) -> dict[str, str]:
    styles = []
    if name == chosen:
        styles.append("chosen")
    if not row.sound:
        styles.append("doubted")
    return {"className": " ".join(styles)}


def _notes(name: str, row: CaseRow, stock: Stock) -> list[str]:
    trouble = " ".join(in_words(row.problems, stock)) or row.trouble
    return [f"{name}: {text}" for text in (trouble, *row.cautions) if text]


def _cases_card(table: CaseTable, stock: Stock, chosen: str) -> html.Section:
    rows = {name: table.rows[name] for name in figures.names_in(table)}
    sheet = figures.estimates(table, stock.unit)
    changes = [row.changes for row in rows.values()]
    saved = replace(
        sheet,
        columns=[*sheet.columns, label("What it changes")],
        rows=[[*cells, text] for cells, text in zip(sheet.rows, changes, strict=True)],
    )
    notes = [
        *(note for name, row in rows.items() for note in _notes(name, row, stock)),
        *figures.left_out(table),
    ]
    return widgets.card(
        "Estimates, with their CVs in brackets",
        widgets.table(sheet, [_row_style(name, row, chosen) for name, row in rows.items()], changes),
        html.Ul([html.Li(note) for note in notes], className="notes"),
        action=widgets.csv_link("Sensitivity cases", saved),
    )


def _sweep_card(table: CaseTable, sweep: Sweep, analysis: Analysis, chosen: str) -> html.Section:
    stock = analysis.stock
    title = f"Sweep: {figures.sweep_title(sweep)}"
    rows = {name: table.rows[name] for name in sweep.values}
    sheet = figures.estimates(table, stock.unit, sweep)
    chart = None
    if BASE in table.fitted:
        figure = case_charts.swept(table, sweep, controls.value_of(analysis, "view.quantity"), stock.unit)
        chart = widgets.graph(title, figure, height=240)
    notes = [note for name, row in rows.items() for note in _notes(name, row, stock)]
    return widgets.card(
        title,
        html.Small(f"In every step: {sweep.others}") if sweep.others else None,
        chart,
        widgets.table(sheet, [_row_style(name, row, chosen) for name, row in rows.items()]),
        html.Ul([html.Li(note) for note in notes], className="notes"),
        action=widgets.csv_link(title, sheet),
    )


def _is_as_drawn(filled: str) -> bool:
    """Whether this is a poll that has nothing new to show. `filled` is remembered for the next."""
    shown = screen.current()
    is_a_poll = shown.drawn_for is not None and not shown.is_stale
    unchanged = is_a_poll and filled == shown.memory.filled
    shown.memory.filled = filled
    return unchanged


_OUTPUTS = {
    "finding": Output("cases-finding", "children"),
    "table": Output("cases", "children"),
    **{chart.removeprefix("case-"): Output(chart, "figure") for chart in _CHARTS},
}


@view(**_OUTPUTS)
def draw(analysis: Analysis) -> dict[str, Any]:
    """The table fills in while the worker goes: the estimates, then the paths for the charts, then the CVs."""
    stock = analysis.stock
    study = state.study(stock)
    estimates = CASE_FITS.so_far(study)
    paths = study.find(CasePaths(trajectory_edits.highlighted(analysis)))
    table = CASES.so_far(study) or estimates
    notices = tray.follow(study, "The table fills in as each case is done.", fills_in=True)
    done = [(row.pending, bool(row.cv)) for row in table.rows.values()] if table else []
    jobs = {job.id: job.stopped for job in study.waiting.values()}
    if _is_as_drawn(digest([done, jobs])):
        return dict.fromkeys(_OUTPUTS, no_update)
    table = table or unfitted_table(stock)
    chosen = editor.chosen(analysis, table.rows)
    base = table.rows[BASE]
    drawn: dict[str, Any] = {
        "finding": [
            widgets.finding(*figures.finding(table, stock.unit)),
            None if base.sound or base.pending else widgets.warnings([Flag("case", base.trouble)]),
            *notices,
        ],
        "table": [
            _cases_card(table, stock, chosen),
            *(_sweep_card(table, sweep, analysis, chosen) for sweep in table.sweeps),
        ],
    }
    if base.quantities:
        drawn["tornado"] = case_charts.tornado(
            table, controls.value_of(analysis, "view.quantity"), stock.unit
        )
        drawn["kobe"] = case_charts.kobe(table, chosen)
    if paths:
        scale = controls.value_of(analysis, "view.paths")
        drawn["paths"] = case_charts.biomass(table, paths, chosen, scale, stock.unit)
        drawn["futures"] = case_charts.projected(table, paths, chosen, stock.risk.limit)
    return drawn
