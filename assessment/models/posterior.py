"""What the models whose estimates are posterior medians share: their chains, and how those are summed up."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from assessment.compiled import Progress, part_of
from assessment.inference import sampler
from assessment.inference.chains import CONVERGED, ENOUGH_DRAWS, effective_size, r_hat, tail_effective_size
from assessment.inference.nuts import LogDensity
from assessment.inference.sampler import Effort, Sample
from assessment.models.checks import Flag
from assessment.models.family import Family
from assessment.models.interface import Draws, random_stream, relative_series
from assessment.stock import Stock

if TYPE_CHECKING:
    from assessment.models.offers import ChainModel

FEWEST_DRAWS = 4000
"""That the chains keep. The Monte Carlo error of a median is then under 1%."""
REFIT_DRAWS = 2000
"""For the many refits of the checks, of which only the medians are used."""
WATCHED = ("msy", "b_over_bmsy", "f_over_fmsy")
"""The quantities whose convergence is tested beside the parameters'."""
MANY_DIVERGENCES, TOO_MANY_DIVERGENCES = 0.01, 0.1
"""As shares of the draws."""
_TOO_FEW_DRAWS = 100
_TRACE_STEPS = 500
_EFFORTS = (Effort(acceptance=0.88), Effort(acceptance=0.96, warm_up=2.0, thinning=3))


class Chains(NamedTuple):
    """The sampler's draws and their diagnostics, in plain arrays."""

    positions: np.ndarray
    """Shape (chains, draws, unknowns), in single precision to halve the cache."""
    divergences: np.ndarray
    names: np.ndarray
    """Of the parameters, then of `WATCHED`. The rest have a value for each."""
    r_hat: np.ndarray
    ess: np.ndarray
    ess_tail: np.ndarray

    @property
    def pooled(self) -> np.ndarray:
        """The positions, chain after chain."""
        return self.positions.reshape(-1, self.positions.shape[2]).astype(float)

    @property
    def converged(self) -> bool:
        return bool(self.r_hat.max() < CONVERGED)

    @property
    def deserve_another_run(self) -> bool:
        """A few hundred effective draws will do for a parameter such as a variance, but not for the status."""
        too_few = self.ess[-len(WATCHED) :].min() < ENOUGH_DRAWS or self.ess.min() < _TOO_FEW_DRAWS
        diverge_often = self.divergences > 2 * MANY_DIVERGENCES * self.positions[..., 0].size
        return bool(too_few or diverge_often) or not self.converged

    def diagnostics(self) -> dict[str, np.ndarray]:
        """What `Draws.chains` holds, less the traces."""
        chains, steps, _ = self.positions.shape
        statistics = {name: getattr(self, name) for name in self._fields if name != "positions"}
        return statistics | {"count": np.array(chains), "steps": np.array(steps)}


def draws_to_keep(stock: Stock) -> int:
    return max(FEWEST_DRAWS, stock.risk.bootstraps)


def run_chains(
    model: "ChainModel",
    density: LogDensity,
    data: Any,
    starting_point: Callable[[np.random.Generator], np.ndarray],
    progress: Progress | None,
    total: int | None,
    most_steps: float = math.inf,
    to_parameters: Callable[[np.ndarray], np.ndarray] = np.asarray,
) -> Chains:
    """If the first run is poor, a second takes shorter steps after a longer warm-up, and runs three times as long.

    `most_steps` is the gradients that a chain may take in both. The second run needs most of them left.
    `to_parameters` turns rows of the sampler's positions into what `model.states` takes, which is then kept.
    """
    count, seed = model.stock.model.chains, model.stock.risk.seed
    draws = math.ceil((total or draws_to_keep(model.stock)) / count)
    for attempt, effort in enumerate(_EFFORTS):
        streams = [random_stream(seed, "chain", attempt * count + chain) for chain in range(count)]
        starts = np.array([starting_point(rng) for rng in streams])
        share = part_of(progress, 0.9, 1.0) if attempt else part_of(progress, 0.0, 0.9)
        sample = sampler.sample(density, data, starts, streams, draws, share, effort, most_steps)
        rows = to_parameters(sample.positions.reshape(-1, starts.shape[1]))
        chains = _diagnosed(model, sample._replace(positions=rows.reshape(sample.positions.shape)))
        most_steps -= sample.spent
        if not chains.deserve_another_run or most_steps < 3 * sample.spent:
            break
    if progress:
        progress(1.0)
    return chains


