"""A host that lowers a size limit, or the time of a job, still has a site that works."""

import base64

import pytest

import assessment
from assessment.analysis.study import DRAWS, FINDING, FIT, MATRIX, PROJECTIONS, Study
from assessment.io.importing import Options
from assessment.io.writing import stock_files, stock_zip
from assessment.service import jobs
from assessment.service.results.cache import StoreCache
from assessment.service.results.queued import QueuedStudy
from assessment.service.storage import analyses, lowered, uploads
from assessment.service.storage.analyses import Analysis
from assessment.stock import build_stock
from tests.hosting.visitor import InProcessVisitor, click, setting
from tests.service.test_caps import forget

LOWERED = {
    "BOOTSTRAPS": 20,
    "CASES": 2,
    "TRAJECTORIES": 3,
    "PROJECTION_YEARS": 6,
    "PROJECTION_SIZE": 300,
    "YEARS": 10,
    "FLEETS": 1,
    "INDICES": 1,
    "AGES": 5,
}


@pytest.fixture(autouse=True)
def _home(tmp_path, monkeypatch):
    from assessment.service.servers import warmup

    monkeypatch.setenv("GERMON_HOME", str(tmp_path))
    monkeypatch.setattr(warmup, "ready", lambda **_: True)


def lower(monkeypatch, *names):
    for name in names:
        monkeypatch.setenv(f"GERMON_MAX_{name}", str(LOWERED[name]))
    forget()


def test_bundled_stocks_are_cut_to_fit_and_say_so(monkeypatch):
    lower(monkeypatch, *LOWERED)
    assert [lowered.excess(example.stock) for example in analyses.bundled().values()] == [[]] * 6
    study = Study(analyses.default().stock, StoreCache(must_store=True))
    with lowered.computing(study.stock, FIT):
        assert [len(projection.tac) for projection in study.get(PROJECTIONS).values()] == [6] * 3
        assert len(study.get(MATRIX).tacs) <= 3
        assert study.get(FINDING).year == 1997
    assert "the draws were cut from 500 to 16" in " ".join(flag.text for flag in study.flags(FIT))

    visitor = InProcessVisitor()
    pages = [(path, "albacore") for path in ("/", "/data", "/diagnostics", "/sensitivity", "/trajectories")]
    for path, stock in [
        *pages,
        ("/per-recruit", "albacore-two-fleets"),
        ("/stabilizing", "southern-bluefin"),
    ]:
        shown = str(visitor.open(path, stock))
        assert not any(fault in shown for fault in ("limit of", "cannot be", "went wrong", "lacks")), path


def test_a_new_import_is_cut_to_fit_but_too_much_data_is_refused(monkeypatch):
    files = stock_files(assessment.load("albacore"))
    held = {name: uploads.hold(files[name], name) for name in ("catch.csv", "index.csv")}
    lower(monkeypatch, "BOOTSTRAPS", "TRAJECTORIES", "PROJECTION_YEARS")
    stock = uploads.draft(held, Options()).accepted()
    assert stock.risk.bootstraps == 20
    assert [len(projection.tac) for projection in Study(stock).get(PROJECTIONS).values()] == [6] * 3
    lower(monkeypatch, "YEARS")
    assert "limit of 10 years" in str(uploads.draft(held, Options()).problems)


def test_an_analysis_past_a_limit_opens_downloads_and_can_be_edited_down(monkeypatch):
    stock = assessment.load("albacore", {"risk.bootstraps": 300, "name": "Mine"})
    link = analyses.keep(Analysis(stock))
    lower(monkeypatch, "CASES")
    monkeypatch.setenv("GERMON_MAX_BOOTSTRAPS", "200")
    visitor = InProcessVisitor()
    visitor.open("/data", link)
    assert "300 is more than this server's limit of 200" in visitor.text("too-large")
    download = visitor.send(click("get-zip"))["download"]["data"]["content"]
    assert base64.b64decode(download) == stock_zip(stock)

    visitor.open("/trajectories", link)
    assert not visitor.memory["awaited"]
    visitor.send(setting("risk.bootstraps", 400))
    assert visitor.analysis == link
    visitor.send(setting("risk.bootstraps", 200))
    assert visitor.text("message") == ""
    assert "bootstraps" not in visitor.text("too-large") and "cases" in visitor.text("too-large")
    visitor.send(click("cut-to-fit"))
    assert "too large" not in visitor.text()
    assert visitor.memory["awaited"]
    assert analyses.load(link).stock == stock


def test_a_stock_with_too_many_years_is_not_computed(monkeypatch):
    catch = {"rows": list(range(1950, 2000)), "columns": {"all": [1.0] * 50}}
    link = analyses.save(Analysis(build_stock({"data": {"catch": catch}})))
    lower(monkeypatch, "YEARS")
    with pytest.raises(lowered.TooLargeError, match="50 is more than this server's limit of 10 years"):
        QueuedStudy(analyses.load(link).stock, "visitor").find(FIT)


def test_a_job_that_cannot_finish_is_refused_before_it_is_queued(monkeypatch):
    from benchmarks.largest import AT_THE_LIMITS, simulated

    study = QueuedStudy(simulated("aspm", **AT_THE_LIMITS, trajectories=1, draws=10_000), "visitor")
    assert study.find(DRAWS) is None
    fit, draws = study.waiting.values()
    assert (fit.status, draws.status) == ("queued", "refused")
    assert "600 seconds" in draws.message and "fewer draws" in draws.message
    assert [job.id for job in jobs.active_jobs("visitor")] == [fit.id]


def test_no_job_of_a_bundled_stock_comes_near_the_time_limit():
    from assessment.reporting import Report

    for name in ("albacore", "bigeye-simulated"):
        assert 0 < Report().work(Study(assessment.load(name))) < 120
