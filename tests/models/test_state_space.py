"""The state-space model against a plain implementation, closed forms and simulated stocks."""

import numpy as np
import pytest
from scipy import stats

import assessment
from assessment.analysis.study import DRAWS, FIT, PRIOR_INFLUENCE, Study
from assessment.errors import InputError, MissingDataError
from assessment.inference import sampler
from assessment.models import build_model
from assessment.models.interface import Fishing, Noise
from assessment.models.state_space import kernels, setup
from assessment.service.results.cache import StoreCache
from tests.reference import state_space as plain

PRIORS = {
    "k": {"median": 1200, "cv": 0.8},
    "r": {"lower": 0.1, "upper": 0.7},
    "initial_depletion": {"median": 0.9, "log_sd": 0.2},
    "p": {"median": 1.3, "log_sd": 0.3},
}
BELIEF = {"year": 2010, "median": 0.4, "cv": 0.2}
SETTINGS = {
    "usual": {},
    "mid-year, Fox, uniform q": {"index_timing": "mid", "p": 0, "priors": PRIORS | {"q": "uniform"}},
    "free shape, catch error": {"p": "estimate", "catch_sd": 0.1, "priors": PRIORS | {"depletion": BELIEF}},
    "quiet start, tight bounds": {"process_years": "indexed", "depletion_bounds": [0.6, 0.9], "p": 0.188},
    "fixed variances": {"process_sd": 0.07, "added_variance": False, "observation_sd": 0.1, "p": -0.3},
    "belief in mid-year": {"index_timing": "mid", "priors": PRIORS | {"depletion": BELIEF, "q": "uniform"}},
}


def scattered_positions(model, count):
    rng = np.random.default_rng(5)
    positions = np.array([setup.starting_point(model.data, rng) for _ in range(count)])
    positions += 0.05 * rng.standard_normal(positions.shape)
    layout = model.data.layout
    positions[0, max(layout.process_sd, layout.added_sd, 0) or layout.states :][:1] += (
        1.7  # past a soft bound
    )
    return positions


def log_posterior(model, position):
    gradient = np.full(len(position), np.nan)
    return kernels.log_posterior(model.data, position, gradient), gradient


@pytest.fixture(params=SETTINGS)
def model(request):
    return build_model(plain.simulated(1, **({"priors": PRIORS} | SETTINGS[request.param]))[0])


@pytest.fixture(scope="module")
def stock():
    return plain.simulated(2)[0]


@pytest.fixture(scope="module")
def study(stock):
    return Study(stock)


def test_the_log_posterior_is_that_of_the_plain_equations(model):
    """The sampler's unknowns before the first index are standard deviates, which adds ln s for each."""
    layout, dynamics, gaps = model.data.layout, model.data.dynamics, []
    for position in scattered_positions(model, 4):
        history = kernels.histories(model.data, position[None])
        values = {name: column[0] for name, column in model.states(position[None]).quantities.items()}
        taus = (
            np.exp(position[layout.added_sd : layout.states]) if model.stock.model.added_variance else [0, 0]
        )
        parameters = (values[name] for name in ("k", "r", "initial_depletion", "p", "process_sd"))
        expected = plain.log_posterior(
            model.stock.as_dict(), *parameters, taus, history.opening[0], history.taken[0] * values["k"]
        )
        stretch = (dynamics.first_state - dynamics.first_noisy) * np.log(values["process_sd"])
        gaps.append(log_posterior(model, position)[0] - expected - stretch)
    assert np.ptp(gaps) < 1e-6


def assert_gradient_is_right(model, position):
    nudges = 1e-6 * np.eye(len(position))
    slopes = [
        (log_posterior(model, position + one)[0] - log_posterior(model, position - one)[0]) / 2e-6
        for one in nudges
    ]
    assert log_posterior(model, position)[1] == pytest.approx(slopes, rel=1e-5, abs=1e-4)


def test_the_gradient_is_that_of_finite_differences(model):
    for position in scattered_positions(model, 3):
        assert_gradient_is_right(model, position)


@pytest.mark.parametrize(
    "settings", [{"process_sd": 0}, {"indices": 0, "priors": {"depletion": BELIEF}}, {"p": "estimate"}]
)
def test_the_gradient_with_no_process_error_with_no_index_and_at_the_floor_and_foxs_shape(settings):
    model = build_model(plain.simulated(1, **settings)[0])
    position = scattered_positions(model, 2)[1]
    if "p" in settings:
        position[model.data.layout.shape] = 0.0
        position[model.data.layout.states + 30] = np.log(0.002)
        assert kernels.histories(model.data, position[None]).floored[0]
        position[model.data.layout.shape] = 1e-4
    assert_gradient_is_right(model, position)


