"""What held files are understood to be: read in the request if that is quick, and otherwise by a job."""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pydantic import TypeAdapter

from assessment import limits
from assessment.analysis.study.core import Arrays
from assessment.analysis.study.definition import QUICK, as_json, from_json
from assessment.compiled import Progress, Stopped, stoppable
from assessment.hashing import digest
from assessment.io.importing import Draft, Options
from assessment.locations import code_version
from assessment.service import jobs
from assessment.service.results.cache import StoreCache
from assessment.service.storage import uploads
from assessment.stock import Stock, Table, build_stock

KIND = "upload"

_CACHE = StoreCache(must_store=True)
_TABLES = ("catch", "index")


def find(
    held: Mapping[str, str], options: Options, visitor: str, seconds: float = QUICK
) -> Draft | jobs.JobState:
    """The draft or, if reading takes this thread more than `seconds`, the job that reads it.

    A file's size says little of that time, since it may be packed, and is read again for each possible answer.
    """
    payload = {
        "held": dict(held),
        "options": TypeAdapter(Options).dump_python(replace(options, onto=None), mode="json"),
        "onto": options.onto and options.onto.as_dict(),
    }
    key = digest([code_version(), KIND, payload, [limit.of_the_host for limit in limits.CEILINGS]])
    if arrays := _CACHE.read(key):
        return _decoded(arrays)
    deadline = time.thread_time() + (0.0 if jobs.is_known(key) else seconds)

    def stop_when_late() -> None:
        if time.thread_time() >= deadline:
            raise Stopped

    try:
        with stoppable(stop_when_late):
            return uploads.draft(held, options)
    except Stopped:
        return jobs.submit(key, KIND, payload | {"key": key}, "Reading the files", visitor)


def read(payload: dict[str, Any], _progress: Progress) -> None:
    """The job."""
    options = replace(TypeAdapter(Options).validate_python(payload["options"]), onto=_stock(payload["onto"]))
    _CACHE.write(payload["key"], _encoded(uploads.draft(payload["held"], options)))


def _stock(values: dict[str, Any] | None) -> Stock | None:
    with limits.tolerating(limits.CEILINGS):  # it has been checked against the host's
        return build_stock(values) if values else None


def _encoded(draft: Draft) -> Arrays:
    """The tables go apart, since those of a draft with problems may not be valid."""
    parts = {name: table.model_dump() for name in _TABLES if (table := getattr(draft, name))}
    parts["stock"] = draft.stock and draft.stock.as_dict()
    return as_json((replace(draft, stock=None, catch=None, index=None), parts), tuple[Draft, Any])


def _decoded(arrays: Arrays) -> Draft:
    draft, parts = from_json(arrays, tuple[Draft, Any])
    tables = {name: _table(**parts[name]) for name in _TABLES if name in parts}
    return replace(draft, stock=_stock(parts["stock"]), **tables)


def _table(key: str, rows: list[int], columns: dict[str, list[float | None]]) -> Table:
    values = {name: tuple(column) for name, column in columns.items()}
    return Table.model_construct(key=key, rows=tuple(rows), columns=values)
