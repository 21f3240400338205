"""The cap on the rate of requests from a network address, as a token bucket in each web process."""

import threading
import time
from typing import NamedTuple

BURST_SECONDS = 10
"""A network that has been quiet may use this many seconds of its rate at once, as when a room opens the site."""


class _Bucket(NamedTuple):
    tokens: float
    counted_at: float


class RateCap:
    """A rate of zero is no cap."""

    def __init__(self, requests_a_second: int) -> None:
        self._rate = requests_a_second
        self._buckets: dict[str, _Bucket] = {}
        self._swept_at = time.monotonic()
        self._lock = threading.Lock()

    def delay(self, network: str) -> float:
        """Count a request. Gives zero if it may go ahead, and otherwise the seconds until one may."""
        if not self._rate:
            return 0.0
        full = self._rate * BURST_SECONDS
        with self._lock:
            now = time.monotonic()
            self._forget_the_quiet(now)
            bucket = self._buckets.get(network, _Bucket(full, now))
            tokens = min(bucket.tokens + (now - bucket.counted_at) * self._rate, full)
            if tokens < 1:
                return (1 - tokens) / self._rate
            self._buckets[network] = _Bucket(tokens - 1, now)
        return 0.0

    def _forget_the_quiet(self, now: float) -> None:
        """Their buckets are full again, like those of networks that were never seen."""
        if now - self._swept_at > BURST_SECONDS:
            self._swept_at = now
            self._buckets = {
                network: bucket
                for network, bucket in self._buckets.items()
                if now - bucket.counted_at < BURST_SECONDS
            }
