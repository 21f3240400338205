"""What the worker can be asked to do. Each task leaves its result in the cache."""

from typing import Any

from assessment.analysis.cases import case_stocks
from assessment.analysis.risk import METHODS
from assessment.analysis.sensitivity import Spread, attempt
from assessment.compiled import Progress, part_of
from assessment.service.cache import PLAIN, Results
from assessment.stock import Stock, build_stock


def _fit(payload: dict[str, Any], progress: Progress) -> None:
    Results(build_stock(payload["stock"])).compute_fit()


def _bootstrap(payload: dict[str, Any], progress: Progress) -> None:
    Results(build_stock(payload["stock"])).compute_draws(payload["selectivity_noise"], progress)


def _project(payload: dict[str, Any], progress: Progress) -> None:
    results = Results(build_stock(payload["stock"]))
    draws = results.compute_draws() if METHODS[results.stock.risk.method].bootstrap else None
    results.compute_projections(draws, results.stored_projections(), progress)


def _plain(payload: dict[str, Any], progress: Progress) -> None:
    Results(build_stock(payload["stock"])).compute(PLAIN[payload["result"]], progress)


def _cases(payload: dict[str, Any], progress: Progress) -> None:
    """All the fits first, so that the estimates appear before their CVs."""
    stocks = case_stocks(build_stock(payload["stock"])).values()
    cases = [Results(stock) for stock in stocks if isinstance(stock, Stock)]
    fitted = []
    for number, case in enumerate(cases):
        progress(0.1 * number / len(cases))
        fitted += [case] if attempt(case.compute_fit).fit else []
    for number, case in enumerate(fitted):
        case.compute(
            Spread,
            part_of(progress, 0.1 + 0.9 * number / len(fitted), 0.1 + 0.9 * (number + 1) / len(fitted)),
        )


HANDLERS = {"fit": _fit, "plain": _plain, "cases": _cases, "bootstrap": _bootstrap, "project": _project}
