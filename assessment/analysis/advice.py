"""From a target to a catch: the TAC finder and the Kobe II strategy matrix."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from assessment import limits
from assessment.analysis.risk import chance_of, check_size, events
from assessment.analysis.robustness import Member
from assessment.analysis.scenarios import Scenario
from assessment.analysis.simulation import Setup, simulate, simulation_count
from assessment.analysis.trajectories import projection_years, recent_catch, rounded, stretched
from assessment.compiled import Progress
from assessment.errors import InputError, Problem
from assessment.models.observations import observe
from assessment.stock import Stock

GOALS = {"green": "p_green", "limit": "p_above_limit"}
MATRICES = ("p_no_overfishing", "p_above_bmsy", "p_green")

USUAL_MATRIX_ROWS = 15
"""The most that the strategy matrix has, unless the stock gives its step."""

_DIGITS = 4
_CELLS_AT_ONCE = 1_500_000
_MOST_ROUNDS = 40
USUAL_TRIALS = 30
"""About how many TACs a search and its curve try, for its progress bar and its cost."""
_EVEN_TRIALS = 8
_WIDEST_GAP = 0.12
"""In probability, between neighbouring points of the curve."""
_ROUNDS_FOR_THE_CURVE = 4


@dataclass(frozen=True)
class Finding:
    """The TAC finder's answer: the largest TAC that meets the target, and the probability that it gives."""

    year: int
    tac: float | None
    """`None` if no catch meets the target."""
    path: list[float]
    """The TAC of each year up to `year`; with no answer, the lowest path allowed."""
    probability: float
    error: float
    tac_error: float | None
    """How far the simulation's error in the probability could move the TAC."""
    earliest_year: int | None
    """With no answer: the first later year in which the lowest path meets the target, if any."""
    unlimited: bool
    """Whether every catch tried meets the target, so that the TAC is only the most that was allowed or tried."""
    doubts: list[str]
    msy: float
    """Of the best fit, or its mean over the weighted set. A TAC above it meets the target by running the stock down."""
    curve: list[tuple[float, float]] = field(default_factory=list)
    """Every TAC that was tried, rising, with its probability."""
    next_step: tuple[float, float] | None = None
    """A round amount above the TAC, and the probability with that much more catch."""


@dataclass(frozen=True)
class Matrix:
    """The Kobe II strategy matrix: each of `MATRICES` with a row for each TAC and a column for each year."""

    tacs: list[float]
    years: list[int]
    chances: dict[str, list[list[float]]]
    errors: dict[str, list[list[float]]]
    doubts: list[str]


class _Chances(NamedTuple):
    """Probabilities and their Monte Carlo errors by event, each of shape (paths, years)."""

    probabilities: dict[str, np.ndarray]
    errors: dict[str, np.ndarray]


class _Trial(NamedTuple):
    """What one TAC gives in the target year."""

    probability: float
    error: float


