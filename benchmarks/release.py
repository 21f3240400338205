"""This checkout's speed against the last release's: `python -m benchmarks.release [--rounds N] [--commit C]`.

The two take turns within one run, warm, and the best round counts. A ratio above 1 means that this checkout is
slower. The release is exported from git, and spends its first minute compiling its kernels.
"""

import argparse
import io
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import psutil

from benchmarks import release_tasks
from benchmarks.browser import open_trajectories, redraw_seconds
from benchmarks.first_release_visitor import FirstReleaseVisitor
from benchmarks.load import edit_seconds
from tests.browser import driver
from tests.hosting.visitor import Visitor, setting

RELEASE = "5e03fc7"  # 0.1.0
ROUNDS = 9
POLL_SECONDS = 0.02
"""A page asks about its jobs every 0.4 s, which would hide any smaller difference."""
IDLE_CPU_PERCENT = 15


def export(commit: str, folder: Path) -> None:
    archive = subprocess.check_output(["git", "archive", "--format=zip", commit], cwd=driver.ROOT)
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)


def compare(name: str, timers: Sequence[Callable[[int], float]], rounds: int) -> None:
    """Print a row. The timers, the release's and then this checkout's, take the round's number and give seconds."""
    times: list[list[float]] = [[], []]
    for number in range(rounds + 1):
        for side in (0, 1) if number % 2 else (1, 0):  # neither always runs in the other's wake
            times[side].append(timers[side](number))
    released, current = (min(taken[1:]) for taken in times)  # the first round only warms up
    print(f"{name:<28}{1e3 * released:>12.1f}{1e3 * current:>12.1f}{current / released:>8.2f}", flush=True)


@contextmanager
def task_process(checkout: Path) -> Iterator[subprocess.Popen[str]]:
    """This checkout's `release_tasks`, running on the Germon in `checkout`."""
    command = [sys.executable, "-P", release_tasks.__file__]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    with subprocess.Popen(
        command, cwd=checkout, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        yield process


def task_seconds(process: subprocess.Popen[str], task: str, _round: int) -> float:
    print(task, file=process.stdin, flush=True)
    if not (answer := process.stdout.readline()):
        sys.exit(f"The task '{task}' failed.")
    return float(answer)


def compare_functions(checkouts: Sequence[Path], rounds: int) -> None:
    with ExitStack() as stack:
        processes = [stack.enter_context(task_process(checkout)) for checkout in checkouts]
        for task in release_tasks.TASKS:
            compare(task, [partial(task_seconds, process, task) for process in processes], rounds)


@contextmanager
def serving_from(checkout: Path, **environment: str) -> Iterator[tuple[str, subprocess.Popen[bytes]]]:
    """A `germon serve` from `checkout`, with a new store."""
    prefer_checkout = f"import sys; sys.path.insert(0, {str(checkout)!r})"
    with (
        tempfile.TemporaryDirectory() as home,
        driver.serving(home, before=prefer_checkout, GERMON_DATABASE_URL="", **environment) as served,
    ):
        yield served


@contextmanager
def warm_server(checkout: Path) -> Iterator[str]:
    """The address of such a server, once it has loaded all its kernels."""
    with serving_from(checkout) as (address, server):
        while psutil.Process(server.pid).cpu_percent(interval=1) > IDLE_CPU_PERCENT:
            pass
        yield address


def bootstrap_seconds(visitor: Visitor, seed: int) -> float:
    """From a change of seed to the page's results."""
    start = time.perf_counter()
    visitor.send(setting("risk.seed", seed))
    assert "5,000 simulations" not in visitor.screen["indices-title"]["children"]
    while "5,000 simulations" not in visitor.screen["indices-title"]["children"]:
        assert visitor.again
        time.sleep(POLL_SECONDS)
        visitor.send()
    seconds = time.perf_counter() - start
    visitor.settle()  # the slider's ladder follows the results
    return seconds


def request_timers(address: str) -> tuple[Callable[[float], float], Callable[[int], float]]:
    """Of a TAC edit and of a bootstrap, in the requests that this server's pages send."""
    visitor = Visitor(address)
    if '"request"' not in visitor.request("/_dash-dependencies"):
        released = FirstReleaseVisitor(address)
        return released.edit_seconds, partial(released.bootstrap_seconds, pause=POLL_SECONDS)
    visitor.risks(None)
    return partial(edit_seconds, visitor), partial(bootstrap_seconds, visitor)


def with_new_values(timer: Callable[..., float], *arguments: object, first: int) -> Callable[[int], float]:
    """A timer whose last argument, a TAC or a seed, is new in each round, so that no cache can answer."""
    return lambda number: timer(*arguments, first + number)


def compare_servers(checkouts: Sequence[Path], rounds: int) -> None:
    with ExitStack() as stack:
        addresses = [stack.enter_context(warm_server(checkout)) for checkout in checkouts]
        edits, jobs = [], []
        for edit, bootstrap in map(request_timers, addresses):
            edits.append(with_new_values(edit, first=1))
            jobs.append(with_new_values(bootstrap, first=2))
        compare("TAC edit, requests", edits, rounds)
        compare("Bootstrap job to result", jobs, rounds)
        if not driver.find_chromium():
            print("Browser: not measured, because Chromium is not on PATH")
            return
        browser = stack.enter_context(driver.chromium())
        pages = [open_trajectories(browser, address) for address in addresses]
        redraws = [with_new_values(redraw_seconds, page, first=29) for page in pages]
        compare("TAC edit to redrawn chart", redraws, rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=ROUNDS, help="timed rounds of each measure")
    parser.add_argument("--commit", default=RELEASE, help="the commit to compare with")
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    with tempfile.TemporaryDirectory() as folder:
        export(options.commit, Path(folder))
        checkouts = (Path(folder), driver.ROOT)
        print(
            f"{f'Best of {options.rounds}, ms':<28}{options.commit:>12}{'checkout':>12}{'ratio':>8}",
            flush=True,
        )
        compare_functions(checkouts, options.rounds)
        compare_servers(checkouts, options.rounds)


if __name__ == "__main__":
    main()
