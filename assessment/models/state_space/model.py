"""The state-space production model behind the common interface. Its estimates are posterior medians."""

import math
from functools import partial

import numpy as np

from assessment.compiled import Progress, checkpoint, on_threads
from assessment.models import posterior
from assessment.models.checks import Flag
from assessment.models.family import family_of
from assessment.models.flags import index_flags, short_index_flags
from assessment.models.interface import (
    Draws,
    Fishing,
    Fit,
    Noise,
    Parameter,
    Solution,
    Survey,
    observe_the_biomass,
    random_stream,
)
from assessment.models.observations import observe
from assessment.models.offers import OtherPrior, PriorChange, PriorTrials
from assessment.models.posterior import Chains
from assessment.models.shape import bmsy_over_k
from assessment.models.state_space import kernels
from assessment.models.state_space.flags import assumption_flags, bound_flags
from assessment.models.state_space.future import StateSpaceFuture, surplus
from assessment.models.state_space.kernels import ABSENT, VAGUE
from assessment.models.state_space.priors import check_priors, priors_in_force
from assessment.models.state_space.setup import known_variances, set_up, starting_point
from assessment.stock import Stock
from assessment.stock.priors import LogNormal

_BAND_DRAWS = 1000
"""That an index's predictive band is taken from."""
_SHIFTS_AND_WIDENINGS: dict[PriorChange, tuple[int, int]] = {
    "lower": (-1, 1),
    "higher": (1, 1),
    "wider": (0, 2),
}
_RATE_FACTORS: dict[PriorChange, float] = {"lower": 0.5, "higher": 2.0}


def _log_parameter(name: str) -> Parameter:
    return Parameter(name, 1e-30, 1e30, (), logarithmic=True)


