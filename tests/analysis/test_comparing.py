"""Comparisons, against separate runs of `fit` and `advise` and against changes that were planted."""

import json

import pytest

import assessment
from assessment.analysis.comparing.differences import differences_between
from assessment.analysis.comparing.facts import Mixer
from assessment.analysis.study import FIT, Study
from assessment.figures.comparing import charts, sentences, sheets
from assessment.io import bundled_names
from assessment.models import fit_inputs
from assessment.stock import build_stock, change_stock

QUICK = {"model.type": "schaefer", "risk.bootstraps": 100}


@pytest.fixture(scope="module")
def stock():
    return assessment.load("albacore", QUICK)


def compare(old, new, **options):
    return assessment.compare(old, new, checks=False, **options)


def until(stock, year):
    """The stock as it was before its later years were recorded."""
    values = stock.as_dict()
    for table in (values["data"]["catch"], values["data"]["index"]):
        count = table["rows"].index(year) + 1
        table["rows"] = table["rows"][:count]
        table["columns"] = {name: column[:count] for name, column in table["columns"].items()}
    return build_stock(values)


def scaled(stock, table, series, factor, years=None):
    values = stock.as_dict()
    rows, columns = values["data"][table]["rows"], values["data"][table]["columns"]
    columns[series] = [
        value * factor if value and (years is None or year in years) else value
        for year, value in zip(rows, columns[series], strict=True)
    ]
    return build_stock(values)


def keys_of(result):
    return [step["keys"] for step in result.as_dict()["bridge"]]


def shown(result):
    """All that a page draws, as text."""
    comparison = result.comparison
    tables = (sheets.what_differs(comparison.differences, comparison), sheets.side_by_side(comparison))
    drawn = [charts.bridge(comparison, "tac"), charts.paths(comparison, "biomass")]
    parts = [sentences.finding(comparison), sheets.bridge(comparison).text(), sheets.bridge_notes(comparison)]
    return json.dumps([parts, [table.text() for table in tables], drawn], ensure_ascii=False, allow_nan=False)


def test_a_yearly_update_runs_from_one_advice_to_the_other(stock):
    old = until(stock, 1989)
    new = change_stock(scaled(stock, "catch", "all_fleets", 1.1, [1988]), {"model.type": "fox"})
    result = compare(old, new)
    printed = result.as_dict()
    assert keys_of(result) == [
        ["data.catch.revised"],
        ["data.catch.years"],
        ["data.index.years"],
        ["model.type"],
    ]
    for numbers, own in ((printed["old"], old), (printed["new"], new), (printed["bridge"][-1], new)):
        assert numbers["tac"] == assessment.advise(own, checks=False).tac
        assert numbers["msy"] == assessment.fit(own)["msy"]
    before_the_model = change_stock(new, {"model.type": "schaefer"})
    assert printed["bridge"][2]["tac"] == assessment.advise(before_the_model, checks=False).tac
    total = sum(step["moves"]["tac"]["change"] for step in printed["bridge"])
    assert total == pytest.approx(printed["new"]["tac"] - printed["old"]["tac"])
    assert list(result.bridge["last_year"]) == [1989, 1989, 1991, 1991, 1991]
    assert printed["common_year"]["year"] == 1989
    assert printed["common_year"]["new"]["b_over_bmsy"] == assessment.fit(new).series["b_over_bmsy"][1989]
    assert result.paths().loc[1989, "old"] == pytest.approx(assessment.fit(old)["b_over_bmsy"])
    assert "The target year is 1999 in the old analysis and 2001 in the new." in result.warnings
    assert "depends on the order" in shown(result)


def test_the_planted_change_is_the_one_that_is_found(stock):
    """An index has its own scale, so doubling it cannot matter; nor can an index that is not in use."""
    new = scaled(scaled(stock, "index", "taiwan_glm", 2), "index", "japan", 1.5, [1980])
    new = change_stock(scaled(new, "catch", "all_fleets", 1.5), {"risk.seed": 5, "name": "Next year"})
    printed = compare(stock, new).as_dict()
    effects = {step["keys"][0]: step["moves"]["tac"]["effect"] for step in printed["bridge"]}
    assert effects.pop("data.catch.revised") == "moved"
    assert effects.keys() == {"risk.seed", "data.index.revised"} and "moved" not in effects.values()
    assert printed["bridge"][printed["largest_step"] - 1]["title"] == "Revised catches"
    assert printed["new"]["msy"] == pytest.approx(1.5 * printed["old"]["msy"], rel=1e-3)


