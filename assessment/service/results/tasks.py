"""What the worker can be asked to do. Each task leaves its result in the cache."""

from typing import Any

import numpy as np

from assessment.analysis.cases import case_stocks
from assessment.analysis.sensitivity import Spread, attempt
from assessment.compiled import Progress, part_of
from assessment.reporting import as_html, as_workbook
from assessment.reporting.dossier import gather
from assessment.service.results import derived
from assessment.service.results.cache import Results, cached, write_arrays
from assessment.stock import Stock, build_stock


def _fit(payload: dict[str, Any], progress: Progress) -> None:
    Results(build_stock(payload["stock"])).compute_fit()


def _bootstrap(payload: dict[str, Any], progress: Progress) -> None:
    Results(build_stock(payload["stock"])).compute_draws(payload["selectivity_noise"], progress)


def _project(payload: dict[str, Any], progress: Progress) -> None:
    results = Results(build_stock(payload["stock"]))
    _, draws = cached(results.stock)
    results.compute_projections(draws, results.stored_projections(), progress)


def _derived(payload: dict[str, Any], progress: Progress) -> None:
    derived.computed(
        Results(build_stock(payload["stock"])), derived.KINDS[payload["result"]].result, progress
    )


def _report(payload: dict[str, Any], progress: Progress) -> None:
    dossier, looks = gather(build_stock(payload["stock"]), cached, progress), payload["looks"]
    content = as_html(dossier, **looks) if payload["form"] == "html" else as_workbook(dossier, looks["link"])
    write_arrays(payload["result"], {"content": np.frombuffer(content, np.uint8)})


def _cases(payload: dict[str, Any], progress: Progress) -> None:
    """All the fits first, so that the estimates appear before their CVs."""
    stocks = case_stocks(build_stock(payload["stock"])).values()
    cases = [Results(stock) for stock in stocks if isinstance(stock, Stock)]
    fitted = []
    for number, case in enumerate(cases):
        progress(0.1 * number / len(cases))
        fitted += [case] if attempt(case.compute_fit).fit else []
    for number, case in enumerate(fitted):
        derived.computed(
            case,
            Spread,
            part_of(progress, 0.1 + 0.9 * number / len(fitted), 0.1 + 0.9 * (number + 1) / len(fitted)),
        )


HANDLERS = {
    "fit": _fit,
    "derived": _derived,
    "report": _report,
    "cases": _cases,
    "bootstrap": _bootstrap,
    "project": _project,
}
