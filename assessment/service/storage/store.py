"""Saved analyses, and a bounded cache of results."""

import os
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from assessment import locations
from assessment.errors import InputError, Problem
from assessment.service import hosting
from assessment.service.storage.database import (
    STORE_ERRORS,
    analyses,
    close_before_fork,
    open_database,
    results,
    upsert,
)

TOUCH_SECONDS = 5.0
"""A read records its time only if the last record is older than this, so that most reads write nothing.

It must be far less than the time in which large bootstraps can fill the cache, which is about a minute.
"""


class Store:
    """Safe to share between threads; any number of processes may open the same database."""

    def __init__(self, url: str | sa.URL) -> None:
        self.cache_bytes = hosting.cache_bytes()
        self.engine = open_database(url)

    def put_analysis(self, id: str, document: str) -> None:
        """Save an analysis. Its id is a hash of its content, so saving it again changes nothing in it."""
        now = time.time()
        row = {"id": id, "document": document, "created": now, "opened": now}
        with self.engine.begin() as connection:
            upsert(connection, analyses, row, update=["opened", "document"])

    def get_analysis(self, id: str) -> str | None:
        return self._read(analyses.c.document, analyses.c.id == id, analyses.c.opened)

    def keep_analysis(self, id: str) -> None:
        """Mark an analysis never to expire."""
        with self.engine.begin() as connection:
            connection.execute(analyses.update().where(analyses.c.id == id).values(kept=True))

    def expire(self) -> int:
        """Delete the unnamed analyses that nobody has opened for too long. Returns how many."""
        if not (days := hosting.expiry_days()):
            return 0
        old = ~analyses.c.kept & (analyses.c.opened < time.time() - days * 86400)
        with self.engine.begin() as connection:
            return connection.execute(analyses.delete().where(old)).rowcount

    def answers(self) -> bool:
        try:
            with self.engine.connect() as connection:
                connection.execute(sa.select(analyses.c.id).limit(1))
        except STORE_ERRORS:
            return False
        return True

    def put_result(self, key: str, content: bytes) -> None:
        """Cache a result, and drop the least recently used of the others until the cache fits."""
        row = {"key": key, "content": content, "size": len(content), "used": time.time()}
        with self.engine.begin() as connection:
            upsert(connection, results, row, update=["content", "size", "used"])
            excess = (
                connection.execute(sa.select(sa.func.sum(results.c.size))).scalar_one() - self.cache_bytes
            )
            others = sa.select(results.c.key, results.c.size).where(results.c.key != key)
            oldest = connection.execute(others.order_by(results.c.used)).all() if excess > 0 else []
        for other, size in oldest:  # a transaction each, so that two writers cannot deadlock
            self.drop_result(other)
            if (excess := excess - size) <= 0:
                return

    def get_result(self, key: str) -> bytes | None:
        return self._read(results.c.content, results.c.key == key, results.c.used)

    def drop_result(self, key: str) -> None:
        with self.engine.begin() as connection:
            connection.execute(results.delete().where(results.c.key == key))

    def _read(self, column: sa.Column, match: sa.ColumnElement[bool], used: sa.Column) -> Any:
        """A column of the row that matches, or None. Keeps the time in `used` roughly up to date."""
        with self.engine.connect() as connection:
            row = connection.execute(sa.select(column, used).where(match)).first()
        if row is None:
            return None
        value, last_used = row
        if (now := time.time()) - last_used >= TOUCH_SECONDS:
            with suppress(*STORE_ERRORS), self.engine.begin() as connection:  # a full disk can still be read
                connection.execute(column.table.update().where(match).values({used: now}))
        return value


def get_store() -> Store:
    """The store at `GERMON_DATABASE_URL`, or in `GERMON_HOME`."""
    return _store(os.environ.get("GERMON_DATABASE_URL"), locations.home())


def file_in(home: Path, name: str) -> str:
    """The path of a file in the home folder, which is made if need be."""
    try:
        home.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        what = f"The folder {home} cannot be made: {error.strerror}."
        raise InputError(Problem("GERMON_HOME", what, "Choose a folder that you can write to.")) from error
    return str(home.resolve() / name)


@cache
def _store(url: str | None, home: Path) -> Store:
    store = Store(url or sa.URL.create("sqlite", database=file_in(home, locations.STORE_FILE)))
    close_before_fork(store.engine.dispose)
    return store
