"""Stored analyses, their edits, and the cache of their results."""

import json

import numpy as np
import pytest

import assessment
from assessment.analysis.study import FIT, PROJECTIONS, Study, advising
from assessment.analysis.trajectories import catch_paths
from assessment.errors import InputError
from assessment.hashing import text_digest
from assessment.models.aspm.model import Aspm
from assessment.service.edits import editing, trajectory_edits
from assessment.service.results.cache import StoreCache
from assessment.service.storage import analyses, database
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
