"""One definition of each result: the same values and the same warnings, whoever asks."""

import json
import pickle
from dataclasses import asdict

import numpy as np
import pytest

import assessment
from assessment.analysis.study import (
    CASES,
    CHECKS,
    DRAWS,
    FINDING,
    FIT,
    LIKELIHOOD,
    MATRIX,
    PROJECTIONS,
    REFITS,
    ROBUSTNESS,
    CasePaths,
    Study,
    checking,
)
from assessment.analysis.study.advising import SKIPPED_CHECKS
from assessment.analysis.study.definition import CACHED
from assessment.service.results.queued import QueuedStudy
from assessment.service.results.tasks import HANDLERS
from assessment.service.storage import database
from assessment.service.storage.store import get_store
from tests.reference.public import public

SMALL = {"risk.bootstraps": 30}
WEIGHTED = SMALL | {"robustness": {"Base case": 1, "Ricker": 1}, "advice.weighted": True}
ADVICE = ("risk", "advise", "robustness", "report")


@pytest.fixture
def page(tmp_path, monkeypatch):
    """Asks for a result as a page does, and does each job as a worker would, until nothing is awaited."""
    monkeypatch.setenv("GERMON_HOME", str(tmp_path))

    def ask(stock, result):
        for _ in range(5):
            study = QueuedStudy(stock, "ana")
            value, flags = study.find(result), study.flags(result)
            if not study.waiting:
                return value, [flag.text for flag in flags]
            with get_store().engine.begin() as connection:
                queued = connection.execute(database.jobs.select()).all()
                connection.execute(database.jobs.delete())
            for job in queued:
                HANDLERS[job.kind](job.payload, lambda _share: None)
        pytest.fail("The page still waits.")

    return ask


def warnings_of(germon, command, stock, tmp_path, options=""):
    out = f"--out {tmp_path}/brief.html" if command == "report" else ""
    code, printed, _ = germon(f"{command} {stock} --bootstraps 30 --json {out} {options}")
    assert code == 0
    return json.loads(printed)["warnings"]


@pytest.mark.parametrize("command", ADVICE)
def test_advice_carries_each_failed_check_with_its_size_and_direction(germon, command, tmp_path):
    failed = [
        check for check in assessment.diagnose("albacore", bootstraps=30).checks if check.outcome == "fail"
    ]
    warnings = [text for text in warnings_of(germon, command, "albacore", tmp_path) if "Failed check" in text]
    assert [text.partition(". ")[2] for text in warnings] == [check.reason for check in failed]
    assert "31% higher" in warnings[0] and "Mohn's rho 0.31" in warnings[0] and "too high" in warnings[0]


def test_the_swordfish_tac_comes_with_its_failed_retrospective(germon, tmp_path):
    files = [public(f"iccat_swordfish_south/original/{name}SWO_SA.csv") for name in ("Catch", "cpue", "se")]
    assert (
        germon(f"import {' '.join(map(str, files))} --out {tmp_path}/swordfish --role BRA_LL1=ignore")[0] == 0
    )
    printed = " ".join(germon(f"advise {tmp_path}/swordfish")[1].split())
    assert "13,870 t is the largest TAC" in printed and "77% higher" in printed


@pytest.mark.parametrize("command", ADVICE)
def test_skipped_checks_are_not_run_and_are_said_to_be_skipped(germon, command, tmp_path, monkeypatch):
    monkeypatch.setattr(checking, "refit", lambda *_: pytest.fail("The fit was checked."))
    weights = "--set robustness.Fox=1 --set advice.weighted=true"
    for options in ("", weights):
        assert SKIPPED_CHECKS.text in warnings_of(
            germon, command, "albacore", tmp_path, f"--skip-checks {options}"
        )
    if command == "report":
        brief = (tmp_path / "brief.html").read_text(encoding="utf-8").partition('class="annex"')[0]
        assert "the fit was not checked" in brief and SKIPPED_CHECKS.text in brief


def test_the_verdict_is_the_same_under_every_risk_method():
    whole = assessment.diagnose("albacore", bootstraps=30).as_dict()
    for method in "ad":
        advice = assessment.risk("albacore", method=method, bootstraps=30).as_dict()
        assert (advice["verdict"], advice["checks"]) == (whole["verdict"], whole["checks"])
    assert assessment.risk("albacore", method="a", checks=False).as_dict()["verdict"] is None


