"""Fox, Pella-Tomlinson and effort averaging, against recomputed values, closed forms and simulated stocks."""

import numpy as np
import pytest

import assessment
from assessment.errors import InputError
from assessment.io.importing import read_files
from assessment.models.effort_averaging import mean_effort
from assessment.stock import build_stock
from tests.reference.liu import PRINTED, SHAPES
from tests.reference.public import public_files

NAMES = ("r", "k", "msy", "replacement_yield", "biomass", "biomass_end")
RECOMPUTED = {
    "fox": (0.1955, 298.57, 21.467, 19.945, 73.87, 71.16),
    "pella-tomlinson": (0.2336, 307.59, 20.629, 16.907, 79.59, 75.59),
}
EFFORT = {3: ((25.51, None), (22.48, 73.5), (23.15, 79.7)), 4: ((24.80, None), (22.34, 68.4), (22.98, 73.7))}


@pytest.mark.parametrize("model", RECOMPUTED)
def test_punt_table_4(model):
    fit = assessment.fit("albacore", {"model.type": model})
    assert [fit[name] for name in NAMES] == pytest.approx(RECOMPUTED[model], rel=5e-3)
    assert any("hardly determine the shape" in text for text in fit.warnings) == (model != "fox")


@pytest.mark.parametrize(("p", "model"), [(1, "schaefer"), (0, "fox"), (1e-7, "fox")])
def test_a_fixed_shape_gives_its_special_case(p, model):
    general = assessment.fit("albacore", {"model.type": "pella-tomlinson", "model.p": p})
    special = assessment.fit("albacore", {"model.type": model}).quantities
    assert {name: general[name] for name in special} == pytest.approx(special, rel=1e-4)


@pytest.mark.parametrize("p", [-0.4, 0.5, 2.5])
def test_noise_free_data_return_their_shape_depletion_and_peak(p):
    def growth(b):
        return 0.4 / p * b * (1 - (b / 1000) ** p)

    peak = growth(np.linspace(1, 1000, 200_000)).max()
    catch, opening = peak * np.r_[np.linspace(0.2, 1.3, 20), np.full(20, 0.4)], [800.0]
    for taken in catch:
        opening.append(opening[-1] + growth(opening[-1]) - taken)
    mean, years = (np.array(opening[1:]) + opening[:-1]) / 2, list(range(1980, 2020))
    data = {
        "catch": {"rows": years, "columns": {"all": catch.tolist()}},
        "index": {"rows": years, "columns": {"a": (mean / 7).tolist(), "b": (mean * 3).tolist()}},
    }
    fit = assessment.fit(
        build_stock({"data": data, "model": {"type": "pella-tomlinson", "initial_depletion": "estimate"}})
    )
    found = [fit[name] for name in ("p", "r", "k", "initial_depletion", "msy")]
    assert found == pytest.approx([p, 0.4, 1000, 0.8, peak], rel=1e-3)


def test_a_stock_once_fished_very_low_converges():
    """Its optimum lies in a narrow valley. A Nelder-Mead search gives this objective."""
    stock = read_files(public_files("peer_formats", "albn.inp")).stock
    fit = assessment.fit(stock, {"model.last_year": 2007})
    assert fit.converged and fit.fit.solution.objective == pytest.approx(-146.5258, abs=1e-3)


@pytest.mark.parametrize(("series", "k"), PRINTED)
def test_liu_tables_3_and_4(series, k):
    for m, recomputed, printed in zip(SHAPES, EFFORT[k], PRINTED[series, k], strict=True):
        fit = assessment.fit(
            "albacore-effort", {"model.effort": series, "model.year_classes": k, "model.m": m}
        )
        if series == "hooks":
            assert [fit["msy"], fit["effort_msy"]] == [
                value and pytest.approx(value, rel=5e-3) for value in recomputed
            ]
        if (k, m) != (4, 0):  # docs/validation.md shows this gap
            assert fit["msy"] == pytest.approx(printed[0], rel=0.03)
        assert "overstates MSY" in fit.warnings[-1]


def test_effort_is_averaged_over_the_years_that_have_one():
    assert mean_effort(np.array([6.0, 12, np.nan, 3]), 3) == pytest.approx([6, 48 / 5, 30 / 3, 21 / 4])


def equilibrium_stock(rate, m):
    effort, years = np.linspace(1, 9, 9), list(range(2001, 2010))
    tables = {"catch": effort * rate(effort), "effort": effort}
    data = {key: {"rows": years, "columns": {"all": values.tolist()}} for key, values in tables.items()}
    return build_stock({"data": data, "model": {"type": "effort-averaging", "year_classes": 1, "m": m}})


def test_equilibrium_data_return_their_curve():
    assert list(assessment.fit(equilibrium_stock(lambda f: 10 - f, 2)).quantities.values()) == pytest.approx(
        [25, 5]
    )
    exponential = assessment.fit(equilibrium_stock(lambda f: 10 * np.exp(-f / 4), 1))
    assert list(exponential.quantities.values()) == pytest.approx([40 / np.e, 4], rel=1e-6)


def test_a_rising_catch_rate_is_flagged_and_nothing_is_projected():
    rising = equilibrium_stock(lambda f: 1 + f, 2)
    assert not assessment.fit(rising).converged
    with pytest.raises(InputError, match="no biomass"):
        assessment.risk(rising)
