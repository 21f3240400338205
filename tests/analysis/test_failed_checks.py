"""A fit's failed checks go with every number that rests on it, and with no other."""

import json

import pytest

import assessment
from assessment.analysis.study.advising import SKIPPED_CHECKS
from assessment.analysis.study.equilibria import OTHER_FIT
from tests.reference.public import public

FEW_DRAWS = {"risk.bootstraps": 40}


def fails_retrospective(result):
    return any(text.startswith("Failed check, retrospective") for text in result.warnings)


@pytest.mark.parametrize("analyse", [assessment.per_recruit, assessment.minimum_size, assessment.stabilize])
def test_a_steady_state_from_a_fit_has_its_failed_checks(analyse):
    stock = assessment.load("albacore", FEW_DRAWS)
    assert fails_retrospective(analyse(stock))
    assert SKIPPED_CHECKS.text in analyse(stock, checks=False).warnings


def test_one_from_given_inputs_has_none():
    assert assessment.stabilize("southern-bluefin", checks=False).warnings == []
    assert assessment.per_recruit("albacore-two-fleets", checks=False).warnings == []


def test_copied_inputs_keep_the_checks_through_an_edit_but_not_under_another_fit():
    copied = assessment.stabilize("albacore", FEW_DRAWS).stock
    assert fails_retrospective(assessment.stabilize(copied, {"stabilizing.recruits": 1e7}))
    refitted = assessment.stabilize(copied, {"biology.natural_mortality": 0.2})
    assert OTHER_FIT.text in refitted.warnings and not fails_retrospective(refitted)


def test_the_commands_give_the_verdict_and_the_failures(germon):
    assert "\nThe fit fails " in germon("advise albacore --bootstraps 40 --method a")[1]
    assert "Failed check, retrospective" in germon("stabilize albacore --set risk.bootstraps=40")[1]


def test_the_swordfish_advice_warns_of_its_retrospective(germon, tmp_path):
    files = " ".join(map(str, public("iccat_swordfish_south/original").glob("[Ccs]*.csv")))
    assert germon(f"import {files} --out {tmp_path / 'swordfish'}")[0] == 0
    names = assessment.load(tmp_path / "swordfish").index_names
    indices = json.dumps([name for name in names if name != "BRA_LL1"], separators=(",", ":"))
    code, printed, _ = germon(
        f"advise {tmp_path / 'swordfish'} --set model.indices={indices} --bootstraps 50"
    )
    assert code == 0 and "Failed check, retrospective" in printed and "Mohn's rho 0.77" in printed


def test_a_rule_that_cannot_be_projected_does_not_stop_the_advice():
    stock = assessment.load("albacore", {"rules.Old": {"f": 1, "of": "years", "years": [1900]}})
    quickly = {"method": "a", "checks": False}
    assert assessment.advise(stock, **quickly).tac == assessment.advise("albacore", **quickly).tac
    with pytest.raises(assessment.InputError, match=r"rules\.Old\.years"):
        assessment.robustness(stock, checks=False)
