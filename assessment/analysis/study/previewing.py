"""The ladder of catches behind the slider, and behind a year that is dragged."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from assessment.analysis.ladder import Ladder, climb, rungs
from assessment.analysis.scenarios import Scenario, scenarios_of
from assessment.analysis.study import costs
from assessment.analysis.study.advising import projection_inputs, starting_draws, starting_points
from assessment.analysis.study.core import Study
from assessment.analysis.study.definition import Cached, Need
from assessment.analysis.study.fitting import FIT
from assessment.analysis.trajectories import projection_years, slider_scale
from assessment.compiled import Progress

_RUNGS_FOR_THE_SLIDER = 41
_RUNGS_FOR_A_YEAR = 7
"""One year's catch moves the chances far less than that of many years."""
_LONGEST_SECONDS = 2.0
"""A ladder that would take longer uses a part of the draws."""
_FEWEST_DRAWS = 50


@dataclass(frozen=True)
class LadderDefinition(Cached[Ladder]):
    """A trajectory with other TACs from `year` on or, if `alone`, in that year only."""

    name = "ladder"
    label = ""  # nobody asked for it, so it has no progress bar
    kind = Ladder
    trajectory: str
    year: int
    alone: bool = False

    def positions(self, study: Study) -> range:
        years = projection_years(study.stock)
        first = self.year - int(years[0])
        return range(first, first + 1 if self.alone else len(years))

    def _rungs(self, study: Study) -> dict[float, Scenario]:
        top, _ = slider_scale(study.stock)
        count = _RUNGS_FOR_A_YEAR if self.alone else _RUNGS_FOR_THE_SLIDER
        return rungs(scenarios_of(study.stock)[self.trajectory], self.positions(study), top, count)

    def inputs(self, study: Study) -> Any:
        *_, highest = scenarios = self._rungs(study).values()
        return [
            projection_inputs(study),
            len(scenarios),
            list(self.positions(study)),
            highest.tacs,
            highest.shares,
        ]

    def needs(self, study: Study) -> Iterable[Need]:
        return [Need(study, result) for result in starting_points(study)]

    def work(self, study: Study) -> float:
        return min(costs.projecting(study, self._rungs(study).values()), _LONGEST_SECONDS)

    def seconds(self, study: Study) -> float:
        """A hand is waiting on a year's ladder. The slider's is always a job, so that no edit waits for it."""
        return self.work(study) if self.alone else super().seconds(study)

    def compute(self, study: Study, progress: Progress | None) -> Ladder:
        scenarios = self._rungs(study)
        draws = starting_draws(study)
        share = _LONGEST_SECONDS / costs.projecting(study, scenarios.values())
        if draws and share < 1:
            count = min(max(int(share * len(draws)), _FEWEST_DRAWS), len(draws))
            draws = draws.take(np.linspace(0, len(draws) - 1, count).astype(int))
        return climb(study.get(FIT), draws, scenarios, progress)
