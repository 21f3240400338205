"""Compiles the kernels and computes the bundled stock's results while the server starts."""

import logging
import threading
from functools import cache
from typing import Any

import numpy as np

from assessment.analysis import risk
from assessment.analysis.diagnostics.refits import Refits
from assessment.analysis.per_recruit import fishery_of
from assessment.models import build_model
from assessment.service.results import derived
from assessment.service.results.cache import Results
from assessment.service.storage import analyses
from assessment.stock import change_stock

log = logging.getLogger(__name__)

_OTHER_MODELS: tuple[dict[str, Any], ...] = (
    {"model.type": "pella-tomlinson"},
    {"model.initial_depletion": 0.9},
    {"model.type": "catch-at-age", "model.chain_steps": 1000},
)

_compiled = threading.Event()


@cache
def start() -> None:
    """Begin in the background, once in a process."""
    threading.Thread(target=warm, name="warm-up", daemon=True).start()


def ready(wait: float = 0.0) -> bool:
    """Whether a request can run kernels without a long wait for the compiler."""
    start()
    return _compiled.wait(wait)


def warm() -> None:
    try:
        compile_kernels()
    except Exception:
        if threading.main_thread().is_alive():  # otherwise the server has just been stopped
            log.exception("Could not warm the bundled stock")
    finally:
        _compiled.set()


def compile_kernels() -> None:
    """Runs every kernel once. Pages open once the first stock is ready, while the other models go on compiling."""
    results = Results(analyses.default().stock, must_store=False)
    # Run rather than read from the cache: it is running that loads the kernels.
    fit = results.model.fit()
    results.model.curves(fit)
    draws = results.compute_draws()
    results.compute_projections(draws, known={})
    derived.computed(results, Refits)
    _compiled.set()
    results.compute_draws(selectivity_noise=True)
    fishery_of(results.stock, fit).f_max(np.ones(1))
    for changes in _OTHER_MODELS:
        stock = change_stock(results.stock, {"risk.bootstraps": 2} | changes)
        fit = build_model(stock).fit()
        fit.model.curves(fit)
        risk.project(fit, fit.model.draws(fit, 2, 1), {"None": [0.0]}, stock.risk)