def test_what_cannot_matter_is_listed_and_moves_nothing(stock):
    changes = {"source": "A report", "biology.natural_mortality": 0.2, "per_recruit.spr_limit": 0.3}
    result = compare(stock, change_stock(stock, changes | {"trajectories.B": [20]}))
    assert {difference.key for difference in result.differences} == {*changes, "trajectories"}
    assert keys_of(result) == [] and set(result.table["effect"]) == {"none"}
    assert "Natural mortality M" in shown(result) and "natural_mortality" not in shown(result)
    assert "Was 0.3 per year; now 0.2 per year." in shown(result)


def test_identical_analyses(stock):
    result = compare(stock, stock)
    assert result.as_dict()["identical"] and "The two analyses are the same" in shown(result)


def test_another_seed_is_never_a_finding(stock):
    reseeded = change_stock(stock, {"risk.seed": 9})
    result = compare(stock, reseeded)
    assert result.table.loc["tac", "effect"] == "noise" and result.as_dict()["largest_step"] is None
    assert compare(stock, reseeded, seed=3).as_dict()["identical"]


def test_tonnes_and_kilotonnes_are_one_stock(stock):
    old = change_stock(stock, {"advice.fixed": [28], "model.priors.k": {"median": 200, "cv": 0.5}})
    tonnes = {"unit": "t", "advice.fixed": [28_000], "model.priors.k.median": 200_000}
    tonnes["trajectories"] = {name: [1000 * tac for tac in path] for name, path in stock.trajectories.items()}
    result = compare(old, change_stock(scaled(old, "catch", "all_fleets", 1000), tonnes))
    assert [difference.key for difference in result.differences] == ["unit"]
    assert result.table.loc["tac", "old"] == pytest.approx(1000 * assessment.advise(old, checks=False).tac)
    assert "moved" not in set(result.table["effect"])


def test_a_unit_that_changed_alone_is_a_grave_warning(stock):
    result = compare(stock, change_stock(stock, {"unit": "t"}))
    assert keys_of(result) == [["unit"]]
    assert [flag.kind for flag in result.flags if flag.severe] == ["relabelled"]


def test_changes_that_cannot_stand_alone_are_joined_or_wait():
    old = assessment.load("albacore", {"risk.method": "a"})
    by_age = {"biology.length_weight": None, "biology.weight": old.biology.weight_at_age().tolist()}
    (step,) = compare(old, change_stock(old, by_age)).as_dict()["bridge"]
    assert set(step["keys"]) == set(by_age) and "cannot stand alone" in step["notes"][0]
    steep = change_stock(old, {"model.recruitment": "ricker", "model.steepness": 1.2})
    flat = change_stock(old, {"model.steepness": 0.8})
    assert keys_of(compare(steep, flat)) == [["model.steepness"], ["model.recruitment"]]


def test_a_catch_that_is_split_or_an_index_that_is_renamed_is_never_counted_twice(stock):
    values = change_stock(stock, {"sensitivity": None, "fleets": None}).as_dict()
    old = build_stock(values)
    catch, index = (values["data"][table]["columns"] for table in ("catch", "index"))
    catch["north"] = catch["south"] = [value / 2 for value in catch.pop("all_fleets")]
    index["<b>longline"] = index.pop("taiwan_glm")
    values["model"]["indices"] = ["<b>longline"]
    result = compare(old, build_stock(values))
    assert keys_of(result) == [["data.catch.series"], ["data.index.series"]]
    assert list(result.bridge["msy"]) == pytest.approx(3 * [assessment.fit(old)["msy"]])


def test_agreed_tacs_roll_on_with_the_catch(stock):
    old = change_stock(until(stock, 1990), {"advice.fixed": [28, 20]})
    result = compare(old, change_stock(stock, {"advice.fixed": [20]}))
    assert keys_of(result)[0] == ["data.catch.years", "advice.fixed"]


def test_steps_past_the_cap_are_grouped(stock):
    new = change_stock(stock, {"model.type": "fox", "advice.probability": 0.7, "risk.overshoot": 0.1})
    result = compare(stock, new, most_steps=2)
    assert keys_of(result) == [["model.type"], ["risk.overshoot", "advice.probability"]]
    assert result.bridge["tac"].iloc[-1] == assessment.advise(new, checks=False).tac
    assert "The targets differ, so the two TACs answer different questions." in result.warnings


def test_many_new_indices_leave_room_for_the_settings(stock):
    values = change_stock(stock, {"model.type": "fox", "advice.probability": 0.7}).as_dict()
    columns = values["data"]["index"]["columns"]
    columns |= {f"copy {number}": columns["japan"] for number in range(4)}
    result = compare(stock, build_stock(values), method="a", most_steps=3)
    assert [len(keys) for keys in keys_of(result)] == [4, 1, 1]
    assert result.as_dict()["bridge"][0]["moves"]["tac"]["effect"] == "none"


