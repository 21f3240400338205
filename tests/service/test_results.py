"""Stored analyses, their edits, and the cache of their results."""

import json

import numpy as np
import pytest

import assessment
from assessment.analysis.study import FIT, PROJECTIONS, Study, advising
from assessment.analysis.trajectories import catch_paths
from assessment.errors import InputError
from assessment.hashing import text_digest
from assessment.io.importing import Options
from assessment.io.writing import stock_files
from assessment.models import index_model
from assessment.models.aspm.model import Aspm
from assessment.service.edits import editing, trajectory_edits
from assessment.service.results import cache, drafts, queued
from assessment.service.results.cache import StoreCache
from assessment.service.results.tasks import HANDLERS
from assessment.service.storage import analyses, database, uploads
from assessment.service.storage.store import get_store


@pytest.fixture
def analysis(tmp_path, monkeypatch):
    monkeypatch.setenv("GERMON_HOME", str(tmp_path))
    return analyses.default().changed({"risk.bootstraps": 20})


def grid_rows(analysis):
    paths = catch_paths(analysis.stock).items()
    return [{"name": name} | {str(1992 + i): tac for i, tac in enumerate(path)} for name, path in paths]


def test_an_analysis_comes_back_whole_under_the_same_id(analysis):
    edited = trajectory_edits.copy(analysis).viewed(scale="b_over_bmsy")
    analysis_id = analyses.save(edited)
    assert analyses.load(analysis_id) == edited
    assert analyses.save(analyses.load(analysis_id)) == analysis_id != analyses.save(analysis)


def stored(stock):
    return Study(stock, StoreCache(must_store=True))


def test_cached_results_are_those_of_python(analysis):
    stored(analysis.stock).get(PROJECTIONS)
    cached, direct = stored(analysis.stock), assessment.risk(analysis.stock)
    assert cached.known(FIT).quantities == direct.fit.quantities
    for name, projection in direct.projections.items():
        np.testing.assert_equal(vars(cached.known(PROJECTIONS)[name]), vars(projection))


def test_a_tac_edit_neither_refits_nor_bootstraps(analysis, monkeypatch):
    stored(analysis.stock).get(PROJECTIONS)
    for name in ("fit", "draws"):
        monkeypatch.setattr(Aspm, name, lambda *_: pytest.fail("computed again"))
    projected, project = [], advising.project
    monkeypatch.setattr(advising, "project", lambda *given: projected.extend(given[2]) or project(*given))
    edited = stored(trajectory_edits.hold_constant(analysis, 1994, 5).stock)
    assert edited.get(PROJECTIONS)["A"].tac.tolist() == [28, 28, *[5] * 8]
    assert projected == ["A"]


@pytest.mark.parametrize(
    "change",
    [
        {"risk.seed": 2},
        {"risk.limit": 0.3},
        {"risk.bootstraps": 21},
        {"risk.method": "c"},
        {"risk.horizon": 9},
        {"risk.recruitment_sd": 0.1},
        {"risk.selectivity_sd": 0.1},
        {"model.steepness": 0.7},
        {"unit": "t"},
    ],
)
def test_no_projection_outlives_an_input(analysis, change):
    before, after = (PROJECTIONS.inputs(Study(one.stock)) for one in (analysis, analysis.changed(change)))
    assert not set(before.values()) & set(after.values())


def test_a_damaged_result_is_computed_again(analysis):
    study = stored(analysis.stock)
    get_store().put_result(study.key(FIT), b"PK\x03\x04 not a result")
    assert study.get(FIT).quantities["msy"] == pytest.approx(21.278, rel=0.005)


@pytest.mark.parametrize(("typed", "tac"), [("12,5", 12.5), (" 1 200 ", 1200), ("0,125", 0.125), (7, 7)])
def test_a_tac_as_people_type_it(analysis, typed, tac):
    rows = grid_rows(analysis)
    rows[1]["1993"] = typed
    assert trajectory_edits.from_rows(analysis, rows, 1).stock.trajectories["B"][1] == tac


