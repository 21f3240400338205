"""The age-structured production model of Punt, Butterworth & Penney (1994), Appendix A."""

from dataclasses import replace

import numpy as np

from assessment.equilibrium.fishery import Fishery
from assessment.equilibrium.per_recruit import per_recruit
from assessment.equilibrium.reference_points import HIGHEST_F, depleted_numbers, equilibrium, reference_points
from assessment.models.ages import index_fleets_of, life_of, mix_of_years, recruitment_curve, selectivities_of
from assessment.models.aspm.baranov import new_block
from assessment.models.aspm.future import AspmFuture
from assessment.models.aspm.kernels import next_years_catches, run_history
from assessment.models.checks import Flag
from assessment.models.index_model import SECONDS_A_CELL, IndexModel, depletion_parameters, scale_parameter
from assessment.models.interface import Draws, Fishing, Fit, Noise, Parameter, Solution
from assessment.models.observations import observe
from assessment.stock import Stock
from assessment.stock.settings import HIGHEST_STEEPNESS
from assessment.stock.stock import KILOGRAMS

_LOWEST_STEEPNESS = 0.201
"""At 0.2 the stock has no surplus, and MSY and F_MSY are zero."""


class Aspm(IndexModel):
    """Numbers are scaled so that numbers × kg is in the stock's unit."""

    def __init__(self, stock: Stock) -> None:
        observations = observe(stock)
        self.life, biology = life_of(stock), stock.biology
        assert biology is not None
        self.ricker = stock.model.recruitment == "ricker"
        parameters = [scale_parameter(observations)]
        if stock.model.steepness is None:
            starts = (0.3, 0.5, 0.7, 0.9, 1.5, 3.0) if self.ricker else (0.3, 0.5, 0.7, 0.9)
            highest = HIGHEST_STEEPNESS[stock.model.recruitment]
            parameters.append(Parameter("steepness", _LOWEST_STEEPNESS, highest, starts))
        super().__init__(stock, observations, (*parameters, *depletion_parameters(stock)))

        self.fit_seconds = SECONDS_A_CELL * (
            len(observations.years)
            * len(biology.age_classes)
            * (len(observations.fleets) ** 2 + len(observations.indices))
        )

        self._ages = biology.age_classes
        index_fleets = index_fleets_of(stock, observations)
        curves = selectivities_of(stock, len(observations.years), {*observations.fleets, *index_fleets})
        self.selectivity = np.stack([curves[fleet] for fleet in observations.fleets], axis=1)
        mid_year = stock.model.index_timing == "mid"
        weight = self.life.catch_weight if mid_year else biology.weight_at_age()
        self._index_views = np.stack([curves[fleet] * weight for fleet in index_fleets], axis=1)
        self._index_mid_year = np.full(len(index_fleets), mid_year)

        # The mix of F is an outcome of the fit, so the scale that is searched is K under the mix of catch.
        # With one fleet the two are the same.
        fished = np.flatnonzero(observations.total_catch)
        self._last_fished = fished[-1]
        shares = observations.catch[fished] / observations.total_catch[fished, None]
        self._first_selectivity = shares[0] @ self.selectivity[0]
        self._unfished = np.empty(len(self._ages))
        _, self._unfished_spawning, self._unfished_biomass = per_recruit(
            0.0, shares[-1] @ self.selectivity[-1], self.life, self._unfished
        )

    def restore(self, solution: Solution) -> Fit:
        fit = super().restore(solution)
        if not any(fleet.selectivity and fleet.selectivity.estimate for fleet in self.stock.fleets.values()):
            return fit
        text = "This model does not estimate selectivity: it uses the curves as they are given."
        return replace(fit, flags=(*fit.flags, Flag("assumed", text, severe=False)))

    def variation_shape(self) -> tuple[int, ...]:
        return len(self.observations.years), len(self._unfished)

    def index_biomass(
        self, parameters: np.ndarray, variation: np.ndarray | None = None, replicate: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        seen, _, shortfall, _ = self._run(
            parameters, variation, replicate, self._index_views, self._index_mid_year
        )
        return seen, shortfall

    def describe(
        self, parameters: np.ndarray, variation: np.ndarray | None
    ) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray], dict[str, np.ndarray], np.ndarray]:
        life, last_curves = self.life, self.selectivity[-1]
        views = np.vstack(
            [last_curves * life.catch_weight, life.spawning_weight, np.eye(1, len(self._unfished))]
        )
        views = np.tile(views, (len(self.observations.years), 1, 1))
        mid_year = np.arange(views.shape[1]) < len(last_curves)
        seen, f, shortfall, numbers = self._run(parameters, variation, None, views, mid_year)

        mix = f[:, self._last_fished] / f[:, self._last_fished].sum(axis=1, keepdims=True)
        selectivity = np.einsum("df,fa->da", mix, last_curves)
        recruitment = self._recruitment(parameters)
        r0, _, steepness = recruitment
        k, msy, b_msy, f_msy = reference_points(selectivity, life, steepness, self.ricker)
        last_f = f[:, -1].sum(axis=1)
        tac, replacement = next_years_catches(life, recruitment, self.ricker, numbers, selectivity, last_f)
        quantities = {
            "k": r0 * k,
            "msy": r0 * msy,
            "b_msy": r0 * b_msy,
            "f_msy": f_msy,
            "replacement_yield": replacement,
            "tac_status_quo": tac,
            "steepness": steepness,
        }
        series = {
            "biomass": np.einsum("dyf,df->dy", seen[:, :, :-2], mix),
            "f": f.sum(axis=2),
            "spawning_biomass": seen[:, :, -2],
            "recruits": seen[:, :, -1] * KILOGRAMS[self.stock.unit],
        }
        state = {"numbers": numbers, "selectivity": selectivity, "recruitment": recruitment.T}
        return quantities, series, state, shortfall

    def future(self, draws: Draws, noise: Noise, fishing: Fishing) -> AspmFuture:
        mix = (
            None if fishing.years is None else mix_of_years(self.fleet_rates(draws.parameters), fishing.years)
        )
        return AspmFuture(self.life, self.ricker, self.selectivity[-1], draws, noise, fishing.shares, mix)

    def curves(self, fit: Fit) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        return {
            "yield": self.yield_curve(fit, self.joint_selectivity(fit)),
            "recruitment": recruitment_curve(fit, self.ricker),
        }

    def fleet_rates(self, parameters: np.ndarray) -> np.ndarray:
        return self._run(parameters, None, None, self._index_views, self._index_mid_year)[1]

    def fishery(self, fit: Fit) -> Fishery:
        rates = self.fleet_rates(fit.point.parameters)[0, -1]
        return Fishery(self._ages, self.life, self.observations.fleets, self.selectivity[-1], rates)

    def numbers(self, fit: Fit) -> np.ndarray:
        return fit.point.state["numbers"][0]

    def joint_selectivity(self, fit: Fit) -> np.ndarray:
        return fit.point.state["selectivity"][0]

    def yield_curve(self, fit: Fit, selectivity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        r0, _, steepness = fit.point.state["recruitment"][0]
        f_msy = reference_points(selectivity[None], self.life, np.array([steepness]), self.ricker)[3, 0]
        rates = np.concatenate([np.linspace(0, f_msy, 60), np.geomspace(f_msy, HIGHEST_F, 200)[1:]])
        stock = (
            selectivity,
            self.life,
            self._unfished_spawning,
            steepness,
            self.ricker,
            np.empty(len(selectivity)),
        )
        caught, biomass, _ = np.maximum([equilibrium(f, *stock) for f in rates], 0.0).T
        return r0 * biomass, r0 * caught

    def _recruitment(self, parameters: np.ndarray) -> np.ndarray:
        """Rows of R0, unfished spawning biomass and steepness."""
        r0 = self.value_of("k", parameters) / self._unfished_biomass
        return np.array([r0, r0 * self._unfished_spawning, self.value_of("steepness", parameters)])

    def _run(
        self,
        parameters: np.ndarray,
        variation: np.ndarray | None,
        replicate: np.ndarray | None,
        views: np.ndarray,
        mid_year: np.ndarray,
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """What `run_history` returns, then the numbers at age after the last year."""
        recruitment = self._recruitment(parameters)
        start = self._unfished
        if self.stock.model.initial_depletion != 1.0:
            depletion = self.value_of("initial_depletion", parameters)
            start = depleted_numbers(
                depletion, self._first_selectivity, self.life, recruitment[2], self.ricker
            )
        numbers = recruitment[0][:, None] * start
        seen, f, shortfall = run_history(
            new_block(*self.selectivity.shape[1:]),
            self.life,
            recruitment,
            self.ricker,
            numbers,
            self.observations.catch,
            self.selectivity,
            np.empty((0, 0, 0)) if variation is None else variation,
            np.arange(len(parameters)) if replicate is None else replicate,
            views,
            mid_year,
        )
        return seen, f, shortfall, numbers
