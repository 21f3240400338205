"""An analysis as JSON, with each large section of its stock set apart so that it is stored only once."""

import hashlib
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.hashing import text_digest
from assessment.service.storage.store import get_store
from assessment.stock import Stock, build_stock
from assessment.stock.memo import Serialised, once_per_section, serialised
from assessment.stock.stock import Data

FORMAT = 1

_SMALLEST_PART = 500
"""In characters. A shorter section takes less room than the rows that would refer to it."""

_REFERENCE = re.compile(r'\{"\$part":"([0-9a-f]{32})"\}')
"""`json.dumps` puts a space after every colon, so nothing that a visitor typed can look like this."""


class Document(NamedTuple):
    id: str
    """The hash of the whole JSON, with every part in its place."""
    outline: str
    """The JSON with references in place of the parts."""
    parts: dict[str, str]


def document_of(stock: Stock, others: Mapping[str, Any]) -> Document:
    """`others` are the keys that follow the stock."""
    start = _start_of(stock)
    end = f", {json.dumps(others)[1:]}"
    whole = start.hash.copy()
    whole.update(end.encode())
    return Document(whole.hexdigest()[:32], start.outline + end, start.parts)


class _Start(NamedTuple):
    """A document up to the end of its stock, which a change of view leaves as it is."""

    hash: Any
    outline: str
    parts: dict[str, str]


@once_per_section
def _start_of(stock: Stock) -> _Start:
    sections = {"data": serialised(stock.data)}
    for name, values in stock.settings().items():
        sections[name] = Serialised(text := json.dumps(values), text_digest(text))
    entries = []
    parts = {}
    for name in filter(sections.__contains__, Stock.model_fields):
        text, part_id = sections[name]
        if len(text) >= _SMALLEST_PART:
            parts[part_id] = text
            text = f'{{"$part":"{part_id}"}}'
        entries.append(f'"{name}": {text}')
    outline = f'{{"format": {FORMAT}, "stock": {{{", ".join(entries)}}}'
    whole = _REFERENCE.sub(lambda reference: parts[reference[1]], outline)
    return _Start(hashlib.sha256(whole.encode()), outline, parts)


def read(analysis_id: str, outline: str) -> dict[str, Any]:
    """The content of a stored document, with a checked `Stock`. Those of release 0.1.0 have no parts."""
    for part_id in _REFERENCE.findall(
        outline
    ):  # so that every damaged part is marked, and not only the first
        with suppress(InputError):
            _part(part_id)
    if text_digest(_REFERENCE.sub(lambda reference: _part(reference[1]), outline)) != analysis_id:
        raise _damaged()
    content = json.loads(outline)
    return content | {"stock": _stock(json.dumps(content["stock"]))}


@lru_cache(maxsize=64)
def _stock(outline: str) -> Stock:
    """Analyses that differ in their view share one stock, and stocks that differ in settings share the tables."""
    values = json.loads(outline)
    for name, section in values.items():
        if isinstance(section, dict) and isinstance(part_id := section.get("$part"), str):
            values[name] = _tables(part_id) if name == "data" else json.loads(_part(part_id))
    with limits.tolerating(limits.CEILINGS):  # the host may have lowered a limit since it was stored
        return build_stock(values)


@lru_cache(maxsize=32)
def _tables(part_id: str) -> Data:
    return Data.model_validate(json.loads(_part(part_id)))


@lru_cache(maxsize=128)
def _part(part_id: str) -> str:
    if (text := get_store().get_part(part_id)) is None:
        raise _damaged()
    return text


def _damaged() -> InputError:
    what = "The stored copy of this analysis is damaged."
    return InputError(Problem("", what, "Upload its stock zip again, or ask the host for a backup."))
