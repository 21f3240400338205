"""Two web processes and two workers that share nothing but PostgreSQL, and what happens when one of them fails."""

import time
import urllib.error
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace

import psutil
import pytest
import sqlalchemy as sa

import assessment
from assessment.analysis.study import DRAWS, Study
from assessment.service import jobs
from assessment.service.jobs.worker import JOBS_AT_ONCE
from assessment.service.storage import analyses, database
from assessment.service.storage.analyses import Analysis
from assessment.service.storage.store import Store, get_store
from tests.browser import driver
from tests.hosting.visitor import Visitor, risks_saved

WEB = ("host", "--no-worker", "--processes", "1")
IMPATIENT = "from assessment.service.jobs import job_queue; job_queue.LOST_SECONDS = 6"


@pytest.fixture(scope="module")
def cluster(postgres, tmp_path_factory):
    homes = [tmp_path_factory.mktemp("machine") for _ in range(4)]
    with pytest.MonkeyPatch.context() as patch, ExitStack() as stack, ThreadPoolExecutor(4) as pool:
        patch.setenv("GERMON_DATABASE_URL", postgres.url)
        starts = [driver.serving(home, command=WEB) for home in homes[:2]]
        starts += [driver.running(home, "worker", before=IMPATIENT) for home in homes[2:]]
        started = list(pool.map(stack.enter_context, starts))  # together, on an empty database
        visitor = Visitor(*(address for address, _ in started[:2]))
        yield SimpleNamespace(visitor=visitor, workers=[process for _, process in started[2:]])
    assert [file for home in homes for file in home.iterdir()] == []


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return outcome


def job_row(id):
    with get_store().engine.connect() as connection:
        return connection.execute(database.jobs.select().where(database.jobs.c.id == id)).one()


def assert_shows_the_risks_of(stock, answer):
    indices = assessment.risk(stock).as_dict()["trajectories"]
    shown = risks_saved(answer, "Mean B/K")
    assert shown == pytest.approx([risks["mean_depletion"][-1] for risks in indices.values()])


def test_an_edit_on_one_web_process_is_drawn_by_the_other(cluster):
    stock = assessment.load("albacore", {"risk.seed": 11})
    cluster.visitor.draw(analyses.save(Analysis(stock)))
    edited = cluster.visitor.type_tac(stock, 55)["analysis"]["data"]
    stock = analyses.load(edited).stock
    assert next(iter(stock.trajectories.values()))[-1] == 55
    assert_shows_the_risks_of(stock, cluster.visitor.risks(edited))
    assert job_row(Study(stock).key(DRAWS)).status == "done"


def test_every_bundled_stock_is_stored_whole_and_can_be_a_jobs_payload(cluster):
    for name, analysis in analyses.bundled().items():
        assert analyses.load(analyses.save(analysis)) == analysis
        jobs.submit(name, "fit", {"stock": analysis.stock.as_dict()}, name, None)
        assert job_row(name).payload["stock"] == analysis.stock.as_dict()


def test_work_outlives_a_restart_of_the_database(cluster, postgres):
    stock = assessment.load("albacore", {"risk.seed": 12, "risk.bootstraps": 2000, "risk.horizon": 2})
    named = analyses.keep(Analysis(stock))
    cluster.visitor.draw(named)
    assert cluster.visitor.memory["awaited"]
    postgres.stop()
    try:
        for ask in (lambda: cluster.visitor.draw(named), lambda: cluster.visitor.request("/health")):
            with pytest.raises(urllib.error.HTTPError, match="503") as refusal:
                ask()
            assert b"psycopg" not in refusal.value.read()
    finally:
        postgres.start()
    assert_shows_the_risks_of(stock, cluster.visitor.risks(named))


def test_a_database_that_cannot_be_written_still_opens_what_it_holds(cluster, postgres):
    named = analyses.keep(Analysis(assessment.load("albacore", {"risk.seed": 13})))
    store = Store(postgres.url + "?options=-c%20default_transaction_read_only%3Don")
    assert store.get_analysis(named)
    with pytest.raises(sa.exc.DBAPIError) as refusal:
        store.put_analysis("new", "{}")
    assert not database.is_passing(refusal.value)


def test_the_job_of_a_killed_worker_is_finished_by_the_other(cluster):
    doomed, spare = cluster.workers
    stock = assessment.load("albacore", {"risk.seed": 14, "risk.bootstraps": 10_000, "risk.horizon": 2})
    link, key = analyses.save(Analysis(stock)), Study(stock).key(DRAWS)
    wait_until(lambda: len(psutil.Process(spare.pid).children()) > JOBS_AT_ONCE)
    spares = psutil.Process(spare.pid).children()
    for process in spares:
        process.suspend()
    try:
        cluster.visitor.draw(link)
        wait_until(lambda: job_row(key).progress > 0)
        doomed.kill()
        assert job_row(key).status == "running"
    finally:
        for process in spares:
            process.resume()
    assert "100,000 simulations" in cluster.visitor.risks(link)["indices-title"]["children"]
    assert (job_row(key).status, job_row(key).recovered) == ("done", True)