@pytest.mark.parametrize(
    ("column", "typed", "message"),
    [
        ("1993", "1,200", "two ways"),
        ("1993", "-1", "not a catch"),
        ("1993", None, "not a catch"),
        ("1993", "1e999", "not a catch"),
        ("name", "A", "Two trajectories"),
        ("name", " ", "needs a name"),
    ],
)
def test_a_doubtful_entry_is_refused(analysis, column, typed, message):
    rows = grid_rows(analysis)
    rows[1][column] = typed
    with pytest.raises(InputError, match=message):
        trajectory_edits.from_rows(analysis, rows, 1)


def test_an_edit_keeps_the_years_past_the_horizon(analysis):
    short = analysis.changed({"risk.horizon": 3})
    rows = grid_rows(short)
    rows[5]["1992"] = 1
    assert trajectory_edits.from_rows(short, rows, 5).stock.trajectories["F"] == (
        1,
        28,
        20,
        17,
        14,
        11,
        9,
        9,
        9,
        9,
    )


def test_a_projection_past_the_size_cap_is_refused(analysis):
    with pytest.raises(InputError, match="3,000,000"):
        editing.with_settings(analysis, {"risk.bootstraps": 10_000, "risk.horizon": 100})


def test_a_link_of_an_earlier_release_is_kept_under_its_own_id(analysis):
    """Saved again, its analysis would get another id, since this release writes out more settings."""
    document = json.dumps({"format": 1, "stock": {"name": "Old"}, "view": {}, "colours": {}})
    get_store().put_analysis(old_id := text_digest(document), document)
    analyses.keep_link(old_id)
    with get_store().engine.begin() as connection:
        connection.execute(database.analyses.update().values(opened=0))
    get_store().expire()
    assert analyses.load(old_id).stock.name == "Old" and analyses.save(analyses.load(old_id)) != old_id


@pytest.mark.parametrize("is_update", [False, True])
@pytest.mark.parametrize(
    "index", [b"year,survey\n1980,1\n1981,2\n1982,3\n", b"year,survey\n1980,0\n1981,x\n1982,3\n"]
)
def test_files_that_are_slow_to_read_give_the_same_draft_through_a_job(analysis, index, is_update):
    files = {"catch.csv": stock_files(analysis.stock)["catch.csv"], "index.csv": index}
    held = {name: uploads.hold(content, name) for name, content in files.items()}
    options = Options(changes={"name": "Mine"}, onto=analysis.stock if is_update else None)
    direct = drafts.find(held, options, "visitor", seconds=60)
    job = drafts.find(held, options, "visitor", seconds=0)
    assert job.status == "queued"
    with get_store().engine.connect() as connection:
        row = connection.execute(database.jobs.select()).one()
    HANDLERS[row.kind](row.payload, lambda share: None)
    assert drafts.find(held, options, "visitor", seconds=0) == direct


def test_a_slow_fit_is_restored_without_running_its_model(analysis, monkeypatch):
    monkeypatch.setattr(index_model, "_SLOW_FIT_SECONDS", 0)
    fit = stored(analysis.stock).get(FIT)
    monkeypatch.setattr(Aspm, "_history", lambda *_: pytest.fail("run again"))
    restored = stored(analysis.stock).known(FIT)
    np.testing.assert_equal(restored.point.arrays(), fit.point.arrays())
    np.testing.assert_equal(restored.predicted, fit.predicted)
    assert restored.flags == fit.flags


def test_a_large_result_is_unpacked_once_and_goes_when_the_store_drops_it(analysis, monkeypatch):
    monkeypatch.setattr(cache, "_LARGE_BYTES", 0)
    monkeypatch.setattr(cache, "_LARGE", {})
    results = StoreCache(must_store=True)
    results.write("key", {"values": np.arange(3)})
    assert results.read("key")["values"] is results.read("key")["values"]
    get_store().drop_result("key")
    assert results.read("key") is None


def test_a_quick_fit_that_overruns_becomes_a_job(analysis, monkeypatch):
    monkeypatch.setattr(queued, "LONGEST_FIT_IN_A_REQUEST", -1)
    study = queued.QueuedStudy(analysis.stock, "visitor")
    assert study.find(FIT) is None
    assert [job.status for job in study.waiting.values()] == ["queued"]
