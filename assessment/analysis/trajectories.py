"""Future catch paths: a stock's own, the defaults, and the shapes that a manager builds."""

from collections.abc import Sequence

import numpy as np

from assessment import limits
from assessment.models.observations import observe
from assessment.stock import Stock

DEFAULT_HORIZON = 10


def rounded(catch: float, digits: int = 3) -> float:
    """A catch to the few significant digits in which a TAC is set."""
    return float(f"{catch:.{digits}g}")


def recent_catch(stock: Stock) -> float:
    """The mean catch of the last three years in which there was one."""
    catch = observe(stock).total_catch
    return float(catch[catch > 0][-3:].mean())


def named_paths(stock: Stock) -> dict[str, tuple[float, ...]]:
    """The stock's trajectories as written; for a stock with none, steps around the recent catch."""
    if stock.trajectories:
        return dict(stock.trajectories)
    recent = recent_catch(stock)
    shares = {"Recent catch": 1.0, "20% more": 1.2, "20% less": 0.8, "40% less": 0.6, "No catch": 0.0}
    room = max(limits.TRAJECTORIES.value - len(stock.rules), 1)
    return {name: (rounded(recent * shares[name]),) * _default_horizon() for name in list(shares)[:room]}


def _default_horizon() -> int:
    return min(DEFAULT_HORIZON, limits.PROJECTION_YEARS.value)


def projection_years(stock: Stock) -> np.ndarray:
    """From the year after the last catch that the model uses, for `risk.horizon` years."""
    horizon = stock.risk.horizon or max(map(len, stock.trajectories.values()), default=_default_horizon())
    return observe(stock).years[-1] + 1 + np.arange(horizon)


def stretched(path: Sequence[float], years: int) -> tuple[float, ...]:
    """The path over exactly `years`: cut short, or with its last catch held."""
    return tuple(path[min(year, len(path) - 1)] for year in range(years))


def catch_paths(stock: Stock) -> dict[str, tuple[float, ...]]:
    """Each trajectory's TAC in each projection year."""
    years = len(projection_years(stock))
    return {name: stretched(path, years) for name, path in named_paths(stock).items()}


def constant_from(path: Sequence[float], start: int, catch: float) -> tuple[float, ...]:
    """`path` up to position `start`, then one catch."""
    return (*stretched(path, start), *(catch,) * max(len(path) - start, 1))


def last_step(path: Sequence[object]) -> int:
    """The position from which the path holds its last catch."""
    return next((year for year in range(len(path) - 1, 0, -1) if path[year - 1] != path[-1]), 0)


def phased_from(
    path: Sequence[float], start: int, before: float, after: float, years: int
) -> tuple[float, ...]:
    """`path` up to position `start`, then `years` equal steps away from `before`, the last reaching `after`."""
    steps = [rounded(catch, 6) for catch in np.linspace(before, after, years + 1)[1:]]
    phased = (*stretched(path, start), *steps)
    return stretched(phased, max(len(path), len(phased)))


def slider_scale(stock: Stock) -> tuple[float, float]:
    """A round catch above the recent one and every TAC, and a round step of about a hundredth of it."""
    highest = max(1.5 * recent_catch(stock), *(max(path) for path in catch_paths(stock).values()))
    power = 10.0 ** np.floor(np.log10(highest))
    return rounded(np.ceil(highest / power) * power), rounded(power / (20 if highest > 2 * power else 100))
