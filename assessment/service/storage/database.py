"""The tables behind the store and the jobs, and how their database is opened."""

import os
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import psycopg
import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.schema import CreateIndex, CreateTable

from assessment.errors import InputError, Problem
from assessment.service.storage import postgres_url

SCHEMA_VERSION = 2
BUSY_SECONDS = 30
"""How long a writer to SQLite waits for another."""

CONNECT_SECONDS = 5

STORE_ERRORS = (DBAPIError, sa.exc.TimeoutError, sqlite3.Error, psycopg.Error)
"""What the store and the queue raise when their database fails them."""

UNWRITABLE_MESSAGE = (
    "The server cannot write to its store; its disk may be full. Saved work is safe. Tell the host."
)

_ADVISORY_LOCK = int.from_bytes(b"germon")

metadata = sa.MetaData()

versions = sa.Table(
    "schema_versions", metadata, sa.Column("version", sa.Integer, primary_key=True, autoincrement=False)
)

# Times are seconds since the epoch, which every database compares alike.
analyses = sa.Table(
    "analyses",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("created", sa.Double, nullable=False),
    sa.Column("opened", sa.Double, nullable=False),
    sa.Column("kept", sa.Boolean, nullable=False, default=False),
    sa.Column("document", sa.Text, nullable=False),
)

results = sa.Table(
    "results",
    metadata,
    sa.Column("key", sa.Text, primary_key=True),
    sa.Column("size", sa.BigInteger, nullable=False),
    sa.Column("used", sa.Double, nullable=False),
    sa.Column("content", sa.LargeBinary, nullable=False),
    sa.Index("results_by_use", "used", "size"),
)

jobs = sa.Table(
    "jobs",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("label", sa.Text, nullable=False),
    sa.Column("status", sa.Text, nullable=False, index=True),
    sa.Column("progress", sa.Double, nullable=False),
    sa.Column("message", sa.Text, nullable=False),
    sa.Column("run", sa.Text, comment="Names the current run, so that an earlier one cannot write."),
    sa.Column("recovered", sa.Boolean, nullable=False, comment="It has been lost, and requeued, once."),
    sa.Column("queued", sa.Double, nullable=False),
    sa.Column("updated", sa.Double, nullable=False, comment="The last sign of life, or the end."),
    sa.Column("payload", sa.JSON, nullable=False),
)

