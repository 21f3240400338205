"""The age-structured production model of Punt, Butterworth & Penney (1994), Appendix A."""

from dataclasses import replace
from functools import partial

import numpy as np

from assessment.compiled import slices
from assessment.equilibrium.fishery import Fishery
from assessment.equilibrium.per_recruit import per_recruit
from assessment.equilibrium.recruitment import StockRecruit
from assessment.equilibrium.reference_points import HIGHEST_F, depleted, equilibrium, reference_points
from assessment.models.ages import (
    index_fleets_of,
    index_weight_of,
    life_of,
    mix_of_years,
    recruitment_curve,
    selectivities_of,
    timing_of,
)
from assessment.models.aspm.baranov import LANES, new_block, new_jacobian
from assessment.models.aspm.future import AspmFuture
from assessment.models.aspm.kernels import History, Measures, next_years_catches, run_history
from assessment.models.checks import Flag
from assessment.models.index_model import (
    Description,
    IndexBiomass,
    IndexModel,
    depletion_parameters,
    scale_parameter,
)
from assessment.models.interface import Draws, Fishing, Fit, Noise, Parameter, Solution, Survey
from assessment.models.observations import observe_with_index
from assessment.stock import Stock
from assessment.stock.settings import HIGHEST_STEEPNESS
from assessment.stock.stock import KILOGRAMS

_LOWEST_STEEPNESS = 0.201
"""At 0.2 the stock has no surplus, and MSY and F_MSY are zero."""


