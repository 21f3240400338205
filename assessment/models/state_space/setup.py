"""From a stock to the arrays that the kernels take, and to the points where the chains start."""

from itertools import accumulate

import numpy as np

from assessment.errors import InputError, MissingDataError, Problem
from assessment.models.family import family_of
from assessment.models.observations import Observations
from assessment.models.state_space import kernels
from assessment.models.state_space.kernels import ABSENT, QUIET_SD, Beliefs, Data, Dynamics, Indices, Layout
from assessment.stock import Stock
from assessment.stock.priors import LogNormal

_FIRST_ADDED_SD = 0.2
_FIRST_PROCESS_SD = 0.06
_SCALES = 60
"""The values of K that are tried for a start."""


def known_variances(stock: Stock, observations: Observations) -> np.ndarray:
    """ln(1 + cv²) + observation_sd², by year and index. A blank CV takes the mean of its index's other variances."""
    variances = (
        np.log1p(observations.cv**2) if stock.model.index_cvs else np.full_like(observations.cv, np.nan)
    )
    for by_year in variances.T:
        blank = np.isnan(by_year)
        by_year[blank] = 0.0 if blank.all() else by_year[~blank].mean()
    return variances + stock.model.observation_sd**2


def set_up(stock: Stock, observations: Observations, priors: dict[str, LogNormal]) -> Data:
    """Raises `InputError` if the stock cannot support the model."""
    if not observations.indices and "depletion" not in priors:
        what = "There is no index of abundance with three values or more, so nothing says how the stock has changed."
        fix = "Add one, or give model.priors.depletion, a belief about B/K in one of the years."
        on_a_page = f"{what} Add one, or give a belief about B/K under Priors on the Data page."
        raise MissingDataError(Problem("data.index", what, fix, on_a_page=on_a_page))
    indices = _indices(stock, observations)
    return Data(
        _layout(stock, observations),
        _dynamics(stock, observations, indices),
        indices,
        _beliefs(stock, observations, priors),
    )


def _indices(stock: Stock, observations: Observations) -> Indices:
    series, year = np.nonzero(np.isfinite(observations.index.T))
    variances = known_variances(stock, observations)[year, series]
    if not stock.model.added_variance and (variances < 1e-8).any():
        name = observations.indices[series[variances.argmin()]]
        what = f"Index '{name}' would have no error at all."
        raise InputError(
            Problem("model.added_variance", what, "Estimate its variance, or give it CVs or a fixed SD.")
        )
    return Indices(
        starts=np.searchsorted(series, np.arange(len(observations.indices) + 1)).astype(np.int64),
        year=year.astype(np.int64),
        log_value=np.log(observations.index[year, series]),
        variance=variances,
        uniform_q=stock.model.priors.q == "uniform",
    )


def _layout(stock: Stock, observations: Observations) -> Layout:
    settings, years = stock.model, len(observations.years)
    sizes = Layout(
        k=1,
        r=1,
        initial_depletion=1,
        shape=int(settings.p == "estimate"),
        process_sd=int(settings.process_sd == "estimate"),
        added_sd=len(observations.indices) if settings.added_variance else 0,
        states=years + 1,
        catch_errors=years if settings.catch_sd else 0,
    )
    return Layout(
        *(end - size if size else ABSENT for size, end in zip(sizes, accumulate(sizes), strict=True))
    )


def _dynamics(stock: Stock, observations: Observations, indices: Indices) -> Dynamics:
    settings = stock.model
    first_indexed = int(indices.year.min()) if len(indices.year) else 0
    process_sd = _FIRST_PROCESS_SD if settings.process_sd == "estimate" else float(settings.process_sd)
    return Dynamics(
        catch=np.array(observations.total_catch, dtype=float),
        catch_sd=float(settings.catch_sd),
        p=family_of(stock).fixed_shape(stock),
        process_sd=process_sd,
        first_noisy=first_indexed if settings.process_years == "indexed" else 0,
        # With next to no process error, the data can pin down no year's biomass apart from the others'.
        first_state=first_indexed if process_sd > QUIET_SD else len(observations.years) + 1,
        mid_year=settings.index_timing == "mid",
    )


def _beliefs(stock: Stock, observations: Observations, priors: dict[str, LogNormal]) -> Beliefs:
    given = stock.model.priors
    of_parameters = [prior for key, prior in priors.items() if key != "depletion"]
    belief = priors.get("depletion", LogNormal(1.0, 1.0))
    lowest, highest = np.log(stock.model.depletion_bounds).tolist()
    return Beliefs(
        means=np.log([prior.median for prior in of_parameters]),
        sds=np.array([prior.log_sd for prior in of_parameters]),
        variance_shape=float(given.process_variance.shape),
        variance_rate=float(given.process_variance.rate),
        depletion_year=int(given.depletion.year - observations.years[0])
        if given.depletion and "depletion" in priors
        else ABSENT,
        depletion_mean=float(np.log(belief.median)),
        depletion_sd=float(belief.log_sd),
        log_lowest=lowest,
        log_highest=highest,
    )


def starting_point(data: Data, rng: np.random.Generator) -> np.ndarray:
    """A history with no process error, for an r from its prior and a K at or above the one that then fits best.

    The chains start apart, so that their agreement means something.
    """
    layout, dynamics, beliefs = data.layout, data.dynamics, data.beliefs
    years = len(dynamics.catch)
    position = np.zeros(layout.states + years + 1 + (0 if layout.catch_errors == ABSENT else years))
    position[: layout.states] = np.log(_FIRST_ADDED_SD)
    position[: len(beliefs.means)] = beliefs.means
    position[layout.r] += min(beliefs.sds[layout.r], 0.7) * rng.uniform(-1, 1)
    position[layout.r] = min(position[layout.r], 0.0)
    position[layout.initial_depletion] = min(beliefs.means[layout.initial_depletion], beliefs.log_highest)
    if layout.process_sd != ABSENT:
        position[layout.process_sd] = np.log(_FIRST_PROCESS_SD)

    grid = np.tile(position, (_SCALES, 1))
    largest = max(np.log(30 * dynamics.catch.sum()), beliefs.means[layout.k] + 1)
    grid[:, layout.k] = np.linspace(np.log(dynamics.catch.max()), largest, _SCALES)
    smooth = kernels.histories(data._replace(dynamics=dynamics._replace(first_state=years + 1)), grid)
    states = slice(layout.states + min(dynamics.first_state, years + 1), layout.states + years + 1)
    grid[:, states] = np.log(smooth.opening[:, dynamics.first_state :])
    gradient = np.empty(len(position))
    heights = np.nan_to_num([kernels.log_posterior(data, row, gradient) for row in grid], nan=-np.inf)
    return grid[min(int(heights.argmax()) + int(rng.integers(4)), _SCALES - 1)]
