"""Saved analyses, and a bounded cache of results."""

import os
import time
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import Any

import sqlalchemy as sa

from assessment import locations
from assessment.errors import InputError, Problem
from assessment.hashing import text_digest
from assessment.service import hosting
from assessment.service.storage import caps
from assessment.service.storage.database import (
    STORE_ERRORS,
    analyses,
    close_before_fork,
    exclusive_transaction,
    open_database,
    parts,
    results,
    uploads,
    upsert,
    usage,
    uses,
)

TOUCH_SECONDS = 5.0
"""A read records its time only if the last record is older than this, so that most reads write nothing.

It must be far less than the time in which large bootstraps can fill the cache, which is about a minute.
"""
UPLOAD_SECONDS = 3600.0
"""A held file that has not been read for this long gives way to its network's next."""

_DELETED_AT_ONCE = 500


class Store:
    """Safe to share between threads; any number of processes may open the same database."""

    def __init__(self, url: str | sa.URL) -> None:
        self.cache_bytes = hosting.cache_bytes()
        self.engine = open_database(url)

    def put_analysis(
        self,
        id: str,
        document: str,
        texts: Mapping[str, str] = MappingProxyType({}),
        *,
        headroom: float = 0.0,
    ) -> None:
        """Save an analysis, with the `texts` of its parts by id. Saving it again only mends what was damaged.

        Raises `StoreFullError` if it is new and would pass a cap by more than the share `headroom`.
        """
        now = time.time()
        network = caps.current_network()
        with exclusive_transaction(self.engine) as connection:  # or expiry could take a part from under it
            again = analyses.update().where(analyses.c.id == id).values(opened=now, document=document)
            is_new = not connection.execute(again).rowcount
            added = _put_parts(connection, texts, network)
            if is_new:
                size = len(document) + caps.ROW_BYTES * (1 + len(texts))
                added += size
                caps.check_room(connection, network, added, headroom)
                row = {"id": id, "document": document, "created": now, "opened": now}
                connection.execute(analyses.insert(), row | {"network": network, "size": size})
            if texts:
                if not is_new:
                    connection.execute(uses.delete().where(uses.c.analysis == id))
                connection.execute(uses.insert(), [{"analysis": id, "part": part} for part in texts])
            if added:
                caps.charge(connection, network, added)

    def get_analysis(self, id: str) -> str | None:
        return self._read(analyses.c.document, analyses.c.id == id, analyses.c.opened)

    def get_part(self, id: str) -> str | None:
        """`None` if it is missing or damaged. The next analysis that is saved with it puts it right."""
        with self.engine.connect() as connection:
            text = connection.scalar(sa.select(parts.c.text).where(parts.c.id == id))
        if text is None or text_digest(text) == id:
            return text
        with suppress(*STORE_ERRORS), self.engine.begin() as connection:
            connection.execute(parts.update().where(parts.c.id == id).values(damaged=True))
        return None

    def keep_analysis(self, id: str) -> None:
        """Mark an analysis never to expire."""
        with self.engine.begin() as connection:
            connection.execute(analyses.update().where(analyses.c.id == id).values(kept=True))

    def expire(self) -> int:
        """Delete the unnamed analyses that nobody has opened for too long, and return how many.

        The parts that no analysis uses any more go with them.
        """
        if not (days := hosting.expiry_days()):
            return 0
        old = ~analyses.c.kept & (analyses.c.opened < time.time() - days * 86400)
        count = self._delete(analyses, old)
        self._delete(parts, ~sa.exists().where(uses.c.part == parts.c.id))
        return count

    def _delete(self, table: sa.Table, match: sa.ColumnElement[bool]) -> int:
        """Delete rows and refund them, a few at a time, so that no edit waits long for the lock."""
        with self.engine.connect() as connection:
            ids = connection.scalars(sa.select(table.c.id).where(match)).all()
        count = 0
        for first in range(0, len(ids), _DELETED_AT_ONCE):
            batch = table.delete().where(table.c.id.in_(ids[first : first + _DELETED_AT_ONCE]), match)
            refunds: Counter[str | None] = Counter()
            with exclusive_transaction(self.engine) as connection:
                for network, size in connection.execute(batch.returning(table.c.network, table.c.size)).all():
                    refunds[network] += size or 0
                    count += 1
                for network, size in refunds.items():
                    caps.charge(connection, network, -size)
                connection.execute(usage.delete().where(usage.c.size <= 0))
        return count

    def put_upload(self, key: str, content: bytes) -> None:
        """Hold a file in the cache. Raises `StoreFullError` if its network has too many that are still in use."""
        if (network := caps.current_network()) is None:
            self.put_result(key, content)
            return
        theirs = results.c.key.in_(sa.select(uploads.c.key).where(uploads.c.network == network))
        with exclusive_transaction(self.engine) as connection:
            connection.execute(results.delete().where(theirs, results.c.used < time.time() - UPLOAD_SECONDS))
            connection.execute(uploads.delete().where(uploads.c.key.not_in(sa.select(results.c.key))))
            sizes = sa.select(sa.func.sum(results.c.size + caps.ROW_BYTES))
            held = connection.scalar(sizes.where(theirs, results.c.key != key)) or 0
            caps.check_room_for_uploads(held + len(content))
            upsert(connection, results, _result_row(key, content), update=["content", "size", "used"])
            upsert(connection, uploads, {"key": key, "network": network}, update=[])
        self._trim_cache(key)

    def answers(self) -> bool:
        try:
            with self.engine.connect() as connection:
                connection.execute(sa.select(analyses.c.id).limit(1))
        except STORE_ERRORS:
            return False
        return True

    def put_result(self, key: str, content: bytes) -> None:
        """Cache a result, and drop the least recently used of the others until the cache fits."""
        with self.engine.begin() as connection:
            upsert(connection, results, _result_row(key, content), update=["content", "size", "used"])
        self._trim_cache(key)

    def _trim_cache(self, newest: str) -> None:
        with self.engine.connect() as connection:
            excess = (connection.scalar(sa.select(sa.func.sum(results.c.size))) or 0) - self.cache_bytes
            others = sa.select(results.c.key, results.c.size).where(results.c.key != newest)
            oldest = connection.execute(others.order_by(results.c.used)).all() if excess > 0 else []
        for other, size in oldest:  # a transaction each, so that two writers cannot deadlock
            self.drop_result(other)
            if (excess := excess - size) <= 0:
                return

    def get_result(self, key: str) -> bytes | None:
        return self._read(results.c.content, results.c.key == key, results.c.used)

    def has_result(self, key: str) -> bool:
        """It counts as a use."""
        return self._read(results.c.size, results.c.key == key, results.c.used) is not None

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


