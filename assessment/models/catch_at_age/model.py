"""The catch-at-age model behind the common interface."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from assessment.compiled import Progress, in_threads, part_of
from assessment.equilibrium.fishery import Fishery
from assessment.equilibrium.harvest import HIGHEST_HARVEST, harvest_equilibrium, harvest_reference_points
from assessment.models.age_samples import AgeFit
from assessment.models.ages import mix_of_years, recruitment_curve
from assessment.models.catch_at_age import kernels
from assessment.models.catch_at_age.curves import is_ratio
from assessment.models.catch_at_age.future import CatchAtAgeFuture
from assessment.models.catch_at_age.mode import Weighted, reweighted, starting_weights
from assessment.models.catch_at_age.samples import detrended_cv
from assessment.models.catch_at_age.sampling import Target, sample
from assessment.models.catch_at_age.setup import set_up
from assessment.models.catch_at_age.weighting import scatter_flags
from assessment.models.checks import Flag
from assessment.models.flags import index_flags, search_flags
from assessment.models.index_model import NEAR_A_BOUND, NO_SHORTFALL, SECONDS_A_CELL
from assessment.models.interface import Draws, Fishing, Fit, Noise, Optima, Solution, deviations, reference_of
from assessment.models.observations import observe
from assessment.models.offers import IndexWeight, SelectivityCurves
from assessment.stock import Stock
from assessment.stock.stock import KILOGRAMS

_CHUNK = 250
_TRACE_STEPS = 500


class CatchAtAge:
    """The first parameter is ln B0, and the rest are the logarithms of the selectivities' parameters."""

    def __init__(self, stock: Stock) -> None:
        self.stock, self.observations = stock, observe(stock)
        self.setup = set_up(stock, self.observations)
        self.parameters = self.setup.parameters
        self.weighted = Weighted(self.setup, starting_weights(self.setup, stock.model))
        rounds = 1 + 2 * (stock.model.reweighting != "none" or stock.model.process_error == "estimate")
        self.fit_seconds = SECONDS_A_CELL * (
            rounds * self.observations.catch.size * len(self.setup.curves.ages) * (len(self.parameters) + 1)
        )

    def fit(self) -> Fit:
        ends = self.optimise(self.weighted.starts())
        best = Optima(*(values[[np.argmin(ends.objective - 1e-6 * ends.converged)]] for values in ends))
        weighted, best = reweighted(self.weighted, best, self.stock.model)
        found = (best.parameters[0].tolist(), bool(best.converged[0]), float(best.objective[0]))
        return self.restore(Solution(*found, weighted.weights.tolist()))

    def restore(self, solution: Solution) -> Fit:
        """The fit's model carries the weights that the fit ended with."""
        model, parameters = copy(self), np.array(solution.parameters)
        model.weighted = Weighted(self.setup, solution.weights)
        design, names = model.weighted.design, self.observations.indices
        point = replace(model.states(parameters[None]), converged=np.array([solution.converged]))
        work = model.weighted.call(kernels.misfit, parameters)[1]
        firsts = np.unique(design.points[:, 2], return_index=True)[1]
        curves = work.selectivity[design.curve_of[:, design.points[firsts, 1]]]
        seen = np.einsum("ya,yia->yi", work.numbers[:-1] * design.index_weight, curves) + 1e-200
        q = (
            np.exp((design.log_index - work.gaps)[firsts])
            / seen[design.points[firsts, 0], np.arange(len(names))]
        )
        spreads = np.sqrt(np.bincount(design.points[:, 2], work.gaps**2) / np.bincount(design.points[:, 2]))
        sigma = dict(zip(names, spreads.tolist(), strict=True))
        scatter = scatter_flags(names, design.points[:, 2], work.gaps * np.sqrt(design.precision))
        flags = sorted([*model._flags(point, seen * q, sigma), *scatter], key=lambda flag: not flag.severe)
        return Fit(
            model, solution, point, seen * q, dict(zip(names, q.tolist(), strict=True)), sigma, tuple(flags)
        )

    def _flags(self, point: Draws, predicted: np.ndarray, sigma: dict[str, float]) -> Iterator[Flag]:
        yield from search_flags(self.parameters, point)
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
        names = [*self.observations.indices, *(f"Ages of {one.gear}" for one in self.setup.samples)]
        sizes = [
            *np.bincount(self.weighted.design.points[:, 2]),
            *(one.shares.size for one in self.setup.samples),
        ]
        parts = np.split(0.5 * self.weighted.residuals(parameters) ** 2, np.cumsum(sizes), axis=1)
        return {name: part.sum(axis=1) for name, part in zip(names, parts, strict=False)}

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

    def _histories(
        self, parameters: np.ndarray, strengths: np.ndarray | None = None
    ) -> tuple[np.ndarray, ...]:
        strengths = np.empty((len(parameters), 0)) if strengths is None else strengths
        return self.weighted.call(kernels.histories, parameters, strengths)[0]

    def _reference_points(
        self, gear: np.ndarray, shares: np.ndarray, b0: np.ndarray
    ) -> dict[str, np.ndarray]:
        life = self.setup.life
        msy, depletion, rate = harvest_reference_points(
            gear, shares, self.setup.schedule, life.weight, life.steepness
        )
        return {"k": b0, "msy": msy * b0 * life.unfished[0], "b_msy": depletion * b0, "f_msy": rate}

    def states(self, parameters: np.ndarray) -> Draws:
        setup, seen, b0 = self.setup, self.observations, np.exp(parameters[:, 0])
        series, _, numbers, gear, shortfall = self._histories(parameters)
        spawning, rate = series[:, 0], series[:, 2, :-1]
        found = self._reference_points(gear, setup.shares, b0) | {"biomass": spawning[:, -1]}
        last_shares = seen.catch[seen.total_catch > 0][-1] / seen.total_catch[seen.total_catch > 0][-1]
        ahead = CatchAtAgeFuture(setup.life, numbers, gear, last_shares, found, 0.0)
        found |= {
            "replacement_yield": ahead.replacement_yield(),
            "tac_status_quo": ahead.catch_at(numbers, rate[:, -1], ()),
            "steepness": np.full(len(b0), setup.life.steepness),
            "depletion": found["biomass"] / b0,
            "b_over_bmsy": found["biomass"] / found["b_msy"],
            "f_over_fmsy": rate[:, -1] / found["f_msy"],
        }
        # A selectivity of zero, or a flat top, lies on a bound and is no fault.
        near = np.minimum(parameters - self.weighted.lower, self.weighted.upper - parameters) < NEAR_A_BOUND
        recruits = series[:, 1, :-1] * KILOGRAMS[self.stock.unit]
        recruitment = np.column_stack([b0 * setup.life.unfished[0], b0, found["steepness"]])
        return Draws(
            parameters=parameters,
            converged=np.ones(len(b0), dtype=bool),
            at_bound=near & (np.arange(near.shape[1]) == 0),
            catch_taken=shortfall < NO_SHORTFALL,
            quantities=found,
            series={
                "biomass": spawning[:, 1:],
                "f": rate,
                "spawning_biomass": spawning[:, :-1],
                "recruits": recruits,
            },
            state={"numbers": numbers, "gear": gear, "recruitment": recruitment},
        )

    def draws(
        self, fit: Fit, count: int, seed: int, selectivity_sd: float = 0.0, progress: Progress | None = None
    ) -> Draws:
        """`count` draws spaced evenly along the chains, under the weights of `fit`."""
        weighted, settings = Weighted(self.setup, fit.solution.weights), self.stock.model
        mode = np.array(fit.solution.parameters)
        target = Target(
            self.setup.life, self.setup.curves, weighted.design, weighted.lower.copy(), weighted.upper.copy()
        )
        slopes = weighted.jacobian(mode)
        chains = sample(
            target,
            mode,
            slopes.T @ slopes,
            settings.chains,
            settings.chain_steps,
            seed,
            part_of(progress, 0, 0.9),
        )
        pooled = chains["traces"].reshape(-1, len(mode))
        chosen = pooled[np.linspace(0, len(pooled) - 1, count).round().astype(int)]
        parts = in_threads(
            lambda at: self.states(chosen[at : at + _CHUNK]),
            range(0, count, _CHUNK),
            part_of(progress, 0.9, 1),
        )
        shown = chains["traces"][:, :: max(chains["traces"].shape[1] // _TRACE_STEPS, 1)]
        return replace(Draws.join(parts), chains=chains | {"traces": shown})

    def future(self, draws: Draws, noise: Noise, fishing: Fishing) -> CatchAtAgeFuture:
        """Every scenario has the assessment's B_MSY. H is on a scale of the fleets' mix, so H_MSY follows that."""
        numbers, gear, shares, own = (
            draws.state["numbers"],
            draws.state["gear"],
            self.setup.shares,
            reference_of(draws),
        )
        if fishing.shares is not None:
            shares = fishing.shares
        elif fishing.years is not None:
            mix = mix_of_years(self.fleet_rates(draws.parameters), fishing.years)
            gear, shares = np.einsum("df,dfa->da", mix, gear)[:, None].copy(), np.ones(1)
        if shares is not self.setup.shares:
            _, firsts, copies = np.unique(draws.parameters, axis=0, return_index=True, return_inverse=True)
            points = self._reference_points(gear[firsts], shares, own["k"][firsts])
            own["f_msy"] = points["f_msy"][copies.ravel()]
        if noise.history is not None:
            strengths = deviations(
                noise.history, noise.recruitment, (len(draws), len(self.observations.years))
            )
            series, _, numbers, _, _ = self._histories(draws.parameters, strengths)
            own["biomass"] = series[:, 0, -1]
        return CatchAtAgeFuture(self.setup.life, numbers, gear, shares, own, noise.recruitment)

    def curves(self, fit: Fit) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        return {
            "yield": self._yields(fit, fit.point.state["gear"][0], self.setup.shares),
            "recruitment": recruitment_curve(fit, False),
        }

    def _equilibrium(
        self, rate: float, gear: np.ndarray, shares: np.ndarray
    ) -> tuple[float, float, np.ndarray]:
        life, work = self.setup.life, np.empty((3, gear.shape[1]))
        return *harvest_equilibrium(
            rate, gear, shares, self.setup.schedule, life.weight, life.steepness, work
        ), work[1]

    def _yields(self, fit: Fit, gear: np.ndarray, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        r0, b0, _ = fit.point.state["recruitment"][0]
        peak = self._reference_points(gear[None].copy(), shares, np.array([b0]))["f_msy"][0]
        rates = np.concatenate([np.linspace(0, peak, 50), np.linspace(peak, HIGHEST_HARVEST, 120)[1:]])
        caught, depletion = np.maximum([self._equilibrium(rate, gear, shares)[:2] for rate in rates], 0).T
        return b0 * depletion, r0 * caught

    def fleet_rates(self, parameters: np.ndarray) -> np.ndarray:
        return self._histories(parameters)[1]

    def fishery(self, fit: Fit) -> Fishery:
        """The harvest rates as the instantaneous F that leaves as many survivors at each age."""
        gear, rates = fit.point.state["gear"][0], self.fleet_rates(fit.point.parameters)[0, -1]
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
        by_age = self._equilibrium(fit.quantities["f_msy"], fit.point.state["gear"][0], self.setup.shares)[2]
        return by_age / by_age.max()

    def yield_curve(self, fit: Fit, selectivity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._yields(fit, np.array([selectivity]), np.ones(1))

    def age_fits(self, fit: Fit) -> list[AgeFit]:
        return self.weighted.age_fits(np.array(fit.solution.parameters))

    @property
    def sampled_gears(self) -> list[str]:
        return [samples.gear for samples in self.setup.samples]

    def index_weights(self, fit: Fit) -> dict[str, IndexWeight]:
        design, weights = self.setup.design, {}
        for series, (name, sigma) in enumerate(fit.sigma.items()):
            given = np.mean(1 / design.precision[design.points[:, 2] == series])
            added = self.weighted.added[series]
            cvs = np.sqrt(np.expm1([given, added, given + added, sigma**2])).tolist()
            weights[name] = IndexWeight(detrended_cv(self.observations.index[:, series]), *cvs)
        return weights

    def selectivities(self, parameters: np.ndarray) -> SelectivityCurves:
        values = np.array([self.weighted.call(kernels.misfit, row)[1].selectivity for row in parameters])
        return SelectivityCurves(self.setup.curve_labels, self.setup.curves.ages, values)

    def prior_density(self, position: int, values: np.ndarray) -> np.ndarray:
        """Log-uniform for B0, uniform for a curve's parameter, and Laplace for the log of a ratio of uniforms."""
        parameter = self.parameters[position]
        if position == 0:
            return np.full(len(values), 1 / np.log(parameter.upper / parameter.lower))
        if is_ratio(parameter):
            return np.exp(-np.abs(values)) / 2
        return np.exp(values) / (parameter.upper - parameter.lower)
