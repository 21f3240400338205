"""Jobs from submission to their end, on real SQLite and real worker threads."""

import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import assessment
from assessment.compiled import stoppable
from assessment.errors import InputError, Problem
from assessment.service.jobs import job_queue, worker
from assessment.service.jobs import sharing as jobs
from assessment.service.jobs.job_queue import get_queue
from assessment.service.storage import database

PATIENCE = 20


class Gate:
    """A handler that reports half its work done, until it is let through."""

    def __init__(self):
        self.payloads = []
        self.opened = threading.Event()
        self.cancelled = threading.Event()

    def __call__(self, payload, progress):
        self.payloads.append(payload)
        try:
            while not self.opened.wait(0.002):
                progress(0.5)
        except jobs.Cancelled:
            self.cancelled.set()
            raise


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("GERMON_HOME", str(tmp_path))
    monkeypatch.delenv("GERMON_DATABASE_URL", raising=False)
    monkeypatch.setattr(jobs, "JUST_DONE_SECONDS", PATIENCE)
    for interval in ("POLL_SECONDS", "REPORT_SECONDS", "HEARTBEAT_SECONDS"):
        monkeypatch.setattr(worker, interval, 0.02)


@pytest.fixture
def gate():
    return Gate()


@pytest.fixture
def start(home):
    workers = []

    def start(handler):
        workers.append(worker.Worker({"fit": handler}))
        workers[-1].start()
        return workers[-1]

    yield start
    for started in workers:
        started.stop()


def submit(visitor="ana", id="job"):
    return jobs.submit(id, "fit", {"seed": 1}, "Fitting", visitor)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def wait_for(status, visitor="ana"):
    wait_until(lambda: submit(visitor).status == status)
    return submit(visitor)


def job_row():
    with get_queue().engine.connect() as connection:
        return connection.execute(database.jobs.select()).first()


def let_pass(seconds):
    with get_queue().engine.begin() as connection:
        connection.execute(database.jobs.update().values(updated=database.jobs.c.updated - seconds))


def test_a_job_is_queued_reports_progress_and_ends(start, gate):
    assert submit() == jobs.JobState("job", "Fitting", "queued", 0.0, "")
    start(gate)
    wait_until(lambda: submit().progress == 0.5)
    assert [job.status for job in jobs.active_jobs("ana")] == ["running"]
    assert jobs.active_jobs("ben") == []
    gate.opened.set()
    assert wait_for("done").progress == 1
    assert jobs.active_jobs("ana") == []
    assert gate.payloads == [{"seed": 1}]


def test_equal_requests_share_one_run(start, gate):
    start(gate)
    with ThreadPoolExecutor(6) as pool:
        assert all(job.active for job in pool.map(submit, "abcdef"))
    gate.opened.set()
    wait_for("done")
    assert len(gate.payloads) == 1


def test_two_jobs_run_at_once(start, gate):
    start(gate)
    submit(id="first")
    submit(id="second")
    wait_until(lambda: len(gate.payloads) == 2)
    assert [job.id for job in jobs.active_jobs("ana")] == ["first", "second"]


def test_a_job_stops_only_when_nobody_wants_it(start, gate):
    start(gate)
    for visitor in (None, "ana", "ben"):
        wait_for("running", visitor)
    jobs.cancel("job", "ana")
    assert submit("ana").status == "cancelled"
    assert jobs.active_jobs("ana") == []
    assert submit("ben").status == "running"
    jobs.cancel("job", "ben")
    assert gate.cancelled.wait(PATIENCE)
    assert {submit(visitor).status for visitor in (None, "ana", "ben")} == {"cancelled"}
    assert len(gate.payloads) == 1


def test_a_job_cancelled_on_the_queue_never_runs():
    submit()
    jobs.cancel("job", "ana")
    assert get_queue().claim() is None


def test_another_visitor_restarts_a_cancelled_job():
    submit("ana")
    jobs.cancel("job", "ana")
    assert submit("ben").status == "queued"
    assert submit("ana").status == "cancelled"
    jobs.retry("job", "ana")
    assert submit("ana").status == "queued"


def test_a_cancelled_run_cannot_end_its_successor():
    submit()
    first = get_queue().claim()
    jobs.cancel("job", "ana")
    jobs.retry("job", "ana")
    get_queue().claim()
    assert not get_queue().beat(first, 0.9)
    get_queue().finish(first, "failed")
    assert submit().status == "running"


def test_a_job_whose_result_has_gone_runs_again_for_whoever_asks():
    submit("ana")
    get_queue().finish(get_queue().claim(), "done")
    assert submit("ben").status == "done"
    let_pass(jobs.JUST_DONE_SECONDS + 1)
    assert submit("ben").status == "queued"
    assert jobs.active_jobs("ana") == []


def test_bad_input_fails_with_its_message_until_a_retry(start):
    problems = [Problem("risk.limit", "Too high.")]

    def handler(payload, progress):
        if problems:
            raise InputError(problems.pop())

    start(handler)
    assert wait_for("failed").message == "risk.limit: Too high."
    assert submit("ben").status == "failed"
    jobs.retry("job", "ana")
    assert wait_for("done").message == ""


def test_a_bug_is_logged_and_not_shown(start, caplog):
    start(lambda payload, progress: 1 / 0)
    assert wait_for("failed").message == worker.FAILURE_MESSAGE
    assert "ZeroDivisionError" in caplog.text


