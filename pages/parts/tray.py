"""The visitor's running jobs: progress and Cancel, on every page."""

import secrets
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, set_props

from assessment.service import jobs
from assessment.service.results.queued import QueuedStudy

from . import state, widgets


def layout() -> list[Any]:
    return [
        html.Div(id="jobs", className="jobs"),
        dcc.Interval(id="jobs-poll", interval=400, disabled=True),
        dcc.Store(id="jobs-shown", data=[]),
        dcc.Store(id="jobs-awaited", data=None),
        dcc.Store(id="jobs-ended", data=None),
    ]


def follow(
    study: QueuedStudy,
    meanwhile: str,
    if_stopped: str = "What it had not finished is missing from this page.",
) -> list[html.Div]:
    """Have the page redrawn when the jobs that it waits for end. Returns what to say until then.

    A job that was cancelled, or that failed, brings nothing more, so it gets `if_stopped` in place of `meanwhile`.
    """
    notices = []
    for job in study.waiting.values():
        if job.stopped:
            title = f"{job.label}: {job.status}"
            again = dmc.Button("Run again", id={"retry": job.id}, size="compact-sm", variant="default")
            notices.append(widgets.notice("warning", title, [f"{job.message} {if_stopped}", again]))
    if awaited := [job.id for job in study.waiting.values() if not job.stopped]:
        set_props("jobs-awaited", {"data": {"ids": awaited, "asked": secrets.token_hex(4)}})
        notices.append(widgets.notice("info", "Still computing", [meanwhile]))
    return notices


def _job(job: jobs.JobState) -> html.Div:
    bar = html.Progress(
        id={"progress": job.id}, value=f"{job.progress:.3f}", max="1", **widgets.named(job.label)
    )
    cancel = dmc.Button("Cancel", id={"cancel": job.id}, size="compact-sm", variant="default")
    return html.Div([html.Span(job.label), bar, cancel], className="job")


@callback(
    Output("jobs-poll", "disabled"),
    Input("jobs-poll", "n_intervals"),
    Input("jobs-awaited", "data"),
    State("jobs-shown", "data"),
)
def poll(_: int | None, awaited: dict[str, Any] | None, shown: list[str]) -> bool:
    active = jobs.active_jobs(state.visitor())
    ids = [job.id for job in active]
    if ids != shown:
        set_props("jobs", {"children": [_job(job) for job in active]})
        set_props("jobs-shown", {"data": ids})
    else:  # only the bars move, so that a click on Cancel is never lost to a redraw
        for job in active:
            set_props({"progress": job.id}, {"value": f"{job.progress:.3f}"})
    if (awaited and not set(awaited["ids"]) <= set(ids)) or not set(shown) <= set(ids):
        set_props("jobs-awaited", {"data": None})
        set_props("jobs-ended", {"data": secrets.token_hex(4)})
    return not active


@callback(Input({"cancel": ALL}, "n_clicks"), prevent_initial_call=True)
def cancel(_: list[int | None]) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        jobs.cancel(ctx.triggered_id["cancel"], state.visitor())


@callback(Input({"retry": ALL}, "n_clicks"), prevent_initial_call=True)
def retry(_: list[int | None]) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        run_again(ctx.triggered_id["retry"])


def run_again(job_id: str) -> None:
    jobs.retry(job_id, state.visitor())
    set_props("jobs-ended", {"data": secrets.token_hex(4)})
