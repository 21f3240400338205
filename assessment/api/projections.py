"""What future catches risk."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from assessment.analysis.risk import Projection
from assessment.analysis.simulation import simulation_count
from assessment.analysis.study import FIT, PROJECTIONS
from assessment.analysis.study.advising import starting_draws
from assessment.analysis.trajectories import projection_years
from assessment.api.results import Result, advice_notes, frame
from assessment.api.stocks import StockLike, study_of
from assessment.compiled import Progress
from assessment.models import Draws
from assessment.stock.settings import RiskMethod

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class RiskResult(Result):
    """The projections of every trajectory."""

    definition = PROJECTIONS
    draws: Draws | None
    projections: dict[str, Projection]

    @property
    def years(self) -> np.ndarray:
        return projection_years(self.stock)

    @property
    def table(self) -> "pd.DataFrame":
        """The TAC and every index, with a row for each trajectory and year."""
        import pandas as pd

        years = self.years
        frames = {
            name: frame({"tac": p.tac, **p.indices}, year=years) for name, p in self.projections.items()
        }
        return pd.concat(frames, names=["trajectory"])

    def as_dict(self) -> dict[str, Any]:
        """What `germon risk --json` prints."""
        settings = self.stock.risk
        return {
            "years": self.years.tolist(),
            "trajectories": {
                name: {key: values.tolist() for key, values in {"tac": p.tac, **p.indices}.items()}
                for name, p in self.projections.items()
            },
            "monte_carlo_error": {
                name: {key: e.tolist() for key, e in p.errors.items()} for name, p in self.projections.items()
            },
            "years_to_rebuild": {name: p.years_to_rebuild for name, p in self.projections.items()},
            "method": settings.method,
            "simulations": simulation_count(self.fit.model, settings),
            "limit": settings.limit,
            **advice_notes(self),
        }


def risk(
    stock: StockLike,
    trajectories: Mapping[str, Sequence[float]] | None = None,
    *,
    method: RiskMethod | None = None,
    bootstraps: int | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
    checks: bool = True,
) -> RiskResult:
    """Project catch paths, by default the stock's own and its rules. Other defaults come from its `risk` section.

    The checks of the fit run when the warnings are first read, unless `checks` is false.
    """
    changes: dict[str, Any] = {}
    if trajectories is not None:
        paths = {name: np.asarray(path).tolist() for name, path in trajectories.items()}
        changes = {"rules": None, "allocations": None, "trajectories": paths}
    study = study_of(stock, changes, checks=checks, method=method, bootstraps=bootstraps, seed=seed)
    projections = study.get(PROJECTIONS, progress)
    return RiskResult(study.get(FIT), starting_draws(study), projections, _study=study)
