"""What each scenario risks: the indices of Punt et al. (1994), those of tuna commissions, and their errors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from assessment import limits
from assessment.analysis.scenarios import Scenario, check_scenarios, scenarios_of
from assessment.analysis.simulation import Runs, methods_of, simulate, simulation_count
from assessment.analysis.uncertainty import quantiles
from assessment.compiled import Progress, in_threads, part_of
from assessment.errors import InputError, Problem
from assessment.models import Draws, Family, Fit, Flag, Model, family_of
from assessment.stock import Stock
from assessment.stock.settings import RiskSettings

COLLAPSE_NOTED = 0.05
"""The share of simulations that must fail to supply a TAC for the trajectory to be flagged."""

_CELLS_AT_ONCE = 1_500_000
"""Simulations × years × scenarios held in memory; more scenarios than that go in turns."""

_ROUNDING = 1e-6
"""A rule that fishes at exactly F_MSY must not miss the green zone by rounding."""


@dataclass(frozen=True)
class Projection:
    """What one scenario leads to."""

    tac: np.ndarray
    """For a rule, the mean over the simulations."""
    indices: dict[str, np.ndarray]
    """Each index's value if the projection ended in each year."""
    fans: dict[str, np.ndarray]
    """`depletion`, `b_over_bmsy` and `catch`, shape (quantiles, years)."""
    errors: dict[str, np.ndarray]
    """The Monte Carlo standard error of each probability; empty for a single run."""
    above_at_start: float
    """P(B > B_MSY) in the last assessed year."""

    @property
    def years_to_rebuild(self) -> int | None:
        """Until P(B > B_MSY) first reaches a half: 0 if it has, and `None` if it does not within the projection."""
        rebuilt = np.flatnonzero(np.array([self.above_at_start, *self.indices["p_above_bmsy"]]) >= 0.5)
        return int(rebuilt[0]) if len(rebuilt) else None


def check_request(model: Model) -> None:
    """Refuse a method that the model lacks, or a size past the cap on bootstraps × years × trajectories."""
    stock = model.stock
    family = family_of(stock)
    methods = methods_of(family)
    if stock.risk.method not in methods:
        varied = "selectivity" if family.chance_events else "recruitment"
        what = f"Method ({stock.risk.method}) varies {varied}, which the {family.title} does not."
        raise InputError(Problem("risk.method", what, f"Choose from: {', '.join(methods)}."))
    check_scenarios(model)
    check_size(model, sum(scenario.years for scenario in scenarios_of(stock).values()), "risk")


def check_size(model: Model, years: int, where: str) -> None:
    """`years` is summed over the scenarios."""
    settings = model.stock.risk
    limits.PROJECTION_SIZE.check(years * (settings.bootstraps if settings.method == "d" else 1), where)


