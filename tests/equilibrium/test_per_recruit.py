import numpy as np
import pandas as pd
import pytest

import assessment
from assessment.equilibrium.gear import age_at_half, with_age_at_half
from assessment.equilibrium.per_recruit import per_recruit
from assessment.errors import InputError
from assessment.stock import build_stock
from tests.reference.equilibria import PLOTTED, SUN
from tests.reference.public import public

RECOMPUTED = {
    "M 0.3": (1.8563, 0.3773, 0.4910, 2.064),
    "M 0.2": (3.4378, 0.3409, 0.4354, 3.587),
    "M 0.4": (1.0820, 0.4110, 0.5451, 1.475),
    "Mature at 8": (1.8563, 0.2878, 0.3548, 2.064),
}


@pytest.fixture(scope="module")
def two_fleets():
    return assessment.per_recruit("albacore-two-fleets")


def knife_edge(weights, **biology):
    life = {"ages": [1, len(weights)], "natural_mortality": 0.2, "maturity": 1, "weight": weights} | biology
    fleet = {"selectivity": {"form": "at-age", "values": [1]}, "current_f": 0.3}
    return assessment.per_recruit(build_stock({"biology": life, "fleets": {"all": fleet}}))


@pytest.mark.parametrize("case", SUN)
def test_sun_et_al(case):
    found = assessment.per_recruit(assessment.load("albacore-two-fleets", SUN[case][0] | PLOTTED)).as_dict()
    limit = found["reference_points"]["taiwan alone"]["f_spr_limit"]
    computed = found["yield_per_recruit"], found["spr"], limit, found["highest"]["yield_per_recruit"]
    assert computed == pytest.approx(RECOMPUTED[case], rel=5e-4)


def test_each_fleets_part_and_the_baitboats_effect_on_spr(two_fleets):
    assert two_fleets.fleet_yield_per_recruit["taiwan"] == pytest.approx(1.6216, rel=5e-4)
    assert two_fleets.fishery.at([0.2362, 2.2]).spr < 0.001


def test_the_tilefish_curve():
    life, curve = (
        pd.read_csv(public(f"sedar66_tilefish/{name}.csv"))
        for name in ("biology_at_age", "reference_per_recruit")
    )
    weight = 1000 * life["gutwgt.wgted.L.klb"]
    biology = {"ages": [1, 20], "natural_mortality": life["M"].tolist(), "weight": weight.tolist()}
    biology |= {
        "maturity": 1,
        "fecundity": life["reprod"].tolist(),
        "spawning_time": 0.42,
        "catch_weight_timing": 0,
    }
    fleets = {"all": {"selectivity": {"form": "at-age", "values": life["sel.v.wgted.L"].tolist()}}}
    fishery = assessment.per_recruit(build_stock({"biology": biology, "fleets": fleets})).fishery
    yields = fishery.at(curve[["F.spr"]])
    assert yields.total == pytest.approx(curve["ypr.lb.gutted"], rel=1e-5)
    assert yields.spr == pytest.approx(curve["SPR"], rel=1e-5)
    spawning = [
        per_recruit(f, fishery.selectivity[0], fishery.life, np.empty(20)).spawning for f in curve["F.spr"]
    ]
    assert spawning == pytest.approx(curve["spr"].tolist(), rel=1e-5)


def test_closed_forms_for_fish_that_do_not_grow():
    """Y/R = F / (F + M), which has no peak, and whose slope is a tenth at F = M (√10 - 1)."""
    found = knife_edge([1, 1, 1])
    assert found.yield_per_recruit == pytest.approx(0.6)
    assert found.spr == pytest.approx(np.expm1(-0.2) / np.expm1(-0.5))
    points = found.reference_points["all"]
    assert (points.f_max, points.f_0_1) == (None, pytest.approx(0.2 * (10**0.5 - 1), rel=1e-4))
    assert found.fishery.effective_f(0, 0.7) == pytest.approx(0.7)


def test_fmax_is_the_peak_and_the_best_point_beats_the_grid(two_fleets):
    fishery, f_max = two_fleets.fishery, two_fleets.reference_points["taiwan alone"].f_max
    assert fishery.at([[f_max * share, 0] for share in (0.999, 1, 1.001)]).total.argmax() == 1
    best, grid = two_fleets.as_dict()["best_above_target"], two_fleets.isopleths
    assert best["spr"] == pytest.approx(0.35)
    assert best["yield_per_recruit"] >= grid[grid["spr"] >= 0.35]["yield_per_recruit"].max()


def test_effective_f_follows_eq_20_and_converts_back(two_fleets):
    curve = two_fleets.fishery.selectivity[1]
    z = 0.3 + 0.5 * curve
    mean = np.exp(z - np.cumsum(z)) * (1 - np.exp(-z)) / z
    effective = 0.5 * (curve @ mean) / mean.sum()
    assert assessment.per_recruit(two_fleets.stock, effective_f={"south_africa": effective}).rates[
        1
    ] == pytest.approx(0.5)
    with pytest.raises(InputError, match="outside 0 to 10"):
        assessment.per_recruit(two_fleets.stock, quotas={"taiwan": 1e9})


@pytest.mark.parametrize(
    ("known", "form", "expected"), [(0, "normal", (4.84, 1.66)), (1, "logistic", (4.777, 2.81))]
)
def test_a_selectivity_is_recovered_from_simulated_catches(two_fleets, known, form, expected):
    """Scaling the points to a peak of one, and the ages' ends, move the curve a little."""
    fishery = two_fleets.fishery
    caught = fishery.mean_numbers(fishery.current) * fishery.selectivity
    found = assessment.derive_selectivity(
        two_fleets.stock, fishery.fleets[known], caught[known], 7 * caught[1 - known], form
    )
    assert found.points == pytest.approx(
        fishery.selectivity[1 - known] / fishery.selectivity[1 - known].max()
    )
    assert list(found.parameters.values())[1:] == pytest.approx(expected, rel=0.1)


def test_any_curve_moves_along_the_ages():
    ages, dome = np.arange(8.0), np.array([0, 0.2, 0.8, 1, 0.5, 0.1, 0, 0])
    assert age_at_half(ages, dome) == pytest.approx(1.5)
    assert with_age_at_half(ages, dome, 3.5) == pytest.approx([0, 0, *dome[:-2]])


def test_the_present_size_gives_the_fitted_msy_and_others_their_own_equilibrium():
    stock = assessment.load("albacore")
    now, larger = (float(stock.biology.growth.length(age)) for age in (3.5, 4.61))
    table = assessment.minimum_size(assessment.load(stock, {"per_recruit.sizes": [now, larger]})).table
    assert table.loc[now].tolist() == pytest.approx([23.63, 21.278, 20.33], rel=5e-4)
    fit, moved = (
        assessment.fit(stock),
        assessment.per_recruit(assessment.load(stock, {"fleets.all_fleets.selectivity.a50": 4.61})),
    )
    curve, h = moved.fishery.at(np.linspace(0, 2, 2001)[:, None]), fit["steepness"]
    recruits = fit.series["recruits"].iloc[0] * (4 * h * curve.spr - 1 + h) / ((5 * h - 1) * curve.spr)
    assert table.loc[larger, "M 0.3"] == pytest.approx((recruits * curve.total).max() / 1e6, rel=1e-5)
