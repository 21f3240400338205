"""Fitting and bootstrapping, for any model whose only data are catches and indices."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from assessment.compiled import Progress, in_threads, on_threads
from assessment.errors import MissingDataError
from assessment.inference.lognormal import SMALLEST_VARIANCE, Predictions, objectives
from assessment.inference.search import minimise
from assessment.models import optimum
from assessment.models.chance import deviations
from assessment.models.flags import fit_flags
from assessment.models.interface import (
    Draws,
    Fit,
    Optima,
    Parameter,
    Solution,
    Survey,
    observe_the_biomass,
    random_stream,
)
from assessment.models.likelihood import SHORTFALL_WEIGHT, points_of
from assessment.models.observations import Observations
from assessment.stock import Stock
from assessment.stock.checks import scant_index_problems

BOOTSTRAP_CHUNK = 125
"""Replicates that share a random stream and a thread. Fixed, so that results ignore the thread count."""

NEAR_A_BOUND = 0.01
NO_SHORTFALL = 1e-7
_SECONDS_A_POINT = 6e-8
"""What each index value adds to one run of a model."""
_POINTS_AT_ONCE = 5_000_000
_FEWEST_SEARCHES_AT_ONCE = 256
_SLOW_FIT_SECONDS = 2.0
"""The solution of a slower fit carries its history, so that a page does not run the model to restore it."""

INDEX_SETTINGS = ("initial_depletion", "index_timing", "index_weighting")
"""The keys of the `model` section that every `IndexModel` reads."""
INDEX_METHOD = (
    "Each index is taken as proportional to the biomass that its fleet can take, with log-normal "
    "error. Catchability q and the spread sigma have closed forms, so the search minimises the sum "
    "over indices of n ln(sigma), from several starts that the catches suggest.",
    "The bootstrap adds new noise to the fitted indices and fits again (Punt, Butterworth & Penney "
    "1994, Appendix B).",
)


class IndexBiomass(NamedTuple):
    """What the likelihood needs of a model, for each row of parameters."""

    biomass: np.ndarray
    """The biomass that each index sees, shape (rows, years, indices)."""
    shortfall: np.ndarray
    """The sum of ln(recorded catch / catch supplied)."""


class Description(NamedTuple):
    """The stock under each row of parameters. The first three fields are those of `Draws`."""

    quantities: dict[str, np.ndarray]
    series: dict[str, np.ndarray]
    state: dict[str, np.ndarray]
    shortfall: np.ndarray
    """The sum of ln(recorded catch / catch supplied)."""


def scale_parameter(observations: Observations) -> Parameter:
    """K, between bounds that the catches suggest. Its starts are a grid that the fit scans."""
    catch = observations.total_catch
    lower, upper = 0.1 * catch.max(), 100.0 * catch.sum()
    return Parameter("k", lower, upper, tuple(np.geomspace(lower, upper, 48)), logarithmic=True)


def depletion_parameters(stock: Stock) -> tuple[Parameter, ...]:
    """The first year's B/K, if the stock asks for it to be estimated."""
    if stock.model.initial_depletion != "estimate":
        return ()
    return (Parameter("initial_depletion", 0.05, 1.5, (0.4, 0.9), logarithmic=True),)


