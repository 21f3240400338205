"""What future catches risk."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from assessment.analysis import risk as projecting
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.simulation import METHODS, simulation_count
from assessment.analysis.trajectories import projection_years
from assessment.analysis.uncertainty import draw_flags
from assessment.api.results import Result, frame
from assessment.api.stocks import StockLike, load, with_risk
from assessment.compiled import Progress, part_of
from assessment.models import Draws, Flag, build_model
from assessment.stock.settings import RiskMethod

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class RiskResult(Result):
    """The projections of every trajectory."""

    draws: Draws | None
    projections: dict[str, projecting.Projection]

    @property
    def years(self) -> np.ndarray:
        return projection_years(self.stock)

    @property
    def flags(self) -> tuple[Flag, ...]:
        of_draws = draw_flags(self.draws) if self.draws else ()
        of_paths = projecting.projection_flags(self.projections, self.years)
        return self.fit.flags + of_draws + of_paths + projecting.model_flags(self.fit.model)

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
            "seed": settings.seed,
            "warnings": self.warnings,
        }


def risk(
    stock: StockLike,
    trajectories: Mapping[str, Sequence[float]] | None = None,
    *,
    method: RiskMethod | None = None,
    bootstraps: int | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
) -> RiskResult:
    """Project catch paths, by default the stock's own and its rules. Other defaults come from its `risk` section."""
    stock = with_risk(stock, method=method, bootstraps=bootstraps, seed=seed)
    if trajectories is not None:
        stock = load(
            stock,
            {
                "rules": None,
                "allocations": None,
                "trajectories": {n: np.asarray(t).tolist() for n, t in trajectories.items()},
            },
        )
    model, settings, draws = build_model(stock), stock.risk, None
    projecting.check_request(model)
    best = model.fit()
    if METHODS[settings.method].bootstrap:
        draws = model.draws(best, settings.bootstraps, settings.seed, progress=part_of(progress, 0.0, 0.5))
        progress = part_of(progress, 0.5, 1.0)
    return RiskResult(best, draws, projecting.project(best, draws, scenarios_of(stock), settings, progress))
