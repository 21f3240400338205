"""Compiles the kernels and computes the bundled stock's results while the server starts."""

import logging
import threading
from functools import cache

import numpy as np

from assessment.analysis.diagnostics.refits import Refits
from assessment.analysis.per_recruit import fishery_of
from assessment.models import build_model
from assessment.service import analyses, derived
from assessment.service.cache import Results
from assessment.stock import change_stock

log = logging.getLogger(__name__)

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
    """Pages open once the first stock is ready, while the other models go on compiling."""
    try:
        results = Results(analyses.default().stock)
        # Run rather than read from the cache: it is running that loads the kernels.
        fit = results.model.fit()
        results.model.curves(fit)
        draws = results.compute_draws()
        results.compute_projections(draws, known={})
        derived.computed(results, Refits)
        _compiled.set()
        results.compute_draws(selectivity_noise=True)
        for changes in ({"model.type": "pella-tomlinson"}, {"model.initial_depletion": 0.9}):
            build_model(change_stock(results.stock, changes)).fit()
        fishery_of(results.stock, fit).f_max(np.ones(1))
        short = change_stock(results.stock, {"model.type": "catch-at-age", "model.chain_steps": 1000})
        fit = build_model(short).fit()
        fit.model.draws(fit, 2, 1)
    except Exception:
        if threading.main_thread().is_alive():  # otherwise the server has just been stopped
            log.exception("Could not warm the bundled stock")
    finally:
        _compiled.set()
