"""Yield per recruit and the stabilizing catch follow the stock's fecundity and spawning time."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

import assessment
from assessment.analysis.cases import case_stock
from assessment.analysis.study import FIT, Study
from assessment.equilibrium.stabilizing import methods
from assessment.equilibrium.stabilizing.cohort import Cohort
from assessment.service.edits.settings import changes_for
from assessment.service.results.cache import StoreCache
from assessment.service.storage import analyses
from assessment.stock import build_stock
from tests.hosting.visitor import InProcessVisitor, name_of, setting
from tests.reference.aspm import Reference
from tests.reference.simulated import simulate

BIOLOGY_TIME = "biology.spawning_time"
SPR_TIME = "per_recruit.spawning_time"


@pytest.fixture(scope="module")
def two_fleets():
    return assessment.load("albacore-two-fleets")


def test_the_spawning_time_of_spr_follows_the_biologys(two_fleets):
    written_out = two_fleets.as_dict()
    assert written_out["per_recruit"]["spawning_time"] == 0.0
    for source in ("albacore-two-fleets", build_stock(written_out)):
        late = assessment.load(source, {BIOLOGY_TIME: 0.4})
        assert late.per_recruit.spawning_time == 0.4
        assert assessment.load(late, {BIOLOGY_TIME: 0.6}).per_recruit.spawning_time == 0.6
        assert assessment.load(late, {BIOLOGY_TIME: None}) == two_fleets


def test_a_spawning_time_of_its_own_is_kept_saved_and_pointed_out(two_fleets, tmp_path):
    apart = assessment.load(two_fleets, {BIOLOGY_TIME: 0.4, SPR_TIME: 0.0})
    assert assessment.load(apart, {BIOLOGY_TIME: 0.6}).per_recruit.spawning_time == 0.0
    result = assessment.per_recruit(apart)
    assert result.spr == assessment.per_recruit(two_fleets).spr
    assert any("spawn at 0.4" in warning for warning in result.warnings)
    together = assessment.load(apart, {SPR_TIME: None})
    for name, stock, mentions in (("apart", apart, 2), ("together", together, 1)):
        assessment.save(stock, tmp_path / name)
        assert assessment.load(tmp_path / name) == stock
        assert (tmp_path / name / "stock.toml").read_text().count("spawning_time") == mentions


@pytest.mark.parametrize("age", [3, 7])
def test_a_fecundity_follows_maturity_as_the_mature_weight_does(two_fleets, age):
    fecund = assessment.load(
        two_fleets, {"biology.fecundity": (0.1 * two_fleets.biology.spawning_output_at_age()).tolist()}
    )
    plain_changes = changes_for(two_fleets, "biology.maturity_age", age, typed=False)
    expected = 0.1 * assessment.load(two_fleets, plain_changes).biology.spawning_output_at_age()
    assert expected != pytest.approx(fecund.biology.spawning_output_at_age())
    on_the_page = assessment.load(fecund, changes_for(fecund, "biology.maturity_age", age, typed=False))
    for moved in (on_the_page, case_stock(fecund, plain_changes)):
        assert moved.biology.spawning_output_at_age() == pytest.approx(expected, rel=1e-5)


def test_a_current_f_needs_no_new_fit():
    cod = assessment.load("cod-simulated")
    edited = assessment.load(cod, {"fleets.trawl.current_f": 0.3, "fleets.trawl.current_catch": 9000})
    assert Study(edited).key(FIT) == Study(cod).key(FIT)


@pytest.mark.parametrize("design", ["late spawning, index in numbers", "lag 1, first age spawns"])
def test_the_stabilizing_catch_holds_the_fits_spawning_biomass(design):
    values, _ = simulate(design)
    stock, plain = build_stock(values), Reference(values)
    point = assessment.fit(stock).fit.point
    history = plain.history(point.state["r0"].item(), point.quantities["steepness"].item())
    result = assessment.stabilize(stock, checks=False)
    assert result.cohort.parental_biomass == pytest.approx(
        plain.spawning(history.numbers[-1], history.z[-1]), rel=1e-5
    )
    fishing = history.z[-1] - plain.m
    z = plain.m - np.log1p(result.method_2.efforts[0] * np.expm1(-fishing))
    held = plain.spawning(history.numbers[-1, 0] * plain.survivors(z), z)
    assert held == pytest.approx(result.cohort.parental_biomass, rel=1e-3)
    for state in (result.method_1, result.maximum, result.method_3, result.best_allocation):
        assert state.parental_biomass == pytest.approx(result.cohort.parental_biomass, rel=1e-6)
        assert state.catch <= result.maximum.catch


@pytest.mark.parametrize("parents", [2e4, 1.6e5, 6e5, 1e9])
def test_spawning_just_after_the_start_of_the_year_gives_the_linear_answers(parents):
    cohort = replace(assessment.stabilize("southern-bluefin").cohort, parental_biomass=parents)
    for method in (methods.method_1, methods.maximum):
        linear, later = method(cohort), method(replace(cohort, spawning_time=1e-9))
        assert later.reason == linear.reason
        assert later.catch == pytest.approx(linear.catch, rel=2e-3)


@pytest.mark.parametrize("time", [0.42, 1.0])
def test_the_heaviest_catch_with_late_spawning_is_that_of_a_general_search(time):
    weight = np.array([0.2, 1.0, 2.0, 2.8, 3.2])
    maturity = np.array([0, 0.3, 1, 1, 1])
    cohort = Cohort(
        np.arange(5), np.full(5, 0.3), maturity * weight, weight, None, (), np.empty((0, 5)), 1.0, 1.5, time
    )

    def steady(escaping):
        survival = np.exp(-0.3) * escaping
        entering = np.cumprod([1, *survival[:-1]])
        return entering * np.exp(-0.15) * (1 - escaping) @ weight, entering * survival**time @ (
            maturity * weight
        )

    search = minimize(
        lambda escaping: -steady(escaping)[0],
        np.full(5, 0.7),
        method="SLSQP",
        bounds=[(1e-9, 1)] * 5,
        constraints={"type": "eq", "fun": lambda escaping: steady(escaping)[1] - 1.5},
        options={"ftol": 1e-12},
    )
    assert methods.maximum(cohort).stabilizing_catch == pytest.approx(-search.fun, rel=1e-6)


def test_the_pages_leave_the_chains_to_a_job_and_then_hold_the_median_spawners(tmp_path, monkeypatch):
    monkeypatch.setenv("GERMON_HOME", str(tmp_path))
    cod = analyses.bundled()["cod-simulated"].changed({"model.chain_steps": 5000})
    study, visitor = Study(cod.stock, StoreCache(must_store=True)), InProcessVisitor()
    visitor.open("/stabilizing", analyses.save(cod))
    assert "Still computing" in visitor.text("stabilizing-late-controls")
    assert study.known(FIT) is None
    fit = study.get(FIT)
    visitor.send(setting("per_recruit.spr_target", "40", typed=True))  # any edit redraws the page
    assert "holds the parental biomass" in visitor.text("stabilizing-finding")
    box = visitor.screen[name_of({"setting": "stabilizing.parental_biomass", "typed": True})]
    assert float(box["value"]) == pytest.approx(fit.quantities["biomass"], rel=1e-5)
    assert "stabilizing-late-controls" not in visitor.send(
        setting("per_recruit.spr_target", "45", typed=True)
    )
