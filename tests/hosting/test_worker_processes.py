"""A real `germon worker`: its time limit, its stops and its crashes, on both databases."""

import signal
import time
import uuid
from contextlib import contextmanager, suppress

import psutil
import pytest

from assessment.service import jobs
from assessment.service.jobs.worker import JOBS_AT_ONCE
from tests.browser import driver

SETUP = """
from assessment.service.jobs import job_queue, worker
from tests.hosting import handlers
handlers.install()
job_queue.LOST_SECONDS = 3
worker.GRACE_SECONDS = 1
"""
CHILDREN = JOBS_AT_ONCE + 1  # and the scheduler


class Job:
    def __init__(self, home, kind):
        self.id = uuid.uuid4().hex
        self.kind = kind
        self.file = home / self.id
        self.state()

    def state(self):
        return jobs.submit(self.id, self.kind, {"file": str(self.file)}, self.kind, None)

    def reaches(self, status):
        wait_until(lambda: self.state().status == status)
        return self.state()

    def pid(self):
        return int(wait_until(lambda: self.file.exists() and self.file.read_text()))

    def let_finish(self):
        self.file.with_suffix(".go").touch()


@pytest.fixture
def home(request, tmp_path, monkeypatch):
    monkeypatch.setenv("GERMON_HOME", str(tmp_path))
    monkeypatch.setattr(jobs.sharing, "JUST_DONE_SECONDS", 600)
    if getattr(request, "param", "sqlite") == "postgresql":
        url = request.getfixturevalue("postgres").create_database(f"worker_{uuid.uuid4().hex}")
        monkeypatch.setenv("GERMON_DATABASE_URL", url)
    return tmp_path


@contextmanager
def germon(home, *command, before="", **environment):
    with (
        (home / "log").open("w") as log,
        driver.running(home, *command, before=SETUP + before, stderr=log, **environment) as (_, process),
    ):
        yield process


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return outcome


def has_ended(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    return True


def descendants(process, count):
    parent = psutil.Process(process.pid)
    wait_until(lambda: len(parent.children(recursive=True)) >= count)
    return parent.children(recursive=True)


@pytest.mark.parametrize("home", ["sqlite", "postgresql"], indirect=True)
def test_a_job_past_its_time_ends_inside_a_kernel_and_frees_its_worker(home):
    with germon(home, "worker", GERMON_MAX_JOB_SECONDS="1", GERMON_THREADS="2"):
        endless = [Job(home, kind) for kind in ("kernel", "pool", "waiting")]
        pids = [job.pid() for job in (*endless, Job(home, "holding the GIL"))]
        following = Job(home, "quick")
        for job in endless:
            assert "limit of 1 seconds" in job.reaches("failed").message
        wait_until(lambda: all(map(has_ended, pids)))
        following.reaches("done")
        assert following.pid() not in pids


@pytest.mark.parametrize(
    ("home", "signal_number"), [("sqlite", signal.SIGINT), ("postgresql", signal.SIGTERM)], indirect=["home"]
)
def test_a_stop_is_quiet_and_hands_back_a_job_that_is_inside_a_kernel(home, signal_number):
    with germon(home, "worker", GERMON_LOG_LEVEL="WARNING") as worker:
        job = Job(home, "pool")
        job.pid()
        children = descendants(worker, CHILDREN)
        for process in (*children, worker):  # as a terminal or a service manager does
            process.send_signal(signal_number)
        assert worker.wait(timeout=10) == 0
    assert job.state().status == "queued"
    assert len(jobs.job_queue.get_queue().huey.pending()) >= 1
    assert all(has_ended(child.pid) for child in children)
    assert (home / "log").read_text() == ""


def test_processes_are_reused_replaced_when_killed_and_never_orphaned(home):
    with germon(home, "worker") as worker:
        children = {child.pid for child in descendants(worker, CHILDREN)}
        assert {Job(home, "quick").pid() for _ in range(2 * JOBS_AT_ONCE)} <= children

        interrupted = Job(home, "waiting")
        psutil.Process(interrupted.pid()).kill()
        interrupted.let_finish()
        interrupted.reaches("done")

        busy = [Job(home, kind) for kind in ("kernel", "waiting", "waiting")]
        assert len({job.pid() for job in busy}) == JOBS_AT_ONCE
        children = descendants(worker, CHILDREN)
        worker.kill()
        wait_until(lambda: all(has_ended(child.pid) for child in children))


@pytest.mark.skipif(not psutil.LINUX, reason="Only Linux tells a program that its parent has ended.")
def test_a_killed_host_leaves_no_process_behind(home):
    with germon(home, "host", "--port", "0", "--processes", "1") as host:
        children = descendants(host, 2)  # gunicorn and the worker
        host.kill()
        wait_until(lambda: all(has_ended(child.pid) for child in children))


@pytest.mark.parametrize("home", ["postgresql"], indirect=True)
def test_a_running_job_outlives_a_restart_of_the_database(home, postgres):
    with germon(home, "worker", before="job_queue.LOST_SECONDS = 60"):
        job = Job(home, "waiting")
        job.pid()
        postgres.stop()
        try:
            wait_until(lambda: "cannot use the store" in (home / "log").read_text())
        finally:
            postgres.start()
        job.let_finish()
        job.reaches("done")
        Job(home, "quick").reaches("done")
    log = (home / "log").read_text()
    assert log.count(f"{job.id} (waiting) started") == 1
    assert "Traceback" not in log and "died" not in log