interests = sa.Table(
    "job_interests",
    metadata,
    sa.Column("job", sa.ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("visitor", sa.Text, primary_key=True, index=True),
    sa.Column("cancelled", sa.Boolean, nullable=False),
)

_INSERTS: dict[str, Any] = {"sqlite": sqlite.insert, "postgresql": postgresql.insert}


def open_database(url: str | sa.URL) -> sa.Engine:
    """An engine on a database that has the current tables."""
    engine = _engine(url)
    try:
        if _version(engine) != SCHEMA_VERSION:  # so that a store which cannot be written still opens
            with exclusive_transaction(engine) as connection:
                _bring_up_to_date(connection)
    except (DBAPIError, UnicodeError) as error:  # UnicodeError: a host's name that cannot be encoded
        if engine.dialect.name == "postgresql" and postgres_url.may_misplace_password(str(url)):
            what = "The store cannot be opened. The reason is not shown, since it may quote the password."
            raise InputError(Problem("GERMON_DATABASE_URL", what, postgres_url.ESCAPING_FIX)) from None
        what = f"The store cannot be opened: {str(getattr(error, 'orig', error)).strip()}."
        if engine.dialect.name == "sqlite" and engine.url.database:
            fix = "Check GERMON_HOME and GERMON_DATABASE_URL, and that this user may write there."
            raise InputError(Problem(engine.url.database, what, fix)) from error
        raise InputError(Problem("", what, "Check GERMON_DATABASE_URL.")) from None
    return engine


@contextmanager
def exclusive_transaction(engine: sa.Engine) -> Iterator[sa.Connection]:
    """A transaction that waits for every other of its kind. On SQLite, all that write do so already."""
    with engine.begin() as connection:
        if engine.dialect.name == "postgresql":
            # A machine that freezes or drops off the network must not keep the lock.
            connection.execute(sa.text("SET LOCAL idle_in_transaction_session_timeout = '10s'"))
            connection.execute(
                sa.select(sa.func.pg_advisory_xact_lock(sa.literal(_ADVISORY_LOCK, sa.BigInteger)))
            )
        yield connection


def close_before_fork(close: Callable[[], object]) -> None:
    """Two processes cannot share a connection. After a fork, each opens its own when it needs one."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=close)


def is_passing(error: BaseException) -> bool:
    """Whether the database is away or busy, so that the same request may succeed in a moment."""
    cause = getattr(error, "orig", error)
    if isinstance(cause, psycopg.OperationalError):
        return not (cause.sqlstate or "").startswith(("531", "58"))  # a full or failing disk
    return (
        isinstance(cause, sa.exc.TimeoutError) or getattr(cause, "sqlite_errorcode", 0) == sqlite3.SQLITE_BUSY
    )


def upsert(connection: sa.Connection, table: sa.Table, row: dict[str, Any], *, update: list[str]) -> None:
    """Insert `row`; if its key is taken, change only the columns in `update`."""
    insert = _INSERTS[connection.dialect.name](table).values(row)
    if update:
        changes = {name: insert.excluded[name] for name in update}
        connection.execute(insert.on_conflict_do_update(index_elements=table.primary_key, set_=changes))
    else:
        connection.execute(insert.on_conflict_do_nothing())


def _engine(url: str | sa.URL) -> sa.Engine:
    """No error here has a cause: the drivers' errors quote the URL, with its password."""
    if isinstance(url, str) and postgres_url.is_postgres(url):
        return sa.create_engine(
            "postgresql+psycopg://",  # SQLAlchemy would read the rest by other rules than PostgreSQL's
            connect_args={"connect_timeout": CONNECT_SECONDS, **postgres_url.connection_parameters(url)},
            pool_pre_ping=True,
            hide_parameters=True,  # visitors' data stay out of the log
        )
    where = "GERMON_DATABASE_URL"
    fix = "Give postgresql://user:password@host/database, or sqlite:/// and the path of a file."
    try:
        url = sa.make_url(url)
    except (ArgumentError, ValueError):
        raise InputError(Problem(where, "This is not a database address.", fix)) from None
    if (backend := url.get_backend_name()) != "sqlite":
        raise InputError(Problem(where, f"Germon cannot use '{backend}'.", fix))
    if url.database in (None, "", ":memory:"):
        raise InputError(Problem(where, "This names no file.", fix))
    try:
        engine = sa.create_engine(
            url, connect_args={"timeout": BUSY_SECONDS}, max_overflow=-1, hide_parameters=True
        )
    except (ArgumentError, ValueError):
        raise InputError(Problem(where, "This is not a database address.", fix)) from None
    except ImportError as error:
        raise InputError(Problem(where, f"The driver '{error.name}' is missing.", "Install it.")) from None
    sa.event.listen(engine, "connect", _configure_sqlite)
    return engine


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    # When two processes switch a new file to WAL together, SQLite refuses one without waiting.
    deadline = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
    connection.execute("PRAGMA synchronous = NORMAL")
    connection.execute("PRAGMA foreign_keys = ON")


def _version(engine: sa.Engine) -> int | None:
    with engine.connect() as connection:
        known = sa.inspect(connection).has_table(versions.name)
        return connection.scalar(sa.select(sa.func.max(versions.c.version))) if known else None


def _bring_up_to_date(connection: sa.Connection) -> None:
    connection.execute(CreateTable(versions, if_not_exists=True))
    version = connection.scalar(sa.select(sa.func.max(versions.c.version))) or 0
    if version > SCHEMA_VERSION:
        what = f"The store was made by a newer Germon (schema {version}; this one reads {SCHEMA_VERSION})."
        fix = "Upgrade Germon, or choose another GERMON_HOME or GERMON_DATABASE_URL."
        raise InputError(Problem("", what, fix))
    _create_tables(connection)
    if version == 1:  # its links were handed out with no time limit
        connection.execute(analyses.update().values(kept=True))
    upsert(connection, versions, {"version": SCHEMA_VERSION}, update=[])


def _create_tables(connection: sa.Connection) -> None:
    """Unlike `create_all`, which looks before it creates, this lets SQLite processes start together."""
    for table in metadata.sorted_tables:
        connection.execute(CreateTable(table, if_not_exists=True))
        for index in table.indexes:
            connection.execute(CreateIndex(index, if_not_exists=True))