def test_an_unfit_step_is_marked_and_never_named_as_the_cause(stock):
    """The index in use is made to rise, and only the next step switches to a sound one."""
    values = change_stock(stock, {"model.indices": ["taiwan_honma"]}).as_dict()
    columns = values["data"]["index"]["columns"]
    columns["taiwan_glm"] = [value and 1 / value for value in columns["taiwan_glm"]]
    result = compare(stock, build_stock(values))
    assert list(result.bridge["state"]) == ["sound", "unfit", "sound"]
    assert result.as_dict()["largest_step"] is None
    assert any(warning.startswith("Step 1 of the bridge") for warning in result.warnings)
    assert "(unfit)" in shown(result) and "no one change can be named" in shown(result)


def test_a_step_whose_fit_fails_does_not_stop_the_bridge(stock, monkeypatch):
    fit = type(FIT).compute

    def failing(self, study: Study, progress):
        if study.stock.model_type == "fox" and study.stock.model.initial_depletion == 1:
            raise FloatingPointError
        return fit(self, study, progress)

    monkeypatch.setattr(type(FIT), "compute", failing)
    result = compare(stock, change_stock(stock, {"model.type": "fox", "model.initial_depletion": 0.8}))
    assert list(result.bridge["state"]) == ["sound", "failed", "sound"]
    assert "includes that of the failed step" in shown(result) and result.as_dict()["largest_step"] is None


def test_a_target_that_no_catch_meets(stock):
    new = change_stock(stock, {"advice.year": 1992, "advice.probability": 0.95})
    assert assessment.advise(new, checks=False).tac is None
    result = compare(stock, new)
    assert result.as_dict()["new"]["tac"] is None and result.table.loc["tac", "effect"] == "unknown"
    assert "In the new analysis no catch meets the target" in shown(result)


def test_unrelated_stocks_get_no_steps_between_them(stock):
    other = assessment.load("bigeye-simulated", QUICK)
    result = compare(stock, other)
    assert not result.as_dict()["related"] and len(keys_of(result)) == 1
    assert "two different stocks" in shown(result)
    assert any("simulated" in warning for warning in result.warnings)


@pytest.mark.parametrize("name", ["southern-bluefin", "albacore-effort"])
def test_a_stock_that_gives_no_advice_is_compared_as_far_as_it_goes(stock, name):
    result = compare(name, stock)
    assert result.differences and result.as_dict()["old"]["tac"] is None and shown(result)
    assert any(warning.startswith("Old: ") for warning in result.warnings)


@pytest.mark.parametrize("name", bundled_names()[1:])
def test_the_differences_are_complete(name):
    """Made all together, they turn any stock into any other."""
    pair = assessment.load("albacore"), assessment.load(name)
    for old, new in (pair, pair[::-1]):
        differences = differences_between(old, new)
        made = Mixer(differences.restated, new).stock_with(differences.changes)
        assert differences_between(made, new).all == []
        assert fit_inputs(made) == fit_inputs(new)


def test_both_ends_carry_the_warnings_of_their_advice(stock):
    new = change_stock(stock, {"model.indices": ["japan"]})
    result = assessment.compare(stock, new)
    for end, own in (("old", stock), ("new", new)):
        advice = assessment.advise(own).as_dict()
        assert result.as_dict()[end]["checks"] == advice["checks"]
        assert result.as_dict()[end]["warnings"] == advice["warnings"]
        for warning in advice["warnings"]:
            assert {f"{end.title()}: {warning}", f"Both: {warning}"} & set(result.warnings)
    assert any("Failed check" in warning for warning in result.warnings)


def test_the_command(germon, stock, tmp_path):
    assessment.save(until(stock, 1990), tmp_path / "old.zip")
    line = (
        f"compare {tmp_path}/old.zip albacore --set-new model.type=fox --bootstraps 50 --seed 4 --skip-checks"
    )
    code, output, _ = germon(f"{line} --json")
    printed = json.loads(output)
    assert code == 0 and (printed["old"]["seed"], printed["new"]["model"]) == (4, "fox")
    assert printed["new"]["verdict"] is None and "were skipped" in " ".join(printed["warnings"])
    code, output, _ = germon(line)
    assert code == 0 and "New years of catch" in output and "Was “Schaefer”; now “Fox”." in output
    code, _, errors = germon("compare albacore albacore --set-old model.typ=fox")
    assert code == 2 and errors.startswith("OLD, ")