def _result_row(key: str, content: bytes) -> dict[str, Any]:
    return {"key": key, "content": content, "size": len(content), "used": time.time()}


def _put_parts(connection: sa.Connection, texts: Mapping[str, str], network: str | None) -> int:
    """Write those that the store lacks or has damaged. Returns the bytes that are new."""
    stored = sa.select(parts.c.id, parts.c.damaged).where(parts.c.id.in_(texts))
    is_damaged = {part.id: part.damaged for part in connection.execute(stored)}
    added = 0
    for id, text in texts.items():
        if id not in is_damaged:
            size = len(text) + caps.ROW_BYTES
            connection.execute(parts.insert(), {"id": id, "network": network, "size": size, "text": text})
            added += size
        elif is_damaged[id]:
            connection.execute(parts.update().where(parts.c.id == id).values(text=text, damaged=False))
    return added


def get_store() -> Store:
    """The store at `GERMON_DATABASE_URL`, or in `GERMON_HOME`."""
    return _store(os.environ.get("GERMON_DATABASE_URL"), locations.home())


def file_in(home: Path, name: str) -> str:
    """The path of a file in the home folder, which is made if need be."""
    if home == locations.NO_HOME:
        raise InputError(
            Problem("GERMON_HOME", "This user has no home.", "Choose a folder that you can write to.")
        )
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
