"""The tests of jobs again, with PostgreSQL as the store and the queue."""

import pytest

from assessment.hashing import text_digest
from assessment.service.jobs.job_queue import get_queue
from assessment.service.storage import caps, database
from assessment.service.storage.store import Store
from tests.service.test_jobs import *  # noqa: F403

del test_a_fit_can_be_stopped_though_it_reports_no_progress  # noqa: F821 (it uses no store)


@pytest.fixture(scope="module")
def url(postgres):
    return postgres.create_database("jobs")


@pytest.fixture(autouse=True)
def home(url, monkeypatch):
    monkeypatch.setenv("GERMON_DATABASE_URL", url)
    get_queue().huey.flush()
    with get_queue().engine.begin() as connection:
        connection.execute(database.jobs.delete())


def test_a_store_of_schema_2_is_upgraded_and_counts_what_it_holds(postgres):
    address = postgres.create_database("schema_2")
    old = Store(address)
    old.put_analysis("old", "{}")
    with old.engine.begin() as connection:
        connection.exec_driver_sql("DROP TABLE analysis_parts, parts, usage, uploads")
        connection.exec_driver_sql("ALTER TABLE analyses DROP COLUMN network, DROP COLUMN size")
        connection.execute(database.versions.update().values(version=2))
    store = Store(address)
    with caps.charged_to("room"):
        store.put_analysis("new", "{}", {text_digest("tables"): "tables"})
        store.put_upload("file", b"1")
    store.keep_analysis("old")
    assert store.get_part(text_digest("tables")) == "tables"
    with store.engine.begin() as connection:
        connection.execute(database.analyses.update().values(opened=0))
    assert store.expire() == 1
    assert (store.get_analysis("old"), store.get_part(text_digest("tables"))) == ("{}", None)
    with store.engine.connect() as connection:
        assert connection.execute(database.usage.select()).all() == [(database.EVERYONE, 2)]
