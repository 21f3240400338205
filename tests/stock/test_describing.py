"""Each setting is described once, on its field; pages name its label, and commands its key."""

import re
from typing import Literal, get_args, get_origin

import pytest

import assessment
from assessment.figures.messages import in_words
from assessment.models import describe
from assessment.service.edits import case_edits, editing, settings
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock
from assessment.stock.describing import look_up

ALBACORE = assessment.load("albacore")
RULE = {"rules.Mine": {"trigger": 0.5}}


def keys_under(section, path=""):
    for name, field in section.model_fields.items():
        yield f"{path}{name}"
        inner = f"{path}{name}.any" if get_origin(field.annotation) is dict else f"{path}{name}"
        if get_origin(field.annotation) is dict and not look_up(inner):
            yield from keys_under(get_args(field.annotation)[1], f"{inner}.")
        elif look_up(inner).section:
            yield from keys_under(look_up(inner).section, f"{inner}.")


def test_every_key_has_a_label_a_sentence_of_help_and_words_for_its_choices():
    keys = list(keys_under(Stock))
    assert {"rules.any.lag", "fleets.any.selectivity.a50", "biology.growth.k"} <= set(keys)
    for key in keys:
        description = describe(ALBACORE, key)
        assert description.help.endswith(".") and not re.search("[{}]|_(?!MSY)", description.heading), key
        literals = [
            kind for kind in description.types if get_origin(kind) is Literal and len(get_args(kind)) > 1
        ]
        if literals and key != "risk.method":  # whose words depend on the model
            assert set(description.choices) == set(get_args(literals[0])), key


def test_the_range_is_that_of_the_type_and_the_words_are_the_models():
    chains = describe(ALBACORE, "model.chains")
    assert (chains.lowest, chains.highest, chains.is_whole) == (2, 16, True)
    bigeye = assessment.load("bigeye-simulated")
    assert [describe(stock, "risk.limit").heading for stock in (ALBACORE, bigeye)] == [
        "Limit (B/K)",
        "Limit (B/B0)",
    ]
    assert describe(bigeye, "risk.bootstraps").label == "Posterior draws"
    assert describe(ALBACORE, "advice.highest").heading == "Highest TAC (kt)"


@pytest.mark.parametrize(
    ("changes", "on_the_command_line", "on_a_page"),
    [
        ({"per_recruit.spr_target": 3}, "per_recruit.spr_target: 3 is out", "SPR target: 3 is out of range."),
        (
            {"biology.maturity": [0, 2]},
            "biology.maturity, value 2:",
            "Share mature, by age, value 2: 2 is out",
        ),
        ({"model.steepness": "high"}, "no quotes", "Steepness: Give one number."),
        (
            {"model.steepness": 3},
            "model: 'steepness' is 3",
            "Model settings: “Steepness” is 3, too high for Beverton-Holt",
        ),
        ({"model.last_year": 1900}, "model.last_year: 1900", "Last year: 1900 is outside the catch years."),
        (
            RULE | {"rules.Mine.limit": 1},
            "rules.Mine: 'limit' must lie below 'trigger'",
            "Rule 'Mine': “Lowest at” must lie below “Trigger”, but 1 is not below 0.5",
        ),
        ({'rules."v1.2 {x}".lag': 99}, "rules.v1.2 {x}.lag:", "Lag for 'v1.2 {x}': 99 is out of range."),
        ({"fleets.all_fleets.selectivity.a50": [1, 2]}, "'a50' has 2 values", "“Age at 50%” has 2 values"),
        (
            {"data.index.columns.japan": [-1.0] * len(ALBACORE.data.index.rows)},
            "data.index, 19",
            "Indices, 19",
        ),
    ],
)
def test_a_message_names_the_key_on_the_command_line_and_the_label_on_a_page(
    changes, on_the_command_line, on_a_page
):
    with pytest.raises(assessment.InputError) as refusal:
        assessment.load(ALBACORE, changes)
    assert on_the_command_line in str(refusal.value)
    assert on_a_page in in_words(refusal.value.problems, ALBACORE)[0]


@pytest.mark.parametrize(
    "place", ["indices.csv", "fleets.csv, row 3", "stock.toml, model.type", "", '"', "--port"]
)
def test_a_place_that_is_no_setting_is_left_as_it_is(place):
    problem = assessment.errors.Problem(place, "It is wrong.")
    assert in_words([problem], ALBACORE) == [str(problem)]


def test_a_percentage_is_shown_typed_and_refused_as_one():
    changes = settings.changes_for(ALBACORE, "advice.probability", "75 %", True)
    assert (
        settings.as_text(editing.with_settings(Analysis(ALBACORE), changes).stock, "advice.probability")
        == "75"
    )
    for typed in ("0", "150"):
        with pytest.raises(assessment.InputError, match="between 0% and 100%"):
            settings.changes_for(ALBACORE, "advice.probability", typed, True)


@pytest.mark.parametrize(
    ("key", "typed", "name", "value"),
    [
        ("model.index_weighting", "one for all", "Index variance: one for all", "pooled"),
        ("model.index_weighting", "pooled", "Index variance: one for all", "pooled"),
        ("model.type", "Pella-Tomlinson", "Model: Pella-Tomlinson", "pella-tomlinson"),
        ("model.indices", ["japan", "taiwan_glm"], "With japan", {"with": ["japan"]}),
    ],
)
def test_the_case_editor_takes_a_choice_in_words(key, typed, name, value):
    assert case_edits.add(Analysis(ALBACORE), key, typed).stock.sensitivity[name] == {key: value}
    assert "pooled" not in case_edits.hint(ALBACORE, key) and "separate" not in case_edits.hint(ALBACORE, key)