class Aspm(IndexModel):
    """It estimates K and steepness. Numbers are scaled so that numbers × kg is in the stock's unit."""

    def __init__(self, stock: Stock) -> None:
        observations = observe_with_index(stock)
        self.life = life_of(stock)
        biology = stock.biology
        assert biology is not None
        self.ricker = stock.model.recruitment == "ricker"
        parameters = [scale_parameter(observations)]
        if stock.model.steepness is None:
            starts = (0.3, 0.5, 0.7, 0.9, 1.5, 3.0) if self.ricker else (0.3, 0.5, 0.7, 0.9)
            highest = HIGHEST_STEEPNESS[stock.model.recruitment]
            parameters.append(Parameter("steepness", _LOWEST_STEEPNESS, highest, starts))
        super().__init__(stock, observations, (*parameters, *depletion_parameters(stock)))

        fleets = len(observations.fleets)
        self.cells = (
            len(observations.years) * len(biology.age_classes) * (fleets**2 + len(observations.indices))
        )
        seconds_an_age = 1e-9 * (2.2 * fleets**2 + 4 * fleets + 0.4 * len(observations.indices))
        self._seconds_a_year = len(biology.age_classes) * seconds_an_age + 4e-10 * fleets**3
        self.fit_seconds = self._seconds_to_fit(len(observations.years) * self._seconds_a_year)

        self._ages = biology.age_classes
        index_fleets = index_fleets_of(stock, observations)
        curves = selectivities_of(stock, len(observations.years), {*observations.fleets, *index_fleets})
        self.selectivity = np.stack([curves[fleet] for fleet in observations.fleets], axis=1)
        index_weights = [
            curves[fleet] * index_weight_of(stock, index)
            for index, fleet in zip(observations.indices, index_fleets, strict=True)
        ]
        self._index_measures = Measures(
            weights=np.stack(index_weights, axis=1),
            timing=np.array([timing_of(stock, index) for index in observations.indices], dtype=float),
        )

        # The mix of F is an outcome of the fit, so the scale that is searched is K under the mix of catch.
        # With one fleet the two are the same.
        fished = np.flatnonzero(observations.total_catch)
        self._last_fished = fished[-1]
        shares = observations.catch[fished] / observations.total_catch[fished, None]
        self._first_selectivity = shares[0] @ self.selectivity[0]
        self._unfished_numbers = np.empty(len(self._ages))
        self._unfished = per_recruit(
            0.0, shares[-1] @ self.selectivity[-1], self.life, self._unfished_numbers
        )

    def restore(self, solution: Solution) -> Fit:
        fit = super().restore(solution)
        if not any(fleet.selectivity and fleet.selectivity.estimate for fleet in self.stock.fleets.values()):
            return fit
        text = "This model does not estimate selectivity: it uses the curves as they are given."
        return replace(fit, flags=(*fit.flags, Flag("assumed", text, severe=False)))

    def variation_shape(self) -> tuple[int, ...]:
        return len(self.observations.years), len(self._ages)

    def index_biomass(
        self, parameters: np.ndarray, variation: np.ndarray | None = None, replicate: np.ndarray | None = None
    ) -> IndexBiomass:
        history = self._history(parameters, self._index_measures, variation, replicate)
        return IndexBiomass(biomass=history.measured, shortfall=history.shortfall)

    def describe(self, parameters: np.ndarray, variation: np.ndarray | None) -> Description:
        life = self.life
        last_curves = self.selectivity[-1]
        # The measures are each fleet's exploitable biomass, then the spawning biomass, then the recruits.
        fleets = len(last_curves)
        spawning_measure, recruits_measure = fleets, fleets + 1
        weights = np.vstack(
            [last_curves * life.catch_weight, life.spawning_weight, np.eye(1, len(self._ages))]
        )
        measures = Measures(
            weights=np.tile(weights, (len(self.observations.years), 1, 1)),
            timing=np.array([0.5] * fleets + [life.spawning_time, 0.0]),
        )
        history = self._history(parameters, measures, variation)

        last_rates = history.f[:, self._last_fished]
        mix = last_rates / last_rates.sum(axis=1, keepdims=True)
        selectivity = np.einsum("df,fa->da", mix, last_curves)
        recruitment = self._recruitment(parameters)
        points = reference_points(selectivity, life, recruitment.steepness, self.ricker)
        last_f = history.f[:, -1].sum(axis=1)
        next_catches = next_years_catches(
            life, recruitment, history.numbers, history.waiting, selectivity, last_f
        )
        return Description(
            quantities={
                "k": recruitment.r0 * points.k,
                "msy": recruitment.r0 * points.msy,
                "b_msy": recruitment.r0 * points.b_msy,
                "f_msy": points.f_msy,
                "replacement_yield": next_catches.replacement_yield,
                "tac_status_quo": next_catches.status_quo,
                "steepness": recruitment.steepness,
            },
            series={
                "biomass": np.einsum("dyf,df->dy", history.measured[:, :, :fleets], mix),
                "f": history.f.sum(axis=2),
                "spawning_biomass": history.measured[:, :, spawning_measure],
                "recruits": history.measured[:, :, recruits_measure] * KILOGRAMS[self.stock.unit],
            },
            state={
                "numbers": history.numbers,
                "waiting": history.waiting,
                "selectivity": selectivity,
                "fleet_rates": history.f[:, -1].copy(),
                "r0": recruitment.r0,
                "unfished_spawning": recruitment.unfished_spawning,
            },
            shortfall=history.shortfall,
        )

    def future(self, draws: Draws, noise: Noise, fishing: Fishing) -> AspmFuture:
        mix = (
            None if fishing.years is None else mix_of_years(self.fleet_rates(draws.parameters), fishing.years)
        )
        return AspmFuture(self.life, self.ricker, self.selectivity[-1], draws, noise, fishing.shares, mix)

    def survey(self, draws: Draws, future: AspmFuture) -> Survey:
        observe = partial(future.measured, self._index_measures.weights[-1], self._index_measures.timing)
        return super().survey(draws, future)._replace(observe=observe)

    def curves(self, fit: Fit) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        return {
            "yield": self.yield_curve(fit, self.joint_selectivity(fit)),
            "recruitment": recruitment_curve(fit, self.ricker),
        }

    def fleet_rates(self, parameters: np.ndarray) -> np.ndarray:
        return self._history(parameters, self._index_measures).f

    def fishery(self, fit: Fit) -> Fishery:
        rates = fit.point.state["fleet_rates"][0]
        return Fishery(self._ages, self.life, self.observations.fleets, self.selectivity[-1], rates)

    def numbers(self, fit: Fit) -> np.ndarray:
        return fit.point.state["numbers"][0]

    def joint_selectivity(self, fit: Fit) -> np.ndarray:
        return fit.point.state["selectivity"][0]

    def yield_curve(self, fit: Fit, selectivity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        r0 = fit.point.state["r0"].item()
        steepness = fit.quantities["steepness"]
        f_msy = reference_points(
            selectivity[None], self.life, np.array([steepness]), self.ricker
        ).f_msy.item()
        rates = np.concatenate([np.linspace(0, f_msy, 60), np.geomspace(f_msy, HIGHEST_F, 200)[1:]])
        numbers = np.empty(len(selectivity))
        equilibria = [
            equilibrium(f, selectivity, self.life, self._unfished.spawning, steepness, self.ricker, numbers)
            for f in rates
        ]
        biomass = np.maximum([steady.biomass for steady in equilibria], 0.0)
        catch = np.maximum([steady.catch for steady in equilibria], 0.0)
        return r0 * biomass, r0 * catch

    def _recruitment(self, parameters: np.ndarray) -> StockRecruit:
        r0 = self.value_of("k", parameters) / self._unfished.exploitable
        return StockRecruit(
            r0=r0,
            unfished_spawning=r0 * self._unfished.spawning,
            steepness=self.value_of("steepness", parameters),
            ricker=self.ricker,
        )

    def _history(
        self,
        parameters: np.ndarray,
        measures: Measures,
        variation: np.ndarray | None = None,
        replicate: np.ndarray | None = None,
    ) -> History:
        """Take the recorded catches from the first year's equilibrium, for each row of parameters."""
        recruitment = self._recruitment(parameters)
        first_numbers = self._unfished_numbers
        first_spawning = recruitment.unfished_spawning
        if self.stock.model.initial_depletion != 1.0:
            depletion = self.value_of("initial_depletion", parameters)
            start = depleted(
                depletion, self._first_selectivity, self.life, recruitment.steepness, self.ricker
            )
            first_numbers = start.numbers
            first_spawning = recruitment.r0 * start.spawning
        numbers = recruitment.r0[:, None] * first_numbers
        waiting = np.repeat(first_spawning[:, None], self.stock.model.recruitment_lag, axis=1)
        count = len(parameters)
        replicate = np.arange(count) if replicate is None else replicate
        catch = self.observations.catch
        history = History(
            measured=np.empty((count, len(catch), len(measures.timing))),
            f=np.empty((count, *catch.shape)),
            shortfall=np.zeros(count),
            numbers=numbers,
            waiting=waiting,
        )
        block = new_block(catch.shape[1], len(self._ages))
        jacobian = new_jacobian(catch.shape[1])
        # Whole blocks of rows are solved together, so these cuts change no number.
        for rows in slices(count, len(catch) * self._seconds_a_year, LANES):
            recruitment_of_rows = recruitment._replace(
                r0=recruitment.r0[rows],
                unfished_spawning=recruitment.unfished_spawning[rows],
                steepness=recruitment.steepness[rows],
            )
            for years in slices(len(catch), LANES * self._seconds_a_year):
                part = run_history(
                    block,
                    jacobian,
                    self.life,
                    recruitment_of_rows,
                    numbers[rows],
                    waiting[rows],
                    catch[years],
                    self.selectivity[years],
                    np.empty((0, 0, 0)) if variation is None else np.ascontiguousarray(variation[:, years]),
                    replicate[rows],
                    measures._replace(weights=measures.weights[years]),
                    history.shortfall[rows],
                )
                history.measured[rows, years] = part.measured
                history.f[rows, years] = part.f
        return history
