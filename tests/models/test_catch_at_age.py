import numpy as np
import pytest
from scipy.optimize import brentq

import assessment
from assessment.errors import InputError
from assessment.figures.sensitivity import finding
from assessment.io.importing import read_files
from assessment.models.catch_at_age.samples import detrended_cv, sizes_from_cvs
from assessment.stock import build_stock
from benchmarks import simulated_bigeye
from tests.reference import catch_at_age as plain
from tests.reference.public import public, public_files
from tests.reference.random_fisheries import random_fishery


@pytest.fixture(scope="module")
def exact():
    return assessment.fit(build_stock(plain.simulated()))


@pytest.mark.parametrize(
    ("steepness", "expected"),
    [
        (0.8, (983_690, 0.4370, 151_620, 0.235)),
        (0.7, (1_023_900, 0.4240, 136_780, 0.273)),
        (0.9, (953_890, 0.4487, 167_010, 0.227)),
    ],
)
def test_the_public_bigeye_data(steepness, expected):
    fit = assessment.fit(public("iotc_bigeye"), {"model.steepness": steepness})
    assert (fit["k"], fit["depletion"], fit["msy"], fit["b_msy"] / fit["k"]) == pytest.approx(
        expected, rel=5e-3
    )
    assert fit.converged


def test_the_bundled_stock_is_what_its_script_writes():
    assert assessment.load(simulated_bigeye.NAME) == simulated_bigeye.stock()


def test_noise_free_data_return_their_parameters(exact):
    assert exact["k"] == pytest.approx(plain.B0, rel=1e-4)
    assert exact.series["biomass"].tolist() == pytest.approx(plain.history()[1:] @ plain.SPAWNING, rel=1e-4)
    curves = exact.fit.model.selectivities(exact.fit.point.parameters).values[0]
    true = [*plain.selectivity(1950), plain.selectivity(1965)[2], plain.selectivity(1970)[2]]
    assert curves == pytest.approx(np.array(true), abs=1e-3)


@pytest.mark.parametrize("seed", range(25))
def test_noise_free_stocks_of_any_shape_return_their_size(seed):
    values, b0, depletion = random_fishery(seed)
    fit = assessment.fit(build_stock(values))
    assert fit.converged and (fit["k"], fit["depletion"]) == pytest.approx((b0, depletion), rel=1e-3)


@pytest.mark.parametrize("split", [None, (1, 3, 0)])
def test_msy_is_the_largest_catch_that_the_plain_model_sustains(exact, split):
    fit = assessment.fit(
        exact.stock, {"model.catch_split": split and dict(zip(plain.FLEETS, split, strict=True))}
    )
    shares = np.array(split or plain.catches()[-1]) / sum(split or plain.catches()[-1])

    def after_centuries(catch):
        numbers = plain.unfished(plain.B0)
        for _ in range(400):
            numbers, harvest = plain.step(numbers, plain.selectivity(2004), catch * shares, plain.B0)
        return numbers @ plain.SPAWNING, harvest.max()

    spawning, harvest = after_centuries(0.995 * fit["msy"])
    assert fit["b_msy"] < spawning < 1.25 * fit["b_msy"] and 0.8 * fit["f_msy"] < harvest < fit["f_msy"]
    assert after_centuries(1.01 * fit["msy"])[1] == pytest.approx(0.9)


def test_next_years_catches_and_a_projection_match_the_plain_model(exact):
    numbers, curves, shares = (
        plain.history()[-1],
        plain.selectivity(2004),
        plain.catches()[-1] / plain.catches()[-1].sum(),
    )
    level = brentq(
        lambda c: (plain.step(numbers, curves, c * shares, plain.B0)[0] - numbers) @ plain.SPAWNING, 0, 1e6
    )
    assert exact["replacement_yield"] == pytest.approx(level, rel=1e-3)
    assert plain.step(numbers, curves, exact["tac_status_quo"] * shares, plain.B0)[1].max() == pytest.approx(
        exact.series["f"].iloc[-1], rel=1e-3
    )
    stock = assessment.load(
        exact.stock, {"trajectories.A": [3e5] * 5, "allocations.A": {"longline": 1, "purse_seine": 2}}
    )
    for _ in range(5):
        numbers = plain.step(numbers, curves, np.array([1e5, 2e5, 0]), plain.B0)[0]
    projected = assessment.risk(stock, method="a").projections["A"].indices["mean_depletion"][-1]
    assert projected == pytest.approx(numbers @ plain.SPAWNING / plain.B0, rel=1e-3)


