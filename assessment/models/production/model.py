"""The Schaefer, Fox and Pella-Tomlinson models, which need only a catch and an index."""

from dataclasses import replace

import numpy as np

from assessment.models.checks import Flag
from assessment.models.index_model import SECONDS_A_CELL, IndexModel, depletion_parameters, scale_parameter
from assessment.models.interface import (
    WITHIN_95,
    Draws,
    Fishing,
    Fit,
    Noise,
    Outcome,
    Parameter,
    Solution,
    reference_of,
)
from assessment.models.observations import observe
from assessment.models.production.kernels import next_year, run_years, surplus
from assessment.stock import Stock

# Above 2 the yearly step overshoots K for ever.
_GROWTH_RATE = Parameter("r", 0.005, 2.0, (0.05, 0.15, 0.4, 1.0), logarithmic=True)
_SHAPE = Parameter("p", -0.9, 10.0, (0.1, 1.0, 3.0))


def _mean(opening: np.ndarray) -> np.ndarray:
    return (opening[:, :-1] + opening[:, 1:]) / 2


class Production(IndexModel):
    """B is the mean of a year's opening and closing biomass, and F is the catch over B."""

    def __init__(self, stock: Stock, shape: float | None) -> None:
        """With no `shape`, p is the stock's, or else estimated."""
        self._shape = shape
        observations = observe(stock)
        free_shape = [_SHAPE] if shape is None and stock.model.p is None else []
        parameters = (scale_parameter(observations), _GROWTH_RATE, *free_shape, *depletion_parameters(stock))
        super().__init__(stock, observations, parameters)
        self.fit_seconds = (
            SECONDS_A_CELL * len(observations.years) * len(observations.indices) * len(parameters)
        )

    def value_of(self, name: str, parameters: np.ndarray) -> np.ndarray:
        if name == "p" and self._shape is not None:
            return np.full(len(parameters), self._shape)
        return super().value_of(name, parameters)

    def restore(
        self,
        solution: Solution,
    ) -> Fit:
        """Also says when the data cannot tell the estimated shape from Fox's or from Schaefer's."""
        fit = super().restore(solution)
        if _SHAPE not in self.parameters:
            return fit
        starts = np.tile(solution.parameters, (2, 1))
        starts[:, 2] = 0.0, 1.0
        if (self.optimise(starts, held=[2]).objective < solution.objective + WITHIN_95).all():
            text = (
                "The data hardly determine the shape p: Fox's and Schaefer's curves both fit about as well."
            )
            return replace(fit, flags=(*fit.flags, Flag("vague_shape", text, severe=False)))
        return fit

    def index_biomass(
        self, parameters: np.ndarray, variation: np.ndarray | None = None, replicate: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        opening, _, shortfall = self._run(parameters)
        seen = _mean(opening) if self.stock.model.index_timing == "mid" else opening[:, :-1]
        return np.broadcast_to(seen[:, :, None], (*seen.shape, len(self.observations.indices))), shortfall

    def describe(
        self, parameters: np.ndarray, variation: np.ndarray | None
    ) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray], dict[str, np.ndarray], np.ndarray]:
        r, k, p = (self.value_of(name, parameters) for name in ("r", "k", "p"))
        b_msy = k * np.exp(-np.divide(np.log1p(p), p, out=np.ones_like(p), where=p != 0))
        opening, taken, shortfall = self._run(parameters)
        biomass, end = _mean(opening), opening[:, -1].copy()
        f = taken / biomass
        at_last_f, growth = next_year(end, r, k, p, f[:, -1].copy())
        quantities = {
            "k": k,
            "msy": b_msy * r / (1 + p),
            "b_msy": b_msy,
            "f_msy": r / (1 + p),
            "replacement_yield": np.maximum(growth, 0.0),
            "tac_status_quo": at_last_f,
            "r": r,
            "biomass_end": end,
        }
        if self._shape is None:
            quantities["p"] = p
        return quantities, {"biomass": biomass, "f": f}, {"p": p}, shortfall

    def future(self, draws: Draws, noise: Noise, fishing: Fishing) -> "ProductionFuture":
        return ProductionFuture(draws)

    def curves(self, fit: Fit) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        r, k, p = fit.quantities["r"], fit.quantities["k"], fit.point.state["p"][0]
        biomass = np.linspace(0, k, 101)
        return {"yield": (biomass, np.array([surplus(one, r, k, p) for one in biomass]))}

    def _run(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Opening biomass, the catch taken, and the sum of ln(recorded catch / catch taken)."""
        r, k, p, depletion = (
            self.value_of(name, parameters) for name in ("r", "k", "p", "initial_depletion")
        )
        catch = np.tile(self.observations.total_catch, (len(parameters), 1))
        opening, taken = run_years(depletion * k, r, k, p, catch)
        short = np.divide(catch, taken, out=np.ones_like(catch), where=taken < catch)
        return opening, taken, np.log(short).sum(axis=1)


class ProductionFuture:
    """The model has no recruits or selectivity to vary, so only its parameters are uncertain."""

    def __init__(self, draws: Draws) -> None:
        self._own, self.own = draws.quantities | draws.state, reference_of(draws)

    def start(self) -> np.ndarray:
        return self._own["biomass_end"].copy()

    def chance(self, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        return ()

    def catch_at(self, state: np.ndarray, f: np.ndarray, chance: tuple[np.ndarray, ...]) -> np.ndarray:
        return next_year(state, self._own["r"], self._own["k"], self._own["p"], f)[0]

    def advance(self, state: np.ndarray, tac: np.ndarray, chance: tuple[np.ndarray, ...]) -> Outcome:
        opening, taken = run_years(state, self._own["r"], self._own["k"], self._own["p"], tac.reshape(-1, 1))
        state[:] = opening[:, 1]
        biomass = _mean(opening)[:, 0]
        return Outcome(biomass, taken[:, 0] / biomass, taken[:, 0])