class StateSpace:
    """B is what the indices see: the opening biomass, or the mean of opening and closing. F is the catch over B."""

    def __init__(self, stock: Stock) -> None:
        self.stock = stock
        self.observations = observe(stock)
        self.priors = {key: prior.distribution for key, prior in priors_in_force(stock).items()}
        check_priors(stock, self.priors, self.observations.total_catch)
        self.data = set_up(stock, self.observations, self.priors)
        layout = self.data.layout
        parameters = [_log_parameter(name) for name in ("k", "r", "initial_depletion")]
        if layout.shape != ABSENT:
            parameters.append(Parameter("p", -1.0, 1e30, ()))
        if layout.process_sd != ABSENT:
            parameters.append(_log_parameter("process_sd"))
        if layout.added_sd != ABSENT:
            parameters += [_log_parameter(f"Added SD of {name}") for name in self.observations.indices]
        self.parameters = tuple(parameters)
        unknowns = layout.states + len(self.observations.years)
        seconds_a_draw = 1e-4 + 2e-7 * len(self.data.indices.year) + 1.2e-8 * unknowns**2
        self.fit_seconds = on_threads(posterior.draws_to_keep(stock) * seconds_a_draw, stock.model.chains)
        self.profile_seconds = 0.0

    def draw_seconds(self, count: int) -> float:
        """They come from a run of the chains."""
        return self.fit_seconds

    def fit(self) -> Fit:
        return self.summarise(self.run_chains())

    def draws(
        self, fit: Fit, count: int, seed: int, selectivity_sd: float = 0.0, progress: Progress | None = None
    ) -> Draws:
        return self.draws_from(self.run_chains(progress), count)

    def run_chains(self, progress: Progress | None = None, draws: int | None = None) -> Chains:
        return posterior.run_chains(
            self, kernels.log_posterior, self.data, partial(starting_point, self.data), progress, draws
        )

    def states(self, positions: np.ndarray) -> Draws:
        """The stock under each row of the sampler's positions."""
        layout, dynamics = self.data.layout, self.data.dynamics
        history = kernels.histories(self.data, positions)
        parameters = positions[:, : layout.states].copy()
        k, r, initial_depletion = (
            np.exp(positions[:, at]) for at in (layout.k, layout.r, layout.initial_depletion)
        )
        p, process_sd = np.full(len(k), dynamics.p), np.full(len(k), dynamics.process_sd)
        if layout.shape != ABSENT:
            p = parameters[:, layout.shape] = np.expm1(positions[:, layout.shape])
        if layout.process_sd != ABSENT:
            process_sd = np.exp(positions[:, layout.process_sd])
        biomass, f = k[:, None] * history.seen, history.taken / history.seen
        b_msy, f_msy, end = k * bmsy_over_k(p), r / (1 + p), k * history.opening[:, -1]
        quantities = {
            "k": k,
            "msy": b_msy * f_msy,
            "b_msy": b_msy,
            "f_msy": f_msy,
            "replacement_yield": np.maximum(surplus(end, r, k, p), 0.0),
            "r": r,
            "p": p,
            "process_sd": process_sd,
            "initial_depletion": initial_depletion,
            "biomass_end": end,
            "biomass": biomass[:, -1],
            "depletion": history.seen[:, -1],
            "b_over_bmsy": biomass[:, -1] / b_msy,
            "f_over_fmsy": f[:, -1] / f_msy,
        }
        draws = Draws(
            parameters=parameters,
            converged=np.ones(len(k), dtype=bool),
            at_bound=history.opening[:, -2:-1] < 1.1 * self.stock.model.depletion_bounds[0],
            catch_taken=~history.floored,
            quantities=quantities,
            series={"biomass": biomass, "f": f, "process_deviation": history.deviations},
            state={
                "deviation": history.deviations[:, -1],
                "log_scale": history.log_scale,
                "precision": history.precision,
            },
        )
        average_year = np.ones(len(k)), quantities["r"]
        quantities["tac_status_quo"] = self.future(draws, Noise(), Fishing()).catch_at(
            end, f[:, -1], average_year
        )
        return draws

    def draws_from(self, chains: Chains, count: int) -> Draws:
        return posterior.representative_draws(self.states(chains.pooled), chains, count, self.stock.risk.seed)

    def summarise(self, chains: Chains) -> Fit:
        draws = self.states(chains.pooled)
        point = posterior.medians(draws, chains)
        summary = point.arrays() | self._index_summary(
            draws.take(np.arange(0, len(draws), max(len(draws) // _BAND_DRAWS, 1)))
        )
        summary |= {"at_lowest": draws.at_bound.mean(), "floored": 1 - draws.catch_taken.mean()}
        return self.restore(Solution(point.parameters[0].tolist(), chains.converged, 0.0, summary=summary))

    def _index_summary(self, draws: Draws) -> dict[str, np.ndarray]:
        """Each index's median q and prediction, its whole SD, and the 90% band of a new observation."""
        rng = random_stream(self.stock.risk.seed, "predictions", 0)
        layout, variances = self.data.layout, known_variances(self.stock, self.observations)
        precision = draws.state["precision"]
        log_q = self._mean_log_q(draws) + rng.standard_normal(precision.shape) / np.sqrt(precision)
        added = (
            np.zeros_like(precision)
            if layout.added_sd == ABSENT
            else np.exp(2 * draws.parameters[:, layout.added_sd :])
        )
        log_biomass = np.log(draws.series["biomass"].T)
        noise = rng.standard_normal(log_biomass.shape)
        predicted, band = np.empty(variances.shape), np.empty((2, *variances.shape))
        for series in range(variances.shape[1]):
            checkpoint()
            expected = log_biomass + log_q[:, series]
            observed = expected + noise * np.sqrt(variances[:, series, None] + added[:, series])
            predicted[:, series] = np.exp(posterior.quantiles_along_rows(expected, [0.5])[0])
            band[:, :, series] = np.exp(posterior.quantiles_along_rows(observed, [0.05, 0.95]))
        sds = np.sqrt(variances + np.median(added, axis=0))
        return {
            "q": np.exp(np.median(log_q, axis=0)),
            "predicted": predicted,
            "index_sd": sds,
            "predictive_band": band,
        }

    def _mean_log_q(self, draws: Draws) -> np.ndarray:
        """By draw and index: the mean of ln q, given the rest."""
        shift = 1 / draws.state["precision"] if self.data.indices.uniform_q else 0.0
        return draws.state["log_scale"] + shift - np.log(draws.quantities["k"])[:, None]

    def restore(self, solution: Solution) -> Fit:
        summary, names = solution.summary, self.observations.indices
        point = Draws.from_arrays({name: values for name, values in summary.items() if "." in name})
        predicted = summary["predicted"]
        scatter = np.sqrt(np.nanmean(np.log(self.observations.index / predicted) ** 2, axis=0))
        sigma = dict(zip(names, scatter.tolist(), strict=True))
        flags: list[Flag] = [
            *posterior.chain_flags(point.chains, family_of(self.stock)),
            *bound_flags(
                self.stock,
                point.quantities["process_sd"][0],
                float(summary["at_lowest"]),
                float(summary["floored"]),
            ),
            *assumption_flags(self.stock, self.observations),
        ]
        if names:
            flags += [
                flag
                for flag in index_flags(self.observations, predicted, sigma, 2)
                if flag.kind != "dominant_index"
            ]
        else:
            flags += short_index_flags(self.observations)
        return Fit(
            model=self,
            solution=solution,
            point=point,
            predicted=predicted,
            catchability=dict(zip(names, summary["q"].tolist(), strict=True)),
            sigma=sigma,
            flags=tuple(sorted(flags, key=lambda flag: not flag.severe)),
            index_sd=summary["index_sd"],
            predictive_band=summary["predictive_band"],
        )

    def future(self, draws: Draws, noise: Noise, fishing: Fishing) -> StateSpaceFuture:
        return StateSpaceFuture(draws, noise, self.data.dynamics.mid_year)

    def survey(self, draws: Draws, future: StateSpaceFuture) -> Survey:
        biomass = draws.series["biomass"]
        shape = (*biomass.shape, len(self.observations.indices))
        return Survey(np.broadcast_to(biomass[:, :, None], shape), observe_the_biomass)

    def curves(self, fit: Fit) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """Drawn through the median MSY, which the medians of r and K do not quite give."""
        medians = fit.point.quantities
        biomass = np.linspace(0, medians["k"][0], 101)
        r = medians["msy"] * (1 + medians["p"]) / (medians["k"] * bmsy_over_k(medians["p"]))
        return {"yield": (biomass, surplus(biomass, r, medians["k"], medians["p"]))}

    def _variance_prior(self, position: int) -> tuple[float, float]:
        beliefs = self.data.beliefs
        return (
            (beliefs.variance_shape, beliefs.variance_rate)
            if position == self.data.layout.process_sd
            else (VAGUE, VAGUE)
        )

    def prior_density(self, position: int, values: np.ndarray) -> np.ndarray:
        """Less the soft bounds. For the log x of an SD it is 2 b^a exp(-2 a x - b exp(-2 x)) / Gamma(a)."""
        name = self.parameters[position].name
        if name not in self.priors:
            shape, rate = self._variance_prior(position)
            return 2 * np.exp(
                shape * (math.log(rate) - 2 * values) - rate * np.exp(-2 * values) - math.lgamma(shape)
            )
        prior = self.priors[name]
        logs, stretch = (np.log1p(values), 1 / (1 + values)) if name == "p" else (values, 1.0)
        scores = (logs - math.log(prior.median)) / prior.log_sd
        return stretch * np.exp(-0.5 * scores**2) / (prior.log_sd * math.sqrt(2 * math.pi))

    def prior_range(self, position: int) -> tuple[float, float]:
        name = self.parameters[position].name
        if name not in self.priors:
            shape, rate = self._variance_prior(position)
            return 0.5 * math.log(rate / (shape + 3 * math.sqrt(shape) + 3)), math.log(
                kernels.HIGHEST_PROCESS_SD
            )
        lower, upper = self.priors[name].range
        return (lower - 1, upper - 1) if name == "p" else (math.log(lower), math.log(upper))

    def prior_trials(self, chains: Chains) -> PriorTrials:
        """Each log-normal prior moves by its own SD both ways, and is widened. The other two are swapped or scaled."""
        positions, layout, beliefs = chains.pooled, self.data.layout, self.data.beliefs
        draws = self.states(positions)
        scores, others = {}, []
        for place, (key, prior) in enumerate(self.priors.items()):
            logs = positions[:, place]
            if key == "depletion":
                logs = np.log(draws.series["biomass"][:, beliefs.depletion_year] / draws.quantities["k"])
            scores[key] = (logs - math.log(prior.median)) / prior.log_sd
            others += self._other_log_normals(key, prior, scores[key])
        if layout.process_sd != ABSENT:
            for change, factor in _RATE_FACTORS.items():
                log_ratios = (1 - factor) * beliefs.variance_rate / draws.quantities["process_sd"] ** 2
                changes = {"model.priors.process_variance.rate": factor * beliefs.variance_rate}
                others.append(OtherPrior("process_variance", change, changes, log_ratios))
        if self.observations.indices:
            log_k = np.log(draws.quantities["k"])[:, None]
            for_uniform = np.sum(draws.state["log_scale"] + 0.5 / draws.state["precision"] - log_k, axis=1)
            kind, log_ratios = (
                ("log-uniform", -for_uniform) if self.data.indices.uniform_q else ("uniform", for_uniform)
            )
            others.append(OtherPrior("q", "other", {"model.priors.q": kind}, log_ratios))
        return PriorTrials(draws.quantities["b_over_bmsy"], scores, others)

    def _other_log_normals(self, key: str, prior: LogNormal, scores: np.ndarray) -> list[OtherPrior]:
        belief = self.stock.model.priors.depletion
        year = {"year": belief.year} if belief and key == "depletion" else {}
        others = []
        for change, (shift, widening) in _SHIFTS_AND_WIDENINGS.items():
            given = {
                "median": prior.median * math.exp(shift * prior.log_sd),
                "log_sd": widening * prior.log_sd,
                **year,
            }
            log_ratios = 0.5 * (scores**2 - ((scores - shift) / widening) ** 2)
            others.append(OtherPrior(key, change, {f"model.priors.{key}": given}, log_ratios))
        return others
