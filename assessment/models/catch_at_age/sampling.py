"""The posterior, by adaptive Metropolis.

One run of the model takes some microseconds, so the sampler is compiled with it: a library's step in Python
would cost many times the likelihood. Each parameter moves on the logit of its logarithm within its bounds.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from assessment.compiled import Progress, in_threads, kernel, slices
from assessment.inference.chains import CONVERGED, ENOUGH_DRAWS, effective_size, r_hat
from assessment.models.catch_at_age.curves import AT_AGE, Curves
from assessment.models.catch_at_age.kernels import Design, Life, Work, misfit, new_work
from assessment.models.catch_at_age.mode import run_seconds
from assessment.models.interface import random_stream

_BATCH = 2500
"""Steps between reports of progress and, while warming up, between adaptations."""
_THIN = 10
_MOST_KEPT = 2500
_LEAPS = 0.15
"""The share of steps that move one parameter far, which lets a chain reach the plateau of a vague one."""


class Target(NamedTuple):
    life: Life
    curves: Curves
    design: Design
    lower: np.ndarray
    upper: np.ndarray


class _Walk(NamedTuple):
    path: np.ndarray
    """Every tenth position."""
    taken: np.ndarray
    """One for each move that was accepted, and zero for the others."""


@kernel
def _energy(position: np.ndarray, target: Target, parameters: np.ndarray, work: Work) -> float:
    """The negative log-posterior on the sampler's scale. Fills `parameters`.

        parameter = lower + u (upper - lower), where u = 1 / (1 + exp(-position))
        energy    = misfit - ln prior - Σ ln(u (1 - u))

    The priors are those of Hillary & Mosqueira (2006), section 2.3.
    B0 is log-uniform, and so is q, which integrates out. A selectivity parameter is uniform. Values by age that
    are uniform from 0 to 1 give their ratios to the pinned one a density of max(1, ratios)^-n.
    """
    value = 0.0
    curves = target.curves
    for i in range(len(position)):
        share = 1.0 / (1.0 + math.exp(-position[i]))
        parameters[i] = target.lower[i] + share * (target.upper[i] - target.lower[i])
        value -= math.log(share * (1.0 - share) + 1e-300) + (parameters[i] if i else 0.0)
    for row in range(len(curves.form)):
        if curves.form[row] == AT_AGE:
            peak = 0.0
            for i in range(curves.first[row], curves.first[row] + curves.size[row] - 1):
                peak = max(peak, parameters[i])
            value += curves.size[row] * peak
    return value + misfit(parameters, target.life, curves, target.design, work)


@kernel
def _walk(
    position: np.ndarray, moves: np.ndarray, thresholds: np.ndarray, target: Target, work: Work
) -> _Walk:
    """Random-walk Metropolis: try each move in turn, changing `position`.

    A move is accepted with probability min(1, exp(-rise in energy)), by comparing the rise with its threshold,
    a standard exponential draw.
    """
    trial, parameters = position.copy(), position.copy()
    path = np.empty((len(moves) // _THIN, len(position)))
    taken = np.zeros(len(moves))
    energy = _energy(position, target, parameters, work)
    for step in range(len(moves)):
        for i in range(len(position)):
            trial[i] = position[i] + moves[step, i]
        tried = _energy(trial, target, parameters, work)
        if tried - energy < thresholds[step]:
            energy = tried
            taken[step] = 1.0
            for i in range(len(position)):
                position[i] = trial[i]
        for i in range(len(position)):
            path[step // _THIN, i] = position[i]
    return _Walk(path=path, taken=taken)


@dataclass
class _Chain:
    target: Target
    rng: np.random.Generator
    position: np.ndarray
    scale: float

    def run(self, root: np.ndarray, adapting: bool) -> np.ndarray:
        size = len(self.position)
        moves = self.scale * np.einsum("sj,ij->si", self.rng.standard_normal((_BATCH, size)), root)
        leaps = np.flatnonzero(self.rng.random(_BATCH) < _LEAPS)
        moves[leaps] = 0.0
        lengths = self.rng.standard_normal(len(leaps)) * 10 ** self.rng.uniform(-1.3, 0.3, len(leaps))
        moves[leaps, self.rng.integers(size, size=len(leaps))] = lengths
        work = new_work(self.target.curves, self.target.design)
        thresholds = self.rng.standard_exponential(_BATCH)
        parts = [
            _walk(self.position, moves[steps], thresholds[steps], self.target, work)
            for steps in slices(_BATCH, run_seconds(self.target.curves, self.target.design), _THIN)
        ]
        walk = _Walk(*map(np.concatenate, zip(*parts, strict=True)))
        if adapting:
            self.scale *= math.exp(2.5 * (np.delete(walk.taken, leaps).mean() - (0.234 if size > 2 else 0.4)))
        return walk.path


def usual_steps(size: int, most_steps: int) -> int:
    """Roughly the steps after which a chain over `size` parameters has converged, if it does so promptly."""
    return min(_BATCH * (5 + size), max(most_steps, 2 * _BATCH))


def sample(
    target: Target,
    mode: np.ndarray,
    curvature: np.ndarray,
    chains: int,
    most_steps: int,
    seed: int,
    progress: Progress | None,
) -> dict[str, np.ndarray]:
    """What `Draws.chains` holds. After warming up, the chains run until they agree or reach `most_steps`."""
    size = len(mode)
    span = target.upper - target.lower
    share = np.clip((mode - target.lower) / span, 0.02, 0.98)
    stretch = span * share * (1 - share)
    root = np.linalg.cholesky(np.linalg.inv(curvature * np.outer(stretch, stretch) + 4 * np.eye(size)))
    streams = [random_stream(seed, "chain", number) for number in range(chains)]
    starts = [np.log(share / (1 - share)) + 2 * root @ rng.standard_normal(size) for rng in streams]
    walkers = [
        _Chain(target, rng, start, 2.38 / math.sqrt(size)) for rng, start in zip(streams, starts, strict=True)
    ]
    most = max(most_steps // _BATCH, 2)
    warming = min(3 + size // 3, most // 2)
    batches: list[np.ndarray] = []
    next_look = warming + min(max(warming // 2, 2), most - warming)
    while True:
        adapting = len(batches) < warming
        batches.append(np.array(in_threads(lambda chain: chain.run(root, adapting), walkers)))  # noqa: B023
        if progress:
            progress(min(len(batches) / most, 1) ** 0.5)
        if adapting:
            recent = np.concatenate(batches[len(batches) // 2 :], axis=1).reshape(-1, size)
            trust = len(recent) / (len(recent) + 20 * size**2)
            root = np.linalg.cholesky(trust * np.atleast_2d(np.cov(recent.T)) + (1 - trust) * root @ root.T)
        elif len(batches) >= next_look:
            kept = np.concatenate(batches[warming:], axis=1)
            traces = target.lower + span / (1 + np.exp(-kept[:, :: math.ceil(kept.shape[1] / _MOST_KEPT)]))
            agreement, effective = r_hat(traces), effective_size(traces)
            if len(batches) >= most or (agreement.max() < CONVERGED and effective[0] >= 1.25 * ENOUGH_DRAWS):
                return {
                    "traces": traces,
                    "r_hat": agreement,
                    "ess": effective,
                    "steps": np.array(len(batches) * _BATCH),
                }
            next_look = min(math.ceil(1.3 * len(batches)), most)
