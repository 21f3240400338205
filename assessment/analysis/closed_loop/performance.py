"""How a scenario does over a closed loop, in the statistics that ICCAT uses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from assessment.analysis.risk import events
from assessment.analysis.simulation import Runs
from assessment.analysis.uncertainty import QUANTILES, quantiles
from assessment.models import Flag
from assessment.stock.evaluation import Evaluation, Objectives

COLLAPSED = 0.1
"""The B/B_MSY below which a stock counts as collapsed."""
MISJUDGED = "misjudged"
_FAR_OUT = 1.5
"""The factor between a believed and a true B/B_MSY that earns a note."""
RUNS_KEPT = 12
_GOLDEN_STEP = (5**0.5 - 1) / 2
"""Steps of this size spread evenly over the range from 0 to 1, however few are taken."""


class Weighted(NamedTuple):
    """The simulations under one case of the true stock. The weights add up to one."""

    case: str
    weight: float
    runs: Runs


@dataclass(frozen=True)
class Statistics:
    """Over the years from `first` to `last`, counted from 1."""

    first: int
    last: int
    values: dict[str, float]
    errors: dict[str, float]
    """The Monte Carlo error of each share; empty for a single run."""


@dataclass(frozen=True)
class SingleRun:
    """One simulation, by year."""

    case: str
    b_over_bmsy: list[float]
    tac: list[float]
    catch: list[float]
    beliefs: list[float]
    """For each cycle of a rule; NaN where its refit failed, or its index had no value."""


@dataclass(frozen=True)
class Performance:
    overall: Statistics
    periods: list[Statistics]
    fans: dict[str, list[list[float]]]
    """`b_over_bmsy` and `tac`, by quantile and year."""
    zones: dict[str, list[float]]
    """The share of the simulations in each zone of the Kobe plot, by year."""
    cycles: list[int]
    """The positions of the years in which a TAC is set."""
    single_runs: list[SingleRun]
    simulations: int
    weights: dict[str, float]
    doubts: list[str]
    """Why the fit of a case that plays the true stock is unsound."""
    first_refit: tuple[float, float] | None
    """The median B/B_MSY that a rule's first refit gives, and the true one; `None` if it gives none."""


def status_of(runs: Runs) -> np.ndarray:
    return runs.biomass / runs.reference["b_msy"]


def green_share(cases: Sequence[Weighted]) -> float:
    """PGK over all years."""
    return sum(case.weight * float(events(case.runs, 0.0)["p_green"].mean()) for case in cases)


def _tac_changes(runs: Runs, years: range) -> np.ndarray:
    """|new / old − 1| for each cycle in these years that follows another. A reopening counts as 100%."""
    pairs = [(old, new) for old, new in zip(runs.cycles, runs.cycles[1:], strict=False) if new in years]
    old, new = (runs.tac[[pair[side] for pair in pairs]] for side in (0, 1))
    return np.divide(np.abs(new - old), old, out=(new > 0).astype(float), where=old > 0)


def _by_simulation(runs: Runs, years: range, limit: float) -> dict[str, np.ndarray]:
    """Each simulation's own value of every statistic that is a mean over the simulations."""
    span = slice(years.start, years.stop)
    happens = events(runs, 0.0)
    lowest = status_of(runs)[span].min(axis=0)
    changes = _tac_changes(runs, years)
    refits = np.empty((0, len(lowest))) if runs.failed is None else runs.failed[np.isin(runs.cycles, years)]
    return {
        "pgk": happens["p_green"][span].mean(axis=0),
        "p_no_overfishing": happens["p_no_overfishing"][span].mean(axis=0),
        "p_limit": lowest < limit,
        "p_collapse": lowest < COLLAPSED,
        "failed_fits": refits.sum(axis=0) / max(len(refits), 1),
        "tac_change": changes.sum(axis=0) / max(len(changes), 1),
        "mean_catch": runs.catch[span].mean(axis=0),
    }


def _error(values: np.ndarray, runs: Runs) -> float:
    """As `risk.chance_of`: from the scatter between the draws of the fit."""
    by_draw = values.reshape(-1, runs.runs_per_draw).mean(axis=1)
    return float(np.sqrt(by_draw.var() * runs.inflation / max(len(by_draw) - 1, 1)))


def _pooled_quantiles(
    cases: Sequence[Weighted], values: Sequence[np.ndarray], levels: Sequence[float]
) -> np.ndarray:
    """Along the last axis of each case's values, with the case's weight spread over them."""
    if len(cases) == 1:
        return np.quantile(values[0], levels, axis=-1)
    weights = np.concatenate(
        [
            np.full(part.shape[-1], case.weight / part.shape[-1])
            for case, part in zip(cases, values, strict=True)
        ]
    )
    return np.quantile(
        np.concatenate(values, axis=-1), levels, axis=-1, weights=weights, method="inverted_cdf"
    )