def test_the_posterior_of_b0_matches_quadrature():
    """With the selectivities fixed, B0 is the only parameter."""
    values = plain.simulated(np.random.default_rng(5), artisanal=False)
    values["data"]["ages"] = {}
    values["fleets"]["longline"] = {"selectivity": {"form": "double-normal", **plain.LONGLINE}}
    values["fleets"]["purse_seine"] = {"selectivity": {"form": "at-age", "values": plain.PURSE_SEINE}}
    values["model"]["b0_bounds"] = [1e6, 6e6]
    grid, index = np.geomspace(1e6, 6e6, 150), np.log(values["data"]["index"]["columns"]["index_a"])
    squares = np.array(
        [len(index) * np.var(index - np.log(plain.expected(b0, False)[0][10:])) for b0 in grid]
    )
    density = np.exp(-(squares - squares.min()) / (2 * np.log1p(0.15**2)))
    expected = np.interp([0.05, 0.5, 0.95], (np.cumsum(density) - density / 2) / density.sum(), grid)
    draws = assessment.uncertainty(build_stock(values), bootstraps=2000).replicates["k"]
    assert draws.quantile([0.05, 0.5, 0.95]).tolist() == pytest.approx(expected, rel=0.03)


def test_with_no_information_the_selectivity_priors_come_back():
    """A uniform peak has its median mid-way. Of two uniform values by age, the first is the larger half the time."""
    values = plain.simulated(artisanal=False)
    values["indices"]["index_a"]["cv"], values["model"]["b0_bounds"] = 1e6, [1e8, 1e9]
    values["data"]["index"] = {
        "rows": [1950, 1951, 1952, 1953],
        "columns": {"index_a": [1] * 4, "index_b": [1] * 4},
    }
    longline = {
        "form": "logistic",
        "a50": 3,
        "width": 1,
        "estimate": True,
        "bounds": {"a50": [1, 5], "width": [0.5, 2]},
    }
    curves = {"longline": longline, "purse_seine": {"form": "at-age", "values": [1, 1], "estimate": True}}
    values["fleets"] = {name: {"selectivity": curve, "sample_size": 1e-9} for name, curve in curves.items()}
    _, a50, _, ratio = np.exp(assessment.uncertainty(build_stock(values), bootstraps=2000).draws.parameters.T)
    assert np.quantile(a50, [0.25, 0.5, 0.75]) == pytest.approx([2, 3, 4], abs=0.25)
    assert [np.mean(ratio < limit) for limit in (0.5, 1, 2)] == pytest.approx([0.25, 0.5, 0.75], abs=0.06)


def test_chains_that_are_too_short_say_so_in_every_result():
    stock = assessment.load(
        "bigeye-simulated", {"model.chain_steps": 1000, "model.fleets": None, "risk.bootstraps": 20}
    )
    advice = assessment.risk(stock, checks=False), assessment.advise(stock, checks=False)
    for result in (assessment.uncertainty(stock), *advice):
        assert any("chains have not converged" in text for text in result.warnings)


@pytest.mark.parametrize("method", ["mcallister-ianelli", "francis"])
def test_reweighting_finds_the_true_sample_size_and_process_error(method):
    changes = {
        "fleets.longline.sample_size": 400,
        "indices.index_a.cv": 0.05,
        "model.process_error": "estimate",
    }
    fit = assessment.fit("bigeye-simulated", changes | {"model.reweighting": method}).fit
    longline = fit.model.age_fits(fit)[0]
    assert longline.sizes.mean() == pytest.approx(plain.SAMPLE_SIZES["longline"], rel=0.35)
    assert getattr(longline, method.replace("-", "_")) == pytest.approx(1, abs=0.01)
    assert np.sqrt(1 / fit.model.weighted.design.precision[0]) == pytest.approx(
        fit.sigma["index_a"], rel=0.01
    )


