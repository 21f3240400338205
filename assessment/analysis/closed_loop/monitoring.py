"""How a simulated stock yields the data that a rule gets.

    I[t] = q (1 + creep)^t × B_last × (B[t] / B_last)^power × exp(e[t]),   e[t] = ρ e[t−1] + sqrt(1 − ρ²) σ z[t]

B is what the index sees of the stock, B_last its value in the last year of the history, and t counts the years since.
Each simulation's q and its last residual e come from the real index values against its own history.
"""

from typing import NamedTuple

import numpy as np

from assessment.analysis.closed_loop.procedures import Record, last_positions
from assessment.models import Draws, Fit
from assessment.models.interface import Future, Outcome
from assessment.models.likelihood import points_of
from assessment.models.observations import Observations, observe
from assessment.stock import Stock

_STRONGEST_AUTOCORRELATION = 0.95
_TINY = 1e-100


class IndexErrors(NamedTuple):
    """Of the log errors, a value for each index."""

    sd: np.ndarray
    autocorrelation: np.ndarray


def _on_the_years_of(
    base: Observations, fitted: Observations, by_index: np.ndarray, biomass: np.ndarray
) -> np.ndarray:
    """A model's values (rows, years, indices) on the base's years and indices, NaN in the years that it lacks.

    An index that the model does not use follows its `biomass`.
    """
    aligned = np.full((len(biomass), *base.index.shape), np.nan)
    _, in_base, in_fitted = np.intersect1d(base.years, fitted.years, return_indices=True)
    for column, name in enumerate(base.indices):
        values = by_index[:, :, fitted.indices.index(name)] if name in fitted.indices else biomass
        aligned[:, in_base, column] = values[:, in_fitted]
    return np.maximum(aligned, _TINY)


def _calibrated(base: Observations, seen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """ln q by row and index, as the weighted mean of ln(index / seen); and the residuals, 0 where there is none."""
    points = points_of(base, pooled=False)
    weights = np.zeros(base.index.shape)
    weights[points.year, points.series] = points.weight
    log_ratios = np.log(base.index / seen)
    weights = weights * np.isfinite(log_ratios[0])
    log_q = (np.nan_to_num(log_ratios) * weights).sum(axis=1) / np.maximum(weights.sum(axis=0), _TINY)
    return log_q, np.nan_to_num(log_ratios - log_q[:, None])


def index_errors(fit: Fit, base: Stock) -> IndexErrors:
    """As the `evaluation` section gives them, or else σ² = Σ e² / n and ρ = Σ e[t] e[t−1] / Σ e² of the fit."""
    observations = observe(base)
    seen = _on_the_years_of(
        observations, fit.model.observations, fit.predicted[None], fit.point.series["biomass"]
    )
    _, (residuals,) = _calibrated(observations, seen)
    squares = (residuals**2).sum(axis=0)
    sd = np.sqrt(squares / np.maximum(np.isfinite(observations.index * seen[0]).sum(axis=0), 1))
    autocorrelation = (residuals[1:] * residuals[:-1]).sum(axis=0) / np.maximum(squares, _TINY)
    autocorrelation = np.clip(autocorrelation, -_STRONGEST_AUTOCORRELATION, _STRONGEST_AUTOCORRELATION)
    given = base.evaluation
    if given.index_sd is not None:
        sd[:] = given.index_sd
    if given.index_autocorrelation is not None:
        autocorrelation[:] = given.index_autocorrelation
    return IndexErrors(sd, autocorrelation)


class Sampling:
    """The indices of one chunk of simulations. Every rule meets the same errors.

    The real data are those of `base`, which a weighted case may share only in part.
    """

    def __init__(
        self, fit: Fit, base: Stock, draws: Draws, future: Future, rng: np.random.Generator | None
    ) -> None:
        """With no `rng`, the errors only die away."""
        self.real = observe(base)
        self.conditions = base.evaluation
        self._fitted = fit.model.observations
        self._errors = index_errors(fit, base)
        self._rng = rng
        self._survey = fit.model.survey(draws, future)
        self._history = _on_the_years_of(
            self.real, self._fitted, self._survey.history, draws.series["biomass"]
        )
        self._next_position = int(self._fitted.years[-1] - self.real.years[0]) + 1
        self._years_ahead = 0
        self._calibrate()

    def _calibrate(self) -> None:
        log_q, residuals = _calibrated(self.real, self._history)
        last = last_positions(self.real)
        years_since = len(self.real.years) - 1 - last
        self._error = residuals[:, last, np.arange(len(last))] * self._errors.autocorrelation**years_since
        self.last_level = np.exp(log_q) * self._history[:, -1]
        """Each index in the last year of the history, without its error."""

    def _seen(self, opening: np.ndarray, outcome: Outcome) -> np.ndarray:
        names = self._fitted.indices
        by_index = np.broadcast_to(
            self._survey.observe(opening, outcome), (len(outcome.biomass), max(len(names), 1))
        )
        columns = [
            by_index[:, names.index(name)] if name in names else outcome.biomass for name in self.real.indices
        ]
        return np.maximum(np.column_stack(columns), _TINY)

    def catch_up(self, opening: np.ndarray, outcome: Outcome) -> None:
        """Note a year that the real data have, but that a case dropped and has now been projected through."""
        self._history[:, self._next_position] = self._seen(opening, outcome)
        self._next_position += 1
        self._calibrate()

    def next_year(self) -> None:
        sd, kept = self._errors
        new = self._rng.standard_normal(self._error.shape) if self._rng else 0.0
        self._error = kept * self._error + np.sqrt(1 - kept**2) * sd * new
        self._years_ahead += 1

    def index(self, opening: np.ndarray, outcome: Outcome) -> np.ndarray:
        """This year's values, shape (simulations, indices)."""
        change = (self._seen(opening, outcome) / self._history[:, -1]) ** self.conditions.hyperstability
        creep = (1 + self.conditions.creep) ** self._years_ahead
        return np.maximum(self.last_level * creep * change * np.exp(self._error), _TINY)


class Monitor:
    """One scenario's record: the real data, then each simulation's own.

    The indices that end latest go on, and so does the one in column `read`.
    """

    def __init__(self, sampling: Sampling, years: int, read: int | None) -> None:
        real = sampling.real
        simulations = len(sampling.last_level)
        self._sampling = sampling
        self._length = len(real.years)
        self._catch = np.zeros((simulations, self._length + years))
        self._catch[:, : self._length] = real.total_catch
        self._index = np.full((*self._catch.shape, len(real.indices)), np.nan)
        self._index[:, : self._length] = real.index
        last = last_positions(real)
        self._goes_on = (last == last.max()) | (np.arange(len(last)) == read)

    def add_year(self, opening: np.ndarray, outcome: Outcome, tac: np.ndarray) -> None:
        self._catch[:, self._length] = tac if self._sampling.conditions.unreported else outcome.catch
        self._index[:, self._length] = np.where(self._goes_on, self._sampling.index(opening, outcome), np.nan)
        self._length += 1

    def record(self, lag: int) -> Record:
        """Up to the year before the TAC, less the lag."""
        length = max(self._length - lag, 1)
        return Record(self._catch[:, :length], self._index[:, :length])
