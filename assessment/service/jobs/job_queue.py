"""A job's life from the queue to its end, as workers see it.

The job table holds the truth. A message on the queue is only a job's id, as plain bytes, so nothing is
unpickled; a repeated or outdated message is harmless, because only one worker can claim a queued job.
"""

import time
import uuid
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import psycopg
import sqlalchemy as sa
from huey.storage import BaseStorage, PostgresStorage, SqliteStorage

from assessment import locations
from assessment.service.storage.database import (
    BUSY_SECONDS,
    CONNECT_SECONDS,
    changing_schema,
    interests,
    jobs,
)
from assessment.service.storage.store import Store, file_in, get_store

ACTIVE = ("queued", "running")
LOST_SECONDS = 15.0
"""An active job with no sign of life for this long has lost its worker or its message."""
PRUNE_SECONDS = 3600.0
RUNNING_FOR_A_VISITOR = 2
"""Fewer than a worker has threads, so that one visitor cannot fill them all."""
LOST_MESSAGE = "The calculation was interrupted twice. Try again."


@dataclass(frozen=True)
class Run:
    """One worker's claim on a job."""

    job: str
    token: str
    kind: str
    payload: dict[str, Any]


def waiting() -> dict[str, Any]:
    """The columns of a job that goes, or goes back, on the queue."""
    return {"status": "queued", "progress": 0.0, "message": "", "run": None, "updated": time.time()}


@dataclass(frozen=True)
class JobQueue:
    engine: sa.Engine
    messages: BaseStorage

    def announce(self, id: str, priority: int = 0) -> None:
        """Tell the workers of a job whose row is committed as queued. The higher priority goes first."""
        try:
            self.messages.enqueue(id.encode(), priority)
        except psycopg.OperationalError:  # huey learns of a restarted database by failing once
            self.messages.enqueue(id.encode(), priority)

    def claim(self) -> Run | None:
        """Take the next job that is still wanted, passing over those of visitors who have their share."""
        passed_over = []
        try:
            while (message := self.messages.dequeue()) is not None:
                id, token = bytes(message).decode(), uuid.uuid4().hex
                take = jobs.update().where(jobs.c.id == id, jobs.c.status == "queued", _has_its_turn(id))
                with self.engine.begin() as connection:
                    taken = connection.execute(
                        take.values(status="running", run=token, updated=time.time())
                    ).rowcount
                    job = connection.execute(jobs.select().where(jobs.c.id == id)).first()
                if job and taken:
                    return Run(id, token, job.kind, job.payload)
                passed_over += [id] if job and job.status == "queued" else []
            return None
        finally:
            for id in passed_over:
                self.announce(id, -RUNNING_FOR_A_VISITOR)

    def beat(self, run: Run, progress: float) -> bool:
        """Record a sign of life. False if the run should stop: the job was cancelled, or given to another."""
        return self._update(_held_by(run), progress=progress)

    def finish(self, run: Run, status: Literal["done", "failed"], message: str = "") -> None:
        self._update(_held_by(run), status=status, message=message, progress=float(status == "done"))

    def release(self, run: Run) -> None:
        """Hand a job back unfinished, through no fault of its own."""
        if self._update(_held_by(run), **waiting()):
            self.announce(run.job)

    def recover(self) -> None:
        """Requeue each lost job, or fail it if it has been lost before."""
        if announced := {bytes(message).decode() for message in self.messages.enqueued_items()}:
            self._update(jobs.c.id.in_(announced) & (jobs.c.status == "queued"))
        lost = jobs.c.status.in_(ACTIVE) & (jobs.c.updated < time.time() - LOST_SECONDS)
        with self.engine.connect() as connection:
            found = connection.execute(sa.select(jobs.c.id, jobs.c.recovered).where(lost)).all()
        for id, recovered in found:
            if recovered:
                self._update(lost & (jobs.c.id == id), status="failed", message=LOST_MESSAGE)
            elif self._update(lost & (jobs.c.id == id), recovered=True, **waiting()):
                self.announce(id)

    def prune(self) -> None:
        """Forget the jobs that ended long ago."""
        old = jobs.c.status.not_in(ACTIVE) & (jobs.c.updated < time.time() - PRUNE_SECONDS)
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
    if store.engine.dialect.name == "sqlite":
        file = file_in(home, "queue.sqlite")
        return JobQueue(store.engine, SqliteStorage("germon", filename=file, timeout=BUSY_SECONDS))
    address = store.engine.url.set(drivername="postgresql").render_as_string(hide_password=False)
    messages = PostgresStorage(
        "germon", address, blocking=False, create_tables=False, connect_timeout=CONNECT_SECONDS
    )
    with changing_schema(store.engine) as connection:
        if not sa.inspect(connection).has_table(messages.table_task):
            messages.initialize_schema()
    return JobQueue(store.engine, messages)


def _has_its_turn(id: str) -> sa.ColumnElement[bool]:
    """True if someone who wants the job has fewer than their share running, or if the server asked for it."""
    theirs, running = interests.alias(), jobs.alias()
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
