"""The catch-at-age model behind the common interface, with its mode as the estimate."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Self

import numpy as np

from assessment.compiled import Progress, in_threads, on_threads
from assessment.equilibrium.fishery import Fishery
from assessment.equilibrium.harvest import (
    HIGHEST_HARVEST,
)
from assessment.models import optimum, posterior
from assessment.models.age_samples import AgeFit
from assessment.models.ages import mix_of_years, recruitment_curve
from assessment.models.catch_at_age import equilibria, indices, priors
from assessment.models.catch_at_age.arrays import LOG_B0
from assessment.models.catch_at_age.future import CatchAtAgeFuture
from assessment.models.catch_at_age.indices import Predictions
from assessment.models.catch_at_age.mode import Weighted, reweighted, run_seconds, starting_weights
from assessment.models.catch_at_age.posterior import (
    Starts,
    log_posterior,
    new_target,
    parameters_at,
    suited_to_the_data,
)
from assessment.models.catch_at_age.samples import detrended_cv
from assessment.models.catch_at_age.setup import set_up
from assessment.models.catch_at_age.weighting import scatter_flags
from assessment.models.chance import deviations
from assessment.models.checks import Flag
from assessment.models.flags import NO_SIGNAL, index_flags, search_flags
from assessment.models.index_model import NEAR_A_BOUND, NO_SHORTFALL
from assessment.models.interface import (
    WITHIN_95,
    Draws,
    Fishing,
    Fit,
    Noise,
    Optima,
    Solution,
    Survey,
    reference_of,
)
from assessment.models.observations import observe_with_index
from assessment.models.offers import IndexWeight, Mode, SelectivityCurves
from assessment.models.posterior import Chains
from assessment.stock import Stock
from assessment.stock.stock import KILOGRAMS

_CHUNK = 250
_STEPS_OF_A_SEARCH = 12
_SECONDS_A_STEP = 5e-4
_SECONDS_TO_SOLVE = 5e-10
"""For each residual and each pair of parameters, in a step of the search."""
_DRAWS_AROUND_A_MODE = 2000
_GRADIENTS_A_DRAW = 25
GAIN_FROM_AGES = "gain_from_ages"
_SIZE_FROM_AGES = Flag(
    NO_SIGNAL,
    "The model fits the indices no better than a flat line, so the stock's size rests on the age samples.",
    severe=False,
    in_brief=True,
)


class CatchAtAge:
    """The first parameter is ln B0. Those of the selectivities follow, and then those of `arrays.Unknowns`."""

    def __init__(self, stock: Stock) -> None:
        self.stock = stock
        self.observations = observe_with_index(stock)
        self.setup = set_up(stock, self.observations)
        self.parameters = self.setup.parameters
        self.weighted = Weighted(self.setup, starting_weights(self.setup, stock.model))
        reweights = stock.model.reweighting != "none" or stock.model.process_error == "estimate"
        rounds = 3 if reweights else 1
        design = self.setup.design
        size = design.unknowns.deviations
        self._cells = rounds * self.observations.catch.size * len(self.setup.curves.ages) * (size + 1)
        self._run_seconds = run_seconds(self.setup.curves, design)
        solving = _SECONDS_TO_SOLVE * (len(design.log_index) + len(design.shares)) * size**2
        step_seconds = _SECONDS_A_STEP + (size + 2) * self._run_seconds + solving
        self.fit_seconds = self.mode_seconds = (3 + rounds) * _STEPS_OF_A_SEARCH * step_seconds
        searches = 1 if size == 1 else 1000 if size <= 4 else 150
        self.profile_seconds = searches * _STEPS_OF_A_SEARCH * step_seconds / 2

    def _chain_seconds(self, draws: int) -> float:
        """For chains that converge promptly. Those that do not may run until `chain_steps`."""
        settings = self.stock.model
        steps = min((draws / settings.chains + 250) * _GRADIENTS_A_DRAW, settings.chain_steps)
        gradient = self._run_seconds + 4e-10 * len(self.parameters) ** 2
        return on_threads(
            settings.chains * steps * gradient + 10 * draws * self._run_seconds, settings.chains
        )

    def draw_seconds(self, count: int) -> float:
        return self._chain_seconds(max(count, _DRAWS_AROUND_A_MODE))

    def fit(self, *, quick: bool = False) -> Fit:
        """Other optima are sought under the final weights, since those are what the diagnostics see."""
        ends = self.optimise(self.weighted.starts())
        reweight = partial(reweighted, settings=self.stock.model)
        weighted, best = reweight(self.weighted, optimum.best_of(ends))
        if not quick:
            with_profiles = optimum.needs_profiles(ends, self._cells)
            weighted, best = optimum.unbeaten(weighted, best, with_profiles=with_profiles, reweight=reweight)
        fit = self.restore(
            Solution(
                parameters=best.parameters[0].tolist(),
                converged=bool(best.converged[0]),
                objective=float(best.objective[0]),
                weights=weighted.weights.tolist(),
            )
        )
        if self.setup.samples and any(flag.kind == NO_SIGNAL for flag in fit.flags):
            gain = weighted.gain_from_ages(best.parameters[0])
            return self.restore(replace(fit.solution, summary={GAIN_FROM_AGES: np.array(gain)}))
        return fit

    def _with_weights(self, weights: Sequence[float]) -> Self:
        model = copy(self)
        model.weighted = Weighted(self.setup, weights)
        return model

    def restore(self, solution: Solution) -> Fit:
        """The fit's model carries the weights that the fit ended with."""
        model = self._with_weights(solution.weights)
        parameters = np.array(solution.parameters)
        point = replace(model.states(parameters[None]), converged=np.array([solution.converged]))
        predictions = indices.predictions(model.weighted.design, model.weighted.run(parameters))
        return model._fit_at(solution, point, predictions, list(search_flags(self.parameters, point)))

    def survey(self, draws: Draws, future: CatchAtAgeFuture) -> Survey:
        distinct, copies = np.unique(draws.parameters, axis=0, return_inverse=True)
        design = self.weighted.design
        histories, last_weights = [], []
        for parameters in distinct:
            work = self.weighted.run(parameters)
            histories.append(indices.seen(design, work))
            last_weights.append(indices.age_weights(design, work)[-1])
        observe = partial(future.sighted, np.array(last_weights)[copies.ravel()], design.by_index.after_catch)
        return Survey(np.array(histories)[copies.ravel()], observe)

    def _fit_at(self, solution: Solution, point: Draws, predictions: Predictions, flags: list[Flag]) -> Fit:
        """`flags` are those of the search or of the chains."""
        design, names = self.weighted.design, self.observations.indices
        points, predicted = design.points, predictions.values
        log_residuals = design.log_index - np.log(predicted[points.year, points.series])
        spreads = np.sqrt(np.bincount(points.series, log_residuals**2) / np.bincount(points.series))
        sigma = dict(zip(names, spreads.tolist(), strict=True))
        scatter = scatter_flags(names, points.series, log_residuals * np.sqrt(design.precision))
        flags = [*flags, *self._flags(point, predicted, sigma), *scatter]
        if solution.summary.get(GAIN_FROM_AGES, 0.0) > WITHIN_95:
            flags = [_SIZE_FROM_AGES if flag.kind == NO_SIGNAL else flag for flag in flags]
        flags.sort(key=lambda flag: not flag.severe)
        return Fit(
            model=self,
            solution=solution,
            point=point,
            predicted=predicted,
            catchability=dict(zip(names, predictions.q.tolist(), strict=True)),
            sigma=sigma,
            flags=tuple(flags),
        )

    def _flags(self, point: Draws, predicted: np.ndarray, sigma: dict[str, float]) -> Iterator[Flag]:
        yield from (
            flag
            for flag in index_flags(self.observations, predicted, sigma, 1)
            if flag.kind != "dominant_index"
        )
        yield from self.setup.flags
        if point.quantities["f_msy"][0] > 0.99 * HIGHEST_HARVEST:
            yield Flag(
                "no_peak",
                "Yield still rises at the highest harvest rate, so MSY is that of the cap.",
                severe=False,
            )

    def optimise(self, starts: np.ndarray, held: Sequence[int] = ()) -> Optima:
        return self.weighted.optimise(starts, held)

    def components(self, parameters: np.ndarray) -> dict[str, np.ndarray]:
        names = [*self.observations.indices, *(f"Ages of {samples.gear}" for samples in self.setup.samples)]
        sizes = [
            *np.bincount(self.weighted.design.points.series),
            *(samples.shares.size for samples in self.setup.samples),
        ]
        parts = np.split(0.5 * self.weighted.residuals(parameters) ** 2, np.cumsum(sizes), axis=1)
        by_source = {name: part.sum(axis=1) for name, part in zip(names, parts, strict=False)}
        if self.setup.design.unknowns.years:
            by_source["Recruitment deviations"] = parts[-1][:, 1:].sum(axis=1)  # after the penalty
        return by_source

    def mode_near(self, fit: Fit) -> Mode:
        """From the estimate of `fit`, and from a larger stock, which is sure to supply the catch."""
        model = self._with_weights(fit.solution.weights)
        starts = np.array([fit.solution.parameters] * 2)
        starts[1, LOG_B0] += np.log(2.0)
        best = optimum.best_of(model.optimise(starts))
        components = {name: float(values[0]) for name, values in model.components(best.parameters).items()}
        if (penalty := float(best.objective[0]) - sum(components.values())) > 1e-3:
            components["Catch not supplied"] = penalty
        quantities = model.states(best.parameters).quantities
        return Mode(
            components,
            float(quantities["b_over_bmsy"][0]),
            float(quantities["msy"][0]),
            bool(best.converged[0]),
        )

    def aic(self, fit: Fit) -> tuple[float, bytes]:
        design = self.weighted.design
        data = (
            design.log_index,
            design.precision.round(6),
            design.shares,
            design.sizes.round(6),
            design.catch,
        )
        count = len(self.parameters) + len(self.observations.indices)
        return 2 * fit.solution.objective + 2 * count, b"".join(array.tobytes() for array in data)

    def states(self, parameters: np.ndarray) -> Draws:
        if len(parameters) <= _CHUNK:
            return self._states(parameters)
        firsts = range(0, len(parameters), _CHUNK)
        return Draws.join(in_threads(lambda first: self._states(parameters[first : first + _CHUNK]), firsts))

    def _states(self, parameters: np.ndarray) -> Draws:
        life = self.setup.life
        b0 = np.exp(parameters[:, LOG_B0])
        history = self.weighted.histories(parameters)
        biomass = history.next_spawning[:, -1]
        last_harvest = history.harvest[:, -1]
        reference = equilibria.reference_points(self.setup, history.gear, self.setup.shares, b0) | {
            "biomass": biomass
        }

        catch, total_catch = self.observations.catch, self.observations.total_catch
        last_fished = np.flatnonzero(total_catch)[-1]
        last_shares = catch[last_fished] / total_catch[last_fished]
        next_year = CatchAtAgeFuture(
            life, history.numbers, history.waiting, history.gear, last_shares, reference, 0.0
        )

        # Only B0 counts: a selectivity of zero, or a flat top, lies on a bound and is no fault.
        near = np.minimum(parameters - self.weighted.lower, self.weighted.upper - parameters) < NEAR_A_BOUND
        return Draws(
            parameters=parameters,
            converged=np.ones(len(b0), dtype=bool),
            at_bound=near & (np.arange(len(self.parameters)) == LOG_B0),
            catch_taken=history.shortfall < NO_SHORTFALL,
            quantities={
                **reference,
                "replacement_yield": next_year.replacement_yield(),
                "tac_status_quo": next_year.catch_at(history.numbers, last_harvest, ()),
                "steepness": np.full(len(b0), life.steepness),
                "depletion": biomass / b0,
                "b_over_bmsy": biomass / reference["b_msy"],
                "f_over_fmsy": last_harvest / reference["f_msy"],
            },
            series={
                "biomass": history.next_spawning,
                "f": history.harvest,
                "spawning_biomass": history.spawning,
                "recruits": history.recruits * KILOGRAMS[self.stock.unit],
            },
            state={
                "numbers": history.numbers,
                "waiting": history.waiting,
                "gear": history.gear,
                "r0": b0 * life.unfished[0],
                "unfished_spawning": b0,
            },
        )

    def _chains_from(self, mode: np.ndarray, total: int | None, progress: Progress | None) -> Chains:
        """Under this model's weights. The chains' positions are kept as parameters."""
        weighted = self.weighted
        target = new_target(
            self.setup.life, self.setup.curves, weighted.design, weighted.lower, weighted.upper
        )
        target = suited_to_the_data(target, mode)
        return posterior.run_chains(
            self,
            log_posterior,
            target,
            Starts(target, mode),
            progress,
            total,
            most_steps=self.stock.model.chain_steps,
            to_parameters=partial(parameters_at, target),
        )

    def draws(
        self, fit: Fit, count: int, seed: int, selectivity_sd: float = 0.0, progress: Progress | None = None
    ) -> Draws:
        """`count` draws from the chains, under the weights of `fit`."""
        model = self._with_weights(fit.solution.weights)
        model.stock = self.stock.model_copy(
            update={"risk": self.stock.risk.model_copy(update={"seed": seed})}
        )
        mode, total = np.array(fit.solution.parameters), max(count, _DRAWS_AROUND_A_MODE)
        chains = model._chains_from(mode, total, progress)
        return posterior.representative_draws(model.states(chains.pooled), chains, count, seed)

    def future(self, draws: Draws, noise: Noise, fishing: Fishing) -> CatchAtAgeFuture:
        """Every scenario has the assessment's B_MSY. H is on a scale of the fleets' mix, so H_MSY follows that."""
        numbers, waiting = draws.state["numbers"], draws.state["waiting"]
        gear = draws.state["gear"]
        shares = self.setup.shares
        reference = reference_of(draws)
        if fishing.shares is not None:
            shares = fishing.shares
        elif fishing.years is not None:
            mix = mix_of_years(self.fleet_rates(draws.parameters), fishing.years)
            gear = np.einsum("df,dfa->da", mix, gear)[:, None].copy()
            shares = np.ones(1)
        if shares is not self.setup.shares:
            _, firsts, copies = np.unique(draws.parameters, axis=0, return_index=True, return_inverse=True)
            points = equilibria.reference_points(self.setup, gear[firsts], shares, reference["k"][firsts])
            reference["f_msy"] = points["f_msy"][copies.ravel()]
        if noise.history is not None:
            strengths = deviations(
                noise.history, noise.recruitment, (len(draws), len(self.observations.years))
            )
            history = self.weighted.histories(draws.parameters, strengths)
            numbers, waiting = history.numbers, history.waiting
            reference["biomass"] = history.next_spawning[:, -1]
        return CatchAtAgeFuture(
            self.setup.life, numbers, waiting, gear, shares, reference, self._future_sd(draws, noise)
        )

    def _future_sd(self, draws: Draws, noise: Noise) -> float | np.ndarray:
        return noise.recruitment

    def curves(self, fit: Fit) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        return {
            "yield": equilibria.yield_curve(self.setup, fit, fit.point.state["gear"][0], self.setup.shares),
            "recruitment": recruitment_curve(fit, False),
        }

    def fleet_rates(self, parameters: np.ndarray) -> np.ndarray:
        return self.weighted.histories(parameters).rates

    def _last_rates(self, fit: Fit) -> np.ndarray:
        return self.fleet_rates(fit.point.parameters)[0, -1]

    def fishery(self, fit: Fit) -> Fishery:
        """The harvest rates as the instantaneous F that leaves as many survivors at each age."""
        gear = fit.point.state["gear"][0]
        rates = self._last_rates(fit)
        total = rates @ gear
        curves = gear * np.divide(-np.log1p(-total), total, out=np.ones_like(total), where=total > 0)
        peaks = curves.max(axis=1)
        ages = self.setup.curves.ages.astype(int)
        return Fishery(
            ages, self.setup.schedule, self.observations.fleets, curves / peaks[:, None], rates * peaks
        )

    def numbers(self, fit: Fit) -> np.ndarray:
        return fit.point.state["numbers"][0]

    def joint_selectivity(self, fit: Fit) -> np.ndarray:
        return equilibria.joint_selectivity(self.setup, fit)

    def yield_curve(self, fit: Fit, selectivity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return equilibria.yield_curve(self.setup, fit, np.array([selectivity]), np.ones(1))

    def age_fits(self, fit: Fit) -> list[AgeFit]:
        return self.weighted.age_fits(self.weighted.run(np.array(fit.solution.parameters)).shares)

    def numbers_by_year(self, fit: Fit) -> np.ndarray:
        return self.weighted.run(np.array(fit.solution.parameters)).numbers[:-1] * KILOGRAMS[self.stock.unit]

    @property
    def sampled_gears(self) -> list[str]:
        return [samples.gear for samples in self.setup.samples]

    def index_weights(self, fit: Fit) -> dict[str, IndexWeight]:
        design = self.setup.design
        weights = {}
        for series, (name, sigma) in enumerate(fit.sigma.items()):
            given = np.mean(1 / design.precision[design.points.series == series])
            added = self.weighted.added_variance[series]
            cvs = np.sqrt(np.expm1([given, added, given + added, sigma**2])).tolist()
            weights[name] = IndexWeight(detrended_cv(self.observations.index[:, series]), *cvs)
        return weights

    def selectivities(self, parameters: np.ndarray) -> SelectivityCurves:
        values = np.array([self.weighted.run(row).selectivity for row in parameters])
        return SelectivityCurves(self.setup.curve_labels, self.setup.curves.ages, values)

    def prior_density(self, position: int, values: np.ndarray) -> np.ndarray:
        return priors.density(self.setup, position, values)
