"""Results for a page: from the cache, computed on the spot when that is quick, or else asked of the worker."""

from typing import Any

from assessment.analysis import risk
from assessment.analysis.trajectories import catch_paths
from assessment.models import Draws, Fit
from assessment.service import jobs
from assessment.service.analyses import digest
from assessment.service.cache import Results
from assessment.stock import Stock

_QUICK_PROJECTION = 10_000_000
"""Simulations × years × ages that take about a third of a second."""

_QUICK_FIT = 100_000
"""Years × ages × (fleets² + indices) that take about as long."""


class Answers:
    """One visitor's view of one stock. A result that is not ready is `None`, and its job is in `waiting`."""

    def __init__(self, stock: Stock, visitor: str) -> None:
        self.stock, self._visitor, self._results = stock, visitor, Results(stock)
        self._ages = len(stock.biology.age_classes) if stock.biology else 1
        self.waiting: dict[str, jobs.JobState] = {}

    def fit(self) -> Fit | None:
        seen = self._results.model.observations
        if len(seen.years) * self._ages * (len(seen.fleets) ** 2 + len(seen.indices)) <= _QUICK_FIT:
            return self._results.compute_fit()
        if (fit := self._results.stored_fit()) is None:
            self._ask("fit", self._results.fit_key, "Fitting the model")
        return fit

    def draws(self, selectivity_noise: bool = False) -> Draws | None:
        if (draws := self._results.stored_draws(selectivity_noise)) is None:
            label = f"Bootstrap of {self.stock.risk.bootstraps:,} fits"
            label += " with selectivity noise" if selectivity_noise else ""
            self._ask(
                "bootstrap",
                self._results.draws_key(selectivity_noise),
                label,
                selectivity_noise=selectivity_noise,
            )
        return draws

    def projections(self, draws: Draws | None) -> dict[str, risk.Projection] | None:
        """Every trajectory by the stock's risk method; (d) waits for `draws`."""
        risk.check_request(self._results.model)
        if draws is None and risk.METHODS[self.stock.risk.method].bootstrap:
            return None
        known = self._results.stored_projections()
        years_left = sum(len(path) for name, path in catch_paths(self.stock).items() if name not in known)
        if (
            years_left * risk.simulation_count(self._results.model, self.stock.risk) * self._ages
            <= _QUICK_PROJECTION
        ):
            return self._results.compute_projections(draws, known)
        self._ask(
            "project", digest(list(self._results.projection_keys().values())), "Projecting the trajectories"
        )
        return None

    def best_fit_projections(self, fit: Fit) -> dict[str, risk.Projection]:
        """Method (a), which is always quick, to show meanwhile."""
        return risk.project(
            fit, None, catch_paths(self.stock), self.stock.risk.model_copy(update={"method": "a"})
        )

    def _ask(self, kind: str, key: str, label: str, **payload: Any) -> None:
        self.waiting[key] = jobs.submit(
            key, kind, {"stock": self.stock.as_dict(), **payload}, label, self._visitor
        )
