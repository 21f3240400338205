"""From a target to a catch: the TAC finder and the Kobe II strategy matrix."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from assessment import limits
from assessment.analysis.risk import chance_of, check_size, events
from assessment.analysis.robustness import Member
from assessment.analysis.scenarios import Scenario
from assessment.analysis.simulation import simulate, simulation_count
from assessment.analysis.trajectories import projection_years, recent_catch, rounded
from assessment.compiled import Progress
from assessment.errors import InputError, Problem
from assessment.models.observations import observe
from assessment.stock import Stock

GOALS = {"green": "p_green", "limit": "p_above_limit"}
MATRICES = ("p_no_overfishing", "p_above_bmsy", "p_green")

_DIGITS = 4
_CELLS_AT_ONCE = 1_500_000
_MOST_ROUNDS = 40


@dataclass(frozen=True)
class Finding:
    """The finder's answer, in plain values."""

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


@dataclass(frozen=True)
class Matrix:
    """Plain values: each of `MATRICES` with a row for each TAC and a column for each year."""

    tacs: list[float]
    years: list[int]
    chances: dict[str, list[list[float]]]
    errors: dict[str, list[list[float]]]
    doubts: list[str]


def _chances(
    members: list[Member], paths: Sequence[Sequence[float]], names: Sequence[str], progress: Progress | None
) -> np.ndarray:
    """The set's probabilities and their errors, shape (paths, names, 2, years)."""
    total = np.zeros((len(paths), len(names), 2, len(paths[0])))
    for member in members:
        settings = member.fit.stock.risk
        per_turn = max(_CELLS_AT_ONCE // (simulation_count(member.fit.model, settings) * len(paths[0])), 1)
        for first in range(0, len(paths), per_turn):
            turn = [Scenario.of_path(path) for path in paths[first : first + per_turn]]
            for at, runs in enumerate(
                simulate(member.fit, member.draws, turn, settings, progress, member.lead), start=first
            ):
                happenings = events(runs, settings.limit)
                total[at] += member.weight * np.array([chance_of(happenings[name], runs) for name in names])
    return total


def _msy(members: list[Member]) -> float:
    return sum(member.weight * member.fit.quantities["msy"] for member in members)


def target_year(stock: Stock) -> int:
    years, advice = projection_years(stock), stock.advice
    year, first = advice.year or int(years[-1]), int(years[0]) + len(advice.fixed)
    if year < first:
        what = f"{year} comes before the first year whose TAC is still open."
        raise InputError(Problem("advice.year", what, f"Give {first} or later."))
    limits.PROJECTION_YEARS.check(year - int(years[0]) + 1, "advice.year")
    return year


def path_towards(stock: Stock, tac: float, years: int) -> list[float]:
    """The fixed years, then `tac`, reached as fast as the cap on the yearly change allows."""
    advice = stock.advice
    path = [float(observe(stock).total_catch[-1]), *advice.fixed]
    while len(path) <= years:
        cap = advice.most_change if path[-1] > 0 else None
        path.append(
            tac if cap is None else rounded(min(max(tac, path[-1] * (1 - cap)), path[-1] * (1 + cap)), 7)
        )
    return path[1 : years + 1]


def find_tac(stock: Stock, members: list[Member], progress: Progress | None = None) -> Finding:
    """The largest TAC, to four digits, whose probability in the target year is at least the one asked for."""
    advice, year, first = stock.advice, target_year(stock), int(projection_years(stock)[0])
    years, goal, doubts = (
        year - first + 1,
        [GOALS[advice.goal]],
        [d for member in members for d in member.doubts],
    )
    check_size(members[0].fit.model, years, "advice.year")
    tried: dict[float, np.ndarray] = {}
    told = _creeping(progress, lambda: len(tried) / 16)

    def probe(*tacs: float) -> None:
        if new := sorted({rounded(tac, _DIGITS) for tac in tacs} - set(tried)):
            found = _chances(members, [path_towards(stock, tac, years) for tac in new], goal, told)
            tried.update(zip(new, found[:, 0, :, -1], strict=True))

    def met() -> list[float]:
        return [tac for tac, (chance, _) in tried.items() if chance >= advice.probability - 1e-12]

    recent = recent_catch(stock)
    probe(0, 0.5 * recent, recent, 1.5 * recent)
    if not met():
        chance, error = tried[0].tolist()
        earliest = _earliest(stock, members, years, told)
        return Finding(
            year,
            None,
            path_towards(stock, 0, years),
            chance,
            error,
            None,
            earliest and first + earliest,
            False,
            doubts,
            _msy(members),
        )
    most = max(path_towards(stock, 1000 * recent, years)[len(advice.fixed) :])
    while max(met()) == max(tried) < most:
        probe(2 * max(tried), 4 * max(tried))
    unlimited, best = max(met()) == max(tried), max(met())
    for attempt in range(0 if unlimited else _MOST_ROUNDS):
        above = min(tac for tac in tried if tac > best)
        if rounded((best + above) / 2, _DIGITS) in (best, above) or above < 1e-6 * recent:
            break
        guess = np.interp(advice.probability, [tried[above][0], tried[best][0]], [above, best])
        reach = (above - best) / 10
        probe(
            *np.clip(
                [guess - reach, guess + reach, *[(best + above) / 2] * (attempt > 2)],
                best + reach,
                above - reach,
            )
        )
        best = max(met())
    chance, error = tried[best].tolist()
    tac = min(best, most)
    return Finding(
        year,
        tac,
        path_towards(stock, tac, years),
        chance,
        error,
        _tac_error(tried, best),
        None,
        unlimited,
        doubts,
        _msy(members),
    )


def _creeping(progress: Progress | None, share: Callable[[], float]) -> Progress | None:
    """Keeps a search open to cancellation, whatever its single projections report."""
    return (lambda _: progress(min(share(), 0.95))) if progress else None


def _earliest(stock: Stock, members: list[Member], years: int, progress: Progress | None) -> int | None:
    """The position of the first year after `years` in which the lowest path meets the target."""
    longest = limits.PROJECTION_YEARS.value
    for horizon in sorted({min(years + 20, longest), longest}):
        chances = _chances(members, [path_towards(stock, 0, horizon)], [GOALS[stock.advice.goal]], progress)[
            0, 0, 0
        ]
        if len(later := np.flatnonzero(chances[years:] >= stock.advice.probability - 1e-12)):
            return years + int(later[0])
    return None


def _tac_error(tried: dict[float, np.ndarray], best: float) -> float | None:
    """The error of the probability over its slope, taken from the nearest catch that differs clearly."""
    chance, error = tried[best]
    clear = [tac for tac, (other, _) in tried.items() if abs(other - chance) > 2 * error]
    if not error or not clear:
        return None
    nearest = min(clear, key=lambda tac: abs(tac - best))
    return rounded(float(error * abs((nearest - best) / (tried[nearest][0] - chance))), 1)


def matrix_tacs(stock: Stock, msy: float = 0.0) -> list[float]:
    """By default a dozen round steps from no catch to well above the recent one, and above a plausible `msy`."""
    advice, lowest, recent = stock.advice, stock.advice.lowest or 0.0, recent_catch(stock)
    past_msy = 0.0 if advice.step else min(1.5 * msy, 3 * recent)  # a given step could pass the limit on rows
    highest = advice.highest or max(1.25 * recent, past_msy, 1.5 * lowest)
    if highest <= lowest:
        raise InputError(Problem("advice.highest", "The highest TAC is not above the lowest.", "Raise it."))
    power = 10 ** math.floor(math.log10((highest - lowest) / 14))
    step = advice.step or next(
        power * unit for unit in (1, 2, 2.5, 5, 10) if power * unit * 14 >= highest - lowest
    )
    count = int(min((highest - lowest) / step + 1e-9, 1e9)) + 1
    limits.TRAJECTORIES.check(count, "advice.step")
    return [rounded(lowest + at * step, 10) for at in range(count)]


def strategy_matrix(stock: Stock, members: list[Member], progress: Progress | None = None) -> Matrix:
    """Constant TACs after the fixed years. The cap on the yearly change does not apply."""
    tacs, years, fixed = matrix_tacs(stock, _msy(members)), projection_years(stock), stock.advice.fixed
    check_size(members[0].fit.model, len(tacs) * len(years), "advice.step")
    found = _chances(
        members, [[*fixed, *[tac] * len(years)][: len(years)] for tac in tacs], MATRICES, progress
    )
    chances, errors = (
        {name: found[:, at, part].tolist() for at, name in enumerate(MATRICES)} for part in (0, 1)
    )
    return Matrix(
        tacs, years.tolist(), chances, errors, [doubt for member in members for doubt in member.doubts]
    )
