"""The Schaefer, Fox and Pella-Tomlinson models, which need only a catch and an index."""

from dataclasses import replace

import numpy as np

from assessment.inference.lognormal import Predictions
from assessment.inference.search import minimise
from assessment.models.checks import Flag
from assessment.models.index_model import (
    NEAR_A_BOUND,
    Description,
    IndexBiomass,
    IndexModel,
    depletion_parameters,
    scale_parameter,
)
from assessment.models.interface import (
    WITHIN_95,
    Draws,
    Fishing,
    Fit,
    Noise,
    Outcome,
    Parameter,
    Solution,
    Survey,
    reference_of,
)
from assessment.models.likelihood import SHORTFALL_WEIGHT, points_of
from assessment.models.observations import observe_with_index
from assessment.models.offers import Refitted
from assessment.models.production.kernels import Growth, Years, next_year, run_years, surplus
from assessment.models.shape import bmsy_over_k
from assessment.stock import Stock
from assessment.stock.checks import FEWEST_IN_AN_INDEX

# Above 2 the yearly step overshoots K for ever.
_GROWTH_RATE = Parameter("r", 0.005, 2.0, (0.05, 0.15, 0.4, 1.0), logarithmic=True)
_SHAPE = Parameter("p", -0.9, 10.0, (0.1, 1.0, 3.0))
_SECONDS_A_YEAR = 5e-8
_LARGEST_PENALTY = 1.0
"""A refit that falls short of the catches by more than this, about 1% of one year's, has failed."""


def _mean_biomass(years: Years) -> np.ndarray:
    """The mean of each year's opening and closing biomass, shape (rows, years)."""
    return (years.opening[:, :-1] + years.opening[:, 1:]) / 2


def _shortfall(history: Years, catch: np.ndarray) -> np.ndarray:
    """The sum of ln(recorded catch / catch taken), for each row."""
    short = history.taken < catch
    if not short.any():  # the usual case, which needs no logarithms
        return np.zeros(len(short))
    return np.log(np.divide(catch, history.taken, out=np.ones_like(history.taken), where=short)).sum(axis=1)