def statistics(cases: Sequence[Weighted], first: int, last: int, limit: float) -> Statistics:
    """docs/closed-loop.md defines each. Under a weighted set the errors add in full."""
    years = range(first - 1, last)
    values: dict[str, float] = {}
    errors: dict[str, float] = {}
    for _, weight, runs in cases:
        for name, by_simulation in _by_simulation(runs, years, limit).items():
            values[name] = values.get(name, 0.0) + weight * float(by_simulation.mean())
            if name not in ("tac_change", "mean_catch") and runs.tac.shape[1] > 1:
                errors[name] = errors.get(name, 0.0) + weight * _error(by_simulation, runs)
    first_set = min(max(cases[0].runs.cycles.start, years[0]), years[-1])
    for name, span in (("first_tac", [first_set]), ("median_tac", list(years))):
        (median,) = _pooled_quantiles(cases, [case.runs.tac[span].ravel() for case in cases], [0.5])
        values[name] = float(median)
    return Statistics(first, last, values, errors)


def _zones(runs: Runs) -> dict[str, np.ndarray]:
    is_above = status_of(runs) >= 1
    is_light = events(runs, 0.0)["p_no_overfishing"]
    zones = {
        "green": is_above & is_light,
        "orange": is_above & ~is_light,
        "yellow": ~is_above & is_light,
        "red": ~is_above & ~is_light,
    }
    return {zone: within.mean(axis=1) for zone, within in zones.items()}


def _single_runs(cases: Sequence[Weighted]) -> list[SingleRun]:
    """Evenly spread over the cases' weights and their draws. Every scenario gets the same ones."""
    ends = np.cumsum([case.weight for case in cases])
    chosen = {}
    for share in (0.5 + _GOLDEN_STEP * np.arange(RUNS_KEPT)) % 1:
        number = min(int(np.searchsorted(ends, share)), len(cases) - 1)
        name, weight, runs = cases[number]
        run = min(int((1 - (ends[number] - share) / weight) * runs.tac.shape[1]), runs.tac.shape[1] - 1)
        chosen[number, run] = SingleRun(
            case=name,
            b_over_bmsy=(runs.biomass[:, run] / runs.reference["b_msy"][run]).tolist(),
            tac=runs.tac[:, run].tolist(),
            catch=runs.catch[:, run].tolist(),
            beliefs=[] if runs.beliefs is None else runs.beliefs[:, run].tolist(),
        )
    return list(chosen.values())


def _first_refit(cases: Sequence[Weighted]) -> tuple[float, float] | None:
    """Under a weighted set, the weighted means of the cases' medians."""
    medians = []
    for _, _, runs in cases:
        if runs.failed is None or runs.beliefs is None or not runs.cycles or runs.failed[0].all():
            return None
        biomass = runs.biomass[runs.cycles[0] - 1] if runs.cycles[0] else runs.reference["biomass"]
        medians.append([np.nanmedian(runs.beliefs[0]), np.median(biomass / runs.reference["b_msy"])])
    believed, true = np.average(medians, axis=0, weights=[case.weight for case in cases])
    return float(believed), float(true)


def performance(cases: Sequence[Weighted], settings: Evaluation, doubts: list[str]) -> Performance:
    by_year = {
        "b_over_bmsy": [status_of(case.runs) for case in cases],
        "tac": [case.runs.tac for case in cases],
    }
    zones = [_zones(case.runs) for case in cases]
    weights = [case.weight for case in cases]
    return Performance(
        overall=statistics(cases, 1, settings.years, settings.limit),
        periods=[statistics(cases, first, last, settings.limit) for first, last in settings.spans],
        fans={
            name: (
                quantiles(values[0]) if len(cases) == 1 else _pooled_quantiles(cases, values, QUANTILES)
            ).tolist()
            for name, values in by_year.items()
        },
        zones={
            zone: np.average([by[zone] for by in zones], axis=0, weights=weights).tolist()
            for zone in zones[0]
        },
        cycles=list(cases[0].runs.cycles),
        single_runs=_single_runs(cases),
        simulations=sum(case.runs.tac.shape[1] for case in cases),
        weights={case.case: case.weight for case in cases},
        doubts=doubts,
        first_refit=_first_refit(cases),
    )


def misjudging_flags(performances: Mapping[str, Performance]) -> list[Flag]:
    """A note for each rule whose own model is far out from the start."""
    flags = []
    for name, scenario in performances.items():
        believed, true = scenario.first_refit or (1.0, 1.0)
        if max(believed, true) > _FAR_OUT * min(believed, true):
            text = (
                f"The model that '{name}' refits misjudges this stock. It first puts B/B_MSY at about {believed:.2f}, "
                f"where the simulated stock is at {true:.2f}."
            )
            flags.append(Flag(MISJUDGED, text, severe=False, in_brief=True))
    return flags


def missed(values: dict[str, float], objectives: Objectives) -> list[str]:
    """The statistics that miss their objectives."""
    at_least = {"pgk": objectives.pgk, "median_tac": objectives.median_tac}
    at_most = {"p_limit": objectives.p_limit, "tac_change": objectives.tac_change}
    return [
        *(name for name, least in at_least.items() if least is not None and values[name] < least - 1e-12),
        *(name for name, most in at_most.items() if most is not None and values[name] > most + 1e-12),
    ]
