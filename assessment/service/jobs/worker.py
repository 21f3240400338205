"""Runs jobs on background threads."""

import logging
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from assessment.compiled import stoppable
from assessment.errors import InputError
from assessment.service import hosting
from assessment.service.jobs.job_queue import JobQueue, Run, get_queue
from assessment.service.jobs.sharing import Cancelled
from assessment.service.storage.database import STORE_ERRORS, UNWRITABLE_MESSAGE, is_passing
from assessment.service.storage.store import get_store

Handler = Callable[[dict[str, Any], Callable[[float], None]], None]
"""Takes a job's payload and a progress report, and stores its own result.

The report takes the share done, from any thread, and raises `Cancelled` when the job should stop.
"""

THREADS = 3
POLL_SECONDS = 0.1
REPORT_SECONDS = 0.1
HEARTBEAT_SECONDS = 2.0
EXPIRY_SECONDS = 3600.0
STOP_SECONDS = 3.0
FAILURE_MESSAGE = "The calculation failed unexpectedly. The server's log has the details."

logger = logging.getLogger(__name__)


class Worker:
    """Works on the store that is in use when it is made."""

    def __init__(self, handlers: Mapping[str, Handler]) -> None:
        self._handlers = handlers
        self._store, self._queue = get_store(), get_queue()
        self._stopping = threading.Event()
        self._threads: list[threading.Thread] = []
        self._running: dict[str, _Reporter] = {}

    def start(self) -> None:
        """Start the threads and return."""
        self._stopping.clear()
        loops = [
            (self._keep_house, HEARTBEAT_SECONDS),
            (self._expire, EXPIRY_SECONDS),
            *[(self._drain, POLL_SECONDS)] * THREADS,
        ]
        self._threads = [
            threading.Thread(target=self._repeat, args=loop, name=f"germon-worker-{number}", daemon=True)
            for number, loop in enumerate(loops)
        ]
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """Put unfinished jobs back on the queue, and give their handlers a moment to notice."""
        self._stopping.set()
        for reporter in self._running.copy().values():
            with suppress(*STORE_ERRORS):  # another worker will then find it lost
                self._queue.release(reporter.run)
        deadline = time.monotonic() + STOP_SECONDS
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def run(self) -> None:
        """Work until Ctrl-C or SIGTERM."""
        with self.working():
            print("Germon's worker is waiting for jobs (press Ctrl-C to stop)", flush=True)
            while True:
                time.sleep(POLL_SECONDS)  # short: a signal that reaches another thread does not end a sleep

    @contextmanager
    def working(self) -> Iterator[None]:
        """Work during a block on the main thread, which Ctrl-C or SIGTERM ends quietly."""
        previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            with suppress(KeyboardInterrupt):
                self.start()
                yield
        finally:
            signal.signal(signal.SIGTERM, previous)
            self.stop()

    def _repeat(self, step: Callable[[], None], seconds: float) -> None:
        while not self._stopping.is_set():
            try:
                step()
            except Exception as error:
                expected = isinstance(error, STORE_ERRORS)
                logger.error(
                    "The worker cannot use the store and will try again: %s", error, exc_info=not expected
                )
                self._stopping.wait(HEARTBEAT_SECONDS)
            self._stopping.wait(seconds)

    def _keep_house(self) -> None:
        """Beats come from here because a handler may be silent for long, as when kernels compile."""
        for reporter in self._running.copy().values():
            reporter.beat()
        self._queue.recover()
        self._queue.prune()

    def _expire(self) -> None:
        if count := self._store.expire():
            logger.info("%d unnamed analyses expired.", count)

    def _drain(self) -> None:
        while not self._stopping.is_set() and (run := self._queue.claim()):
            reporter = self._running[run.token] = _Reporter(self._queue, run, self._stopping)
            try:
                self._execute(run, reporter)
            finally:
                del self._running[run.token]

    def _execute(self, run: Run, report: Callable[[float], None]) -> None:
        started, outcome = time.monotonic(), "failed"
        logger.info("Job %s (%s) started.", run.job, run.kind)
        try:
            with stoppable(lambda: report(0.0)):
                self._handlers[run.kind](run.payload, report)
        except Cancelled:
            outcome = "stopped"
            self._queue.release(run)  # does nothing unless it is the worker, not the job, that is stopping
        except InputError as error:
            self._queue.finish(run, "failed", str(error))
        except STORE_ERRORS as error:
            if not is_passing(error):
                self._queue.finish(run, "failed", UNWRITABLE_MESSAGE)
            raise  # with no more beats, a job that is still running counts as lost and is requeued
        except Exception:
            logger.exception("Job %s (%s) failed.", run.job, run.kind)
            self._queue.finish(run, "failed", FAILURE_MESSAGE)
        else:
            outcome = "done"
            self._queue.finish(run, "done")
        finally:
            logger.info(
                "Job %s (%s) %s after %.1f s.", run.job, run.kind, outcome, time.monotonic() - started
            )


class _Reporter:
    """The progress report of one run."""

    def __init__(self, queue: JobQueue, run: Run, stopping: threading.Event) -> None:
        self.run = run
        self._queue = queue
        self._stopping = stopping
        self._lock = threading.RLock()
        self._share = 0.0
        self._next_write = 0.0
        self._wanted = True
        self._started = time.monotonic()

    def __call__(self, share: float) -> None:
        with self._lock:
            self._share = min(max(self._share, float(share)), 1.0)
            if time.monotonic() >= self._next_write:
                with suppress(*STORE_ERRORS):  # the work goes on while the database restarts
                    self.beat()
        if not self._wanted or self._stopping.is_set():
            raise Cancelled

    def beat(self) -> None:
        with self._lock:
            self._next_write = time.monotonic() + REPORT_SECONDS
            if time.monotonic() - self._started > (most := hosting.job_seconds()):
                advice = "Ask for fewer draws, years or cases, or use the command line."
                self._queue.finish(
                    self.run, "failed", f"It took longer than the limit of {most} seconds. {advice}"
                )
            self._wanted = self._queue.beat(self.run, self._share)