def _diagnosed(model: "ChainModel", sample: Sample) -> Chains:
    positions = sample.positions.astype(np.float32)
    draws = model.states(positions.reshape(-1, positions.shape[2]).astype(float))
    traces = np.column_stack([draws.parameters, *(draws.quantities[name] for name in WATCHED)]).reshape(
        *positions.shape[:2], -1
    )
    names = np.array([*(parameter.name for parameter in model.parameters), *WATCHED])
    return Chains(
        positions,
        np.array(sample.diverged.sum()),
        names,
        r_hat(traces),
        effective_size(traces),
        tail_effective_size(traces),
    )


def quantiles_along_rows(values: np.ndarray, shares: Sequence[float]) -> np.ndarray:
    """As `np.quantile` on the last axis, which becomes the first; a sort is faster."""
    ordered = np.moveaxis(np.sort(values, axis=-1), -1, 0)
    position = np.array(shares) * (len(ordered) - 1)
    below, above = ordered[np.floor(position).astype(int)], ordered[np.ceil(position).astype(int)]
    return below + (above - below) * (position % 1).reshape(-1, *[1] * (values.ndim - 1))


def medians(draws: Draws, chains: Chains) -> Draws:
    """Every quantity and series at its median, as a single draw. A ratio is the median of the draws' ratios."""

    def median(values: np.ndarray) -> np.ndarray:
        return quantiles_along_rows(np.ascontiguousarray(np.moveaxis(values, 0, -1)), [0.5])

    return Draws(
        parameters=median(draws.parameters),
        converged=np.array([chains.converged]),
        at_bound=np.zeros((1, draws.parameters.shape[1]), dtype=bool),
        catch_taken=np.array([draws.catch_taken.mean() > 0.5]),
        quantities={name: median(values) for name, values in draws.quantities.items()},
        series={name: median(values) for name, values in relative_series(draws).items()},
        state={name: median(values) for name, values in draws.state.items()},
        chains=chains.diagnostics(),
    )


def representative_draws(draws: Draws, chains: Chains, count: int, seed: int) -> Draws:
    """`count` of the draws, evenly spaced in the order of their B/B_MSY, and shuffled.

    So few draws have the status of them all, which steadies the projections. Intervals still use every draw.
    """
    ranks = ((np.arange(count) + 0.5) * len(draws) / count).astype(int)
    rows = random_stream(seed, "predictions", 1).permutation(
        np.argsort(draws.quantities["b_over_bmsy"])[ranks]
    )
    traces = draws.parameters.reshape(*chains.positions.shape[:2], -1)
    shown = traces[:, :: max(traces.shape[1] // _TRACE_STEPS, 1)]
    return replace(draws.take(rows), chains=chains.diagnostics() | {"traces": shown}, pooled=draws.quantities)


def chain_flags(diagnostics: Mapping[str, np.ndarray], family: Family) -> Iterator[Flag]:
    """Chains that disagree, are worth few draws, or have missed a part of the posterior."""
    worst = float(np.nan_to_num(diagnostics["r_hat"], nan=np.inf).max())
    sizes = np.minimum(diagnostics["ess"], diagnostics["ess_tail"])
    least, poorest = float(sizes.min()), family.term(str(diagnostics["names"][sizes.argmin()])).label
    remedy = family.remedy_for_chains
    if worst >= CONVERGED:
        yield Flag(
            "chains",
            f"The MCMC chains have not converged: R-hat is {worst:.2f}, and should be below {CONVERGED}. {remedy}",
        )
    elif least < ENOUGH_DRAWS:
        text = f"The MCMC chains are worth only {least:.0f} draws of “{poorest}”, short of {ENOUGH_DRAWS}. {remedy}"
        yield Flag("chains", text, severe=float(diagnostics["ess"].min()) < _TOO_FEW_DRAWS)
    if diverged := divergence_flag(diagnostics):
        yield diverged


def has_many_divergences(diagnostics: Mapping[str, np.ndarray]) -> bool:
    return bool(diagnostics["divergences"] > MANY_DIVERGENCES * diagnostics["count"] * diagnostics["steps"])


def divergence_flag(diagnostics: Mapping[str, np.ndarray]) -> Flag | None:
    total, divergences = int(diagnostics["count"] * diagnostics["steps"]), int(diagnostics["divergences"])
    if not divergences:
        return None
    text = (
        f"{divergences:,} of the {total:,} MCMC draws diverged, "
        "so the chains may have missed a corner of the posterior."
    )
    return Flag("divergences", text, severe=divergences > TOO_MANY_DIVERGENCES * total)