def project(
    fit: Fit,
    draws: Draws | None,
    scenarios: Mapping[str, Scenario | Sequence[float]],
    settings: RiskSettings,
    progress: Progress | None = None,
    lead: Sequence[float] = (),
) -> dict[str, Projection]:
    """Scenarios, or plain catch paths, of equal length."""
    wanted = [one if isinstance(one, Scenario) else Scenario.of_path(one) for one in scenarios.values()]
    per_turn = max(_CELLS_AT_ONCE // (simulation_count(fit.model, settings) * wanted[0].years), 1)
    found: list[Projection] = []
    for first in range(0, len(wanted), per_turn):
        turn = wanted[first : first + per_turn]
        told = part_of(progress, first / len(wanted), (first + len(turn)) / len(wanted))
        found += in_threads(
            lambda runs: _summarise(runs, settings), simulate(fit, draws, turn, settings, told, lead)
        )
    return dict(zip(scenarios, found, strict=True))


def events(runs: Runs, limit: float) -> dict[str, np.ndarray]:
    """What is true of each simulation in each year, against the reference points of its own draw."""
    gentle = runs.f <= runs.own["f_msy"] * (1 + _ROUNDING)
    return {
        "p_above_bmsy": runs.biomass > runs.own["b_msy"],
        "p_above_current": runs.biomass > runs.own["biomass"],
        "p_above_limit": runs.biomass >= limit * runs.own["k"],
        "p_no_overfishing": gentle,
        "p_green": gentle & (runs.biomass >= runs.own["b_msy"]),
    }


def chance_of(happens: np.ndarray, runs: Runs) -> tuple[np.ndarray, np.ndarray]:
    """The probability by year, and its standard error from the scatter between independent starts."""
    by_start = np.einsum("ysr->ys", happens.reshape(len(happens), -1, runs.runs).view(np.uint8)) / runs.runs
    error = np.sqrt(by_start.var(axis=1) * runs.inflation / max(by_start.shape[1] - 1, 1))
    return np.count_nonzero(happens, axis=1) / happens.shape[1], error


def _so_far(happens: np.ndarray) -> np.ndarray:
    for year in range(1, len(happens)):
        happens[year] |= happens[year - 1]
    return happens


def _summarise(runs: Runs, settings: RiskSettings) -> Projection:
    depletion, relative, catch = runs.biomass / runs.own["k"], runs.biomass / runs.own["b_msy"], runs.catch
    fans = {"depletion": quantiles(depletion), "b_over_bmsy": quantiles(relative)}
    happenings = events(runs, settings.limit)
    happenings["risk"] = _so_far(~happenings["p_above_limit"])
    happenings["p_shortfall"] = _so_far(catch < runs.tac * ((1 + settings.overshoot) * (1 - 1e-9)))
    chances = {name: chance_of(happens, runs) for name, happens in happenings.items()}
    caught = np.cumsum(catch.mean(axis=1))
    changes = np.cumsum(np.abs(np.diff(catch, axis=0, prepend=runs.last_catch)).mean(axis=1))
    indices = {name: chance for name, (chance, _) in chances.items()} | {
        "mean_catch": caught / np.arange(1, len(catch) + 1),
        "catch_variability": changes
        / np.maximum(caught + runs.last_catch - catch.mean(axis=1), 1e-3 * changes + 1e-300),
        "mean_b_over_bmsy": relative.mean(axis=1),
        "median_b_over_bmsy": fans["b_over_bmsy"][2],
        "mean_depletion": depletion.mean(axis=1),
        "depletion_5pct": fans["depletion"][0],
    }
    is_fixed = runs.tac.min(axis=1) == runs.tac.max(axis=1)
    if not is_fixed.all():
        fans["catch"] = quantiles(catch)
    errors = {name: error for name, (_, error) in chances.items() if catch.shape[1] > 1}
    above = float(np.mean(runs.own["biomass"] > runs.own["b_msy"]))
    return Projection(np.where(is_fixed, runs.tac[:, 0], runs.tac.mean(axis=1)), indices, fans, errors, above)


def projection_flags(projections: Mapping[str, Projection], years: np.ndarray) -> tuple[Flag, ...]:
    """A note for each scenario that leaves the stock unable to supply it."""
    return tuple(
        Flag(
            "collapse",
            f"Under trajectory '{name}' the stock collapses and cannot supply the TAC by {years[-1]} "
            f"in {share:.0%} of the simulations that were run; they are kept in every statistic.",
            severe=False,
        )
        for name, projection in projections.items()
        if (share := projection.indices["p_shortfall"][-1]) >= COLLAPSE_NOTED
    )


def chance_flags(family: Family) -> list[Flag]:
    """A note if the family's projections leave out good and bad years."""
    text = "This model's projections have no good or bad years, so its risks reflect only the uncertainty of the fit."
    return [] if family.chance_events else [Flag("no_chance", text, severe=False, in_brief=True)]


def rule_flags(stock: Stock) -> list[Flag]:
    """A note on what a harvest rule knows, if the stock has one."""
    text = "A harvest rule sees the simulated biomass, with its own error and lag. It does not refit the assessment."
    return [Flag("no_refit", text, severe=False, in_brief=True)] if stock.rules else []