def test_a_silent_handler_still_has_a_heartbeat(start, gate):
    start(lambda payload, progress: gate.opened.wait(PATIENCE))
    wait_for("running")
    before = job_row().updated
    wait_until(lambda: job_row().updated > before)
    assert submit().status == "running"
    gate.opened.set()


@pytest.mark.parametrize(
    "lose",
    [lambda queue: queue.claim(), lambda queue: queue.messages.flush_queue()],
    ids=["dead worker", "lost message"],
)
@pytest.mark.parametrize(("losses", "ending"), [(1, "done"), (2, "failed")])
def test_a_lost_job_is_requeued_once(start, lose, losses, ending):
    submit()
    for _ in range(losses):
        get_queue().recover()
        lose(get_queue())
        let_pass(job_queue.LOST_SECONDS + 1)
    start(lambda payload, progress: None)
    wait_for(ending)


def test_a_long_wait_on_the_queue_is_not_a_loss():
    submit()
    for _ in range(2):
        let_pass(job_queue.LOST_SECONDS + 1)
        get_queue().recover()
    assert submit().status == "queued"


def test_a_job_survives_any_number_of_orderly_restarts(start, gate):
    for _ in range(3):
        running = start(gate)
        wait_for("running")
        running.stop()
        assert submit().status == "queued"
    gate.opened.set()
    start(gate)
    wait_for("done")


def test_an_old_job_is_forgotten_with_its_cancellations(start, gate):
    submit()
    jobs.cancel("job", "ana")
    let_pass(job_queue.PRUNE_SECONDS + 1)
    start(gate)
    wait_until(lambda: job_row() is None)
    jobs.cancel("job", "ana")
    jobs.retry("job", "ana")
    assert submit().active


def test_a_visitor_has_a_cap_and_a_refused_job_starts_when_there_is_room(monkeypatch):
    monkeypatch.setenv("GERMON_MAX_VISITOR_JOBS", "2")
    assert [submit(id=id).status for id in "abc"] == ["queued", "queued", "refused"]
    assert "the limit of 2" in submit(id="c").message
    assert submit("ben", "d").active
    jobs.cancel("a", "ana")
    assert submit(id="c").active
    with pytest.raises(InputError, match="the limit of 2"):
        jobs.retry("a", "ana")


def test_new_cookies_fill_only_half_of_the_queue_and_the_queue_has_a_cap(monkeypatch):
    monkeypatch.setenv("GERMON_MAX_QUEUE", "4")
    taken = {
        address: [submit(jobs.visitor_at(address, cookie), address + cookie).active for cookie in "xyz"]
        for address in ("first", "second", "third")
    }
    assert taken == {"first": [True, True, False], "second": [True, True, False], "third": [False] * 3}
    assert submit("late", "firstx").active  # joining a job costs nothing


def test_one_visitor_cannot_fill_the_worker(start, gate):
    for id in "abcde":
        submit(id=id)
    start(gate)
    wait_until(lambda: len(gate.payloads) >= 2)
    wait_for("running", "ben")
    assert sorted(job.status for job in jobs.active_jobs("ana")) == ["queued"] * 3 + ["running"] * 2
    gate.opened.set()
    wait_until(lambda: len(gate.payloads) == 6)


def test_a_first_job_goes_ahead_of_anothers_second():
    for visitor, id in (("ana", "first"), ("ana", "second"), ("ben", "his")):
        submit(visitor, id)
    assert [get_queue().claim().job for _ in range(3)] == ["first", "his", "second"]


@pytest.mark.parametrize("reports", [True, False])
def test_a_job_past_the_time_limit_fails(start, gate, monkeypatch, reports):
    monkeypatch.setenv("GERMON_MAX_JOB_SECONDS", "0")
    start(gate if reports else lambda payload, progress: gate.opened.wait(PATIENCE))
    assert "limit of 0 seconds" in wait_for("failed").message
    assert not reports or gate.cancelled.wait(PATIENCE)
    gate.opened.set()


def test_with_no_worker_a_job_does_not_wait_for_ever():
    submit()
    let_pass(jobs.UNATTENDED_SECONDS + 1)
    assert submit().message == jobs.UNATTENDED_MESSAGE
    assert jobs.active_jobs("ana") == []
    jobs.retry("job", "ana")
    assert submit().status == "queued"


def test_a_result_that_the_cache_keeps_losing_is_not_computed_for_ever():
    for _ in range(2):
        assert submit().status == "queued"
        get_queue().finish(get_queue().claim(), "done")
        let_pass(jobs.JUST_DONE_SECONDS + 1)
    assert submit().message == jobs.UNKEPT_MESSAGE


def test_a_result_that_cannot_be_stored_fails_its_job(start):
    def handler(payload, progress):
        raise sqlite3.OperationalError("database or disk is full")

    start(handler)
    assert wait_for("failed").message == database.UNWRITABLE_MESSAGE


@pytest.mark.parametrize("stock", ["albacore", "bigeye-simulated"])
def test_a_fit_can_be_stopped_though_it_reports_no_progress(stock):
    def cancel():
        raise jobs.Cancelled

    with stoppable(cancel), pytest.raises(jobs.Cancelled):
        assessment.fit(stock)
