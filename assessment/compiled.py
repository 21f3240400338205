"""How kernels are compiled, and how work is spread over threads."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from assessment.locations import kernels_folder

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

Progress = Callable[[float], None]
"""Told the share of the work that is done. It may raise, which stops the work."""

_SECONDS_BETWEEN_CHECKPOINTS = 0.2

_CHECK: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)


class Stopped(Exception):
    """What a checkpoint raises. Code that catches every exception must let it through."""


@contextmanager
def stoppable(check: Callable[[], None]) -> Iterator[None]:
    """Within the block, each `checkpoint` calls `check`, which stops the work by raising."""
    token = _CHECK.set(check)
    try:
        yield
    finally:
        _CHECK.reset(token)


def checkpoint() -> None:
    """For a loop that may run long, but cannot tell how far it has come."""
    _CHECK.get()()


def slices(count: int, seconds_each: float, multiple: int = 1) -> Iterator[slice]:
    """Cut `count` items into runs that a kernel gets through quickly, with a checkpoint before each.

    Every run but the last holds a `multiple` of the items.
    """
    size = multiple * max(int(_SECONDS_BETWEEN_CHECKPOINTS / (seconds_each * multiple)), 1)
    for first in range(0, max(count, 1), size):
        checkpoint()
        yield slice(first, min(first + size, count))


def on_threads(seconds: float, pieces: int) -> float:
    """How long work of so many seconds takes `in_threads`, if it comes in so many pieces."""
    return seconds / max(min(thread_count(), pieces), 1)


def kernel(function: Function) -> Function:
    """`@kernel` compiles a function over plain arrays. It releases the GIL and is cached on disk."""
    return _compiled(function, {"contract"})


def summing_kernel(function: Function) -> Function:
    """As `kernel`, but the compiler may reorder sums, and so add several terms in one instruction."""
    return _compiled(function, {"contract", "reassoc"})


def kernel_part(function: Function) -> Function:
    """For a function that only kernels call, and that makes no array.

    It is compiled into its callers with no wrapper for Python and no counting of references to its arrays, which
    would take longer to compile than its arithmetic does. Called from Python, it runs as plain Python.
    """
    return cast(Function, register_jitable(_nrt=False, error_model="numpy", fastmath={"contract"})(function))


def summing_part(function: Function) -> Function:
    """As `kernel_part`, with the liberty of a `summing_kernel`."""
    return cast(
        Function,
        register_jitable(_nrt=False, error_model="numpy", fastmath={"contract", "reassoc"})(function),
    )


def _compiled(function: Function, liberties: set[str]) -> Function:
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, kernels_folder()
    try:
        compile_ = numba.njit(
            nogil=True, cache=bool(kernels_folder()), error_model="numpy", fastmath=liberties
        )
        return cast(Function, compile_(function))
    finally:
        config.CACHE_DIR = previous


def thread_count() -> int:
    """`GERMON_THREADS`, or the cores that this process may use, up to eight."""
    if (setting := os.environ.get("GERMON_THREADS", "")).isdecimal():
        return max(int(setting), 1)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 8)


def in_threads(
    work: Callable[[Item], Result], items: Sequence[Item], progress: Progress | None = None
) -> list[Result]:
    """`work` on each item, in order. The pool lives only for the call, so a later fork is safe."""
    lock = threading.Lock()
    finished = 0
    context = copy_context()  # a new thread would otherwise know nothing of `stoppable`

    def run(item: Item) -> Result:
        nonlocal finished
        checkpoint()
        result = work(item)
        with lock:
            finished += 1
            if progress:
                progress(finished / len(items))
        return result

    if (threads := min(thread_count(), len(items))) <= 1:
        return [run(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:  # an error cancels the items not yet started
        return list(pool.map(lambda item: context.copy().run(run, item), items))


def part_of(progress: Progress | None, start: float, end: float) -> Progress | None:
    """The progress of a step that takes the work from `start` to `end`."""
    return (lambda share: progress(start + share * (end - start))) if progress else None


def step_of(progress: Progress | None, number: int, steps: int) -> Progress | None:
    """The progress of one of several equal steps, counted from zero."""
    return part_of(progress, number / steps, (number + 1) / steps)
