"""How kernels are compiled, and how work is spread over threads."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar, cast

import numba

from assessment.locations import PACKAGE, kernel_cache, source_digest

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

Progress = Callable[[float], None]
"""Told the share of the work that is done. It may raise, which stops the work."""

_CHECK: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)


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


@cache
def _cache_folder() -> str:
    """A folder for this version of the kernels; empty if none can be written, so that each run compiles them.

    Numba notices a change to a kernel's own file, but not to a kernel that it calls in another file,
    and would go on running the old code.
    """
    sources = [file for file in PACKAGE.rglob("*.py") if b"@kernel" in file.read_bytes()]
    return str(kernel_cache(f"kernels-{source_digest(sources)}") or "")


def kernel(function: Function) -> Function:
    """`@kernel` compiles a function over plain arrays. It releases the GIL and is cached on disk."""
    return _compiled(function, {"contract"})


def summing_kernel(function: Function) -> Function:
    """As `kernel`, but the compiler may reorder sums, and so add several terms in one instruction."""
    return _compiled(function, {"contract", "reassoc"})


def _compiled(function: Function, liberties: set[str]) -> Function:
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, _cache_folder()
    try:
        compile_ = numba.njit(
            nogil=True, cache=bool(_cache_folder()), error_model="numpy", fastmath=liberties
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
    lock, finished, check = threading.Lock(), 0, _CHECK.get()

    def run(item: Item) -> Result:
        nonlocal finished
        with stoppable(check):
            checkpoint()
            result = work(item)
        with lock:
            finished += 1
            if progress:
                progress(finished / len(items))
        return result

    if (threads := min(thread_count(), len(items))) <= 1:
        return [run(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(run, items))  # an error cancels the items not yet started


def part_of(progress: Progress | None, start: float, end: float) -> Progress | None:
    """The progress of a step that takes the work from `start` to `end`."""
    return (lambda share: progress(start + share * (end - start))) if progress else None


def step_of(progress: Progress | None, number: int, steps: int) -> Progress | None:
    """The progress of one of several equal steps, counted from zero."""
    return part_of(progress, number / steps, (number + 1) / steps)