class IndexModel(ABC):
    """A subclass supplies the dynamics. Its first parameter is the scale of the stock.

    `variation` is `None`, or factors on selectivity of shape (replicates, years, ages).
    """

    fit_seconds: float
    cells = 0
    """Roughly the values that a run of the model computes. A large model's fit leaves out the profiles."""

    def __init__(self, stock: Stock, observations: Observations, parameters: tuple[Parameter, ...]) -> None:
        self.stock = stock
        self.observations = observations
        self.parameters = parameters
        self.points = points_of(observations, pooled=stock.model.index_weighting == "pooled")
        self.log_index = np.log(observations.index[self.points.year, self.points.series])
        self.lower = np.array([p.to_search(p.lower) for p in parameters])
        self.upper = np.array([p.to_search(p.upper) for p in parameters])
        if problems := scant_index_problems(np.bincount(self.points.series), len(parameters), "data.index"):
            raise MissingDataError(problems)

    @abstractmethod
    def index_biomass(
        self, parameters: np.ndarray, variation: np.ndarray | None = None, replicate: np.ndarray | None = None
    ) -> IndexBiomass:
        """Run the history for each row of parameters. `replicate` is each row's place in `variation`."""

    @abstractmethod
    def describe(self, parameters: np.ndarray, variation: np.ndarray | None) -> Description:
        """Run the history for each row of parameters, and compute its reference points."""

    def variation_shape(self) -> tuple[int, ...] | None:
        """The shape of one replicate's selectivity noise; `None` for a model with no selectivity."""
        return None

    def value_of(self, name: str, parameters: np.ndarray) -> np.ndarray:
        """A parameter in its own units for each row: estimated, or as the stock's settings fix it."""
        for column, parameter in enumerate(self.parameters):
            if parameter.name == name:
                return np.array(parameter.from_search(parameters[:, column]))
        return np.full(len(parameters), float(getattr(self.stock.model, name)))

    def _runs_in_a_fit(self) -> float:
        """The grid and three searches for each mix of starts, then the longer searches from scattered starts.

        A long history narrows the likelihood's valley, and a search takes more steps along it.
        """
        scale, *others = self.parameters
        size = len(self.parameters)
        runs_in_a_search = 5 * size * (size + 1) * max(len(self.observations.years) / 70, 1)
        mixes = math.prod(len(p.starts) for p in others)
        return (
            mixes * (len(scale.starts) + 3 * runs_in_a_search)
            + 1.25 * optimum.scattered_starts(self) * runs_in_a_search
        )

    def _seconds_to_fit(self, history_seconds: float) -> float:
        """`fit_seconds`, from the time of the dynamics for one row of parameters."""
        return self._runs_in_a_fit() * (history_seconds + _SECONDS_A_POINT * len(self.log_index))

    def draw_seconds(self, count: int) -> float:
        size = len(self.parameters)
        runs = count * 3 * size * (size + 1)
        return on_threads(self.fit_seconds * runs / self._runs_in_a_fit(), math.ceil(count / BOOTSTRAP_CHUNK))

    @property
    def profile_seconds(self) -> float:
        runs = max(25_000 * (len(self.parameters) - 1) ** 2, 500)
        return self.fit_seconds * runs / self._runs_in_a_fit()

    def fit(self, *, quick: bool = False) -> Fit:
        ends = self.optimise(self._starts())
        best = optimum.best_of(ends)
        if not quick:
            _, best = optimum.unbeaten(self, best, with_profiles=optimum.needs_profiles(ends, self.cells))
        return self.restore(
            Solution(
                parameters=best.parameters[0].tolist(),
                converged=bool(best.converged[0]),
                objective=float(best.objective[0]),
            )
        )

    def optimise(self, starts: np.ndarray, held: Sequence[int] = ()) -> Optima:
        fixed = np.isin(np.arange(len(self.parameters)), held)
        lower, upper = (np.where(fixed, starts, bound) for bound in (self.lower, self.upper))
        # Thousands of searches at once, over thousands of points, would fill the memory and could not be stopped.
        size = max(
            _POINTS_AT_ONCE // (len(self.log_index) * (len(self.parameters) + 1)), _FEWEST_SEARCHES_AT_ONCE
        )
        batches = []
        for first in range(0, len(starts), size):
            rows = slice(first, first + size)
            search = minimise(
                self._predict, self.log_index, self.points.grouping, starts[rows], lower[rows], upper[rows]
            )
            batches.append(Optima(search.parameters, search.objective, search.converged))
        return Optima(*map(np.concatenate, zip(*batches, strict=True)))

    def states(self, parameters: np.ndarray) -> Draws:
        return self._draws(parameters, np.ones(len(parameters), dtype=bool), None)

    def components(self, parameters: np.ndarray) -> dict[str, np.ndarray]:
        """Each index's n ln(sigma), with a sigma of its own. If the fit pools sigma, they do not add up to it."""
        biomass = self._predict(parameters, np.arange(len(parameters))).values
        log_ratios = self.log_index - np.log(np.maximum(biomass, 1e-200))
        components = {}
        for series, name in enumerate(self.observations.indices):
            members = self.points.series == series
            weight = self.points.weight[members]
            log_q = np.average(log_ratios[:, members], axis=1, weights=weight)
            squares = weight * (log_ratios[:, members] - log_q[:, None]) ** 2
            components[name] = 0.5 * len(weight) * np.log(squares.mean(axis=1) + SMALLEST_VARIANCE)
        return components

    def aic(self, fit: Fit) -> tuple[float, bytes]:
        """Every catchability and spread counts as a parameter."""
        points = self.points
        observations = self.observations
        count = len(self.parameters) + len(observations.indices) + len(np.unique(points.group))
        deviance = 2 * fit.solution.objective + len(points.year) * (1 + np.log(2 * np.pi))
        data = (
            self.log_index,
            observations.years[points.year],
            points.weight.round(9),
            observations.total_catch.round(9),
        )
        return float(deviance + 2 * count), b"".join(array.tobytes() for array in data)

    def restore(self, solution: Solution) -> Fit:
        if "index_biomass" in solution.summary:
            point = Draws.from_arrays(
                {name: values for name, values in solution.summary.items() if "." in name}
            )
            biomass = solution.summary["index_biomass"]
        else:
            parameters = np.array([solution.parameters])
            point = self._draws(parameters, np.array([solution.converged]), None)
            biomass = np.maximum(self.index_biomass(parameters).biomass[0], 1e-200)
            if self.fit_seconds > _SLOW_FIT_SECONDS:
                solution = replace(solution, summary=point.arrays() | {"index_biomass": biomass})
        points = self.points
        names = self.observations.indices
        log_ratios = self.log_index - np.log(biomass[points.year, points.series])
        log_q = np.bincount(points.series, points.weight * log_ratios) / np.bincount(
            points.series, points.weight
        )
        squares = points.weight * (log_ratios - log_q[points.series]) ** 2
        sigma = np.sqrt(np.bincount(points.group, squares) / np.bincount(points.group))
        sigmas = dict(zip(names, np.broadcast_to(sigma, len(names)).tolist(), strict=True))
        predicted = biomass * np.exp(log_q)
        return Fit(
            model=self,  # type: ignore[arg-type]  # a subclass completes the protocol
            solution=solution,
            point=point,
            predicted=predicted,
            catchability=dict(zip(names, np.exp(log_q).tolist(), strict=True)),
            sigma=sigmas,
            flags=fit_flags(self.observations, self.parameters, point, predicted, sigmas),
        )

    def draws(
        self, fit: Fit, count: int, seed: int, selectivity_sd: float = 0.0, progress: Progress | None = None
    ) -> Draws:
        """The parametric bootstrap of Punt et al. (1994), Appendix B, with the noise of their eq. 5."""
        points = self.points
        shape = self.variation_shape()
        expected = np.log(fit.predicted[points.year, points.series])
        spread = np.array(list(fit.sigma.values()))[points.series] / np.sqrt(points.weight)

        def refit(first: int) -> Draws:
            size = min(BOOTSTRAP_CHUNK, count - first)
            rng = random_stream(seed, "bootstrap", first // BOOTSTRAP_CHUNK)
            log_index = expected + spread * rng.standard_normal((size, len(expected)))
            variation = deviations(rng, selectivity_sd, (size, *shape)) if shape and selectivity_sd else None
            starts = np.tile(fit.solution.parameters, (size, 1))
            search = minimise(
                lambda parameters, replicate: self._predict(parameters, replicate, variation),
                log_index,
                points.grouping,
                starts,
                self.lower,
                self.upper,
            )
            return self._draws(search.parameters, search.converged, variation)

        return Draws.join(in_threads(refit, range(0, count, BOOTSTRAP_CHUNK), progress))

    def survey(self, draws: Draws, future: Any) -> Survey:
        return Survey(self.index_biomass(draws.parameters).biomass, observe_the_biomass)

    def _predict(
        self, parameters: np.ndarray, replicate: np.ndarray, variation: np.ndarray | None = None
    ) -> Predictions:
        return self._at_points(self.index_biomass(parameters, variation, replicate))

    def _at_points(self, run: IndexBiomass) -> Predictions:
        """In the search's terms: the biomass at each observed point, and the shortfall as a penalty."""
        biomass = np.ascontiguousarray(run.biomass[:, self.points.year, self.points.series])
        return Predictions(values=biomass, penalty=SHORTFALL_WEIGHT * run.shortfall)

    def _starts(self) -> np.ndarray:
        """Where the searches start, a row for each.

        Each mix of the other parameters' starts gets three scales: the best on a grid, three times that, and the
        smallest that supplies the catch, near which the likelihood can have a peak too narrow for the grid.
        """
        scales, *others = (p.to_search(p.starts) for p in self.parameters)
        grid = np.array([(scale, *rest) for rest in product(*others) for scale in scales])
        run = self.index_biomass(grid)
        values = objectives(self.log_index, self._at_points(run), self.points.grouping)

        by_mix = grid.reshape(-1, len(scales), len(self.parameters))
        mixes = np.arange(len(by_mix))
        best_scale = values.reshape(len(mixes), -1).argmin(axis=1)
        smallest_scale = (run.shortfall < NO_SHORTFALL).reshape(len(mixes), -1).argmax(axis=1)
        best = by_mix[mixes, best_scale]
        larger = best + np.log(3.0) * np.eye(1, len(self.parameters))
        smallest = by_mix[mixes, smallest_scale]
        return np.vstack([best, larger, smallest[smallest_scale != best_scale]])

    def _draws(self, parameters: np.ndarray, converged: np.ndarray, variation: np.ndarray | None) -> Draws:
        description = self.describe(parameters, variation)
        quantities = description.quantities
        biomass = description.series["biomass"][:, -1]
        status = {
            "biomass": biomass,
            "depletion": biomass / quantities["k"],
            "b_over_bmsy": biomass / quantities["b_msy"],
            "f_over_fmsy": description.series["f"][:, -1] / quantities["f_msy"],
        }
        if self.stock.model.initial_depletion != 1.0:
            status["initial_depletion"] = self.value_of("initial_depletion", parameters)
        return Draws(
            parameters=parameters,
            converged=converged,
            at_bound=np.minimum(parameters - self.lower, self.upper - parameters) < NEAR_A_BOUND,
            catch_taken=description.shortfall < NO_SHORTFALL,
            quantities=quantities | status,
            series=description.series,
            state=description.state,
        )
