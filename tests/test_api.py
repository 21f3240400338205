"""`import assessment`, as a scientist's script uses it."""

import doctest
import subprocess
import sys

import numpy as np
import pytest

import assessment


def test_the_example_in_the_docstring():
    failed, attempted = doctest.testmod(assessment)
    assert attempted and not failed


def test_a_fit_has_its_series_by_year():
    result = assessment.fit("albacore")
    assert list(result.series.index) == list(range(1957, 1992))
    for name in ("biomass", "depletion", "b_over_bmsy", "f_over_fmsy"):
        assert result.series.loc[1991, name] == result[name]
    residuals = np.log(result.stock.data.index.frame() / result.predicted)["taiwan_glm"].dropna()
    assert residuals.mean() == pytest.approx(0, abs=1e-9)
    assert residuals.std(ddof=0) == pytest.approx(result.sigma["taiwan_glm"])


def test_the_uncertainty_table_summarises_the_replicates():
    result = assessment.uncertainty("albacore", bootstraps=130)
    msy = result.replicates["msy"]
    assert msy.nunique() == 130
    expected = [result.fit.quantities["msy"], msy.std() / msy.mean(), *msy.quantile([0.05, 0.95])]
    assert result.table.loc["msy", ["estimate", "cv", "lower", "upper"]].tolist() == pytest.approx(expected)


def test_risk_takes_lists_and_arrays():
    paths = {"list": [20, 18, 16], "array": np.array([20, 18, 16])}
    table = assessment.risk("albacore", paths, method="b").table
    assert table.loc["list"].equals(table.loc["array"])
    assert table.loc["list", "tac"].to_dict() == {1992: 20, 1993: 18, 1994: 16}


def test_progress_rises_to_one():
    shares = []
    assessment.risk("albacore", bootstraps=200, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[0] < shares[-1] == 1


def test_an_error_from_progress_stops_the_work():
    def stop(_share):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        assessment.uncertainty("albacore", progress=stop)


def test_bad_input_raises_input_error():
    with pytest.raises(assessment.InputError, match=r"trajectories\.x, value 2"):
        assessment.risk("albacore", {"x": [20, float("nan")]})


def test_importing_the_package_loads_nothing_heavy():
    script = "import sys, assessment.cli; print([m for m in ('numba', 'pandas', 'dash') if m in sys.modules])"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
