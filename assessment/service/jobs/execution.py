"""One run of a job: its handler, its progress and heartbeat, and how it ended."""

import logging
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from huey.api import Task
from huey.exceptions import TaskTimeout

from assessment.compiled import Progress, Stopped, stoppable
from assessment.errors import InputError, Problem
from assessment.service import hosting
from assessment.service.jobs.job_queue import JobQueue, Run
from assessment.service.storage.database import STORE_ERRORS, UNWRITABLE_MESSAGE, is_passing

Handler = Callable[[dict[str, Any], Progress], None]
"""Takes a job's payload and a progress report, and stores its own result.

The report takes the share done, from any thread, and raises `Cancelled` when the job should stop.
"""

HEARTBEAT_SECONDS = 0.1
FAILURE_MESSAGE = "The calculation failed unexpectedly. The server's log has the details."
OUTDATED_MESSAGE = "This calculation was started by another version of Germon. Reload the page."
TOO_LONG_MESSAGE = (
    "It took longer than the limit of {seconds} seconds. "
    "Ask for fewer draws, years or cases, or use the command line."
)

logger = logging.getLogger(__name__)


class Cancelled(Stopped):
    """Raised in a handler, by its progress report or a checkpoint, when the job should stop."""


class Execution:
    def __init__(self, queue: JobQueue, run: Run, task: Task, worker_stopping: threading.Event) -> None:
        self._queue = queue
        self._run = run
        self._task = task
        self._worker_stopping = worker_stopping
        self._progress = 0.0
        self._wanted = True
        self._ended = threading.Event()

    def carry_out(self, handlers: Mapping[str, Handler]) -> None:
        run = self._run
        started = time.monotonic()
        outcome = "failed"
        logger.info("Job %s (%s) started.", run.job, run.kind)
        heartbeat = threading.Thread(target=self._beat, name="heartbeat", daemon=True)
        heartbeat.start()
        try:
            with stoppable(lambda: self._report(0.0)):
                handlers.get(run.kind, _refuse_outdated)(run.payload, self._report)
        except Cancelled:
            outcome = "stopped"
        except TaskTimeout:
            self._fail_as_too_long()
            raise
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
            self._ended.set()
            heartbeat.join()
            seconds = time.monotonic() - started
            logger.info("Job %s (%s) %s after %.1f s.", run.job, run.kind, outcome, seconds)

    def _report(self, share: float) -> None:
        self._progress = min(max(self._progress, float(share)), 1.0)
        if not self._wanted:
            raise Cancelled

    def _beat(self) -> None:
        """On a thread of its own, because a handler may be silent for long, as when kernels compile."""
        while self._wanted and not self._ended.wait(HEARTBEAT_SECONDS):
            with suppress(*STORE_ERRORS):  # the work goes on while the database restarts
                if self._task.is_timed_out or hosting.job_seconds() == 0:
                    self._fail_as_too_long()
                elif self._worker_stopping.is_set():
                    self._queue.release(self._run)
                self._wanted = self._queue.beat(self._run, self._progress)

    def _fail_as_too_long(self) -> None:
        seconds = hosting.job_seconds()
        if self._queue.finish(self._run, "failed", TOO_LONG_MESSAGE.format(seconds=seconds)):
            logger.warning("Job %s (%s) passed the limit of %d s.", self._run.job, self._run.kind, seconds)


def _refuse_outdated(_payload: dict[str, Any], _progress: Progress) -> None:
    raise InputError(Problem("", OUTDATED_MESSAGE))