class Production(IndexModel):
    """B is the mean of a year's opening and closing biomass, and F is the catch over B."""

    def __init__(self, stock: Stock, shape: float | None) -> None:
        """With no `shape`, p is the stock's, or else estimated."""
        self._shape = shape
        observations = observe_with_index(stock)
        free_shape = [_SHAPE] if shape is None and stock.model.p in (None, "estimate") else []
        parameters = (scale_parameter(observations), _GROWTH_RATE, *free_shape, *depletion_parameters(stock))
        super().__init__(stock, observations, parameters)
        self.cells = len(observations.years) * len(observations.indices) * len(parameters)
        self.fit_seconds = self._seconds_to_fit(_SECONDS_A_YEAR * len(observations.years))

    def value_of(self, name: str, parameters: np.ndarray) -> np.ndarray:
        if name == "p" and self._shape is not None:
            return np.full(len(parameters), self._shape)
        return super().value_of(name, parameters)

    def restore(self, solution: Solution) -> Fit:
        """Also says when the data cannot tell the estimated shape from Fox's or from Schaefer's."""
        fit = super().restore(solution)
        if _SHAPE not in self.parameters:
            return fit
        if "vague_shape" not in fit.solution.summary:
            starts = np.tile(solution.parameters, (2, 1))
            shape_column = self.parameters.index(_SHAPE)
            starts[:, shape_column] = 0.0, 1.0
            fits_as_well = (
                self.optimise(starts, held=[shape_column]).objective < solution.objective + WITHIN_95
            )
            summary = fit.solution.summary | {"vague_shape": np.array(fits_as_well.all())}
            fit = replace(fit, solution=replace(fit.solution, summary=summary))
        if fit.solution.summary["vague_shape"]:
            text = (
                "The data hardly determine the shape p: Fox's and Schaefer's curves both fit about as well."
            )
            return replace(fit, flags=(*fit.flags, Flag("vague_shape", text, severe=False)))
        return fit

    def index_biomass(
        self, parameters: np.ndarray, variation: np.ndarray | None = None, replicate: np.ndarray | None = None
    ) -> IndexBiomass:
        history = self._history(parameters)
        biomass = self._seen(history)
        by_index = np.broadcast_to(biomass[:, :, None], (*biomass.shape, len(self.observations.indices)))
        return IndexBiomass(biomass=by_index, shortfall=_shortfall(history, self.observations.total_catch))

    def _seen(self, history: Years) -> np.ndarray:
        return _mean_biomass(history) if self.stock.model.index_timing == "mid" else history.opening[:, :-1]

    def survey(self, draws: Draws, future: "ProductionFuture") -> Survey:
        survey = super().survey(draws, future)
        if self.stock.model.index_timing == "mid":
            return survey
        return survey._replace(observe=lambda opening, _outcome: opening[:, None])

    def refit(self, catch: np.ndarray, index: np.ndarray, starts: np.ndarray) -> Refitted:
        """The fit's own likelihood and search. One that fails starts again from a stock of three times the size."""
        years = catch.shape[1]
        cv = np.full(index.shape[1:], np.nan)
        cv[: len(self.observations.cv)] = self.observations.cv[:years]
        is_usable = np.isfinite(index[0]).sum(axis=0) >= FEWEST_IN_AN_INDEX
        layout = replace(self.observations, index=np.where(is_usable, index[0], np.nan), cv=cv)
        points = points_of(layout, pooled=self.stock.model.index_weighting == "pooled")
        log_index = np.log(index[:, points.year, points.series])
        parameters = starts.copy()

        def search(rows: np.ndarray, first: np.ndarray) -> np.ndarray:
            """Returns the rows that failed."""

            def predict(trials: np.ndarray, problems: np.ndarray) -> Predictions:
                their_catch = catch[rows[problems]]
                history = self._history(trials, their_catch)
                seen = self._seen(history).take(points.year, axis=1)
                return Predictions(seen, SHORTFALL_WEIGHT * _shortfall(history, their_catch))

            ended = minimise(predict, log_index[rows], points.grouping, first, self.lower, self.upper)
            # Only K and r count: a shape or a first year's B/K on its bound still gives a TAC.
            from_bounds = np.minimum(ended.parameters - self.lower, self.upper - ended.parameters)[:, :2]
            is_supplied = predict(ended.parameters, np.arange(len(rows))).penalty < _LARGEST_PENALTY
            is_sound = ended.converged & is_supplied & (from_bounds >= NEAR_A_BOUND).all(axis=1)
            parameters[rows[is_sound]] = ended.parameters[is_sound]
            return rows[~is_sound]

        failed = np.arange(len(catch))
        for larger in (0.0, np.log(3.0)) if len(points.year) > len(self.parameters) + 1 else ():
            if len(failed):
                failed = search(failed, starts[failed] + larger * np.eye(1, len(self.parameters)))

        growth = self._growth(parameters)
        history = self._history(parameters, catch)
        biomass = _mean_biomass(history)
        closing = history.opening[:, -1].copy()
        return Refitted(
            parameters=parameters,
            failed=np.isin(np.arange(len(catch)), failed),
            status=biomass[:, -1] / (growth.k * bmsy_over_k(growth.p)),
            f=history.taken / biomass,
            f_msy=growth.r / (1 + growth.p),
            catch_at=lambda rate: next_year(closing, growth, rate).catch,
        )

    def describe(self, parameters: np.ndarray, variation: np.ndarray | None) -> Description:
        """B_MSY = K (1 + p)^(-1/p), which is K/e at p = 0, and F_MSY = r / (1 + p)."""
        growth = self._growth(parameters)
        r, k, p = growth.r, growth.k, growth.p
        b_msy = k * bmsy_over_k(p)
        history = self._history(parameters)
        biomass = _mean_biomass(history)
        closing = history.opening[:, -1].copy()
        f = history.taken / biomass
        at_last_f = next_year(closing, growth, f[:, -1].copy())
        quantities = {
            "k": k,
            "msy": b_msy * r / (1 + p),
            "b_msy": b_msy,
            "f_msy": r / (1 + p),
            "replacement_yield": np.maximum(at_last_f.surplus, 0.0),
            "tac_status_quo": at_last_f.catch,
            "r": r,
            "biomass_end": closing,
        }
        if self._shape is None:
            quantities["p"] = p
        return Description(
            quantities=quantities,
            series={"biomass": biomass, "f": f},
            state={"p": p},
            shortfall=_shortfall(history, self.observations.total_catch),
        )

    def future(self, draws: Draws, noise: Noise, fishing: Fishing) -> "ProductionFuture":
        return ProductionFuture(draws)

    def curves(self, fit: Fit) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        r, k, p = fit.quantities["r"], fit.quantities["k"], fit.point.state["p"][0]
        biomass = np.linspace(0, k, 101)
        return {"yield": (biomass, np.array([surplus(level, r, k, p) for level in biomass]))}

    def _growth(self, parameters: np.ndarray) -> Growth:
        return Growth(
            r=self.value_of("r", parameters),
            k=self.value_of("k", parameters),
            p=self.value_of("p", parameters),
        )

    def _history(self, parameters: np.ndarray, catch: np.ndarray | None = None) -> Years:
        """Under the recorded catches, or under a row of `catch` for each row of parameters."""
        if catch is None:
            catch = np.tile(self.observations.total_catch, (len(parameters), 1))
        growth = self._growth(parameters)
        start = self.value_of("initial_depletion", parameters) * growth.k
        return run_years(start, growth, catch)


class ProductionFuture:
    """The model has no recruits or selectivity to vary, so only its parameters are uncertain."""

    def __init__(self, draws: Draws) -> None:
        self.own = reference_of(draws)
        self._growth = Growth(r=draws.quantities["r"], k=draws.quantities["k"], p=draws.state["p"])
        self._opening = draws.quantities["biomass_end"]

    def start(self) -> np.ndarray:
        return self._opening.copy()

    def chance(self, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        return ()

    def shifted(self, chance: tuple[np.ndarray, ...], factor: float) -> tuple[np.ndarray, ...]:
        """The year's own growth rate r."""
        return (factor * self._growth.r,)

    def _growth_under(self, chance: tuple[np.ndarray, ...]) -> Growth:
        return self._growth._replace(r=chance[0]) if chance else self._growth

    def catch_at(self, state: np.ndarray, f: np.ndarray, chance: tuple[np.ndarray, ...]) -> np.ndarray:
        return next_year(state, self._growth_under(chance), f).catch

    def advance(self, state: np.ndarray, tac: np.ndarray, chance: tuple[np.ndarray, ...]) -> Outcome:
        year = run_years(state, self._growth_under(chance), tac.reshape(-1, 1))
        state[:] = year.opening[:, -1]
        biomass = _mean_biomass(year).ravel()
        catch = year.taken.ravel()
        return Outcome(biomass=biomass, f=catch / biomass, catch=catch)
