"""What each scenario risks: the indices of Punt et al. (1994), those of tuna commissions, and their errors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from assessment import limits
from assessment.analysis.scenarios import Scenario, check_scenarios, scenarios_of
from assessment.analysis.simulation import ITS_OWN, Runs, Setup, methods_of, simulate, simulation_count
from assessment.analysis.uncertainty import LOWER_90, MEDIAN, quantiles
from assessment.compiled import Progress, in_threads, part_of
from assessment.errors import InputError, Problem
from assessment.models import Draws, Family, Fit, Flag, Model, family_of
from assessment.stock import Stock, dotted
from assessment.stock.settings import RiskSettings
from assessment.words import chance, listed

SHORTFALL_NOTED = 0.05
"""The share of simulations that must fail to supply a TAC for the trajectory to be flagged."""

_CELLS_AT_ONCE = 1_500_000
"""Simulations × years × scenarios held in memory; more scenarios than that go in batches."""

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
    failed_fits: float = 0.0
    """The share of a rule's refits that failed."""

    @property
    def years_to_rebuild(self) -> int | None:
        """Until P(B > B_MSY) first reaches a half: 0 if it has, and `None` if it does not within the projection."""
        rebuilt = np.flatnonzero(np.array([self.above_at_start, *self.indices["p_above_bmsy"]]) >= 0.5)
        return int(rebuilt[0]) if len(rebuilt) else None


def check_request(model: Model, base: Stock | None = None) -> None:
    """Refuse what keeps the stock's scenarios from being projected, such as a size past the cap."""
    check_method(model.stock)
    check_scenarios(model, base)
    check_refits(scenarios_of(model.stock), simulation_count(model, model.stock.risk))
    check_size(model, sum(scenario.years for scenario in scenarios_of(model.stock).values()), "risk")


def check_refits(scenarios: Mapping[str, Scenario], simulations: int) -> None:
    for name, scenario in scenarios.items():
        if scenario.rule and scenario.rule.refits:
            fix = "Ask for fewer draws or years, or give the rule a longer interval."
            limits.REFITS.check(simulations * len(scenario.cycles), dotted("rules", name), fix)


def check_method(stock: Stock) -> None:
    """Refuse a risk method that the model lacks."""
    family = family_of(stock)
    methods = methods_of(family)
    if stock.risk.method not in methods:
        if family.chance_events:
            what = f"Method ({stock.risk.method}) varies selectivity, which the {family.title} does not."
        else:
            what = f"Method ({stock.risk.method}) varies recruitment, which the {family.title} does not."
        raise InputError(Problem("risk.method", what, f"Choose from: {', '.join(methods)}."))


def check_size(model: Model, years: int, where: str) -> None:
    """Refuse a projection past the cap on its size. `years` is summed over the scenarios."""
    settings = model.stock.risk
    limits.PROJECTION_SIZE.check(years * (settings.bootstraps if settings.method == "d" else 1), where)


