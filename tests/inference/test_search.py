"""The search on a plain curve, y = c exp(-rate x), with an unknown scale c for each of two series."""

import numpy as np
import pytest

from assessment.inference.lognormal import Grouping, Predictions
from assessment.inference.search import minimise

X = np.tile(np.linspace(0, 4, 9), 2)
SERIES = np.repeat([0, 1], 9)
GROUPING = Grouping(series=SERIES, group=np.zeros_like(SERIES), weight=np.ones(len(X)))
LOG_OBSERVED = np.log([3.0, 50.0])[SERIES] - 0.6 * X + np.random.default_rng(1).normal(0, 0.05, len(X))
STARTS = np.array([[0.1], [1.5]])


def decline(rates, problems):
    return Predictions(values=np.exp(-rates * X), penalty=np.zeros(len(rates)))


def search(predict, highest=2.0):
    return minimise(predict, LOG_OBSERVED, GROUPING, STARTS, np.zeros(1), np.array([highest]))


def test_every_start_reaches_the_linear_regression():
    columns = np.column_stack([-X, SERIES == 0, SERIES == 1])
    (rate, _, _), (squares,), _, _ = np.linalg.lstsq(columns, LOG_OBSERVED)
    result = search(decline)
    assert result.converged.all()
    assert result.parameters == pytest.approx(rate, rel=1e-5)
    assert result.objective == pytest.approx(0.5 * len(X) * np.log(squares / len(X)))


def test_a_search_stops_on_a_bound():
    result = search(decline, highest=0.4)
    assert result.converged.all()
    assert result.parameters == pytest.approx(0.4)


def test_a_steep_penalty_outweighs_the_observations():
    def penalised(rates, problems):
        return decline(rates, problems)._replace(penalty=1e3 * (rates.ravel() - 1.0))

    assert search(penalised).parameters == pytest.approx(1.0, abs=1e-3)