def test_where_the_data_say_nothing_the_posterior_is_the_prior():
    """A tiny catch, and an index whose error swamps it."""
    narrow = {
        "k": {"median": 5000, "cv": 0.3},
        "r": {"median": 0.3, "log_sd": 0.2},
        "p": {"median": 1.5, "cv": 0.1},
    }
    settings = {
        "priors": narrow,
        "p": "estimate",
        "observation_sd": 3,
        "added_variance": False,
        "depletion_bounds": [0.001, 9],
    }
    stock = plain.simulated(3, years=12, indices=1, first_indexed=9, **settings)[0]
    result = assessment.uncertainty(
        assessment.load(stock, {"model.catch_scale": {"first_year": 1980, "last_year": 1991, "factor": 0.1}})
    )
    expected = {
        "k": stats.lognorm(np.sqrt(np.log(1.09)), scale=5000).ppf([0.05, 0.5, 0.95]),
        "r": stats.lognorm(0.2, scale=0.3).ppf([0.05, 0.5, 0.95]),
        "process_sd": np.sqrt(stats.invgamma(4, scale=0.01).ppf([0.05, 0.5, 0.95])),
    }
    for name, points in expected.items():
        assert result.table.loc[name, ["lower", "estimate", "upper"]].tolist() == pytest.approx(
            points, rel=0.05
        )
    assert any("no signal" in text for text in result.warnings)


def test_with_next_to_no_noise_it_recovers_the_truth():
    stock, status = plain.simulated(4, process_sd=0.0, index_sd=0.01, first_indexed=0, added_variance=False)
    fit = assessment.fit(stock, {"model.process_sd": 0})
    assert (fit["k"], fit["b_over_bmsy"]) == pytest.approx((1000, status), rel=0.03)
    assert fit.converged


def test_estimates_are_the_medians_of_the_draws_and_ratios_the_medians_of_ratios(study):
    fit, draws = study.get(FIT), study.get(DRAWS)
    assert fit.quantities == pytest.approx({name: np.median(values) for name, values in draws.pooled.items()})
    assert fit.series["b_over_bmsy"][-1] == fit.quantities["b_over_bmsy"]
    assert (len(draws), len(draws.pooled["k"])) == (500, 4000)
    assert np.mean(draws.quantities["b_over_bmsy"] < fit.quantities["b_over_bmsy"]) == 0.5


def test_one_seed_gives_the_same_numbers_on_any_threads_and_from_the_store(
    stock, study, monkeypatch, tmp_path
):
    monkeypatch.setenv("GERMON_HOME", str(tmp_path))
    monkeypatch.setenv("GERMON_THREADS", "1")
    Study(stock, StoreCache(must_store=True)).get(FIT)
    monkeypatch.setattr(sampler, "sample", lambda *_, **__: pytest.fail("The chains ran again."))
    stored = Study(stock, StoreCache(must_store=True))
    assert (stored.get(FIT).quantities, stored.get(FIT).flags) == (
        study.get(FIT).quantities,
        study.get(FIT).flags,
    )
    np.testing.assert_equal(stored.get(DRAWS).arrays(), study.get(DRAWS).arrays())
    assert Study(assessment.load(stock, {"risk.seed": 2})).key(FIT) != study.key(FIT)


@pytest.mark.parametrize("autocorrelation", [0.0, 0.6])
def test_projections_carry_each_draws_own_process_error(study, autocorrelation):
    draws, rng = study.get(DRAWS), np.random.default_rng(1)
    future = study.model.future(draws, Noise(process=True, autocorrelation=autocorrelation), Fishing())
    own, state, scores = draws.quantities, future.start(), []
    for _ in range(60):
        opening, catch = state.copy(), 0.05 * state
        outcome = future.advance(state, catch, future.chance(rng))
        expected = opening + own["k"] * plain.growth(opening / own["k"], own["r"], 1) - catch
        scores.append(np.log(state / expected) / own["process_sd"])
        assert outcome.f == pytest.approx(0.05)
    scores = np.array(scores)
    assert (scores.mean(), scores.std()) == pytest.approx((0, 1), abs=0.03)
    assert np.mean(scores[1:] * scores[:-1]) == pytest.approx(autocorrelation, abs=0.03)


@pytest.mark.parametrize("timing", ["start", "mid"])
def test_a_rule_fishes_at_the_rate_that_it_names(timing):
    changes = {"rules.Steady.f": 0.999, "model.index_timing": timing}
    result = assessment.risk(assessment.load(plain.simulated(2)[0], changes), method="b")
    assert result.table.loc["Steady", "p_no_overfishing"].min() == 1


def test_reweighting_to_another_prior_gives_what_a_new_fit_does(stock, study):
    influence = study.get(PRIOR_INFLUENCE)
    others = study.model.prior_trials(study.model.run_chains()).others
    compared = [
        (trial, other) for trial, other in zip(influence.trials, others, strict=True) if not trial.refitted
    ]
    assert {"k", "r", "q"} <= {trial.prior for trial, _ in compared}
    for trial, other in compared[::3] + compared[-2:]:
        assert trial.b_over_bmsy == pytest.approx(
            assessment.fit(stock, other.changes)["b_over_bmsy"], rel=0.025
        )