def project(
    fit: Fit,
    draws: Draws | None,
    scenarios: Mapping[str, Scenario | Sequence[float]],
    settings: RiskSettings,
    progress: Progress | None = None,
    setup: Setup = ITS_OWN,
) -> dict[str, Projection]:
    """Simulate and summarise each scenario, or plain catch path. All must be of equal length."""
    pending = [
        scenario if isinstance(scenario, Scenario) else Scenario.of_path(scenario)
        for scenario in scenarios.values()
    ]
    batch_size = max(_CELLS_AT_ONCE // (simulation_count(fit.model, settings) * pending[0].years), 1)
    projections: list[Projection] = []
    for first in range(0, len(pending), batch_size):
        batch = pending[first : first + batch_size]
        batch_progress = part_of(progress, first / len(pending), (first + len(batch)) / len(pending))
        projections += in_threads(
            lambda runs: _summarise(runs, settings),
            simulate(fit, draws, batch, settings, batch_progress, setup),
        )
    return dict(zip(scenarios, projections, strict=True))


def events(runs: Runs, limit: float) -> dict[str, np.ndarray]:
    """What is true of each simulation in each year, against the reference points of its own draw."""
    no_overfishing = runs.f <= runs.reference["f_msy"] * (1 + _ROUNDING)
    return {
        "p_above_bmsy": runs.biomass > runs.reference["b_msy"],
        "p_above_current": runs.biomass > runs.reference["biomass"],
        "p_above_limit": runs.biomass >= limit * runs.reference["k"],
        "p_no_overfishing": no_overfishing,
        "p_green": no_overfishing & (runs.biomass >= runs.reference["b_msy"]),
    }


def chance_of(happens: np.ndarray, runs: Runs) -> tuple[np.ndarray, np.ndarray]:
    """An event's probability by year, and its Monte Carlo standard error.

    Simulations from one draw of the fit are not independent, so the error comes from the scatter between the n
    draws: sqrt(var(p) × inflation / (n − 1)), where p is the share of one draw's simulations with the event.
    """
    years, simulations = happens.shape
    by_draw = happens.reshape(years, -1, runs.runs_per_draw).view(np.uint8)
    share_by_draw = np.einsum("ydr->yd", by_draw) / runs.runs_per_draw
    draw_count = simulations // runs.runs_per_draw
    error = np.sqrt(share_by_draw.var(axis=1) * runs.inflation / max(draw_count - 1, 1))
    return np.count_nonzero(happens, axis=1) / simulations, error


def _so_far(happens: np.ndarray) -> np.ndarray:
    """Turn "happens in this year" into "has happened by this year", in place."""
    for year in range(1, len(happens)):
        happens[year] |= happens[year - 1]
    return happens


def _catch_variability(runs: Runs) -> np.ndarray:
    """Σ |C[y] − C[y − 1]| / Σ C[y − 1] over the years so far, with each term a mean over the simulations."""
    mean_catch = runs.catch.mean(axis=1)
    changes = np.cumsum(np.abs(np.diff(runs.catch, axis=0, prepend=runs.last_catch)).mean(axis=1))
    previous_catches = np.cumsum(mean_catch) + runs.last_catch - mean_catch
    return changes / np.maximum(previous_catches, 1e-3 * changes + 1e-300)


def _summarise(runs: Runs, settings: RiskSettings) -> Projection:
    """One scenario's indices and fans. docs/methods.md defines each index."""
    years, simulations = runs.catch.shape
    depletion = runs.biomass / runs.reference["k"]
    b_over_bmsy = runs.biomass / runs.reference["b_msy"]
    fans = {"depletion": quantiles(depletion), "b_over_bmsy": quantiles(b_over_bmsy)}
    is_fixed = runs.tac.min(axis=1) == runs.tac.max(axis=1)
    if not is_fixed.all():
        fans["catch"] = quantiles(runs.catch)

    by_event = events(runs, settings.limit)
    by_event["risk"] = _so_far(~by_event["p_above_limit"])
    by_event["p_shortfall"] = _so_far(runs.catch < runs.tac * ((1 + settings.overshoot) * (1 - 1e-9)))
    probabilities = {}
    errors = {}
    for name, happens in by_event.items():
        probabilities[name], errors[name] = chance_of(happens, runs)

    indices = probabilities | {
        "mean_catch": np.cumsum(runs.catch.mean(axis=1)) / np.arange(1, years + 1),
        "catch_variability": _catch_variability(runs),
        "mean_b_over_bmsy": b_over_bmsy.mean(axis=1),
        "median_b_over_bmsy": fans["b_over_bmsy"][MEDIAN],
        "mean_depletion": depletion.mean(axis=1),
        "depletion_5pct": fans["depletion"][LOWER_90],
    }
    return Projection(
        tac=np.where(is_fixed, runs.tac[:, 0], runs.tac.mean(axis=1)),
        indices=indices,
        fans=fans,
        errors=errors if simulations > 1 else {},
        above_at_start=float(np.mean(runs.reference["biomass"] > runs.reference["b_msy"])),
        failed_fits=failed_share(runs),
    )


def failed_share(runs: Runs) -> float:
    """Of the refits; 0 if there were none."""
    return float(runs.failed.mean()) if runs.failed is not None and runs.failed.size else 0.0


def projection_flags(projections: Mapping[str, Projection], years: np.ndarray) -> tuple[Flag, ...]:
    """A note for each scenario that leaves the stock unable to supply it in some year. The stock may yet recover."""
    return tuple(
        Flag(
            "collapse",
            f"Under '{name}', {share:.0%} of the simulations that were run have a year up to {years[-1]} with too "
            "few fish to catch the whole TAC. They take what can be caught, and are kept in every statistic.",
            severe=False,
        )
        for name, projection in projections.items()
        if (share := projection.indices["p_shortfall"][-1]) >= SHORTFALL_NOTED
    )


def refit_flags(shares: Mapping[str, float]) -> list[Flag]:
    """A note for each rule with failed refits."""
    return [
        Flag(
            "failed_fits",
            f"Under '{name}', {chance(share, 0.0)} of the refits failed. Each kept the last TAC, and its simulation "
            "is in every statistic.",
            severe=False,
            in_brief=share >= SHORTFALL_NOTED,
        )
        for name, share in shares.items()
        if share
    ]


def chance_flags(family: Family) -> list[Flag]:
    """A note if the family's projections leave out good and bad years."""
    text = "This model's projections have no good or bad years, so its risks reflect only the uncertainty of the fit."
    return [] if family.chance_events else [Flag("no_chance", text, severe=False, in_brief=True)]


def rule_flags(stock: Stock) -> list[Flag]:
    """A note on the rules that see the true stock."""
    if not (names := [f"'{name}'" for name, rule in stock.rules.items() if not rule.reads_data]):
        return []
    text = (
        f"A rule that sees the simulated biomass, as {listed(names)} {'does' if len(names) == 1 else 'do'}, does not "
        "refit the assessment and knows the MSY levels exactly. It looks safer than it would be."
    )
    return [Flag("no_refit", text, severe=False, in_brief=True)]
