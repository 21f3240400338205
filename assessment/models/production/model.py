"""The Schaefer model, which needs only a catch and an index."""

import numpy as np

from assessment.models.index_model import IndexModel, depletion_parameters, scale_parameter
from assessment.models.interface import Draws, Fit, Noise, Outcome, Parameter
from assessment.models.observations import observe
from assessment.models.production.kernels import MOST_TAKEN, run_years, surplus
from assessment.stock import Stock

# Above 2 the yearly step overshoots K for ever.
_GROWTH_RATE = Parameter("r", 0.005, 2.0, (0.05, 0.15, 0.4, 1.0), logarithmic=True)


def _mean(opening: np.ndarray) -> np.ndarray:
    return (opening[:, :-1] + opening[:, 1:]) / 2


class Schaefer(IndexModel):
    """B is the mean of a year's opening and closing biomass, and F is the catch over B."""

    title = "Schaefer production model"
    description = (
        "The model is Schaefer's: the stock grows by r B (1 − B/K) a year and loses the catch. B is the mean "
        "of the year's opening and closing biomass, K its unfished value, and F the catch over B."
    )
    age_structured = False

    def __init__(self, stock: Stock) -> None:
        observations = observe(stock)
        parameters = (scale_parameter(observations), _GROWTH_RATE, *depletion_parameters(stock))
        super().__init__(stock, observations, parameters)

    def index_biomass(
        self, parameters: np.ndarray, variation: np.ndarray | None = None, replicate: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        opening, _, shortfall = self._run(parameters)
        seen = _mean(opening) if self.stock.model.index_timing == "mid" else opening[:, :-1]
        return np.broadcast_to(seen[:, :, None], (*seen.shape, len(self.observations.indices))), shortfall

    def describe(
        self, parameters: np.ndarray, variation: np.ndarray | None
    ) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray], dict[str, np.ndarray], np.ndarray]:
        r, k = self.value_of("r", parameters), self.value_of("k", parameters)
        opening, taken, shortfall = self._run(parameters)
        biomass, end = _mean(opening), opening[:, -1].copy()
        f = taken / biomass
        growth = np.maximum(list(map(surplus, end, r, k)), -end)
        at_last_f = f[:, -1] * (2 * end + growth) / (2 + f[:, -1])  # solves C = F (B + B') / 2
        quantities = {
            "k": k,
            "msy": r * k / 4,
            "b_msy": k / 2,
            "f_msy": r / 2,
            "replacement_yield": np.maximum(growth, 0.0),
            "tac_status_quo": np.minimum(at_last_f, MOST_TAKEN * (end + growth)),
            "r": r,
            "biomass_end": end,
        }
        return quantities, {"biomass": biomass, "f": f}, {}, shortfall

    def future(self, draws: Draws, noise: Noise) -> "SchaeferFuture":
        return SchaeferFuture(draws)

    def curves(self, fit: Fit) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        r, k = fit.quantities["r"], fit.quantities["k"]
        biomass = np.linspace(0, k, 101)
        return {"yield": (biomass, np.array([surplus(one, r, k) for one in biomass]))}

    def _run(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Opening biomass, the catch taken, and the sum of ln(recorded catch / catch taken)."""
        r, k, depletion = (self.value_of(name, parameters) for name in ("r", "k", "initial_depletion"))
        catch = np.tile(self.observations.total_catch, (len(parameters), 1))
        opening, taken = run_years(depletion * k, r, k, catch)
        short = np.divide(catch, taken, out=np.ones_like(catch), where=taken < catch)
        return opening, taken, np.log(short).sum(axis=1)


class SchaeferFuture:
    """The model has no recruits or selectivity to vary, so only its parameters are uncertain."""

    def __init__(self, draws: Draws) -> None:
        self._own = draws.quantities

    def start(self) -> np.ndarray:
        return self._own["biomass_end"].copy()

    def chance(self, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        return ()

    def advance(self, state: np.ndarray, tac: np.ndarray, chance: tuple[np.ndarray, ...]) -> Outcome:
        opening, taken = run_years(state, self._own["r"], self._own["k"], tac.reshape(-1, 1))
        state[:] = opening[:, 1]
        biomass = _mean(opening)[:, 0]
        return Outcome(biomass, taken[:, 0] / biomass, taken[:, 0])