def test_catch_alone_needs_a_belief_and_says_that_it_rests_on_it():
    bare = plain.simulated(2, indices=0)[0]
    with pytest.raises(MissingDataError, match=r"model\.priors\.depletion"):
        assessment.fit(bare)
    stock = assessment.load(bare, {"model.priors.depletion": {"year": 2019, "lower": 0.25, "upper": 0.35}})
    diagnosis, advice = assessment.diagnose(stock), assessment.advise(stock)
    assert 0.25 < diagnosis.fit.quantities["depletion"] < 0.35
    assert diagnosis.priors.shares["depletion"] > 0.8
    assert any("rests on the belief that B/K in 2019 was 0.25 to 0.35" in text for text in advice.warnings)
    assert any(
        text.startswith("Failed check, priors") and "belief about B/K" in text for text in advice.warnings
    )


def test_chains_that_fail_say_so_wherever_their_numbers_appear(stock, monkeypatch):
    def stuck(*given, **options):
        sample = real(*given, **options)
        sample.positions[0, :, 1] += 1.0
        return sample

    real = sampler.sample
    monkeypatch.setattr(sampler, "sample", stuck)
    one_case = {"Same": {"model.chains": 2}}
    results = (assessment.fit(stock), assessment.uncertainty(stock), assessment.advise(stock, checks=False))
    for result in (*results, assessment.sensitivity(stock, one_case, bootstraps=0)):
        assert any("chains have not converged" in text for text in result.warnings)
    assert not results[0].converged


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"model.priors.r": {"median": 0.3}}, "'median' with 'cv'"),
        ({"model.priors.r": {"median": 0.3, "cv": 0.2, "log_sd": 0.2}}, "'median' with 'cv'"),
        ({"model.priors.r": {"median": -0.3, "cv": 0.2}}, r"model.priors.r.median: -0.3 is out of range"),
        ({"model.priors.r": {"median": 0.3, "cv": 0}}, "out of range"),
        ({"model.priors.r": {"lower": 0.8, "upper": 0.2}}, "'lower' must lie below 'upper'"),
        ({"model.priors.r": {"median": 30, "cv": 0.2}}, "median above 2"),
        ({"model.priors.k": {"median": 1.2, "cv": 0.3}}, "below the largest catch"),
        ({"model.priors.k": {"median": 1e9, "cv": 0.3}}, "Give K in t"),
        ({"model.priors.initial_depletion": {"median": 90, "cv": 0.2}}, "not a percentage"),
        ({"model.priors.depletion": BELIEF | {"year": 2050}}, "outside the catch years"),
        ({"model.priors.depletion": BELIEF | {"median": 0.001}}, "outside the bounds of B/K"),
        ({"model.priors.process_variance": {"shape": 0.01, "rate": 4}}, "process SD above 2"),
        ({"model.priors.q": "flat"}, "log-uniform, uniform"),
        ({"model.depletion_bounds": [2, 130]}, "shares of K"),
        ({"model.added_variance": False, "model.index_cvs": False}, "no error at all"),
    ],
)
def test_a_prior_that_makes_no_sense_gets_a_message(stock, changes, message):
    with pytest.raises(InputError, match=message):
        assessment.fit(stock, changes)


def replaced(stock, table, function):
    columns = getattr(stock.data, table).columns
    changed = {
        name: [value and float(function(at, value)) for at, value in enumerate(values)]
        for name, values in columns.items()
    }
    return assessment.load(stock, {f"data.{table}.columns": changed})


@pytest.mark.parametrize(
    ("table", "function"),
    [
        ("index", lambda at, _: 1.0),
        ("index", lambda at, _: np.exp(np.random.default_rng(at).normal(0, 0.3))),
        ("index", lambda at, _: np.exp(0.3 * at)),
        ("index", lambda at, _: np.exp(-0.4 * at)),
        ("catch", lambda at, value: value * (1e4 if at == 20 else 1e-3)),
    ],
    ids=["flat", "noise", "soaring", "vanishing", "one huge catch"],
)
def test_a_stock_that_the_data_cannot_inform_gives_a_flagged_result(stock, table, function):
    result = assessment.risk(replaced(stock, table, function), bootstraps=50)
    assert np.isfinite([*result.fit.quantities.values(), *result.table.to_numpy().ravel()]).all()
    flagged = any(flag.severe or flag.in_brief for flag in result.fit.flags)
    assert flagged or any(text.startswith("Failed check, intervals") for text in result.warnings)


def test_the_default_cases_try_the_priors_and_the_cvs(stock):
    result = assessment.sensitivity(stock, bootstraps=0)
    assert {
        "Uniform prior on q",
        "Priors twice as wide",
        "The indices' CVs ignored",
        "Fox, no process error",
    } <= set(result.cases)
    assert not result.failures
    assert (
        result.cases["Uniform prior on q"]["k"] < result.cases["Base case"]["k"]
    )  # it favours a small stock


def test_catch_alone_has_no_check_or_case_that_needs_an_index():
    stock = plain.simulated(2, indices=0)[0]
    belief = {"year": stock.data.catch.rows[-1], "lower": 0.2, "upper": 0.6}
    stock = assessment.load(stock, {"model.type": "state-space", "model.priors.depletion": belief})
    assert not {"runs", "hindcast"} & {check.key for check in assessment.diagnose(stock).checks}
    assert not assessment.sensitivity(stock, bootstraps=0).failures
