"""What the pages make of edits: their order, the mark that they leave, the way back, and the lists in the browser."""

import base64

import pytest

import assessment
from assessment.service.edits import origins
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from pages.parts import shelf
from tests.hosting.visitor import change, click, in_grid, opening, setting

M = "biology.natural_mortality"


def tac(row, year, text):
    return in_grid("trajectories", row, str(year), text)


def stock_of(visitor):
    return analyses.load(visitor.analysis).stock


def entries(visitor, store):
    return shelf.entries_in(visitor.screen[store]["data"])


def test_an_edited_stock_is_marked_on_every_page_lists_its_changes_and_resets(visitor):
    visitor.open("/per-recruit")
    assert visitor.text("edited") == ""
    visitor.send(setting(M, "0.4", typed=True), opening("/trajectories"), tac(1, 1993, "11"), opening("/"))
    shown = visitor.text("edited")
    assert "Edited: 2 changes" in shown
    assert "Was 0.3 per year; now 0.4 per year." in shown
    assert "'B' was 28 kt in 1993; now 11." in shown

    edited = visitor.analysis
    visitor.send(click("reset"))
    assert stock_of(visitor) == analyses.default().stock
    assert visitor.text("edited") == ""
    assert [entry.id for entry in entries(visitor, "recent")] == [edited]


def test_an_edit_that_is_typed_back_leaves_no_mark(visitor):
    visitor.open("/trajectories")
    visitor.send(tac(1, 1993, "11"), tac(1, 1993, "28"))
    assert visitor.text("edited") == ""


def test_the_first_tac_edit_of_an_import_is_one_change():
    imported = Analysis(assessment.load("albacore", {"name": "Mine", "trajectories": {}}))
    paths = {"Recent catch": [27.7] * 10, "20% more": [30.0] + [33.2] * 9}
    paths |= {"20% less": [22.2] * 10, "40% less": [16.6] * 10, "No catch": [0.0] * 10}
    edited = imported.changed({"trajectories": paths, "risk.horizon": 10})
    edits = origins.edits_of(origins.tracked(imported, analyses.save(imported), edited))
    assert edits.sentences() == ["Trajectories. '20% more' was 33.2 kt in 1992; now 30."]


def test_a_stored_edit_with_no_origin_is_set_against_the_bundled_stock_of_its_name(visitor):
    visitor.open("/", analyses.save(analyses.default().changed({M: 0.4})))
    assert "Changed from the bundled stock" in visitor.text("edited")


def test_what_is_saved_is_the_origin_of_later_edits(visitor):
    visitor.open("/data")
    visitor.send(setting(M, "0.4", typed=True), click("save", "Mine"))
    assert visitor.text("edited") == ""
    visitor.send(setting(M, "0.5", typed=True))
    assert "Was 0.4 per year; now 0.5 per year." in visitor.text("edited")
    visitor.send(click("reset"))
    assert (stock_of(visitor).name, stock_of(visitor).biology.natural_mortality) == ("Mine", (0.4,))


def test_saved_entries_can_be_told_apart_and_saving_again_adds_none(visitor):
    visitor.open("/data")
    visitor.send(click("save", "Mine"), setting("view.table", "index"), click("save", "Mine"))
    assert len(entries(visitor, "saved")) == 1
    visitor.send(change("model-picker", "fox"), click("save", "Mine"), click("save", "Mine"))
    newer, older = entries(visitor, "saved")
    assert shelf.labels([newer, older]) == {newer.id: "Mine (2)", older.id: "Mine (1)"}
    assert newer.about == "Fox. Changed: Model."
    assert entries(visitor, "recent") == []


def test_a_run_of_edits_is_one_recent_entry(visitor):
    visitor.open("/trajectories")
    for text in "123":
        visitor.send(tac(0, 1992, text), setting("view.scale", "b_over_bmsy"))
    albacore = visitor.analysis
    visitor.open("/data", "albacore-two-fleets")
    visitor.send(setting(M, "0.4", typed=True))
    assert [entry.id for entry in entries(visitor, "recent")] == [visitor.analysis, albacore]


