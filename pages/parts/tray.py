"""The visitor's running jobs: progress and Cancel, on every page."""

import dash_mantine_components as dmc
from dash import ALL, Input, callback, ctx, html

from assessment.service import jobs
from assessment.service.results.queued import QueuedStudy
from assessment.service.storage.analyses import Analysis

from . import screen, state, widgets
from .wiring import Control, action


def follow(
    study: QueuedStudy,
    meanwhile: str,
    if_stopped: str = "What it had not finished is missing from this page.",
    fills_in: bool = False,
) -> list[html.Div]:
    """Have the page redrawn when the jobs that it waits for end. Returns what to say until then.

    A job that was cancelled, or that failed, brings nothing more, so it gets `if_stopped` in place of `meanwhile`.
    With `fills_in` the page is also redrawn now and then while they run.
    """
    notices = []
    for job in study.waiting.values():
        if job.stopped:
            title = f"{job.label}: {job.status}"
            again = dmc.Button("Run again", id={"retry": job.id}, size="compact-sm", variant="default")
            notices.append(widgets.notice("warning", title, [f"{job.message} {if_stopped}", again]))
    if awaited := [job.id for job in study.waiting.values() if not job.stopped]:
        memory = screen.current().memory
        memory.awaited = sorted({*memory.awaited, *awaited})
        memory.fills_in |= fills_in
        notices.append(widgets.notice("info", "Still computing", [meanwhile]))
    return notices


def await_unseen(study: QueuedStudy) -> None:
    """As `follow`, for jobs that the visitor can do without, and is not told of."""
    memory = screen.current().memory
    memory.awaited = sorted({*memory.awaited, *(job.id for job in study.waiting.values() if not job.stopped)})


def a_job_has_ended() -> bool:
    memory = screen.current().memory
    watched = {*memory.jobs, *memory.awaited}
    return bool(watched) and not watched <= {job.id for job in jobs.active_jobs(state.visitor())}


def _job(job: jobs.JobState) -> html.Div:
    bar = html.Progress(
        id={"progress": job.id}, value=f"{job.progress:.3f}", max="1", **widgets.named(job.label)
    )
    cancel = dmc.Button("Cancel", id={"cancel": job.id}, size="compact-sm", variant="default")
    return html.Div([html.Span(job.label), bar, cancel], className="job")


def draw() -> None:
    memory = screen.current().memory
    active = [job for job in jobs.active_jobs(state.visitor()) if job.label]
    if (ids := [job.id for job in active]) != memory.jobs:
        screen.update("jobs", children=[_job(job) for job in active])
        memory.jobs = ids
    else:  # only the bars move, so that a click on Cancel is never lost to a redraw
        for job in active:
            screen.update({"progress": job.id}, value=f"{job.progress:.3f}")


@callback(Input({"cancel": ALL}, "n_clicks"), prevent_initial_call=True)
def cancel(_: list[int | None]) -> None:
    """It does not wait its turn behind the edits. The next poll finds that the job has ended."""
    for click in ctx.triggered:  # Dash sends clicks that come close together as one
        if click["value"]:
            jobs.cancel(ctx.triggered_prop_ids[click["prop_id"]]["cancel"], state.visitor())


@action(Input({"retry": ALL}, "n_clicks"))
def retry(_analysis: Analysis, button: Control) -> None:
    jobs.retry(button.id["retry"], state.visitor())
    screen.redraw()
