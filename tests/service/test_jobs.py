"""Jobs from submission to their end, on real worker threads. `tests/hosting` repeats them on PostgreSQL."""

import json
import os
import pickle
import sqlite3
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import datetime

import pytest
import sqlalchemy as sa

import assessment
from assessment.compiled import stoppable
from assessment.errors import InputError, Problem
from assessment.service.jobs import execution, job_queue, worker
from assessment.service.jobs import sharing as jobs
from assessment.service.jobs.job_queue import get_queue
from assessment.service.storage import database
from assessment.service.storage.store import get_store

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
        except execution.Cancelled:
            self.cancelled.set()
            raise


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("GERMON_HOME", str(tmp_path))
    monkeypatch.delenv("GERMON_DATABASE_URL", raising=False)


@pytest.fixture(autouse=True)
def short_intervals(monkeypatch):
    monkeypatch.setattr(jobs, "JUST_DONE_SECONDS", PATIENCE)
    monkeypatch.setattr(worker, "POLL_SECONDS", 0.02)
    monkeypatch.setattr(execution, "HEARTBEAT_SECONDS", 0.02)


@pytest.fixture
def gate():
    return Gate()


@pytest.fixture
def start(home):
    """Starts a worker, and returns the function that stops it."""
    with ExitStack() as workers:

        def start(handler):
            running = workers.enter_context(ExitStack())
            running.enter_context(worker.Worker({"fit": handler}).in_background())
            return running.close

        yield start


def submit(visitor="ana", id="job"):
    return jobs.submit(id, "fit", {"seed": 1}, "Fitting", visitor)


def claim_next():
    """What a worker does before it runs a job."""
    return get_queue().claim(*get_queue().huey.dequeue().args)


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


def analysis_count():
    with get_store().engine.connect() as connection:
        return connection.scalar(sa.select(sa.func.count()).select_from(database.analyses))


def let_pass(seconds, id="job"):
    ageing = database.jobs.update().values(updated=database.jobs.c.updated - seconds)
    with get_queue().engine.begin() as connection:
        connection.execute(ageing.where(database.jobs.c.id == id))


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
    assert claim_next() is None


def test_another_visitor_restarts_a_cancelled_job():
    submit("ana")
    jobs.cancel("job", "ana")
    assert submit("ben").status == "queued"
    assert submit("ana").status == "cancelled"
    jobs.retry("job", "ana")
    assert submit("ana").status == "queued"


def test_a_cancelled_run_cannot_end_its_successor():
    submit()
    first = claim_next()
    jobs.cancel("job", "ana")
    jobs.retry("job", "ana")
    claim_next()
    assert not get_queue().beat(first, 0.9)
    get_queue().finish(first, "failed")
    assert submit().status == "running"


def test_a_job_whose_result_has_gone_runs_again_for_whoever_asks():
    submit("ana")
    get_queue().finish(claim_next(), "done")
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
    assert wait_for("failed").message == execution.FAILURE_MESSAGE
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
    [claim_next, lambda: get_queue().huey.storage.flush_queue()],
    ids=["dead worker", "lost message"],
)
@pytest.mark.parametrize(("losses", "ending"), [(1, "done"), (2, "failed")])
def test_a_lost_job_is_requeued_once(start, lose, losses, ending):
    submit()
    for _ in range(losses):
        get_queue().recover()
        lose()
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
        stop = start(gate)
        wait_for("running")
        stop()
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
    assert [claim_next().job for _ in range(3)] == ["first", "his", "second"]


@pytest.mark.parametrize(("reports", "seconds"), [(True, 0), (False, 0), (True, 1)])
def test_a_job_past_the_time_limit_fails(start, gate, monkeypatch, reports, seconds):
    monkeypatch.setenv("GERMON_MAX_JOB_SECONDS", str(seconds))
    start(gate if reports else lambda payload, progress: gate.opened.wait(PATIENCE))
    assert f"limit of {seconds} seconds" in wait_for("failed").message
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
        get_queue().finish(claim_next(), "done")
        let_pass(jobs.JUST_DONE_SECONDS + 1)
    assert submit().message == jobs.UNKEPT_MESSAGE


