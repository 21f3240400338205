"""The random factors of a projection."""

from functools import lru_cache
from math import prod
from typing import Any

import numpy as np

_REMEMBERED_SIZES = range(2_000, 30_000)
"""Fewer values are as quick to draw as to look up, and more would take too much memory."""
_MOST_REMEMBERED = 256

_remembering = False


def remember_deviations() -> None:
    """For a process that serves pages. Every TAC edit meets the same chance events, and they are half of its work."""
    global _remembering
    _remembering = True


def deviations(rng: np.random.Generator, sd: float | np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Log-normal factors with a mean of one: exp(sd z - sd²/2). The caller must not change them."""
    if not np.any(sd > 0):
        return np.ones(shape)
    if not _remembering or isinstance(sd, np.ndarray) or prod(shape) not in _REMEMBERED_SIZES:
        return _drawn(rng, sd, shape)
    state: Any = rng.bit_generator.state
    factors, state["state"]["state"] = _drawn_from(state["state"]["state"], state["state"]["inc"], sd, shape)
    rng.bit_generator.state = state
    return factors


def _drawn(rng: np.random.Generator, sd: float | np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    return np.exp(rng.normal(-0.5 * sd * sd, sd, shape))


@lru_cache(maxsize=_MOST_REMEMBERED)
def _drawn_from(position: int, increment: int, sd: float, shape: tuple[int, ...]) -> tuple[np.ndarray, int]:
    """What a PCG64 stream gives from this position, and its position afterwards."""
    stream: Any = np.random.PCG64(0)
    stream.state = stream.state | {"state": {"state": position, "inc": increment}}
    return _drawn(np.random.Generator(stream), sd, shape), stream.state["state"]["state"]
