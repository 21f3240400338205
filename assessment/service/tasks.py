"""What the worker can be asked to do. Each task leaves its result in the cache."""

from typing import Any

from assessment.analysis.risk import METHODS
from assessment.compiled import Progress
from assessment.service.cache import Results
from assessment.stock import build_stock


def _fit(payload: dict[str, Any], progress: Progress) -> None:
    Results(build_stock(payload["stock"])).compute_fit()


def _bootstrap(payload: dict[str, Any], progress: Progress) -> None:
    Results(build_stock(payload["stock"])).compute_draws(payload["selectivity_noise"], progress)


def _project(payload: dict[str, Any], progress: Progress) -> None:
    results = Results(build_stock(payload["stock"]))
    draws = results.compute_draws() if METHODS[results.stock.risk.method].bootstrap else None
    results.compute_projections(draws, results.stored_projections(), progress)


HANDLERS = {"fit": _fit, "bootstrap": _bootstrap, "project": _project}
