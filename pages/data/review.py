"""What was understood of the files that are held, to be checked before it changes anything."""

import secrets
from dataclasses import replace
from itertools import groupby
from typing import Any

import dash_mantine_components as dmc
from dash import (
    ALL,
    Input,
    Output,
    State,
    callback,
    ctx,
    dcc,
    html,
    no_update,
)

from assessment.analysis.study.definition import QUICK
from assessment.errors import InputError, Problem
from assessment.figures import inputs
from assessment.figures.messages import in_words
from assessment.io.importing import Choice, Draft, Options
from assessment.io.numbers import MARKS
from assessment.service.edits import editing
from assessment.service.jobs import JobState
from assessment.service.results import drafts
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock, Table
from assessment.stock.stock import KILOGRAMS

from ..parts import controls, screen, state, widgets
from ..parts.wiring import Control, action
from . import questions

_POLL_MS = 500
_ANSWERS = State({"answer": ALL}, "value")


def charts(
    catch: Table | None, index: Table | None, unit: str, in_use: tuple[str, ...]
) -> list[html.Section]:
    drawn = [widgets.chart("Catch", inputs.catch(catch, unit), 280)] if catch else []
    if index and index.rows:
        drawn.append(widgets.chart("Indices of abundance", inputs.indices(index, in_use), 280))
    return drawn


def _options(given: dict[str, str], analysis: Analysis) -> Options:
    target = given.get("target", "new")
    boxes = {"name": "name", "unit": "unit"} if target == "new" else {"name": "updated name"}
    options = Options(
        decimal=next((mark for mark in MARKS if mark == given.get("decimal")), None),
        zeros_missing=given.get("zeros") == "missing",
        changes={key: given[box] for key, box in boxes.items() if given.get(box, "").strip()},
        onto=None if target == "new" else analysis.stock,
        catch_only=given.get("index") == "none",
        replacing=target == "replace",
        later_year=given.get("split") == "second",
    )
    return questions.answered(options, given)


def _given(shown: list[Control], before: dict[str, Any] | None) -> dict[str, str]:
    """The earlier answers, and each control that has moved from the value it was drawn with."""
    before = before or {"given": {}, "drawn": []}
    given = dict(before["given"])
    for control in shown:
        key, value = before["drawn"][control.id["answer"]]
        if control.value not in (None, value):
            given.pop(key, None)  # the latest answer comes last, and so counts
            given[key] = str(control.value)
    return given


@callback(
    Output("review", "children"),
    Input("held", "data"),
    Input({"answer": ALL}, "value"),
    Input({"reading": ALL}, "n_intervals"),
    State({"answers": ALL}, "data"),
    State("analysis", "data"),
    prevent_initial_call=True,
)
def review(
    held: dict[str, str],
    _answers: list[Any],
    _polls: list[Any],
    before: list[dict[str, Any]],
    analysis_id: str,
) -> Any:
    if not held:
        return None
    analysis = analyses.load(analysis_id)
    answers = [Control(control["id"], control.get("value")) for control in ctx.inputs_list[1]]
    given = _given(answers, before[0] if before else None)
    is_polled = any(poll.get("value") for poll in ctx.inputs_list[2])
    if before and given == before[0]["given"] and "held.data" not in ctx.triggered_prop_ids and not is_polled:
        return no_update
    draft = drafts.find(held, _options(given, analysis), state.visitor())
    if isinstance(draft, JobState):
        return _being_read(draft, given)
    if (fewer := questions.without_roles(given)) != given:
        unanswered = drafts.find(held, _options(fewer, analysis), state.visitor())
        if isinstance(unanswered, JobState):
            return _being_read(unanswered, given)
        draft = replace(draft, questions=tuple(questions.still_shown(unanswered, draft, given)))
    return _review(draft, list(held), given, analysis.stock)


def _being_read(job: JobState, given: dict[str, str]) -> html.Section:
    """In place of the review while a job reads large files. Each answer brings a timer that fires once."""
    if job.stopped:
        news: list[Any] = [widgets.notice("warning", f"{job.label}: {job.status}", [job.message])]
    else:
        timer = dcc.Interval(id={"reading": secrets.token_hex(4)}, interval=_POLL_MS, max_intervals=1)
        news = [html.P("They are large, so this takes a while."), timer]
    return widgets.card(
        "Reading the files",
        *news,
        dmc.Button("Discard", id={"forget": -1}, variant="default"),
        dcc.Store(id={"answers": 0}, data={"given": given, "drawn": []}),
        heading=html.H1,
    )


def _ways_out(draft: Draft, open_stock: Stock, is_new: bool) -> list[str]:
    """Files that cannot make a stock may be meant for the open one, or for a fit to catch alone."""
    known = {name.casefold() for name in (*open_stock.fleet_names, *open_stock.index_names)}
    if is_new and (draft.has_biology or any(choice.name.casefold() in known for choice in draft.choices)):
        update = [
            f"If these files add to {open_stock.name}, choose “Update the open stock” under “These files”."
        ]
    else:
        update = []
    alone = ["If there is no index, choose catch alone under “The index of abundance”."]
    return update + alone if draft.lacks_only_an_index else update


def _changes(draft: Draft) -> html.Div:
    if not draft.stock or (draft.has_biology and not draft.revisions):
        return html.Div()
    if not draft.revisions:
        return html.Div(
            widgets.notice("warning", "These files change no value in the open stock", ()), id="changes"
        )
    counts = [
        sum(len(getattr(one, change)) for one in draft.revisions)
        for change in ("added", "revised", "removed")
    ]
    title = "Values: {:,} added, {:,} revised, {:,} removed".format(*counts)
    return html.Div(widgets.table_card(title, inputs.revised(draft.stock, draft.revisions)), id="changes")


