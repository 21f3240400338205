"""A ladder of catches, projected ahead so that a page can interpolate while a TAC is being moved."""

from dataclasses import dataclass, replace

import numpy as np

from assessment.analysis.risk import project
from assessment.analysis.scenarios import Scenario
from assessment.compiled import Progress
from assessment.models import Draws, Fit

INTERPOLATED = ("risk", "p_green", "mean_catch", "mean_depletion")
SCALES = ("depletion", "b_over_bmsy")


@dataclass(frozen=True)
class Ladder:
    """Each list has an entry for each of `tacs`."""

    tacs: list[float]
    finals: dict[str, list[float]]
    """Each of `INTERPOLATED` in the last year."""
    fans: dict[str, list[list[list[float]]]]
    """For each of `SCALES`: by TAC, quantile and year."""


def rungs(scenario: Scenario, years: range, top: float, count: int) -> dict[float, Scenario]:
    """The scenario with each of `count` even steps from no catch to `top` in the years at these positions."""
    return {
        tac: replace(
            scenario, tacs=tuple(tac if year in years else kept for year, kept in enumerate(scenario.tacs))
        )
        for tac in np.linspace(0, top, count).tolist()
    }


def climb(
    fit: Fit, draws: Draws | None, scenarios: dict[float, Scenario], progress: Progress | None = None
) -> Ladder:
    """Project every rung. They meet the chance events of the trajectories themselves."""
    named = {str(tac): scenario for tac, scenario in scenarios.items()}
    projections = project(fit, draws, named, fit.stock.risk, progress).values()
    return Ladder(
        tacs=list(scenarios),
        finals={
            index: [float(projection.indices[index][-1]) for projection in projections]
            for index in INTERPOLATED
        },
        fans={
            scale: [projection.fans[scale].round(4).tolist() for projection in projections]
            for scale in SCALES
        },
    )
