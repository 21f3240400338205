"""What the meeting screen and the brief say of a TAC."""

import numpy as np
import pytest

import assessment
from assessment.analysis.diagnostics.checklist import _revision
from assessment.analysis.study import FINDING, PROJECTIONS, LadderDefinition, Study
from assessment.analysis.trajectories import named_paths
from assessment.figures.advice import finding
from assessment.figures.risk import path_in_words
from assessment.reporting import options
from assessment.service.edits import trajectory_edits
from assessment.service.edits.pasting.tacs import tac_rows
from assessment.service.storage.analyses import Analysis


@pytest.fixture(scope="module")
def study():
    return Study(assessment.load("albacore", {"risk.bootstraps": 100}), checks=False)


@pytest.mark.parametrize(
    ("tacs", "words"),
    [
        ("28 28 28", "28 kt a year"),
        ("28 28 20 20", "28 kt, then 20 from 1994"),
        ("20 10 20 20", "20 kt; 10 in 1993; 20 from 1994"),
        ("28 20 20 17", "28 kt; 20 from 1993; 17 from 1995"),
        ("28 28 20 17 14 11 9 9", "28 kt, then 5 steps to 9 from 1998"),
    ],
)
def test_a_trajectory_says_what_it_is(tacs, words):
    assert path_in_words(tacs.split(), 1992, "kt") == words


@pytest.mark.parametrize(
    ("alone", "path"), [(False, [28, 28, *[17.3] * 8]), (True, [28, 28, 17.3, *[20] * 7])]
)
def test_the_ladder_comes_close_to_the_exact_result_between_its_rungs(study, alone, path):
    ladder = study.get(LadderDefinition("B", 1994, alone))
    exact = study.of(assessment.load(study.stock, {"trajectories.B": path})).get(PROJECTIONS)["B"]
    for index in ("risk", "p_green"):
        assert np.interp(17.3, ladder.tacs, ladder.finals[index]) == pytest.approx(
            exact.indices[index][-1], abs=0.02
        )
    last_medians = [fan[2][-1] for fan in ladder.fans["depletion"]]
    assert np.interp(17.3, ladder.tacs, last_medians) == pytest.approx(
        exact.fans["depletion"][2, -1], abs=0.01
    )


def test_an_edit_to_the_years_that_the_slider_moves_keeps_its_ladder(study):
    def key(changes):
        return Study(assessment.load(study.stock, changes)).key(LadderDefinition("B", 1994))

    assert key({"trajectories.B": [28, 28, 5, 9]}) == key({}) != key({"trajectories.B": [28, 27, 20]})


def test_the_finder_says_what_more_catch_costs(study):
    answer = study.get(FINDING)
    step, probability = answer.next_step
    more = assessment.risk(study.stock, {"more": [answer.tac + 1] * 10}, checks=False).projections["more"]
    assert (step, probability) == (1, pytest.approx(more.indices["p_green"][-1]))
    assert f"With another 1 kt it is {probability:.0%}." in finding(study.stock, answer)[1]
    assert np.abs(np.diff([chance for _, chance in answer.curve])).max() < 0.15


@pytest.mark.parametrize("model", ["aspm", "fox"])
def test_the_briefs_default_options_bracket_the_advised_tac_with_chances_that_differ(study, model):
    bare = study.of(assessment.load(study.stock, {"trajectories": None, "model.type": model}))
    chosen = options.options_of(bare)
    projections = chosen.study.get(PROJECTIONS)
    chances = {projection.tac[-1]: projection.indices["p_green"][-1] for projection in projections.values()}
    answer = bare.get(FINDING)
    assert projections[chosen.advised].tac[-1] == answer.tac and chances[answer.tac] == answer.probability
    informative = [tac for tac, chance in chances.items() if 0.01 < chance < 0.99]
    assert min(informative) < answer.tac < max(informative)


def test_the_advised_tac_joins_a_stocks_own_options_with_its_target_year(study):
    early = study.of(assessment.load(study.stock, {"advice.year": 1998, "advice.fixed": [28]}))
    header, advised, *others = options.sheet(options.options_of(early)).saved()
    answer = early.get(FINDING)
    assert [row[0] for row in others] == list("ABCDEFGH")
    assert advised[1] == f"28, then {answer.tac:g} from 1993"
    assert advised[header.index("P(green) in 1998")] == answer.probability


def test_a_retrospective_pattern_is_said_as_a_revision():
    assert "revised down by about a quarter, so the stock may be worse off" in _revision("biomass", 1 / 3)
    assert "revised up by about a quarter, so the stock may be better off" in _revision("biomass", -0.2)


def test_an_edit_never_leaves_a_trajectory_with_a_name_that_is_untrue():
    analysis = Analysis(assessment.load("albacore", {"trajectories": None}))
    before = named_paths(analysis.stock)
    slid = trajectory_edits.hold_constant(trajectory_edits.hold_constant(analysis, 1992, 14), 1992, 15)
    assert named_paths(slid.stock) == before | {"My TAC": (15,) * 10}

    rows = tac_rows(slid)
    rows[1]["1995"] = "3"
    assert list(trajectory_edits.from_rows(slid, rows, 1).stock.trajectories)[:2] == [
        "Recent catch",
        "My TAC 2",
    ]
