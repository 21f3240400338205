"""The store as a study's cache: each result is an npz file behind a checksum."""

import hashlib
import io
import logging
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from assessment.analysis.study.core import Arrays
from assessment.service.storage.database import STORE_ERRORS
from assessment.service.storage.store import get_store

log = logging.getLogger(__name__)

_SMALL_BYTES = 50_000
_MIDDLING_BYTES = 2_000_000
_LARGE_BYTES = 10_000_000
_MOST_LARGE = 2
_CHECKSUM_BYTES = 32

_LARGE: dict[str, Arrays] = {}
"""The last few large results that this process has read. Ten thousand draws take most of a second to unpack."""
_LARGE_LOCK = threading.Lock()


@dataclass(frozen=True)
class StoreCache:
    """A job must store what it computes. A page can show a quick result even if the store will not take it."""

    must_store: bool

    def write(self, key: str, arrays: Mapping[str, Any]) -> None:
        buffer = io.BytesIO()
        np.savez(buffer, **arrays)
        try:
            get_store().put_result(key, _checksum(key, buffer.getvalue()) + buffer.getvalue())
        except STORE_ERRORS as error:
            if self.must_store:
                raise
            log.warning("A result could not be cached: %s", error)

    def has(self, key: str) -> bool:
        return get_store().has_result(key)

    def read(self, key: str) -> Arrays | None:
        """A damaged result counts as missing, so it is computed again."""
        if (arrays := _LARGE.get(key)) is not None and self.has(key):
            return dict(arrays)
        if (stored := get_store().get_result(key)) is None:
            return None
        content = stored[_CHECKSUM_BYTES:]
        if stored[:_CHECKSUM_BYTES] != _checksum(key, content):
            log.warning("Dropping the damaged cached result %s", key)
            with suppress(*STORE_ERRORS):
                get_store().drop_result(key)
            return None
        if len(content) > _LARGE_BYTES:
            _remember_large(key, arrays := _unpack(content))
            return dict(arrays)
        if len(content) > _MIDDLING_BYTES:
            return _unpack(content)
        unpack = _unpack_middling if len(content) > _SMALL_BYTES else _unpack_remembered
        return {name: values.copy() for name, values in unpack(content).items()}


def _checksum(key: str, content: bytes) -> bytes:
    """Shows that a result is whole, and belongs to its key."""
    checksum = hashlib.sha256(key.encode())
    checksum.update(content)
    return checksum.digest()


def _remember_large(key: str, arrays: Arrays) -> None:
    with _LARGE_LOCK:
        _LARGE[key] = arrays
        if len(_LARGE) > _MOST_LARGE:
            del _LARGE[next(iter(_LARGE))]


def _unpack(content: bytes) -> Arrays:
    with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
        return dict(arrays)


_unpack_remembered = lru_cache(maxsize=256)(_unpack)
"""Every TAC edit reads all the other trajectories, and unzipping them would take a fifth of its time."""


_unpack_middling = lru_cache(maxsize=8)(_unpack)
"""It reads the draws too."""
