"""Four stocks as JABBA 2.3.5 fits them: medians to 3% (MSY 2%), the 5% and 95% points to 8%, chances to 0.04."""

import json
import re
from functools import cache

import numpy as np
import pytest

import assessment
from assessment.inference import sampler
from assessment.models import build_model
from assessment.models.state_space.kernels import log_posterior
from assessment.models.state_space.setup import starting_point
from benchmarks import validation
from tests.reference import jabba
from tests.reference.public import public


@cache
def uncertainty(name):
    return assessment.uncertainty(public(f"jabba/{name}"))


def allowance(name):
    """JABBA's own chains mixed poorly for the bigeye, whose source therefore allows twice the tolerance."""
    return 2 if name == "bigeye" else 1


@pytest.mark.parametrize("name", jabba.STOCKS)
def test_medians_and_intervals(name):
    result = uncertainty(name)
    left_out = ["p_green", "process_sd"] if name == "bigeye" else ["p_green"]  # see the next test
    for quantity, row in jabba.table(name).drop(left_out).iterrows():
        ours = result.intervals[quantity]
        tolerance = allowance(name) * (0.02 if quantity == "msy" else 0.03)
        assert ours.estimate == pytest.approx(row.q50, rel=tolerance), quantity
        assert (ours.lower, ours.upper) == pytest.approx((row.q05, row.q95), rel=0.08 * allowance(name)), (
            quantity
        )
    assert not any(flag.severe for flag in result.flags)


def test_the_bigeyes_process_sd_is_the_same_in_the_other_coordinates():
    """JABBA has 0.018 as its 5% point, from chains worth 105 draws; the prior's density is all but gone there.

    Sampling each year's deviate in place of its biomass is exact where the process SD is small, and gives 0.025 too.
    """
    model = build_model(assessment.load(public("jabba/bigeye")))
    years = len(model.observations.years)
    points = []
    for first_state in (model.data.dynamics.first_state, years + 1):
        data = model.data._replace(dynamics=model.data.dynamics._replace(first_state=first_state))
        streams = [np.random.default_rng(chain) for chain in range(4)]
        starts = np.array([starting_point(data, rng) for rng in streams])
        sample = sampler.sample(log_posterior, data, starts, streams, 4000, effort=sampler.Effort(0.9))
        points.append(np.quantile(np.exp(sample.positions[..., data.layout.process_sd]), [0.05, 0.5, 0.95]))
    assert points[0] == pytest.approx(points[1], rel=0.1) and min(points[0][0], points[1][0]) > 0.022


@pytest.mark.parametrize("name", jabba.STOCKS)
def test_the_median_status_in_every_year(name):
    ours, theirs = uncertainty(name).fit.series, jabba.table(name, "reference_series")
    assert ours["b_over_bmsy"] == pytest.approx(theirs.B_Bmsy_q50.tolist(), rel=0.03 * allowance(name))
    assert ours["f_over_fmsy"] == pytest.approx(theirs.H_Hmsy_q50.tolist(), rel=0.03 * allowance(name))


def test_the_swordfishs_projections():
    stock = public("jabba/swordfish_south")
    theirs = jabba.table("swordfish_south", "reference_projection", ["TAC", "year"])
    tacs = theirs.index.unique("TAC")
    ours = assessment.risk(stock, {str(tac): [tac] * 10 for tac in tacs}).table
    assert ours.p_above_bmsy.tolist() == pytest.approx(theirs.P_B_above_Bmsy.tolist(), abs=0.04)
    assert ours.p_green.tolist() == pytest.approx(theirs.P_green.tolist(), abs=0.04)


def test_the_swordfishs_checklist_from_the_command_line(germon):
    """JABBA's peels keep the catches, so its rho is only close to ours. The prior on q moves 0.73 to 0.83."""
    stock = public("jabba/swordfish_south")
    checked = json.loads(germon(f"diagnose {stock} --json")[1])
    theirs = jabba.table("swordfish_south", "reference_retrospective").loc["rho.mu"]
    ours = [checked["mohn_rho"][name] for name in ("biomass", "f", "b_over_bmsy", "f_over_fmsy")]
    assert ours == pytest.approx([theirs.B, theirs.H, theirs.B_Bmsy, theirs.H_Hmsy], abs=0.05)
    other_q = next(trial for trial in checked["priors"]["trials"] if trial["prior"] == "q")
    assert other_q["b_over_bmsy"] == pytest.approx(0.83, rel=0.03)
    assert (
        checked["checks"]["priors"]["outcome"] == "warn"
        and "prior on q" in checked["checks"]["priors"]["reason"]
    )
    assert np.isfinite([checked["mase"]["SPA_LL2"], checked["runs_p"]["SPA_LL2"]]).all()
    drawn = json.loads(germon(f"uncertainty {stock} --json")[1])
    assert all(
        drawn["r_hat"][name] < 1.01 and drawn["ess"][name] > 1000 for name in ("k", "r", "b_over_bmsy")
    )


def test_the_validation_page_has_these_numbers():
    """Another processor rounds differently, and its chains then part from these; so not to the digit."""
    public("jabba")
    written = validation.PAGE.read_text(encoding="utf-8").partition(validation.jabba.HEADING)[2]
    written = written.partition(validation.agencies.HEADING)[0]
    on_the_page, now = (
        np.array(re.findall(r"([\d.]+) \(([\d.]+)\)", text.replace(",", "")), dtype=float)
        for text in (written, validation.jabba.section())
    )
    assert len(now) > 80 and on_the_page[:, 1].tolist() == now[:, 1].tolist()
    assert np.median(np.abs(on_the_page[:, 0] - now[:, 0]) / (now[:, 0] + 0.01)) < 0.015