@pytest.mark.parametrize(
    ("cv", "added", "noted"), [(0.15, 0, False), (0.05, 0, True), (0.05, "estimate", False)]
)
def test_an_index_with_too_small_a_cv_is_noted(cv, added, noted):
    fit = assessment.fit("bigeye-simulated", {"indices.index_a.cv": cv, "model.process_error": added})
    times = fit.fit.sigma["index_a"] / cv * np.sqrt(45 / 44)
    assert any(f"scatters {times:.1f} times" in text for text in fit.warnings) == noted == bool(fit.warnings)


def test_starting_weights():
    shares = np.array([[0.2, 0.5, 0.3]])
    assert sizes_from_cvs(shares, np.sqrt((1 - shares[0]) / (80 * shares[0]))) == pytest.approx([80])
    trend, noise = np.linspace(1, -1, 400) ** 2, np.random.default_rng(2).normal(0, 0.15, 400)
    assert detrended_cv(np.exp(trend + noise)) == pytest.approx(noise.std(), rel=0.03)


def test_a_change_of_unit_changes_nothing(exact):
    catch = exact.stock.data.catch
    columns = {name: [value / 1000 for value in values] for name, values in catch.columns.items()}
    scaled = assessment.fit(exact.stock, {"unit": "kt", "data.catch.columns": columns})
    assert (1000 * scaled["msy"], scaled["depletion"]) == pytest.approx(
        (exact["msy"], exact["depletion"]), rel=1e-5
    )


def test_bad_age_tables_are_explained(exact):
    with pytest.raises(InputError, match="ages that follow one another"):
        assessment.fit(exact.stock, {"data.ages.longline.columns.4": None})


@pytest.fixture(scope="module")
def tilefish():
    files = public_files(
        "sedar66_tilefish",
        "catch.csv",
        "index.csv",
        "index_cv.csv",
        *(f"age_comp_{f}.csv" for f in ("cHL", "cLL", "sBL")),
    )
    life = np.genfromtxt(public("sedar66_tilefish/biology_at_age.csv"), delimiter=",", names=True)
    biology = {
        "ages": [1, 20],
        "natural_mortality": life["M"].tolist(),
        "maturity": life["matfemale"].tolist(),
    }
    biology |= {"weight": (0.4536 * life["weightgut"]).tolist(), "catch_weight_timing": 0}
    curve = {"selectivity": {"form": "logistic", "a50": 7, "width": 1, "estimate": True}, "sample_size": 30}
    model = {"type": "catch-at-age", "steepness": 0.84, "reweighting": "francis", "process_error": "estimate"}
    changes = {
        "unit": "klb",
        "biology": biology,
        "fleets": dict.fromkeys(("cHL", "cLL", "rGN", "sBL"), curve),
        "model": model,
    }
    return assessment.load(read_files(files).stock, changes)


def test_the_tilefish_case_that_is_overfished_is_counted(tilefish):
    """Its indices alone are fitted no better than by a flat line."""
    cases = {"M a third lower": {"biology.natural_mortality": {"times": 2 / 3}}}
    result = assessment.sensitivity(tilefish, cases, bootstraps=0)
    assert finding(result.summary, "klb")[0] == "The stock is overfished in 1 of 2 cases"


@pytest.mark.parametrize(("sample_size", "severe"), [(1000, False), (0.001, True)])
def test_flat_indices_are_grave_unless_the_ages_set_the_size(exact, sample_size, severe):
    index = exact.stock.data.index
    changes = {f"data.index.columns.{name}": [1.0] * len(index.rows) for name in index.columns}
    changes |= {f"fleets.{name}.sample_size": sample_size for name in exact.stock.data.ages}
    fit = assessment.fit(exact.stock, changes)
    assert [flag.severe for flag in fit.flags if flag.kind == "no_signal"] == [severe]
    assert (fit["k"] == pytest.approx(plain.B0, rel=0.25)) != severe


def test_the_public_tilefish_data_fit(tilefish):
    fit = assessment.fit(tilefish)
    assert fit.converged and fit["msy"] == pytest.approx(
        541.6, rel=0.25
    )  # the agency's model has recruitment deviations
    assert any("'rGN' has no age samples" in text for text in fit.warnings)
