"""huey on the store's database, with messages in JSON instead of pickles."""

import json
import logging
from functools import partial
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from huey import Huey
from huey.api import Task
from huey.registry import Message
from huey.serializer import Serializer
from huey.storage import PostgresStorage, SqliteStorage

from assessment.service.storage.database import BUSY_SECONDS, exclusive_transaction
from assessment.service.storage.store import file_in

logger = logging.getLogger(__name__)


class JsonSerializer(Serializer):
    """Leaves out a task's time limit, so that the worker's own setting applies."""

    def serialize(self, message: Message) -> bytes:
        fields = {name: getattr(message, name) for name in ("id", "name", "priority", "args")}
        return json.dumps(fields).encode()

    def deserialize(self, data: bytes) -> Message:
        fields = json.loads(data)
        arguments = tuple(str(argument) for argument in fields["args"])
        return Message(str(fields["id"]), fields["name"], priority=fields["priority"], args=arguments)


class Broker(Huey):
    def __init__(self, **storage: Any) -> None:
        super().__init__("germon", results=False, serializer=JsonSerializer(), **storage)
        self._discard = self.task()(_discard_message)

    def deserialize_task(self, data: bytes) -> Task:
        try:
            return super().deserialize_task(data)
        except Exception:
            return self._discard.s()


def open_broker(engine: sa.Engine, home: Path) -> Broker:
    """In PostgreSQL beside the store's tables, or in a SQLite file of its own."""
    if engine.dialect.name == "sqlite":
        file = file_in(home, "queue.sqlite")
        return Broker(storage_class=SqliteStorage, filename=file, timeout=BUSY_SECONDS)
    broker = Broker(
        storage_class=PostgresStorage,
        connection=partial(_take_connection, engine),
        blocking=False,
        create_tables=False,
    )
    with exclusive_transaction(engine) as connection:  # two processes that create the same table collide
        if not sa.inspect(connection).has_table(broker.storage.table_task):
            broker.storage.initialize_schema()
    return broker


def _take_connection(engine: sa.Engine) -> Any:
    """A connection for huey to keep. It comes from the store's pool, so that both connect in the same way."""
    pooled = engine.raw_connection()
    connection = pooled.driver_connection
    pooled.detach()
    return connection


def _discard_message() -> None:
    logger.warning("A message on the queue was dropped: this version of Germon did not write it.")
