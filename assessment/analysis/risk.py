"""What each catch path risks: methods (a) to (d) and the indices of Punt et al. (1994), and P(green)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from assessment import limits
from assessment.analysis.trajectories import catch_paths
from assessment.analysis.uncertainty import quantiles
from assessment.compiled import Progress, in_threads, part_of
from assessment.errors import InputError, Problem
from assessment.models import Draws, Fit, Flag, Model
from assessment.models.interface import Noise, random_stream
from assessment.stock.settings import RiskMethod, RiskSettings

COLLAPSE_NOTED = 0.05
"""The share of simulations that must fail to supply a TAC for the trajectory to be flagged."""

_CHUNK = 640
"""Simulations that share a random stream and a thread. Fixed, so that results ignore the thread count."""

_CELLS_AT_ONCE = 2_000_000
"""Simulations × years × trajectories held in memory; more trajectories than that go in turns."""


class Method(NamedTuple):
    """Which uncertainties a risk method carries."""

    label: str
    bootstrap: bool
    recruitment: bool
    selectivity: bool
    runs: int
    """Projections from each starting state."""


METHODS: dict[RiskMethod, Method] = {
    "a": Method("Best fit, no chance", False, False, False, 1),
    "b": Method("Best fit, random recruitment", False, True, False, 1000),
    "c": Method("Best fit, random recruitment and selectivity", False, True, True, 1000),
    "d": Method("All uncertainty: fit, recruitment and selectivity", True, True, True, 10),
}


@dataclass(frozen=True)
class Projection:
    """What one catch path leads to."""

    tac: np.ndarray
    indices: dict[str, np.ndarray]
    """Each index's value if the projection ended in each year."""
    fans: dict[str, np.ndarray]
    """`depletion` and `b_over_bmsy`, shape (quantiles, years)."""


_WITHOUT_AGES: dict[RiskMethod, Method] = {
    "a": METHODS["a"],
    "d": Method("Uncertainty of the fit", True, False, False, 1),
}


def methods_of(model: Model) -> dict[RiskMethod, Method]:
    """A model with no recruits or selectivity has nothing for (b) and (c) to vary."""
    return METHODS if model.age_structured else _WITHOUT_AGES


def simulation_count(model: Model, settings: RiskSettings) -> int:
    method = methods_of(model)[settings.method]
    return method.runs * (settings.bootstraps if method.bootstrap else 1)


def check_request(model: Model) -> None:
    """Refuse a method that the model lacks, or a size past the cap on bootstraps × years × trajectories."""
    stock, methods = model.stock, methods_of(model)
    if stock.risk.method not in methods:
        what = f"Method ({stock.risk.method}) varies recruitment, which the {model.title} does not have."
        raise InputError(Problem("risk.method", what, f"Choose from: {', '.join(methods)}."))
    bootstraps = stock.risk.bootstraps if methods[stock.risk.method].bootstrap else 1
    limits.PROJECTION_SIZE.check(bootstraps * sum(map(len, catch_paths(stock).values())), "risk")