def test_undo_keeps_the_tab_and_a_change_of_tab_is_no_edit(visitor):
    visitor.open("/data")
    first = visitor.analysis
    visitor.send(setting(M, "0.4", typed=True), setting("view.table", "fleets"), opening("/"))
    assert [outcome["edited"] for outcome in visitor.outcomes] == [True, False, False]
    visitor.send({"id": "undo", "value": first})
    assert analyses.load(visitor.analysis) == analyses.default().viewed(table="fleets")


def test_an_edit_finds_its_place_after_an_earlier_one_has_moved_it(visitor):
    visitor.open("/trajectories")
    visitor.send(click("remove"), tac(2, 1992, "5"))
    assert {name: path[0] for name, path in list(stock_of(visitor).trajectories.items())[:3]} == {
        "B": 28,
        "C": 5,
        "D": 28,
    }

    columns = list(stock_of(visitor).data.index.columns)
    late = [in_grid("data.index", 1970, field, "7", columns=columns) for field in ("c2", "c1")]
    visitor.send(opening("/data"), click("remove-column", "data.index", columns[1]), *late)
    assert stock_of(visitor).data.index.values([columns[2]], [1970]) == 7
    assert "An earlier edit removed the place of this one" in visitor.text("message")


def test_a_refusal_is_shown_though_later_edits_succeed(visitor):
    visitor.open("/trajectories")
    visitor.send(tac(0, 1992, "lots"), tac(0, 1993, "5"), opening("/data"))
    assert "'lots' is not a catch" in visitor.text("message")
    assert stock_of(visitor).trajectories["A"][:2] == (28, 5)


def test_results_that_are_not_ready_do_not_leave_the_old_ones_on_the_page(visitor):
    visitor.open("/trajectories")
    assert visitor.screen["indices"]["rowData"]
    visitor.send(setting("model.type", "state-space"))
    assert (visitor.screen["indices"]["rowData"], visitor.screen["fan"]["figure"]["data"]) == ([], [])
    assert visitor.screen["indices-csv"]["href"] is None


def test_polling_stops_with_the_last_job(visitor_with_a_worker):
    visitor = visitor_with_a_worker
    visitor.open(
        "/", analyses.save(analyses.default().changed({"model.type": "fox", "risk.bootstraps": 100}))
    )
    assert visitor.again
    visitor.settle()
    assert "Still computing" not in visitor.text("status")
    assert (visitor.memory["jobs"], visitor.memory["awaited"]) == ([], [])


def test_the_brief_says_that_its_stock_was_edited(visitor_with_a_worker):
    visitor = visitor_with_a_worker
    visitor.open("/data")
    changes = [setting("risk.bootstraps", 100), change("model-picker", "fox")]
    visitor.send(*changes, click({"report": "html"}))
    brief = base64.b64decode(visitor.settle()["download"]["data"]["content"]).decode()
    assert "1957-1991 (edited)</h1>" in brief
    assert "Model. Was “Age-structured”; now “Fox”." in brief


@pytest.mark.parametrize("stored", [None, "text", [5, {"id": 1}], {"id": "a"}])
def test_anything_else_in_the_browsers_storage_is_passed_over(stored):
    assert shelf.entries_in(stored) == []


def test_entries_saved_by_the_first_release_are_listed():
    assert shelf.labels(shelf.entries_in([{"id": "a", "name": "Old", "date": "2026-01-01"}])) == {"a": "Old"}


def test_the_list_of_changes_names_the_case_and_the_trajectory_that_changed(visitor):
    defaults = assessment.load("albacore", {"name": "Mine", "sensitivity": {}, "trajectories": {}})
    visitor.open("/sensitivity", analyses.save(Analysis(defaults)))
    visitor.send(
        change("model-picker", "fox"), click("remove-case", "State-space"), tac(2, "name", "My plan")
    )
    assert origins.edits_of(analyses.load(visitor.analysis)).sentences()[1:] == [
        "Trajectories. '20% less' is now called 'My plan'.",
        "Sensitivity cases. Removed: 'State-space'.",
    ]