def test_advice_over_a_weighted_set_carries_the_failed_checks_of_each_case():
    stock = assessment.load("albacore", WEIGHTED)
    ricker = assessment.risk(assessment.load(stock, {"model.recruitment": "ricker"})).warnings
    expected = [f"Ricker: {text}" for text in ricker if text.startswith("Failed check")]
    assert expected
    for advice in (assessment.advise(stock), assessment.robustness(stock)):
        assert [text for text in advice.warnings if text.startswith("Ricker: Failed")] == expected


@pytest.mark.parametrize(
    "changes", [WEIGHTED, SMALL | {"model.type": "fox", "risk.method": "a"}], ids=["set", "fox"]
)
def test_a_page_gets_the_values_and_the_warnings_that_python_does(page, changes):
    stock = assessment.load("albacore", changes)
    advice, robustness, diagnosis = (
        assessment.advise(stock),
        assessment.robustness(stock),
        assessment.diagnose(stock),
    )
    assert page(stock, FINDING) == (advice.finding, advice.warnings)
    assert page(stock, MATRIX) == (advice.matrix, advice.warnings)
    assert page(stock, ROBUSTNESS) == (robustness.found, robustness.warnings)
    assert page(stock, CHECKS) == (diagnosis.checks, diagnosis.warnings)
    assert page(stock, REFITS)[0] == diagnosis.refits
    assert page(stock, LIKELIHOOD)[0] == diagnosis.likelihood
    assert page(stock, PROJECTIONS)[1] == assessment.risk(stock).warnings
    assert page(stock, DRAWS)[1] == assessment.uncertainty(stock).warnings


def test_a_page_gets_the_cases_that_python_does_failed_ones_too(page):
    cases = {"Fox": {"model.type": "fox"}, "Impossible": {"model.steepness": 7}}
    stock = assessment.load("albacore", SMALL | {"sensitivity": cases})
    (table, warnings), direct = page(stock, CASES), assessment.sensitivity(stock)
    assert warnings == direct.warnings and "Impossible" in warnings[-1]
    assert table == direct.summary


def test_only_the_worker_studies_the_cases(page, monkeypatch):
    built = []
    monkeypatch.setattr(QueuedStudy, "_related", lambda _study, stock: built.append(stock))
    stock = assessment.load(
        "albacore", WEIGHTED | {"sensitivity": {"Ricker": {"model.recruitment": "ricker"}}}
    )
    assert page(stock, CASES)[0].rows["Ricker"].cv
    assert page(stock, CasePaths("B"))[0]["Ricker"].future[-1] < 0.05  # Figure 5 of Punt et al. (1994)
    assert list(page(stock, ROBUSTNESS)[0].weights) == ["Base case", "Ricker"]
    assert not built


def test_cases_whose_fit_has_left_the_cache_are_computed_again(page):
    stock = assessment.load("albacore", SMALL | {"sensitivity": {"Fox": {"model.type": "fox"}}})
    before = page(stock, CASES)[0].rows["Fox"].quantities
    get_store().drop_result(Study(assessment.load(stock, {"model.type": "fox"})).key(FIT))
    assert page(stock, CasePaths())[0]["Fox"].history["biomass"][-1] == before["biomass"]


def test_a_report_fits_and_draws_once(monkeypatch, tmp_path):
    calls = []
    for definition in (type(FIT), type(DRAWS)):
        compute = definition.compute
        monkeypatch.setattr(
            definition,
            "compute",
            lambda *given, compute=compute: calls.append(given[1].key(given[0])) or compute(*given),
        )
    assessment.write_report(assessment.load("albacore", WEIGHTED), tmp_path / "a.html", tmp_path / "a.xlsx")
    assert len(calls) == len(set(calls)) > 2


@pytest.mark.parametrize("name", CACHED)
def test_a_job_can_carry_the_arguments_of_every_cached_result(name):
    required = {"ladder": ("A", 1992), "tuning": ("A",), "simulations": ("A",)}
    definition = CACHED[name](*required.get(name, ()))
    assert CACHED[name](**json.loads(json.dumps(asdict(definition)))) == definition


def test_a_result_can_be_sent_to_another_process():
    result = assessment.risk("albacore", method="b", bootstraps=30)
    copy = pickle.loads(pickle.dumps(result))
    np.testing.assert_equal(copy.as_dict(), result.as_dict())
