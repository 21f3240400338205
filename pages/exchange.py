"""The one callback that changes or draws a page.

`assets/edits.js` queues what the visitor does, and sends the next request only once the last is answered. Each edit
therefore applies to the result of the one before, and the answer holds all that it changes on the screen. A request
may be repeated after an outage: the same edits to the same analysis give the same id.
"""

import time
from typing import Any

import dash
from dash import ALL, ClientsideFunction, Input, Output, State, callback, clientside_callback, ctx, dcc
from pydantic import BaseModel, Field

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.service.edits import origins
from assessment.service.servers import warmup
from assessment.service.storage import analyses, lowered
from assessment.service.storage.analyses import Analysis

from . import bar, routing
from .parts import brief, controls, messages, screen, tray, wiring
from .parts.screen import Memory, Screen
from .parts.shelf import Shelf
from .parts.wiring import ComponentId, Control

EDITING_SECONDS = 0.3
"""Once its edits have taken this long, a request leaves the rest to the next."""
POLL_MS = 400
SLOW_POLL_MS = 1200

_WARMING_POLL_MS = 100
_OPEN = "open"
_UNKNOWN_CONTROL = Problem("", "This page is from another version of Germon.", "Reload it.")


class Step(BaseModel):
    """One thing that the visitor did: a change to a control, or the opening of a page."""

    id: ComponentId
    property: str = ""
    value: Any = None
    states: list[Any] = []
    subject: str = ""


class Request(BaseModel):
    number: int
    path: str
    analysis: str | None
    steps: list[Step] = Field(max_length=50)
    memory: Memory | None = None
    unread: bool = False
    """Whether the messages on the screen are too new to have been read."""
    site: str = Field("", max_length=300)
    now: str = Field("", max_length=40)


class Outcome(BaseModel):
    """Where one step led."""

    analysis: str | None
    path: str
    edited: bool
    """Whether the stock changed, which makes it a step for Undo."""


def layout() -> list[dcc.Store]:
    lists = [dcc.Store(id=name, storage_type="local") for name in ("saved", "recent")]
    return [*(dcc.Store(id=name) for name in ("request", "answer", "route", "analysis", "drawn")), *lists]


@callback(
    Output("answer", "data"),
    Input("request", "data"),
    State("saved", "data"),
    State("recent", "data"),
    State({"setting": ALL, "typed": ALL}, "value"),
    prevent_initial_call=True,
)
def exchange(sent: dict[str, Any], saved: Any, recent: Any, _settings: list[Any]) -> dict[str, Any]:
    """Answers even after a fault, since the next edit waits for that."""
    try:
        request = Request.model_validate(sent)
        settings = [Control(control["id"], control.get("value")) for control in ctx.states_list[-1]]
        return _answer(request, Shelf(saved, recent, request.now), settings)
    except Exception as error:
        notice = messages.notice(messages.refusal(error, None))
        return {"number": sent.get("number"), "failed": True, "updates": [("message", {"children": notice})]}


def _answer(request: Request, shelf: Shelf, settings: list[Control]) -> dict[str, Any]:
    paths = [step.value["path"] for step in request.steps if step.id == _OPEN] or [request.path]
    only_to_fit = all(routing.page_path(path) in routing.OF_THE_FIT_ALONE for path in paths)
    if not warmup.ready(wait=0.5, only_to_fit=only_to_fit):
        updates = [("page", {"children": routing.getting_ready()})] if request.memory is None else []
        return {"number": request.number, "outcomes": [], "updates": updates, "again": _WARMING_POLL_MS}
    shown = Screen(routing.page_path(request.path), request.memory or Memory(), shelf, request.site)
    with screen.using(shown):
        if request.analysis:
            routing.open_link(request.analysis)
        shown.drawn_for = shown.analysis
        shown.is_stale = False
        if request.steps and not request.unread:
            shown.memory.messages = []
        outcomes = _take_steps(request.steps)
        if shown.drawn_for is None and (request.steps or request.analysis):
            routing.build_page()
            bar.draw()
        elif shown.analysis is not None:
            if shown.is_stale or shown.memory.fills_in or tray.a_job_has_ended():
                routing.draw_views()
            if request.steps:
                controls.follow(shown.analysis, settings)
                bar.draw()
        _deliver_report()
        _draw_the_rest(has_steps=bool(request.steps))
    return {
        "number": request.number,
        "outcomes": [outcome.model_dump() for outcome in outcomes],
        "updates": list(shown.updates.values()),
        "memory": shown.memory.model_dump(),
        "follow_ups": shown.follow_ups,
        "again": _next_poll(shown.memory),
    }


