"""huey's consumer, with Germon's tasks."""

import faulthandler
import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from huey import crontab
from huey.api import Task
from huey.consumer import Consumer, Environment, ProcessEnvironment, Scheduler
from huey.exceptions import TaskTimeout

from assessment import locations
from assessment.service.jobs.execution import Execution, Handler
from assessment.service.jobs.job_queue import PASSED_OVER_PRIORITY, JobQueue
from assessment.service.storage.database import STORE_ERRORS
from assessment.service.storage.store import get_store

JOBS_AT_ONCE = 3
POLL_SECONDS = 0.05
GRACE_SECONDS = 2.0
"""How long a job has to notice a stop or its time limit, before its process is killed."""
COMPLAINT_SECONDS = 5.0
"""The least time between two lines of the log about a store that is away."""

logger = logging.getLogger(__name__)


def can_use_processes() -> bool:
    return hasattr(os, "fork") and hasattr(signal, "SIGALRM")


class Worker(Consumer):
    """Runs the jobs of the store that is in use when it is made, on threads or in forked processes."""

    def __init__(self, handlers: Mapping[str, Handler], *, processes: bool = False) -> None:
        self._handlers = handlers
        self._store = get_store()
        self._queue = JobQueue(self._store, locations.home(), self._run_job)
        huey = self._queue.huey
        huey.periodic_task(crontab(), priority=1)(self._queue.prune)
        expire = huey.periodic_task(crontab(minute="0"), priority=1)(self._expire_analyses)
        with suppress(*STORE_ERRORS):
            expire()  # a laptop's server may never be up on the hour
        self.scheduler_class = partial(_RecoveringScheduler, self._queue)
        super().__init__(
            huey,
            workers=JOBS_AT_ONCE,
            worker_type="process" if processes else "thread",
            initial_delay=POLL_SECONDS,
            max_delay=POLL_SECONDS,
            health_check_interval=POLL_SECONDS,
            shutdown_timeout=GRACE_SECONDS,
        )

    def request_stop(self, signal_number: int = signal.SIGTERM, _frame: object = None) -> None:
        """Make `run` hand back the unfinished jobs and return. Safe as a signal handler."""
        self._signum = signal_number

    @contextmanager
    def in_background(self) -> Iterator[None]:
        thread = threading.Thread(target=self.run, name="consumer", daemon=True)
        thread.start()
        try:
            yield
        finally:
            self.request_stop()
            thread.join()

    def get_environment(self, worker_type: str) -> Environment:
        return _KillableProcesses() if worker_type == "process" else super().get_environment(worker_type)

    def _set_signal_handlers(self) -> None:
        """Signals are left to the caller: huey's handlers need the main thread, and SIGTERM would lose jobs."""

    def _run_job(self, id: str, task: Task) -> None:
        if run := self._queue.claim(id):
            Execution(self._queue, run, task, self.stop_flag).carry_out(self._handlers)
        elif task.priority == PASSED_OVER_PRIORITY:
            self.stop_flag.wait(POLL_SECONDS)  # all that is left on the queue is waiting for its turn

    def _expire_analyses(self) -> None:
        if count := self._store.expire():
            logger.info("%d unnamed analyses expired.", count)


class _RecoveringScheduler(Scheduler):
    """Looks for lost jobs every second. A periodic task would wait a minute, and then for a free worker."""

    def __init__(self, queue: JobQueue, **options: Any) -> None:
        super().__init__(**options)
        self._queue = queue

    def loop(self, now: object = None) -> None:
        try:
            self._queue.recover()
        except Exception:
            logger.exception("Could not look for lost jobs.")
        super().loop(now)


class _KillableProcesses(ProcessEnvironment):
    """huey stops a task by raising an exception in it, which a compiled kernel never sees."""

    def init_child(self, process: object) -> None:
        for signal_number in (signal.SIGINT, signal.SIGTERM):  # the parent gets them too, and sets the flag
            signal.signal(signal_number, signal.SIG_IGN)
        threading.Thread(target=_exit_with_parent, daemon=True).start()

    @contextmanager
    def timeout(self, seconds: float) -> Iterator[None]:
        # This timer needs no GIL. It logs where each thread is, and ends the process.
        faulthandler.dump_traceback_later(seconds + GRACE_SECONDS, exit=True, file=sys.stderr)
        try:
            with super().timeout(seconds):
                yield
        except TaskTimeout:
            os._exit(1)  # it may have left a lock held or a thread running; huey forks a clean process
        finally:
            faulthandler.cancel_dump_traceback_later()

    def interrupt_workers(self, _workers: object) -> None:
        for child in multiprocessing.active_children():  # the scheduler too
            child.kill()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


class _ExpectedEvents(logging.Filter):
    """Spares the log a traceback at every poll while the store is away, and a warning at a stop."""

    _quiet_until = 0.0

    def filter(self, record: logging.LogRecord) -> bool:
        if not (record.exc_info and isinstance(error := record.exc_info[1], STORE_ERRORS)):
            return not str(record.msg).startswith("Shutdown timeout")
        if time.monotonic() < self._quiet_until:
            return False
        self._quiet_until = time.monotonic() + COMPLAINT_SECONDS
        record.msg = "The worker cannot use the store and will try again: %s"
        record.args = (error,)
        record.exc_info = None
        return True


for _name in (__name__, "huey", "huey.consumer", "huey.consumer.Worker", "huey.consumer.Scheduler"):
    logging.getLogger(_name).addFilter(_ExpectedEvents())
