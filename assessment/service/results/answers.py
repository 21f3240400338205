"""Results for a page: from the cache, computed on the spot when that is quick, or else asked of the worker."""

import logging
from dataclasses import replace
from datetime import date
from typing import Any

from assessment.analysis import risk
from assessment.analysis.advice import Finding, Matrix
from assessment.analysis.cases import case_stocks
from assessment.analysis.diagnostics.checklist import Check, checklist
from assessment.analysis.diagnostics.profiles import Likelihood
from assessment.analysis.diagnostics.refits import Refits
from assessment.analysis.robustness import Robustness
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.sensitivity import Outcome, Spread, attempt
from assessment.analysis.simulation import METHODS, simulation_count
from assessment.locations import code_version
from assessment.models import Draws, Fit
from assessment.service import jobs
from assessment.service.results import derived
from assessment.service.results.cache import Results, read_arrays
from assessment.service.results.derived import Plain
from assessment.service.storage.analyses import digest
from assessment.service.storage.database import STORE_ERRORS, UNWRITABLE_MESSAGE, is_passing
from assessment.stock import Stock

log = logging.getLogger(__name__)

_QUICK_PROJECTION = 10_000_000
"""Simulations × years × ages that take about a third of a second."""

QUICK_FIT = 100_000
"""The cost of a model whose fit takes about as long."""

_FITS_IN_A_CHECKLIST = 25


class Answers:
    """One visitor's view of one stock. A result that is not ready is `None`, and its job is in `waiting`."""

    def __init__(self, stock: Stock, visitor: str) -> None:
        self.stock, self._visitor, self._results = stock, visitor, Results(stock, must_store=False)
        self._ages = (
            len(stock.biology.age_classes) if stock.biology and self._results.model.age_structured else 1
        )
        self.waiting: dict[str, jobs.JobState] = {}

    def fit(self) -> Fit | None:
        if self._results.model.cost <= QUICK_FIT:
            return self._results.compute_fit()
        if (fit := self._results.stored_fit()) is None:
            self._ask("fit", self._results.fit_key, "Fitting the model")
        return fit

    def draws(self, selectivity_noise: bool = False) -> Draws | None:
        if (draws := self._results.stored_draws(selectivity_noise)) is None:
            label = (
                f"Bootstrap of {self.stock.risk.bootstraps:,} fits"
                + " with selectivity noise" * selectivity_noise
            )
            label = "Sampling the posterior (MCMC)" if self.stock.model_type == "catch-at-age" else label
            self._ask(
                "bootstrap",
                self._results.draws_key(selectivity_noise),
                label,
                selectivity_noise=selectivity_noise,
            )
        return draws

    def starts(self) -> Draws | None:
        """The draws, if the stock's risk method starts from them."""
        return self.draws() if METHODS[self.stock.risk.method].bootstrap else None

    def checks(self, fit: Fit, draws: Draws | None) -> tuple[list[Check], Refits] | None:
        """The checklist, and the refits behind it."""
        quick = self._results.model.cost * _FITS_IN_A_CHECKLIST <= QUICK_FIT
        refits = derived.computed(self._results, Refits) if quick else self._derived(Refits)
        return (checklist(fit, refits, draws), refits) if refits else None

    def likelihood(self) -> Likelihood | None:
        return self._derived(Likelihood)

    def finding(self) -> Finding | None:
        return self._derived(Finding)

    def matrix(self) -> Matrix | None:
        return self._derived(Matrix)

    def robustness(self) -> Robustness | None:
        return self._derived(Robustness)

    def cases(self) -> dict[str, Outcome]:
        """Every sensitivity case, as far as it has come. One job does all that is left."""
        stocks = case_stocks(self.stock)
        results = {
            name: Results(stock, must_store=False)
            for name, stock in stocks.items()
            if isinstance(stock, Stock)
        }
        keys = {name: derived.key_of(one, Spread) for name, one in results.items()}
        quick = sum(one.model.cost for one in results.values()) <= QUICK_FIT
        outcomes = {
            name: Outcome(failure=str(stock)) for name, stock in stocks.items() if name not in results
        }
        for name, one in results.items():
            outcomes[name] = replace(
                attempt(one.compute_fit if quick else one.stored_fit),
                spread=derived.stored(keys[name], Spread),
            )
        if any(not outcome.failure and not (outcome.fit and outcome.spread) for outcome in outcomes.values()):
            self._ask("cases", digest(list(keys.values())), f"{len(results)} sensitivity cases")
        return {name: outcomes[name] for name in stocks}

    def projections(self, draws: Draws | None) -> dict[str, risk.Projection] | None:
        """Every scenario by the stock's risk method; (d) waits for `draws`."""
        risk.check_request(self._results.model)
        if draws is None and METHODS[self.stock.risk.method].bootstrap:
            return None
        known = self._results.stored_projections()
        years_left = sum(one.years for name, one in scenarios_of(self.stock).items() if name not in known)
        if (
            years_left * simulation_count(self._results.model, self.stock.risk) * self._ages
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
            fit, None, scenarios_of(self.stock), self.stock.risk.model_copy(update={"method": "a"})
        )

    def report(self, form: str, **looks: Any) -> bytes | None:
        """The `html` report or its `xlsx` workbook. `looks` are the arguments of `reporting.as_html`."""
        key = digest([code_version(), self.stock.as_dict(), form, looks, date.today().isoformat()])
        if arrays := read_arrays(key):
            return arrays["content"].tobytes()
        self._ask("report", key, "Writing the report", result=key, form=form, looks=looks)
        return None

    def _derived(self, kind: type[Plain]) -> Plain | None:
        if (found := derived.stored(key := derived.key_of(self._results, kind), kind)) is None:
            self._ask("derived", key, derived.KINDS[kind.__name__].label, result=kind.__name__)
        return found

    def _ask(self, kind: str, key: str, label: str, **payload: Any) -> None:
        try:
            self.waiting[key] = jobs.submit(
                key, kind, {"stock": self.stock.as_dict(), **payload}, label, self._visitor
            )
        except STORE_ERRORS as error:
            if is_passing(error):
                raise
            log.error("A job could not be queued: %s", error)
            self.waiting[key] = jobs.JobState(key, label, "failed", 0.0, UNWRITABLE_MESSAGE)