def _take_steps(steps: list[Step]) -> list[Outcome]:
    shown = screen.current()
    deadline = time.monotonic() + EDITING_SECONDS
    outcomes = []
    for step in steps:
        before = shown.analysis
        if step.id == _OPEN:
            shown.path = routing.page_path(step.value["path"])
            screen.rebuild()
            if "analysis" in step.value:
                routing.open_link(step.value["analysis"])
        elif before is not None:
            _edit(before, step)
        _keep_messages(step.subject)
        after = shown.analysis
        outcomes.append(
            Outcome(
                analysis=shown.analysis_id or None,
                path=dash.get_relative_path(shown.path),
                edited=before is not None and (after is None or after.stock != before.stock),
            )
        )
        if time.monotonic() > deadline or screen.is_updated("download"):
            break
    return outcomes


def _edit(before: Analysis, step: Step) -> None:
    """A refused edit changes nothing, and the controls go back to what the analysis holds."""
    shown = screen.current()
    try:
        if not (action := wiring.action_for(step.id, step.property)):
            raise InputError(_UNKNOWN_CONTROL)
        states = [_state_value(state) for state in step.states]
        with limits.tolerating(lowered.tolerated_sizes(before.stock)):
            edited = action(before, Control(step.id, step.value), *states)
        if edited is not None and edited != before:
            edited = origins.tracked(before, shown.analysis_id, edited)
            edited_id = analyses.save(edited)
            shown.shelf.follow_edit(before, shown.analysis_id, edited, edited_id)
            shown.move_to(edited, edited_id)
    except Exception as error:
        shown.said[:] = [messages.refusal(error, before.stock)]
        screen.redraw()


def _state_value(state: Any) -> Any:
    if isinstance(state, list):
        return [Control(control["id"], control.get("value")) for control in state]
    return state.get("value")


def _keep_messages(subject: str) -> None:
    shown = screen.current()
    earlier = [said for said in shown.memory.messages if not subject or said.subject != subject]
    latest = [said.model_copy(update={"subject": subject}) for said in shown.said]
    shown.memory.messages = messages.still_shown(earlier, latest)
    shown.said.clear()


def _deliver_report() -> None:
    try:
        brief.deliver()
    except InputError as error:
        refusal = messages.refusal(error, None).model_copy(update={"title": "The report was not written"})
        memory = screen.current().memory
        memory.messages = [*memory.messages, refusal]
        screen.update("message", children=[messages.notice(said) for said in memory.messages])


def _draw_the_rest(has_steps: bool) -> None:
    """What the shell holds on every page."""
    shown = screen.current()
    tray.draw()
    if has_steps:
        screen.update("message", children=[messages.notice(said) for said in shown.memory.messages])
        screen.update("analysis", data=shown.analysis_id or None)
    for store, entries in shown.shelf.changed_lists().items():
        screen.update(store, data=[entry.model_dump() for entry in entries])


def _next_poll(memory: Memory) -> int | None:
    """When the browser should ask again, counted from this answer. With no job under way it never does."""
    if not (memory.jobs or memory.awaited or memory.report):
        return None
    return SLOW_POLL_MS if memory.fills_in else POLL_MS


clientside_callback(ClientsideFunction("edits", "started"), Input("answer", "data"))
clientside_callback(ClientsideFunction("edits", "routed"), Input("route", "data"), prevent_initial_call=True)
