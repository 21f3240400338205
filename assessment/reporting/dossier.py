"""Everything that a report says about a stock, gathered once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from assessment.analysis.advice import Finding, Matrix, find_tac, strategy_matrix
from assessment.analysis.cases import case_stocks
from assessment.analysis.diagnostics.checklist import Check, checklist
from assessment.analysis.diagnostics.refits import Refits, refit
from assessment.analysis.risk import Projection, check_request, model_flags, project, projection_flags
from assessment.analysis.robustness import Robustness, Source, members_of, robustness_of
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.sensitivity import Outcome, attempt
from assessment.analysis.trajectories import projection_years
from assessment.analysis.uncertainty import draw_flags
from assessment.compiled import Progress, part_of
from assessment.models import Draws, Fit, Flag, build_model
from assessment.stock import Stock, change_stock


@dataclass(frozen=True)
class Dossier:
    stock: Stock
    fit: Fit
    draws: Draws
    refits: Refits
    checks: list[Check]
    projections: dict[str, Projection]
    finding: Finding
    matrix: Matrix
    cases: dict[str, Outcome]
    robustness: Robustness | None

    @property
    def years(self) -> np.ndarray:
        return projection_years(self.stock)

    @property
    def flags(self) -> tuple[Flag, ...]:
        of_paths = projection_flags(self.projections, self.years) + model_flags(self.fit.model)
        return self.fit.flags + draw_flags(self.draws) + of_paths


def gather(stock: Stock, source: Source, progress: Progress | None = None) -> Dossier:
    """The status always has its draws, whichever method the projections use."""
    check_request(build_model(stock))

    def step(number: int) -> Progress | None:
        return part_of(progress, number / 7, (number + 1) / 7)

    fit, draws = source(change_stock(stock, {"risk.method": "d"}), step(0))
    assert draws is not None
    known: dict[str, tuple[Fit, Draws | None]] = {fit.stock.model_dump_json(): (fit, draws)}

    def once(case: Stock, told: Progress | None) -> tuple[Fit, Draws | None]:
        if (key := case.model_dump_json()) not in known:
            known[key] = source(case, told)
        return known[key]

    members: Callable[[bool], list] = cache(lambda weighted: members_of(stock, weighted, once, step(1)))
    advised, refits = members(stock.advice.weighted), refit(fit, step(2))
    cases = {
        name: Outcome(failure=case) if isinstance(case, str) else attempt(build_model(case).fit)
        for name, case in case_stocks(stock).items()
    }
    return Dossier(
        stock,
        fit,
        draws,
        refits,
        checklist(fit, refits, draws),
        project(fit, draws, scenarios_of(stock), stock.risk, step(3)),
        find_tac(stock, advised, step(4)),
        strategy_matrix(stock, advised, step(5)),
        cases,
        robustness_of(stock, members(True), step(6)) if any(stock.robustness.values()) else None,
    )
