"""Jobs as visitors see them. Equal requests share one job, which stops when nobody wants it."""

import time
from dataclasses import dataclass
from typing import Any, Literal

import sqlalchemy as sa

from assessment.errors import InputError, Problem
from assessment.service import hosting
from assessment.service.jobs.job_queue import ACTIVE, get_queue, queued_columns, wanting
from assessment.service.storage.caps import network_of
from assessment.service.storage.database import interests, jobs, upsert

JUST_DONE_SECONDS = 2.0
"""A job done this recently probably finished after its caller looked in the cache."""

UNATTENDED_SECONDS = 60.0
"""Workers touch every active job far more often than this, so a job that is left so long has none."""

UNATTENDED_MESSAGE = "No worker is running on the server. Try again in a minute, or tell the host."
UNKEPT_MESSAGE = (
    "The result was lost from the server's cache twice; the cache may be too small. Tell the host."
)


@dataclass(frozen=True)
class JobState:
    """A job as one visitor sees it: cancelled if they cancelled it, even while it runs for others."""

    id: str
    label: str
    status: Literal["queued", "running", "done", "failed", "cancelled", "refused"]
    progress: float
    message: str

    @property
    def active(self) -> bool:
        return self.status in ACTIVE

    @property
    def stopped(self) -> bool:
        """Nothing will come of it unless the visitor asks again."""
        return not self.active and self.status != "done"


def submit(id: str, kind: str, payload: dict[str, Any], label: str, visitor: str | None) -> JobState:
    """Start or join the job for a result that is not in the cache. Cheap to call at every redraw.

    A job that failed, or that this visitor cancelled, stays so until `retry`. A visitor of None is the
    server itself, which neither keeps a job from being cancelled nor overrules a cancellation. A visitor's first
    job goes ahead of another's second, and one past the host's caps is refused.
    """
    queue = get_queue()
    with queue.engine.connect() as connection:
        job = _find(connection, id, visitor)
    if job and not _needs_restart(job, visitor) and not _needs_joining(job, visitor):
        return _state(job)

    with queue.engine.begin() as connection:
        job = _lock(connection, id, visitor)
        starting = job is None or _needs_restart(job, visitor)
        if starting and (refusal := _refusal(connection, visitor)):
            return JobState(id, label, "refused", 0.0, refusal)
        priority = -_under_way(connection, interests.c.visitor == visitor)
        if job is None:
            row = {"id": id, "kind": kind, "payload": payload, "label": label}
            upsert(connection, jobs, row | _fresh(), update=[])
        elif starting:
            _restart(connection, id)
            if job.status == "done" and time.time() - job.updated < UNATTENDED_SECONDS:
                lost = (
                    {"status": "failed", "message": UNKEPT_MESSAGE} if job.recovered else {"recovered": True}
                )
                connection.execute(jobs.update().where(jobs.c.id == id).values(lost))
        if visitor is not None:
            upsert(connection, interests, {"job": id, "visitor": visitor, "cancelled": False}, update=[])
        state = _state(connection.execute(_seen_by(visitor).where(jobs.c.id == id)).one())
    if starting:
        queue.announce(id, priority)
    return state


def is_known(id: str) -> bool:
    """Whether this job has been asked for lately, whatever came of it."""
    with get_queue().engine.connect() as connection:
        return _find(connection, id, None) is not None


def cancel(id: str, visitor: str | None) -> None:
    """Withdraw this visitor's interest, and stop the job if nobody else wants it."""
    with get_queue().engine.begin() as connection:
        job = _lock(connection, id, visitor)
        if job is None or job.status not in ACTIVE:
            return
        _set_interest(connection, id, visitor, cancelled=True)
        stop = jobs.update().where(jobs.c.id == id, ~sa.exists().where(wanting(id)))
        connection.execute(stop.values(status="cancelled", updated=time.time()))


def retry(id: str, visitor: str | None) -> None:
    """Undo this visitor's cancellation, and run the job again if it was stopped or failed."""
    queue = get_queue()
    with queue.engine.begin() as connection:
        if (job := _lock(connection, id, visitor)) is None:
            return
        if stopped := job.status in ("cancelled", "failed") or _unattended(job):
            if refusal := _refusal(connection, visitor):
                raise InputError(Problem(job.label, refusal))
            _restart(connection, id)
        _set_interest(connection, id, visitor, cancelled=False)
    if stopped:
        queue.announce(id)


