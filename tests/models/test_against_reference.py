"""The compiled model against the plain one, on albacore and on simulated stocks."""

from functools import cache

import numpy as np
import pytest

import assessment
from assessment.models.chance import deviations
from assessment.models.interface import Fishing, Noise, random_stream
from assessment.stock import build_stock
from tests.reference.aspm import Reference, risk_indices
from tests.reference.simulated import DESIGNS, simulate

ALBACORE = {
    "albacore": {},
    "albacore, two indices": {"model.indices": ["taiwan_glm", "japan"]},
    "albacore, falling a50": {
        "fleets.all_fleets.selectivity.a50": [4.61, 2.61],
        "fleets.all_fleets.selectivity.drift": True,
    },
    "albacore, rising a50": {
        "fleets.all_fleets.selectivity.a50": [2.61, 4.61],
        "fleets.all_fleets.selectivity.drift": True,
    },
}
CASES = [*ALBACORE, *DESIGNS]


@cache
def both(case):
    """Our fit, the reference model and its fit."""
    values = assessment.load("albacore", ALBACORE[case]).as_dict() if case in ALBACORE else simulate(case)[0]
    reference = Reference(values)
    return assessment.fit(build_stock(values)), reference, reference.fit()


def history_of(reference, draws, row=0, variation=None):
    """The reference's history at our parameters."""
    return reference.history(draws.state["r0"][row], draws.quantities["steepness"][row], variation)


def shared(quantities, expected):
    return {name: quantities[name] for name in expected}


@pytest.mark.parametrize("case", CASES)
def test_the_fits_agree(case):
    ours, reference, best = both(case)
    expected = reference.quantities(best)
    assert ours.converged
    assert not {"no_signal", "missed_trend"} & {flag.kind for flag in ours.flags}
    assert shared(ours.quantities, expected) == pytest.approx(expected, rel=2e-3)
    assert ours.fit.solution.objective == pytest.approx(reference.objective(best, reference.index), abs=1e-4)


@pytest.mark.parametrize("case", CASES)
def test_the_same_parameters_give_the_same_stock(case):
    ours, reference, _ = both(case)
    history = history_of(reference, ours.fit.point)
    expected, series = reference.quantities(history), ours.fit.series
    assert shared(ours.quantities, expected) == pytest.approx(expected, rel=1e-5)
    assert series["biomass"] == pytest.approx(reference.biomass(history), rel=1e-6)
    assert series["f"] == pytest.approx(history.f.sum(axis=1), rel=1e-6)
    assert series["spawning_biomass"] == pytest.approx(history.spawned[reference.lag :], rel=1e-6)
    fitted, _ = reference.observation_model(history, reference.index)
    assert ours.fit.predicted == pytest.approx(fitted.T, rel=1e-6)


@pytest.mark.parametrize("case", CASES)
def test_deterministic_projections_agree(case):
    ours, reference, _ = both(case)
    history = history_of(reference, ours.fit.point)
    shares = {"closed": [0.0] * 8, "cut": np.linspace(1.2, 0.4, 8), "ruin": [4.0] * 8}
    paths = {name: ours["msy"] * np.array(share) for name, share in shares.items()}
    for name, projection in assessment.risk(ours.stock, paths, method="a").projections.items():
        expected = risk_indices([reference.project(history, paths[name])], reference.quantities(history))
        for index, values in expected.items():
            assert projection.indices[index] == pytest.approx(values, rel=1e-4, abs=1e-7), (name, index)


@pytest.mark.parametrize(
    "case", ["one fleet", "late spawning, index in numbers", "lag 1, first age spawns", "lag 3, depleted"]
)
def test_fishing_at_f_msy_for_ever_settles_at_b_msy_and_msy(case):
    fit = both(case)[0].fit
    future = fit.model.future(fit.point, Noise(0.0, 0.0), Fishing())
    state, chance = future.start(), future.chance(np.random.default_rng(1))
    for _ in range(300):
        outcome = future.advance(state, future.catch_at(state, fit.point.quantities["f_msy"], chance), chance)
    settled = {"b_msy": outcome.biomass.item(), "msy": outcome.catch.item(), "f_msy": outcome.f.item()}
    assert settled == pytest.approx(shared(fit.quantities, settled), rel=1e-6)


@pytest.mark.parametrize("design", DESIGNS)
def test_data_with_no_noise_give_back_the_truth(design):
    values, truth = simulate(design, seed=2, sigma=0.0)
    result = assessment.fit(build_stock(values))
    assert shared(result.quantities, truth) == pytest.approx(truth, rel=1e-4)
    assert result.warnings == []


def test_an_unknown_first_depletion_is_recovered():
    values, truth = simulate("depleted at the start", sigma=0.0)
    result = assessment.fit(build_stock(values), {"model.initial_depletion": "estimate"})
    assert result["initial_depletion"] == pytest.approx(0.7, rel=1e-4)
    assert shared(result.quantities, truth) == pytest.approx(truth, rel=1e-4)


@pytest.mark.parametrize(
    ("case", "count", "noisy"),
    [
        ("albacore", 12, False),
        ("albacore", 4, True),
        ("two fleets", 3, False),
        ("yearly CVs", 3, False),
        ("lag 3, depleted", 2, True),
    ],
)
def test_bootstrap_refits_reach_the_optimum_of_the_same_replicate(case, count, noisy):
    ours, reference, _ = both(case)
    draws = assessment.uncertainty(ours.stock, bootstraps=count, seed=3, selectivity_noise=noisy).draws
    rng = random_stream(3, "bootstrap", 0)
    z = rng.standard_normal((count, np.isfinite(reference.index).sum()))
    shape = (count, len(reference.years), len(reference.ages))
    variations = deviations(rng, 0.2, shape) if noisy else [None] * count
    start = history_of(reference, ours.fit.point)
    for row, variation in enumerate(variations):
        index, best = reference.refit(start, z[row], variation)
        reached = reference.objective(history_of(reference, draws, row, variation), index)
        assert reached == pytest.approx(reference.objective(best, index), abs=1e-4)
        assert draws.quantities["msy"][row] == pytest.approx(reference.quantities(best)["msy"], rel=5e-3)


def test_random_projections_agree_within_sampling_error():
    ours, reference, best = both("albacore")
    tacs, runs, rng = ours.stock.trajectories["C"], 1000, np.random.default_rng(7)
    futures = np.array([reference.project(best, tacs, rng, 0.4, 0.2) for _ in range(runs)])
    expected = risk_indices(futures, reference.quantities(best))
    found = assessment.risk(ours.stock, {"C": tacs}, method="c").projections["C"].indices
    four_errors = 4 * np.sqrt(2 / runs)  # of the gap between two means, for each unit of spread
    for index in ("risk", "p_above_bmsy", "p_above_current", "p_green"):
        p = (found[index] + expected[index]) / 2
        assert np.all(abs(found[index] - expected[index]) <= four_errors * np.sqrt(p * (1 - p))), index
    spread = futures[:, 0].std(axis=0) / ours["k"]
    assert np.all(abs(found["mean_depletion"] - expected["mean_depletion"]) <= four_errors * spread)
