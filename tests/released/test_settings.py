"""The environment variables of 0.1.0 are still obeyed. Those that need a server are in `test_links.py`."""

import threading

import pytest

import assessment
from tests.released import commands
from tests.released.records import FOLDER

ALBACORE_ZIP = FOLDER / "0.1.0" / "zips" / "albacore.zip"


@pytest.mark.parametrize(
    ("variable", "limit"),
    [
        ("GERMON_MAX_UPLOAD_MB", 0),
        ("GERMON_MAX_UNPACKED_MB", 0),
        ("GERMON_MAX_FILES", 2),
        ("GERMON_MAX_CELLS", 17),
        ("GERMON_MAX_COLUMNS", 2),
        ("GERMON_MAX_YEARS", 17),
        ("GERMON_MAX_AGES", 13),
        ("GERMON_MAX_FLEETS", 0),
        ("GERMON_MAX_INDICES", 2),
        ("GERMON_MAX_BOOTSTRAPS", 17),
        ("GERMON_MAX_PROJECTION_YEARS", 7),
        ("GERMON_MAX_TRAJECTORIES", 7),
        ("GERMON_MAX_CASES", 7),
        ("GERMON_MAX_PROJECTION_SIZE", 17),
    ],
)
def test_a_size_limit_can_be_lowered(monkeypatch, variable, limit):
    monkeypatch.setenv(variable, str(limit))
    with pytest.raises(assessment.InputError, match=rf"\b{limit}\b"):
        assessment.risk(ALBACORE_ZIP)


@pytest.mark.parametrize(
    "variable",
    [
        "GERMON_URL_PREFIX",
        "GERMON_PROXIES",
        "GERMON_CACHE_MB",
        "GERMON_EXPIRY_DAYS",
        "GERMON_MAX_QUEUE",
        "GERMON_MAX_VISITOR_JOBS",
        "GERMON_MAX_JOB_SECONDS",
        "GERMON_LOG_LEVEL",
    ],
)
def test_a_host_setting_is_read_at_the_start(monkeypatch, variable):
    monkeypatch.setenv(variable, "not valid")
    monkeypatch.setenv("GERMON_DATABASE_URL", "nothing")  # stops a worker that overlooks the variable
    code, _, errors = commands.run("worker")
    assert code == 2
    assert variable in errors


@pytest.mark.parametrize(("threads", "uses_others"), [("1", False), ("2", True)])
def test_the_number_of_threads_can_be_set(monkeypatch, threads, uses_others):
    monkeypatch.setenv("GERMON_THREADS", threads)
    used = set()
    assessment.uncertainty("albacore", progress=lambda _: used.add(threading.current_thread()))
    assert bool(used - {threading.current_thread()}) == uses_others
