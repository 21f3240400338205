"""The tests of jobs again, with PostgreSQL as the store and the queue."""

import pytest

from assessment.service.jobs.job_queue import get_queue
from assessment.service.storage import database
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