def _review(draft: Draft, files: list[str], given: dict[str, str], open_stock: Stock) -> html.Section:
    is_new = given.get("target", "new") == "new"
    drawn: list[tuple[str, str]] = []

    def bound(key: str, value: str) -> dict[str, Any]:
        drawn.append((key, value))
        return {"id": {"answer": len(drawn) - 1}, "value": value}

    def ask(key: str, label: str, labels: Any, value: str = "", **props: Any) -> dmc.Select:
        shown = bound(key, value or given.get(key, ""))
        return dmc.Select(label=label, data=widgets.options(labels), allowDeselect=False, **shown, **props)

    def role(choice: Choice) -> dmc.Select:
        label, about = choice.name or "Year column", choice.extent or "Which year each row is"
        return ask(choice.key, label, choice.options, choice.value, description=about, size="xs", w=180)

    tables = [
        html.Fieldset([html.Legend(table), controls.row(*map(role, choices))])
        for table, choices in groupby(draft.choices, key=lambda choice: choice.table)
    ]
    settings = []
    if draft.asks_decimal or "decimal" in given:
        marks = {".": "A point: 1,234.5", ",": "A comma: 1.234,5"}
        settings.append(ask("decimal", "The decimal mark", marks, placeholder="Choose", w=190))
    if draft.has_zeros or "zeros" in given:
        zeros = {"error": "Is a mistake", "missing": "Means missing"}
        settings.append(ask("zeros", "A zero in an index", zeros, given.get("zeros", "error"), w=170))
    if draft.lacks_only_an_index or "index" in given:
        indices = {"awaited": "Is still to come", "none": "There is none: use catch alone"}
        settings.append(ask("index", "The index of abundance", indices, given.get("index", "awaited"), w=250))
    if draft.has_split_years:
        years = {"first": "1998", "second": "1999"}
        settings.append(ask("split", "1998/99 is called", years, given.get("split", "first"), w=140))
    if draft.choices or draft.has_biology or not is_new:
        targets = {
            "new": "Start a new stock",
            "current": "Update the open stock",
            "replace": "Replace its whole tables",
        }
        about = None if is_new else open_stock.name
        settings.append(
            ask("target", "These files", targets, given.get("target", "new"), description=about, w=230)
        )
    if not is_new:
        settings.append(
            dmc.TextInput(label="Stock name", debounce=True, w=240, **bound("updated name", draft.name))
        )
    elif draft.choices:
        settings += [
            dmc.TextInput(label="Stock name", debounce=True, w=240, **bound("name", draft.name)),
            ask("unit", "Unit of catch", {unit: unit for unit in KILOGRAMS}, draft.unit, w=110),
        ]
    buttons = [
        dmc.Button("Accept and fit", id="accept", disabled=draft.stock is None),
        dmc.Button("Discard", id={"forget": -1}, variant="default"),
    ]
    chips = [
        dmc.Button(
            f"{name} ✕",
            id={"forget": at},
            variant="light",
            size="compact-xs",
            **widgets.named(f"Remove {name}"),
        )
        for at, name in enumerate(files)
    ]
    index_names = (
        draft.stock.index_names if draft.stock else tuple(draft.index.columns if draft.index else ())
    )
    lines = [*_ways_out(draft, open_stock, is_new), *in_words(draft.problems)]
    problems = widgets.notice("danger", "To be put right first", lines)
    return widgets.card(
        "Check what was understood",
        controls.row(*chips),
        problems if draft.problems else None,
        *(questions.layout(question, draft.unit, given, bound) for question in draft.questions),
        html.Div(widgets.notice("warning", "Assumed, or left out", draft.notes), id="import-notes")
        if draft.notes
        else None,
        controls.row(*settings, *buttons),
        None if is_new else _changes(draft),
        widgets.columns(*charts(draft.catch, draft.index, draft.unit, index_names)),
        *tables,
        dcc.Store(id={"answers": 0}, data={"given": given, "drawn": drawn}),
        heading=html.H1,  # the page's own finding is hidden meanwhile
    )


@action(Input("accept", "n_clicks"), State("held", "data"), _ANSWERS, State({"answers": 0}, "data"))
def accept(
    analysis: Analysis, _button: Control, held: dict[str, str], answers: list[Control], before: dict[str, Any]
) -> Analysis | None:
    """An update is an edit of the open analysis. A new stock is the origin of its own edits."""
    shown = screen.current()
    if shown.path != "/data":  # a second click, which the first has overtaken
        return None
    options = _options(_given(answers, before), analysis)
    draft = drafts.find(held, options, state.visitor(), seconds=3 * QUICK)
    if isinstance(draft, JobState):
        raise InputError(Problem("", "The files are still being read.", "Try again in a few seconds."))
    accepted = editing.updated(analysis, draft) if options.onto else editing.imported(draft)
    path = "/" if editing.can_fit(accepted.stock) else "/data"
    if notes := editing.starting_notes(draft.accepted(), accepted.stock):
        screen.say("Set for a start", [*notes, *in_words(editing.obstacles(accepted.stock), accepted.stock)])
    if options.onto:
        shown.path = path
        screen.rebuild()
        return accepted
    screen.open_analysis(accepted, path)
    shown.shelf.add_recent(accepted, shown.analysis_id)
    return None
