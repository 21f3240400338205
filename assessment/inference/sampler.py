"""Chains of the No-U-Turn sampler: their shared warm-up, their threads, their progress.

Each chain has its own random stream, and the chains meet only between windows of the warm-up. So the draws are
the same on any number of threads.
"""

import math
import time
import warnings
from collections.abc import Callable, Sequence
from copy import deepcopy
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np

from assessment.compiled import Progress, checkpoint, in_threads
from assessment.inference import nuts
from assessment.inference.metric import from_curvature, from_draws
from assessment.inference.nuts import DEEPEST, LogDensity, Metric, Record, StepSize, Tuning

_PAUSE_SECONDS = 0.1
_SAMPLING_ROUNDS = 4
_FEWEST_DRAWS = 12
"""That the diagnostics of the chains can work with."""
_BY_DRAW = ("positions", "diverged", "steps")


class Effort(NamedTuple):
    """How hard the sampler tries."""

    acceptance: float = 0.8
    """A higher one takes shorter steps, which diverge less."""
    warm_up: float = 1.0
    """A multiple of the usual length."""
    thinning: int = 1
    """The draws that are made for each one that is kept."""


USUAL_EFFORT = Effort()


class Window(NamedTuple):
    """A part of the warm-up, after which the metric or the step is set anew."""

    draws: int
    depth: int


_WINDOWS = (Window(15, 5), Window(20, 6), Window(35, 7), Window(50, 8), Window(80, DEEPEST))
_LAST_WINDOW = Window(50, DEEPEST)


class Sample(NamedTuple):
    """The draws after the warm-up. Each array starts with the axes (chains, draws)."""

    positions: np.ndarray
    diverged: np.ndarray
    steps: np.ndarray
    """The gradients that each draw took."""
    spent: float
    """The gradients of an average chain in all, with its warm-up."""


@cache
def _advance_for(argument_types: tuple[Any, ...]) -> Callable[..., int]:
    """The sampler for one type of data. Typed as a function pointer, the density is no part of its cached code."""
    vector = numba.float64[::1]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", numba.NumbaExperimentalFeatureWarning)
        pointer = numba.types.FunctionType(numba.float64(argument_types[0], vector, vector))
        advance: Any = nuts.advance
        return advance.compile((pointer, *argument_types))


class _Chain:
    def __init__(self, density: LogDensity, data: Any, start: np.ndarray, rng: np.random.Generator) -> None:
        self._density = density
        self._data = deepcopy(data)  # threads that share an array wait for each other to count its references
        self._position = np.array(start, dtype=float)
        self._rng = rng
        self._path = nuts.new_path(len(start))
        self._most_steps = 200
        self._advance: Callable[..., int] | None = None

    def run(self, metric: Metric, tuning: Tuning, log_step: float, draws: int) -> tuple[Record, float]:
        """The next draws, and the log of the step that they call for."""
        positions, gradients = np.empty((2, draws, len(self._position)))
        record = Record(positions, gradients, np.zeros(draws, dtype=bool), np.zeros(draws, dtype=np.int64))
        size = StepSize(*np.array([[log_step], [log_step], [log_step], [0.0]]))
        arguments = (
            self._data,
            deepcopy(metric),
            tuning,
            size,
            self._position,
            self._path,
            self._rng,
            record,
        )
        self._advance = self._advance or _advance_for(tuple(map(numba.typeof, (*arguments, 0, 0))))
        done = 0
        while done < draws:
            checkpoint()
            started = time.perf_counter()
            before, done = done, self._advance(self._density, *arguments, done, self._most_steps)
            seconds_a_step = (time.perf_counter() - started + 1e-6) / record.steps[before:done].sum()
            self._most_steps = math.ceil(_PAUSE_SECONDS / seconds_a_step)
        return record, float(size.log_mean[0])


def sample(
    density: LogDensity,
    data: Any,
    starts: np.ndarray,
    streams: Sequence[np.random.Generator],
    draws: int,
    progress: Progress | None = None,
    effort: Effort = USUAL_EFFORT,
    most_steps: float = math.inf,
) -> Sample:
    """`draws` from each of several chains, which start at the rows of `starts`.

    `data` is a tuple of arrays and numbers, and the density must be finite at every start. A chain takes about
    `most_steps` gradients at most: up to half of them in a warm-up that is cut short, and then fewer draws.
    """
    chains = [_Chain(density, data, start, rng) for start, rng in zip(starts, streams, strict=True)]
    size = starts.shape[1]
    stretch = effort.warm_up * max(1.0, 4 / len(chains), size / (40 * len(chains)))
    windows = [Window(round(stretch * window.draws), window.depth) for window in (*_WINDOWS, _LAST_WINDOW)]
    rounds = np.diff(np.linspace(0, draws, _SAMPLING_ROUNDS + 1).round().astype(int)).tolist()
    total, done = effort.thinning * draws + sum(window.draws for window in windows), 0
    metric = from_curvature(density, data, np.array(starts[0], dtype=float))
    log_step = math.log(0.5 * size**-0.25)

    spent, steps_a_draw = 0.0, 1.0

    def run_all(tuning: Tuning, count: int) -> tuple[Record, float]:
        nonlocal done, spent, steps_a_draw
        records, log_steps = zip(
            *in_threads(lambda chain: chain.run(metric, tuning, log_step, count), chains), strict=True
        )
        done += count
        if progress:
            progress(done / total)
        record = Record(*map(np.array, zip(*records, strict=True)))
        steps_a_draw = float(record.steps.mean())
        spent += count * steps_a_draw
        return record, float(np.median(log_steps))

    for number, window in enumerate(windows):
        if spent + window.draws * steps_a_draw > most_steps / 2:
            break
        record, log_step = run_all(Tuning(effort.acceptance, window.depth), window.draws)
        if number < len(_WINDOWS):
            settled = slice(
                window.draws // 3 if number == 0 else 0, None
            )  # the first draws are still on their way
            metric = from_draws(metric, record.positions[:, settled], record.gradients[:, settled])
    kept: list[list[np.ndarray]] = []
    for wanted in filter(None, rounds):
        count = int(min(wanted, max(most_steps - spent, 0) / (steps_a_draw * effort.thinning)))
        if kept and not count:
            break
        count = count if kept else max(count, min(wanted, _FEWEST_DRAWS))
        record, _ = run_all(Tuning(0.0, DEEPEST), count * effort.thinning)
        kept.append([getattr(record, part)[:, :: effort.thinning].copy() for part in _BY_DRAW])
    positions, diverged, steps = (np.concatenate(parts, axis=1) for parts in zip(*kept, strict=True))
    return Sample(positions, diverged, steps, spent)