def active_jobs(visitor: str | None) -> list[JobState]:
    """The jobs that this visitor is waiting for, oldest first."""
    wanted = _seen_by(visitor).where(_attended(), ~interests.c.cancelled)
    with get_queue().engine.connect() as connection:
        return [_state(job) for job in connection.execute(wanted.order_by(jobs.c.queued))]


def visitor_at(address: str, browser: str) -> str:
    """A visitor's name. It starts with their network's, which a browser cannot choose."""
    return f"{network_of(address)}-{browser}"


def _refusal(connection: sa.Connection, visitor: str | None) -> str:
    """Why no other job can start now, if none can. One network address may fill half of the queue."""
    if visitor is None:
        return ""
    if _under_way(connection, interests.c.visitor == visitor) >= (most := hosting.most_jobs_of_a_visitor()):
        return f"Your calculations are at the limit of {most}. This one starts when another ends or is cancelled."
    neighbours = interests.c.visitor.startswith(visitor.partition("-")[0] + "-", autoescape=True)
    everyone = connection.execute(sa.select(sa.func.count()).where(_attended())).scalar_one()
    if everyone >= hosting.most_jobs() or 2 * _under_way(connection, neighbours) >= hosting.most_jobs():
        return "The server's queue is full. Try again in a minute."
    return ""


def _under_way(connection: sa.Connection, whose: sa.ColumnElement[bool]) -> int:
    count = sa.select(sa.func.count(jobs.c.id.distinct())).join_from(jobs, interests)
    return connection.execute(count.where(_attended(), whose, ~interests.c.cancelled)).scalar_one()


def _attended() -> sa.ColumnElement[bool]:
    return jobs.c.status.in_(ACTIVE) & (jobs.c.updated >= time.time() - UNATTENDED_SECONDS)


def _unattended(job: sa.Row) -> bool:
    return job.status in ACTIVE and job.updated < time.time() - UNATTENDED_SECONDS


def _seen_by(visitor: str | None) -> sa.Select:
    """Jobs, each with `cancelled`: whether this visitor cancelled it, or None if they never asked for it."""
    theirs = (interests.c.job == jobs.c.id) & (interests.c.visitor == visitor)
    columns = jobs.c["id", "label", "status", "progress", "message", "updated", "recovered"]
    return sa.select(*columns, interests.c.cancelled).outerjoin_from(jobs, interests, theirs)


def _find(connection: sa.Connection, id: str, visitor: str | None) -> sa.Row | None:
    return connection.execute(_seen_by(visitor).where(jobs.c.id == id)).first()


def _lock(connection: sa.Connection, id: str, visitor: str | None) -> sa.Row | None:
    """Find a job and hold it until the commit. SQLite has no FOR UPDATE, but a write locks everywhere."""
    connection.execute(jobs.update().where(jobs.c.id == id).values(status=jobs.c.status))
    return _find(connection, id, visitor)


def _state(job: sa.Row) -> JobState:
    if job.cancelled:
        return JobState(job.id, job.label, "cancelled", 0.0, "")
    if _unattended(job):
        return JobState(job.id, job.label, "failed", 0.0, UNATTENDED_MESSAGE)
    return JobState(job.id, job.label, job.status, job.progress, job.message)


def _needs_restart(job: sa.Row, visitor: str | None) -> bool:
    if job.cancelled:
        return False
    if job.status == "done":
        return time.time() - job.updated > JUST_DONE_SECONDS
    return job.status == "cancelled" and visitor is not None


def _needs_joining(job: sa.Row, visitor: str | None) -> bool:
    return visitor is not None and job.cancelled is None and job.status in ACTIVE


def _fresh() -> dict[str, Any]:
    return queued_columns() | {"recovered": False, "queued": time.time()}


def _restart(connection: sa.Connection, id: str) -> None:
    """Those who wanted the last run may have left, and must not keep this one from being cancelled."""
    connection.execute(interests.delete().where(wanting(id)))
    connection.execute(jobs.update().where(jobs.c.id == id).values(_fresh()))


def _set_interest(connection: sa.Connection, id: str, visitor: str | None, *, cancelled: bool) -> None:
    if visitor is not None:
        row = {"job": id, "visitor": visitor, "cancelled": cancelled}
        upsert(connection, interests, row, update=["cancelled"])