def _chances(
    members: list[Member], paths: Sequence[Sequence[float]], names: Sequence[str], progress: Progress | None
) -> _Chances:
    """The weighted mean over the cases of each named event's probability, under each catch path.

    The errors add in full, since the cases share their random numbers.
    """
    years = len(paths[0])
    probabilities = {name: np.zeros((len(paths), years)) for name in names}
    errors = {name: np.zeros((len(paths), years)) for name in names}
    for member in members:
        settings = member.fit.stock.risk
        batch_size = max(_CELLS_AT_ONCE // (simulation_count(member.fit.model, settings) * years), 1)
        for first in range(0, len(paths), batch_size):
            batch = [Scenario.of_path(path) for path in paths[first : first + batch_size]]
            batch_runs = simulate(
                member.fit, member.draws, batch, settings, progress, Setup(lead=member.lead)
            )
            for row, runs in enumerate(batch_runs, start=first):
                by_event = events(runs, settings.limit)
                for name in names:
                    probability, error = chance_of(by_event[name], runs)
                    probabilities[name][row] += member.weight * probability
                    errors[name][row] += member.weight * error
    return _Chances(probabilities, errors)


def _doubts(members: list[Member]) -> list[str]:
    return [doubt for member in members for doubt in member.doubts]


def _msy(members: list[Member]) -> float:
    return sum(member.weight * member.fit.quantities["msy"] for member in members)


def target_year(stock: Stock) -> int:
    """The year in which the target must be met. Raises `InputError` if no open TAC can affect it."""
    years = projection_years(stock)
    advice = stock.advice
    year = advice.year or int(years[-1])
    first_open_year = int(years[0]) + len(advice.fixed)
    if year < first_open_year:
        what = f"{year} comes before the first year whose TAC is still open."
        raise InputError(Problem("advice.year", what, f"Give {first_open_year} or later."))
    limits.PROJECTION_YEARS.check(year - int(years[0]) + 1, "advice.year")
    return year


def path_towards(stock: Stock, tac: float, years: int) -> list[float]:
    """The fixed years, then `tac`, reached as fast as the cap on the yearly change allows."""
    cap = stock.advice.most_change
    path = [float(observe(stock).total_catch[-1]), *stock.advice.fixed]
    while len(path) <= years:
        previous = path[-1]
        if cap is not None and previous > 0:
            path.append(rounded(min(max(tac, previous * (1 - cap)), previous * (1 + cap)), 7))
        else:
            path.append(tac)
    return path[1 : years + 1]


def find_tac(stock: Stock, members: list[Member], progress: Progress | None = None) -> Finding:
    """The largest TAC, to four digits, whose probability in the target year is at least the one asked for.

    The search raises the TAC until one misses the target, then narrows the gap by interpolation. Every trial meets
    the same random draws.
    """
    advice = stock.advice
    year = target_year(stock)
    first_year = int(projection_years(stock)[0])
    years = year - first_year + 1
    goal = GOALS[advice.goal]
    check_size(members[0].fit.model, years, "advice.year")
    trials: dict[float, _Trial] = {}
    search_progress = _search_progress(progress, lambda: len(trials) / USUAL_TRIALS)

    def try_tacs(*tacs: float) -> None:
        untried = sorted({rounded(tac, _DIGITS) for tac in tacs} - set(trials))
        if not untried:
            return
        chances = _chances(
            members, [path_towards(stock, tac, years) for tac in untried], [goal], search_progress
        )
        for tac, probabilities, errors in zip(
            untried, chances.probabilities[goal], chances.errors[goal], strict=True
        ):
            trials[tac] = _Trial(probability=float(probabilities[-1]), error=float(errors[-1]))

    def passing_tacs() -> list[float]:
        return [tac for tac, trial in trials.items() if trial.probability >= advice.probability - 1e-12]

    def curve(highest: float) -> list[tuple[float, float]]:
        """Even steps up to `highest`, halved where the probability falls fast."""
        try_tacs(*np.linspace(0, highest, _EVEN_TRIALS + 1))
        for _ in range(_ROUNDS_FOR_THE_CURVE):
            tacs = sorted(tac for tac in trials if tac <= 1.001 * highest)
            try_tacs(
                *(
                    (lower + upper) / 2
                    for lower, upper in pairwise(tacs)
                    if abs(trials[lower].probability - trials[upper].probability) > _WIDEST_GAP
                )
            )
        return [(tac, trials[tac].probability) for tac in sorted(trials) if tac <= 1.001 * highest]

    recent = recent_catch(stock)
    try_tacs(0, 0.5 * recent, recent, 1.5 * recent)
    if not passing_tacs():
        no_catch = trials[0.0]
        earliest = _earliest(stock, members, years, search_progress)
        return Finding(
            year=year,
            tac=None,
            path=path_towards(stock, 0, years),
            probability=no_catch.probability,
            error=no_catch.error,
            tac_error=None,
            earliest_year=None if earliest is None else first_year + earliest,
            unlimited=False,
            doubts=_doubts(members),
            msy=_msy(members),
            curve=curve(1.5 * recent),
        )

    highest_allowed = max(path_towards(stock, 1000 * recent, years)[len(advice.fixed) :])
    while max(passing_tacs()) == max(trials) < highest_allowed:
        try_tacs(2 * max(trials), 4 * max(trials))
    best = max(passing_tacs())
    unlimited = best == max(trials)

    for attempt in range(0 if unlimited else _MOST_ROUNDS):
        failing = min(tac for tac in trials if tac > best)
        midpoint = (best + failing) / 2
        if rounded(midpoint, _DIGITS) in (best, failing) or failing < 1e-6 * recent:
            break
        guess = np.interp(
            advice.probability, [trials[failing].probability, trials[best].probability], [failing, best]
        )
        margin = (failing - best) / 10
        candidates: list[float] = [guess - margin, guess + margin]
        if attempt > 2:  # interpolation is closing in slowly, so bisect as well
            candidates.append(midpoint)
        try_tacs(*np.clip(candidates, best + margin, failing - margin))
        best = max(passing_tacs())

    tac = min(best, highest_allowed)
    tac_error = _tac_error(trials, best)
    next_step = None
    if not unlimited:
        step = 10.0 ** math.floor(math.log10(max(tac, 0.1 * recent) / 5))
        try_tacs(tac + step)
        next_step = step, trials[rounded(tac + step, _DIGITS)].probability
    return Finding(
        year=year,
        tac=tac,
        path=path_towards(stock, tac, years),
        probability=trials[best].probability,
        error=trials[best].error,
        tac_error=tac_error,
        earliest_year=None,
        unlimited=unlimited,
        doubts=_doubts(members),
        msy=_msy(members),
        curve=[] if unlimited else curve(max(1.5 * tac, 1.25 * recent)),
        next_step=next_step,
    )


def _search_progress(progress: Progress | None, share: Callable[[], float]) -> Progress | None:
    """Report the whole search's `share` whenever one of its projections reports, so that it can be cancelled."""
    return (lambda _: progress(min(share(), 0.95))) if progress else None


def _earliest(stock: Stock, members: list[Member], years: int, progress: Progress | None) -> int | None:
    """The position of the first year after `years` in which the lowest path meets the target."""
    goal = GOALS[stock.advice.goal]
    longest = limits.PROJECTION_YEARS.value
    for horizon in sorted({min(years + 20, longest), longest}):
        lowest_path = path_towards(stock, 0, horizon)
        (probabilities,) = _chances(members, [lowest_path], [goal], progress).probabilities[goal]
        passing = np.flatnonzero(probabilities[years:] >= stock.advice.probability - 1e-12)
        if len(passing):
            return years + int(passing[0])
    return None


def _tac_error(trials: dict[float, _Trial], best: float) -> float | None:
    """The Monte Carlo error of the TAC: error(P) × |ΔTAC / ΔP|.

    The slope is taken to the nearest TAC whose probability differs by more than two errors.
    """
    probability, error = trials[best]
    distinct = [tac for tac, trial in trials.items() if abs(trial.probability - probability) > 2 * error]
    if not error or not distinct:
        return None
    nearest = min(distinct, key=lambda tac: abs(tac - best))
    return rounded(error * abs((nearest - best) / (trials[nearest].probability - probability)), 1)


def matrix_tacs(stock: Stock, msy: float = 0.0) -> list[float]:
    """By default a dozen round steps from no catch to well above the recent one, and above a plausible `msy`."""
    advice = stock.advice
    lowest = stock.advice.lowest or 0.0
    recent = recent_catch(stock)
    past_msy = 0.0 if advice.step else min(1.5 * msy, 3 * recent)  # a given step could pass the limit on rows
    highest = advice.highest or max(1.25 * recent, past_msy, 1.5 * lowest)
    if highest <= lowest:
        raise InputError(Problem("advice.highest", "The highest TAC is not above the lowest.", "Raise it."))
    steps = max(min(USUAL_MATRIX_ROWS, limits.TRAJECTORIES.value) - 1, 1)
    power = 10 ** math.floor(math.log10((highest - lowest) / steps))
    step = advice.step or next(
        power * multiple for multiple in (1, 2, 2.5, 5, 10) if power * multiple * steps >= highest - lowest
    )
    count = int(min((highest - lowest) / step + 1e-9, 1e9)) + 1
    limits.TRAJECTORIES.check(count, "advice.step")
    return [rounded(lowest + row * step, 10) for row in range(count)]


def strategy_matrix(stock: Stock, members: list[Member], progress: Progress | None = None) -> Matrix:
    """Constant TACs after the fixed years. The cap on the yearly change does not apply."""
    tacs = matrix_tacs(stock, _msy(members))
    years = projection_years(stock)
    check_size(members[0].fit.model, len(tacs) * len(years), "advice.step")
    paths = [stretched([*stock.advice.fixed, tac], len(years)) for tac in tacs]
    chances = _chances(members, paths, MATRICES, progress)
    return Matrix(
        tacs=tacs,
        years=years.tolist(),
        chances={name: values.tolist() for name, values in chances.probabilities.items()},
        errors={name: values.tolist() for name, values in chances.errors.items()},
        doubts=_doubts(members),
    )
