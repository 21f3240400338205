"""The study of a page, which never waits for what is slow."""

import logging
import math
import time
from dataclasses import asdict
from typing import Any, Self, TypeVar

from assessment.analysis.study import Study
from assessment.analysis.study.definition import QUICK, Cached, Definition
from assessment.analysis.study.fitting import FIT
from assessment.compiled import Stopped, stoppable
from assessment.service import hosting, jobs
from assessment.service.results.cache import StoreCache
from assessment.service.storage import lowered
from assessment.service.storage.database import STORE_ERRORS, UNWRITABLE_MESSAGE, is_passing
from assessment.stock import Stock

log = logging.getLogger(__name__)

Value = TypeVar("Value")

LONGEST_FIT_IN_A_REQUEST = 0.8
"""In seconds."""
TOO_LONG = (
    "It would take about {estimate}, and this server stops a calculation after {limit:,} seconds. {remedy} "
    "The command line has no time limit."
)


def _in_words(seconds: float) -> str:
    if seconds < 120:
        return f"{math.ceil(seconds)} seconds"
    if seconds < 7200:
        return f"{math.ceil(seconds / 60)} minutes"
    return f"{seconds / 3600:,.0f} hours"


class QueuedStudy(Study):
    """One visitor's study. `find` gives `None` for a result that is not ready, and its job is then in `waiting`."""

    def __init__(self, stock: Stock, visitor: str) -> None:
        super().__init__(stock, StoreCache(must_store=False))
        self._visitor = visitor
        self.waiting: dict[str, jobs.JobState] = {}

    def _related(self, stock: Stock) -> Self:
        study = type(self)(stock, self._visitor)
        study.waiting = self.waiting
        return study

    def find(self, result: Definition[Value]) -> Value | None:
        """Raises `TooLargeError` if the stock is past a limit that the host has lowered."""
        with lowered.computing(self.stock, result):
            return self._find(result)

    def _find(self, result: Definition[Value]) -> Value | None:
        if isinstance(result, Cached) and self.key(result) in self.waiting:
            return None
        if (value := self.known(result)) is not None:
            return value
        needed = [need.study.find(need.result) for need in result.needs(self)]
        if any(part is None for part in needed):
            if isinstance(result, Cached) and not any(job.stopped for job in self.waiting.values()):
                self._refuse_if_too_long(result)  # so that nobody waits for its needs in vain
            return None
        if isinstance(result, Cached) and result.seconds(self) > QUICK:
            if not self._refuse_if_too_long(result):
                self._queue(result)
            return None
        if isinstance(result, Cached) and result.name == FIT.name:
            return self._fit_or_queue(result)
        return self.get(result)

    def _fit_or_queue(self, fit: Cached[Value]) -> Value | None:
        """No estimate foresees how long a search takes on an awkward likelihood, so one that overruns becomes a job."""
        deadline = time.monotonic() + LONGEST_FIT_IN_A_REQUEST

        def stop_if_late() -> None:
            if time.monotonic() > deadline:
                raise Stopped

        try:
            with stoppable(stop_if_late):
                return self.get(fit)
        except Stopped:
            self._queue(fit)
            return None

    def _refuse_if_too_long(self, result: Cached[Any]) -> bool:
        seconds = result.work(self)
        if seconds <= (limit := hosting.job_seconds()):
            return False
        message = TOO_LONG.format(estimate=_in_words(seconds), limit=limit, remedy=result.remedy)
        self.waiting[self.key(result)] = jobs.JobState(
            self.key(result), result.task(self), "refused", 0.0, message
        )
        return True

    def _queue(self, result: Cached[Any]) -> None:
        """The job's id is the result's key, so equal requests share a job."""
        key, task = self.key(result), result.task(self)
        payload = {"stock": self.stock.as_dict(), "arguments": asdict(result)}  # type: ignore[call-overload]
        try:
            self.waiting[key] = jobs.submit(key, result.name, payload, task, self._visitor)
        except STORE_ERRORS as error:
            if is_passing(error):
                raise
            log.error("A job could not be queued: %s", error)
            self.waiting[key] = jobs.JobState(key, task, "failed", 0.0, UNWRITABLE_MESSAGE)
