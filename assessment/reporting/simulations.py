"""One rule's simulations as a tidy CSV file, for a page to download."""

from dataclasses import dataclass
from typing import Any

from assessment.analysis.closed_loop.tidy import csv_of, tidy
from assessment.analysis.study import EVALUATION, Study
from assessment.analysis.study.evaluating import Trial, simulation_total
from assessment.analysis.trajectories import projection_years
from assessment.compiled import Progress
from assessment.errors import InputError, Problem
from assessment.reporting.files import CachedFile

MOST_ROWS = 300_000
_SECONDS_A_ROW = 3e-5


@dataclass(frozen=True)
class SimulationsCsv(CachedFile):
    name = "simulations"
    label = "Writing the simulations"
    remedy = "Ask for fewer draws or years."
    rule: str

    def _rows(self, study: Study) -> int:
        return simulation_total(study) * study.stock.evaluation.years

    def inputs(self, study: Study) -> Any:
        if (rows := self._rows(study)) > MOST_ROWS:
            what = f"The simulations would fill {rows:,} rows, and a page downloads at most {MOST_ROWS:,}."
            raise InputError(Problem("", what, f"{self.remedy} `germon evaluate --csv` writes any number."))
        return [study.key(EVALUATION), self.rule]

    def work(self, study: Study) -> float:
        return self._rows(study) * _SECONDS_A_ROW

    def compute(self, study: Study, progress: Progress | None) -> bytes:
        cases = EVALUATION.simulations(study, Trial(self.rule), progress)
        return csv_of(tidy(self.rule, cases, int(projection_years(study.stock)[0])))