def test_a_result_that_cannot_be_stored_fails_its_job(start):
    def handler(payload, progress):
        raise sqlite3.OperationalError("database or disk is full")

    start(handler)
    assert wait_for("failed").message == database.UNWRITABLE_MESSAGE


def test_jobs_that_wait_for_their_turn_hold_up_nobody_and_do_not_spin(start, gate, monkeypatch):
    claims = []
    claim = job_queue.JobQueue.claim
    monkeypatch.setattr(job_queue.JobQueue, "claim", lambda queue, id: claims.append(id) or claim(queue, id))
    for id in "abc":
        submit(id=id)
    started = time.monotonic()
    start(gate)
    wait_until(lambda: len(claims) >= 13)
    assert time.monotonic() - started >= 9 * worker.POLL_SECONDS
    get_queue().announce("another's sixth", priority=-5)
    wait_until(lambda: "another's sixth" in claims)


def test_a_lost_job_is_requeued_while_every_worker_is_busy(start, gate):
    submit("ana")
    claim_next()
    for visitor in "xyz":
        submit(visitor, id=visitor)
    start(gate)
    wait_until(lambda: len(gate.payloads) == worker.JOBS_AT_ONCE)
    let_pass(job_queue.LOST_SECONDS + 1, id="job")
    wait_for("queued")


def test_a_worker_thread_that_dies_is_replaced(start, gate):
    start(lambda payload, progress: gate(payload, progress) if payload else sys.exit())
    for visitor in "xyz":
        jobs.submit(visitor, "fit", {}, "Fatal", visitor)
    wait_until(lambda: submit().progress == 0.5)


def test_analyses_expire_when_a_worker_starts_and_on_the_hour(start, gate):
    get_store().put_analysis("old", "{}")
    with get_store().engine.begin() as connection:
        connection.execute(database.analyses.update().values(opened=0))
    start(gate)
    wait_until(lambda: analysis_count() == 0)
    huey = worker.Worker({}).huey
    assert [task.name for task in huey.read_periodic(datetime(2030, 1, 1, 9, 0))] == [
        "prune",
        "_expire_analyses",
    ]


def test_a_message_is_json_and_holds_only_the_id_of_its_job():
    submit()
    (message,) = get_queue().huey.storage.enqueued_items()
    assert json.loads(message)["args"] == ["job"]
    assert b"seed" not in message


def test_a_pickle_on_the_queue_is_never_unpickled(start, tmp_path, caplog):
    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "unpickled"),)

    get_queue().huey.storage.enqueue(pickle.dumps(MakesAFolder()))
    get_queue().recover()
    start(lambda payload, progress: None)
    wait_until(lambda: "was dropped" in caplog.text)
    wait_for("done")
    assert not (tmp_path / "unpickled").exists()


def test_a_queue_from_the_version_that_sent_bare_ids_is_worked_off(start, caplog):
    submit()
    jobs.submit("old", "retired kind", {}, "Old", "ben")
    storage = get_queue().huey.storage
    storage.flush_queue()
    for message in (b"job", b"old", b"123", b'{"id": "1", "name": "gone", "priority": 0, "args": []}'):
        storage.enqueue(message)
    for id in ("job", "old"):
        let_pass(job_queue.LOST_SECONDS + 1, id)
    start(lambda payload, progress: None)
    wait_for("done")
    wait_until(lambda: submit("ben", "old").message == execution.OUTDATED_MESSAGE)
    wait_until(lambda: caplog.text.count("was dropped") == 4)
    assert "Traceback" not in caplog.text


@pytest.mark.parametrize("stock", ["albacore", "bigeye-simulated"])
def test_a_fit_can_be_stopped_though_it_reports_no_progress(stock):
    def cancel():
        raise execution.Cancelled

    with stoppable(cancel), pytest.raises(execution.Cancelled):
        assessment.fit(stock)
