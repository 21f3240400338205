"""A job's life from the queue to its end, as workers see it.

The job table holds the truth, and huey's task is given only a job's id. A repeated or outdated message is
harmless, because only one worker can claim a queued job.
"""

import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import psycopg
import sqlalchemy as sa
from huey.api import Task

from assessment import locations
from assessment.service import hosting
from assessment.service.jobs.broker import open_broker
from assessment.service.storage.database import close_before_fork, exclusive_transaction, interests, jobs
from assessment.service.storage.store import Store, get_store

ACTIVE = ("queued", "running")
LOST_SECONDS = 15.0
"""An active job with no sign of life for this long has lost its worker or its message."""
PRUNE_SECONDS = 3600.0
MOST_ENDED = 1000
RUNNING_FOR_A_VISITOR = 2
"""Fewer than a worker runs at once, so that one visitor cannot fill it."""
PASSED_OVER_PRIORITY = -1_000_000
"""Behind every job that has not been offered to a worker yet."""
LOST_MESSAGE = "The calculation was interrupted twice. Try again."


@dataclass(frozen=True)
class Run:
    """One worker's claim on a job."""

    job: str
    token: str
    kind: str
    payload: dict[str, Any]


def queued_columns() -> dict[str, Any]:
    """The columns of a job that goes, or goes back, on the queue."""
    return {"status": "queued", "progress": 0.0, "message": "", "run": None, "updated": time.time()}


class JobQueue:
    """A worker gives `runner`, the body of the task. A web process only enqueues the task."""

    def __init__(self, store: Store, home: Path, runner: Callable[[str, Task], None] | None = None) -> None:
        self.engine = store.engine
        self.huey = open_broker(store.engine, home)
        close_before_fork(self.huey.storage.close)

        @self.huey.task(context=True, timeout=max(hosting.job_seconds(), 1))  # to huey, 0 is no limit
        def run_job(id: str, task: Task) -> None:
            if runner:
                runner(id, task)

        self._run_job = run_job

    def announce(self, id: str, priority: int = 0) -> None:
        """Tell the workers of a job whose row is committed as queued. The higher priority goes first."""
        try:
            self._run_job(id, priority=priority)
        except psycopg.OperationalError:  # huey learns of a restarted database by failing once
            self._run_job(id, priority=priority)

    def claim(self, id: str) -> Run | None:
        """Take a job that is still queued. If its visitors have their share running, it goes to the back."""
        token = uuid.uuid4().hex
        take = jobs.update().where(jobs.c.id == id, jobs.c.status == "queued", _has_its_turn(id))
        with exclusive_transaction(self.engine) as connection:  # or two workers both take a last turn
            taken = connection.execute(take.values(status="running", run=token, updated=time.time())).rowcount
            job = connection.execute(jobs.select().where(jobs.c.id == id)).first()
        if job and taken:
            return Run(id, token, job.kind, job.payload)
        if job and job.status == "queued":
            self.announce(id, PASSED_OVER_PRIORITY)
        return None

    def beat(self, run: Run, progress: float) -> bool:
        """Record a sign of life. False if the run should stop: the job was cancelled, or given to another."""
        return self._update(_held_by(run), progress=progress)

    def finish(self, run: Run, status: Literal["done", "failed"], message: str = "") -> bool:
        """Record the job's end. False if the run no longer holds the job."""
        return self._update(_held_by(run), status=status, message=message, progress=float(status == "done"))

    def release(self, run: Run) -> None:
        """Hand a job back unfinished, through no fault of its own."""
        if self._update(_held_by(run), **queued_columns()):
            self.announce(run.job)

    def recover(self) -> None:
        """Requeue each lost job, or fail it if it has been lost before."""
        if announced := {id for task in self.huey.pending() for id in task.args}:
            self._update(jobs.c.id.in_(announced) & (jobs.c.status == "queued"))
        lost = jobs.c.status.in_(ACTIVE) & (jobs.c.updated < time.time() - LOST_SECONDS)
        with self.engine.connect() as connection:
            lost_jobs = connection.execute(sa.select(jobs.c.id, jobs.c.recovered).where(lost)).all()
        for id, recovered in lost_jobs:
            if recovered:
                self._update(lost & (jobs.c.id == id), status="failed", message=LOST_MESSAGE)
            elif self._update(lost & (jobs.c.id == id), recovered=True, **queued_columns()):
                self.announce(id)

    def prune(self) -> None:
        """Forget the jobs that ended long ago, and the oldest of the rest if there are many: each holds a stock."""
        ended = jobs.c.status.not_in(ACTIVE)
        latest = sa.select(jobs.c.id).where(ended).order_by(jobs.c.updated.desc()).limit(MOST_ENDED)
        old = ended & (
            (jobs.c.updated < time.time() - PRUNE_SECONDS) | jobs.c.id.not_in(latest.correlate(None))
        )
        with self.engine.begin() as connection:
            connection.execute(jobs.delete().where(old))

    def _update(self, match: sa.ColumnElement[bool], **changes: Any) -> bool:
        update = jobs.update().where(match).values({"updated": time.time()} | changes)
        with self.engine.begin() as connection:
            return connection.execute(update).rowcount > 0


def get_queue() -> JobQueue:
    """The queue of the store in use."""
    return _queue(get_store(), locations.home())


@cache
def _queue(store: Store, home: Path) -> JobQueue:
    return JobQueue(store, home)


def _has_its_turn(id: str) -> sa.ColumnElement[bool]:
    """True if someone who wants the job has fewer than their share running, or if the server asked for it."""
    theirs = interests.alias()
    running = jobs.alias()
    busy = (
        sa.select(theirs.c.visitor)
        .join(running, running.c.id == theirs.c.job)
        .where(running.c.status == "running", ~theirs.c.cancelled)
        .group_by(theirs.c.visitor)
        .having(sa.func.count() >= RUNNING_FOR_A_VISITOR)
    )
    return ~sa.exists().where(wanting(id)) | sa.exists().where(wanting(id), interests.c.visitor.not_in(busy))


def wanting(id: str) -> sa.ColumnElement[bool]:
    return (interests.c.job == id) & ~interests.c.cancelled


def _held_by(run: Run) -> sa.ColumnElement[bool]:
    return (jobs.c.id == run.job) & (jobs.c.run == run.token) & (jobs.c.status == "running")