def project(
    fit: Fit,
    draws: Draws | None,
    paths: Mapping[str, Sequence[float]],
    settings: RiskSettings,
    progress: Progress | None = None,
) -> dict[str, Projection]:
    """Project paths of equal length. Method (d) starts from `draws`, and the others from the fit.

    Every path meets the same chance events, whichever others are projected with it and for however long.
    """
    method = methods_of(fit.model)[settings.method]
    starts = draws if method.bootstrap else fit.point
    if starts is None:
        raise ValueError("Method (d) needs the bootstrap draws.")
    noise = Noise(settings.recruitment_sd * method.recruitment, settings.selectivity_sd * method.selectivity)
    start_of_run = np.repeat(np.arange(len(starts)), method.runs)
    tacs = np.array(list(paths.values()), dtype=float)
    per_turn = max(_CELLS_AT_ONCE // (len(start_of_run) * tacs.shape[1]), 1)
    found: list[Projection] = []
    for first in range(0, len(tacs), per_turn):
        turn = tacs[first : first + per_turn]
        told = part_of(progress, first / len(tacs), (first + len(turn)) / len(tacs))
        found += _project_together(fit, starts, start_of_run, turn, noise, settings, told)
    return dict(zip(paths, found, strict=True))


def _project_together(
    fit: Fit,
    starts: Draws,
    start_of_run: np.ndarray,
    tacs: np.ndarray,
    noise: Noise,
    settings: RiskSettings,
    progress: Progress | None,
) -> list[Projection]:
    outcomes = np.empty((len(tacs), 3, tacs.shape[1], len(start_of_run)))

    def simulate(first: int) -> None:
        rows = start_of_run[first : first + _CHUNK]
        future = fit.model.future(starts.take(rows), noise)
        rng = random_stream(settings.seed, "projection", first // _CHUNK)
        states = [future.start() for _ in tacs]
        for year in range(tacs.shape[1]):
            chance = future.chance(rng)
            for path, state in enumerate(states):
                outcome = future.advance(state, np.full(len(rows), tacs[path, year]), chance)
                for kind, values in enumerate(outcome):
                    outcomes[path, kind, year, first : first + _CHUNK] = values

    in_threads(simulate, range(0, len(start_of_run), _CHUNK), progress)
    own = {name: starts.quantities[name][start_of_run] for name in ("k", "b_msy", "f_msy", "biomass")}
    return in_threads(
        lambda path: _summarise(tacs[path], outcomes[path], own, settings.limit), range(len(tacs))
    )


def _summarise(tac: np.ndarray, outcomes: np.ndarray, own: dict[str, np.ndarray], limit: float) -> Projection:
    """Each simulation is measured against the reference points of its own draw."""
    biomass, f, catch = outcomes
    depletion, relative = biomass / own["k"], biomass / own["b_msy"]
    fans = {"depletion": quantiles(depletion), "b_over_bmsy": quantiles(relative)}

    def chance(happens: np.ndarray) -> np.ndarray:
        return np.array([np.count_nonzero(year) for year in happens]) / happens.shape[1]

    def so_far(happens: np.ndarray) -> np.ndarray:
        for year in range(1, len(happens)):
            happens[year] |= happens[year - 1]
        return happens

    indices = {
        "risk": chance(so_far(depletion < limit)),
        "mean_catch": np.cumsum(catch.mean(axis=1)) / np.arange(1, len(tac) + 1),
        "mean_b_over_bmsy": relative.mean(axis=1),
        "median_b_over_bmsy": fans["b_over_bmsy"][2],
        "p_above_bmsy": chance(relative > 1),
        "p_above_current": chance(biomass > own["biomass"]),
        "mean_depletion": depletion.mean(axis=1),
        "depletion_5pct": fans["depletion"][0],
        "p_green": chance((relative >= 1) & (f <= own["f_msy"])),
        "p_shortfall": chance(so_far(catch < tac[:, None])),
    }
    return Projection(tac, indices, fans)


def projection_flags(projections: Mapping[str, Projection], years: np.ndarray) -> tuple[Flag, ...]:
    """A note for each path that leaves the stock unable to supply it."""
    return tuple(
        Flag(
            "collapse",
            f"Under trajectory '{name}' the stock collapses and cannot supply the TAC by {years[-1]} "
            f"in {share:.0%} of simulations; they are kept in every statistic.",
            severe=False,
        )
        for name, projection in projections.items()
        if (share := projection.indices["p_shortfall"][-1]) >= COLLAPSE_NOTED
    )


def model_flags(model: Model) -> tuple[Flag, ...]:
    """What the model's projections leave out."""
    text = "This model's projections have no good or bad years, so its risks reflect only the uncertainty of the fit."
    return () if model.age_structured else (Flag("no_chance", text, severe=False),)
